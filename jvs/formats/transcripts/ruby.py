"""Ruby text as in the ITA and ROHAN corpora: `ID:流(なが)し斬(ぎ)り,ナガシギリ`."""

import re
from collections.abc import Sequence
from functools import partial

from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import KANA, KANJI, has_digit, is_kana, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, parse_lines
from jvs.formats.transcripts.words import are_cut_into_words

_ID = re.compile(r"\s*([A-Za-z0-9][A-Za-z0-9_.\-]*):")
_BASE = f"[{KANJI}ヵヶ0-9A-Za-z０-９Ａ-Ｚａ-ｚ]"
_RUBY = re.compile(rf"(?<={_BASE})[(（][{KANA}ー]+[)）]")
_BASE_WITH_RUBY = re.compile(rf"(?<!{_BASE}){_BASE}++[(（]([{KANA}ー]+)[)）]")


def is_ruby(lines: Sequence[str]) -> bool:
    matches = [match for line in lines if (match := _ID.match(line))]
    if len(matches) < len(lines) * 0.8 or not matches:
        return False
    # 10:30に集合 and 3:サン start the same way, but with no letter in the would-be id.
    if share(lambda match: has_digit(match[1]) and not match[1].isdigit(), matches) < 0.8:
        return share(_RUBY.search, lines) > 0.5 and share(_ends_with_reading, lines) > 0.5
    return share(_ends_with_reading, lines) > 0.5 or not are_cut_into_words(lines)


def _ends_with_reading(line: str) -> bool:
    before, _, last = line.rpartition(",")
    return bool(before) and is_kana(last)


def open_ruby(text: TextInput, options: ReadOptions) -> Source:
    has_ids = share(_ID.match, text.sample) >= 0.5
    reading_follows = share(_ends_with_reading, text.sample) >= 0.5
    parse = partial(_parse, has_ids=has_ids, reading_follows=reading_follows)
    return Source(parse_lines(text, parse), has_ids, any(parse(line).reading for line in text.sample))


def _parse(line: str, *, has_ids: bool, reading_follows: bool) -> Row:
    match = _ID.match(line) if has_ids else None
    identifier, body = (match[1], line[match.end() :]) if match else ("", line)
    if reading_follows and "," in body:
        body, _, reading = body.rpartition(",")
    else:
        reading = _reading_from_ruby(body)
    problem = "does not start with an id; write it as ID:text,reading" if has_ids and not match else None
    return Row(identifier, _RUBY.sub("", body), reading, problem=problem)


def _reading_from_ruby(body: str) -> str:
    """The reading that the ruby spells out, if it covers every kanji."""
    reading, count = _BASE_WITH_RUBY.subn(r"\1", body)
    return reading if count and is_kana(reading) else ""


FORMAT = TextFormat(
    name="ruby",
    recognises=is_ruby,
    open=open_ruby,
    borrowed_extensions=(".csv",),
    is_usual_with_readings=True,
    splits_by_lines=True,
)
