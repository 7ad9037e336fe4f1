"""Tokens of several letters, as a trie that the search walks together with the graph.

The graph spells its words letter by letter, so a piece may start and end anywhere in any words.
A letter is a character or a byte. One that is a token has that token's number, and the others come after.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline

NONE = -1


class Pieces(NamedTuple):
    """A *prefix* is a node of the trie. Those of one letter have its number, and children follow parents."""

    firsts: Array  # by prefix, and one more: its first child
    letters: Array  # by prefix: its last letter, rising among siblings
    hmms: Array  # by prefix: that of the token that it spells, or NONE


NO_PIECES = Pieces(np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int32))


def piece_trie(pieces: Mapping[tuple[int, ...], int], tokens: int, letters: int) -> Pieces:
    """`pieces` has the token of each sequence of two letters or more."""
    if not pieces:
        return NO_PIECES
    following = defaultdict(set)
    for piece in pieces:
        for length in range(1, len(piece)):
            following[piece[:length]].add(piece[length])
    prefixes: list[tuple[int, ...]] = [(letter,) for letter in range(letters)]
    firsts = []
    for prefix in prefixes:
        firsts.append(len(prefixes))
        prefixes += [(*prefix, letter) for letter in sorted(following.get(prefix, ()))]
    hmms = [*range(tokens), *(pieces.get(prefix, NONE) for prefix in prefixes[tokens:])]
    columns = [*firsts, len(prefixes)], [prefix[-1] for prefix in prefixes], hmms
    return Pieces(*(np.array(column, np.int32) for column in columns))


@inline
def extended(pieces: Pieces, prefix: int, letter: int) -> int:
    """The prefix with one more letter, or NONE if no piece starts so. The empty prefix is NONE too."""
    if prefix == NONE:
        return letter
    low, high = int(pieces.firsts[prefix]), int(pieces.firsts[prefix + 1])
    while low < high:
        middle = (low + high) // 2
        if pieces.letters[middle] == letter:
            return middle
        if pieces.letters[middle] < letter:
            low = middle + 1
        else:
            high = middle
    return NONE


@inline
def look_ahead(pieces: Pieces, columns: Array, scores: Array, ahead: Array) -> None:
    """For each prefix, the best score of a longer piece that starts with it."""
    for prefix in range(len(pieces.hmms) - 1, -1, -1):
        ahead[prefix] = -np.inf
        for child in range(pieces.firsts[prefix], pieces.firsts[prefix + 1]):
            ahead[prefix] = max(ahead[prefix], ahead[child])
            if pieces.hmms[child] != NONE:
                ahead[prefix] = max(ahead[prefix], scores[columns[pieces.hmms[child], 0]])
