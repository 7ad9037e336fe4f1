"""Which of a folder's files are transcripts, and of which clips."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from jvs.errors import InputError, Kind, option
from jvs.formats.tables.shapes import is_audio_path
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.registry import FORMATS, formats_of

PLAIN = (".txt", ".lab")
# Beside transcripts these are more likely settings, or a list of the clips.
_GENERAL = (".json", ".jsonl", ".ndjson", ".tsv", ".csv")
_IS_NOTE = re.compile(r"(?i)(readme|licen[cs]e|copying|changelog)\b").match
_IS_LATTICE = re.compile(r"(?i)(\.(slf|lat|lattice)|(^|/)lat\.\d+(\.txt)?)(\.gz)?$").search
_SAMPLE_FILES = 20
_MOST_CLIP_BYTES = 4096


class ClipFile(NamedTuple):
    #: From the folder, with slashes on every system.
    name: str
    id: str
    extension: str


def files_in(folder: Path) -> Iterator[str]:
    """Their paths from the folder, sorted, without hidden ones or the copies in a zip from macOS."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read ({error.strerror}); check its permissions", error.filename)

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:  # a link leads back here
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if name[0] != "." and name != "__MACOSX")
        prefix = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        yield from (prefix + name for name in sorted(names, key=_natural) if not name.startswith((".", "~$")))


def _natural(name: str) -> list[str | int]:
    """Clip 2 comes before clip 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split("([0-9]+)", name))]


def _described(name: str) -> ClipFile:
    stem, extension = os.path.splitext(re.sub(r"(?i)\.gz$", "", name))  # noqa: PTH122 - several times faster
    if is_audio_path(stem):  # whisper.cpp writes a.wav.txt
        stem = stem.rpartition(".")[0]
    # macOS stores が as か and a mark, and a name need not be UTF-8.
    identifier = unicodedata.normalize("NFC", stem).encode("utf-8", "replace").decode()
    return ClipFile(name, identifier, extension.lower())


def _extensions() -> list[str]:
    """Those of transcripts. Where a clip has several files, the first of these is read."""
    registered = (extension for format in formats_of(TextFormat) for extension in format.extensions)
    return list(dict.fromkeys([*PLAIN, *(one for one in registered if one not in _GENERAL), *_GENERAL]))


def list_clips(folder: Path, format: str | None) -> tuple[list[ClipFile], list[str]]:
    """One file for each clip, and notices about the others."""
    files = [_described(name) for name in files_in(folder) if not _IS_NOTE(PurePosixPath(name).name)]
    if lattice := next((file.name for file in files if _IS_LATTICE(file.name)), None):
        message = f"it holds lattices, such as {lattice}; give transcripts, as jvs rescore writes them"
        raise InputError(message, folder, kind=Kind.FORMAT)
    audio = [file for file in files if is_audio_path(file.name)]
    ranks = {extension: rank for rank, extension in enumerate(_wanted(files, format))}
    chosen: dict[str, ClipFile] = {}
    for file in files:
        if file.extension in ranks and ranks[file.extension] <= ranks[chosen.get(file.id, file).extension]:
            chosen[file.id] = file
    if not chosen:
        message = f"this folder has no transcripts ({', '.join(_extensions())}); name a file inside it"
        raise InputError(message, folder, kind=Kind.FORMAT)
    notices: list[str] = []
    if skipped := [
        file.name for file in files if chosen.get(file.id) != file and not is_audio_path(file.name)
    ]:
        kinds = ", ".join(sorted({file.extension for file in chosen.values()}))
        notice = f"read the {kinds} files, and skipped {len(skipped):,} others (such as {skipped[0]!r}); "
        notices.append(notice + option("format") + " chooses another kind")
    bare = [file.name for file in audio if file.id not in chosen]
    if 0 < len(bare) < len(audio):
        notices.append(f"audio files without a transcript: {len(bare):,} (such as {bare[0]!r})")
    return list(chosen.values()), notices


def _wanted(files: list[ClipFile], format: str | None) -> list[str]:
    counts, known = Counter(file.extension for file in files), _extensions()
    named = FORMATS.get(format or "")
    if isinstance(named, TextFormat):
        own = PLAIN if format == "text" else (f".{format}", *named.extensions, *named.borrowed_extensions)
        if present := [extension for extension in own if counts[extension]]:
            return present if format == "text" else present[:1]
    specific, general = known[: -len(_GENERAL)], max(_GENERAL, key=counts.__getitem__)
    clips = {file.id for file in files if file.extension in specific}
    return specific if len(clips) >= counts[general] else [general]


def holds_clips(folder: Path) -> bool:
    """As against the parts of one long file, which Spark reads by itself. The first files decide."""
    files = list(map(_described, islice(files_in(folder), _SAMPLE_FILES)))
    telling = set(_extensions()) - {".txt", ".trn", *_GENERAL}
    if any(is_audio_path(file.name) or file.extension in telling for file in files):
        return True
    return bool(files) and all(_is_one_clip(folder / file.name, file.extension) for file in files)


def _is_one_clip(path: Path, extension: str) -> bool:
    if extension not in (".txt", ".json") or path.name.startswith("part-") or not path.is_file():
        return False
    with path.open("rb") as file:
        lines = file.read(_MOST_CLIP_BYTES).strip(b"\r\n\0").splitlines()
    # A JSON document is one line, or is indented.
    return len(lines) <= 1 or (extension == ".json" and not lines[1].startswith(b"{"))
