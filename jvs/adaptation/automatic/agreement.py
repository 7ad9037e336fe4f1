"""Decide which automatic transcripts stay: those that a second one confirms, and that no decoder made up."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

from jvs.adaptation.automatic.comparison import Comparer, without_score_options
from jvs.adaptation.automatic.hallucinations import is_hallucination
from jvs.adaptation.automatic.loops import has_loop, repeated_rows
from jvs.errors import InputError, option
from jvs.formats.transcripts.reader import ReadOptions, TranscriptBatch, path_of
from jvs.scoring.folding import fold
from jvs.scoring.recordings.cues import Cue, cues_of
from jvs.scoring.sides import Sentences, Side, load_hypotheses

_GIVEN = "the second transcripts"
_SEGMENT_NUMBER = re.compile(r"(?<!\d)\d+(?:\.[A-Za-z]\w{1,3})?$")


class Agreement:
    def __init__(
        self, second: Sentences, max_error: float, encoding: str | None, jobs: int, inputs: int
    ) -> None:
        other = best_of(_load(second, encoding))[0]
        if other.has_segments:  # aligned as one text, what was made up would count against its neighbours
            faults = find_faults(other)
            other.rows.texts = [
                "" if fault else text for text, fault in zip(other.rows.texts, faults, strict=True)
            ]
        self._other, self._comparer, self._max_error = other, Comparer(other, jobs), max_error
        self._is_shared = inputs > 1
        self.notices = list(map(without_score_options, other.notices))

    def reasons(self, side: Side) -> list[str]:
        """Why each row is left out, or nothing."""
        best, rows = best_of(side)
        reasons = ["lower_rank"] * len(side.rows)
        if not rows:
            return reasons
        if self._is_shared:
            self._refuse_pairing_in_order(side)
        faults = find_faults(best)
        rates, notices = self._comparer.compare(best, {row for row, fault in enumerate(faults) if fault})
        self.notices += [one for one in notices if one not in self.notices]
        for row, fault, rate in zip(rows, faults, rates.tolist(), strict=True):
            reasons[row] = "" if _is_unusable(side.rows, row) else fault or self._judge(rate)
        return reasons

    def _judge(self, rate: float) -> str:
        return "unmatched" if math.isnan(rate) else "disagreement" if rate > self._max_error else ""

    def _refuse_pairing_in_order(self, side: Side) -> None:
        other = self._other
        if not (side.has_segments or other.has_segments or (side.has_ids and other.has_ids)):
            raise InputError(
                "several inputs cannot be paired in order with the one file of "
                + option("agree")
                + "; give both sides ids, or make the inputs one file",
                other.name if side.has_ids else side.name,
            )


def find_faults(side: Side) -> list[str]:
    """For each row "hallucination", "loop" or nothing. N-best lists must have been through `best_of`."""
    folded = fold(side.rows.texts).texts
    repeated = repeated_rows(folded, _voices(side, cues_of(side)))
    return [
        "hallucination"
        if is_hallucination(text, plain)
        else "loop"
        if row in repeated or has_loop(plain)
        else ""
        for row, (text, plain) in enumerate(zip(side.rows.texts, folded, strict=True))
    ]


def _voices(side: Side, cues: Sequence[Cue]) -> list[Hashable]:
    """Two speakers may well say the same. Ids are of one recording if only their last numbers differ."""
    return [
        (cue.recording or (side.has_ids and _SEGMENT_NUMBER.sub("", cue.id)), cue.channel, cue.speaker)
        for cue in cues
    ]


def _is_unusable(rows: TranscriptBatch, row: int) -> bool:
    """Such a row is flagged, as in any corpus."""
    return row in rows.problems or not rows.texts[row].strip()


def _load(second: Sentences, encoding: str | None) -> Side:
    is_file = path_of(second) is not None
    try:
        side = load_hypotheses(second, ReadOptions(encoding=encoding if is_file else None))
    except InputError as error:
        detail = without_score_options(error.detail)
        has_lost_remedy = detail != error.detail  # an option that names a format or a column
        remedy = "; a table with the columns id and text is always read" if has_lost_remedy else ""
        error.reword(detail.replace("the hypotheses", _GIVEN) + remedy)
        raise
    if not any(map(str.strip, side.rows.texts)):
        raise InputError("there is no text to agree with; check " + option("agree"), path_of(second))
    return side if is_file else replace(side, name=_GIVEN)


def best_of(side: Side) -> tuple[Side, list[int]]:
    """Only the first hypothesis of each N-best list, and the rows that those were."""
    if not side.ranks:
        return side, list(range(len(side.rows)))
    rows = [cue.row for cue in cues_of(side)]
    return replace(side, rows=side.rows.picked(rows), ranks=None), rows
