"""What a dictionary gives jvs."""

from collections.abc import Callable, Iterator
from importlib import metadata, util
from pathlib import Path
from typing import NamedTuple

from jvs.errors import ModelError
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
    left: int = NO_CONTEXT  # contexts in UniDic's connection matrix, if the dictionary shares it
    right: int = NO_CONTEXT


class Source(NamedTuple):
    name: str  # with its version, since it goes into score signatures
    read: Callable[[IsWanted | None], Iterator[SourceWord]]


def package_folder(module: str, distribution: str, version: str) -> Path:
    """Without importing it. Another version would give other readings under the same signature."""
    spec = util.find_spec(module)
    if not (spec and spec.origin) or metadata.version(distribution) != version:
        raise ModelError(
            f"the default model needs {distribution} {version}: pip install {distribution}=={version}"
        )
    return Path(spec.origin).parent


def cleaned_surface(field: str) -> str:
    """It keeps the spaces between words."""
    return clean_text(field).strip() or field


def cleaned_reading(field: str) -> str:
    """Empty if it is not all kana."""
    if is_katakana(field):
        return field
    cleaned = clean_reading(field)
    return cleaned if is_katakana(cleaned) else ""
