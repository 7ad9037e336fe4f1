"""Sounds as morae, one byte each, and what it costs to mishear one."""

from functools import cache
from typing import NamedTuple

import numpy as np

from jvs.correction.keys import Strings
from jvs.jit import Array, inline, kernel
from jvs.search.confusions import NOTHING, Costs
from jvs.search.spelling import phones_of
from jvs.text.hearing import KANA_BASE
from jvs.text.kana import KATAKANA, LARGE, SMALL
from jvs.text.sounds import sound_key

NO_MORA = 0
FAR = 30.0  # the cost of an edit that the confusions do not list
_KANA_COUNT = 96
_JOINS = 256  # in a step: the mora takes the place of the one before it, as キャ does of キ
_LONG = ":"
_VOICED = {
    "k": "g",
    "ky": "gy",
    "s": "z",
    "sh": "j",
    "ch": "j",
    "ts": "z",
    "t": "d",
    "h": "b",
    "f": "b",
    "p": "b",
}
# Recognizers lose and add these far more often than other sounds, and spelling leaves some of them open.
_LENGTH_SHARE, _VOICING_SHARE = 0.6, 0.6
_RESPELLINGS = {
    **{((_LONG, vowel), ("", vowel)): 0.3 for vowel in "aiueo"},
    ((_LONG, "e"), ("", "i")): 0.5,
    ((_LONG, "o"), ("", "u")): 0.5,
    (("w", "a"), ("h", "a")): 2.5,
    (("", "e"), ("h", "e")): 2.5,
}

Mora = tuple[str, str]  # a consonant or none, and a vowel, N or q. A vowel's second mora has _LONG first


class Edits(NamedTuple):
    substitutions: Array  # [heard, said]
    losses: Array  # by the mora that was said and not heard
    additions: Array  # by the mora that was heard and not said


@cache
def _inventory() -> tuple[list[Mora], Array]:
    """The morae, and `steps[mora, kana]`: the mora that a kana makes after another."""

    def as_mora(kana: str) -> Mora | None:
        phones = phones_of(kana)
        is_one = len(phones) == 1 or (len(phones) == 2 and phones[0] not in "aiueoNq")
        return ("", *phones)[-2:] if is_one else None  # type: ignore[return-value]

    alone = {kana: as_mora(kana) for kana in KATAKANA}
    spelled = {mora: kana for kana, mora in reversed(alone.items()) if mora and kana not in SMALL[:-1]}
    joined = {
        (mora, small): as_mora(kana + small)
        for kana, mora in alone.items()
        for small in SMALL[:-2]
        if kana not in SMALL and "ー" not in sound_key(kana + small) and as_mora(kana + small)
    }
    long = [(_LONG, vowel) for vowel in "aiueo"]
    morae = [("", ""), *sorted({*filter(None, alone.values()), *filter(None, joined.values()), *long})]
    numbers = {mora: number for number, mora in enumerate(morae)}
    steps = np.zeros((len(morae), _KANA_COUNT), np.int16)
    for before, mora in enumerate(morae):
        vowel = spelled.get(("", mora[1]), "") if mora[1] in tuple("aiueo") else ""
        for kana in KATAKANA + "ー":
            if made := joined.get((mora, kana)):
                step = numbers[made] | _JOINS
            elif (
                vowel
                and sound_key(vowel + kana.translate(str.maketrans(SMALL[:5], LARGE[:5]))) == vowel + "ー"
            ):
                step = numbers[_LONG, mora[1]]
            else:
                step = numbers.get(alone.get(kana) or ("", ""), NO_MORA)
            steps[before, ord(kana) - KANA_BASE] = step
    return morae, steps


def mora_steps() -> Array:
    return _inventory()[1]


def mora_names() -> list[str]:
    """Stored sounds hold the numbers of these."""
    return ["".join(mora) for mora in _inventory()[0]]


def as_morae(kana: Strings) -> Strings:
    """Of code points. Whatever is not katakana is left out."""
    starts, ends = np.empty((2, len(kana.starts)), np.int64)
    morae = Strings(np.empty(int((kana.ends - kana.starts).sum()), np.uint8), starts, ends)
    _convert(
        mora_steps(), Strings(kana.data, kana.starts.astype(np.int64), kana.ends.astype(np.int64)), morae
    )
    return morae


@inline
def add_kana(steps: Array, kana: int, morae: Array, start: int, end: int) -> int:
    """Add a kana, counted from KANA_BASE, to the word in `morae[start:end]`. Returns the new end."""
    step = steps[morae[end - 1] if end > start else NO_MORA, kana] if 0 < kana < _KANA_COUNT else NO_MORA
    if step & _JOINS:
        morae[end - 1] = step - _JOINS
    elif step != NO_MORA:
        morae[end], end = step, end + 1
    return end


@kernel
def _convert(steps: Array, kana: Strings, morae: Strings) -> None:
    end = 0
    for index in range(len(kana.starts)):
        start = morae.starts[index] = end
        for letter in kana.data[kana.starts[index] : kana.ends[index]]:
            end = add_kana(steps, int(np.int64(letter)) - KANA_BASE, morae.data, start, end)
        morae.ends[index] = end


def edits_of(confusions: Costs) -> Edits:
    """From the costs of confusing phones, which keyword search uses too."""

    def phone_cost(said: str, heard: str) -> float:
        if said == heard:
            return 0
        share = _VOICING_SHARE if _VOICED.get(said) == heard or _VOICED.get(heard) == said else 1
        return share * confusions.get((said or NOTHING, heard or NOTHING), FAR)

    def cost(said: Mora, heard: Mora) -> float:
        if respelling := _RESPELLINGS.get((said, heard)) or _RESPELLINGS.get((heard, said)):
            return respelling
        if ("", "") in (said, heard) and (_LONG in (said[0], heard[0]) or "q" in (said[1], heard[1])):
            return _LENGTH_SHARE * phone_cost(said[1], heard[1])
        consonants = (mora[0].strip(_LONG) for mora in (said, heard))
        return phone_cost(*consonants) + phone_cost(said[1], heard[1])

    morae = _inventory()[0]
    table = np.array([[cost(said, heard) for said in morae] for heard in morae], np.float32)
    return Edits(table, table[NO_MORA].copy(), table[:, NO_MORA].copy())
