"""What a dictionary gives jvs."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.kana import is_katakana

# It sees a word's raw spelling, part of speech and lemma, and saves cleaning the words that it refuses.
IsWanted = Callable[[str, str, str], bool]
NO_CONTEXT = -1


class SourceWord(NamedTuple):
    """Its strings are cleaned, and it is described in UniDic's terms."""

    surface: str
    kana: str  # as spelled, トウキョウ; empty for punctuation
    pronunciation: str  # トーキョー
    part_of_speech: str = "名詞-普通名詞-一般"
    lemma: str = ""  # may end in "-" and a gloss, which for a loanword is its foreign spelling
    lemma_reading: str = ""
    inflection: str = "*"
    cost: int = 8000  # a common noun costs about 5,000, and a rare name 12,000
    left: int = NO_CONTEXT  # contexts in the connection matrix, which only its own dictionary has
    right: int = NO_CONTEXT


class Source(NamedTuple):
    name: str  # with its version, since it goes into score signatures
    read: Callable[[IsWanted | None], Iterator[SourceWord]]


def cleaned_surface(field: str) -> str:
    return clean_text(field).replace(" ", "") or field


def cleaned_reading(field: str) -> str:
    """Empty if it is not all kana."""
    if is_katakana(field):
        return field
    cleaned = clean_reading(field)
    return cleaned if is_katakana(cleaned) else ""
