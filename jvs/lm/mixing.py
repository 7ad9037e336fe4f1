"""Linear interpolation of models with different words and orders.

A model gives no probability to a word that only others have, and <unk> is mixed like any word. So the
mixture sums to one, and its <unk> stands for the words that no model has.
"""

from collections.abc import Sequence

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.records import ReadOptions
from jvs.jit import Array
from jvs.lm.backoffs import find_totals, has_placeholder, set_backoffs, totals_after
from jvs.lm.building import as_log, skeleton
from jvs.lm.corpus import CorpusReader, Text, cutting_of
from jvs.lm.language_model import AnyModel, LanguageModel, as_model
from jvs.lm.lookup import log_probabilities, token_scores
from jvs.lm.scores import Scorer
from jvs.lm.tokenizer import TokenNames
from jvs.lm.trie import blocks, order_of, rows_of
from jvs.lm.vocabulary import ABSENT, END, START, UNKNOWN, ids_of, make_vocabulary, word_count, word_list

_MOST_ITERATIONS = 2000
_SETTLED = 1e-7


class Mixture(Scorer):
    """Scores exactly as the weighted sum of its models does. Made by `mix`.

    Attributes:
        models: Each a `LanguageModel`, the base first.
        weights: One for each model. They add up to one.
        notices: Remarks on the text that the weights were fitted on.
    """

    def __init__(self, models: Sequence[LanguageModel], weights: Sequence[float]) -> None:
        self.models = tuple(models)
        self.weights = tuple(weights)
        self.notices: list[str] = []
        lists = [word_list(model._vocabulary) for model in models]
        others = {word for words in lists for word in words[END + 1 :]} - {lists[0][UNKNOWN]}
        self._vocabulary = make_vocabulary([*lists[0][: END + 1], *sorted(others)])
        self._mixed_ids = [np.maximum(ids_of(self._vocabulary, words), UNKNOWN) for words in lists]
        self._own_ids = np.full((len(models), word_count(self._vocabulary)), ABSENT)
        for own, mixed in zip(self._own_ids, self._mixed_ids, strict=True):
            mixed[UNKNOWN] = UNKNOWN
            own[mixed] = np.arange(len(mixed))
            own[UNKNOWN] = UNKNOWN

    def merge(self) -> LanguageModel:
        """Make one back-off model of the mixture.

        Returns:
            A `LanguageModel` that is exact for the n-grams that any model lists, and backs off otherwise.
        """
        words, tries = word_count(self._vocabulary), [model._trie for model in self.models]
        orders = [
            np.concatenate(
                [
                    ids.astype(np.uint32)[rows_of(trie, order)]
                    for trie, ids in zip(tries, self._mixed_ids, strict=True)
                    if order <= order_of(trie)
                ]
            )
            for order in range(2, max(map(order_of, tries)) + 1)
        ]
        merged = skeleton(words, orders)
        merged.probabilities[:words] = np.minimum(
            as_log(self._row_probabilities(np.arange(words)[:, None])), 0
        )
        totals, wanted = list(map(find_totals, tries)), np.ones(len(merged.backoffs))
        for order in range(2, order_of(merged) + 1):
            for nodes, histories, rows, groups in blocks(merged, order):
                exact = self._row_probabilities(rows)
                merged.probabilities[nodes] = np.minimum(as_log(exact), 0)
                rounding = np.bincount(groups, 10 ** merged.probabilities[nodes].astype(np.float64) - exact)
                firsts = np.flatnonzero(np.diff(groups, prepend=-1))
                wanted[histories][groups[firsts]] = (
                    self._totals(totals, rows[firsts, :-1]) + rounding[groups[firsts]]
                )
        set_backoffs(merged, wanted)
        return LanguageModel(self._vocabulary, merged)

    def save(self, path: StrPath) -> None:
        """Write what `merge` gives.

        Args:
            path: The ARPA file, compressed if its name ends in `.gz`. A name that ends in `.jvslm` gets the
                binary form.

        Raises:
            InputError: The name ends in `.jvslm.gz`.
            OutputError: The file cannot be written.
        """
        self.merge().save(path)

    def _token_scores(self, ids: Array) -> Array:
        return as_log(np.array(self.weights) @ self._probabilities(ids))

    def _probabilities(self, ids: Array) -> Array:
        """[model, token]. In a history, a word that a model lacks is its <unk>."""
        return np.array(
            [
                10 ** token_scores(model._trie, np.maximum(own, UNKNOWN).astype(np.uint32)) * (own != ABSENT)
                for model, own in zip(self.models, self._own_ids[:, ids], strict=True)
            ]
        )

    def _row_probabilities(self, rows: Array) -> Array:
        total = np.zeros(len(rows))
        for model, weight, own_ids in zip(self.models, self.weights, self._own_ids, strict=True):
            own = own_ids[rows]
            logs = log_probabilities(
                model._trie, np.maximum(own, UNKNOWN).astype(np.uint32), 0, rows.shape[1]
            )
            is_placeholder = (own[:, -1] == START) & has_placeholder(model._trie)
            total += weight * 10**logs * ((own[:, -1] != ABSENT) & ~is_placeholder)
        return total

    def _totals(self, totals: Sequence[Array], histories: Array) -> Array:
        each = [
            totals_after(model._trie, own, np.maximum(ids[histories], UNKNOWN).astype(np.uint32))
            for model, own, ids in zip(self.models, totals, self._own_ids, strict=True)
        ]
        return np.average(each, 0, self.weights)


def mix(
    base: AnyModel,
    *others: AnyModel,
    weight: float | Sequence[float] | None = None,
    dev: Text | None = None,
    counts: bool | None = None,
    encoding: str | None = None,
    tokenizer: StrPath | None = None,
    token_names: TokenNames = "pieces",
    read_options: ReadOptions | None = None,
) -> Mixture:
    """Interpolate models linearly, as `jvs lm mix` does. They may differ in order and in words.

    Args:
        base: A `LanguageModel`, a path, or a `Mixture`, which is merged first.
        *others: One or more further models, likewise.
        weight: The weight of each of the others. The base has the rest.
        dev: Text to fit the weights on, in any form that `train` takes. With neither, the weights are equal.
        counts: Whether each line of `dev` ends in a tab and a count. By default that is detected.
        encoding: That of `dev`. By default it is detected.
        tokenizer: For an uncut `dev`, the one that `train` was given.
        token_names: Likewise.
        read_options: With `tokenizer`, how to read transcripts, if that is not detected.

    Returns:
        A `Mixture`.

    Raises:
        InputError: A file cannot be read, there is only one model, the weights are out of range, or both
            `weight` and `dev` are given.
        ModelError: A binary model is damaged, or from a later release.
    """
    if not others:
        raise InputError("mixing takes at least two models")
    if weight is not None and dev is not None:
        raise InputError("give either " + option("weight") + " or " + option("dev") + ", not both")
    cutting = cutting_of(tokenizer, token_names, read_options)
    shares = shares_of(len(others) + 1, weight)
    mixture = Mixture([as_model(model) for model in (base, *others)], shares)
    if dev is not None:
        reader = CorpusReader(mixture._vocabulary, False, counts, encoding, cutting)
        mixture.weights, mixture.notices = _fitted(mixture, reader, dev), reader.notices
    return mixture


def shares_of(models: int, weight: float | Sequence[float] | None) -> list[float]:
    """Each model's weight, from those of all but the first."""
    given = [1 / models] * (models - 1) if weight is None else np.ravel(weight).tolist()
    if len(given) != models - 1:
        raise InputError(f"give a weight for each model after the first: {models - 1}, not {len(given)}")
    if not (all(share >= 0 for share in given) and sum(given) <= 1 + 1e-9):
        raise InputError(
            f"weights must not be negative or add up to more than 1, as {', '.join(map(str, given))} would"
        )
    return [max(1 - sum(given), 0), *given]


def _fitted(mixture: Mixture, reader: CorpusReader, dev: Text) -> tuple[float, ...]:
    """By EM. Words that no model has are left out, or the model with the most mass on <unk> would gain."""
    parts = [(part, part.ids != UNKNOWN) for part in reader.read(dev)]
    if not any((part.ids > END).any() for part, _ in parts):
        raise InputError("the dev text has no word of the models; check that it is cut and spelled as theirs")
    probabilities = np.hstack([mixture._probabilities(part.ids)[:, known] for part, known in parts])
    shares = np.concatenate([part.token_weights()[known] for part, known in parts]).astype(np.float64)
    shares /= shares.sum()
    weights = np.array(mixture.weights)
    for _ in range(_MOST_ITERATIONS):
        before, weights = weights, weights * (probabilities @ (shares / (weights @ probabilities)))
        if np.abs(weights - before).max() < _SETTLED:
            break
    return tuple((weights / weights.sum()).tolist())
