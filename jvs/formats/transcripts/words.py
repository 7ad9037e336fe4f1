"""Lines that the transcriber has already cut into `surface:reading` words."""

import re
from collections.abc import Sequence
from itertools import filterfalse

from jvs.errors import Kind, Problem
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import is_ascii_word, is_japanese, is_kana, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, parse_lines
from jvs.formats.vocabularies.tokens import SILENCES

_AFTER_CSV_ID = re.compile(r"[!-+\--9;-~]+,(?![0-9]{3})")


def _is_word(token: str) -> bool:
    surface, _, reading = token.rpartition(":")
    return bool(surface) and is_kana(reading)


def _is_cut(line: str) -> bool:
    tokens = [token for token in line.split() if is_japanese(token)]
    return share(_is_word, tokens) > 0.5


def are_cut_into_words(lines: Sequence[str]) -> bool:
    return share(_is_cut, filter(is_japanese, lines)) > 0.6


def split_words(line: str, identifier: str = "") -> Row:
    """Join the surfaces and the readings, each with a space between words."""
    surfaces, readings, problem = [], [], None
    for token in filterfalse(SILENCES.__contains__, line.split()):
        surface, _, reading = token.rpartition(":")
        if not surface:
            # Kana and punctuation read as themselves.
            surface = reading = token
            if not problem and any(map(str.isalnum, token)) and not is_kana(token):
                message = f"has no reading for {token[:30]!r}; write each word as surface:reading"
                problem = Problem(message, kind=Kind.MISSING_READING)
        surfaces.append(surface)
        readings.append(reading)
    return Row(identifier, " ".join(surfaces), " ".join(filter(None, readings)), problem=problem)


def split_id(line: str) -> tuple[str, str]:
    """The first word of a line, and the rest."""
    first, *rest = line.split(None, 1) or [""]
    return first, "".join(rest)


def _is_leading_id(token: str) -> bool:
    if token in SILENCES:
        return False
    if ":" in token:
        return is_ascii_word(token) and not token.endswith(":")
    return any(map(str.isalnum, token)) and not is_kana(token)


def _parse_with_id(line: str) -> Row:
    identifier, rest = split_id(line)
    return (
        split_words(line) if _is_word(identifier) or identifier in SILENCES else split_words(rest, identifier)
    )


def is_words(lines: Sequence[str]) -> bool:
    """Not so if the words are only one column of a CSV file."""
    return are_cut_into_words(lines) and share(_AFTER_CSV_ID.match, lines) < 0.5


def open_words(text: TextInput, options: ReadOptions, *, has_ids: bool = False) -> Source:
    has_ids = has_ids or share(_is_leading_id, (split_id(line)[0] for line in text.sample)) > 0.6
    pieces = parse_lines(text, _parse_with_id if has_ids else split_words)
    return Source(pieces, has_ids, has_readings=True, first_line=1)


FORMAT = TextFormat(name="words", recognises=is_words, open=open_words, splits_by_lines=True)
