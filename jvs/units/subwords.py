"""An inventory of MDL subwords of a given size, and Viterbi's cut of a new word."""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jvs.progress import report_progress
from jvs.units.mdl import Splitter
from jvs.units.sounds import Phones, Start, atoms_of

_WIDEST_LOGIT, _MOST_TRIES, _TOLERANCE = 16.0, 20, 0.01


class Subwords(NamedTuple):
    cuts: dict[Phones, list[Phones]]  # by pronunciation
    counts: Counter[Phones]
    weight: float


class Viterbi:
    def __init__(self, counts: Mapping[Phones, int], start: Start) -> None:
        self._unseen, self._start = math.log(2 * sum(counts.values()) + 1), start
        self._costs = {unit: self._unseen - math.log(2 * count + 1) for unit, count in counts.items()}
        self._longest = max(map(len, counts), default=1)

    def cut(self, phones: Phones) -> list[Phones]:
        """A phone or mora that the inventory lacks is a unit of its own."""
        best, end = {0: (0.0, 0)}, 0
        for atom in atoms_of(phones, self._start):
            last, end = end, end + len(atom)
            best[end] = best[last][0] + self._costs.get(atom, self._unseen), last
            for begin in range(max(end - self._longest, 0), last):
                if begin in best and phones[begin:end] in self._costs:
                    best[end] = min(best[end], (best[begin][0] + self._costs[phones[begin:end]], begin))
        ends = [end]
        while ends[-1]:
            ends.append(best[ends[-1]][1])
        return [phones[begin:end] for begin, end in pairwise(reversed(ends))]


def learn_subwords(
    words: Mapping[Phones, int], start: Start, size: int | None, weight: float | None, seed: int
) -> Subwords:
    """λ is `weight`, or is searched for `size`."""
    spelled = [atoms_of(word, start) for word in words]
    symbols = {
        atom: number for number, atom in enumerate(dict.fromkeys(atom for word in spelled for atom in word))
    }
    phones = phone_costs(words)
    costs = np.array([sum(map(phones.__getitem__, atom)) for atom in symbols])
    splitter = Splitter([[symbols[atom] for atom in word] for word in spelled], list(words.values()), costs)
    weight = _search(splitter, size or 0, seed) if weight is None else weight
    splitter.train(weight, seed)
    cuts = {
        word: [sum(atoms[begin:end], ()) for begin, end in pairwise([0, *ends])]
        for word, atoms, ends in zip(words, spelled, splitter.cuts(), strict=True)
    }
    counts = Counter(dict.fromkeys(symbols, 0))
    for word, units in cuts.items():
        for unit in units:
            counts[unit] += words[word]
    found = Subwords(cuts, counts, weight)
    if size and len(counts) > (1 + _TOLERANCE) * size:
        _drop_rarest(
            found,
            [unit for unit, _ in counts.most_common() if unit not in symbols][max(size - len(symbols), 0) :],
            start,
        )
    return found


def phone_costs(words: Mapping[Phones, int]) -> dict[str, float]:
    """-log p of each phone, by its share of the text."""
    counts = Counter[str]()
    for word, count in words.items():
        for phone in word:
            counts[phone] += count
    return {phone: math.log(counts.total() / count) for phone, count in counts.items()}


def _search(splitter: Splitter, size: int, seed: int) -> float:
    """Bisection. If no λ hits the size, the one with the least excess."""
    low, high, tried = -_WIDEST_LOGIT, _WIDEST_LOGIT, {}
    for attempt in range(_MOST_TRIES):
        report_progress("Searching for the size", attempt / _MOST_TRIES)
        middle = (low + high) / 2
        weight = 1 / (1 + math.exp(-middle))
        splitter.train(weight, seed)
        tried[weight] = excess = splitter.size() - size
        if abs(excess) <= _TOLERANCE * size:
            return weight
        low, high = (low, middle) if excess > 0 else (middle, high)
    return min(tried, key=lambda weight: (tried[weight] < 0, abs(tried[weight])))


def _drop_rarest(found: Subwords, dropped: list[Phones], start: Start) -> None:
    """The size jumps between one λ and the next."""
    lost = {unit: found.counts.pop(unit) for unit in dropped}
    viterbi = Viterbi(found.counts, start)
    parts = {unit: viterbi.cut(unit) for unit in lost}
    for unit, count in lost.items():
        for part in parts[unit]:
            found.counts[part] += count
    for word, units in found.cuts.items():
        found.cuts[word] = [part for unit in units for part in parts.get(unit, [unit])]
