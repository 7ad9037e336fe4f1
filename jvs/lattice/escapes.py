"""HTK's backslash escapes, in which each byte above ASCII is an octal number."""

import re
from collections.abc import Iterable
from functools import lru_cache

from jvs.errors import InputError, Kind, option
from jvs.formats.files.encodings import DAMAGE, LINE_SAFE_ENCODINGS, MARK_DAMAGE
from jvs.lattice.lattice import UnusableError
from jvs.lattice.source import LatticeText

# SRILM puts a zero first, and extends the sign of a byte.
_ESCAPE = re.compile(rb"\\(037777777[67][0-7]{2}|0[23][0-7]{2}|[0-3][0-7]{2}|.)", re.DOTALL)
_ASCII_RUN = re.compile(r"(?:\\[\0-\x7f]|[\0-\[\]-\x7f]|\\$)+|\\")
_NEEDS_ESCAPE = re.compile(r"""[\\\0- ]|^["']""")
_BEFORE_BACKSLASH = re.compile(r"([^\0-\x7f])\\")
_ACCENTED = re.compile("(?<=[A-Za-z])[À-ž]+|[À-ž]+(?=[A-Za-z])")
_IN_LATIN_WORD = re.compile("(?<=[a-z])[一-鿿]|[一-鿿](?=[a-z])")
_EAST_ASIAN = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff9f]").match
_SURE = 100  # a lead in oddness after which no more of the file is awaited


def escaped(value: str) -> str:
    return _NEEDS_ESCAPE.sub(
        lambda found: "\\" + (f"{ord(found[0]):03o}" if found[0] < " " else found[0]), value
    )


def without_doubled_bytes(line: str) -> str:
    """In CP932, 表 and ソ end in a backslash's byte, which HTK doubles even where it writes no octal."""
    return _BEFORE_BACKSLASH.sub(
        lambda found: found[1] if found[1].encode("cp932", "replace").endswith(b"\\") else found[0], line
    )


class Escapes:
    """Decodes a file's escapes in one encoding, since many a word alone is valid in several."""

    def __init__(self, text: LatticeText) -> None:
        self._text, given = text, text.given_encoding
        # A file that was saved again as UTF-16 still has its old bytes in the escapes.
        self._encoding = None if not given or given.startswith(("utf-16", "utf-32")) else given
        self._oddness = dict.fromkeys(LINE_SAFE_ENCODINGS, 0)
        self._seen: dict[str, None] = {}

    def weigh(self, values: Iterable[str]) -> bool:
        """Take the values as evidence. Returns whether all so far can be decoded without more."""
        if self._encoding:
            return True
        for value in values:
            if "\\" in value and value not in self._seen and _has_high_bytes(value):
                self._seen[value] = None
                for encoding in self._oddness:
                    self._oddness[encoding] += _oddness(_decoded(value, encoding), encoding)
        least, second, _ = sorted(self._oddness.values())
        if second - least >= _SURE:
            self.settle()
        return bool(self._encoding) or not self._seen

    def settle(self) -> None:
        """Choose by the evidence that there is."""
        if self._encoding or not self._seen:
            return
        least = min(self._oddness.values())
        best = [encoding for encoding, oddness in self._oddness.items() if oddness == least]
        if self._text.encoding in best:
            best = [self._text.encoding]
        for value in self._seen if best[1:] else ():
            readings = [_decoded(value, encoding) for encoding in best]
            if len(set(readings)) > 1 and DAMAGE not in "".join(readings):
                choices = (f"{text[:20]!r} in {_name(one)}" for text, one in zip(readings, best, strict=True))
                message = f"the octal escapes read as {' and as '.join(choices)}; choose with "
                raise InputError(message + option("encoding"), self._text.path, kind=Kind.ENCODING)
        self._encoding = best[0]

    def decode(self, value: str) -> str:
        if "\\" not in value:
            return value
        encoding = self._encoding or "utf-8"
        if DAMAGE in (text := _decoded(value, encoding)):
            raise UnusableError(
                f"its escapes {value[:40]} are not {_name(encoding)}; check " + option("encoding")
            )
        return text


def _name(encoding: str) -> str:
    return encoding.upper().replace("_", "-")


def _has_high_bytes(value: str) -> bool:
    return not all(_bytes(run).isascii() for run in _ASCII_RUN.findall(value))


@lru_cache(maxsize=1 << 16)
def _decoded(value: str, encoding: str) -> str:
    """What is not escaped and not ASCII was decoded with the file, and stays."""
    return _ASCII_RUN.sub(lambda run: _bytes(run[0]).decode(encoding, MARK_DAMAGE), value)


def _bytes(run: str) -> bytes:
    return _ESCAPE.sub(
        lambda found: bytes([int(found[1], 8) & 0xFF]) if found[1][1:] else found[1], run.encode()
    )


def _oddness(word: str, encoding: str) -> int:
    """How unlike a recognizer's word it is. Bytes in the wrong encoding give rare kanji, ﾅｹ or Ź."""
    if DAMAGE in word:
        return 10 + 2 * len(word)
    rarities = (_rarity(character, encoding) for character in _ACCENTED.sub("", word))
    return sum(rarities) + len(_IN_LATIN_WORD.findall(word))


@lru_cache(maxsize=1 << 14)
def _rarity(character: str, encoding: str) -> int:
    code = character.encode("euc_jp", "ignore")
    row = code[0] - 0xA0 if len(code) == 2 else 0  # in JIS X 0208
    if character.isascii() or (0 < row < 48 and row != 7):  # not Cyrillic, nor the second level of kanji
        return 0
    if not character.isprintable():
        return 6
    if encoding == "utf-8":  # two bytes are often valid by chance, and three seldom
        return 0 if _EAST_ASIAN(character) else 1 if row > 0 else 2
    return 1 if len(character.encode(encoding, "ignore")) > 1 else 2
