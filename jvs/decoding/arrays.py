"""Tell whether an array in memory is audio or a score matrix, and refuse it if that is not certain."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from jvs.decoding.recordings import FULL_SCALE, Audio, as_audio
from jvs.errors import InputError
from jvs.jit import Array

_MOST_CHANNELS = 8
_LOUDEST = 2.0  # resampling and lossy codecs overshoot 1 a little
_LOWEST_RATE, _HIGHEST_RATE = 1000, 1_000_000
_GIVE_RATE = "if these are audio samples, give their sample_rate"


def audio_or_scores(given: Any, sample_rate: float | None, widths: Sequence[int]) -> Audio | Array:
    """`widths` is how many scores a frame may have, the usual number first."""
    array = _as_array(given)
    if sample_rate is not None:
        return _audio(array, sample_rate, widths[0])
    return _scores(array, array.shape[-1] if array.ndim > 1 and array.shape[-1] in widths else widths[0])


def _as_array(given: Any) -> Array:
    kind = type(given).__name__
    if not (hasattr(given, "__array__") or isinstance(given, list | tuple)):
        raise InputError(
            f"give an array of samples or scores, not this {kind}; for files, there is jvs.decode"
        )
    try:
        array = np.asarray(given)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"this {kind} is not one array of numbers ({error}); give one utterance at a time, "
            "and a torch tensor as tensor.detach().float().cpu()"
        ) from error
    if array.dtype.kind not in "fiu":
        raise InputError(f"samples and scores are real numbers, but this {kind} holds {array.dtype.name}")
    if np.ma.is_masked(given):
        raise InputError("some of the array is masked; cut that part off, or fill it in")
    if not array.size:
        raise InputError("the array is empty; give the samples or scores of one utterance")
    return array


def _scores(array: Array, columns: int) -> Array:
    if array.ndim == 3 and len(array) > 1:
        raise InputError(f"an array of shape {array.shape} is a batch; decode each utterance's matrix alone")
    if array.ndim not in (2, 3) or array.shape[-1] != columns:
        is_transposed = array.ndim in (2, 3) and array.shape[-2] == columns
        remedy = "if its columns are frames, transpose it" if is_transposed else "check the graph's tokens"
        raise InputError(
            f"this graph takes scores of shape (frames, {columns}), not {array.shape}; "
            + (_GIVE_RATE if array.ndim == 1 else f"{remedy}, or {_GIVE_RATE}")
        )
    if columns <= _MOST_CHANNELS and not _is_surely_scores(array):
        raise InputError(
            f"this could be {columns} channels of audio or {columns} scores a frame; {_GIVE_RATE}, "
            "and if they are scores, give them as probabilities or log probabilities, in floats"
        )
    return array


def _is_surely_scores(array: Array) -> bool:
    """Sound swings to both sides of zero, and its channels do not add up to 1."""
    if array.dtype.kind != "f":
        return False
    if not np.isfinite(array).all():
        return True  # the log of 0; what is not a number is refused later
    return bool(array.max() <= 0 or np.allclose(array.sum(axis=-1), 1, atol=0.01))


def _audio(array: Array, sample_rate: Any, columns: int) -> Audio:
    is_number = isinstance(sample_rate, Real) and _LOWEST_RATE <= float(sample_rate) <= _HIGHEST_RATE
    if not is_number or sample_rate % 1:
        raise InputError(f"sample_rate must be a whole number of hertz, such as 16000, not {sample_rate!r}")
    channels = _by_channel(array, columns)
    if array.dtype.kind == "i" and array.dtype.itemsize == 2:
        return as_audio(channels.astype(np.float32, order="C") / FULL_SCALE, int(sample_rate))
    if array.dtype.kind != "f":
        raise InputError(f"the scale of {array.dtype} samples is not known; give int16, or floats in -1..1")
    if (peak := np.abs(array).max()) > _LOUDEST:
        raise InputError(
            f"float samples lie in -1..1, but these reach {peak:g}; divide 16-bit values by 32768, "
            "or leave out sample_rate if these are scores"
        )
    return as_audio(channels.astype(np.float32, order="C"), int(sample_rate))


def _by_channel(array: Array, columns: int) -> Array:
    """[sample, channel]. Several long rows are refused, since a batch looks just like channels."""
    is_like_scores = array.ndim > 1 and array.shape[-1] == columns > 2
    if is_like_scores:
        raise InputError(
            f"an array of shape {array.shape} could be this graph's scores; if so, leave out sample_rate, "
            "and if it is audio, give one channel as an array of one dimension"
        )
    if array.ndim == 1 or (array.ndim == 2 and len(array) == 1):
        return array.reshape(-1, 1)
    if array.ndim != 2 or array.shape[1] > _MOST_CHANNELS:
        raise InputError(
            f"audio has the shape (samples,) or (samples, channels), with up to {_MOST_CHANNELS} channels, "
            f"not {array.shape}; transpose it if its rows are channels, and decode a batch one by one"
        )
    return array
