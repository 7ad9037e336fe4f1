"""Reading a whole SRT or WebVTT file."""

from bisect import bisect_left

from jvs.errors import InputError, Kind, option
from jvs.formats.files.lines import TextInput
from jvs.formats.transcripts.segments.cues import cues_of
from jvs.formats.transcripts.segments.repeats import segments_of
from jvs.formats.transcripts.segments.rows import Located, continue_times, located_segments


def locate_subtitles(text: TextInput, *, is_vtt: bool) -> Located:
    document = text.document()
    cues = cues_of(document, is_vtt=is_vtt)
    if cues and all(cue.start is None for cue in cues):
        message = "no cue has times such as 00:00:01,000 --> 00:00:02,500; if these are no subtitles, give "
        raise InputError(message + option("format"), text.path, cues[0].line, kind=Kind.FORMAT)
    segments, repeats = segments_of(cues)
    notices = [f"counted once the lines that later cues only show again ({repeats:,} in all)"] * bool(repeats)
    # Cues may be out of order, so it also takes a new header or new numbering to start the clock again.
    firsts = [cue.line for cue in cues if cue.follows_header or cue.name in ("0", "1")]
    lines = [segment.line for segment in segments]
    restarts = {lines[at] for first in firsts if (at := bisect_left(lines, first)) < len(lines)}
    notices += continue_times(segments, lambda segment: segment.line in restarts)
    return located_segments(text, document, segments, notices)
