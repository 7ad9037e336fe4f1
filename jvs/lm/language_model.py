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
from jvs.formats.transcripts.memory.kinds import refuse_table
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
    """What a model's training text held, with each line counted as often as a query log says.

    Attributes:
        sentences: How many sentences.
        words: How many words.
        oov: How many of the words became `<unk>`.
        notices: Remarks for the user, which the command prints on standard error.
    """

    sentences: int
    words: int
    oov: int
    notices: list[str] = field(default_factory=list)

    @property
    def oov_rate(self) -> float:
        """`oov` over `words`."""
        return self.oov / self.words


class LanguageModel(Scorer):
    """A back-off n-gram model, made by `train`, `load`, `prune` or `Mixture.merge`.

    Threads can share one. `word in model` tells whether it has a word.

    Attributes:
        training: A `Training` if the model has just been trained, and otherwise None.
    """

    def __init__(self, vocabulary: Vocabulary, trie: Trie, training: Training | None = None) -> None:
        self._vocabulary, self._trie = vocabulary, trie
        self.training = training

    def __repr__(self) -> str:
        return f"<LanguageModel: {describe_counts(self)}>"

    @property
    def order(self) -> int:
        """The length of its longest n-grams."""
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
        """Score one word after a history.

        Args:
            state: `start`, a state that this method gave, or None for no history at all.
            word: The next word. One that the model lacks is `<unk>`.

        Returns:
            The word's log10 probability, and the next state. Histories with one state have the same future.

        Raises:
            InputError: The state is not one of this model, or `word` is not one word.
        """
        state = NO_NODE if state is None else state
        if not NO_NODE <= state < len(self._trie.backoffs):
            raise InputError(f"{state} is not a state of this model")
        if split_words(word) != [word]:
            raise InputError(f"{word!r} is not one word")
        return self._advance(state, int(self._ids([word])[0]))

    def save(self, path: StrPath) -> None:
        """Write the model.

        Args:
            path: The ARPA file, compressed if its name ends in `.gz`. A name that ends in `.jvslm` gets the
                binary form.

        Raises:
            InputError: The name ends in `.jvslm.gz`.
            OutputError: The file cannot be written.
        """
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
    """Read an ARPA file, or map a binary model into memory.

    Args:
        path: An ARPA file, perhaps with gzip; "-" for standard input; or a `.jvslm` folder.
        encoding: That of an ARPA file. By default it is detected.

    Returns:
        A `LanguageModel`.

    Raises:
        InputError: The file is missing, malformed or cut short.
        ModelError: A binary model is damaged, or from a later release.
    """
    if os.fspath(path) == "-" or not Path(path).is_dir():
        return LanguageModel(*read_arpa(path, encoding))
    arrays = read_folder(Path(path), _KIND, _FORMAT).arrays
    try:
        return model_from(arrays)
    except KeyError as error:
        raise ModelError(
            f"{Path(path, MANIFEST)} lacks the array {error}; convert the model again"
        ) from error


def check_model(model: AnyModel | None) -> None:
    """A data frame has a method `merge`, and would pass for a mixture."""
    refuse_table(model, "a language model or its path")


def as_model(model: AnyModel) -> LanguageModel:
    check_model(model)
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
