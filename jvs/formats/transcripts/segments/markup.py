"""Taking tags, entities and recognizers' marks of speakers out of a line of text."""

import html
import re

from jvs.formats.transcripts.segments.excerpts import Excerpt
from jvs.formats.transcripts.segments.times import CLOCK

INLINE_TIME = re.compile(f"<{CLOCK}>")
# Only known tags are markup: SRT has no escapes, so <unk> and a<b>c may well be text.
_TAG = re.compile(
    r"<r[tp](?:\.[^<>]*)?>[^<]*"  # ruby's reading, which would say the word twice
    r"|</?(?:[bciusv]|em|strong|font|span|lang|ruby|r[bpt])(?:[.\s][^<>]*)?>"
    rf"|{INLINE_TIME.pattern}|\{{\\[^{{}}]*\}}|\{{/?[biu]\}}",
    re.IGNORECASE,
)
_BREAK = re.compile(r"<br\s*/?>|\\N", re.IGNORECASE)
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s+([^<>]+)>")
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,8}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});")
_DIRECTION = re.compile("[\u200e\u200f\u202a-\u202e]")
#: WhisperX's, and whisper.cpp's with --diarize. In colour, whisper.cpp repeats it before every token.
SPEAKER_MARK = re.compile(r"\[\[?(SPEAKER_\d+)\][:\]]|\(speaker (\d+|\?)\)|\b(SPEAKER_\d+):")
# Without its colon, pyannote's label may be an id, so it does not tell a format.
_SPEAKER = re.compile(rf"{SPEAKER_MARK.pattern}|^\s*(SPEAKER_\d+)\s")
_MARKS = re.compile(
    rf"{_SPEAKER.pattern}|\[(?:SPEAKER_TURN|BLANK_AUDIO|_[A-Z]+_\w*)\]|<\|[\w.]+\|>"
    r"|[(\[](?:\w*prob\w*|conf(?:idence)?|score)[:=] ?-?[\d.]+%?[)\]]\s*$"
)


def without_marks(line: Excerpt) -> tuple[Excerpt, str | None]:
    """The words of a recognizer's line, and the speaker that it names."""
    named = _SPEAKER.search(line.text)
    speaker = named and next(filter(None, named.groups())).strip("?")
    return line.replaced(_MARKS).stripped(), speaker or None


def without_markup(line: Excerpt) -> tuple[Excerpt, list[str]]:
    """The words of a subtitle's line, and its speakers."""
    voices = [html.unescape(voice).strip() for voice in _VOICE.findall(line.text)]
    line = line.replaced(_TAG).replaced(_BREAK, lambda _: " ")
    line, speaker = without_marks(line.replaced(_ENTITY, _character).replaced(_DIRECTION))
    return line, [*voices, speaker] if speaker else voices


def _character(entity: re.Match[str]) -> str:
    character = html.unescape(entity[0])
    return " " if character.isspace() and character != "\u3000" else character
