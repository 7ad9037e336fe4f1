"""N-best lists, from a TSV table or from what Julius prints, as lattices with a path for each entry."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.column_names import best_named, fold
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.julius import julius_utterances
from jvs.lattice.lattice import LN10, NO_WORD, Fault, Lattice, UnusableError, Weights, in_order, make_arcs

_WEIGHTS = Weights(lm_scale=10.0, log_unit=LN10)
ACOUSTIC_NAMES = ("acoustic", "am", "acousticscore", "amscore")
_WORDS_NAMES = ("words", "tokens", "hypothesis", "hyp", "text")
_SEPARATE_SCORE = re.compile(r"\(AM: *(\S+) +LM: *\S+\)")
_STATED_WEIGHTS = re.compile(r"pass2 LM weight = *([\d.]+) +ins\. penalty = *([-+]?[\d.]+)")


class _Entry(NamedTuple):
    words: Sequence[str]
    acoustic: str  # a log10, as it was written
    lm: str = "0"


def is_nbest_table(lines: Sequence[str]) -> bool:
    return bool(lines) and not set(map(fold, lines[0].split("\t"))).isdisjoint(ACOUSTIC_NAMES)


def read_nbest_table(text: TextInput, *, keeps_lm: bool = False) -> Iterator[Lattice | Fault]:
    lines = text.numbered_lines()
    number, header = next(lines)
    names = list(map(fold, header.split("\t")))
    found = [
        best_named("id", names),
        *([names.index(name) for name in own if name in names] for own in (ACOUSTIC_NAMES, _WORDS_NAMES)),
    ]
    if not all(found):
        raise InputError("an N-best table needs the columns id, acoustic and words", text.path, number)
    (identifier, acoustic, words), lists = (places[0] for places in found), dict[str, list[_Entry]]()
    for name, rows in groupby(
        (line.split("\t") for _, line in lines), lambda cells: "".join(cells[identifier:][:1])
    ):
        for cells in rows:
            is_whole = len(cells) > max(acoustic, words) and DAMAGE not in "".join(cells)
            entry = _Entry(
                "".join(cells[words:][:1]).split(" "),
                cells[acoustic] if is_whole else "a row that is damaged or cut short",
                dict(zip(names, cells, strict=False)).get("lm", "0") if keeps_lm else "0",
            )
            lists.setdefault(name.strip(), []).append(entry)
    return (_as_lattice(name, entries, _WEIGHTS) for name, entries in lists.items())


def read_julius(text: TextInput) -> Iterator[Lattice | Fault]:
    """An utterance is named after its audio file, or numbered if the log names none."""
    weights = _WEIGHTS

    def noting_weights() -> Iterator[tuple[int, str]]:
        nonlocal weights
        for number, line in text.numbered_lines():
            if "LM weight" in line and (stated := _STATED_WEIGHTS.search(line)):
                weights = Weights(float(stated[1]), float(stated[2]), LN10, is_stated=True)
            yield number, line

    utterances = list(julius_utterances(text, noting_weights()))
    names = [audio_name(utterance.path) or str(count) for count, utterance in enumerate(utterances, 1)]
    if len(set(names)) < len(names):
        names = [utterance.path or name for utterance, name in zip(utterances, names, strict=True)]
    for name, utterance in zip(names, utterances, strict=True):
        lines = utterance.lines
        ranks = sorted(rank for kind, rank in lines if kind == "sentence")
        scores = [_SEPARATE_SCORE.search(lines.get(("score", rank), "")) for rank in ranks]
        if ranks[1:] and ("score", ranks[0]) in lines and not scores[0]:
            raise InputError(
                "the scores are not split into AM and LM; run Julius with -separatescore", text.path
            )
        if (
            utterance.problem
            or not ranks
            or not all(("wseq", rank) in lines for rank in ranks)
            or not all(scores[len(ranks) == 1 :])
        ):
            problem = (
                "the search failed, or the input was rejected"
                if utterance.has_failed
                else "its result is cut short"
            )
            yield Fault(name, utterance.problem or problem)
        else:
            entries = (
                _Entry(lines["wseq", rank].split(" "), score[1] if score else "0")
                for rank, score in zip(ranks, scores, strict=True)
            )
            yield _as_lattice(name, entries, weights)


def _as_lattice(name: str, entries: Iterable[_Entry], weights: Weights) -> Lattice | Fault:
    """Node 0 is the start, and node 1 the end."""
    rows, nodes = list[tuple[int, int, str, float, float]](), 2
    try:
        for entry in entries:
            words = [NO_WORD, *filter(None, entry.words)]
            path = [0, *range(nodes, nodes + len(words) - 1), 1]
            acoustic, lm = (
                [_score(score), *[0.0] * (len(words) - 1)] for score in (entry.acoustic, entry.lm)
            )
            rows += zip(path, path[1:], words, acoustic, lm, strict=False)
            nodes += len(words) - 1
        distinct, arcs = make_arcs(*zip(*rows, strict=True))
        return Lattice(name, distinct, in_order(arcs, nodes, 0, 1)[0], weights)
    except UnusableError as error:
        return Fault(name, error.message)


def _score(text: str) -> float:
    try:
        return float(text) * LN10
    except ValueError:
        raise UnusableError(f"it has {text[:40] or 'nothing'} where an acoustic score should be") from None
