"""The errors that jvs raises on purpose, and the wording of errors and notices.

A message names an option once, with `option`, and is put together with `+`:

    >>> message = "if it is not, give " + option("header", False)
    >>> print(message)
    if it is not, give header=False
    >>> print(for_command_line(message))
    if it is not, give --no-header

The text around an option may hold any path or cell, of which a very long one loses its middle.
An f-string or `join` makes a plain string of a message, in which the command line would show the keyword.
"""

import os
import re
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple, Self

# A message quotes at most a line's worth of a file, whose one cell may hold megabytes.
_QUOTE = re.compile(r"""(?<![^\W_b])(?:'(?:[^'\\\n]|\\.){160,}+'|"(?:[^"\\\n]|\\.){160,}+")|\S{400,}""")
_LONGEST_QUOTE, _LONGEST_PART = 160, 1000


class Kind(StrEnum):
    """What an error, a row's problem or a notice is about. Test this, never the wording."""

    MISSING_FILE = "missing_file"
    #: The bytes are not text in the encoding that was detected or given.
    ENCODING = "encoding"
    #: The file is of no format that jvs reads, or not of the one that the options are for.
    FORMAT = "format"
    #: A column is missing, or it is not clear which holds what.
    COLUMNS = "columns"
    #: Lattices have numbers for words, and there is no table of them.
    MISSING_SYMBOLS = "missing_symbols"
    #: A line, a document or what an archive unpacks to is over its limit.
    TOO_LARGE = "too_large"
    # Problems of one row.
    MISSING_READING = "missing_reading"
    MISSING_TEXT = "missing_text"
    ONLY_NOISE = "only_noise"
    #: Its count or its confidence cannot be used.
    BAD_NUMBER = "bad_number"
    #: A notice that nothing but their look says which are the ids.
    GUESSED_IDS = "guessed_ids"


class Wording(NamedTuple):
    """The part of a message that differs between Python and the command line."""

    python: str
    command_line: str
    keyword: str | None = None


def _shortened(text: str) -> str:
    """Without the middle of each long quotation, and of the whole if it is still far too long."""
    if len(text) <= _LONGEST_QUOTE:
        return text
    text = _QUOTE.sub(lambda quote: _ends(quote[0], _LONGEST_QUOTE), _ends(text, 100 * _LONGEST_PART))
    return _ends(text, _LONGEST_PART)


def _ends(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length // 2]}…{text[1 - length // 2 :]}"


class Message(str):
    """A string in Python's wording that remembers the command line's, and may have a kind.

    Without `kind`, it has that of the first part that has one.
    """

    parts: tuple[str | Wording, ...]
    kind: Kind | None

    def __new__(cls, *parts: str | Wording, kind: Kind | None = None) -> Self:
        flat: list[str | Wording] = []
        for part in parts:
            if isinstance(part, Message):
                flat += part.parts
                kind = kind or part.kind
            else:
                flat.append(_shortened(part) if isinstance(part, str) else part)
        texts = [cls._shown(part) if isinstance(part, Wording) else str(part) for part in flat]
        message = super().__new__(cls, "".join(texts))
        message.parts, message.kind = tuple(flat), kind
        return message

    @staticmethod
    def _shown(wording: Wording) -> str:
        return wording.python

    def __add__(self, other: str) -> Self:
        return type(self)(self, other)

    def __radd__(self, other: str) -> Self:
        return type(self)(other, self)


class Problem(Message):
    """Why one row is unusable. It is written out as a `reason`, so it reads the same for every caller."""

    @staticmethod
    def _shown(wording: Wording) -> str:
        return wording.command_line


def option(keyword: str, value: object = None, *, flag: str | None = None) -> Message:
    """An option's name, for a message.

    Args:
        keyword: Its name in Python. `text_column` is `text_column=` or `--text-column`.
        value: One to suggest. `format='text'` is `--format text`, `header=True` is `--header`,
            and `header=False` is `--no-header`.
        flag: Its name on the command line, if that does not follow from the keyword.
    """
    flag = flag or ("--no-" if value is False else "--") + keyword.replace("_", "-")
    if value is None:
        return Message(Wording(f"{keyword}=", flag, keyword))
    command_line = flag if isinstance(value, bool) else f"{flag} {value}"
    return Message(Wording(f"{keyword}={value!r}", command_line, keyword))


def worded(*, python: str, command_line: str) -> Message:
    """A part of a message that differs by more than an option's name, such as a whole call."""
    return Message(Wording(python, command_line))


def joined_messages(separator: str, messages: Iterable[str]) -> Message:
    """What `separator.join` gives, but still able to take the command line's wording."""
    parts = [part for message in messages for part in (separator, message)]
    return Message(*parts[1:])


def for_command_line(message: str) -> str:
    """The message with flags in place of keywords. A plain string stays as it is."""
    return str(Problem(message))


def kind_of(message: str | None) -> Kind | None:
    """The kind of a notice or of a row's problem. A plain string has none."""
    return message.kind if isinstance(message, Message) else None


class JvsError(Exception):
    """Something the user can mend; the message gives the cause and the remedy.

    Attributes:
        kind: What it is about, as a string such as `"missing_file"`, `"encoding"`, `"format"` or
            `"columns"`, or None. A later release may give a kind to an error that has none.
        path: The file at fault, or None. `-` is standard input.
        line: The 1-based line of that file, or None.
        detail: The message without the path and line that start it.
    """

    path: str | None = None
    line: int | None = None

    def __init__(self, message: str = "", *, kind: Kind | None = None) -> None:
        self.kind = kind or kind_of(message)
        self.reword(message)

    @property
    def message(self) -> str:
        """What `str` gives, but still able to take the command line's wording."""
        return Message(*self.args)

    def reword(self, detail: str) -> None:
        """Replace `detail`, for a caller that knows more than the code that raised the error."""
        self.detail = Message(detail, kind=self.kind)
        name = "standard input" if self.path == "-" else self.path
        place = ", ".join(part for part in (name, self.line and f"line {self.line}") if part)
        # Pickle calls the class with `args`, and then restores the attributes.
        self.args = (f"{place}: " + self.detail if place else self.detail,)


class InputError(JvsError, ValueError):
    """A file or an argument cannot be used. It is a `JvsError` and a `ValueError`."""

    def __init__(
        self,
        message: str,
        path: str | os.PathLike[str] | None = None,
        line: int | None = None,
        *,
        kind: Kind | None = None,
    ) -> None:
        self.path = None if path is None else os.fspath(path)
        self.line = line
        super().__init__(message, kind=kind)


class OutputError(JvsError):
    """A result cannot be written. It is a `JvsError`."""


class ModelError(JvsError):
    """A stored model, graph or index is missing, damaged, or from a later release. It is a `JvsError`."""
