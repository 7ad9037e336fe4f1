"""Tokenized text, line for line, and as ids."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.transcripts.parquet import is_parquet
from jvs.jit import Array
from jvs.lm.corpus import MOST_TOKENS, TOO_MANY_TOKENS, CorpusReader
from jvs.lm.vocabulary import SPECIAL_WORDS, make_vocabulary
from jvs.progress import report_progress

EDGE = 0  # ends a sentence, and stands for whatever else is never joined
_WORDS = re.compile(r"[^\x00- ]+").findall
_WITH_COUNT = re.compile(r"(.*)\t *([0-9]{1,15})[ \t]*").fullmatch


class Line(NamedTuple):
    words: Sequence[str]
    times: int | None = None  # a query log's count

    @property
    def weight(self) -> int:
        return 1 if self.times is None else self.times

    def __str__(self) -> str:
        return " ".join(self.words) + ("" if self.times is None else f"\t{self.times}")


class Encoded(NamedTuple):
    ids: Array
    weights: Array


def split_line(line: str) -> list[str]:
    return _WORDS(line)


@contextmanager
def open_text(path: StrPath, encoding: str | None) -> Iterator[TextInput]:
    if is_parquet(path):
        remedy = "write the corpus with " + option("to", "text")
        raise InputError("units are made from text, not Parquet; " + remedy, path)
    with open_input(path) as stream:
        yield TextInput(stream, encoding)


def read_lines(text: TextInput, counts: bool | None, notices: list[str]) -> Iterator[list[Line]]:
    """Some lines at a time, the blank ones too. None detects whether they end in counts."""
    has_counts = CorpusReader(make_vocabulary(SPECIAL_WORDS), counts=counts, notices=notices).inspect(text)
    shared: dict[str, str] = {}
    for first, chunk in text.utf8_chunks():
        report_progress("Reading text", None, first - 1)
        lines = []
        for number, line in enumerate(chunk.decode().split("\n")[:-1], first):
            parts = _WITH_COUNT(line) if has_counts else None
            if has_counts and not parts and line.strip():
                remedy = "mend it, or give " + option("counts", False)
                raise InputError("the line must end in a tab and a count; " + remedy, text.path, number)
            words = _WORDS(parts[1] if parts else line)
            lines.append(Line(list(map(shared.setdefault, words, words)), int(parts[2]) if parts else None))
        yield lines


def read_corpus(path: StrPath, counts: bool | None, encoding: str | None, notices: list[str]) -> list[Line]:
    with open_text(path, encoding) as text:
        lines = [
            line for part in read_lines(text, counts, notices) for line in part if line.words and line.weight
        ]
    if not lines:
        raise InputError(
            "the text has no sentences; write one on each line, with spaces between its words", path
        )
    if sum(line.weight * len(line.words) for line in lines) >= MOST_TOKENS / 1024:
        raise InputError(TOO_MANY_TOKENS.replace("62", "52"), path)
    return lines


def count_words(lines: Iterable[Line]) -> Counter[str]:
    counts = Counter[str]()
    for line in lines:
        counts.update(
            line.words
            if line.weight == 1
            else {word: line.weight * line.words.count(word) for word in line.words}
        )
    return counts


def encode(lines: Sequence[Line], pieces: Mapping[str, Sequence[int]]) -> Encoded:
    """Each word as the ids of its pieces, and EDGE after each line."""
    numbers = {word: number for number, word in enumerate(pieces, 1)}
    words = np.fromiter(
        chain.from_iterable((*map(numbers.__getitem__, line.words), 0) for line in lines), np.int64
    )
    weights = np.array([line.weight for line in lines], np.int64).repeat(
        [len(line.words) + 1 for line in lines]
    )
    sizes = np.array([1, *map(len, pieces.values())])
    flat, lengths = np.fromiter(chain([EDGE], *pieces.values()), np.int32), sizes[words]
    shifts = (sizes.cumsum() - sizes)[words] - (lengths.cumsum() - lengths)
    return Encoded(flat[shifts.repeat(lengths) + np.arange(lengths.sum())], weights.repeat(lengths))
