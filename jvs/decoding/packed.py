"""A graph in 8 bytes an arc and 8 a state."""

from typing import NamedTuple, TypeVar

import numpy as np

from jvs.decoding.openfst import Machine
from jvs.errors import InputError
from jvs.jit import Array

Number = TypeVar("Number", int, Array)
# An input code is an HMM and its place in a word. Only silence ends something that is no word.
INSIDE_WORD, ENDS_WORD, SILENCE = range(3)
KIND_BITS, NO_HMM = 2, -1
WEIGHT_BITS, MOST_PAIRS = 8, 1 << 24
PACKED_ARC = np.dtype([("labels", "<u4"), ("target", "<u4")])  # a pair's number, then a weight's
# A state's epsilon arcs come first. Such arcs only lead to states of a higher `depth`.
STATE = np.dtype([("first", "<u4"), ("epsilons", "<u2"), ("final", "u1"), ("depth", "u1")])
IS_FINAL = 128  # added to `depth`
PAIR = np.dtype([("code", "<i4"), ("word", "<i4")])
_ROUNDS = 100


class Packed(NamedTuple):
    """The start is state 0. One more state than there are ends the last one's arcs."""

    states: Array
    arcs: Array
    pairs: Array
    weights: Array


def input_code(hmm: Number, kind: Number) -> Number:
    return hmm * (1 << KIND_BITS) + kind  # type: ignore[no-any-return]


def pack(machine: Machine, codes: Array, weight_bits: int = WEIGHT_BITS) -> Packed:
    """`codes` has the input code of each input label."""
    count, arcs = len(machine.finals), machine.arcs
    if max(count, len(arcs)) >= 1 << 31:
        raise InputError("a graph holds fewer than 2^31 states and arcs; prune the LM")
    inputs = codes[arcs["input"]].astype(np.int64)
    keys, pair_numbers = np.unique((inputs + 1) << 32 | arcs["output"], return_inverse=True)
    if len(keys) > MOST_PAIRS:
        raise InputError(
            f"the graph has {len(keys):,} pairs of an input and an output label, and its packed form holds "
            f"2^24 ({MOST_PAIRS:,}); use fewer words, or a model with fewer HMMs"
        )
    pairs = np.zeros(len(keys), PAIR)
    pairs["code"], pairs["word"] = (keys >> 32) - 1, keys & 0xFFFFFFFF
    is_final = np.isfinite(machine.finals)
    weights, levels = quantize(np.concatenate([arcs["cost"], machine.finals[is_final]]), weight_bits)
    numbers = np.arange(count)
    numbers[[0, machine.start]] = machine.start, 0
    sources, targets, is_epsilon = numbers[machine.sources], numbers[arcs["target"]], inputs == NO_HMM
    # A state's cheapest arcs come first, so that the search can stop at the first that is beyond its beam.
    order = np.argsort((2 * sources + ~is_epsilon) << WEIGHT_BITS | levels[: len(arcs)], kind="stable")
    packed, states = np.zeros(len(arcs), PACKED_ARC), np.zeros(count + 1, STATE)
    packed["labels"], packed["target"] = (
        (pair_numbers << WEIGHT_BITS | levels[: len(arcs)])[order],
        targets[order],
    )
    states["first"][1:] = np.bincount(sources, minlength=count).cumsum()
    epsilons = np.bincount(sources[is_epsilon], minlength=count + 1)
    if epsilons.max() > np.iinfo(np.uint16).max:
        raise InputError("a state of the graph has over 65,535 epsilon arcs; too many words sound alike")
    states["epsilons"], states["depth"][:-1] = (
        epsilons,
        _depths(sources[is_epsilon], targets[is_epsilon], count),
    )
    states["final"][numbers[is_final]] = levels[len(arcs) :]
    states["depth"][numbers[is_final]] |= IS_FINAL
    return Packed(states, packed, pairs, weights)


def quantize(costs: Array, bits: int) -> tuple[Array, Array]:
    """Rising levels, and each cost's. They are placed by Lloyd's algorithm, and 0 is kept exact."""
    values, counts = np.unique(costs, return_counts=True)
    levels = values.astype(np.float64)
    if len(values) > 1 << bits:
        # The best levels have the cube root of the costs' density.
        density, edges = np.histogram(values, 4096, weights=counts * (values != 0))
        shares = np.append(0, np.cbrt(density).cumsum())
        levels = np.interp((np.arange((1 << bits) - 1) + 0.5) / ((1 << bits) - 1) * shares[-1], shares, edges)
        for _ in range(_ROUNDS):
            levels = np.sort(np.append(levels[levels != 0], 0))
            nearest = np.searchsorted((levels[1:] + levels[:-1]) / 2, values)
            sizes, sums = (np.bincount(nearest, column, len(levels)) for column in (counts, counts * values))
            levels = np.where((sizes > 0) & (levels != 0), sums / np.maximum(sizes, 1), levels)
    return levels.astype(np.float32), np.searchsorted((levels[1:] + levels[:-1]) / 2, costs)


def _depths(sources: Array, targets: Array, count: int) -> Array:
    depths = np.zeros(count, np.int64)
    for depth in range(1, IS_FINAL):
        if not len(targets):
            return depths
        depths[targets] = depth
        goes_on = depths[sources] == depth
        sources, targets = sources[goes_on], targets[goes_on]
    raise InputError("the graph has a cycle of epsilon arcs")
