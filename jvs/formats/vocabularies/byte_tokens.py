"""Tokens that stand for bytes of UTF-8.

A byte that is no whole character is held as Python's `surrogateescape` holds it.
"""

import re
import unicodedata
from collections.abc import Sequence

from jvs.formats.vocabularies.tokens import is_silence

STRAY_BYTES = re.compile("([\udc80-\udcff]+)")
_FALLBACK = re.compile("<0x([0-9A-Fa-f]{2})>")  # SentencePiece's


def _alphabet(printable: Sequence[int]) -> dict[str, int]:
    """The printable bytes stand for themselves, and the others for the letters from U+0100 on."""
    letters = [chr(code) for code in range(0x100, 0x1B0)]
    if ord(" ") in printable:  # this alphabet goes through SentencePiece, which normalizes
        letters = [letter for letter in letters if unicodedata.is_normalized("NFKC", letter)]
    others = (byte for byte in range(256) if byte not in printable)
    return {chr(byte): byte for byte in printable} | dict(zip(letters, others, strict=False))


_ALPHABETS = (
    _alphabet(range(0x20, 0x7F)) | {"▁": 0x20},  # icefall's
    _alphabet([*range(0x21, 0x7F), *range(0xA1, 0xAD), *range(0xAE, 0x100)]),  # GPT-2's
)


def token_texts(tokens: Sequence[str]) -> list[str]:
    """What each token spells, with byte fallback and byte-level BPE undone."""
    alphabet = _alphabet_of(tokens)
    return [_text(token, alphabet) for token in tokens]


def as_stray_bytes(text: str) -> str:
    return text.encode("utf-8", "surrogateescape").decode("ascii", "surrogateescape")


def _text(token: str, alphabet: dict[str, int] | None) -> str:
    if byte := _FALLBACK.fullmatch(token):
        return bytes.fromhex(byte[1]).decode("utf-8", "surrogateescape")
    if alphabet and not is_silence(token):
        return bytes(map(alphabet.__getitem__, token)).decode("utf-8", "surrogateescape")
    return token


def _alphabet_of(tokens: Sequence[str]) -> dict[str, int] | None:
    """The one that has every letter of the tokens, if they include the first two bytes of some kana."""
    letters = {letter for token in tokens if not is_silence(token) for letter in token}
    for alphabet in _ALPHABETS:
        found = {alphabet.get(letter) for letter in letters}
        if None not in found and 0xE3 in found and found & {0x81, 0x82, 0x83}:
            return alphabet
    return None
