"""Run the correcting search on cut sentences."""

import threading
from typing import NamedTuple

import numpy as np

from jvs.correction.cutting import Cut
from jvs.correction.domain import Domain
from jvs.correction.general import RARE_NOUN, general_model
from jvs.correction.kernels.changes import CHANGE, SENTENCE, Found
from jvs.correction.kernels.search import correct_sentences
from jvs.correction.kernels.workspace import Sentences, Tables, Weights, Workspace, new_workspace
from jvs.correction.morae import edits_of, mora_steps
from jvs.jit import Array
from jvs.model.table import Table
from jvs.search.confusions import Costs

_LOOSE = Weights(
    domain=0.9, listed=0.5, new_word=1.0, leaving=0.15, other_reading=1.0, most_edits=9.5, beam=7.0
)


class Proposals(NamedTuple):
    """The changes that the language models favour, before any is judged."""

    cut: Cut
    sentences: Array
    changes: Array
    words: Array


class Searcher:
    """Safe to share between threads."""

    def __init__(self, domain: Domain, lexicon: Table, confusions: Costs, weights: Weights = _LOOSE) -> None:
        self.domain, self._general, self._local = domain, general_model(), threading.local()
        facts = domain.facts
        # By Good and Turing, the share of words seen once is that of the words that the text lacks.
        novelty = facts["singletons"] / facts["tokens"] if domain.has_text else 1
        weights = weights._replace(
            domain=float(weights.domain * max(1 - 2 * novelty, 0.3) * domain.has_text),
            listed=float(facts["listed"] and weights.listed / facts["listed"]),
        )
        self.tables = Tables(
            domain.words,
            domain.keys,
            domain.sounds,
            domain.lm,
            self._general.trie,
            int(self._general.class_ids[RARE_NOUN]),
            lexicon,
            mora_steps(),
            edits_of(confusions),
            weights,
        )

    @property
    def workspace(self) -> Workspace:
        """This thread's."""
        if not hasattr(self._local, "workspace"):
            self._local.workspace = new_workspace()
        return self._local.workspace  # type: ignore[no-any-return]

    def sentences(self, cut: Cut, firsts: Array) -> Sentences:
        return Sentences(cut.letters, cut.tokens, cut.morae, firsts, *self._general.words_of(cut.tokens))

    def propose(self, cut: Cut) -> Proposals:
        sentences, room = self.sentences(cut, cut.sentences), len(cut.morae)
        while True:
            found = Found(
                np.zeros(len(cut.sentences) - 1, SENTENCE),
                np.zeros(len(cut.tokens) + 1, CHANGE),
                np.empty(room, np.int32),
                np.zeros(2, np.int64),
            )
            correct_sentences(self.tables, sentences, self.workspace, found)
            if found.sizes[1] <= room:
                return Proposals(
                    cut, found.sentences, found.changes[: found.sizes[0]], found.words[: found.sizes[1]]
                )
            room = int(found.sizes[1])
