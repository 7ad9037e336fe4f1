"""From audio or a neural model's output to the log likelihoods that the search reads."""

from typing import NamedTuple

import numpy as np

from jvs.decoding.columns import LOG_ZERO, arranged
from jvs.decoding.features import compute_features
from jvs.decoding.recognition_graph import Graph
from jvs.decoding.recordings import Audio
from jvs.decoding.searcher import FRAMES_AT_ONCE, Scores
from jvs.errors import InputError, option
from jvs.jit import Array
from jvs.lattice.lattice import UnusableError

_USUAL_FRAME_SECONDS = 0.01


class Scored(NamedTuple):
    scores: Scores
    frame_seconds: float
    seconds: float
    spoken_ends: Array | None = None  # under CTC, the times at which frames other than blanks end


def scored(content: Audio | Array, graph: Graph, frame_seconds: float | None) -> Scored:
    """`frame_seconds` is for a matrix."""
    settings, gmm = graph.features, graph.gmm
    if not isinstance(content, Audio):
        matrix = _checked(content, [layout.width for layout in graph.layouts])
        frame_seconds = frame_seconds or (settings.frame_seconds if settings else _USUAL_FRAME_SECONDS)
        merges, blank, ends = graph.facts.get("merges", ()), graph.topology.blank, None
        if blank is not None:
            silent = [blank, *(column for column, into in merges if into == blank)]
            matrix = arranged(matrix, graph.layouts, len(graph.topology.units), silent, blank)
        for column, into in merges:
            np.logaddexp(matrix[:, into], matrix[:, column], out=matrix[:, into])
        if blank is not None:
            ends = (np.flatnonzero(matrix[:, blank] < matrix.max(axis=1)) + 1) * frame_seconds
        return Scored(lambda: [matrix], frame_seconds, len(matrix) * frame_seconds, ends)
    if not (gmm and settings and settings.coefficients):
        remedy = "for audio, build it with " + option("am") + ", of MFCC or FBANK"
        raise InputError("this graph decodes score matrices, not audio; " + remedy)
    samples = content.samples
    if content.rate != settings.sample_rate:
        import soxr

        samples = soxr.resample(samples, content.rate, settings.sample_rate)
    features = compute_features(samples.astype(np.float64), settings)
    if not len(features):
        raise UnusableError("it is shorter than one frame")
    starts = range(0, len(features), FRAMES_AT_ONCE)
    return Scored(
        lambda: (gmm.scores(features[at : at + FRAMES_AT_ONCE]) for at in starts),
        settings.frame_seconds,
        len(content.samples) / content.rate,
    )


def _checked(matrix: Array, widths: list[int]) -> Array:
    """Probabilities are taken to logs."""
    matrix = matrix[0] if matrix.ndim == 3 and len(matrix) == 1 else matrix
    if not matrix.size:
        raise UnusableError("its matrix is empty")
    if matrix.ndim != 2 or matrix.shape[1] not in widths or matrix.dtype.kind not in "fiu":
        raise UnusableError(
            f"its matrix is {' by '.join(map(str, matrix.shape))}, not frames by {widths[0]:,} numbers; "
            "check that the graph is of this acoustic model"
        )
    with np.errstate(over="ignore"):
        matrix = matrix.astype(np.float32)
    if not (matrix < 1e30).all():
        raise UnusableError("some of its scores are not numbers")
    if matrix.min() >= 0 and np.abs(matrix.sum(axis=1) - 1).max() < 0.01:
        matrix = np.log(np.maximum(matrix, np.finfo(np.float32).tiny))
    return np.ascontiguousarray(np.maximum(matrix, LOG_ZERO))
