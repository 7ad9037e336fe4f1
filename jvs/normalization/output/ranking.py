"""A batch as N-best lists."""

from typing import Any

from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import Normalized
from jvs.normalization.results import Results


def ranked_rows(
    normalizer: BatchNormalizer, best: Results, count: int, style: int
) -> tuple[Results, list[list[Any]]]:
    """The batch again, with each row repeated for each of its N best; and the columns rank and cost.

    `best` has the FIELDS style.
    """
    rows = TranscriptBatch()
    ranks: list[int] = []
    paths: list[Normalized] = []
    for index, row in enumerate(best.rows):
        ranked = (
            [best.normalized(index)]
            if index in best.reasons
            else normalizer.explain(row.text, row.reading, count).paths
        )
        if row.confirmed and ranked[0].reason:  # the lattice knows nothing of reviewers
            ranked = [best.normalized(index)]
        for rank, path in enumerate(ranked, 1):
            rows.extend(best.rows.part(index, index + 1))
            ranks.append(rank)
            paths.append(path)
    return Results.of(rows, paths, style), [ranks, [path.cost for path in paths]]
