"""Search one utterance. `Decoder`, `decode` and `align` all come through here."""

import math
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from jvs.decoding.packed import Packed
from jvs.decoding.recognition_graph import Graph, load_graph
from jvs.decoding.recordings import Audio
from jvs.decoding.scores import scored
from jvs.decoding.search import Beams
from jvs.decoding.searcher import Search
from jvs.decoding.word_lattice import Decoded
from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.jit import Array

NO_LIMIT = 1 << 40
# A GMM's log likelihoods differ about ten times as much as a neural model's.
_DEFAULTS = {"htk": Beams(120.0, 2000, 6.0, 0.0, 60.0), "neural": Beams(16.0, 2000, 1.0, 0.0, 6.0)}
_RANGES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "beam": (lambda value: value > 0, "a number above 0"),
    "max_active": (lambda value: value > 0, "a number above 0"),
    "lm_scale": (lambda value: 0 <= value < math.inf, "a finite number, 0 or more"),
    "word_penalty": (math.isfinite, "a finite number"),
    "lattice_beam": (lambda value: 0 <= value < math.inf, "a finite number, 0 or more"),
    "nbest": (lambda value: value >= 1 and value % 1 == 0, "a whole number, at least one"),
    "frame_seconds": (lambda value: 0 < value <= 1, "a time in seconds, such as 0.04"),
}


class Settings(NamedTuple):
    """As the user gave them. None stands for the default."""

    beam: float | None = None
    max_active: int | None = None
    lm_scale: float | None = None
    word_penalty: float | None = None
    lattice_beam: float | None = None
    nbest: int | None = None
    frame_seconds: float | None = None


class Searched(NamedTuple):
    decoded: Decoded
    seconds: float
    spoken_ends: Array | None
    is_cut_short: bool


class UtteranceSearch:
    """An open graph, and the search that the settings ask for. Safe to share between threads."""

    def __init__(self, graph: Graph, settings: Settings, *, keeps_lattice: bool = False) -> None:
        beams = beams_for(graph, settings)
        if not keeps_lattice and (settings.nbest or 1) == 1:
            beams = beams._replace(lattice_beam=0.0)
        self.graph, self._frame_seconds = graph, settings.frame_seconds
        self._search = Search(graph.topology.hmms, beams, graph.pieces)

    def run(self, name: str, content: Audio | Array) -> Searched:
        return self.run_on(self.graph.packed, self.graph.word, name, content)

    def run_on(
        self, packed: Packed, word_of: Callable[[int], str], name: str, content: Audio | Array
    ) -> Searched:
        """With other arcs than the graph's own, such as a transcript's."""
        scores, shift, seconds, spoken_ends = scored(content, self.graph, self._frame_seconds)
        decoded = self._search.run(name, packed, scores, word_of, shift)
        return Searched(decoded, seconds, spoken_ends, isinstance(content, Audio) and content.is_cut_short)


def open_graph(folder: StrPath) -> Graph:
    graph = load_graph(Path(folder))
    if graph.facts["topology"] == "none":
        remedy = "build it again with " + option("am") + " or " + option("tokens")
        raise InputError("this graph has no acoustic model; " + remedy, folder)
    return graph


def check_settings(settings: Settings) -> None:
    for name, value in settings._asdict().items():
        is_valid, wanted = _RANGES[name]
        if value is not None and not (isinstance(value, Real) and is_valid(value)):
            raise InputError(option(name) + f" cannot be {value!r}; give {wanted}")


def beams_for(graph: Graph, settings: Settings) -> Beams:
    given = {name: value for name in Beams._fields if (value := getattr(settings, name)) is not None}
    beam, most, *weights = _DEFAULTS["htk" if graph.gmm else "neural"]._replace(**given)
    return Beams(float(beam), int(min(most, NO_LIMIT)), *map(float, weights))
