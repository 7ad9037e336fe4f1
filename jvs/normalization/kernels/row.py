"""Lay one row out for the search: its characters, and what is true at each position."""

from jvs.jit import Array, Record, inline
from jvs.normalization.kernels.notation import mark_notation
from jvs.normalization.kernels.ruby import ANCHOR_CODE, SEPARATOR_CODE, TERMINATOR_CODE, mark_ruby
from jvs.normalization.kernels.workspace import Workspace
from jvs.normalization.rules.characters import (
    CAPITAL,
    CURRENCY,
    DASH,
    DIGIT,
    KANA,
    LATIN,
    LEANING,
    NOTATION,
    NUMERAL,
    REPEAT,
    SPOKEN,
    VOICED_REPEAT,
)
from jvs.normalization.traits import (
    ACRONYM,
    AFTER_FIGURE,
    AFTER_LETTER,
    AFTER_MONTH,
    AFTER_NUMBER,
    BREAKABLE,
    CAPITAL_LETTER,
    HIRAGANA,
    INDEPENDENT,
    LETTER,
    MINUS,
    NOT_AFTER_NUMBER,
    OUTSIDE_NUMBER,
    SMALL_LETTER,
    UNSPOKEN,
)

_SPACE, _BAR, _MONTH, _POINT, _COMMA, _PERCENT, _HYPHEN = map(ord, " ー月.,%-")
_FIRST_HIRAGANA, _LAST_HIRAGANA = map(ord, "ぁゖ")
_LONGEST_ACRONYM = 4


@inline
def lay_out(text: Array, characters: Array, work: Workspace) -> None:
    """Fill `work.positions`: one for each character but the spaces and the ruby, and one for the end."""
    positions, sizes = work.positions, work.sizes[0]
    length = spaces = kinds = 0
    has_ruby = is_in_ruby = False
    for place in range(len(text)):
        character = text[place]
        if character == _SPACE:
            spaces += 1
            continue
        if is_in_ruby or ANCHOR_CODE <= character <= TERMINATOR_CODE:
            has_ruby, is_in_ruby = (
                True,
                character == SEPARATOR_CODE or (is_in_ruby and character != TERMINATOR_CODE),
            )
            continue
        facts, here = characters[min(character, len(characters) - 1)], positions[length]
        here.character, here.kind, here.spaces, here.place = character, facts.kind, spaces, place
        here.key, here.common = character + facts.to_lower, character + facts.to_common
        if length and facts.kind & (REPEAT | DASH):
            _resolve(characters, positions, length)
        length, kinds = length + 1, kinds | facts.kind
    end = positions[length]
    end.character, end.key, end.common, end.kind, end.spaces = 0, 0, 0, 0, spaces
    sizes.text_length, sizes.has_ruby = length, has_ruby
    after_letter = 0
    for index in range(length + 1):
        here = positions[index]
        here.traits = _traits(positions, index) | after_letter
        if here.kind & SPOKEN:
            after_letter = AFTER_LETTER
    _mark_acronyms(positions, length)
    if kinds & NOTATION:
        mark_notation(positions, length)
    if has_ruby:
        mark_ruby(text, work)
    variants = 0
    for here in positions[: length + 1]:
        here.variants = variants
        variants += here.key != here.common


@inline
def _resolve(characters: Array, positions: Array, index: int) -> None:
    """Give 々 and ゞ the character that they repeat, and a dash after kana the form ー."""
    here, before = positions[index], positions[index - 1]
    if here.kind & DASH:
        if before.kind & KANA or before.common == _BAR:
            here.common = _BAR
    elif before.kind & KANA:
        facts = characters[min(before.common, len(characters) - 1)]
        here.common = before.common + (facts.to_voiced if here.kind & VOICED_REPEAT else facts.to_unvoiced)
    elif before.kind & SPOKEN:
        here.common = before.common


@inline
def _traits(positions: Array, index: int) -> int:
    here = positions[index]
    before = positions[index - 1].kind if index else 0
    is_joined = index > 0 and positions[index - 1].spaces == here.spaces
    traits = AFTER_NUMBER if before & NUMERAL else NOT_AFTER_NUMBER
    if before & DIGIT:
        traits |= AFTER_FIGURE
    is_in_run = is_joined and before & here.kind & (DIGIT | LATIN)
    if not is_in_run and not (here.kind & REPEAT and before & SPOKEN):
        traits |= BREAKABLE
    if not (here.kind & LEANING and before & KANA):
        traits |= INDEPENDENT
    if index and positions[index - 1].character == _MONTH:
        traits |= AFTER_MONTH
    if here.kind & SPOKEN and not here.kind & DIGIT:
        traits |= LETTER
    if _FIRST_HIRAGANA <= here.character <= _LAST_HIRAGANA:
        traits |= HIRAGANA
    if _is_minus(positions, index):
        traits |= MINUS
    elif (
        here.character
        and _may_be_unspoken(here, before, positions[index + 1].kind)
        and not _groups_thousands(positions, index)
    ):
        traits |= UNSPOKEN
    if not (_joins_digits(positions, index) or _joins_digits(positions, index - 1)):
        traits |= OUTSIDE_NUMBER
    if here.kind & LATIN:
        traits |= CAPITAL_LETTER if here.kind & CAPITAL else SMALL_LETTER
    if not before & LATIN and here.kind & LATIN and positions[index + 1].kind & ~here.kind & CAPITAL:
        traits |= ACRONYM  # the i of iPhone
    return traits


@inline
def _is_minus(positions: Array, index: int) -> bool:
    if positions[index].character != _HYPHEN or not positions[index + 1].kind & DIGIT:
        return False
    is_joined = positions[index].spaces == positions[index + 1].spaces
    return bool(
        is_joined and (not index or _FIRST_HIRAGANA <= positions[index - 1].character <= _LAST_HIRAGANA)
    )


@inline
def _joins_digits(positions: Array, index: int) -> bool:
    if index < 1 or positions[index].character not in (_POINT, _COMMA):
        return False
    return bool(positions[index - 1].kind & positions[index + 1].kind & DIGIT)


@inline
def _groups_thousands(positions: Array, index: int) -> bool:
    if positions[index].character != _COMMA or not _joins_digits(positions, index):
        return False
    end = index + 1
    while positions[end].kind & DIGIT and positions[end].spaces == positions[index].spaces:
        end += 1
    return end == index + 4


@inline
def _may_be_unspoken(here: Record, before: int, after: int) -> bool:
    character = here.character
    if character == _BAR:
        return not before & KANA  # a dash
    if here.kind & SPOKEN:
        return False
    # These change what a number means.
    if character == _POINT:
        return not before & after & DIGIT
    if character == _PERCENT:
        return not before & DIGIT
    return not (here.kind & CURRENCY and after & DIGIT)


@inline
def _mark_acronyms(positions: Array, length: int) -> None:
    start = 0
    for index in range(length + 1):
        here = positions[index]
        is_capital = here.kind & CAPITAL
        if not is_capital or here.spaces != positions[start].spaces:
            # In USBMemory, the M belongs to the next word.
            end = index - 1 if here.kind & LATIN and not here.traits & BREAKABLE else index
            if end - start <= _LONGEST_ACRONYM:
                for capital in range(start, end):
                    positions[capital].traits |= ACRONYM
            start = index if is_capital else index + 1
