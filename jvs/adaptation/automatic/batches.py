"""An input's batches, each row with its verdict. Joining needs the whole input, so it is read at once."""

from collections.abc import Iterator, Sequence

from jvs.adaptation.automatic.agreement import Agreement
from jvs.formats.transcripts.reader import TranscriptBatch, TranscriptReader
from jvs.scoring.sides import as_compared

_BATCH_ROWS = 4096


def judged_batches(
    reader: TranscriptReader, name: str, agreement: Agreement
) -> Iterator[tuple[TranscriptBatch, Sequence[str]]]:
    rows, blank_lines = reader.whole()
    reasons = agreement.reasons(as_compared(name, reader, rows, blank_lines))
    if not reader.has_ids:
        # Blank lines have kept the two sides in step. They are no rows, nor counted in a sheet's row numbers.
        kept = [row for row in range(len(rows)) if not _is_blank(rows, row)]
        rows, reasons = rows.picked(kept), [reasons[row] for row in kept]
        rows.ids = list(map(str, range(1, len(rows) + 1)))
    for start in range(0, len(rows), _BATCH_ROWS):
        yield rows.part(start, start + _BATCH_ROWS), reasons[start : start + _BATCH_ROWS]


def _is_blank(rows: TranscriptBatch, row: int) -> bool:
    has_cells = rows.texts[row] or rows.readings[row] or row in rows.problems
    return not has_cells and all(cells[row] is None for cells in rows.extras.values())
