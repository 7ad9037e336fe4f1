"""The results for single utterances."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from jvs.scoring.counts import EDITS, Place, Selection
from jvs.scoring.edits import Chunk, align
from jvs.scoring.folding import fold
from jvs.scoring.metrics import metric_columns, value_for
from jvs.scoring.pairs import MATCHES, picked
from jvs.scoring.rates import Rate, plain_rate

#: The columns that `--utterances` always has, before those of the metrics.
COLUMNS = ("id", "system", "reference", "hypothesis", "match", "characters", "errors", *EDITS)


@dataclass(frozen=True, slots=True)
class UtteranceScore:
    """One utterance's results: its row of `jvs score --utterances`, and its alignment.

    Attributes:
        id: The reference's id, or without ids its number from 1.
        system: The name of the system whose hypothesis this is.
        reference: The text as given. Of a reference with alternatives, those that are best for CER. With
            `ignore_fillers`, both texts lack their fillers.
        hypothesis: The text as given, or "" if it was missing. Of an N-best list, the first.
        match: How the sentence is right: "spelling", "pronunciation" or "inferred"; or else "wrong". The
            two by sound are found only when `ser` or `kana_error_rate` is measured.
        characters: The length of the reference after cleaning.
        errors: The sum of the next three.
        substitutions: Characters that were recognized as others.
        deletions: Characters of the reference that the hypothesis lacks.
        insertions: Characters of the hypothesis that the reference lacks.
        rates: This utterance's share of each of the Score's rates, without intervals.
        alignment: The two texts after cleaning, as runs of equal and wrong characters.
        recording: The name of the recording that this is a segment of, "" if it has none; None unless
            segments were joined.
        start: When the segment starts, in seconds, if either side gives times.
        end: When it ends.
        error_kinds: Its character errors by kind, as in a Score.
    """

    id: str
    system: str
    reference: str
    hypothesis: str
    match: str
    characters: int
    errors: int
    substitutions: int
    deletions: int
    insertions: int
    rates: dict[str, Rate] = field(repr=False)
    alignment: list[Chunk] = field(repr=False)
    recording: str | None = field(default=None, repr=False)
    start: float | None = field(default=None, repr=False)
    end: float | None = field(default=None, repr=False)
    error_kinds: dict[str, int] | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Give the row that `jvs score --utterances` writes.

        Returns:
            The cells by column name, with the counts as integers. A list of these makes a data frame.
        """
        errors = {name: rate.errors for name, rate in self.rates.items()}
        totals = {name: rate.total for name, rate in self.rates.items()}
        cells = {name: getattr(self, name) for name in COLUMNS} | metric_columns(errors, totals)
        if self.recording is not None:
            cells |= {name: getattr(self, name) for name in Place._fields}
        return cells


def utterance_columns(selection: Selection) -> dict[str, list[Any]]:
    """The cells of COLUMNS."""
    counts = selection.counts
    rows = np.arange(len(counts.ids))[selection.rows]
    ids = picked(counts.ids, rows)
    if selection.offset and not counts.has_ids:
        ids = list(map(str, (rows + selection.offset + 1).tolist()))
    numbers = (counts.characters, counts.character_errors, *counts.edits.values())
    cells = (
        ids,
        [counts.system] * len(rows),
        picked(counts.references, rows),
        picked(counts.hypotheses, rows),
        picked(MATCHES, counts.matches[rows]),
        *(column[rows].tolist() for column in numbers),
    )
    return dict(zip(COLUMNS, cells, strict=True))


def place_columns(selection: Selection) -> dict[str, list[Any]]:
    """The cells that the segments of recordings have after those of the metrics."""
    places = selection.counts.places
    if places is None:
        return {}
    chosen = picked(places, np.arange(len(places))[selection.rows])
    return {name: [getattr(place, name) for place in chosen] for name in Place._fields}


def align_texts(references: Sequence[str], hypotheses: Sequence[str], *, raw: bool) -> Iterator[list[Chunk]]:
    """Of the characters that were compared."""
    return map(partial(align, raw=raw), fold(references, raw=raw).texts, fold(hypotheses, raw=raw).texts)


def utterance_scores(selection: Selection, metrics: Collection[str]) -> Iterator[UtteranceScore]:
    counts, columns = selection.counts, utterance_columns(selection) | place_columns(selection)
    rates = {}
    for name in metrics:
        errors = value_for(name, counts.errors)[selection.rows]
        totals = value_for(name, counts.totals)[selection.rows]
        rates[name] = list(map(plain_rate, errors.tolist(), totals.tolist()))
    kinds = {kind: errors[selection.rows].tolist() for kind, errors in (counts.error_kinds or {}).items()}
    for row, chunks in enumerate(align_texts(columns["reference"], columns["hypothesis"], raw=counts.raw)):
        yield UtteranceScore(
            **{name: cells[row] for name, cells in columns.items()},
            rates={name: rates[name][row] for name in metrics},
            alignment=chunks,
            error_kinds={kind: errors[row] for kind, errors in kinds.items()} or None,
        )
