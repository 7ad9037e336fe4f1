"""WebVTT subtitles: a header, styles, regions and notes, and cues with markup."""

from collections.abc import Sequence

from jvs.formats.files.lines import TextInput
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.segments.rows import Located
from jvs.formats.transcripts.segments.subtitles import locate_subtitles

_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def is_vtt(lines: Sequence[str]) -> bool:
    return any(line.split()[0] == "WEBVTT" for line in lines[:3] if line.strip())


def locate_vtt(text: TextInput, options: ReadOptions) -> Located:
    located = locate_subtitles(text, is_vtt=True)
    located.escaped = lambda words: words.translate(_ESCAPES)
    return located


FORMAT = TextFormat(
    name="vtt",
    recognises=is_vtt,
    open=lambda text, options: locate_vtt(text, options).source,
    locate=locate_vtt,
    extensions=(".vtt",),
    borrowed_extensions=(".srt",),
)
