"""Tokenized text and query logs, as word ids."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np

from jvs.errors import InputError, option, worded
from jvs.formats.files.lines import SAMPLE_ROWS, TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.tables.shapes import is_japanese, share
from jvs.formats.transcripts.memory.cells import RowsError, is_missing
from jvs.formats.transcripts.memory.kinds import is_key_set, is_table, items_of, refuse_non_rows, refuse_table
from jvs.formats.transcripts.parquet import arrow_batches, is_parquet, sentence_lines
from jvs.formats.transcripts.records import ReadOptions
from jvs.jit import Array, kernel
from jvs.lm.recent_words import no_recent_words, recent_word
from jvs.lm.tokenizer import Tokenizer, open_tokenizer
from jvs.lm.vocabulary import (
    END,
    LINE_FEED,
    PADDING,
    SPACE,
    START,
    UNKNOWN,
    Vocabulary,
    padded,
    with_room,
)
from jvs.progress import report_progress

#: A file, or any number of files (as Paths) and sentences (as strings or lists of words).
Text = StrPath | Iterable[os.PathLike[str] | str | Sequence[str]]
_ENDS_IN_COUNT = re.compile(r"\t *[-+]?[0-9][0-9.,]*\s*$").search
_STARTS_WITH_ID = re.compile(r"([A-Za-z_.-]*[0-9][A-Za-z0-9_.-]*)[ \t]+[^0-9\s]").match
_PARTED_BY_WIDE_SPACE = re.compile("[^ ]\u3000[^ ]").search
_STARTS_WITH_COUNT = re.compile(r" +[0-9]+ \S|[0-9]+\t").match
MOST_TOKENS, TOO_MANY_TOKENS = 2.0**62, "the counts add up to more than 2^62; scale them down"
#: For messages that ask for tokens.
NORMALIZE_TO_TEXT = worded(
    python="jvs.normalize_file(..., to='text')", command_line="jvs normalize --to text"
)
_MOST_DIGITS = 15
_TAB, _ZERO, _NINE = map(ord, "\t09")
_SENTENCES_AT_ONCE = 8192
_ONE_COLUMN = 'the tokenized sentences alone, such as frame["tokens"]'


def path_of(text: object) -> StrPath | None:
    return text if isinstance(text, str | os.PathLike) else None


def column_items(text: Any) -> Iterable[Any]:
    """Sentences in memory. A table is refused, since its `text` column is seldom the tokenized one."""
    refuse_non_rows(text)
    refuse_table(text, _ONE_COLUMN)
    if isinstance(text, Mapping) and not is_key_set(text):
        raise RowsError(f"a mapping cannot be used here; give {_ONE_COLUMN}")
    return items_of(text)


def line_of(words: Any) -> str:
    """A sentence that is not a string: a list of words, or an empty cell."""
    if not isinstance(words, list | tuple):
        if is_missing(words):
            return ""
        if isinstance(words, Mapping | set | frozenset | bytes) or is_table(words):
            raise RowsError(
                f"a sentence is a string or a list of words, not a {type(words).__name__}; give {_ONE_COLUMN}"
            )
    try:
        return " ".join(words)
    except TypeError:
        raise RowsError(f"a sentence is a string or a list of words, not {words!r:.60}") from None


class Sentences(NamedTuple):
    ids: Array  # END follows each sentence
    weights: Array  # by sentence

    def token_weights(self) -> Array:
        if (self.weights == 1).all():
            return np.ones(len(self.ids), np.int64)
        return np.repeat(self.weights, np.diff(np.flatnonzero(self.ids == END), prepend=-1))


class Cutting(NamedTuple):
    """How to read text that is not yet cut into tokens."""

    tokenizer: Tokenizer
    options: ReadOptions


def cutting_of(tokenizer: StrPath | None, token_names: str, options: ReadOptions | None) -> Cutting | None:
    """From the keywords of `train`. None is for text that is already cut."""
    options = options or ReadOptions()
    if opened := open_tokenizer(tokenizer, token_names):
        return Cutting(opened, options)
    if given := [name for name, value in vars(options).items() if value is not None]:
        raise InputError(
            option(given[0]) + " is for transcripts, which are read only with " + option("tokenizer")
        )
    return None


@dataclass
class CorpusReader:
    """With `adds`, new words join the vocabulary; without, they are UNKNOWN. None detects `counts`."""

    vocabulary: Vocabulary
    adds: bool = False
    counts: bool | None = None
    encoding: str | None = None
    cutting: Cutting | None = None
    notices: list[str] = field(default_factory=list)
    _recent: Array = field(default_factory=no_recent_words, init=False, repr=False, compare=False)

    def read(self, text: Text) -> Iterator[Sentences]:
        if self.cutting:
            yield from self._read_uncut(text, *self.cutting)
            return
        if isinstance(text, str | os.PathLike):
            yield from self._read_file(text)
            return
        for is_file, items in groupby(column_items(text), lambda item: isinstance(item, os.PathLike)):
            if is_file:
                yield from (part for path in items for part in self._read_file(path))
                continue
            lines = (item.replace("\n", " ") if isinstance(item, str) else line_of(item) for item in items)
            first, has_counts = 1, False
            while chunk := list(islice(lines, _SENTENCES_AT_ONCE)):
                if first == 1:
                    has_counts = self._has_counts(chunk[:SAMPLE_ROWS], "the sentences")
                    if all(line.isascii() and "." in line and os.path.lexists(line) for line in chunk):
                        self.notices.append(
                            f"took {chunk[0]!r} as a sentence; in a list, a file must be a Path"
                        )
                yield self.encode("\n".join([*chunk, ""]).encode("utf-8", "replace"), has_counts, None, first)
                first += len(chunk)

    def _read_uncut(self, text: Text, tokenizer: Tokenizer, options: ReadOptions) -> Iterator[Sentences]:
        from jvs.lm.plain_text import PlainReader  # it loads every format of transcripts

        options, tokens, unknown = replace(options, encoding=options.encoding or self.encoding), 0, 0
        for texts, counts in PlainReader(options, self.counts, self.notices).read(text):
            sentences = tokenizer.cut(texts)
            tokens += sum(map(len, sentences))
            unknown += sum(sentence.count(tokenizer.unknown) for sentence in sentences)
            lines = [f"{' '.join(words)}\t{count}\n" for words, count in zip(sentences, counts, strict=True)]
            yield self.encode("".join(lines).encode(), True, None, 1)
        if 20 * unknown > tokens:
            remedy = "check that it is for Japanese"
            self.notices.append(
                f"the tokenizer does not know {unknown / tokens:.0%} of the tokens; " + remedy
            )

    def _read_file(self, path: StrPath) -> Iterator[Sentences]:
        if is_parquet(path):
            row = 1
            for batch in arrow_batches(path):
                yield self.encode(
                    sentence_lines(batch, self.counts, os.fspath(path)), True, os.fspath(path), row
                )
                row += len(batch)
            return
        with open_input(path) as stream:
            text = TextInput(stream, self.encoding)
            has_counts = self.inspect(text)
            for line, chunk in text.utf8_chunks():
                report_progress("Reading text", stream.fraction_read(), line - 1)
                yield self.encode(chunk, has_counts, text.path, line)

    def inspect(self, text: TextInput) -> bool:
        """Whether the lines end in counts."""
        if text.sample and text.sample[0].startswith("id\ttext\t"):
            raise InputError(
                "this is a table; give "
                + option("tokenizer")
                + ", or make its tokens with: "
                + NORMALIZE_TO_TEXT,
                text.path,
            )
        if text.sample and text.sample[0].strip() == "\\data\\":
            raise InputError(
                "this is an ARPA model, where text is needed; check the order of the arguments", text.path
            )
        lines = [line.partition("\t")[0].strip() for line in text.sample]
        if (
            share(
                lambda line: len(line) > 12 and " " not in line and ":" not in line and is_japanese(line),
                lines,
            )
            > 0.5
        ):
            self.notices.append(
                f"{text.path}: each line is one word; "
                + NORMALIZE_TO_TEXT
                + " cuts text into words, and "
                + option("tokenizer")
                + " into a recognizer's tokens"
            )
        if any(map(_PARTED_BY_WIDE_SPACE, lines)):
            self.notices.append(f"{text.path}: a full-width space does not part words; use ASCII spaces")
        ids = [found[1] for found in map(_STARTS_WITH_ID, text.sample) if found]
        if len(set(ids)) > max(0.9 * len(lines), 1) and not any(map(str.isdigit, ids)):
            self.notices.append(
                f"{text.path}: the lines seem to start with an id, which counts as a word; cut it off"
            )
        return self._has_counts(text.sample, text.path)

    def _has_counts(self, sample: Sequence[str], name: str) -> bool:
        has_counts = share(_ENDS_IN_COUNT, sample) > 0.5 if self.counts is None else self.counts
        if has_counts and self.counts is None:
            remedy = option("counts", False) + " does not"
            self.notices.append(f"{name}: took the number that ends each line as its count; " + remedy)
        is_table = has_counts and share(lambda line: line.strip().count("\t") > 1, sample) > 0.9
        if is_table or (self.counts is not False and share(_STARTS_WITH_COUNT, sample) > 0.9):
            self.notices.append(
                f"{name}: the lines seem to have an id or another number, which counts as a word; "
                "a query log has only the text, a tab and its count"
            )
        return has_counts

    def encode(self, chunk: bytes, has_counts: bool, path: str | None, first_line: int) -> Sentences:
        text, weights = padded(chunk), np.ones(chunk.count(b"\n") if has_counts else 0, np.int64)
        if has_counts:
            text = text.copy()
            if (line := _take_counts(text, weights)) >= 0:
                message = f"the line must end in a tab and a whole number of at most {_MOST_DIGITS} digits"
                raise InputError(
                    message + "; mend it, or give " + option("counts", False), path, first_line + line
                )
        if self.adds:
            self.vocabulary = with_room(self.vocabulary, len(text))
        ids, kept = np.empty(len(text) + 1, np.uint32), np.empty(len(text) // 2 + 1, np.int64)
        ids = ids[: _encode_lines(self.vocabulary, self._recent, text, weights, self.adds, ids, kept)].copy()
        return Sentences(ids, kept[: np.count_nonzero(ids == END)].copy())


@kernel
def _take_counts(text: Array, weights: Array) -> int:
    """Move each line's count from the text to `weights`. Returns the first line that lacks one, or -1."""
    start = line = 0
    for end in range(len(text)):
        if text[end] != LINE_FEED:
            continue
        at, weight, digits = end, 0, 0
        while at > start and text[at - 1] <= SPACE:
            at -= 1
        is_blank = at == start
        while at > start and _ZERO <= text[at - 1] <= _NINE and digits < _MOST_DIGITS:
            at -= 1
            weight, digits, text[at] = weight + (text[at] - _ZERO) * 10**digits, digits + 1, SPACE
        while at > start and text[at - 1] == SPACE:
            at -= 1
        if not is_blank and not (digits and at > start and text[at - 1] == _TAB):
            return line
        weights[line], start, line = weight, end + 1, line + 1
    return -1


@kernel
def _encode_lines(
    vocabulary: Vocabulary, recent: Array, text: Array, weights: Array, adds: int, ids: Array, kept: Array
) -> int:
    """A line's end, <s> and </s> all end a sentence, if one has begun. Returns the number of ids."""
    at = line = count = begun = sentences = 0
    while at < len(text) - PADDING:
        word, weight = UNKNOWN, weights[line] if len(weights) else 1
        if text[at] == LINE_FEED:
            word, at, line = END, at + 1, line + 1
        elif text[at] <= SPACE or not weight:
            at += 1
            continue
        else:
            word, at = recent_word(vocabulary, recent, text, at, adds)
        if word not in (START, END):
            ids[count] = max(word, UNKNOWN)
            count += 1
        elif count > begun:
            ids[count], kept[sentences] = END, weight
            count, begun, sentences = count + 1, count + 1, sentences + 1
    return count
