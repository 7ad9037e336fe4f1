"""The cheapest path through an alignment graph, under the model's word and connection costs."""

from jvs.jit import inline
from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.normalization.kernels.workspace import NONE, OPENS, UNREACHED, Costs, Workspace

NO_BEAM = 1 << 60
LOW_CONNECTION = -3000  # under a beam, an arc that would lose even with this is not looked up


@inline
def best_path(costs: Costs, work: Workspace, end: int, beam: int) -> None:
    """Leave the arcs in `work.path`. Of paths that cost the same, the one whose arcs came first wins.

    A hypothesis that costs `beam` more than another at the same node is dropped.
    """
    sizes = work.sizes[0]
    sizes.hypotheses = work.nodes[0].cheapest = 0
    offer(work, 0, EDGE_CONTEXT, 0, NONE, NONE)
    source, count = NONE, 0
    for index in range(sizes.arcs):
        arc = work.arcs[index]
        if not arc.is_kept:
            continue
        before, target = work.nodes[arc.source].cheapest, work.nodes[arc.target]
        if arc.source != source:
            source, count = arc.source, gather(work, arc.source, before + beam)
        if before + arc.cost + LOW_CONNECTION > target.cheapest + beam:
            continue
        previous, lowest = cheapest_link(costs, work, count, arc.left, arc.role & OPENS)
        if lowest + arc.cost <= target.cheapest + beam:
            target.cheapest = min(target.cheapest, lowest + arc.cost)
            offer(work, arc.target, arc.right, lowest + arc.cost, index, previous)
    trace(work, work.nodes[end].hypotheses)


@inline
def cheapest_link(costs: Costs, work: Workspace, count: int, left: int, opens: int) -> tuple[int, int]:
    """The active hypothesis that connects most cheaply, and that cost. `opens` is 0 inside a word."""
    best, lowest, connections = NONE, UNREACHED, costs.connections[left]
    for before in work.active[:count]:
        # No branch here or in the choice below: this is the hottest loop, and neither could be predicted.
        cost = before.cost + connections[before.context] * opens
        best, lowest = before.previous if cost <= lowest else best, min(cost, lowest)
    return best, lowest


@inline
def gather(work: Workspace, node: int, highest: int) -> int:
    """Copy the node's hypotheses that cost no more than this to `work.active`, and return how many."""
    count, index = 0, work.nodes[node].hypotheses
    while index >= 0 and count < len(work.active):
        hypothesis, copy = work.hypotheses[index], work.active[count]
        copy.cost, copy.context, copy.previous = hypothesis.cost, hypothesis.context, index
        if hypothesis.cost <= highest:
            count += 1
        index = hypothesis.next
    return count


@inline
def offer(work: Workspace, node: int, context: int, cost: int, arc: int, previous: int) -> None:
    """A node keeps its cheapest hypothesis for each context."""
    index = work.nodes[node].hypotheses
    while index != NONE and work.hypotheses[index].context != context:
        index = work.hypotheses[index].next
    if index == NONE:
        index = work.sizes[0].hypotheses
        work.sizes[0].hypotheses += 1
        work.hypotheses[index].next, work.nodes[node].hypotheses = work.nodes[node].hypotheses, index
    elif work.hypotheses[index].cost <= cost:
        return
    kept = work.hypotheses[index]
    kept.context, kept.cost, kept.arc, kept.previous = context, cost, arc, previous


@inline
def trace(work: Workspace, last: int) -> None:
    sizes = work.sizes[0]
    sizes.cost, sizes.path = work.hypotheses[last].cost, 0
    while work.hypotheses[last].arc != NONE:
        work.path[sizes.path] = work.hypotheses[last].arc
        work.arcs[work.hypotheses[last].arc].path_cost = work.hypotheses[last].cost
        sizes.path += 1
        last = work.hypotheses[last].previous
    for index in range(sizes.path // 2):
        other = sizes.path - 1 - index
        work.path[index], work.path[other] = work.path[other], work.path[index]
