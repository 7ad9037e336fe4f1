"""A word's cost under the domain's 3-gram, the general one and the list, interpolated word by word."""

import math
from typing import NamedTuple

from jvs.correction.kernels.workspace import NONE, Tables
from jvs.jit import inline, inner
from jvs.lm.trie import NO_NODE, advance, shortened
from jvs.lm.vocabulary import END, START, UNKNOWN

_LN_10 = math.log(10)
SENTENCE_END = -2  # in place of a word's number


class Step(NamedTuple):
    cost: float
    general_cost: float
    state: int
    general_state: int


@inline
def first_step(tables: Tables) -> Step:
    return Step(0.0, 0.0, shortened(tables.lm, START), shortened(tables.general, START))


@inner
def step(
    tables: Tables, state: int, general_state: int, word: int, general_id: int, class_cost: float
) -> Step:
    """`word` is the domain's number for it, NONE or SENTENCE_END."""
    weights, own_id = (
        tables.weights,
        END if word == SENTENCE_END else UNKNOWN if word == NONE else tables.words[word].id,
    )
    general, general_after = advance(tables.general, general_state, general_id)
    general_cost = class_cost - _LN_10 * general
    probability, after = math.exp(-general_cost), NO_NODE
    if word >= 0 and tables.words[word].is_listed:
        probability += weights.listed * math.exp(
            _LN_10 * advance(tables.general, general_state, tables.rare_noun)[0]
        )
    probability *= 1 - weights.domain
    if own_id != UNKNOWN:
        own, after = advance(tables.lm, state, own_id)
        probability += weights.domain * math.exp(_LN_10 * own)
    return Step(-math.log(probability), general_cost, after, general_after)


@inline
def last_step(tables: Tables, state: int, general_state: int) -> Step:
    return step(tables, state, general_state, SENTENCE_END, END, 0.0)
