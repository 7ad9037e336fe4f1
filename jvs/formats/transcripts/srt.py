"""SubRip subtitles: blocks of a number, `start --> end`, and lines of text."""

from collections.abc import Sequence

from jvs.formats.files.lines import TextInput
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.segments.cues import TIMING
from jvs.formats.transcripts.segments.rows import Located
from jvs.formats.transcripts.segments.subtitles import locate_subtitles


def is_srt(lines: Sequence[str]) -> bool:
    timings = [bool(TIMING.fullmatch(line[:200])) for line in lines]
    return any(timings) and (any(timings[:2]) or sum(timings) >= len(lines) / 8)


def locate_srt(text: TextInput, options: ReadOptions) -> Located:
    return locate_subtitles(text, is_vtt=False)


FORMAT = TextFormat(
    name="srt",
    recognises=is_srt,
    open=lambda text, options: locate_srt(text, options).source,
    locate=locate_srt,
    extensions=(".srt",),
    borrowed_extensions=(".vtt",),
)
