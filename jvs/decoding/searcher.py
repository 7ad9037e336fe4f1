"""The beam search, as Python calls it."""

import threading
from collections.abc import Callable, Iterable

import numpy as np

from jvs.decoding.packed import IS_FINAL, Packed
from jvs.decoding.pieces import NO_PIECES, NONE, Pieces
from jvs.decoding.search import COUNTS, INFINITY, INSTANCE, LINK, NODE, TOKEN, Beams, Room, advance
from jvs.decoding.topology import Hmms
from jvs.decoding.trace import final_trace, forget_dead_ends
from jvs.decoding.word_lattice import Decoded, word_lattice
from jvs.jit import Array
from jvs.lattice.lattice import UnusableError

FRAMES_AT_ONCE = 256
Scores = Callable[
    [], Iterable[Array]
]  # an utterance's log likelihoods, some frames at a time, as often as asked
_FIRST_SIZE, _LARGEST_SIZE = 1 << 11, 1 << 22
_RECORD_FRAMES = 64  # how many frames' worth of nodes and links there is room for
_FRAMES_A_CALL = 16
_BINS = 256


class Search:
    """Safe to share between threads."""

    def __init__(self, hmms: Hmms, beams: Beams, pieces: Pieces = NO_PIECES) -> None:
        self._hmms, self._beams, self._pieces = hmms, beams, pieces
        self._local = threading.local()

    def run(
        self, name: str, graph: Packed, scores: Scores, word_of: Callable[[int], str], frame_seconds: float
    ) -> Decoded:
        room = self._searched(graph, scores)
        first, count = room.counts[0][["first_node", "nodes"]].item()
        if first == count:
            raise UnusableError("no path is left at its end; it is too short, or the beam too narrow")
        states = graph.states[room.nodes["state"][first:count]]
        is_final = states["depth"] >= IS_FINAL
        endings = np.where(
            is_final, self._beams.lm_scale * graph.weights[states["final"]].astype(float), INFINITY
        )
        endings = endings if is_final.any() else np.zeros(len(states))
        cost = float((room.nodes["cost"][first:count] + endings).min())
        trace = final_trace(room, endings, self._beams.lattice_beam)
        return Decoded(
            word_lattice(name, trace, graph, self._beams, word_of, frame_seconds), cost, bool(is_final.any())
        )

    def _searched(self, graph: Packed, scores: Scores) -> Room:
        """Most utterances fit in the room that an earlier one needed."""
        while True:
            if not hasattr(self._local, "room"):
                self._local.room = self._new_room(_FIRST_SIZE)
            room: Room = self._local.room
            room.counts[:], room.arc_slots[:], room.node_slots[:] = 0, NONE, NONE
            parts = (
                part[at : at + _FRAMES_A_CALL]
                for part in scores()
                for at in range(0, len(part), _FRAMES_A_CALL)
            )
            for part in parts:
                advance(graph, self._hmms, self._pieces, self._beams, room, part)
                if room.counts["is_full"][0]:
                    break
                room = self._local.room = self._with_space(room)
            else:
                return room
            if len(room.instances) >= _LARGEST_SIZE:
                raise UnusableError(
                    "the search needs too much memory; narrow the beam, or keep fewer HMMs active"
                )
            self._local.room = self._new_room(2 * len(room.instances))

    def _with_space(self, room: Room) -> Room:
        """At least half the record is free when frames are searched."""
        counts = room.counts[0]
        if 2 * max(counts["nodes"], counts["links"]) > len(room.links):
            forget_dead_ends(room, self._beams.lattice_beam)
            if 4 * max(counts["nodes"], counts["links"]) > len(room.links):
                return room._replace(
                    nodes=np.resize(room.nodes, 2 * len(room.nodes)),
                    links=np.resize(room.links, 2 * len(room.links)),
                )
        return room

    def _new_room(self, size: int) -> Room:
        states = self._hmms.columns.shape[1]
        return Room(
            np.zeros(1, COUNTS),
            np.zeros(size, INSTANCE),
            np.zeros((size, states), TOKEN),
            np.zeros(2 * size, np.int32),
            np.zeros(_RECORD_FRAMES * size, NODE),
            np.zeros(2 * size, np.int32),
            np.zeros(_RECORD_FRAMES * size, LINK),
            np.zeros(_BINS, np.int64),
            np.zeros(states, TOKEN),
            np.zeros(len(self._pieces.hmms), np.float32),
        )
