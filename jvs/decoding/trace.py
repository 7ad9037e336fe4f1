"""Cut the search's record down to the links near the best paths."""

from typing import NamedTuple

import numpy as np

from jvs.decoding.pieces import NONE
from jvs.decoding.search import INFINITY, Room
from jvs.jit import Array, kernel

_ROUNDING = 1e-6


class Trace(NamedTuple):
    """`excess` is how much dearer than the best path the best one through each node is."""

    nodes: Array
    links: Array
    excess: Array
    endings: Array  # by node: what it costs to end there


def forget_dead_ends(room: Room, beam: float) -> None:
    """In the middle of an utterance, any path that is still searched may yet be the best."""
    counts = room.counts[0]
    excess, tokens = np.full(counts["nodes"], INFINITY), room.tokens[: counts["instances"]]
    is_live = tokens["cost"] < INFINITY
    excess[counts["first_node"] :] = excess[tokens["node"][is_live]] = 0
    current = counts["nodes"] - counts["first_node"]
    _prune(room, excess, beam + _ROUNDING)
    tokens["node"][is_live] = room.nodes["number"][tokens["node"][is_live]]
    counts["first_node"], room.node_slots[:] = counts["nodes"] - current, NONE


def final_trace(room: Room, endings: Array, beam: float) -> Trace:
    """`endings` is for the last frame's nodes."""
    counts = room.counts[0]
    first, excess = int(counts["first_node"]), np.full(counts["nodes"], INFINITY)
    totals = room.nodes["cost"][first : counts["nodes"]] + endings
    excess[first:] = totals - totals.min()
    _prune(room, excess, beam + _ROUNDING)
    numbers, kept = room.nodes["number"][first : len(excess)], np.full(counts["nodes"], INFINITY)
    is_near = totals - totals.min() <= beam + _ROUNDING
    kept[numbers[is_near]] = endings[is_near]
    return Trace(
        room.nodes[: counts["nodes"]].copy(),
        room.links[: counts["links"]].copy(),
        excess[: counts["nodes"]],
        kept,
    )


@kernel
def _prune(room: Room, excess: Array, beam: float) -> None:
    """Each old node's `number` becomes its new one; `excess` is moved along with the nodes."""
    counts, nodes, links = room.counts[0], room.nodes, room.links
    for index in range(counts.links - 1, -1, -1):
        link = links[index]
        over = excess[link.target] + link.cost - nodes[link.target].cost
        if over <= beam:
            excess[link.source] = min(excess[link.source], over)
        else:
            link.arc = NONE
    kept = 0
    for index in range(counts.nodes):
        node, moved = nodes[index], nodes[kept]
        if excess[index] <= beam:
            moved.cost, moved.state, moved.frame, moved.last = node.cost, node.state, node.frame, node.last
            moved.prefix = node.prefix
            node.number, excess[kept], kept = kept, excess[index], kept + 1
    counts.nodes, kept = kept, 0
    for link in links[: counts.links]:
        if link.arc != NONE:
            into, kept = links[kept], kept + 1
            into.cost, into.arc = link.cost, link.arc
            into.source, into.target = nodes[link.source].number, nodes[link.target].number
    counts.links = kept
