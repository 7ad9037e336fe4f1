"""Replace each phrase on a path by its parts, so that the path is made of words."""

from jvs.jit import Record, inline, inner
from jvs.normalization.kernels.workspace import (
    FIRST_PART,
    IS_PART,
    IS_PHRASE,
    IS_PIECE,
    OPENS,
    Tables,
    Workspace,
)


@inner
def split_phrases(tables: Tables, work: Workspace) -> None:
    """The new arcs and nodes lie after the graph's, which stays as it is."""
    sizes, length, made = work.sizes[0], 0, FIRST_PART
    for index in work.path[: sizes.path]:
        if work.arcs[index].role & IS_PHRASE:
            first, made = made, _add_parts(tables, work, work.arcs[index], made)
            for part in range(first, made):
                work.scratch[length], length = part, length + 1
        else:
            work.scratch[length], length = index, length + 1
    for place in range(length):
        work.path[place] = work.scratch[place]
    sizes.path = length


@inline
def _add_parts(tables: Tables, work: Workspace, phrase: Record, made: int) -> int:
    source, number, end = (
        phrase.source,
        tables.phrases.entries[phrase.entry].target,
        work.nodes[phrase.target],
    )
    while work.nodes[source].text_end < end.text_end:
        part, arc, node = tables.parts[number], work.arcs[made], work.nodes[made]
        node.text_end = work.nodes[source].text_end + part.length
        node.reading_end = min(work.nodes[source].reading_end + part.sound_count, end.reading_end)
        if node.text_end == end.text_end:
            node.reading_end = end.reading_end
        arc.source, arc.target, arc.origin = source, made, max(part.origin, phrase.origin)
        if part.is_new:
            arc.entry, arc.role = number, OPENS | IS_PIECE | IS_PART
        else:
            arc.entry, arc.role = part.entry, OPENS
        source, number, made = made, number + 1, made + 1
    return made
