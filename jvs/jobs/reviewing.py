"""What `normalize` and `corpus` do with a batch's flagged rows."""

from jvs.formats.corrections.report import Applied
from jvs.formats.tables.review_sheet import ReviewSheet
from jvs.normalization.results import Results


def write_flagged(sheet: ReviewSheet, results: Results) -> None:
    for index, row in results.flagged():
        extras = {name: cells[index] for name, cells in results.rows.extras.items()}
        sheet.write(
            row.id or "",
            row.text,
            row.reading,
            row.status,
            row.reason or "",
            row.suggestion or "",
            extras,
            doubt=row.doubt,
            original=results.rows.original(index),
        )


def count_still_flagged(results: Results, applied: Applied) -> None:
    """Count the rows that were corrected or confirmed, and need another look."""
    applied.counts["still_flagged"] += len(results.reasons.keys() & results.rows.originals.keys())
