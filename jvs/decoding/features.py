"""HTK's MFCC and FBANK features."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.jit import Array

_TICKS_PER_SECOND = 1e7
_FRAMES_AT_ONCE = 4096
_SETTING = re.compile(r"\s*(?:\w+\s*:\s*)?(\w+)\s*=\s*([^\s#]+)")
# HTK's settings that jvs does not follow, each with the value that leaves the features as they are.
_UNSUPPORTED = {
    "warpfreq": r"1(\.0*)?",
    "cepscale": r"1(\.0*)?",
    **dict.fromkeys(("doublefft", "simplediffs", "v1compat"), "F|FALSE"),
    **dict.fromkeys(("varscalefn", "varscaledir", "mattranfn"), '""'),
}


class FeatureSettings(NamedTuple):
    """Named as in HTK's configuration files, with times in its 100 ns. The defaults are Julius's."""

    kind: str
    dimensions: int
    sourcerate: float = 625
    targetrate: float = 100000
    windowsize: float = 250000
    preemcoef: float = 0.97
    numchans: float = 24
    ceplifter: float = 22
    lofreq: float = -1
    hifreq: float = -1
    deltawindow: float = 2
    accwindow: float = 2
    silfloor: float = 50
    escale: float = 1
    usehamming: bool = True
    usepower: bool = False
    rawenergy: bool = False
    enormalise: bool = False
    zmeansource: bool = False
    thirdwindow: float = 2

    @property
    def sample_rate(self) -> int:
        return round(_TICKS_PER_SECOND / self.sourcerate)

    @property
    def frame_seconds(self) -> float:
        return self.samples_in(self.targetrate) * self.sourcerate / _TICKS_PER_SECOND

    def samples_in(self, time: float) -> int:
        """HTK rounds down: its usual window of 25.6 ms has 409 samples at 16 kHz."""
        return int(time / self.sourcerate)

    @property
    def coefficients(self) -> int | None:
        """How many cepstra or bands there are; None if jvs cannot compute features of this kind."""
        base, *marks = self.kind.split("_")
        statics, rest = divmod(self.dimensions + ("N" in marks), 1 + sum(mark in marks for mark in "DAT"))
        count = statics - ("E" in marks) - ("0" in marks)
        return count if base in ("MFCC", "FBANK") and not rest and count > 0 else None


def read_settings(path: StrPath, settings: FeatureSettings) -> FeatureSettings:
    """With what an HTK configuration file says. As in HTK, what it leaves out has HTK's default."""
    given: dict[str, float | bool] = {
        "numchans": 20,
        "escale": 0.1,
        "rawenergy": True,
        "enormalise": True,
        "windowsize": 256000,
    }
    with open_input(path) as stream:
        lines = list(TextInput(stream).numbered_lines())
    found = [
        (number, match[1].lower(), match[2]) for number, line in lines if (match := _SETTING.match(line))
    ]
    if not found:
        raise InputError("there are no settings such as NUMCHANS = 24; give HTK's configuration file", path)
    for number, name, value in found:
        # Stored features often lack the deltas, so the kind may have fewer marks than the model's.
        if name == "targetkind" and settings.kind and _marks_of(value.upper()) - _marks_of(settings.kind):
            raise InputError(f"the model's features are {settings.kind}, not {value[:30]}", path, number)
        if name == "numceps" and "MFCC" in settings.kind and value != str(settings.coefficients):
            raise InputError(f"the model has {settings.coefficients} cepstra, not {value[:30]}", path, number)
        if name in _UNSUPPORTED and not re.fullmatch(_UNSUPPORTED[name], value.upper()):
            remedy = "leave this file out, and decode score matrices"
            raise InputError(f"jvs cannot compute features with {name.upper()}; {remedy}", path, number)
        if isinstance(default := settings._field_defaults.get(name), bool):
            given[name] = value.upper() in ("T", "TRUE")
        elif default is not None:
            try:
                given[name] = float(value)
            except ValueError:
                raise InputError(
                    f"{name.upper()} must be a number, not {value[:20]!r}", path, number
                ) from None
    settings = settings._replace(**given)  # type: ignore[arg-type]
    is_sound = 50 <= settings.sourcerate <= min(settings.targetrate, settings.windowsize / 8, 1e4)
    is_sound = is_sound and settings.lofreq < (
        settings.hifreq if settings.hifreq > 0 else settings.sample_rate / 2
    )
    sizes: tuple[float, ...] = (
        settings.numchans,
        settings.deltawindow,
        settings.accwindow,
        settings.thirdwindow,
    )
    sizes += (settings.windowsize / 1e4,)
    is_sound = is_sound and bool((np.abs(settings[1:]) < 1e9).all()) and abs(settings.preemcoef) <= 1
    is_sound = is_sound and 0 <= settings.silfloor <= 1000 and abs(settings.escale) <= 1000
    if not (is_sound and all(1 <= size <= 512 for size in sizes)):
        raise InputError("these settings cannot be right; times are in units of 100 ns, as in HTK", path)
    return settings


def _marks_of(kind: str) -> set[str]:
    """Without those that only say how a file is stored."""
    return set(kind.strip('"').split("_")) - {"C", "K"}


def compute_features(samples: Array, settings: FeatureSettings) -> Array:
    """[frame, dimension], from samples on the 16-bit scale."""
    length, shift = map(settings.samples_in, (settings.windowsize, settings.targetrate))
    if len(samples) < length:
        return np.zeros((0, settings.dimensions))
    frames, marks = (
        np.lib.stride_tricks.sliding_window_view(samples, length)[::shift],
        settings.kind.split("_")[1:],
    )
    parts = [
        np.vstack(
            [
                _statics(frames[at : at + _FRAMES_AT_ONCE], settings)
                for at in range(0, len(frames), _FRAMES_AT_ONCE)
            ]
        )
    ]
    is_sound = _fill_digital_silence(parts[0], frames)
    has_energy = "E" in marks
    if has_energy and settings.enormalise:
        top = parts[0][:, -1].max()
        parts[0][:, -1] = (
            1
            - (top - np.maximum(parts[0][:, -1], top - settings.silfloor * np.log(10) / 10)) * settings.escale
        )
    if "Z" in marks:
        cepstra = parts[0][:, : parts[0].shape[1] - has_energy]
        cepstra -= cepstra[is_sound].mean(axis=0)
    for mark, window in zip(
        "DAT", (settings.deltawindow, settings.accwindow, settings.thirdwindow), strict=True
    ):
        if mark in marks:
            parts.append(_deltas(parts[-1], int(window)))
    return np.hstack([parts[0][:, : parts[0].shape[1] - ("N" in marks)], *parts[1:]])


def _fill_digital_silence(statics: Array, frames: Array) -> Array:
    """No model has heard a constant signal, so it becomes the quietest sound. Marks the other frames."""
    ranges = np.ptp(frames, axis=1)
    if not ranges.any():
        return np.ones(len(frames), bool)
    statics[ranges == 0] = statics[(ranges > 0) & (ranges <= np.percentile(ranges[ranges > 0], 5))].mean(
        axis=0
    )
    return ranges > 0  # type: ignore[no-any-return]


def _statics(frames: Array, settings: FeatureSettings) -> Array:
    (base, *marks), count, length = settings.kind.split("_"), settings.coefficients or 0, frames.shape[1]
    raw = frames - frames.mean(axis=1, keepdims=True) if settings.zmeansource else frames
    windowed = raw - settings.preemcoef * np.hstack([raw[:, :1], raw[:, :-1]])
    if settings.usehamming:
        windowed = windowed * np.hamming(length)
    size, channels = 1 << (length - 1).bit_length(), count if base == "FBANK" else int(settings.numchans)
    spectrum = np.abs(np.fft.rfft(windowed, size))[:, : size // 2] ** (1 + settings.usepower)
    bands = np.log(np.maximum(spectrum @ _filters(settings, size, channels), 1))
    columns = [bands]
    if base == "MFCC":
        orders = np.arange(1, count + 1)
        lifter = 1 + settings.ceplifter / 2 * np.sin(np.pi * orders / (settings.ceplifter or 1))
        cosines = np.cos(np.pi / channels * np.outer(np.arange(channels) + 0.5, orders))
        columns = [bands @ (np.sqrt(2 / channels) * cosines * lifter)]
    if "0" in marks:
        columns.append(np.sqrt(2 / channels) * bands.sum(axis=1))
    if "E" in marks:
        columns.append(np.log(np.maximum(((raw if settings.rawenergy else windowed) ** 2).sum(axis=1), 1)))
    return np.column_stack(columns)


@cache
def _filters(settings: FeatureSettings, size: int, channels: int) -> Array:
    """Triangles on the mel scale: [bin, channel]."""
    rate, bins = _TICKS_PER_SECOND / int(settings.sourcerate), np.arange(size // 2)  # HTK's period is whole
    ends = max(settings.lofreq, 0), settings.hifreq if settings.hifreq > 0 else rate / 2
    low, high = 1127 * np.log1p(np.array(ends) / 700)
    mels = 1127 * np.log1p(bins * rate / size / 700)
    places = (mels - low) / (high - low) * (channels + 1)
    triangles = np.maximum(1 - np.abs(places[:, None] - np.arange(1, channels + 1)), 0)
    # HTK leaves out the bin nearest to each end, even if it lies inside the band.
    first, last = np.floor(np.array(ends) * size / rate + 0.5)
    return triangles * ((first < bins) & (bins < last))[:, None]  # type: ignore[no-any-return]


def _deltas(values: Array, window: int) -> Array:
    padded, count = np.pad(values, ((window, window), (0, 0)), "edge"), len(values)
    steps = range(1, window + 1)
    slopes = [step * (padded[window + step :][:count] - padded[window - step :][:count]) for step in steps]
    return np.sum(slopes, axis=0) / (2 * sum(step * step for step in steps))  # type: ignore[no-any-return]
