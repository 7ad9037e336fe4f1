"""Parse the n-gram lines of an ARPA file."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, inner, kernel, load_eight, trailing_zeros
from jvs.lm.recent_words import recent_word
from jvs.lm.trie import LOG_ZERO
from jvs.lm.vocabulary import ABSENT, LINE_FEED, PADDING, SPACE, Vocabulary

# Why parsing stopped, if not at the end of the text.
AT_END, AT_HEADING, BAD_PROBABILITY, POSITIVE, FEW_WORDS, UNLISTED_WORD, BAD_BACKOFF, LEFT_OVER = range(8)
_ROUNDING = 1e-3  # some tools print a certain word's log probability as a little over 0
_LARGEST = 1 - LOG_ZERO
_BACKSLASH, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _E = map(ord, "\\+-.09e")
_INFINITY = np.frombuffer(b"infinity", np.uint8)
_ZEROS, _SIXES, _HIGH_HALVES = (int.from_bytes(bytes([byte] * 8), signed=True) for byte in (_ZERO, 6, 0xF0))
_POWERS = 10.0 ** np.arange(32)


class Entries(NamedTuple):
    rows: Array
    probabilities: Array
    backoffs: Array
    lines: Array


CURSOR = np.dtype([("at", "i8"), ("line", "i8"), ("count", "i8")])


def new_entries(count: int, order: int) -> Entries:
    numbers = np.empty(count, np.float32), np.empty(count, np.float32)
    return Entries(np.empty((count, order), np.uint32), *numbers, np.empty(count, np.uint32))


def joined(parts: Sequence[Entries]) -> Entries:
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def parse_entries(
    vocabulary: Vocabulary, recent: Array, text: Array, cursors: Array, entries: Entries
) -> int:
    """Unigrams add their words. If it stops early, the cursor is at the start of the line in its way."""
    cursor, order = cursors[0], entries.rows.shape[1]
    while cursor.at < len(text) - PADDING:
        at = _skip_spaces(text, cursor.at)
        if text[at] == _BACKSLASH:
            return AT_HEADING
        if text[at] != LINE_FEED:
            probability, at = _number(text, at)
            if not probability <= _ROUNDING:
                return POSITIVE if probability > 0 else BAD_PROBABILITY
            for column in range(order):
                if text[at] == LINE_FEED:
                    return FEW_WORDS
                word, at = recent_word(vocabulary, recent, text, at, order == 1)
                if word == ABSENT:
                    return UNLISTED_WORD
                entries.rows[cursor.count, column], at = word, _skip_spaces(text, at)
            backoff = 0.0
            if text[at] != LINE_FEED:
                backoff, at = _number(text, at)
            if not backoff <= _LARGEST:
                return BAD_BACKOFF
            if text[at] != LINE_FEED:
                return LEFT_OVER
            entries.probabilities[cursor.count] = max(min(probability, 0.0), -_LARGEST)
            entries.backoffs[cursor.count], entries.lines[cursor.count] = max(backoff, -_LARGEST), cursor.line
            cursor.count += 1
        cursor.at, cursor.line = at + 1, cursor.line + 1
    return AT_END


@inline
def _skip_spaces(text: Array, at: int) -> int:
    while text[at] <= SPACE and text[at] != LINE_FEED:
        at += 1
    return at


@inline
def _number(text: Array, at: int) -> tuple[float, int]:
    """The number here, or NaN, and where the next field starts."""
    if text[at] == _MINUS and _ZERO <= text[at + 1] <= _NINE and text[at + 2] == _POINT:
        # Most are -d.dddddddd. A loop over the decimals would be mispredicted where they end.
        whole, eight = text[at + 1] - _ZERO, load_eight(text, at + 3) ^ _ZEROS
        decimals = trailing_zeros((eight | eight + _SIXES) & _HIGH_HALVES) >> 3
        if decimals and text[at + 3 + decimals] <= SPACE:
            digits = _eight_digits(eight << 64 - 8 * decimals)
            value = (whole * _POWERS[decimals] + digits) / _POWERS[decimals]
            return -value, _skip_spaces(text, at + 3 + decimals)
    return _any_number(text, at)


@inline
def _eight_digits(eight: int) -> int:
    """The number whose digits are these bytes, the lowest byte first."""
    pairs = (eight * 10 + (eight >> 8)) & 0x00FF00FF00FF00FF
    fours = (pairs * 100 + (pairs >> 16)) & 0x0000FFFF0000FFFF
    return (fours * 10000 + (fours >> 32)) & 0xFFFFFFFF


@inline
def _any_number(text: Array, at: int) -> tuple[float, int]:
    sign = -1.0 if text[at] == _MINUS else 1.0
    at += text[at] in (_MINUS, _PLUS)
    value, digits, decimals, is_whole = 0.0, 0, 0, True
    while _ZERO <= text[at] <= _NINE or (text[at] == _POINT and is_whole):
        if text[at] == _POINT:
            is_whole = False
        elif decimals < len(_POWERS) - 1:
            value, digits, decimals = 10 * value + (text[at] - _ZERO), digits + 1, decimals + (not is_whole)
        at += 1
    value /= _POWERS[decimals]
    if text[at] > SPACE or not digits:
        value, at = _unusual_number(text, at, value, digits, sign)
    return sign * value, _skip_spaces(text, at)


@inner
def _unusual_number(text: Array, at: int, value: float, digits: int, sign: float) -> tuple[float, int]:
    """The rest of one with an exponent, or of -inf."""
    start = at
    if not digits:
        while at - start < len(_INFINITY) and text[at] | 0x20 == _INFINITY[at - start]:
            at += 1
        return -LOG_ZERO if sign < 0 and at - start in (3, 8) and text[at] <= SPACE else np.nan, at
    if text[at] | 0x20 != _E:
        return np.nan, at
    direction, exponent = -1.0 if text[at + 1] == _MINUS else 1.0, 0
    start = at = at + 1 + (text[at + 1] in (_MINUS, _PLUS))
    while _ZERO <= text[at] <= _NINE:
        exponent, at = min(10 * exponent + text[at] - _ZERO, 300), at + 1
    return value * 10.0 ** (direction * exponent) if at > start and text[at] <= SPACE else np.nan, at
