"""NIST's XML as a stream of records, in memory that does not grow with the file."""

import codecs
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from jvs.errors import InputError, Kind
from jvs.formats.files.encodings import DAMAGE, MARK_DAMAGE, guess_encoding, initial_encoding, is_valid
from jvs.formats.files.lines import BLOCK_BYTES, with_lf
from jvs.formats.files.streams import ByteInput
from jvs.search.fields import head_of, number_in

# In characters. A line may be long, since some programs write a whole document on one.
LONGEST_LINE, LONGEST_GAP, LONGEST_VALUE = 16_000_000, 1_000_000, 4096
_DEEPEST = 20
_DECLARED_ENCODING = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""").match
_STARTS = ("<?xml", "<!", "<kw", "<ecf", "<stdlist", "<termlist")


@dataclass(slots=True)
class Record:
    """An element without its children."""

    tag: str
    attributes: dict[str, str]
    path: str
    line: int
    text: str = ""

    def get(self, name: str, default: str | None = None) -> str:
        """Without a default, the attribute is required."""
        value = self.attributes.get(name, default)
        if value is None or (default is None and not value.strip()):
            raise self.error(f"a <{self.tag}> lacks its {name}; mend it")
        if len(value) > LONGEST_VALUE:
            raise self.error(f"its {name} has over {LONGEST_VALUE:,} characters; mend it")
        return sys.intern(value.strip())

    def number(self, name: str, default: str | None = None) -> float:
        return number_in(self.get(name, default), self.path, self.line)

    def error(self, message: str) -> InputError:
        return InputError(message, self.path, self.line)


def is_xml(stream: ByteInput) -> bool:
    return head_of(stream).lstrip().startswith(_STARTS)


def records(stream: ByteInput, tags: tuple[str, ...], encoding: str | None = None) -> Iterator[Record]:
    """The elements with these tags, in order. The first tag is the root's, and each is inside the one before.

    Only the last has its text.
    """
    reader = _Reader(stream.path, tags)
    for text in _decoded(stream, encoding):
        yield from reader.feed(text)
    yield from reader.feed("", is_last=True)


class _Reader:
    def __init__(self, path: str, tags: tuple[str, ...]) -> None:
        self._path, self._tags = path, tags
        self._open: list[Record] = []
        self._ready: list[Record] = []
        self._depth = self._gap = self._column = self._blank_lines = 0
        self._line, self._has_begun = 1, False
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._add_text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_default

    def feed(self, text: str, *, is_last: bool = False) -> list[Record]:
        self._measure(text)
        if not self._has_begun:  # XML allows nothing before its declaration, but editors leave blank lines
            text = text.lstrip().lstrip("\ufeff")
            self._has_begun, self._blank_lines = bool(text), self._line - 1 - text.count("\n")
        try:
            self._parser.Parse(text.encode("utf-8", "replace"), is_last)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
            raise InputError(cause + "; mend it", self._path, error.lineno + self._blank_lines) from None
        ready, self._ready = self._ready, []
        if ready:
            self._gap = 0
        elif self._gap > LONGEST_GAP:
            cause = f"over {LONGEST_GAP:,} characters pass without a whole <{self._tags[-1]}>"
            raise InputError(cause + "; remove the long text or comment", self._path, self._line)
        return ready

    def _measure(self, text: str) -> None:
        if (place := text.find(DAMAGE)) >= 0:
            cause = "some bytes here are not text in the file's encoding; retype the line, and save as UTF-8"
            raise InputError(cause, self._path, self._line + text.count("\n", 0, place), kind=Kind.ENCODING)
        self._gap += len(text)
        self._line += text.count("\n")
        self._column = len(text) - text.rfind("\n") - 1 + (0 if "\n" in text else self._column)
        if self._column > LONGEST_LINE:
            cause = f"the line has over {LONGEST_LINE:,} characters; put each element on a line of its own"
            raise InputError(cause, self._path, self._line)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth == 1 and tag != self._tags[0]:
            raise self._error(f"this is a <{tag[:30]}>, where a <{self._tags[0]}> is needed")
        if self._depth > _DEEPEST:
            raise self._error(f"elements are nested over {_DEEPEST} deep; close them")
        if tag not in self._tags:
            return
        if (level := self._tags.index(tag)) != len(self._open):
            place = f"directly in a <{self._tags[level - 1]}>" if level else "only at the top"
            raise self._error(f"a <{tag}> belongs {place}; move it")
        self._open.append(Record(tag, attributes, self._path, self._parsed_line()))
        if tag != self._tags[-1]:
            self._ready.append(self._open[-1])

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if tag == self._tags[-1]:
            self._ready.append(self._open.pop())
        elif tag in self._tags:
            self._open.pop()

    def _add_text(self, text: str) -> None:
        if len(self._open) == len(self._tags):
            record = self._open[-1]
            record.text += text
            if len(record.text) > LONGEST_VALUE:
                raise record.error(f"a <{record.tag}> has over {LONGEST_VALUE:,} characters; shorten it")

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("it declares an entity, and jvs expands none; write the text out")

    def _refuse_default(self, _tag: str, _name: str, _type: str, default: str | None, _required: int) -> None:
        if default is not None:
            raise self._error("it declares an attribute's default, and jvs applies none; write the value out")

    def _parsed_line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _error(self, message: str) -> InputError:
        return InputError(message, self._path, self._parsed_line())


def _decoded(stream: ByteInput, requested: str | None) -> Iterator[str]:
    """In blocks, with LF. `TextInput` would hold a whole line."""
    declared = _DECLARED_ENCODING(head_of(stream).lstrip())
    encoding, decoder = initial_encoding(stream.peek(4096), requested, stream.path), None
    was_cr = False
    while block := stream.peek(BLOCK_BYTES):
        if encoding is None and not block.isascii():
            encoding = _encoding_of(stream, declared[1] if declared else "utf-8")
        if encoding and not decoder:
            decoder = codecs.getincrementaldecoder(encoding)(MARK_DAMAGE)
        stream.read(len(block))
        is_last = not stream.peek(1)
        text = decoder.decode(block, is_last) if decoder else block.decode("ascii")
        text, was_cr = text.removeprefix("\n" if was_cr else ""), text.endswith("\r")
        yield with_lf(text.rstrip("\x1a\0") if is_last else text)


def _encoding_of(stream: ByteInput, declared: str) -> str:
    """An editor that saves in another encoding leaves the declaration as it was."""
    ahead = stream.peek(2 * BLOCK_BYTES)
    whole = ahead[: ahead.rfind(b">") + 1]
    if is_valid(whole, "utf-8"):
        return "utf-8"
    if declared.lower().startswith("utf"):
        return guess_encoding(whole.replace(b"><", b">\n<"), stream.path) or "utf-8"
    try:
        return initial_encoding(b"", declared, stream.path) or "utf-8"
    except InputError:
        cause = f"it declares the unknown encoding {declared[:30]!r}; save it as UTF-8"
        raise InputError(cause, stream.path, 1, kind=Kind.ENCODING) from None
