"""Mark what the characters around a number make of it: a time, a year, a fraction or part of a sum.

A rule sees one word, from left to right. These traits tell it what lies on either side.
"""

from jvs.jit import Array, inline, inner
from jvs.normalization.rules.characters import (
    CAPITAL,
    CURRENCY,
    DIGIT,
    FRACTION_BAR,
    FRACTION_ZERO,
    KANA,
    LATIN,
    NUMERAL,
    OPERATOR,
    SPOKEN,
)
from jvs.normalization.traits import (
    AFTER_ERA,
    AFTER_MONTH_NO,
    AFTER_POSTAL_MARK,
    AFTER_SPACE,
    BETWEEN_NUMBERS,
    ENDS_FRACTION,
    FIGURE,
    IN_EQUATION,
    NUMBERS_NAME,
    OPENS_WEEKDAY,
    OUTSIDE_NUMBER,
    PLUS,
    STARTS_FRACTION,
    STARTS_PROPER_FRACTION,
    STARTS_TIME,
    STARTS_YEAR,
    UNSPOKEN,
    WEEKDAY,
)

_ZERO, _POINT, _COMMA, _SLASH, _COLON, _HYPHEN, _PLUS, _EQUALS, _TIMES = map(ord, "0.,/:-+=×")
_YEAR, _FIRST_YEAR, _MONTH, _HOUR, _NO, _TSU, _POSTAL_MARK = map(ord, "年元月時のつ〒")
_HOLIDAY, _DAY_OF_WEEK = map(ord, "祝曜")
_DATE_SIGNS = tuple(map(ord, "./-"))
_NUMBER_SIGNS = tuple(map(ord, "./:%"))
_ERA_LETTERS = tuple(map(ord, "MTSHR"))
_ERA_ENDINGS = tuple(map(ord, "治正和成"))
_MUST_BE_SAID = tuple(map(ord, "×÷+="))
_OPENERS, _CLOSERS = tuple(map(ord, "([【")), tuple(map(ord, ")]】"))
_BEFORE_WEEKDAY = tuple(map(ord, "日週"))
_WEEKDAYS = tuple(map(ord, "月火水木金土日"))
_ENGLISH_WEEKDAYS = tuple(
    ord(name[0]) << 8 | ord(name[1]) for name in ("mo", "tu", "we", "th", "fr", "sa", "su")
)
_LAST_HOUR = 29  # timetables go on past midnight
_LONGEST_NOTE = 12
_LONGEST_OPERAND = 24


@inner
def mark_notation(positions: Array, length: int) -> None:
    for index in range(length):
        here = positions[index]
        if here.kind & DIGIT:
            if not _kind(positions, index - 1) & DIGIT or positions[index - 1].spaces != here.spaces:
                _mark_number(positions, index, _end_of_digits(positions, index))
        elif here.kind & OPERATOR:
            _mark_operator(positions, index)
        elif here.character in _OPENERS:
            _mark_weekdays(positions, index)
        elif here.character == _FIRST_YEAR and positions[index + 1].character == _YEAR:
            here.traits |= STARTS_YEAR
        if here.kind & NUMERAL and _at(positions, index - 1) == _NO and _at(positions, index - 2) == _MONTH:
            here.traits |= AFTER_MONTH_NO


@inline
def _mark_number(positions: Array, start: int, end: int) -> None:
    first, following = positions[start], positions[end]
    first.traits |= FIGURE
    if following.spaces != first.spaces:
        following.traits |= AFTER_SPACE
    if _at(positions, start - 1) == _POSTAL_MARK:
        first.traits |= AFTER_POSTAL_MARK
    if end - start <= 2:
        if _starts_time(positions, start, end):
            first.traits |= STARTS_TIME
        if following.character == _YEAR or _has_month_and_day(positions, end):
            first.traits |= STARTS_YEAR
        if _is_era(positions, start - 2 if _at(positions, start - 1) == _POINT else start - 1):
            first.traits |= AFTER_ERA
        if _numbers_name(positions, start, end):
            first.traits |= NUMBERS_NAME
    if first.traits & OUTSIDE_NUMBER and _at(positions, start - 1) != _SLASH:
        _mark_fraction(positions, start)


@inline
def _starts_time(positions: Array, start: int, end: int) -> bool:
    if positions[end].character == _COLON:
        hour = 0
        for digit in positions[start:end]:
            hour = 10 * hour + digit.character - _ZERO
        return hour <= _LAST_HOUR and _end_of_digits(positions, end + 1) == end + 3
    return bool(positions[end].character == _HOUR)


@inline
def _has_month_and_day(positions: Array, index: int) -> bool:
    sign = positions[index].character
    if sign not in _DATE_SIGNS:
        return False
    end = _end_of_digits(positions, index + 1)
    return bool(end > index + 1 and positions[end].character == sign and positions[end + 1].kind & DIGIT)


@inline
def _is_era(positions: Array, index: int) -> bool:
    if _at(positions, index) in _ERA_LETTERS:
        return not _kind(positions, index - 1) & LATIN
    return _at(positions, index) in _ERA_ENDINGS


@inline
def _numbers_name(positions: Array, start: int, end: int) -> bool:
    """Not where the digits count something, as in CD2枚, or go on, as in Ver1.5."""
    letter = start - 2 if _at(positions, start - 1) in (_HYPHEN, _POINT) else start - 1
    if not _kind(positions, letter) & LATIN or positions[letter].traits & BETWEEN_NUMBERS:
        return False
    following = positions[end]
    if following.spaces != positions[start].spaces or following.kind & CAPITAL:
        return True
    if following.kind & SPOKEN:
        return bool(following.kind & KANA and following.character != _TSU)
    return following.character not in _NUMBER_SIGNS


@inline
def _mark_fraction(positions: Array, start: int) -> None:
    """The denominator is said first, so the common form of 1/150 is 150⁄1, in digits of its own."""
    bar = _end_of_number(positions, start)
    if positions[bar].character != _SLASH or not positions[bar + 1].kind & DIGIT:
        return
    end = _end_of_number(positions, bar + 1)
    if positions[end].character == _SLASH or not positions[end].traits & OUTSIDE_NUMBER:
        return
    above, below = bar - start, end - bar - 1
    _copy_digits(positions, bar + 1, below, start)
    positions[start + below].common = FRACTION_BAR
    _copy_digits(positions, start, above, end - above)
    positions[start].traits |= STARTS_FRACTION
    positions[end].traits |= ENDS_FRACTION
    same = 0
    while same < min(above, below) - 1 and positions[start + same].key == positions[bar + 1 + same].key:
        same += 1
    if above < below or (above == below and positions[start + same].key < positions[bar + 1 + same].key):
        positions[start].traits |= STARTS_PROPER_FRACTION


@inline
def _copy_digits(positions: Array, source: int, count: int, target: int) -> None:
    for offset in range(count):
        character = positions[source + offset].character
        positions[target + offset].common = (
            _COMMA if character == _COMMA else character - _ZERO + FRACTION_ZERO
        )


@inline
def _mark_operator(positions: Array, index: int) -> None:
    here, before, after = positions[index], _kind(positions, index - 1), positions[index + 1].kind
    if not after & (NUMERAL | CURRENCY):
        return
    if not before & NUMERAL:
        if after & DIGIT and here.character == _PLUS:
            here.traits |= PLUS
        elif after & DIGIT and here.character == _TIMES:  # 100円×3
            here.traits |= BETWEEN_NUMBERS
        return
    if here.character == _COLON and _is_in_time(positions, index):
        return
    here.traits |= BETWEEN_NUMBERS
    if before & after & DIGIT and here.character in _MUST_BE_SAID:
        here.traits &= ~UNSPOKEN
    for later in range(index, index + _LONGEST_OPERAND):
        if positions[later].character == _EQUALS:
            here.traits |= IN_EQUATION
        if not positions[later].kind & (DIGIT | OPERATOR) and positions[later].character != _POINT:
            break


@inline
def _is_in_time(positions: Array, colon: int) -> bool:
    start = colon
    while _kind(positions, start - 1) & DIGIT:
        start -= 1
    return bool(positions[start].traits & STARTS_TIME or _at(positions, start - 1) == _COLON)


@inline
def _mark_weekdays(positions: Array, opener: int) -> None:
    is_after_day = _kind(positions, opener - 1) & DIGIT or _at(positions, opener - 1) in _BEFORE_WEEKDAY
    if not is_after_day or not positions[opener + 1].character:
        return
    is_in_full = positions[opener + 2].character == _DAY_OF_WEEK
    if not is_in_full and not _is_weekday(positions, opener + 1):
        return
    positions[opener].traits |= OPENS_WEEKDAY
    for index in range(opener + 1, opener + _LONGEST_NOTE):
        if not positions[index].character or positions[index].character in _CLOSERS:
            break
        if _is_weekday(positions, index):
            positions[index].traits |= WEEKDAY


@inline
def _is_weekday(positions: Array, index: int) -> bool:
    """Or the 祝 of a holiday. Not the 日 of 日本 or of 祝日."""
    before, here, after = positions[index - 1], positions[index], positions[index + 1]
    if before.kind & SPOKEN and before.character not in _WEEKDAYS:
        return False
    if here.kind & LATIN:
        return (here.key << 8 | after.key) in _ENGLISH_WEEKDAYS
    if here.character == _HOLIDAY:
        return not after.kind & SPOKEN
    is_whole = not after.kind & SPOKEN or after.character in _WEEKDAYS or after.character == _HOLIDAY
    return is_whole and here.character in _WEEKDAYS


@inner
def _end_of_digits(positions: Array, start: int) -> int:
    end = start
    while positions[end].kind & DIGIT and positions[end].spaces == positions[start].spaces:
        end += 1
    return end


@inline
def _end_of_number(positions: Array, start: int) -> int:
    """With its commas."""
    end = _end_of_digits(positions, start)
    while positions[end].character == _COMMA and _end_of_digits(positions, end + 1) == end + 4:
        end += 4
    return end


@inline
def _at(positions: Array, index: int) -> int:
    return int(positions[index].character) if index >= 0 else 0


@inline
def _kind(positions: Array, index: int) -> int:
    return int(positions[index].kind) if index >= 0 else 0
