"""How far each row is from a second transcript of the same speech."""

from collections.abc import Container
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from jvs.adaptation.automatic.gaps import unopposed_rows
from jvs.errors import InputError, Message, option
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.jit import Array
from jvs.scoring.counts import Counts
from jvs.scoring.input_checks import settle_leading_ids
from jvs.scoring.recordings.cues import are_timed, cues_of
from jvs.scoring.scorer import ModelLoader, Settings, score_sides
from jvs.scoring.sides import Side

_METRIC = "lenient_cer"
_ROW = "\trow"  # a column by which the pieces of a long row find it again


class Compared(NamedTuple):
    #: Each row's lenient CER, in the direction in which it is lower. NaN if nothing faces the row.
    error_rates: Array
    notices: list[str]


class Comparer:
    """Compares texts alone: a reading would make the side that has it the judge of the other."""

    def __init__(self, other: Side, jobs: int) -> None:
        self._other = other
        self._settings = Settings((_METRIC,), resamples=0, jobs=jobs)
        self._loader = ModelLoader(self._settings)

    def compare(self, side: Side, made_up: Container[int]) -> Compared:
        """`made_up` has the rows that are left out whatever the other side says."""
        own, other = _texts_of(side), _texts_of(self._other)
        _refuse_hidden_ids(own, other)
        try:
            join = _are_cut_differently(own, other)
            rates, is_aligned = self._error_rates(own, other, join=join)
            if is_aligned:
                rates = np.fmin(rates, self._without_gaps(side, made_up))
        except InputError as error:
            error.reword(without_score_options(error.detail))
            raise
        return Compared(rates, list(map(without_score_options, other.notices)))

    def _without_gaps(self, side: Side, made_up: Container[int]) -> Array:
        """Only a second try, since subtitles may run early or late, and then their times mislead."""
        gaps = unopposed_rows(side := _texts_of(side, made_up), self._other)
        own, other = _texts_of(side, gaps[0]), _texts_of(self._other, gaps[1])
        if any(gaps) and all(any(map(str.strip, one.rows.texts)) for one in (own, other)):
            return self._error_rates(own, other, join=True)[0]
        return np.full(len(side.rows), np.nan)

    def _error_rates(self, own: Side, other: Side, *, join: bool) -> tuple[Array, bool]:
        """And whether the rows were aligned, rather than paired."""
        count = len(own.rows)
        own.rows.extras[_ROW] = list(range(count))
        scored = score_sides(own, {other.name: other}, replace(self._settings, join=join), self._loader)
        forward = scored.counts[other.name]
        # Blank lines at the end of a file may have been added as rows.
        rows = np.array([count if row is None else row for row in scored.references.rows.extras[_ROW]])

        def by_row(values: Array) -> Array:
            return np.bincount(rows, values, count + 1)[:-1]

        errors, characters = self._backward(forward)
        rates = np.minimum(
            _rates(by_row(forward.errors[_METRIC]), by_row(forward.characters)),
            _rates(by_row(errors), by_row(characters)),
        )
        rates[by_row(characters) == 0] = np.nan
        return rates, forward.places is not None

    def _backward(self, forward: Counts) -> tuple[Array, Array]:
        """Errors and characters with the other side as the reference."""
        errors, characters = forward.errors[_METRIC].copy(), forward.characters.copy()
        if pairs := np.flatnonzero(errors).tolist():
            references, hypotheses = (
                _numbered([texts[pair] for pair in pairs])
                for texts in (forward.hypotheses, forward.references)
            )
            backward = score_sides(references, {"": hypotheses}, self._settings, self._loader).counts[""]
            errors[pairs], characters[pairs] = backward.errors[_METRIC], backward.characters
        return errors, characters


def without_score_options(message: str) -> str:
    """Scoring's message, up to the clause that suggests one of its options, which a corpus does not take."""
    parts = Message(message).parts
    plain = "".join(map(str, takewhile(lambda part: isinstance(part, str), parts)))
    if not all(isinstance(part, str) for part in parts):
        end = max(map(plain.rfind, ("; ", ". ", ", or ")))
        plain = plain[:end] if end > 0 else str(message)
    return plain.replace("the references'", "the input's").replace(": scored ", ": compared ")


def _rates(errors: Array, characters: Array) -> Array:
    rates: Array = np.divide(errors, characters, out=np.full(len(errors), np.inf), where=characters > 0)
    return rates


def _texts_of(side: Side, blanked: Container[int] = ()) -> Side:
    """A copy, since joining adds rows and notices."""
    rows = side.rows.part(0, len(side.rows))
    rows.texts = ["" if row in blanked else text for row, text in enumerate(rows.texts)]
    rows.readings = [""] * len(rows)
    return replace(side, rows=rows, notices=[])


def _numbered(texts: list[str]) -> Side:
    return Side(
        "", TranscriptBatch(list(map(str, range(len(texts)))), texts, [""] * len(texts)), has_ids=True
    )


def _refuse_hidden_ids(own: Side, other: Side) -> None:
    """Scoring would read the lines anew, but the corpus is made of them as they were read."""
    settled = _texts_of(own)
    settle_leading_ids(settled, other)
    if settled.has_ids != own.has_ids:
        cause = "start with the ids" if settled.has_ids else "start with words, not ids, to judge by those"
        remedy = option("format", "kaldi" if settled.has_ids else "text")
        raise InputError(f"its lines {cause} of {other.name}; give " + remedy, own.name)


def _are_cut_differently(own: Side, other: Side) -> bool:
    """Tables of segments, whose times differ. Scoring knows subtitles and the like by their format."""
    sides = cues_of(own), cues_of(other)
    if not all(cues and are_timed(cues) for cues in sides):
        return False
    first, second = (
        {(cue.id if own.has_ids and other.has_ids else cue.row, cue.start) for cue in cues} for cues in sides
    )
    return not (first <= second or second <= first)
