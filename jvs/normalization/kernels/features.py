"""The features by which the learned weights judge a reading in its place.

Stored weights hold these features' keys. So a template may be added at the end, but never changed.

A key has three fields. The high one is a hash of the spelling and the context, and says where the key lies
in the table: so all the readings of one spelling in one place are neighbours in memory. The next tells the
readings apart, and the low one is the template's number.
"""

from jvs.jit import Array, Record, inline, inner
from jvs.model.knowledge import (
    CATEGORY,
    COST,
    GRADE_BITS,
    GRADES,
    GRADES_SHIFT,
    HAS_NEW_PART,
    LENGTH,
    LENGTH_SHIFT,
    MOST_SOURCES,
    NATIVE,
    PARTS,
    RIVAL,
    SINO_JAPANESE,
    VOICED,
)
from jvs.normalization.kernels.workspace import Workspace
from jvs.normalization.rules.characters import CAPITAL, DIGIT, KANA, LATIN, NUMERAL, SPOKEN

TEMPLATE_BITS, TAG_BITS, HOME_BITS = 5, 19, 23
TAG = (1 << TAG_BITS) - 1 << TEMPLATE_BITS
BIAS = 0  # the template that has the word alone
FIRST_GENERAL = 16  # from here on, templates have no word in them, only its profile
_PAUSE, _HIRAGANA, _KATAKANA, _KANJI, _NUMERAL, _DIGIT, _SMALL_LETTER, _CAPITAL = range(8)
_FIRST_KATAKANA = ord("゠")


@inline
def mark_scripts(work: Workspace) -> None:
    """Give each position its script, and the letter that it counts as: digits are one, and so are pauses."""
    sizes = work.sizes[0]
    sizes.has_hiragana = sizes.is_in_sentence
    for here in work.positions[: sizes.text_length]:
        here.script = _script_of(here)
        here.letter = here.script if here.script in (_PAUSE, _DIGIT) else here.common
        if here.script == _HIRAGANA:
            sizes.has_hiragana = True


@inline
def word_features(work: Workspace, spelling: int, start: int, end: int, out: Array) -> int:
    """Put the spelling's features in `out`, the bias first; return how many. `for_word` completes them."""
    left, right = _letter(work, start - 1), _letter(work, end)
    two_left, two_right = mix(left, _letter(work, start - 2)), mix(right, _letter(work, end + 1))
    scripts = script_at(work, start - 1) << 4 | script_at(work, end)
    out[0] = bias_feature(spelling)
    out[1] = _feature(1, spelling, left)
    out[2] = _feature(2, spelling, right)
    out[3] = _feature(3, spelling, two_left)
    out[4] = _feature(4, spelling, two_right)
    out[5] = _feature(5, spelling, mix(left, right))
    out[6] = _feature(6, spelling, mix(two_left, _letter(work, start - 3)))
    out[7] = _feature(7, spelling, mix(two_right, _letter(work, end + 2)))
    out[8] = _feature(8, spelling, script_at(work, start - 1))
    out[9] = _feature(9, spelling, script_at(work, end))
    out[10] = _feature(10, spelling, mix(scripts, _row_style(work, start, end)))
    out[11] = _feature(11, spelling, mix(two_left, right))
    return 12


@inline
def bias_feature(spelling: int) -> int:
    return _feature(BIAS, spelling, 0)


@inline
def for_word(feature: int, word: int) -> int:
    """The feature of one of the spelling's readings."""
    return feature ^ word << TEMPLATE_BITS & TAG


@inline
def setting_of(work: Workspace, start: int, end: int) -> int:
    """All that the general features know of a word's place, in 13 bits."""
    return _row_style(work, start, end) << 6 | script_at(work, start - 1) << 3 | script_at(work, end)


@inner
def general_features(profile: int, setting: int, out: Array) -> int:
    """Like `word_features`, for all words with this profile."""
    scripts, before, after = setting & 0o77, setting >> 3 & 0o7, setting & 0o7
    style = setting >> 6 << 1 | int(before == _PAUSE and after == _PAUSE)
    stratum = profile & (NATIVE | SINO_JAPANESE)
    out[0] = _feature(16, profile & ~COST, 0)
    out[1] = _feature(17, profile & (CATEGORY | LENGTH | PARTS | VOICED) | stratum, scripts)
    out[2] = _feature(18, profile & (GRADES | PARTS | RIVAL), style)
    out[3] = _feature(19, profile & (CATEGORY | PARTS | COST | HAS_NEW_PART | RIVAL), style)
    # Broader ones, for the profiles that are too rare to learn much about.
    out[4] = _feature(20, profile & (VOICED | LENGTH) | stratum, before)
    out[5] = _feature(21, profile & (CATEGORY | LENGTH) | stratum, after)
    out[6] = _feature(22, profile & (PARTS | LENGTH), 0)
    for source in range(MOST_SOURCES):
        grade = profile >> GRADES_SHIFT + GRADE_BITS * source & (1 << GRADE_BITS) - 1
        out[7 + source] = _feature(23 + source, grade, int(profile & LENGTH == 1 << LENGTH_SHIFT))
    return 7 + MOST_SOURCES


@inline
def mix(hashed: int, number: int) -> int:
    """A hash of 32 bits. No product overflows, so plain Python gets the same."""
    product = (hashed * 31 + number + 1 & 0xFFFFFFFF) * 0x5BD1E995
    return ((product ^ product >> 27) & 0xFFFFFFFF) * 0x2C1B3C6D >> 24 & 0xFFFFFFFF


@inline
def _feature(template: int, subject: int, context: int) -> int:
    home = mix(subject + template * 0x3779B1, context)
    tag = home >> HOME_BITS
    return ((home & (1 << HOME_BITS) - 1) << TAG_BITS | tag) << TEMPLATE_BITS | template


@inline
def _row_style(work: Workspace, start: int, end: int) -> int:
    """A row without hiragana is mostly a name or a title. In Latin letters, the case tells US from us."""
    scripts = work.positions[start].script << 3 | work.positions[end - 1].script
    return scripts << 1 | work.sizes[0].has_hiragana  # type: ignore[no-any-return]


@inline
def _letter(work: Workspace, position: int) -> int:
    """The ends of the row count as pauses, since texts differ in their punctuation."""
    is_inside = 0 <= position < work.sizes[0].text_length
    return int(work.positions[position].letter) if is_inside else _PAUSE


@inline
def script_at(work: Workspace, position: int) -> int:
    is_inside = 0 <= position < work.sizes[0].text_length
    return int(work.positions[position].script) if is_inside else _PAUSE


@inline
def _script_of(here: Record) -> int:
    if here.kind & KANA:
        return _HIRAGANA if here.character < _FIRST_KATAKANA else _KATAKANA
    if here.kind & LATIN:
        return _CAPITAL if here.kind & CAPITAL else _SMALL_LETTER
    if here.kind & NUMERAL:
        return _DIGIT if here.kind & DIGIT else _NUMERAL
    return _KANJI if here.kind & SPOKEN else _PAUSE
