"""What a cell looks like: a reading, an id, Japanese text. Used to detect formats and columns."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")

KANA = "ぁ-ゖァ-ヺｦ-ｯｱ-ﾝ"
KANJI = "々〆〇\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"

_KANA = re.compile(f"[{KANA}]")
_HIRAGANA = re.compile("[ぁ-ゖ]")
_KANJI = re.compile(f"[{KANJI}]")
_ALPHANUMERIC = re.compile("[0-9A-Za-z０-９Ａ-Ｚａ-ｚ]")
_ASCII_WORD = re.compile("[!-~]+")
_AUDIO_EXTENSION = re.compile(
    r"\.(?:wav|flac|mp3|ogg|opus|m4a|aac|aiff?|wma|mp4|webm|sph|pcm|raw|mfc|htk)$", re.IGNORECASE
)
_AUDIO_NAME = re.compile(r".*[/\\]|" + _AUDIO_EXTENSION.pattern, re.IGNORECASE)
_DIGIT = re.compile(r"\d")


def share(test: Callable[[T], object], items: Iterable[T]) -> float:
    """The fraction of `items` that pass `test`; 0 if there are none."""
    results = [bool(test(item)) for item in items]
    return sum(results) / len(results) if results else 0.0


def has_kana(cell: str) -> bool:
    return bool(_KANA.search(cell))


def has_digit(cell: str) -> bool:
    return bool(_DIGIT.search(cell))


def is_japanese(cell: str) -> bool:
    return has_kana(cell) or bool(_KANJI.search(cell))


def is_kana(cell: str) -> bool:
    """Could this be a reading? Punctuation and a few letters left as they were do not matter."""
    return not _KANJI.search(cell) and len(_KANA.findall(cell)) > len(_ALPHANUMERIC.findall(cell))


def is_katakana(cell: str) -> bool:
    return is_kana(cell) and not _HIRAGANA.search(cell)


def is_ascii_word(cell: str) -> bool:
    return bool(_ASCII_WORD.fullmatch(cell))


def is_id(cell: str) -> bool:
    """Such as 17, q1, spk_a or a.wav; a plain English word is more likely text."""
    return (is_ascii_word(cell) and (has_digit(cell) or "_" in cell)) or is_audio_path(cell)


def is_audio_path(cell: str) -> bool:
    return bool(_AUDIO_EXTENSION.search(cell[-6:]))


def audio_name(path: str) -> str:
    """Without its folders and its audio extension."""
    return _AUDIO_NAME.sub("", path)
