"""Normalize the offered rows, and keep the accepted ones as sentences of tokens."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from jvs.adaptation.selection import Offered
from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import ACCEPTED, OWN_ORIGINS, STATUSES
from jvs.normalization.results import Results
from jvs.parallel import in_order


class NewWord(NamedTuple):
    token: str
    surface: str
    pronunciation: str
    origin: str


class Sentence(NamedTuple):
    key: float  # random; a sample is the sentences with the lowest
    order: int
    tokens: str
    weight: int | None  # its count, if its file has counts
    new_words: tuple[NewWord, ...]


class CorpusMaker:
    """`see` is shown each batch's results, with the name of its file."""

    def __init__(self, normalizer: BatchNormalizer, seed: int, see: Callable[[Results, str], None]) -> None:
        self._normalizer, self.see = normalizer, see
        self.keys: Callable[[int], Array] = np.random.default_rng(seed).random
        self.statuses: dict[str, int] = dict.fromkeys(STATUSES, 0)
        self.left_out: Counter[str] = Counter()
        self._kept = 0

    def sentences(
        self, batches: Iterable[Offered], jobs: int, sample: int | None = None
    ) -> Iterator[Sentence]:
        """In the order of the input."""
        every = (one for done in in_order(self._normalize, batches, jobs) for one in self._accepted(*done))
        return every if sample is None else self.sampled(every, sample)

    def sampled(self, sentences: Iterable[Sentence], size: int) -> Iterator[Sentence]:
        seen = count()
        chosen = heapq.nsmallest(size, (sentence for sentence, _ in zip(sentences, seen, strict=False)))
        self.left_out["not_sampled"] = next(seen) - len(chosen)
        yield from sorted(chosen, key=lambda sentence: sentence.order)

    def _normalize(self, offered: Offered) -> tuple[Offered, Results]:
        return offered, self._normalizer.entries(offered.rows)

    def _accepted(self, offered: Offered, results: Results) -> Iterator[Sentence]:
        self.see(results, offered.path)
        for status, rows in zip(STATUSES, results.counts(), strict=True):
            self.statuses[status] += rows
        kept = (*ACCEPTED, "predicted") if offered.keeps_predicted else ACCEPTED
        weights: Sequence[int | None] = offered.counts or [None] * len(offered.rows)
        keys = self.keys(len(weights)).tolist()
        for key, status, line, weight in zip(keys, results.statuses, results.lines, weights, strict=True):
            if status not in kept or weight == 0:
                self.left_out[
                    "zero_count" if status in kept else "no_reading" if status == "predicted" else "flagged"
                ] += 1
                continue
            fields = line.replace(" ", "\t").split("\t")
            tokens, new_words = (
                (fields[2::4], ()) if OWN_ORIGINS.issuperset(fields[3::4]) else self._with_new_words(line)
            )
            self._kept += 1
            yield Sentence(key, self._kept, " ".join(tokens), weight, new_words)

    def _with_new_words(self, line: str) -> tuple[list[str], tuple[NewWord, ...]]:
        """A new word that only lengthens the one before, as 〜 may, has no phones for a lexicon, and goes."""
        every = self._normalizer.parse_entries(line)
        words = [word for word in every if word.reading.strip("ー") or word.origin in OWN_ORIGINS] or every
        new = (
            NewWord(token, surface, pronunciation, origin)
            for surface, pronunciation, token, origin in words
            if origin not in OWN_ORIGINS
        )
        return [word.token for word in words], tuple(new)
