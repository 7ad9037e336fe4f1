"""A recognition graph as it is stored: the packed arcs, with all that decoding needs besides."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from jvs.decoding.columns import Layout
from jvs.decoding.features import FeatureSettings
from jvs.decoding.gmm import Gmm
from jvs.decoding.openfst import const_bytes
from jvs.decoding.packed import Packed
from jvs.decoding.pieces import NO_PIECES, Pieces
from jvs.decoding.topology import Hmms, Topology
from jvs.errors import ModelError
from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.jit import Array
from jvs.text.pools import Pool, string_at

KIND, FORMAT = "graph", 2
NEURAL = ("ctc", "hmm")  # the topologies of tokens


@dataclass(frozen=True)
class Graph:
    """`facts` has `topology` (htk, ctc, hmm or none), `units`, `unit_kind`, `silences` and `features`.

    With tokens it may have `merges`: pairs of a column of scores, and the column that takes them over.
    Under CTC it may have `layouts`, each a `Layout`.
    """

    packed: Packed
    words: Pool  # by output label
    topology: Topology
    facts: dict[str, Any]
    gmm_arrays: Mapping[str, Array]
    pieces: Pieces = NO_PIECES

    def word(self, label: int) -> str:
        return string_at(self.words, label)

    @cached_property
    def gmm(self) -> Gmm | None:
        return Gmm(self.gmm_arrays) if self.gmm_arrays else None

    @property
    def features(self) -> FeatureSettings | None:
        return FeatureSettings(**self.facts["features"]) if self.facts["features"] else None

    @property
    def columns(self) -> int:
        """How many scores a frame has."""
        return self.gmm.states if self.gmm else len(self.topology.units)

    @cached_property
    def layouts(self) -> list[Layout]:
        plain = Layout(self.columns, self.topology.blank or 0)
        return [Layout(*fields) for fields in self.facts.get("layouts", [plain])]

    @property
    def format(self) -> int:
        """The lowest version that holds it. The second added pieces."""
        return FORMAT if len(self.pieces.hmms) else 1

    def sizes(self) -> dict[str, int]:
        states, arcs = len(self.packed.states) - 1, len(self.packed.arcs)
        return {
            "words": len(self.words.starts) - 2,
            "states": states,
            "arcs": arcs,
            "label_pairs": len(self.packed.pairs),
            "weight_levels": len(self.packed.weights),
            "packed_bytes": sum(array.nbytes for array in self.packed),
            "const_bytes": const_bytes(states, arcs),
        }


def save_graph(graph: Graph, folder: Path, files: Mapping[str, bytes]) -> None:
    topology = graph.topology
    arrays = {
        **graph.packed._asdict(),
        **{f"hmm-{name}": getattr(topology.hmms, name) for name in Hmms._fields[:-1]},
        **{"contexts": topology.contexts, "word-bytes": graph.words.data, "word-starts": graph.words.starts},
        **graph.gmm_arrays,
    }
    if len(graph.pieces.hmms):
        arrays |= {f"piece-{name}": array for name, array in graph.pieces._asdict().items()}
    facts = graph.facts | {"units": topology.units, "silences": topology.silences}
    write_folder(folder, KIND, Stored(graph.format, facts, arrays), files)


def load_graph(folder: Path) -> Graph:
    version, facts, arrays = read_folder(folder, KIND, FORMAT)
    try:
        hmms = Hmms(
            arrays["hmm-columns"], arrays["hmm-matrices"], arrays["hmm-costs"], facts["topology"] == "ctc"
        )
        return Graph(
            Packed(*(arrays[name] for name in Packed._fields)),
            Pool(arrays["word-bytes"], arrays["word-starts"]),
            Topology(facts["units"], facts["silences"], arrays["contexts"], hmms),
            facts,
            {name: array for name, array in arrays.items() if name.startswith("gmm-")},
            Pieces(*(arrays[f"piece-{name}"] for name in Pieces._fields)) if version > 1 else NO_PIECES,
        )
    except KeyError as error:
        raise ModelError(f"{folder} lacks {error}; build the graph again") from error
