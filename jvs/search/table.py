"""Many lattices as one table of arcs with their probabilities, and the places where a query matches.

An arc is listed under its own class and that of each arc after it, so that a query which starts with a
common word does not visit every place where that word was said.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError, option
from jvs.jit import Array, inline, kernel, prefetch

LONGEST_PAUSE = 0.501  # inside a keyword: NIST's half second, and room for rounding
SKIP = 0  # the symbol and the class of a short silence, which a query passes over
# `chance` is an arc's probability once its source is reached.
ARC = np.dtype(
    [("source", "<i4"), ("target", "<i4"), ("symbol", "<i4"), ("posterior", "<f4"), ("chance", "<f4")]
)
NODE = np.dtype([("utterance", "<i4"), ("time", "<f4")])
ITEM = np.dtype(
    [("node", "i8"), ("state", "i8"), ("start", "f4"), ("pause", "f4"), ("posterior", "f8"), ("trail", "i8")]
)
_LAST = (1 << 31) - 1  # in a key, the class after an arc that nothing follows
_ARCS_AT_ONCE = 1 << 20
_MOST_STEPS, _AHEAD = 256, 8


class Table(NamedTuple):
    arcs: Array  # sorted by source
    nodes: Array
    firsts: Array  # each node's first arc, and then the number of arcs
    keys: Array  # the pairs of classes, rising
    offsets: Array  # where each one's arcs start in `listed`
    listed: Array


class Query(NamedTuple):
    """An acceptor that starts in state 0. An arc's key is its source and its label."""

    keys: Array
    targets: Array
    classes: Array
    is_final: Array

    def arcs(self) -> Iterator[tuple[int, int, int]]:
        """Each one's source, label and target."""
        return zip(
            (self.keys >> 32).tolist(), (self.keys & _LAST).tolist(), self.targets.tolist(), strict=True
        )


class Matches(NamedTuple):
    """A trail is a place in `symbols` and `earlier`, which has the trail before it or -1."""

    items: Array
    symbols: Array
    earlier: Array

    def spell(self, trails: Array) -> Array:
        """[trail, place], with SKIP before the shorter ones."""
        columns = []
        while (trails >= 0).any():
            columns.append(np.where(trails >= 0, self.symbols[trails], SKIP))
            trails = np.where(trails >= 0, self.earlier[trails], -1)
        return np.column_stack(columns[::-1])


def make_table(arcs: Array, nodes: Array, classes: Array) -> Table:
    """`classes` is by symbol."""
    if max(len(arcs), len(nodes)) >= _LAST:
        remedy = "raise " + option("min_posterior") + ", or index fewer lattices"
        raise InputError("an index holds fewer than 2^31 arcs; " + remedy)
    firsts = np.append(0, np.bincount(arcs["source"], minlength=len(nodes)).cumsum()).astype(np.int32)
    keys, listed = [np.zeros(0, np.int64)], [np.zeros(0, np.int32)]
    for start in range(0, len(arcs), _ARCS_AT_ONCE):
        own = start + np.flatnonzero(arcs["symbol"][start : start + _ARCS_AT_ONCE] != SKIP)
        begins, ends = firsts[arcs["target"][own]], firsts[arcs["target"][own] + 1]
        which, following = ranges(begins, ends)
        pairs = distinct(
            np.append(
                own[which] << 32 | classes[arcs["symbol"][following]], own[begins == ends] << 32 | _LAST
            )
        )
        listed.append((pairs >> 32).astype(np.int32))
        keys.append(classes[arcs["symbol"][listed[-1]]].astype(np.int64) << 32 | pairs & _LAST)
    every = np.concatenate(keys)
    order = np.argsort(every, kind="stable")
    every = every[order]
    offsets = np.flatnonzero(np.diff(every, prepend=-1))
    return Table(
        arcs, nodes, firsts, every[offsets], np.append(offsets, len(every)), np.concatenate(listed)[order]
    )


def make_query(arcs: set[tuple[int, int, int]], finals: list[int], classes: Array | None = None) -> Query:
    """From (source, label, target). Without `classes`, the labels are classes."""
    sources, labels, targets = np.array(sorted(arcs), np.int64).reshape(-1, 3).T.copy()
    is_final = np.zeros(max([0, *finals, *targets.tolist()]) + 1, bool)
    is_final[finals] = True
    return Query(
        sources << 32 | labels,
        targets,
        labels if classes is None else classes[labels].astype(np.int64),
        is_final,
    )


def match(table: Table, query: Query, labels: Array) -> Matches:
    """`labels` has each symbol's label. Paths with the same start, node and state are added up as they go."""
    outgoing = np.searchsorted(query.keys, np.arange(len(query.is_final) + 1) << 32)
    firsts, is_label = _first_arcs(table, query, outgoing), np.zeros(len(labels), bool)
    is_label[query.keys & _LAST] = True
    arcs = table.arcs[
        firsts[
            : _keep_promising(
                table, query, outgoing, labels, is_label[labels], firsts, np.empty((_MOST_STEPS, 2), np.int64)
            )
        ]
    ]
    items = np.zeros(len(arcs), ITEM)
    items["start"], items["posterior"], items["trail"] = (
        table.nodes["time"][arcs["source"]],
        arcs["posterior"],
        -1,
    )
    found, symbols, earlier, trails = [items[:0]], [arcs["symbol"][:0]], [items["trail"][:0]], 0
    while len(items):
        items["node"], keys = arcs["target"], items["state"] << 32 | labels[arcs["symbol"]]
        which, taken = ranges(*(np.searchsorted(query.keys, keys, side) for side in ("left", "right")))
        moved = items[which]
        moved["pause"] = 0
        symbols.append(arcs["symbol"][which])
        earlier.append(moved["trail"].copy())
        moved["state"], moved["trail"], trails = (
            query.targets[taken],
            trails + np.arange(len(moved)),
            trails + len(moved),
        )
        found.append(moved[query.is_final[moved["state"]]])
        paused, skips, times = (
            items[arcs["symbol"] == SKIP],
            arcs[arcs["symbol"] == SKIP],
            table.nodes["time"],
        )
        paused["pause"] += times[skips["target"]] - times[skips["source"]]
        going = moved[np.diff(outgoing)[moved["state"]] > 0], paused[paused["pause"] <= LONGEST_PAUSE]
        items = _merged(np.concatenate(going))
        which, following = ranges(table.firsts[items["node"]], table.firsts[items["node"] + 1])
        items, arcs = items[which], table.arcs[following]
        items["posterior"] *= arcs["chance"]
    return Matches(*map(np.concatenate, (found, symbols, earlier)))


def ranges(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Every number of every range, after the range that it is in."""
    sizes = (ends - starts).astype(np.int64)
    which = np.arange(len(sizes)).repeat(sizes)
    return which, np.arange(len(which)) + (starts - (sizes.cumsum() - sizes))[which]


def distinct(values: Array) -> Array:
    """Like `np.unique`, which hashes, and is slower."""
    values = np.sort(values)
    return values[np.diff(values, prepend=-1) != 0]  # type: ignore[no-any-return]


def _first_arcs(table: Table, query: Query, outgoing: Array) -> Array:
    heads, targets = query.classes[: outgoing[1]] << 32, query.targets[: outgoing[1]]
    which, following = ranges(outgoing[targets], outgoing[targets + 1])
    pairs = distinct(np.append(heads[which] | query.classes[following], heads | SKIP))
    whole = distinct(heads[query.is_final[targets]])
    bounds = np.append(pairs, whole), np.append(pairs + 1, whole + (1 << 32))
    return distinct(
        table.listed[ranges(*(table.offsets[np.searchsorted(table.keys, keys)] for keys in bounds))[1]]
    )


def _merged(items: Array) -> Array:
    """The likeliest one's trail stands for all."""
    items = items[
        np.lexsort(
            (-items["posterior"], items["pause"], items["start"], items["node"] << 32 | items["state"])
        )
    ]
    is_first = np.ones(len(items), bool)
    is_first[1:] = np.any([np.diff(items[name]) != 0 for name in ("node", "state", "start", "pause")], axis=0)
    merged = items[is_first]
    merged["posterior"] = np.bincount(is_first.cumsum() - 1, items["posterior"])
    return merged


@kernel
def _keep_promising(
    table: Table, query: Query, outgoing: Array, labels: Array, is_used: Array, firsts: Array, steps: Array
) -> int:
    """Most first arcs lead to no match, and go before anything is added up. Returns how many stay."""
    kept = 0
    for index in range(len(firsts)):
        prefetch(table.arcs, firsts[min(index + 2 * _AHEAD, len(firsts) - 1)])
        prefetch(table.firsts, table.arcs[firsts[min(index + _AHEAD, len(firsts) - 1)]].target)
        prefetch(
            table.arcs, table.firsts[table.arcs[firsts[min(index + _AHEAD // 2, len(firsts) - 1)]].target]
        )
        done, count = 0, _step(table, query, outgoing, labels, firsts[index], 0, steps, 0)
        while done < count < len(steps):
            node, state = steps[done, 0], steps[done, 1]
            for arc in range(table.firsts[node], table.firsts[node + 1]):
                if is_used[table.arcs[arc].symbol] or table.arcs[arc].symbol == SKIP:
                    count = _step(table, query, outgoing, labels, arc, state, steps, count)
            done += 1
        firsts[kept] = firsts[index]
        kept += count >= len(steps)
    return kept


@inline
def _step(
    table: Table,
    query: Query,
    outgoing: Array,
    labels: Array,
    number: int,
    state: int,
    steps: Array,
    count: int,
) -> int:
    """Add the nodes and states that an arc leads to. A match counts as a full list: both end the search."""
    arc = table.arcs[number]
    if arc.symbol == SKIP and count < len(steps):
        steps[count, 0], steps[count, 1], count = arc.target, state, count + 1
    key, taken, size = (
        state << 32 | labels[arc.symbol],
        outgoing[state],
        outgoing[state + 1] - outgoing[state],
    )
    while size > 1:  # a binary search without branches
        taken += (size >> 1) * (query.keys[taken + (size >> 1) - 1] < key)
        size -= size >> 1
    while taken < len(query.keys) and query.keys[taken] == key:
        if query.is_final[query.targets[taken]] or count == len(steps):
            return len(steps)
        steps[count, 0], steps[count, 1], count = arc.target, query.targets[taken], count + 1
        taken += 1
    return count
