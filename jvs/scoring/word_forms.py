"""Which spellings are one word: by SudachiDict's normalized forms, and by the habits of loanwords."""

import re
from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from typing import Any

from jvs.model.sources.source import cleaned_reading, package_folder
from jvs.model.sources.sudachi import SOURCE
from jvs.text.kana import COLUMNS, to_katakana
from jvs.text.sounds import sound_key

_LARGE_VOWELS = str.maketrans("ァィゥェォ", "アイウエオ")
_GLIDE = re.compile(f"(?<=[{COLUMNS[1]}{COLUMNS[3]}])ヤ")
_TWO_MORAS = re.compile("[ウクグツフ][ァィェォ]")
_LONGEST_WORD = 63
_SHORTEST_STEM = 3  # コピー and スキー keep their ー


@lru_cache(maxsize=1 << 16)
def forms_of(spelling: str) -> frozenset[tuple[str, str]]:
    """The normalized form and the sounds of each word that is spelled so. 撮る and 盗る share none."""
    entries = _dictionary().lookup(spelling) if 0 < len(spelling) <= _LONGEST_WORD else ()
    return frozenset(
        (entry.normalized_form(), sound_key(cleaned_reading(entry.reading_form())))
        for entry in entries
        if "記号" not in entry.part_of_speech()[0]
    )


def rival_kanji(spellings: Mapping[str, Collection[str]]) -> dict[str, frozenset[str]]:
    """From one lemma's spellings by their kanji: for each such, the kanji that only other words have.

    Compounds that share no kanji, as 林檎 and 苹果, are two ways to write one word as a whole.
    """
    if len(spellings) - ("" in spellings) < 2:
        return {}
    forms = {
        kanji: {entry.normalized_form() for one in listed for entry in _dictionary().lookup(one)}
        for kanji, listed in spellings.items()
        if kanji
    }
    rivals = {}
    for kanji, own in forms.items():
        same = [other for other, theirs in forms.items() if not (own and theirs) or own & theirs]
        same += [other for other in forms if kanji[1:] and other[1:] and set(kanji).isdisjoint(other)]
        if others := frozenset("".join(forms)) - frozenset("".join(same)):
            rivals[kanji] = others
    return rivals


@lru_cache(maxsize=1 << 16)
def loan_key(kana: str) -> str:
    """One spelling for a loanword's variants: ウェブ and ウエブ, ダイヤ and ダイア, プリンタ(ー)."""
    kana = sound_key(_GLIDE.sub("ア", to_katakana(kana)).replace("ヴァ", "バ"))
    kana = sound_key(_TWO_MORAS.sub(lambda pair: pair[0].translate(_LARGE_VOWELS), kana))
    return kana.removesuffix("ー") if len(kana) > _SHORTEST_STEM else kana


def is_one_loanword(said: str, heard: str) -> bool:
    """For two runs of katakana. Listed words that only sound alike, as バレー and バレエ do, stay apart."""
    said_forms, heard_forms = ({form for form, _ in forms_of(kana)} for kana in (said, heard))
    if said_forms and heard_forms:
        return not said_forms.isdisjoint(heard_forms)
    return loan_key(said) == loan_key(heard)


@cache
def _dictionary() -> Any:
    import sudachipy

    folder = package_folder("sudachidict_core", *SOURCE.name.split())
    return sudachipy.Dictionary(dict=str(folder / "resources" / "system.dic"))
