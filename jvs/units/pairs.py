"""A text as a linked list, with the counts of its neighbouring units kept up to date as they are joined."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.units.text import EDGE

FREQUENCY, CC, MCC = range(3)
NO_PAIR = GONE = -1
# `held` counts the held-out text, and `count` the rest.
PAIR = np.dtype([("left", "i4"), ("right", "i4"), ("count", "i8"), ("held", "i8"), ("is_barred", "u1")])
UNIT = np.dtype([("count", "i8"), ("followers", "i8")])
_SCATTER = 0x2545F4914F6CDD1D


class Chain(NamedTuple):
    """It starts and ends with EDGE. A place in held-out text has a negative weight."""

    ids: Array
    before: Array
    after: Array
    weights: Array
    units: Array
    pairs: Array
    slots: Array  # a hash table of the pairs
    used: Array  # how many pairs there are


@kernel
def count_from(chain: Chain, start: int) -> int:
    """Count the pairs from this place until the table is full. Returns the place that is next."""
    while start < len(chain.ids) - 1 and chain.used[0] < len(chain.pairs):
        _count_pair(chain, start, 1)
        _count_unit(chain, start + 1, 1)
        start += 1
    return start


@kernel
def rehash(chain: Chain) -> None:
    for number in range(chain.used[0]):
        chain.slots[_slot_of(chain, chain.pairs[number].left, chain.pairs[number].right)] = number


@kernel
def join(chain: Chain, places: Array, left: int, right: int, joined: int, made: Array) -> int:
    """`places` rise, and include all of `left`. `made` gets the two places of each join; returns how many."""
    count = 0
    for first in places:
        second = chain.after[first]
        if chain.ids[first] == left and chain.ids[second] == right:
            _count_span(chain, first, second, -1)
            chain.ids[first], chain.ids[second] = joined, GONE
            chain.after[first], chain.before[chain.after[second]] = chain.after[second], first
            _count_span(chain, first, first, 1)
            made[count, 0], made[count, 1], count = first, second, count + 1
    return count


@kernel
def undo(chain: Chain, made: Array, left: int, right: int) -> None:
    for index in range(len(made) - 1, -1, -1):
        first, second = made[index, 0], made[index, 1]
        _count_span(chain, first, first, -1)
        chain.ids[first], chain.ids[second] = left, right
        chain.after[first] = chain.before[chain.after[second]] = second
        _count_span(chain, first, second, 1)


@kernel
def score_pairs(chain: Chain, criterion: int, min_count: int, first: int, scores: Array) -> None:
    for index in range(len(scores)):
        scores[index] = _score(chain, first + index, criterion, min_count)


@kernel
def best_pair(chain: Chain, criterion: int, min_count: int, numbers: Array, newer: int) -> int:
    """The first of the best among `numbers` and the pairs from `newer` on, or NO_PAIR."""
    best, highest = NO_PAIR, 0.0
    for index in range(len(numbers) + chain.used[0] - newer):
        number = numbers[index] if index < len(numbers) else newer + index - len(numbers)
        score = _score(chain, number, criterion, min_count)
        if score > highest:
            best, highest = number, score
    return best


@kernel
def held_out_likelihood(chain: Chain, units: int) -> float:
    """Under a Witten-Bell bigram model of the rest, over add-one unigrams."""
    total, likelihood = float(units), 0.0
    for unit in range(units):
        total += chain.units[unit].count
    for pair in chain.pairs[: chain.used[0]]:
        if pair.held:
            history, lower = chain.units[pair.left], (chain.units[pair.right].count + 1) / total
            kinds = max(history.followers, 1)
            likelihood += pair.held * np.log((pair.count + kinds * lower) / (history.count + kinds))
    return likelihood


@inline
def _score(chain: Chain, number: int, criterion: int, min_count: int) -> float:
    """A pair that cannot be joined scores 0."""
    pair = chain.pairs[number]
    if pair.count < min_count or pair.is_barred:
        return 0.0
    score = float(pair.count)
    if criterion != FREQUENCY:
        score *= (score if criterion == MCC else 1) / (
            chain.units[pair.left].count + chain.units[pair.right].count
        )
    return score


@inline
def _count_span(chain: Chain, first: int, last: int, sign: int) -> None:
    """One unit or two neighbours, and the pairs that they are in."""
    _count_pair(chain, chain.before[first], sign)
    _count_pair(chain, first, sign)
    _count_unit(chain, first, sign)
    if last != first:
        _count_pair(chain, last, sign)
        _count_unit(chain, last, sign)


@inline
def _count_unit(chain: Chain, place: int, sign: int) -> None:
    chain.units[chain.ids[place]].count += sign * max(chain.weights[place], 0)


@inline
def _count_pair(chain: Chain, place: int, sign: int) -> None:
    left, right, weight = chain.ids[place], chain.ids[chain.after[place]], chain.weights[chain.after[place]]
    slot = _slot_of(chain, left, right)
    if chain.slots[slot] == NO_PAIR:
        new, chain.slots[slot] = chain.pairs[chain.used[0]], chain.used[0]
        new.left, new.right, new.is_barred = left, right, left == EDGE or right == EDGE
        chain.used[0] += 1
    pair = chain.pairs[chain.slots[slot]]
    if weight < 0:
        pair.held -= sign * weight
    else:
        chain.units[left].followers += int(pair.count + sign * weight > 0) - int(pair.count > 0)
        pair.count += sign * weight


@inline
def _slot_of(chain: Chain, left: int, right: int) -> int:
    mask = len(chain.slots) - 1
    slot = (left * 0x1000193 + right) * _SCATTER >> 32 & mask
    while chain.slots[slot] != NO_PAIR:
        pair = chain.pairs[chain.slots[slot]]
        if pair.left == left and pair.right == right:
            break
        slot = slot + 1 & mask
    return slot
