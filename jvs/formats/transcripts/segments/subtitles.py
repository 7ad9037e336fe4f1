"""Reading a whole SRT or WebVTT file."""

from jvs.errors import InputError, Kind, option
from jvs.formats.files.lines import TextInput
from jvs.formats.transcripts.segments.cues import cues_of
from jvs.formats.transcripts.segments.repeats import segments_of
from jvs.formats.transcripts.segments.rows import Located, located_segments


def locate_subtitles(text: TextInput, *, is_vtt: bool) -> Located:
    document = "".join(text.chunks())
    cues = cues_of(document, is_vtt=is_vtt)
    if cues and all(cue.start is None for cue in cues):
        message = "no cue has times such as 00:00:01,000 --> 00:00:02,500; if these are no subtitles, give "
        raise InputError(message + option("format"), text.path, cues[0].line, kind=Kind.FORMAT)
    segments, repeats = segments_of(cues)
    notice = f"the cues show lines again as they roll over or highlight words; left out {repeats:,} such"
    return located_segments(text, document, segments, [notice] * bool(repeats))
