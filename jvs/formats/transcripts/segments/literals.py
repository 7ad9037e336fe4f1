"""JSON, and Python's printing of the same values, parsed so that strings and objects know their place."""

import json
import re
import sys
from typing import Any, cast

from jvs.formats.files.limits import DEEPEST_JSON, is_too_deep
from jvs.formats.transcripts.segments.excerpts import Excerpt

_TOKEN = re.compile(
    r"""\s*+(?:(?P<string>"(?:[^"\\\r\n]++|\\.)*+"|'(?:[^'\\\r\n]++|\\.)*+')"""
    r"|(?P<number>-?\d{1,30}(?P<fraction>(?:\.\d*)?(?:[eE][-+]?\d{1,2}\b)?))"
    r"|(?P<open>[\[{(]|[A-Za-z_][\w.]*+\()|(?P<word>-?[A-Za-z_]\w*+)|(?P<mark>.)|$)"
)
_WORDS = {"true": True, "True": True, "false": False, "False": False}
_NOTHING = frozenset(("null", "None", "NaN", "nan", "-nan", "Infinity", "-Infinity", "inf", "-inf"))
_ESCAPE = re.compile(
    r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\(?:u[0-9A-Fa-f]{4}|x[0-9A-Fa-f]{2}|U000[0-9A-Fa-f]{5}|.)"
)
_LETTERS = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f"}
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_KEYWORD = re.compile(r"\s*\w+=")


class LiteralError(ValueError):
    def __init__(self, wanted: str, place: int) -> None:
        self.wanted, self.place = wanted, place


class String(str):
    __slots__ = ("place", "written")
    #: Where it starts, after its quote, and how it is written there.
    place: int
    written: str


class Object(dict[str, Any]):
    __slots__ = ("place",)
    place: int


def excerpt_of(string: str) -> Excerpt:
    """Its places mean nothing unless the parser was asked for those of strings."""
    if not isinstance(string, String):
        return Excerpt.at(string, 0)
    if (
        len(string.written) == 6 * len(string) == 6 * string.written.count("\\u")
    ):  # as Whisper writes Japanese
        return Excerpt.at(str(string), string.place, width=6)
    return Excerpt.at(string.written, string.place).replaced(_ESCAPE, _unescaped)


def _unescaped(escape: re.Match[str]) -> str:
    written = escape[0]
    if len(written) == 2:
        return _LETTERS.get(written[1], written[1] if written[1] in "\"'\\/" else written)
    try:
        character = json.loads(f'"{written}"') if len(written) == 12 else chr(int(written[2:], 16))
    except ValueError:
        return written
    return "\ufffd" if "\ud800" <= character <= "\udfff" else character


def escaped(text: str, quote: str, *, is_ascii: bool) -> str:
    """New text for a string between `quote`s."""
    written = json.dumps(text, ensure_ascii=is_ascii)[1:-1]
    return written.replace("'", "\\'") if quote == "'" else written


class Parser:
    """A comma may end a list, as it does in some of whisper.cpp's files."""

    def __init__(self, document: str, *, places_strings: bool) -> None:
        self._document, self.place = document, 0
        decoder = json.JSONDecoder(object_hook=self._placed, parse_constant=lambda name: None)
        self._decode = None if places_strings else decoder.raw_decode

    def value(self, depth: int = 0) -> Any:
        """The value at `place`, which moves past it."""
        return self._value(self._token(), depth)

    def _token(self) -> re.Match[str]:
        token = _TOKEN.match(self._document, self.place)
        assert token
        self.place = token.end()
        return token

    def _value(self, token: re.Match[str], depth: int) -> Any:
        kind = token.lastgroup
        if kind == "string":
            written = token[kind][1:-1]
            string = String(_ESCAPE.sub(_unescaped, written) if "\\" in written else written)
            string.place, string.written = token.start(kind) + 1, written
            return string
        if kind == "number":
            return float(token[kind]) if token["fraction"] else int(token[kind])
        if kind == "word" and (token[kind] in _WORDS or token[kind] in _NOTHING):
            return _WORDS.get(token[kind])
        if kind != "open" or depth >= DEEPEST_JSON:
            raise LiteralError(
                f"at most {DEEPEST_JSON} levels of nesting" if kind == "open" else "a value", token.end() - 1
            )
        opener, closer = token[kind], _CLOSERS[token[kind][-1]]
        if opener == "{" or (len(opener) > 1 and _KEYWORD.match(self._document, self.place)):
            return self._object(token.start(kind), closer, depth + 1)
        items = self._items(closer, depth + 1)
        return items[0] if len(opener) > 1 and len(items) == 1 else items  # as in np.float64(0.5)

    def _items(self, closer: str, depth: int) -> list[Any]:
        items = []
        while (token := self._token())["mark"] != closer:
            items.append(self._decoded(token, depth) or self._value(token, depth))
            if self._expect(",", closer) == closer:
                break
        return items

    def _decoded(self, token: re.Match[str], depth: int) -> Object | None:
        """An object in a list, by Python's much faster decoder. All that is inside it gets its place."""
        if self._decode is None or token["open"] != "{":
            return None
        try:
            found, end = self._decode(self._document, token.start("open"))
        except (ValueError, RecursionError):
            self._decode = None
            return None
        if is_too_deep(found, self._document[self.place - 1 : end], depth):
            self._decode = None  # The slow way finds the place.
            return None
        self.place = end if found else self.place
        return cast(Object, found)

    def _placed(self, cells: dict[str, Any]) -> Object:
        found = Object(cells)
        found.place = self.place - 1
        return found

    def _object(self, place: int, closer: str, depth: int) -> Object:
        """`{"key": value}`, or a dataclass's `Name(key=value)`."""
        found = Object()
        found.place = place
        while (token := self._token())["mark"] != closer:
            key = token["word"] if closer == ")" else token["string"] and self._value(token, depth)
            if key is None:
                raise LiteralError("a key", token.end() - 1)
            self._expect("=" if closer == ")" else ":")
            found[sys.intern(str(key))] = self.value(depth)
            if self._expect(",", closer) == closer:
                break
        return found

    def _expect(self, *marks: str) -> str:
        token = self._token()
        if token["mark"] not in marks:
            raise LiteralError(" or ".join(map(repr, marks)), token.end() - 1)
        return token["mark"]
