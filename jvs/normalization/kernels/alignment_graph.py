"""The alignment graph's nodes and arcs, as they are stored in a workspace."""

from jvs.jit import Record, inline
from jvs.normalization.kernels.workspace import DEAD, MAX_ARCS, NONE, UNREACHED, Workspace


@inline
def clear(work: Workspace) -> None:
    """Leave only the start node."""
    sizes = work.sizes[0]
    sizes.nodes = sizes.arcs = 0
    for index in range(sizes.text_length + 2):
        position = work.positions[index]
        position.first_node, position.last_node, position.node_count = NONE, NONE, 0
    node_at(work, 0, 0, 0, 0)


@inline
def find_node(work: Workspace, text_end: int, reading_end: int, state: int) -> int:
    node = _bucket_head(work, _bucket(work, text_end, reading_end, state))
    while node != NONE:
        found = work.nodes[node]
        if found.text_end == text_end and found.reading_end == reading_end and found.state == state:
            break
        node = found.next_in_bucket
    return node


@inline
def node_at(work: Workspace, text_end: int, reading_end: int, state: int, penalty: int) -> int:
    """Find or make a node, and note that it can be reached with this penalty."""
    node = find_node(work, text_end, reading_end, state)
    if node != NONE:
        work.nodes[node].penalty = min(work.nodes[node].penalty, penalty)
        return node
    sizes, position, bucket = (
        work.sizes[0],
        work.positions[text_end],
        _bucket(work, text_end, reading_end, state),
    )
    node, head = sizes.nodes, _bucket_head(work, bucket)
    made = work.nodes[node]
    made.text_end, made.reading_end, made.state, made.penalty = text_end, reading_end, state, penalty
    made.bucket, made.next_in_bucket, made.next_here, made.hypotheses = bucket, head, NONE, DEAD
    made.cheapest, work.buckets[bucket] = UNREACHED, node
    if position.last_node == NONE:
        position.first_node = node
    else:
        work.nodes[position.last_node].next_here = node
    position.last_node = node
    position.node_count += 1
    sizes.nodes += 1
    return node  # type: ignore[no-any-return]


@inline
def add_arc(
    work: Workspace, source: int, text_end: int, reading_end: int, state: int, penalty: int
) -> Record:
    """A new arc for the caller to fill in. Past the last one, that one is overwritten."""
    if is_full(work):
        return work.arcs[MAX_ARCS - 1]
    return link(
        work,
        source,
        node_at(work, text_end, reading_end, state, work.nodes[source].penalty + penalty),
        penalty,
    )


@inline
def link(work: Workspace, source: int, target: int, penalty: int) -> Record:
    """Like `add_arc`, to a known node of a graph that is not full."""
    arc = work.arcs[work.sizes[0].arcs]
    work.sizes[0].arcs += 1
    arc.source, arc.target, arc.penalty = source, target, penalty
    return arc


@inline
def is_full(work: Workspace) -> bool:
    return bool(work.sizes[0].arcs == MAX_ARCS)


@inline
def keep_best_alignments(work: Workspace, end: int) -> None:
    """Keep the arcs of the paths that reach `end` and leave the least unexplained."""
    work.nodes[end].hypotheses = NONE
    for index in range(work.sizes[0].arcs - 1, -1, -1):
        arc = work.arcs[index]
        source, target = work.nodes[arc.source], work.nodes[arc.target]
        arc.is_kept = target.hypotheses != DEAD and source.penalty + arc.penalty == target.penalty
        if arc.is_kept:
            source.hypotheses = NONE


@inline
def _bucket(work: Workspace, text_end: int, reading_end: int, state: int) -> int:
    return (text_end * 1031 + reading_end + state * 257) & (len(work.buckets) - 1)


@inline
def _bucket_head(work: Workspace, bucket: int) -> int:
    """Buckets are never cleared: one left from an earlier row points at a node that is not in it."""
    node = work.buckets[bucket]
    return node if node < work.sizes[0].nodes and work.nodes[node].bucket == bucket else NONE
