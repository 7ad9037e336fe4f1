"""The Montreal Forced Aligner's japanese_mfa phones, to and from Julius's (dictionaries/phones/mfa.tsv).

They are IPA, so `j` is ヤ's consonant. They are also narrow: ッ and ン show in the next consonant, and a
voiceless vowel may be left out.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice, product

from jvs.text.tables import read_table

_LONG, _VOICELESS = "ː", "\u0325"
_VOWELS = {"a": "a", "i": "i", "ɯ": "u", "ɨ": "u", "e": "e", "o": "o"}
_NASALS = frozenset(("m", "mʲ", "n", "ɲ"))  # ン too, where no vowel follows
_UVULAR, _VELAR, _GLIDE, _GLOTTAL = "ɴ", "ŋ", "ɰ\u0303", "ʔ"
_NEVER_LONG = frozenset(("j", "v", "vʲ"))
_AFFRICATES = {"z": "dz", "ʑ": "dʑ"}  # at the start of a word, and after ン or ッ
_NASAL_BEFORE = {
    consonant: nasal
    for nasal, consonants in (
        ("m", "p pʲ b bʲ"),
        ("n", "t tʲ d dʲ ts dz ɾ ɾʲ"),
        ("ɲ", "tɕ dʑ"),
        (_VELAR, "k c ɡ ɟ"),
    )
    for consonant in consonants.split()
}
_MOST_VERSIONS = 16


def from_mfa(phones: Sequence[str]) -> Iterator[list[str]]:
    """Each series of Julius's phones that they may mean, the likeliest first; none if they are not MFA's."""
    choices = [_meanings(phone, after) for phone, after in zip(phones, [*phones[1:], ""], strict=False)]
    for parts in islice(product(*choices), _MOST_VERSIONS):
        yield " ".join(parts).split()


def to_mfa(phones: Sequence[str]) -> list[str]:
    """From Julius's, with every vowel voiced."""
    written: list[str] = []
    vowel_u = "ɯ"
    for before, phone, after in zip(["", *phones], phones, [*phones[1:], ""], strict=False):
        if phone[0] in "aiueo":
            vowel = vowel_u if phone[0] == "u" else phone[0]
            written.append(vowel + _LONG * phone.endswith(":"))
            vowel_u = "ɯ"
        elif phone in ("N", "q"):
            written.append(_GLOTTAL if phone == "q" else _GLIDE if after else _UVULAR)
        else:
            name = phone.removesuffix("w") or phone  # クァ is `k w a`
            consonant = _written().get((name, after[:1] == "i" and name == phone), name)
            consonant = _AFFRICATES.get(consonant, consonant) if before in ("", "N", "q") else consonant
            _add_consonant(written, consonant)
            written += ["w"] * (name != phone)
            vowel_u = _consonants().get(consonant, {}).get("u", "ɯ")
    return written


def _add_consonant(written: list[str], consonant: str) -> None:
    """It takes in a ン or ッ before it, or gives ン its place."""
    last = written[-1] if written else ""
    if last == (_GLIDE if consonant in _NASALS else _GLOTTAL) and consonant not in _NEVER_LONG:
        written[-1] = consonant + _LONG
        return
    if last == _GLIDE:
        written[-1] = _NASAL_BEFORE.get(consonant, _GLIDE)
    written.append(consonant)


@lru_cache(maxsize=1 << 13)
def _meanings(phone: str, after: str) -> tuple[str, ...]:
    (name, is_long), following = _split(phone), _split(after)[0]
    if name in _VOWELS:
        return (_VOWELS[name] + ":" * is_long,)
    if name == _GLOTTAL:
        return ("q",)
    if name == _VELAR and following in _VOWELS:  # a nasal ガ, or ン
        return "g", "N"
    if name in (_UVULAR, _VELAR, _GLIDE) or (name in _NASALS and following not in _VOWELS):
        return ("N" + ":" * is_long,)
    if (row := _consonants().get(name)) is None:
        return ()
    first_half = ("N " if name in _NASALS else "q ") * is_long
    if following in _VOWELS:
        is_glide_of_u = name == "w" and _VOWELS[following] == "u"
        return (first_half + ("" if is_glide_of_u else row["before_i" if following == "i" else "name"]),)
    if following == "w" and name in ("k", "ɡ"):
        return (first_half + row["name"],)
    return tuple(first_half + syllable for syllable in row["dropped"].split(",") if syllable)


def _split(phone: str) -> tuple[str, bool]:
    """Without its length and voicing; and whether it is long."""
    name = unicodedata.normalize("NFC", phone.replace(_VOICELESS, "")).replace("g", "ɡ")
    return name.removesuffix(_LONG), name.endswith(_LONG)


@cache
def _consonants() -> dict[str, dict[str, str]]:
    return {row["phone"]: row for row in read_table("phones/mfa")}


@cache
def _written() -> dict[tuple[str, bool], str]:
    """By Julius's name, and whether i follows."""
    rows = list(reversed(_consonants().values()))
    plain = {(row["name"], is_before_i): row["phone"] for row in rows for is_before_i in (False, True)}
    return plain | {(row["before_i"], True): row["phone"] for row in rows if row["before_i"] != row["name"]}
