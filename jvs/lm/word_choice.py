"""Read the training text once, and choose the model's words."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.transcripts.memory.cells import as_strings
from jvs.formats.transcripts.memory.kinds import items_of, refuse_non_rows, refuse_table
from jvs.jit import Array
from jvs.lm.corpus import CorpusReader, Sentences, Text, path_of
from jvs.lm.language_model import load
from jvs.lm.spill import RowFile, Scratch
from jvs.lm.vocabulary import (
    END,
    SPACE,
    SPECIAL_WORDS,
    UNKNOWN,
    Vocabulary,
    ids_of,
    make_vocabulary,
    word_count,
    word_list,
)

_PART_IDS = 1 << 18
_CONTROLS_TO_SPACES = bytes(max(byte, SPACE) for byte in range(256))
_NOT_WORDS = {*SPECIAL_WORDS, b"<UNK>", b"<eps>", b"#0"}  # the last two are in Kaldi's words.txt


@dataclass
class StoredText:
    """The text as ids, so that a pipe can be read twice, with each word's weighted frequency."""

    words: list[bytes]
    frequencies: Array
    ids: RowFile
    weights: RowFile
    parts: list[tuple[int, int]]  # how many ids and sentences lie before each cut

    def replay(self, new_ids: Array) -> Iterator[Sentences]:
        for (first_id, first), (last_id, last) in zip(self.parts, self.parts[1:], strict=False):
            ids, weights = self.ids.read(first_id, last_id), self.weights.read(first, last)
            yield Sentences(new_ids[ids.ravel()], weights.view(np.int64).ravel())
        self.ids.close()
        self.weights.close()


def store_text(reader: CorpusReader, text: Text, scratch: Scratch) -> StoredText:
    stored = StoredText([], np.zeros(0), RowFile(scratch, 1), RowFile(scratch, 2), [(0, 0)])
    for sentences in _joined(part for part in reader.read(text) if len(part.ids)):
        frequencies = np.bincount(sentences.ids, sentences.token_weights(), word_count(reader.vocabulary))
        frequencies[: len(stored.frequencies)] += stored.frequencies
        stored.frequencies = frequencies
        stored.ids.append(sentences.ids)
        stored.weights.append(sentences.weights.view(np.uint32).reshape(-1, 2))
        stored.parts.append((stored.ids.count, stored.weights.count))
    stored.words = word_list(reader.vocabulary)
    return stored


def _joined(chunks: Iterable[Sentences]) -> Iterator[Sentences]:
    waiting: list[Sentences] = []
    for chunk in chunks:
        waiting.append(chunk)
        if sum(len(part.ids) for part in waiting) >= _PART_IDS:
            yield Sentences(*map(np.concatenate, zip(*waiting, strict=True)))
            waiting = []
    if waiting:
        yield Sentences(*map(np.concatenate, zip(*waiting, strict=True)))


def choose_words(
    seen: list[bytes], counts: Array, fixed: set[bytes] | None, most: int | None, least_count: int
) -> tuple[Vocabulary, Array]:
    """The vocabulary, in byte order so that the text's order leaves no trace; and the text's ids in it."""
    frequencies = dict(zip(seen[END + 1 :], counts[END + 1 :].tolist(), strict=True))
    frequencies.pop(b"<UNK>", None)
    words = sorted(frequencies if fixed is None else fixed)
    if least_count > 1:
        words = [word for word in words if frequencies.get(word, 0) >= least_count]
    if most is not None:
        words = sorted(sorted(words, key=lambda word: -frequencies.get(word, 0))[:most])
    vocabulary = make_vocabulary([*SPECIAL_WORDS, *words])
    return vocabulary, np.maximum(ids_of(vocabulary, seen), UNKNOWN).astype(np.uint32)


def read_words(source: StrPath | Iterable[str], encoding: str | None) -> set[bytes]:
    """The first word of each line, so that a lexicon or Kaldi's words.txt will do; or a model's words."""
    if not isinstance(source, str | os.PathLike):
        refuse_non_rows(source)
        refuse_table(source, "the column of words")
        lines = [
            word.encode("utf-8", "replace") for word in as_strings(list(items_of(source)), "a vocabulary")
        ]
    elif Path(source).is_dir():
        lines = word_list(load(source)._vocabulary)
    else:
        with open_input(source) as stream:
            lines = [
                line for _, chunk in TextInput(stream, encoding).utf8_chunks() for line in chunk.split(b"\n")
            ]
        if b"\\1-grams:" in (stripped := list(map(bytes.strip, lines))):
            unigrams = takewhile(
                lambda line: line[:1] != b"\\", stripped[stripped.index(b"\\1-grams:") + 1 :]
            )
            lines = [line.split(None, 1)[-1] for line in unigrams if line]
    words = {
        fields[0] for line in lines if (fields := line.translate(_CONTROLS_TO_SPACES).split())
    } - _NOT_WORDS
    if not words:
        raise InputError(
            "the vocabulary has no words; write one on each line",
            path_of(source),
        )
    return words
