"""Put one order's n-grams into a trie's order where they lie, with no second copy of them."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel, prefetch

_LANES = 32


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
    _move(ngrams, visits, spare, np.arange(min(_LANES, len(ngrams.words))))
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
def _move(ngrams: Unsorted, visits: Array, starts: Array, lanes: Array) -> None:
    places = ngrams.histories
    for step in range(len(places)):
        index = visits[step] if len(visits) else step
        history = places[index]
        places[index] = starts[history]
        starts[history] += 1
    # A lane stays at an index until the n-gram that belongs there arrives. Each of its swaps sends another
    # to its place, and taking turns with other lanes hides the wait for memory.
    following, is_busy = len(lanes), True
    while is_busy:
        is_busy = False
        for lane in range(len(lanes)):
            while places[lanes[lane]] == lanes[lane] and following < len(places):
                lanes[lane], following = following, following + 1
            if places[lanes[lane]] != lanes[lane]:
                _send(ngrams, lanes[lane])
                is_busy = True


@inline
def _send(ngrams: Unsorted, index: int) -> None:
    places = ngrams.histories
    place, following = places[index], places[places[index]]
    _swap(places, index, place)
    _swap(ngrams.words, index, place)
    _swap(ngrams.probabilities, index, place)
    prefetch(places, following)
    prefetch(ngrams.words, following)
    prefetch(ngrams.probabilities, following)
    if len(ngrams.backoffs):
        _swap(ngrams.backoffs, index, place)
        prefetch(ngrams.backoffs, following)


@inline
def _swap(values: Array, first: int, second: int) -> None:
    values[first], values[second] = values[second], values[first]
