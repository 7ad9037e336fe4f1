"""One row's alignment graph, copied out of a workspace for the slower uses."""

from typing import NamedTuple

from jvs.jit import Array
from jvs.normalization.kernels.workspace import Workspace

Place = tuple[int, int]  # how much of the text and of the reading is used up


class RowGraph(NamedTuple):
    """The fields are those of `Workspace`. `arcs` has the kept ones alone, in topological order."""

    reading: str
    sizes: Array
    positions: Array
    kana: Array
    offsets: Array
    ruby: Array
    nodes: Array
    arcs: Array

    @classmethod
    def copied_from(cls, work: Workspace, reading: str) -> "RowGraph":
        sizes = work.sizes[0]
        arcs = work.arcs[: sizes["arcs"]]
        return cls(
            reading,
            work.sizes.copy(),
            work.positions[: sizes["text_length"] + 1].copy(),
            work.kana[: sizes["reading_length"]].copy(),
            work.offsets[: sizes["reading_length"] + 1].copy(),
            work.ruby.copy(),
            work.nodes[: sizes["nodes"]].copy(),
            arcs[arcs["is_kept"] == 1],
        )

    def places(self) -> list[Place]:
        """By node."""
        return self.nodes[["text_end", "reading_end"]].tolist()  # type: ignore[no-any-return]
