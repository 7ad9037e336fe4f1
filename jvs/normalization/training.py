"""Learn the weights that choose among readings, from texts whose readings are known.

Each row is searched twice: freely, and held to its reading and to UniDic's cut for that reading. Where the
free search finds a cheaper path, that path's features are made dearer and the right one's cheaper. This is a
structured perceptron with averaging and AdaGrad's steps. Both searches add the same noise to the costs, so a
reading must win by a margin.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.dictionary_model import Model
from jvs.model.knowledge import no_knowledge
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.weight_table import ALL_HOMES, weight_table
from jvs.normalization.kernels.features import BIAS, FIRST_GENERAL, TEMPLATE_BITS
from jvs.normalization.kernels.passes import PASSES_WITHOUT_GAPS
from jvs.normalization.kernels.search import Batch
from jvs.normalization.kernels.weights import LAST_ASCII, WEIGHT_BITS, place_features
from jvs.normalization.outcomes import USABLE
from jvs.normalization.rules.store import load_rules
from jvs.normalization.styles import FEATURES
from jvs.text.pools import as_lines, code_points, code_pool

_WEIGHT_MASK, _TEMPLATE_MASK = (1 << WEIGHT_BITS) - 1, (1 << TEMPLATE_BITS) - 1
_LARGEST_WEIGHT = 30000
_STATE = np.dtype([("weight", "f4"), ("squares", "f4"), ("timed_changes", "f8")])


class Example(NamedTuple):
    """Its text and its reading are cleaned."""

    text: str
    reading: str
    importance: float = 1.0


class Steps(NamedTuple):
    """In UniDic's costs, where a common noun costs about 5,000."""

    word: float = 400.0  # the first step of a feature that names a word
    general: float = 150.0
    noise: int = 3000
    bias_factor: float = 1.0  # above 1, more of a lesson holds for the word in any context


class _Paths(NamedTuple):
    is_found: Array
    features: Array
    rows: Array  # of each feature
    costs: Array
    passes: Array


class Trainer:
    """Starts from the model's own weights."""

    def __init__(self, model: Model, steps: Steps, seed: int = 0) -> None:
        if not model.knowledge:
            raise ValueError("the model has no knowledge of readings to train")
        self._engine, self._steps = DictionaryEngine(model, load_rules(model.edition)), steps
        bare = replace(model, knowledge=model.knowledge._replace(phrases=no_knowledge().phrases))
        self._engine_without_phrases = DictionaryEngine(bare, load_rules(model.edition))
        self._random, self._time = np.random.default_rng(seed), 0
        self._slots, self._state = np.zeros(0, np.int64), np.zeros(0, _STATE)
        self._count = len(model.knowledge.weights)
        state = np.zeros(self._count, _STATE)
        state["weight"] = _weights_of(model.knowledge.weights)
        self._make_room(model.knowledge.weights, state)

    def learn(self, examples: Sequence[Example], *, without_phrases: bool = False) -> list[Example]:
        """One step on a batch. Returns the rows that were misread, with the noise.

        `without_phrases` is for learning from the phrases themselves how unlisted compounds are read.
        """
        engine = self._engine_without_phrases if without_phrases else self._engine
        texts, seed = as_lines([one.text for one in examples]), int(self._random.integers(1 << 30))
        readings = as_lines([one.reading for one in examples])
        free = self._search(engine, texts, "\n" * len(examples), seed)
        held = self._search(engine, _cut(engine, texts, readings), readings, seed)
        # If the right path needs a later pass than the free search took, no weights could make it win.
        is_wrong = free.is_found & held.is_found & (held.passes <= free.passes) & (free.costs < held.costs)
        pull = np.where(is_wrong, [one.importance for one in examples], 0)
        features, pulls = (
            np.append(free.features, held.features),
            np.append(pull[free.rows], -pull[held.rows]),
        )
        distinct, which = np.unique(features[pulls != 0], return_inverse=True)
        gradient = np.bincount(which, pulls[pulls != 0], len(distinct))
        # The search looks for a word's other features only if it has a bias.
        is_used = (np.abs(gradient) > 1e-6) | (distinct & _TEMPLATE_MASK == BIAS)
        self._step(distinct[is_used], gradient[is_used])
        return list(compress(examples, is_wrong))

    def weights(self, most: int | None = None) -> Array:
        """Their averages over all the steps, as a model stores them. Only the `most` largest are kept."""
        used = np.flatnonzero(self._slots)
        state, features = self._state[used], self._slots[used] >> WEIGHT_BITS
        averages = np.rint(state["weight"] - state["timed_changes"] / max(self._time, 1)).astype(np.int64)
        templates = features & _TEMPLATE_MASK
        sizes = np.where((templates == BIAS) | (templates >= FIRST_GENERAL), np.inf, np.abs(averages))
        largest = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)][:most]
        return np.sort(_packed(features, averages)[largest])

    def _search(self, engine: DictionaryEngine, texts: str, readings: str, seed: int) -> _Paths:
        pools = code_pool(texts), code_pool(readings)
        batch = Batch(
            *pools,
            np.empty(len(pools[0].starts) - 1, np.uint8),
            PASSES_WITHOUT_GAPS,
            True,
            self._steps.noise,
            seed,
        )
        outcomes, features, summary = engine.run(
            batch, FEATURES, engine.costs._replace(weights=self._slots, homes=ALL_HOMES)
        )
        ends, costs, passes = np.frombuffer(summary, "<i8").reshape(-1, 3).T
        rows = np.arange(len(ends)).repeat(np.diff(ends, prepend=0))
        return _Paths(outcomes == USABLE, np.frombuffer(features, "<i8"), rows, costs, passes)

    def _step(self, features: Array, gradient: Array) -> None:
        self._count += len(features)  # at most
        if 2 * self._count > len(self._slots):
            used = np.flatnonzero(self._slots)
            self._count = len(used) + len(features)
            self._make_room(self._slots[used], self._state[used])
        places = self._places(features << WEIGHT_BITS)
        state = self._state[places]
        state["squares"] += gradient**2
        sizes = np.where(features & _TEMPLATE_MASK >= FIRST_GENERAL, self._steps.general, self._steps.word)
        sizes = np.where(features & _TEMPLATE_MASK == BIAS, sizes * self._steps.bias_factor, sizes)
        change = sizes * gradient / np.sqrt(1 + state["squares"])
        state["weight"] += change
        state["timed_changes"] += self._time * change
        self._state[places], self._time = state, self._time + 1
        self._slots[places] = _packed(features, np.rint(state["weight"]).astype(np.int64))

    def _make_room(self, entries: Array, state: Array) -> None:
        self._slots = weight_table(entries, room=self._count + (1 << 16))
        self._state = np.zeros(len(self._slots), _STATE)
        self._state[self._places(entries)] = state

    def _places(self, entries: Array) -> Array:
        places = np.empty(len(entries), np.int64)
        place_features(self._slots, entries, places)
        return places


def _cut(engine: DictionaryEngine, texts: str, readings: str) -> str:
    """With a space between the words that these readings give, as `hold_to_spaces` expects."""
    words, codes = engine.spans(texts, readings).words, code_points(texts)
    letters, starts = code_pool(texts.replace(" ", ""))
    edges = np.union1d(*(starts[words["row"]] + words[edge] for edge in ("start", "end")))
    edges = edges[np.minimum(letters[edges], letters[edges - 1]) > LAST_ASCII]
    return (
        np.insert(codes, np.flatnonzero(codes != ord(" "))[edges], ord(" "))
        .tobytes()
        .decode("utf-32-le", "surrogatepass")
    )


def _packed(features: Array, weights: Array) -> Array:
    return features << WEIGHT_BITS | np.clip(weights, -_LARGEST_WEIGHT, _LARGEST_WEIGHT) & _WEIGHT_MASK  # type: ignore[no-any-return]


def _weights_of(entries: Array) -> Array:
    return (entries & _WEIGHT_MASK).astype(np.uint16).view(np.int16)
