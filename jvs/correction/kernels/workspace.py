"""The arrays that the correcting search reads and works in. Costs are natural logarithms."""

from typing import NamedTuple

import numpy as np

from jvs.correction.cutting import MOST_TOKENS
from jvs.correction.morae import Edits
from jvs.correction.sound_trie import SoundTrie
from jvs.jit import Array, by_reference
from jvs.lm.trie import Trie
from jvs.model.table import Table

NONE = -1
UNREACHED = 1e9
MOST_NODES = 1 << 14
HYPOTHESES_A_NODE = 6

# A place in a sentence's sounds. Tokens meet at boundaries, and only there can a change start or end.
NODE = np.dtype(
    [
        ("first_arc", "i4"),
        ("boundary", "i4"),  # the token that starts here, or NONE
        ("is_barrier", "i4"),  # no word may pass through
        ("hypotheses", "i4"),  # how many
        ("reach", "f4"),  # a path that costs more here is unlikely to beat the sentence as it stands
        ("cheapest", "f4"),
    ]
)
ARC = np.dtype([("target", "i4"), ("next", "i4"), ("mora", "i4"), ("cost", "f4")])
# A state of the walk through the sounds and the trie together. `cost` includes `edits`.
WALK = np.dtype([("node", "i4"), ("sound_node", "i4"), ("cost", "f4"), ("edits", "f4")])
VISIT = np.dtype([("state", "i8"), ("walk", "i4"), ("cost", "f4")])
# What the language models need to know of a word, whether the domain has it or not.
_SCORED = [("word", "i8"), ("general_id", "i8"), ("class_cost", "f8")]
# One of the sentence's tokens. `before` is the cost of all that precede it, as they stand.
KEPT = np.dtype([*_SCORED, ("node", "i4"), ("before", "f4"), ("leaving", "f4"), ("reach", "f4")])
# A path's last word, and the states of the two models after it.
HYPOTHESIS = np.dtype(
    [
        *_SCORED,
        *[(name, "i8") for name in ("state", "general_state", "previous", "node", "is_new")],
        *[(name, "f4") for name in ("cost", "edits", "sound_cost")],
    ]
)
SIZES = np.dtype([(name, "i8") for name in ("nodes", "ordered", "arcs", "matches", "walks", "path")])


class Weights(NamedTuple):
    domain: float  # the share of the domain's 3-gram in a word's probability
    listed: float  # what each listed word takes of the general model's probability of a rare noun
    new_word: float  # the cost of each word that is put in
    leaving: float  # the share of a token's own cost that replacing it costs: a rare word is evidence too
    other_reading: float  # the cost of reading a token otherwise than predicted
    most_edits: float  # in one word
    beam: float


@by_reference
class Tables(NamedTuple):
    words: Array
    keys: Array
    sounds: SoundTrie
    lm: Trie
    general: Trie
    rare_noun: int  # the general model's id
    lexicon: Table
    mora_steps: Array
    edits: Edits
    weights: Weights


@by_reference
class Sentences(NamedTuple):
    letters: Array
    tokens: Array
    morae: Array
    firsts: Array
    general_ids: Array
    class_costs: Array


@by_reference
class Workspace(NamedTuple):
    sizes: Array
    kept: Array
    nodes: Array
    order: Array  # the nodes, each after all that lead to it
    arcs: Array
    morae: Array
    readings: Array  # hashes of those that a spelling already has
    stack: Array
    visits: Array
    matches: Array  # of WALK
    hypotheses: Array
    path: Array


def new_workspace() -> Workspace:
    return Workspace(
        sizes=np.zeros(1, SIZES),
        kept=np.zeros(MOST_TOKENS + 2, KEPT),
        nodes=np.zeros(MOST_NODES, NODE),
        order=np.zeros(MOST_NODES, np.int32),
        arcs=np.zeros(2 * MOST_NODES, ARC),
        morae=np.zeros(256, np.uint8),
        readings=np.zeros(16, np.int64),
        stack=np.zeros(1 << 16, WALK),
        visits=np.zeros(1 << 16, VISIT),
        matches=np.zeros(1 << 12, WALK),
        hypotheses=np.zeros(MOST_NODES * HYPOTHESES_A_NODE, HYPOTHESIS),
        path=np.zeros(MOST_NODES, np.int32),
    )
