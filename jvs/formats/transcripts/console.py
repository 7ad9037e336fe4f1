"""What Whisper and its ports print while they work: `[start --> end] text`, among lines of log."""

import re
from collections.abc import Sequence

from jvs.formats.files.lines import TextInput
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.segments.excerpts import Excerpt, lines_of
from jvs.formats.transcripts.segments.logs import WHISPER_CPP_LOG, is_log, skipped_notice
from jvs.formats.transcripts.segments.markup import SPEAKER_MARK, without_marks
from jvs.formats.transcripts.segments.rows import Located, Segment, continue_times, located_segments
from jvs.formats.transcripts.segments.times import CLOCK, seconds

_TIME = rf"(?:{CLOCK}|\d{{1,9}}(?:\.\d+)?s?)"
_EXACT = r"(?:\d+:){0,2}\d+[.,]\d+s?"
# WhisperX labels the line, and a progress bar may have left its last state there.
_TIMED = re.compile(
    r"\s*(?:Transcript: |.{0,200}?\d%\|.{0,200}?/(?:s|it)\]\s*)?"
    rf"(?:[\[(]\s*({_TIME})\s*(?:--?>|→)\s*({_TIME})\s*[\])]"
    rf"|[\[(]\s*({_EXACT})\s*[-–~,]\s*({_EXACT})\s*[\])]"
    rf"|({_EXACT}) --?> ({_EXACT})(?=\s+\S)):?"
)
_BROKEN = re.compile(r"\s*\[\s*\d+[:.]\d[^\]]{0,20}(?:>|$)")
_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_AUDIO = re.compile(r"\w+: processing '(.*)' \(\d+ samples")
_PROBLEM = "is neither a segment with its times nor a line of log; give it times, or delete it"


def is_console(lines: Sequence[str]) -> bool:
    """whisper.cpp's `--no-timestamps`, and the text files that name speakers, have no times."""
    lines = [_COLOUR.sub("", line) for line in lines]
    marked = [bool(_TIMED.match(line) or SPEAKER_MARK.match(line)) for line in lines]
    others = sum(not is_marked and not is_log(line) for line, is_marked in zip(lines, marked, strict=True))
    logs = sum(bool(WHISPER_CPP_LOG.match(line)) and line.startswith("whisper_") for line in lines)
    return sum(marked) >= max(others, 1) or logs >= 2 or any(map(_AUDIO.match, lines))


def locate_console(text: TextInput, options: ReadOptions) -> Located:
    document = text.document()
    segments, logs, recording = [], [], None
    for line in lines_of(document):
        if not (words := line.excerpt().replaced(_COLOUR).stripped()):
            continue
        if segment := _segment(line.number, words):
            segment.recording = recording
            segments.append(segment)
        else:
            logs.append(words.text)
            recording = audio[1] if (audio := _AUDIO.match(words.text)) else recording
    has_times = any(segment.start is not None for segment in segments)
    is_one = sum(bool(_AUDIO.match(line)) for line in logs) < 2
    for segment in segments:
        segment.problem = _PROBLEM if has_times and segment.start is None else None
        segment.recording = None if is_one else segment.recording
    notices = skipped_notice(logs) + continue_times(segments, lambda segment: True)
    return located_segments(text, document, segments, notices)


def _segment(number: int, line: Excerpt) -> Segment | None:
    """None for a line of log."""
    timed = _TIMED.match(line.text)
    if not (timed or SPEAKER_MARK.match(line.text) or _BROKEN.match(line.text)) and is_log(line.text):
        return None
    start, end = map(seconds, filter(None, timed.groups())) if timed else (None, None)
    words, speaker = without_marks(line[timed.end() if timed else 0 :])
    return Segment(number, words, start, end, speaker)


FORMAT = TextFormat(
    name="whisper-log",
    recognises=is_console,
    open=lambda text, options: locate_console(text, options).source,
    locate=locate_console,
    borrowed_extensions=(".srt", ".vtt", ".json"),
)
