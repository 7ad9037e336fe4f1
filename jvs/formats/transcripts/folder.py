"""A folder with a file for each clip or recording. A file's id is its path in the folder, less extensions."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.format_types import PathFormat
from jvs.formats.transcripts.records import RECORDING, START, ReadOptions, Row, Source, gather

_NAME = "folder"
_MOST_NOTICES = 10


def open_folder(path: StrPath, options: ReadOptions, resources: ExitStack) -> Source:
    """It is read whole, since any file may show that the rows are segments."""
    # These use the registry, which imports this module.
    from jvs.formats.transcripts.clips.listing import list_clips
    from jvs.formats.transcripts.clips.reading import read_clips

    options = replace(options, readings=None, format=None if options.format == _NAME else options.format)
    files, notices = list_clips(Path(path), options.format)
    clips = read_clips(Path(path), files, options)
    if (error := clips[0].error) and all(clip.error for clip in clips):
        raise error
    if not any(row.text.strip() or row.problem for clip in clips for _, row in clip.rows):
        notices.append("all its transcripts are empty")
    has_segments = any(clip.has_segments for clip in clips)
    users = Counter(name for clip in clips for name in {row.id for _, row in clip.rows})

    def rows() -> Iterator[tuple[int, Row, int]]:
        for clip in clips:
            # Each of CSJ's talks may number its units from 0001.
            prefix = (
                f"{clip.id}-"
                if any(users[row.id] > 1 and START in row.extras for _, row in clip.rows)
                else ""
            )
            for line, row in clip.rows:
                extras = {RECORDING: row.id, **row.extras} if has_segments else row.extras
                problem = row.problem and f"{clip.file}: " + row.problem
                yield line, Row(prefix + row.id, row.text, row.reading, extras, problem), len(row.text)

    pieces = list(gather(rows()))
    # The same remark on a thousand files is made once, and only the first few remarks are.
    for notice, file in {notice: clip.file for clip in clips[::-1] for notice in clip.notices}.items():
        notices.append(f"{file}: " + notice)
    return Source(
        iter(pieces),
        has_ids=True,
        has_readings=any(any(piece.rows.readings) for piece in pieces),
        extra_columns=list(dict.fromkeys(name for piece in pieces for name in piece.rows.extras)),
        notices=notices[:_MOST_NOTICES],
        column_names=clips[0].column_names,
        has_segments=has_segments,
    )


def is_folder(path: StrPath) -> bool:
    return os.fspath(path) not in ("-", "") and os.path.isdir(path)  # noqa: PTH112 - Path raises for a long name


FORMAT = PathFormat(
    name=_NAME,
    recognises=is_folder,
    open=open_folder,
    description="a folder",
    has_columns=True,
    has_alternatives=True,
)
