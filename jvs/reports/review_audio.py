"""Find a row's recording, and name it by a URL that leads there from the review page."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jvs.formats.files.streams import StrPath
from jvs.formats.tables.column_names import fold
from jvs.formats.transcripts.reader import TranscriptBatch

# Browsers cannot play the last few, and the page then says so.
_EXTENSION = re.compile(r"(?i)\.(?:wav|mp3|flac|ogg|oga|opus|m4a|aac|webm|mp4|aiff?|sph|wma)$")
_COLUMN = re.compile("(?:audio|wav|sound|recording|clip|音声|録音)(?:file|ファイル)?(?:path|name|パス|名)?")
# A URL, a share on another machine, or something that is no file's name.
_NOT_LOCAL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:[/\\]|(?i:data|blob|https?|file):|[/\\]{2}|.*[\x00-\x1f]")
_LONGEST_PATH = 1024


class AudioFinder:
    """For one input. `source` and `page` are None or "-" where they are not files."""

    def __init__(self, source: StrPath | None, page: StrPath | None) -> None:
        self._source_folder = _folder_of(source) or Path.cwd()
        self._page_folder = _folder_of(page)

    def url(self, rows: TranscriptBatch, index: int) -> str | None:
        """None if the row names no local recording. A column's name counts before a cell's extension."""
        cells = {name: column[index] for name, column in rows.extras.items()}
        named = [cell for name, cell in cells.items() if _COLUMN.fullmatch(fold(name))]
        for place, cell in enumerate([*named, *cells.values(), rows.ids[index]]):
            name = _local_name(cell)
            if name is None:
                continue
            if _EXTENSION.search(name) or (place < len(named) and self._existing(name)):
                return self._url_of(name, is_common_voice="client_id" in cells) + _time_range(cells)
        return None

    def _existing(self, name: str) -> Path | None:
        """Common Voice keeps its recordings in clips/, and a manifest may start from the working folder."""
        folders = self._source_folder, self._source_folder / "clips", Path.cwd()
        # Unlike Path.is_file, this raises nothing for a name that is too long or may not be read.
        return next((folder / name for folder in folders if os.path.isfile(folder / name)), None)  # noqa: PTH113

    def _url_of(self, name: str, *, is_common_voice: bool) -> str:
        """A missing file gets a URL too, since the recordings may be put in place later."""
        usual = self._source_folder / "clips" if is_common_voice and "/" not in name else self._source_folder
        path = self._existing(name) or usual / name
        if self._page_folder is None or Path(name).is_absolute() or path.drive != self._page_folder.drive:
            return path.as_uri()
        return quote(os.fsencode(Path(os.path.relpath(path, self._page_folder)).as_posix()))


def _folder_of(path: StrPath | None) -> Path | None:
    return None if path is None or path == "-" else Path(path).parent.resolve()


def _local_name(cell: Any) -> str | None:
    if isinstance(cell, Mapping):  # as in a Hugging Face dataset
        cell = cell.get("path")
    if not isinstance(cell, str) or len(cell) > _LONGEST_PATH:
        return None
    name = cell.strip().encode("utf-8", "replace").decode()
    return name.replace("\\", "/") if name and not _NOT_LOCAL.match(name) else None


def _time_range(cells: Mapping[str, Any]) -> str:
    """A NeMo manifest names a part of a long recording by its offset and duration."""
    try:
        start, duration = float(cells["offset"]), float(cells["duration"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return ""
    return f"#t={start:.3f},{start + duration:.3f}" if 0 <= start < start + duration < 1e9 else ""
