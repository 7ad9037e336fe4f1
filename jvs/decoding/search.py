"""Viterbi beam search, straight on the packed arcs.

An arc that the search is inside is an *instance*, with a cost for each state of its HMM. Leaving one makes
a *node*: a state of the graph at a frame. *Links* record the arcs between nodes, in topological order.

Where tokens are pieces of several letters, an arc is a letter. All but a piece's last letter are passed
without using a frame, through nodes that remember the *prefix*. The last one's instance has the piece's HMM.
"""

from typing import NamedTuple

import numpy as np

from jvs.decoding.packed import IS_FINAL, KIND_BITS, WEIGHT_BITS, Packed
from jvs.decoding.pieces import NONE, Pieces, extended, look_ahead
from jvs.decoding.topology import Hmms
from jvs.jit import Array, inline, kernel, prefetch

INFINITY = float("inf")
# Under CTC, `last` is the column of the unit that the path has just said, with no blank since.
NODE = np.dtype(
    [("cost", "f8"), *[(name, "i4") for name in ("state", "frame", "last", "prefix", "number")]], align=True
)
LINK = np.dtype([("cost", "f8"), ("source", "i4"), ("target", "i4"), ("arc", "i8")])  # its cost on arrival
INSTANCE = np.dtype([("arc", "i4"), ("hmm", "i4"), ("best", "f8")])
TOKEN = np.dtype([("cost", "f8"), ("node", "i8")])  # where it entered the arc
COUNTS = np.dtype(
    [
        *[(name, "i8") for name in ("frame", "instances", "nodes", "links", "first_node", "is_full")],
        *[(name, "f8") for name in ("lowest", "cutoff")],
    ]
)
_WEIGHT_MASK = (1 << WEIGHT_BITS) - 1
_WIDENING = 1.02  # how much a beam that `max_active` narrowed may widen in a frame
_SCATTER = 0x2545F4914F6CDD1D


class Beams(NamedTuple):
    beam: float
    max_active: int
    lm_scale: float
    word_penalty: float
    lattice_beam: float


class Room(NamedTuple):
    counts: Array
    instances: Array
    tokens: Array  # [instance, state]
    arc_slots: Array  # a hash table of the instances
    nodes: Array
    node_slots: Array  # one of this frame's nodes
    links: Array
    histogram: Array
    updated: Array  # one instance's new tokens
    ahead: Array  # by prefix: this frame's best score of a longer piece


@kernel
def advance(graph: Packed, hmms: Hmms, pieces: Pieces, beams: Beams, room: Room, scores: Array) -> None:
    """Search these frames' log likelihoods. If `is_full` comes to be set, the search is spoilt."""
    counts = room.counts[0]
    if not counts.nodes:
        counts.cutoff = beams.beam
        room.nodes[_node_at(room, 0, NONE, NONE)].cost = 0
        _follow_epsilons(graph, beams, room, 0, counts.cutoff)
    for frame in range(len(scores)):
        width = _WIDENING * (counts.cutoff - counts.lowest)
        width = width if width < beams.beam else beams.beam
        counts.lowest = _pass_tokens(hmms, room, scores[frame])
        look_ahead(pieces, hmms.columns, scores[frame], room.ahead)
        first = counts.first_node
        while first < counts.nodes:  # a round for each length of prefix
            end = counts.nodes
            _enter_arcs(graph, hmms, pieces, beams, room, scores[frame], first, width)
            _follow_epsilons(graph, beams, room, end, counts.lowest + width)
            first = end
        counts.cutoff = _cutoff(beams, room, counts.lowest)
        counts.frame, counts.first_node = counts.frame + 1, counts.nodes
        _leave_arcs(graph, hmms, beams, room)
        _follow_epsilons(graph, beams, room, counts.first_node, counts.cutoff)
        if counts.is_full:
            return


@inline
def _enter_arcs(
    graph: Packed,
    hmms: Hmms,
    pieces: Pieces,
    beams: Beams,
    room: Room,
    scores: Array,
    first_node: int,
    width: float,
) -> None:
    counts, size = room.counts[0], hmms.columns.shape[1]
    bonus = max(beams.word_penalty, 0)
    for number in range(first_node, counts.nodes):
        node = room.nodes[number]
        state = graph.states[node.state]
        limit = counts.cutoff if node.prefix == NONE else counts.lowest + width + room.ahead[node.prefix]
        for arc in range(state.first + state.epsilons, graph.states[node.state + 1].first):
            labels = graph.arcs[arc].labels
            cost = node.cost + beams.lm_scale * graph.weights[labels & _WEIGHT_MASK]
            if cost - bonus > limit:
                break
            pair = graph.pairs[labels >> WEIGHT_BITS]
            cost, hmm = cost - beams.word_penalty * (pair.word > 0), pair.code >> KIND_BITS
            if len(pieces.hmms):
                prefix = extended(pieces, node.prefix, hmm)
                if prefix == NONE:
                    continue
                if cost - room.ahead[prefix] < counts.lowest + width:
                    _arrive(graph, beams, room, number, arc, node.last, prefix, cost)
                hmm = pieces.hmms[prefix]
            if hmm == NONE or (hmms.is_ctc and hmms.columns[hmm, 0] == node.last):
                continue
            for first in range(size):
                entry = hmms.costs[hmms.matrices[hmm], size, first]
                if entry < INFINITY:
                    entered = cost + entry - scores[hmms.columns[hmm, first]]
                    if entered <= counts.lowest + width:
                        _offer(room, _instance_of(room, arc, hmm), first, entered, number)


@inline
def _offer(room: Room, instance: int, state: int, cost: float, node: int) -> None:
    token, counts = room.tokens[instance, state], room.counts[0]
    if cost < token.cost:
        token.cost, token.node, counts.lowest = cost, node, min(counts.lowest, cost)
        room.instances[instance].best = min(room.instances[instance].best, cost)


@inline
def _instance_of(room: Room, arc: int, hmm: int) -> int:
    counts, slot = room.counts[0], _slot_of(room, arc, hmm)
    if room.arc_slots[slot] != NONE:
        return int(room.arc_slots[slot])
    if counts.instances == len(room.instances):
        counts.is_full = True
        return 0
    number: int = counts.instances
    room.arc_slots[slot], room.instances[number].arc, room.instances[number].hmm = number, arc, hmm
    for state in range(room.tokens.shape[1]):
        room.tokens[number, state].cost = INFINITY
    room.instances[number].best, counts.instances = INFINITY, number + 1
    return number


@inline
def _slot_of(room: Room, arc: int, hmm: int) -> int:
    mask = len(room.arc_slots) - 1
    slot = arc * _SCATTER >> 32 & mask
    while room.arc_slots[slot] != NONE:
        found = room.instances[room.arc_slots[slot]]
        if found.arc == arc and found.hmm == hmm:
            break
        slot = slot + 1 & mask
    return slot


@inline
def _pass_tokens(hmms: Hmms, room: Room, scores: Array) -> float:
    """One frame in every instance. Returns the lowest cost."""
    size, lowest = hmms.columns.shape[1], INFINITY
    for number in range(room.counts[0].instances):
        instance, tokens = room.instances[number], room.tokens[number]
        costs, best = hmms.costs[hmms.matrices[instance.hmm]], INFINITY
        for state in range(size):
            cost, source = INFINITY, 0
            for before in range(size):
                offered = tokens[before].cost + costs[before, state]
                cost, source = min(cost, offered), before if offered < cost else source
            cost -= scores[hmms.columns[instance.hmm, state]]
            room.updated[state].cost, room.updated[state].node, best = (
                cost,
                tokens[source].node,
                min(best, cost),
            )
        for state in range(size):
            tokens[state].cost, tokens[state].node = room.updated[state].cost, room.updated[state].node
        instance.best, lowest = best, min(lowest, best)
    return lowest


@inline
def _cutoff(beams: Beams, room: Room, lowest: float) -> float:
    """The beam, narrowed if need be to about `max_active` instances."""
    instances, bins = room.instances[: room.counts[0].instances], len(room.histogram)
    if len(instances) <= beams.max_active or lowest == INFINITY:
        return lowest + beams.beam
    highest = lowest
    for instance in instances:
        highest = max(highest, instance.best if instance.best < INFINITY else lowest)
    width = max(min(beams.beam, highest - lowest), 1e-9) / (bins - 1)
    for place in range(bins):
        room.histogram[place] = 0
    for instance in instances:
        room.histogram[int(min((instance.best - lowest) / width, bins - 1))] += 1
    kept = 0
    for place in range(bins - 1):
        kept += room.histogram[place]
        if kept >= beams.max_active:
            return lowest + (place + 1) * width
    return lowest + min(beams.beam, highest - lowest)


@inline
def _leave_arcs(graph: Packed, hmms: Hmms, beams: Beams, room: Room) -> None:
    """Also drops the instances that are beyond the cutoff."""
    counts, size, kept = room.counts[0], hmms.columns.shape[1], 0
    for slot in range(len(room.arc_slots)):
        room.arc_slots[slot] = NONE
    for number in range(counts.instances):
        arc, hmm = room.instances[number].arc, room.instances[number].hmm
        if room.instances[number].best > counts.cutoff or room.instances[number].best == INFINITY:
            continue
        for state in range(size):
            token, moved = room.tokens[number, state], room.tokens[kept, state]
            moved.cost, moved.node = token.cost, token.node
        room.instances[kept].arc, room.instances[kept].hmm = arc, hmm
        room.arc_slots[_slot_of(room, arc, hmm)] = kept
        for state in range(size):
            token = room.tokens[kept, state]
            cost = token.cost + hmms.costs[hmms.matrices[hmm], state, size]
            if cost <= counts.cutoff and cost < INFINITY:
                last = hmms.columns[hmm, 0] if hmms.is_ctc and not state else NONE
                _arrive(graph, beams, room, token.node, arc, last, NONE, cost)
        kept += 1
    counts.instances = kept


@inline
def _follow_epsilons(graph: Packed, beams: Beams, room: Room, first_node: int, cutoff: float) -> None:
    """A depth at a time, so that each node's cost is settled before it is handed on."""
    counts, depth = room.counts[0], 0
    while depth < IS_FINAL:
        following, number = IS_FINAL, first_node
        while number < counts.nodes:
            node = room.nodes[number]
            state = graph.states[node.state]
            limit = cutoff if node.prefix == NONE else cutoff + room.ahead[node.prefix]
            own = state.depth & IS_FINAL - 1
            if state.epsilons and own > depth:
                following = min(following, own)
            for arc in range(state.first, state.first + state.epsilons * (own == depth)):
                labels = graph.arcs[arc].labels
                cost = node.cost + beams.lm_scale * graph.weights[labels & _WEIGHT_MASK]
                cost -= beams.word_penalty * (graph.pairs[labels >> WEIGHT_BITS].word > 0)
                if cost <= limit:
                    _arrive(graph, beams, room, number, arc, node.last, node.prefix, cost)
            number += 1
        depth = following


@inline
def _arrive(
    graph: Packed, beams: Beams, room: Room, source: int, arc: int, last: int, prefix: int, cost: float
) -> None:
    counts = room.counts[0]
    is_crowded = 2 * (counts.nodes - counts.first_node) >= len(room.node_slots)
    if is_crowded or counts.nodes == len(room.nodes) or counts.links == len(room.links):
        counts.is_full = True
        return
    prefetch(graph.states, graph.arcs[arc].target)
    target = _node_at(room, graph.arcs[arc].target, last, prefix)
    if cost <= room.nodes[target].cost + beams.lattice_beam:
        link = room.links[counts.links]
        link.cost, link.source, link.target, link.arc = cost, source, target, arc
        room.nodes[target].cost, counts.links = min(cost, room.nodes[target].cost), counts.links + 1


@inline
def _node_at(room: Room, state: int, last: int, prefix: int) -> int:
    """Slots are never cleared: one that names a node of an earlier frame is free."""
    counts, mask = room.counts[0], len(room.node_slots) - 1
    slot = (state + (last << 24) + (prefix << 12)) * _SCATTER >> 32 & mask
    while room.node_slots[slot] >= counts.first_node:
        found = room.nodes[room.node_slots[slot]]
        if found.state == state and found.last == last and found.prefix == prefix:
            return int(room.node_slots[slot])
        slot = slot + 1 & mask
    made, room.node_slots[slot] = room.nodes[counts.nodes], counts.nodes
    made.cost, made.state, made.frame, made.last = INFINITY, state, counts.frame, last
    made.prefix = prefix
    counts.nodes += 1
    return counts.nodes - 1  # type: ignore[no-any-return]
