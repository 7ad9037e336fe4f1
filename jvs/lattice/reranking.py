"""Put N-best lists of plain text in the order of the recognizer's score plus the LM's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from jvs.errors import InputError, option
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.lattice.cutting import Cut, Cutter
from jvs.lattice.hypotheses import hypothesis_header
from jvs.lattice.lattice import Fault
from jvs.lattice.lists import is_nbest_table
from jvs.lattice.text_lists import TextList, has_uncut_text, names_a_score, read_text_lists
from jvs.progress import report_progress

# An end-to-end recognizer's score holds an LM of its own, so the new one weighs far less than in a hybrid.
LM_SCALE, WORD_PENALTY = 0.5, 0.0
_MANY_UNSEEN, _NEARLY_ALL_UNSEEN = 0.2, 0.7
_RANKED_COLUMNS = ("id", "rank", "score", "text", "recognizer_score", "lm", "tokens")


class Ranked(NamedTuple):
    """The scores are natural logs."""

    score: float
    text: str
    recognizer_score: float
    cut: Cut


class Reranked(NamedTuple):
    """Best first. An utterance with a `problem` has no hypotheses."""

    id: str
    hypotheses: list[Ranked]
    problem: str | None = None


@dataclass
class Reranker:
    cutter: Cutter
    lm_scale: float | None = None
    word_penalty: float | None = None
    needs_lattices: bool = False
    notices: list[str] = field(default_factory=list)

    def read(self, text: TextInput) -> Iterator[Reranked] | None:
        """None if the file is no list of plain text."""
        if is_nbest_table(text.sample):
            is_text = self.cutter.tokenizer or has_uncut_text(text.sample, self.cutter.is_word)
            if self.needs_lattices or not is_text:
                return None
        elif not names_a_score(text.sample):
            return None
        elif self.needs_lattices:
            remedy = "leave out " + option("lattices")
            raise InputError("lists of plain text give no lattices; " + remedy, text.path)
        return self._reranked(read_text_lists(text, self.notices), text.path)

    def _reranked(self, lists: Sequence[TextList | Fault], path: str) -> Iterator[Reranked]:
        cuts = []
        for done, one in enumerate(lists):
            report_progress("Rescoring", done / len(lists), done)
            cuts.append([] if isinstance(one, Fault) else self.cutter.cut(one.texts))
        scale = LM_SCALE if self.lm_scale is None else self.lm_scale
        penalty = WORD_PENALTY if self.word_penalty is None else self.word_penalty
        if not self._lm_fits([cut for each in cuts for cut in each], path):
            scale = penalty = 0.0
        for one, each in zip(lists, cuts, strict=True):
            if isinstance(one, Fault):
                yield Reranked(one.id, [], f"{path}: " + one.problem)
            else:
                yield Reranked(one.id, ranked(one, each, scale, penalty))

    def _lm_fits(self, cuts: Sequence[Cut], path: str) -> bool:
        """One that knows almost nothing would only choose the shortest hypothesis."""
        unseen = sum(cut.unseen for cut in cuts) / max(sum(len(cut.words) for cut in cuts), 1)
        if unseen > _MANY_UNSEEN:
            effect = ", so the recognizer's order was kept" * (unseen > _NEARLY_ALL_UNSEEN)
            remedy = "check that it fits this speech, and give the " + option("tokenizer") + " and "
            remedy += option("token_names") + " that it was trained with, if any"
            self.notices.append(f"{path}: the LM has not seen {unseen:.0%} of the words{effect}; " + remedy)
        return unseen <= _NEARLY_ALL_UNSEEN


def ranked(one: TextList, cuts: Sequence[Cut], lm_scale: float, word_penalty: float) -> list[Ranked]:
    """Each text once. Of equal scores, the earlier stays first."""
    every = (
        Ranked(score + lm_scale * cut.lm + word_penalty * one.log_unit * len(cut.words), text, score, cut)
        for text, score, cut in zip(one.texts, one.scores, cuts, strict=True)
    )
    best: dict[str, Ranked] = {}
    for hypothesis in sorted(every, key=lambda hypothesis: -hypothesis.score):
        best.setdefault(hypothesis.text, hypothesis)
    return list(best.values())


def reranked_header(*, is_ranked: bool) -> bytes:
    return (
        tsv_bytes([[name] for name in _RANKED_COLUMNS]) if is_ranked else hypothesis_header(is_ranked=False)
    )


def reranked_rows(result: Reranked, nbest: int | None) -> bytes:
    """An utterance without hypotheses has one empty row, so that it is counted."""
    rows = []
    hypotheses = result.hypotheses[: nbest or 1] or [Ranked(0.0, "", 0.0, Cut((), 0.0, 0))]
    for rank, (score, text, own, cut) in enumerate(hypotheses, 1):
        cells = (str(rank), f"{score:.4f}", text, f"{own:.4f}", f"{cut.lm:.4f}") if nbest else (text, "")
        rows.append((result.id, *cells, " ".join(cut.words)))
    return tsv_bytes(list(zip(*rows, strict=True)))
