"""Acceptors of a keyword over an index's words: by its spelling, or by some pronunciations."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import numpy as np

from jvs.jit import Array
from jvs.search.speech_index import IndexWord
from jvs.search.table import Query, make_query
from jvs.units.sounds import Phones


class Spellings:
    """Finds a text however it is cut into words. It may also start and end between a word's morphemes."""

    def __init__(self, vocabulary: Sequence[IndexWord], classes: Array) -> None:
        self._classes = classes
        self._pieces: dict[str, list[tuple[int, bool, bool]]] = defaultdict(list)
        for number, (_, letters, _) in enumerate(vocabulary):
            for start, end in combinations(range(len(letters) + 1), 2):
                self._pieces["".join(letters[start:end])].append((number, start == 0, end == len(letters)))
        self._longest = max(map(len, self._pieces), default=0)
        self._homophones: dict[int, list[int]] = defaultdict(list)
        for number, sound in enumerate(classes.tolist()):
            self._homophones[sound].append(number)

    def query(self, texts: Iterable[str]) -> Query | None:
        """None if the index's words spell none of them."""
        arcs, finals, base = set(), [], 0
        for text in texts:
            reached = {0}
            for start in range(len(text)):
                for end in (
                    range(start + 1, min(start + self._longest, len(text)) + 1) if start in reached else ()
                ):
                    for word, begins, ends in self._pieces.get(text[start:end], ()):
                        if (begins or not start) and (ends or end == len(text)):
                            arcs.add((start and base + start, word, base + end))
                            reached.add(end)
            base += len(text)
            finals += [base] * (len(text) in reached and bool(text))
        return make_query(arcs, finals, self._classes) if finals else None

    def either(self, sounds: Query, spelled: Query | None) -> Query:
        """One query over words. The states of `sounds`, whose labels are classes, keep their numbers."""
        arcs = {
            (source, word, target)
            for source, sound, target in sounds.arcs()
            for word in self._homophones[sound]
        }
        finals, base = np.flatnonzero(sounds.is_final).tolist(), len(sounds.is_final)
        if spelled:
            arcs.update(
                (source and base + source, word, base + target) for source, word, target in spelled.arcs()
            )
            finals += (base + np.flatnonzero(spelled.is_final)).tolist()
        return make_query(arcs, finals, self._classes)


def sound_query(proxies: Mapping[Phones, float], classes: Mapping[Phones, int]) -> tuple[Query, Array]:
    """A state for each start of a proxy. Also returns the cost of ending in each."""
    states: dict[Phones, int] = {(): 0}
    arcs: set[tuple[int, int, int]] = set()
    for phones in proxies:
        for end in range(1, len(phones) + 1):
            if phones[:end] not in states:
                states[phones[:end]] = target = len(states)
                starts = (start for start in range(end) if phones[start:end] in classes)
                arcs.update((states[phones[:start]], classes[phones[start:end]], target) for start in starts)
    costs = np.array([proxies.get(phones, np.inf) for phones in states])
    return make_query(arcs, [states[phones] for phones in proxies if phones]), costs
