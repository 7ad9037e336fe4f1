"""Put one order's n-grams into a trie's order where they lie, with no second copy of them."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel

_SWAPS_AT_ONCE = 512


class Unsorted(NamedTuple):
    histories: Array  # counted from the first node of their order
    words: Array
    probabilities: Array
    backoffs: Array  # empty at the top order


def sort_in_place(ngrams: Unsorted, word_count: int, counts: Array) -> bool:
    """A counting sort by history, which uses up `histories`, and gives each one's count of n-grams.

    If an n-gram is repeated, it returns False and leaves them as they are.
    """
    spare, visits = np.zeros(len(counts), np.uint32), np.empty(0, np.uint32)
    # KenLM and jvs list each history's words in the order of their ids. Other files are visited in it.
    if not _count(ngrams, visits, spare, counts):
        visits, counts[:], spare[:] = np.empty(len(ngrams.words), np.uint32), 0, 0
        _rank_by_word(ngrams.words, np.zeros(word_count + 1, np.uint32), visits)
        if not _count(ngrams, visits, spare, counts):
            return False
    np.cumsum(counts, out=spare)
    spare -= counts
    _move(ngrams, visits, spare)
    return True


@kernel
def _count(ngrams: Unsorted, visits: Array, least_words: Array, counts: Array) -> bool:
    """Whether the words of every history rise."""
    for step in range(len(ngrams.words)):
        index = visits[step] if len(visits) else step
        history, word = ngrams.histories[index], ngrams.words[index]
        if word < least_words[history]:
            return False
        least_words[history] = word + 1
        counts[history] += 1
    return True


@kernel
def _rank_by_word(words: Array, starts: Array, visits: Array) -> None:
    for word in words:
        starts[word + 1] += 1
    for word in range(1, len(starts)):
        starts[word] += starts[word - 1]
    for index in range(len(words)):
        visits[starts[words[index]]] = index
        starts[words[index]] += 1


@kernel
def _move(ngrams: Unsorted, visits: Array, starts: Array) -> None:
    places = ngrams.histories
    for step in range(len(places)):
        index = visits[step] if len(visits) else step
        history = places[index]
        places[index] = starts[history]
        starts[history] += 1
    # Each swap takes one n-gram to its place. Following many cycles in turn hides the wait for memory.
    for first in range(0, len(places), _SWAPS_AT_ONCE):
        is_settled = False
        while not is_settled:
            is_settled = True
            for index in range(first, min(first + _SWAPS_AT_ONCE, len(places))):
                place = places[index]
                if place != index:
                    is_settled = False
                    _swap(places, index, place)
                    _swap(ngrams.words, index, place)
                    _swap(ngrams.probabilities, index, place)
                    if len(ngrams.backoffs):
                        _swap(ngrams.backoffs, index, place)


@inline
def _swap(values: Array, first: int, second: int) -> None:
    values[first], values[second] = values[second], values[first]
