"""A user's own words: a file of spellings and readings."""

import os
from collections.abc import Iterator

from jvs.errors import InputError, Kind
from jvs.formats.transcripts.reader import Transcript, read_transcripts
from jvs.model.lexicon import Entry
from jvs.model.table import MAX_SOUNDS
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.kana import is_katakana

# Below the cost of nearly every word of UniDic, and lower the more of them a word could be cut into.
_COST_PER_CHARACTER = -1000
_LOWEST_COST = -10000


def read_user_dictionary(path: str | os.PathLike[str], encoding: str | None) -> list[Entry]:
    entries = list(dict.fromkeys(_entries(path, encoding)))
    if not entries:
        raise InputError("there are no words; write a spelling, a tab and a reading on each line", path)
    return entries


def _entries(path: str | os.PathLike[str], encoding: str | None) -> Iterator[Entry]:
    for number, row in enumerate(_rows(path, encoding), 1):
        surface = "".join(clean_text(row.text).split())
        reading = clean_reading(" ".join(row.reading.split()))
        if problem := row.problem or _problem(surface, reading):
            raise InputError(f"word {number} ({row.text[:40]}): " + problem, path)
        yield Entry(surface, (reading,), max(_COST_PER_CHARACTER * (len(surface) - 1), _LOWEST_COST))


def _rows(path: str | os.PathLike[str], encoding: str | None) -> Iterator[Transcript]:
    """Two columns are a spelling and a reading, whatever they look like."""
    try:
        rows = list(read_transcripts(path, encoding=encoding))
    except InputError as error:
        if error.kind is not Kind.COLUMNS:
            raise
        message = "cannot tell the spellings and readings; name their columns text and reading in a header"
        raise InputError(message, path, kind=Kind.COLUMNS) from error
    is_misread = rows and not any(row.reading for row in rows) and not rows[0].id.isdecimal()
    return iter([Transcript("", row.id, row.text) for row in rows] if is_misread else rows)


def _problem(surface: str, reading: str) -> str | None:
    if not surface or not reading:
        return "it needs both a spelling and a reading, separated by a tab"
    if not is_katakana(reading):
        return f"its reading {reading[:40]} is not all kana; write it in katakana or hiragana"
    if max(len(surface), len(reading)) > MAX_SOUNDS:
        return f"it is longer than {MAX_SOUNDS} characters; split it"
    return None
