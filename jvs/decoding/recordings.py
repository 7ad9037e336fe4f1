"""What there is to decode: audio or score matrices, in files, folders, archives and lists."""

import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.decoding.matrices import read_key, read_matrix
from jvs.errors import InputError
from jvs.formats.lines import TextInput
from jvs.formats.streams import ByteInput, StrPath, open_input
from jvs.jit import Array
from jvs.lattice.lattice import UnusableError

_AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".opus", ".mp3", ".sph", ".aiff", ".au")
_ONE_UTTERANCE = (*_AUDIO_SUFFIXES, ".npy")
_MAGIC = (b"RIFF", b"RF64", b"fLaC", b"OggS", b"NIST_1A", b"FORM", b"ID3", b"\x93NUMPY")
_IS_ARCHIVE = re.compile(rb"\s*\S+ +(\0B|\[)").match
_IN_ARCHIVE = re.compile(r"(.+):(\d{1,15})").fullmatch
_SILENT_RANGE = 4  # on the 16-bit scale; dither alone


class Audio(NamedTuple):
    samples: Array  # one channel, on the 16-bit scale
    rate: int


class Recording(NamedTuple):
    """`load` returns audio or a matrix of scores, or raises UnusableError."""

    id: str
    path: str
    load: Callable[[], Audio | Array]


def find_recordings(sources: Sequence[StrPath]) -> Iterator[Recording]:
    """A file's id is its name without the extension; with its folder, where names repeat."""
    paths = [path for source in sources for path in _files_of(os.fspath(source))]
    stems, seen = Counter(Path(path).stem for path in paths), set()
    for path in paths:
        name = Path(path).stem if stems[Path(path).stem] == 1 else os.fspath(Path(path).with_suffix(""))
        is_one = path.lower().endswith(_ONE_UTTERANCE)
        for recording in (
            [Recording(name, path, partial(_load_file, path))] if is_one else _contents(path, name)
        ):
            if recording.id in seen:
                raise InputError(
                    f"there are two utterances {recording.id!r}; give each its own id in a list", path
                )
            seen.add(recording.id)
            yield recording
    if not seen:
        raise InputError(
            "there is nothing to decode; give WAV or FLAC files, score matrices, or a list of them",
            sources[0],
        )


def _files_of(source: str) -> list[str]:
    if source == "-" or not Path(source).is_dir():
        if source != "-" and not os.path.lexists(source):
            raise InputError("no such file or folder; check the name and the current folder", source)
        return [source]
    found = (
        path
        for path in Path(source).rglob("[!.]*")
        if path.suffix.lower() in (*_ONE_UTTERANCE, ".ark", ".npz")
    )
    return sorted(map(os.fspath, found))


def _contents(path: str, name: str) -> Iterator[Recording]:
    with open_input(path) as stream:
        if stream.peek(8).startswith(_MAGIC):
            yield Recording(name, path, partial(_load, _all_of(stream)))
        elif stream.peek(2) == b"PK":
            yield from _zipped(_all_of(stream), path)
        elif _IS_ARCHIVE(stream.peek(4096)):
            yield from _archived(stream)
        else:
            yield from (_listed(line.strip(), path) for _, line in TextInput(stream).numbered_lines())


def _zipped(data: bytes, path: str) -> Iterator[Recording]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.namelist():
                yield Recording(member.removesuffix(".npy"), path, partial(_load, archive.read(member)))
    except zipfile.BadZipFile as error:
        raise InputError("this .npz file is damaged or cut short; copy it again", path) from error


def _archived(stream: ByteInput) -> Iterator[Recording]:
    while key := read_key(stream):
        try:
            yield Recording(key, stream.path, read_matrix(stream).view)
        except UnusableError as error:  # where the next one starts is not known
            yield Recording(
                key, stream.path, partial(_refuse, f"{error}; nothing after it in the archive is read")
            )
            return


def _listed(line: str, listing: str) -> Recording:
    """A path, or an id and a path. A relative one is looked for here, and then beside the list."""
    name, given = [*line.split(None, 1), ""][:2]
    if not given or os.path.lexists(_located(line, listing)):
        name, given = Path(line).stem, line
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


def _all_of(stream: ByteInput) -> bytes:
    return b"".join(iter(lambda: stream.read(1 << 22), b""))


def _load_file(path: str, offset: int | None = None) -> Audio | Array:
    try:
        with Path(path).open("rb") as file:
            file.seek(offset or 0)
            return _load(file.read()) if offset is None else read_matrix(ByteInput(file, path))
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
        raise UnusableError("it is damaged, or is neither audio nor a matrix of numbers") from None
    samples = channels.mean(axis=1) * 32768
    if not len(samples) or not np.isfinite(samples).all():
        raise UnusableError("it has no samples, or some that are not numbers")
    if np.ptp(samples) <= _SILENT_RANGE:
        raise UnusableError("it is silent")
    return Audio(samples, rate)
