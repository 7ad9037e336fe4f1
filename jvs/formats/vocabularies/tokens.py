"""A recognizer's words, which may be `表記`, `表記:読み`, `表記+品詞` or `表記+品詞+発音`."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from jvs.formats.tables.shapes import is_kana

SILENCES = frozenset(("<s>", "</s>", "<sp>", "<sil>", "<eps>", "<SIL>", "!SIL", "!NULL", "silB", "silE"))
SENTENCE_EDGES = frozenset(
    ("<s>", "</s>", "silB", "silE", "!ENTER", "!EXIT", "!SENT_START", "!SENT_END", "SENT-START", "SENT-END")
)
# Requiring a part of speech keeps C++ and 1+1 whole.
_PART_OF_SPEECH = "[一-龥]{1,4}(?:詞|辞)|(?:補助)?記号|言いよどみ|フィラー|空白|未知語|その他"
TAGGED_WORD = re.compile(rf"(.+?)\+(?:{_PART_OF_SPEECH})(?:[/-][^+]*)?(?:\+(.*))?")
_TAG = re.compile(_PART_OF_SPEECH)
_WITH_FIELDS = re.compile(r"(.+?)([+:/])([ァ-ヺー]+)(?:\2.*)?")  # 東京+トーキョー+2, as in older Julius kits
_IS_NUMBER = re.compile(r"-?[0-9]{1,9}\.?[0-9]*(e-[0-9]+)?").fullmatch
_MARKER = re.compile(r"<[^<>]+>|\[[A-Za-z_-]+\]|![A-Z_]+|#\d+")


class Token(NamedTuple):
    surface: str
    reading: str = ""
    reading_mark: str = ""
    tag: str = ""


def is_silence(token: str) -> bool:
    """Also noises, <unk> and other symbols that spell nothing."""
    return (
        token in SILENCES
        or token in SENTENCE_EDGES
        or token in ("sil", "SIL", "sp", "pau")
        or _MARKER.fullmatch(token) is not None
    )


def parse_token(token: str) -> Token:
    """Like `split_token`, for a lexicon's word, which can be trusted to be one."""
    surface, reading = split_token(token)
    if tagged := TAGGED_WORD.fullmatch(token):
        return Token(surface, reading, "+" * bool(reading), _TAG.findall(token, tagged.end(1))[0])
    if reading:
        return Token(surface, reading, ":")
    fields = _WITH_FIELDS.fullmatch(token)
    return Token(fields[1], fields[3], fields[2]) if fields else Token(token)


@lru_cache(maxsize=1 << 16)
def split_token(token: str) -> tuple[str, str]:
    """A word's surface, and its reading or "" if it shows none."""
    if tagged := TAGGED_WORD.fullmatch(token):
        return tagged[1], tagged[2] or ""
    surface, _, reading = token.rpartition(":")
    return (surface, reading) if surface and is_kana(reading) else (token, "")


def join_tokens(tokens: Iterable[str]) -> tuple[str, str]:
    """The text and the reading, with spaces between words. There is no reading if a word lacks its own."""
    words = [split_token(token) for token in tokens if token not in SILENCES]
    text = " ".join([surface for surface, _ in words])
    if not any(reading for _, reading in words):
        return text, ""
    spoken = [reading or surface for surface, reading in words if any(map(str.isalnum, reading or surface))]
    return text, " ".join(spoken) if all(map(is_kana, spoken)) else ""


def mean_confidence(words: Iterable[tuple[str, str]]) -> dict[str, float]:
    """From tokens with their confidences as written; a row's extras, which are empty if there are none."""
    values = [float(value) for token, value in words if token not in SILENCES and _IS_NUMBER(value)]
    values = [value for value in values if abs(value) < 1e300]  # or their sum could overflow
    return {"confidence": round(sum(values) / len(values), 4)} if values else {}
