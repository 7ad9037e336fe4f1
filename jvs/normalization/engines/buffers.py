"""Room for the text that a kernel writes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jvs.normalization.kernels.word_writer import Output


def written_by(write: Callable[..., Any], capacities: list[int]) -> list[Any]:
    """Run a kernel that writes text, and once more if a buffer proves too small. Its result comes first."""
    outputs = [Output(np.empty(capacity + 1024, np.uint8), np.zeros(1, np.int64)) for capacity in capacities]
    result = write(*outputs)
    if any(out.size[0] > len(out.data) for out in outputs):
        return written_by(write, [int(out.size[0]) for out in outputs])
    return [result, *(out.data[: out.size[0]].tobytes() for out in outputs)]
