"""Results as Arrow columns, for Parquet and Spark."""

from typing import Any

import numpy as np

from jvs.formats.transcripts import parquet
from jvs.normalization.kernels.lines import keep_fields
from jvs.normalization.results import Results

RESULT_COLUMNS = ("status", "words", "tokens", "reason")


def result_columns(results: Results) -> dict[str, Any]:
    """From a batch in the FIELDS style."""
    library = parquet.arrow()
    lines = library.array(results.lines, library.string())
    bounds = np.frombuffer(lines.buffers()[1], np.int32, len(lines) + 1)
    data = np.frombuffer(lines.buffers()[2] or b"", np.uint8)

    def fields(first: int, last: int) -> Any:
        kept, ends = np.empty_like(data), np.zeros_like(bounds)
        size = keep_fields(data, bounds, first, last, kept, ends)
        return library.StringArray.from_buffers(len(lines), *map(library.py_buffer, (ends, kept[:size])))

    words, tokens = fields(0, 1), fields(2, 2)
    reasons = list(map(results.reasons.get, range(len(lines))))
    return dict(zip(RESULT_COLUMNS, (results.statuses, words, tokens, reasons), strict=True))
