"""What there is to decode: audio or score matrices, in files, folders, archives and lists."""

import io
import os
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.decoding.matrices import read_key, read_matrix
from jvs.errors import InputError
from jvs.formats.files.limits import PACKED_BINARY, is_overpacked
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.jit import Array
from jvs.lattice.lattice import UnusableError

_AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".opus", ".mp3", ".sph", ".aif", ".aiff", ".au")
_OTHER_AUDIO = (".raw", ".pcm", ".m4a", ".aac", ".wma", ".mp4", ".webm", ".mfc", ".htk")  # named as faults
_ONE_UTTERANCE = (*_AUDIO_SUFFIXES, *_OTHER_AUDIO, ".npy")
_MAGIC = (b"RIFF", b"RF64", b"fLaC", b"OggS", b"NIST_1A", b"FORM", b"ID3", b"\x93NUMPY")
_IS_ARCHIVE = re.compile(rb"\s*\S+ +(\0B|\[)").match
_IN_ARCHIVE = re.compile(r"(.+):(\d{1,15})").fullmatch
_UNKNOWN = "it is damaged, or is neither a matrix of numbers nor audio such as WAV or FLAC"
FULL_SCALE = 32768
_SILENT_RANGE = 4  # on the 16-bit scale; dither alone


class Audio(NamedTuple):
    samples: Array  # one channel, on the 16-bit scale
    rate: int
    is_cut_short: bool = False


class Recording(NamedTuple):
    """`load` returns audio or a matrix of scores, or raises UnusableError."""

    id: str
    path: str
    load: Callable[[], Audio | Array]


def find_recordings(sources: Sequence[StrPath], encoding: str | None) -> Iterator[Recording]:
    """Of utterances with one id, those after the first are faults, under an id with a number added."""
    paths = [path for source in sources for path in _files_of(os.fspath(source))]
    seen = Counter[str]()
    for path, name in zip(paths, _names(paths), strict=True):
        is_one = path.lower().endswith(_ONE_UTTERANCE)
        for given, place, load in (
            [(name, path, partial(_load_file, path))] if is_one else _contents(path, name, encoding)
        ):
            safe = _printable(given)
            seen[safe] += 1
            if seen[safe] > 1:
                safe, load = f"{safe}~{seen[safe]}", partial(_refuse, "an earlier utterance has its id")
            yield Recording(safe, _printable(place), load)
    if not seen:
        raise InputError(
            "there is nothing to decode; give WAV or FLAC files, score matrices, or a list of them",
            sources[0],
        )


def _names(paths: list[str]) -> list[str]:
    """Without the extension; with the folder, and then the extension, where names repeat."""
    stems, bare = Counter(Path(path).stem for path in paths), [os.path.splitext(path)[0] for path in paths]  # noqa: PTH122
    repeats = Counter(bare)
    return [
        Path(path).stem if stems[Path(path).stem] == 1 else name if repeats[name] == 1 else path
        for path, name in zip(paths, bare, strict=True)
    ]


def _printable(name: str) -> str:
    """A file name that is not UTF-8 most likely came from Japanese Windows."""
    data = name.encode("utf-8", "surrogateescape")
    try:
        name = data.decode()
    except UnicodeDecodeError:
        name = data.decode("cp932", "backslashreplace")
    return re.sub("[\x00-\x1f\x85\u2028\u2029]", "_", name)


def _files_of(source: str) -> list[str]:
    if source == "-" or not Path(source).is_dir():
        if source != "-" and not os.path.lexists(source):
            raise InputError("no such file or folder; check the name and the current folder", source)
        return [source]
    found, visited = [], set()
    for folder, inner, names in os.walk(source, followlinks=True):
        visited.add(os.path.realpath(folder))
        inner[:] = sorted(
            name for name in inner if name[0] != "." and os.path.realpath(Path(folder, name)) not in visited
        )
        wanted = (
            name
            for name in names
            if name[0] != "." and name.lower().endswith((*_ONE_UTTERANCE, ".ark", ".npz"))
        )
        found += [os.fspath(Path(folder, name)) for name in wanted]
    return sorted(found)


def _contents(path: str, name: str, encoding: str | None) -> Iterator[Recording]:
    with open_input(path) as stream:
        if stream.peek(8).startswith(_MAGIC):
            yield Recording(name, path, partial(_load, stream.rest()))
        elif stream.peek(2) == b"PK":
            yield from _zipped(stream.rest(), path, name)
        elif _IS_ARCHIVE(stream.peek(4096)):
            yield from _archived(stream)
        elif b"\0" in stream.peek(4096) and not stream.peek(2).startswith((b"\xff\xfe", b"\xfe\xff")):
            yield Recording(name, path, partial(_refuse, _UNKNOWN))
        else:
            entries = [_entry(line.strip(), path) for _, line in TextInput(stream, encoding).numbered_lines()]
            for (own, given), usual in zip(entries, _names([given for _, given in entries]), strict=True):
                yield _listed(own or usual, given, path)


def _zipped(data: bytes, path: str, name: str) -> Iterator[Recording]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                name = member.filename.removesuffix(".npy")
                if is_overpacked(member, PACKED_BINARY):
                    yield Recording(name, path, partial(_refuse, PACKED_BINARY.error(path).detail))
                else:
                    yield Recording(name, path, partial(_load, archive.read(member)))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        yield Recording(name, path, partial(_refuse, "the archive is damaged; nothing from here on is read"))


def _archived(stream: ByteInput) -> Iterator[Recording]:
    while key := read_key(stream):
        try:
            yield Recording(key, stream.path, read_matrix(stream).view)
        except UnusableError as error:  # where the next one starts is not known
            yield Recording(
                key, stream.path, partial(_refuse, f"{error}; nothing after it in the archive is read")
            )
            return


def _entry(line: str, listing: str) -> tuple[str, str]:
    """The id, if the line has one, and the path."""
    name, given = [*line.split(None, 1), ""][:2]
    return ("", line) if not given or os.path.lexists(_located(line, listing)) else (name, given)


def _listed(name: str, given: str, listing: str) -> Recording:
    """A relative path is looked for here, and then beside the list."""
    if given.endswith("]"):
        return Recording(name, listing, partial(_refuse, "ranges of a matrix are not supported"))
    if given.endswith("|"):
        return Recording(
            name, listing, partial(_refuse, "jvs runs no commands; list the audio files themselves")
        )
    place = _IN_ARCHIVE(given)
    path = os.fspath(_located(place[1] if place else given, listing))
    return Recording(name, path, partial(_load_file, path, int(place[2]) if place else None))


def _located(path: str, listing: str) -> Path:
    beside = Path(listing).parent / path[:1000].replace("\0", "")
    return (
        beside
        if os.path.lexists(beside) and not os.path.lexists(path)
        else Path(path[:1000].replace("\0", ""))
    )


def _refuse(problem: str) -> Array:
    raise UnusableError(problem)


def _load_file(path: str, offset: int | None = None) -> Audio | Array:
    try:
        with Path(path).open("rb") as file:
            file.seek(offset or 0)
            stream = ByteInput(file, path)
            if offset is not None and stream.peek(4) == b"RIFF":
                return _load(stream.read(_riff_size(stream.peek(8))))
            return _load(stream.rest()) if offset is None else read_matrix(stream)
    except OSError as error:
        raise UnusableError(f"it cannot be read ({error.strerror})") from None


def _load(data: bytes) -> Audio | Array:
    import soundfile

    if not data:
        raise UnusableError("the file is empty")
    try:
        if data.startswith(_MAGIC[-1]):
            return np.load(io.BytesIO(data), allow_pickle=False)  # type: ignore[no-any-return]
        channels, rate = soundfile.read(io.BytesIO(data), dtype="float32", always_2d=True)
    except (ValueError, EOFError, MemoryError, soundfile.SoundFileError):
        raise UnusableError(_UNKNOWN) from None
    # A program that streams WAV leaves the largest size in its header.
    is_cut_short = data.startswith(b"RIFF") and len(data) + 64 < _riff_size(data) < 0x7FFF0000
    return as_audio(channels, rate)._replace(is_cut_short=is_cut_short)


def as_audio(channels: Array, rate: int) -> Audio:
    """From [sample, channel], in -1..1."""
    samples = channels.mean(axis=1) * FULL_SCALE
    if not len(samples) or not np.isfinite(samples).all():
        raise UnusableError("it has no samples, or some that are not numbers")
    if np.ptp(samples) <= _SILENT_RANGE:
        raise UnusableError("it is silent")
    return Audio(samples, rate)


def _riff_size(data: bytes) -> int:
    return 8 + int.from_bytes(data[4:8], "little")
