"""Which rows of N-best lists are not the best of their list.

A list is all the rows of a file that share an id, wherever they lie. Its best rows have its lowest rank.
"""

import math
from collections.abc import Iterable, Iterator, Mapping

from jvs.formats.transcripts.records import RowNumber, TranscriptBatch

RANK_NAMES = ("rank", "順位")


def ranks_of(rows: TranscriptBatch, column: str) -> Iterator[tuple[int, str, float]]:
    """The index, the id and the rank of each row that has an id. What is no number ranks last."""
    cells = rows.extras.get(column) or [None] * len(rows)
    for index, (name, cell) in enumerate(zip(rows.ids, cells, strict=True)):
        if name and not isinstance(name, RowNumber):
            yield index, name, _rank(cell)


def best_ranks(batches: Iterable[TranscriptBatch], column: str) -> dict[str, float]:
    best: dict[str, float] = {}
    for rows in batches:
        for _, name, rank in ranks_of(rows, column):
            best[name] = min(rank, best.get(name, rank))
    return best


def runners_up(rows: TranscriptBatch, column: str, best: Mapping[str, float]) -> set[int]:
    return {index for index, name, rank in ranks_of(rows, column) if rank > best.get(name, rank)}


def _rank(cell: object) -> float:
    try:
        rank = float(str(cell))
    except ValueError:
        return math.inf
    return math.inf if math.isnan(rank) else rank
