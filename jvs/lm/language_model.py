"""A back-off n-gram model, as users hold it."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np

from jvs.errors import InputError, ModelError
from jvs.formats.files.array_folder import MANIFEST, Stored, check_replaceable, read_folder, write_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.jit import Array, kernel
from jvs.lm.arpa_reader import read_arpa
from jvs.lm.arpa_writer import write_arpa
from jvs.lm.lookup import token_scores
from jvs.lm.scores import Scorer, split_words
from jvs.lm.trie import NO_NODE, Trie, advance, order_of
from jvs.lm.vocabulary import START, Vocabulary

BINARY_SUFFIX = ".jvslm"
_KIND, _FORMAT = "language model", 1


@dataclass(frozen=True)
class Training:
    """What the training text held, counted with its weights. `oov` words became <unk>."""

    sentences: int
    words: int
    oov: int
    notices: list[str] = field(default_factory=list)

    @property
    def oov_rate(self) -> float:
        return self.oov / self.words


class LanguageModel(Scorer):
    """Made by `train`, `load`, `prune` or `Mixture.merge`. Threads can share one."""

    def __init__(self, vocabulary: Vocabulary, trie: Trie, training: Training | None = None) -> None:
        self._vocabulary, self._trie = vocabulary, trie
        #: None unless the model has just been trained.
        self.training = training

    def __repr__(self) -> str:
        return f"<LanguageModel: {describe_counts(self)}>"

    @property
    def order(self) -> int:
        return order_of(self._trie)

    @property
    def counts(self) -> tuple[int, ...]:
        """How many n-grams each order has."""
        return tuple(np.diff(self._trie.firsts).tolist())

    @property
    def start(self) -> int:
        """The state at the start of a sentence."""
        return self._advance(NO_NODE, START)[1]

    def advance(self, state: int | None, word: str) -> tuple[float, int]:
        """The word's log10 probability, and the next state. The state None is no history at all."""
        state = NO_NODE if state is None else state
        if not NO_NODE <= state < len(self._trie.backoffs):
            raise InputError(f"{state} is not a state of this model")
        if split_words(word) != [word]:
            raise InputError(f"{word!r} is not one word")
        return self._advance(state, int(self._ids([word])[0]))

    def save(self, path: StrPath) -> None:
        """As ARPA, with gzip if the name ends in .gz; or in binary form if it ends in .jvslm."""
        with saving(path) as save:
            save(self)

    def _advance(self, state: int, word: int) -> tuple[float, int]:
        following = np.zeros(1, np.int64)
        return _advance(self._trie, state, word, following), int(following[0])

    def _token_scores(self, ids: Array) -> Array:
        return token_scores(self._trie, ids)


@runtime_checkable
class Mergeable(Protocol):
    def merge(self) -> LanguageModel: ...


AnyModel = LanguageModel | Mergeable | StrPath


def load(path: StrPath, *, encoding: str | None = None) -> LanguageModel:
    """Read an ARPA file, or map a binary model into memory."""
    if os.fspath(path) == "-" or not Path(path).is_dir():
        return LanguageModel(*read_arpa(path, encoding))
    arrays = read_folder(Path(path), _KIND, _FORMAT).arrays
    try:
        return model_from(arrays)
    except KeyError as error:
        raise ModelError(
            f"{Path(path, MANIFEST)} lacks the array {error}; convert the model again"
        ) from error


def as_model(model: AnyModel) -> LanguageModel:
    if isinstance(model, Mergeable):
        return model.merge()
    return model if isinstance(model, LanguageModel) else load(model)


@contextmanager
def saving(path: StrPath) -> Iterator[Callable[[LanguageModel], None]]:
    """Check that a model could be written there, before the work of making it."""
    if os.fspath(path).lower().endswith(f"{BINARY_SUFFIX}.gz"):
        raise InputError("the binary form is mapped into memory, so it cannot be compressed; drop .gz", path)
    if Path(path).suffix.lower() == BINARY_SUFFIX:
        check_replaceable(Path(path), _KIND)
        yield lambda model: write_folder(
            Path(path), _KIND, Stored(_FORMAT, {"counts": model.counts}, model_arrays(model))
        )
    else:
        with open_output(path) as stream:
            yield lambda model: write_arpa(model._vocabulary, model._trie, stream)


def describe_counts(model: LanguageModel) -> str:
    return ", ".join(f"{count:,} {order}-grams" for order, count in enumerate(model.counts, 1))


def model_from(arrays: Mapping[str, Array]) -> LanguageModel:
    vocabulary = Vocabulary(*(arrays[f"vocabulary-{name}"] for name in Vocabulary._fields))
    return LanguageModel(vocabulary, Trie(*(arrays[name] for name in Trie._fields)))


def model_arrays(model: LanguageModel) -> dict[str, Array]:
    vocabulary = {f"vocabulary-{name}": array for name, array in model._vocabulary._asdict().items()}
    return vocabulary | model._trie._asdict()


@kernel
def _advance(trie: Trie, state: int, word: int, following: Array) -> float:
    probability, following[0] = advance(trie, state, word)
    return probability
