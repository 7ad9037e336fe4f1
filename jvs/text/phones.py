"""Kana to phones and back (dictionaries/syllables.tsv and substitutes.tsv)."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from itertools import islice, product
from typing import NamedTuple

from jvs.text.mfa_phones import to_mfa
from jvs.text.sounds import sound_key
from jvs.text.tables import read_table

JULIUS, MFA = "julius", "japanese_mfa"  # the phone sets that jvs reads
SILENT_PHONES = frozenset(("sp", "sil", "silB", "silE", "pau", "spn", "nsn", "SIL", "SPN", "NSN"))
_VOWELS = "aiueo"
# Open JTalk's ッ and its unvoiced vowels, which are capitals.
_OTHER_NAMES = {"cl": "q", "Q": "q", **{vowel.upper(): vowel for vowel in _VOWELS}}
_CONTEXT = re.compile(r"^.*-|\+.*$|_[BIES]$")  # a triphone's neighbours, or Kaldi's place in the word
_MOST_VERSIONS = 64


class OtherPhones(list[str]):
    """Phones that are not Julius's, though they may look so. They carry the reading that they stand for."""

    __slots__ = ("kana", "phone_set")

    def __init__(self, phones: Iterable[str], phone_set: str, kana: str | None) -> None:
        super().__init__(phones)
        self.phone_set, self.kana = phone_set, kana


class PhoneSet(NamedTuple):
    """How one lexicon writes its phones. The default is Julius's way."""

    loan_sounds: Sequence[str] = ()  # the kana that it needs no substitute for
    doubles_vowels: bool = False  # `o o`, not `o:`
    closure: str = "q"  # ッ
    is_mfa: bool = False

    def written(self, phones: Iterable[str]) -> list[str]:
        """Julius's phones, as this lexicon has them."""
        if self.is_mfa:
            return to_mfa(list(phones))
        names = (self.closure if phone == "q" else phone for phone in phones)
        return [
            part
            for name in names
            for part in ([name[0]] * 2 if self.doubles_vowels and ":" in name else [name])
        ]


def to_phones(reading: str, phone_set: PhoneSet = PhoneSet()) -> list[str]:  # noqa: B008
    """Of clean katakana. Only ー makes a long vowel, so トウ is `t o u`."""
    phones: list[str] = []
    for kana in _syllables(_with_substitutes(reading, phone_set.loan_sounds)):
        if kana != "ー":
            phones += _phones_of()[kana]
        elif phones and phones[-1] in _VOWELS:
            phones[-1:] = [phones[-1]] * 2 if phone_set.doubles_vowels else [phones[-1] + ":"]
    if phone_set.is_mfa:
        return to_mfa(phones)
    return [phone_set.closure if phone == "q" else phone for phone in phones]


def to_kana(phones: Iterable[str]) -> str | None:
    """None if they are not Japanese syllables. Silences are left out."""
    if isinstance(phones, OtherPhones):
        return phones.kana
    reading, consonant, kana_of = "", "", _kana_of()
    for name, is_long in map(plain_phone, phones):
        if name in SILENT_PHONES:
            continue
        if kana := kana_of.get((consonant, name)):
            reading, consonant = reading + kana + "ー" * is_long, ""
        elif consonant and name not in ("y", "w"):  # some write キャ as `k y a`, and クァ as `k w a`
            return None
        else:
            consonant += name
    return None if consonant else reading


def stands_for(said: str, reading: str) -> bool:
    """Whether phones that read back as `said` could be a lexicon's way to write this reading."""
    ways = ((kana, *_substitutes().get(kana, ())) for kana in _syllables(reading))
    return sound_key(said) in map(sound_key, map("".join, islice(product(*ways), _MOST_VERSIONS)))


@cache
def ways_to_say(syllable: str) -> tuple[tuple[str, ...], ...]:
    """Every way that a lexicon may write it in plain phones; none if it is not one syllable."""
    if syllable not in _phones_of():
        return ()
    alike = syllable, sound_key(syllable), *_substitutes().get(_kana_of().get(_pair(syllable), syllable), ())
    ways = [
        tuple(phone for part in _syllables(kana) for phone in _phones_of().get(part, ())) for kana in alike
    ]
    ways += [(way[0][0], "y", *way[1:]) for way in ways if way[0][1:] == "y"] + [("h", "u")] * (
        syllable == "フ"
    )
    return tuple(dict.fromkeys(ways))


@lru_cache(maxsize=4096)
def bare_phone(phone: str) -> str:
    return _CONTEXT.sub("", phone)


def has_loan_sound(reading: str) -> bool:
    return _loan_sound().search(reading) is not None


def find_phone_set(phones: Collection[str], readings: str, name: str = JULIUS) -> PhoneSet:
    """From the phones that a lexicon uses, and all that they read back as."""
    loan_sounds = sorted(set(_loan_sound().findall(readings)))
    if name == MFA:
        return PhoneSet(loan_sounds, is_mfa=True)
    names = set(map(bare_phone, phones))
    has_long_vowels = re.search("[ァ-ヺ]", readings) and "ー" in sound_key(readings)
    return PhoneSet(
        loan_sounds,
        bool(has_long_vowels) and "ー" not in readings,
        next((closure for closure in ("cl", "Q") if closure in names), "q"),
    )


def _with_substitutes(reading: str, loan_sounds: Collection[str]) -> str:
    usual = (_kana_of().get(_pair(kana), kana) for kana in _syllables(reading))
    return "".join(kana if kana in loan_sounds else _substitutes().get(kana, [kana])[0] for kana in usual)


def _pair(kana: str) -> tuple[str, str]:
    *consonant, vowel = _phones_of().get(kana, [""])
    return "".join(consonant), vowel


@lru_cache(maxsize=4096)
def plain_phone(phone: str) -> tuple[str, bool]:
    """Its name in Julius's set, without its length; and whether it is long."""
    name = bare_phone(phone)
    return _OTHER_NAMES.get(name.rstrip(":"), name.rstrip(":")), name.endswith(":")


def _syllables(reading: str) -> list[str]:
    return _syllable().findall(reading)


@cache
def _syllable() -> re.Pattern[str]:
    return re.compile("|".join([*(kana for kana in _phones_of() if kana[1:]), "."]))


@cache
def _loan_sound() -> re.Pattern[str]:
    return re.compile("|".join(sorted(_substitutes(), key=len, reverse=True)))


@cache
def _phones_of() -> dict[str, list[str]]:
    table = {
        kana: [*row["consonant"].split(), vowel]
        for row in read_table("syllables")
        for vowel in _VOWELS
        for kana in row[vowel].split()
    }
    return table | {"ン": ["N"], "ッ": ["q"]}


@cache
def _kana_of() -> dict[tuple[str, str], str]:
    return {("h", "u"): "フ"} | {_pair(kana): kana for kana in reversed(_phones_of())}


@cache
def _substitutes() -> dict[str, list[str]]:
    return {row["kana"]: row["substitutes"].split() for row in read_table("substitutes")}
