"""Reading equivalence for compiled code.

A word's *sounds* are its `sound_key`, one byte a kana. A row's reading cannot be reduced that way,
because ノウエ may be の + 上. It is *heard* instead: each kana keeps its identity and is marked if it
could lengthen the vowel before it. A table then says which sounds each heard kana fits.
"""

import numpy as np

from jvs.jit import Array, inline, inner
from jvs.text.kana import COLUMNS, KATAKANA, LARGE, SMALL, VOICELESS
from jvs.text.sounds import AFTER_VU, CHANGERS, LENGTHENERS, SAME_SOUND

KANA_BASE = 0x30A0
BAR = ord("ー") - KANA_BASE  # heard as BAR + 1 to BAR + 5 after each vowel
LONG = 128
NO_SOUND = 0  # the first sound of an entry that has none, and what is heard after the last kana
ANYTHING = LONG - 1  # what is heard throughout a row that has no reading
_VU = ord("ヴ") - KANA_BASE
_LAST_KANA = ord("ヺ") - KANA_BASE


def _codes(kana: str) -> list[int]:
    return [ord(character) - KANA_BASE for character in kana]


def _table(values: dict[str, int]) -> Array:
    table = np.zeros(LONG, np.uint8)
    table[_codes("".join(values))] = list(values.values())
    return table


_FOLDED = _table({kana: _codes(SAME_SOUND.get(kana, kana))[0] for kana in KATAKANA + "ー"})
_AFTER_VU = _table({small: _codes(said)[0] for small, said in AFTER_VU.items()})
_VOWEL = _table({kana: vowel for vowel, column in enumerate(COLUMNS, 1) for kana in column})
_IS_GLIDE = _table(dict.fromkeys("ャュョ", 1))
_IS_DEPENDENT = _table(dict.fromkeys("ァィゥェォャュョ", 1))
_IS_VOICELESS = _table(dict.fromkeys(VOICELESS, 1))
_LENGTHENS = np.array([_table(dict.fromkeys("ー" + kana, 1)) for kana in ("", *LENGTHENERS)])
_CHANGES = np.array([_table(dict.fromkeys(kana, 1)) for kana in ("", *CHANGERS)])


def fitting_table(*, large_kana: bool = False) -> Array:
    """`table[heard, sound]` is 1 where they agree. With `large_kana`, ヨ also stands for ョ."""
    table = np.zeros((2 * LONG, LONG), np.uint8)
    for code in _codes(KATAKANA):
        table[[code, code | LONG], code] = 1
    for small, large in zip(_codes(SMALL), _codes(LARGE), strict=True):
        if large_kana:
            table[[large, large | LONG], small] = 1
    for vowel, kana in enumerate(LENGTHENERS, 1):
        table[BAR + vowel | LONG, _codes(kana)] = 1
        table[_codes(kana)[0] | LONG, _codes(kana)[1]] = table[_codes(kana)[1] | LONG, _codes(kana)[0]] = 1
    table[LONG:, BAR] = table[:, NO_SOUND] = table[ANYTHING] = 1
    return table


@inner
def hear(reading: Array, heard: Array, offsets: Array) -> int:
    """Fill `heard` from code points, and `offsets` with where each heard kana starts in `reading`.

    Returns how many were heard, or -1 if the reading is not all katakana.
    """
    count = 0
    for index in range(len(reading)):
        code = np.int64(reading[index]) - KANA_BASE
        if not (0 < code <= _LAST_KANA or code == BAR):
            return -1
        if index and reading[index - 1] == KANA_BASE + _VU and _AFTER_VU[code]:
            heard[count - 1] = _AFTER_VU[code]
            if not _IS_GLIDE[code]:
                continue
        heard[count], offsets[count] = _FOLDED[code], index
        count += 1
    offsets[count] = len(reading)
    mark_long(heard[:count])
    return count


@inner
def mark_long(sounds: Array) -> None:
    """Mark, in place, each sound that could lengthen the vowel before it."""
    vowel = 0
    for index in range(len(sounds)):
        sound = sounds[index]
        if _LENGTHENS[vowel, sound] and (not _CHANGES[vowel, sound] or sounds[index - 1] & LONG):
            sounds[index] = (BAR + vowel if sound == BAR else sound) | LONG
        else:
            vowel = _VOWEL[sound]


@inline
def plain_sound(heard: int) -> int:
    """The sound that `sound_key` would give a heard kana."""
    return BAR if heard & LONG else heard


@inline
def is_voiceless(heard: int) -> bool:
    return bool(_IS_VOICELESS[heard & (LONG - 1)])


@inline
def is_dependent(heard: int) -> bool:
    """Whether the kana belongs to the one before it, as ョ and ー do."""
    sound = heard & (LONG - 1)
    return sound >= BAR or bool(_IS_DEPENDENT[sound])
