"""Which of the transcripts' read options also fit a file of held-out utterances, such as dev or eval.

Such a file may be laid out otherwise, so an option reaches it only where it is evidently meant.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from jvs.errors import InputError, Kind
from jvs.formats.files.streams import StrPath, open_input, open_output
from jvs.formats.tables.header import column_number
from jvs.formats.transcripts.reader import ReadOptions, Rows, can_be_read_again, open_transcripts, path_of

T = TypeVar("T")
_MAY_BE_NAMES = ("sheet", "id_column", "text_column", "reading_column")
_COPIED_BYTES = 1 << 20


class _Look(NamedTuple):
    """What detection makes of a file."""

    layout: tuple[str, dict[str, str], dict[str, int]]
    first_text: list[str]


@dataclass(frozen=True)
class HeldOutReading:
    """`options` were given for `transcripts`."""

    options: ReadOptions
    transcripts: StrPath | Rows | None = None

    def load(self, source: StrPath | Rows, load: Callable[[Any, ReadOptions], T]) -> T:
        """Detection of the encoding comes first. If nothing works, the error is that of the best fit."""
        if replace(self.options, readings=None) == ReadOptions():
            return load(source, ReadOptions())
        with _repeatable(source) as again:
            errors = []
            for options in self._attempts(again):
                try:
                    return load(again, options)
                except InputError as error:
                    errors.append(error)
            raise next((error for error in errors if error.kind is not Kind.ENCODING), errors[0])

    def _attempts(self, source: StrPath | Rows) -> Iterator[ReadOptions]:
        encodings = dict.fromkeys([None, self.options.encoding if path_of(source) else None])
        given = {
            name: value
            for name in (*_MAY_BE_NAMES, "format", "header")
            if (value := getattr(self.options, name)) is not None
        }
        if _is_same_file(source, self.transcripts):  # it is named again for another sheet
            given.pop("sheet", None)
        for encoding in encodings:
            yield _most_that_fit(source, self._meant(source, given, encoding), encoding)
        for encoding in encodings:  # what cannot be read otherwise takes whatever helps
            yield _most_that_fit(source, given, encoding)

    def _meant(self, source: StrPath | Rows, given: dict[str, Any], encoding: str | None) -> dict[str, Any]:
        """Names hold for any file that has them. The rest needs a file that looks like the transcripts."""
        meant = {
            name: value
            for name, value in given.items()
            if name in _MAY_BE_NAMES and column_number(value) is None
        }
        if meant == given or not can_be_read_again(self.transcripts):
            return meant
        ours = _look(source, _most_that_fit(source, _only(meant, "sheet"), encoding))
        theirs = _look(self.transcripts, ReadOptions(encoding=self.options.encoding, **_only(meant, "sheet")))
        is_alike = ours and theirs and ours.layout == theirs.layout
        # A header that detection misses is a first row, which must not be lost from a file that has none.
        if ours and theirs and is_alike and (not self.options.header or ours.first_text == theirs.first_text):
            return given
        names = _column_names(self.transcripts, self.options)
        return {f"{role}_column": names[role] for role in self.options.columns if role in names} | meant


def _only(given: dict[str, Any], name: str) -> dict[str, Any]:
    return {name: given[name]} if name in given else {}


def _is_same_file(first: StrPath | Rows, second: StrPath | Rows | None) -> bool:
    return can_be_read_again(first) and can_be_read_again(second) and Path(first).samefile(second or "")


def _most_that_fit(source: StrPath | Rows, given: dict[str, Any], encoding: str | None) -> ReadOptions:
    for size in range(len(given), 0, -1):
        for chosen in combinations(given.items(), size):
            options = ReadOptions(encoding=encoding, **dict(chosen))
            with suppress(InputError), open_transcripts(source, options):
                return options
    return ReadOptions(encoding=encoding)


def _look(source: StrPath | Rows, options: ReadOptions) -> _Look | None:
    with suppress(InputError), open_transcripts(source, options) as reader:
        first = [rows.texts[0] for rows, _ in zip(reader.batches(1), range(1), strict=False)]
        return _Look((reader.format, reader.column_names, reader.positions), first)
    return None


def _column_names(source: StrPath | Rows, options: ReadOptions) -> dict[str, str]:
    with suppress(InputError), open_transcripts(source, replace(options, readings=None)) as reader:
        return {role: name for role, name in reader.column_names.items() if column_number(name) is None}
    return {}


@contextmanager
def _repeatable(source: StrPath | Rows) -> Iterator[StrPath | Rows]:
    """A pipe or an iterator gives its rows only once."""
    if (path := path_of(source)) is None:
        yield list(source) if isinstance(source, Iterator) else source
    elif can_be_read_again(path) or (path != "-" and not os.path.lexists(path)):
        yield path
    else:
        with tempfile.TemporaryDirectory(prefix="jvs-") as folder:
            copy = Path(folder, Path(path).name.removesuffix(".gz"))
            with open_input(path) as stream, open_output(copy) as output:
                while data := stream.read(_COPIED_BYTES):
                    output.write(data)
            try:
                yield copy
            except InputError as error:
                raise InputError(error.detail, path, error.line) from None
