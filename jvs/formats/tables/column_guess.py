"""Telling id, text and reading apart by their content, when no name says which is which."""

import re
from collections.abc import Mapping, Sequence

from jvs.formats.tables.reading_fit import are_labels, are_misfits
from jvs.formats.tables.shapes import is_ascii_word, is_id, is_japanese, is_kana, is_katakana, share

Columns = Mapping[int, list[str]]
Rows = Sequence[Sequence[str]]

_DIGITS = re.compile("[0-9]+")
_SURELY_AN_ID = re.compile(r"(?i)^(q|u|id|utt)[-_]?\d+$|^\D*0\d\d|[a-z]0\d|_|\.(wav|mp3|flac)$|^.{20}")


def guess_roles(columns: Columns, known: Mapping[str, int], rows: Rows) -> dict[str, int] | None:
    """Complete `known` from the filled cells of the other columns; None if the text stays in doubt.

    A column of kana that does not fit the texts is not their reading. One of the two may be the speakers.
    """
    roles = _by_shape(columns, known)
    if roles is None or "reading" in known or "reading" not in roles:
        return roles
    text, reading = roles["text"], roles["reading"]
    if fits_as_readings(rows, text, reading):
        return roles
    if "text" in known or _is_beside(columns[reading], columns[text]):
        unused = reading
    elif _is_beside(columns[text], columns[reading]):
        unused = text
    else:
        return None
    return guess_roles({index: cells for index, cells in columns.items() if index != unused}, known, rows)


def fits_as_readings(rows: Rows, text: int, reading: int) -> bool:
    last = max(text, reading)
    return not are_misfits([(row[text].strip(), row[reading].strip()) for row in rows if len(row) > last])


def _is_beside(cells: list[str], texts: list[str]) -> bool:
    """Far fewer values than the texts, or far shorter ones."""
    if 2 * len(set(texts)) <= len(set(cells)):
        return False
    return 2 * len(set(cells)) <= len(set(texts)) or 1.5 * sum(map(len, cells)) < sum(map(len, texts))


def _by_shape(columns: Columns, known: Mapping[str, int]) -> dict[str, int] | None:
    roles = dict(known)
    free = {index: cells for index, cells in columns.items() if cells and index not in known.values()}
    if not known and len(free) == 2 and _is_ascii_then_kana(*free.values()):
        first, second = free
        pair = _ascii_then_kana_roles(free[first])
        return {pair[0]: first, pair[1]: second} if pair else None
    spare = len(free) - ("text" not in roles)
    if "reading" not in roles and spare > 0 and (reading := _reading_column(free)) is not None:
        roles["reading"] = reading
        del free[reading]
    if "id" not in roles and (identifier := _id_column(free, roles)) is not None:
        roles["id"] = identifier
        del free[identifier]
    if "text" not in roles:
        if (text := text_column(free)) is None:
            return None
        roles["text"] = text
    return roles


def holds_readings(cells: list[str]) -> bool:
    return share(is_kana, cells) >= 0.5


def text_column(free: Columns) -> int | None:
    """The only column that can be the text."""
    japanese = [index for index, cells in free.items() if share(is_japanese, cells) >= 0.3]
    sentences = [at for at in japanese if not any(are_labels(free[at], free[other]) for other in japanese)]
    candidates = sentences or list(free)
    return candidates[0] if len(candidates) == 1 else None


def _reading_column(free: Columns) -> int | None:
    candidates = [index for index, cells in free.items() if holds_readings(cells)]
    others = [cells for index, cells in free.items() if index not in candidates]
    if len(candidates) == 1 and candidates[0] == min(free) and all(share(is_id, c) > 0.9 for c in others):
        return None if others else candidates[0]  # Kana text followed by its id.
    if len(candidates) > 1 and candidates[-1] == max(free) and len(free) <= 3:
        # The usual order stands unless the earlier column is clearly the more kana one.
        *_, earlier, last = candidates
        return earlier if share(is_kana, free[earlier]) > share(is_kana, free[last]) + 0.3 else last
    return max(candidates, key=lambda index: (share(is_katakana, free[index]), index), default=None)


def _id_column(free: Columns, roles: Mapping[str, int]) -> int | None:
    if len(free) < (1 if "text" in roles else 2):
        return None
    first = min(free)
    is_leftmost = all(first < index for index in roles.values())
    if is_leftmost and share(is_id, free[first]) >= 0.8:
        return first
    for index, cells in free.items():
        is_unique = len(set(cells)) == len(cells)
        if share(is_id, cells) >= 0.8 and is_unique and any(share(is_japanese, c) for c in free.values()):
            return index
    others_hold_text = "text" in roles or share(is_japanese, free[max(free)]) >= 0.3
    is_first_of_three = len(free) + len(roles) == 3 and "reading" in roles and others_hold_text
    return first if is_leftmost and (is_first_of_three or share(is_ascii_word, free[first]) >= 0.8) else None


def _is_ascii_then_kana(first: list[str], second: list[str]) -> bool:
    return share(lambda cell: is_ascii_word(cell) or is_id(cell), first) >= 0.9 and holds_readings(second)


def _ascii_then_kana_roles(first: list[str]) -> tuple[str, str] | None:
    """`q1 コーヒー` is id and text, `NHK エヌエイチケー` text and reading; `1 イチ` may be either."""
    if all(map(_DIGITS.fullmatch, first)) and not any(map(_SURELY_AN_ID.search, first)):
        numbers = list(map(int, first))
        return None if len(numbers) > 1 and numbers == sorted(set(numbers)) else ("text", "reading")
    is_series = len(first) > 1 and len({_DIGITS.sub("0", cell) for cell in first}) == 1 < len(set(first))
    if (is_series and first[0][0].isalpha()) or share(_SURELY_AN_ID.search, first) >= 0.8:
        return "id", "text"
    return "text", "reading"
