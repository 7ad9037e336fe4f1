"""The arrays that the compiled search reads, and the ones that it works in."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, by_reference
from jvs.model.table import MAX_SOUNDS, Table
from jvs.normalization.outcomes import MAX_READING, MAX_TEXT
from jvs.text.hearing import LONG
from jvs.text.pools import Pool

MAX_ARCS = 1 << 21
NONE = -1
_LONGEST_PATH = 2 * MAX_TEXT + MAX_READING + 2
# After the graph's own arcs come those that replace slips on the best path, and then those of phrases' parts.
FIRST_PART = MAX_ARCS + _LONGEST_PATH

# A place in the alignment: how much of the text and of the reading is used up, and the rule state.
NODE = np.dtype(
    [
        ("text_end", "i4"),
        ("reading_end", "i4"),
        ("state", "i4"),
        ("penalty", "i4"),  # the least that is left unexplained on the way here
        ("next_here", "i4"),  # the next node at this text position
        ("next_in_bucket", "i4"),
        ("bucket", "i4"),
        ("hypotheses", "i4"),  # the first of a list; DEAD if the node is on no best alignment
        ("cheapest", "i8"),  # of their costs
    ]
)
DEAD = -2
UNREACHED = 1 << 61
# The entries of one spelling that is found in the text.
MATCH = np.dtype([("first", "i4"), ("count", "i4"), ("end", "i4"), ("origin", "i4")])
# A word, or one piece of a derived word.
ARC = np.dtype(
    [
        ("source", "i4"),
        ("target", "i4"),
        ("entry", "i4"),  # of the lexicon, unless the role says otherwise
        ("cost", "i4"),
        ("penalty", "i4"),
        ("path_cost", "i4"),  # on the best path: that of the path up to here
        ("left", "u2"),
        ("right", "u2"),
        ("origin", "u1"),
        ("role", "u1"),
        ("is_kept", "u2"),
    ]
)
# An arc's role. It opens a word, or binds the next word to its own; and its entry is a rule's, a phrase's,
# or the number of a phrase's new part. Or its sounds are those of the row's ruby.
OPENS, BINDS, IS_PIECE, IS_PHRASE, IS_PART, IS_RUBY = 1, 2, 4, 16, 32, 64
HYPOTHESIS = np.dtype([("cost", "i8"), ("context", "u4"), ("arc", "i4"), ("previous", "i4"), ("next", "i4")])
WEIGHT = np.dtype([("key", "i8"), ("weight", "i8")])
POSITION = np.dtype(
    [
        ("character", "u4"),
        ("key", "u4"),  # in lower case
        ("common", "u4"),  # the key, with variants, repeat marks and lengthening dashes resolved
        ("kind", "u4"),
        ("script", "u4"),  # these two are set only for a row that is weighed
        ("letter", "u4"),
        ("traits", "i8"),
        ("spaces", "i4"),  # how many stood before this character
        ("variants", "i4"),  # how many earlier characters have a `common` form of their own
        ("place", "i2"),  # in the row as it was given, which has spaces and ruby
        # These three are set only for a row with ruby: where the base that holds the character ends, or 0,
        # and where its sounds lie in `Workspace.ruby`.
        *[(name, "i2") for name in ("base_end", "ruby_start", "ruby_end")],
        ("first_node", "i4"),
        ("last_node", "i4"),
        ("node_count", "i4"),
        ("cheapest_beyond", "i8"),  # in a sweep: the cost of the best path that has passed over this place
    ]
)
# A stretch of a row that is searched again, since its core may be misread.
WINDOW = np.dtype(
    [
        *[(name, "i4") for name in ("first_place", "last_place", "reading_start", "reading_end")],  # as given
        *[(name, "i4") for name in ("text_start", "core_start", "core_end", "wrong_number")],  # positions
    ]
)
# A word of a window's path. Its ends count from the window's start.
PATH_WORD = np.dtype(
    [
        *[(name, "i4") for name in ("text_end", "sounds_end", "path_cost", "cost", "pieces", "origin")],
        ("profile", "u4"),
        ("spelling", "u4"),  # as in its key; 0 for a derived word
        ("has_choice", "i4"),  # it is neither punctuation nor kana that say what they spell
    ]
)
LOOKAHEAD, KEPT_STEPS = 256, 16  # in characters
# A walk down a trie: the edge that it seeks, the slot to try, and its places in the text and in `steps`.
WALK = np.dtype([("edge", "i8"), ("slot", "i4"), ("following", "u2"), ("step", "u2")])
SIZES = np.dtype(
    [
        *[(name, "i8") for name in ("text_length", "reading_length", "has_reading")],
        *[(name, "i8") for name in ("nodes", "arcs", "hypotheses", "path", "cost")],
        ("has_hiragana", "i8"),
        ("is_in_sentence", "i8"),  # the row is a window of one that has hiragana
        ("has_ruby", "i8"),
        ("ahead", "i8"),  # the row's place in `Workspace.steps`, or NONE if those do not serve it
        # The spelling that was weighed last, how many `reading_weights` it has, and its place's setting.
        *[(name, "i8") for name in ("weighed_span", "weighed_readings", "setting")],
        ("passes", "i8"),  # how many the row has taken
        ("frontier", "i8"),  # the last place where a gap could open, in the search without gaps
    ]
)


@by_reference
class Tables(NamedTuple):
    lexicon: Table
    phrases: Table
    parts: Array
    part_sounds: Array
    rules: Table
    states: Array
    conditions: Array  # the traits that a piece needs, by the number in its `needs`
    characters: Array
    fits: Array  # [kana, sound]
    continuations: Array  # [state, kana]: whether any piece that leaves the state could fit
    class_contexts: Array


@by_reference
class Costs(NamedTuple):
    connections: Array
    weights: Array  # a hash table; empty if the model has learned nothing
    homes: Array  # a bit for each place in that table, folded: 0 if no feature belongs there
    word_keys: Array
    phrase_keys: Array
    piece_keys: Array
    beam: int  # for a row that is weighed


@by_reference
class Names(NamedTuple):
    tokens: Pool
    pronunciations: Pool
    origins: Pool


@by_reference
class Workspace(NamedTuple):
    sizes: Array
    positions: Array
    kana: Array  # the reading, as `hear` marks it
    offsets: Array  # where each of those starts in the reading as it was given
    ruby: Array
    nodes: Array
    buckets: Array
    matches: Array
    gaps: Array
    onsets: Array
    arcs: Array
    hypotheses: Array
    active: Array  # one node's hypotheses, of which there is at most one for each context
    path: Array
    scratch: Array
    features: Array
    reading_weights: Array
    general_weights: Array
    pronunciation: Array
    windows: Array
    path_words: Array  # of the usual reading, and of the given one
    usual_sounds: Array
    walks: Array
    steps: Array  # [trie, place * KEPT_STEPS + depth]: the slots that the walks passed, and then NONE


def new_workspace() -> Workspace:
    """Room for the worst row. Memory that no row touches is never really taken."""
    return Workspace(
        sizes=np.zeros(1, SIZES),
        positions=np.zeros(MAX_TEXT + 2, POSITION),
        kana=np.zeros(MAX_READING + 1, np.uint8),
        offsets=np.zeros(MAX_READING + 1, np.int32),
        ruby=np.zeros(MAX_TEXT, np.uint8),
        nodes=np.zeros(FIRST_PART + _LONGEST_PATH, NODE),
        buckets=np.zeros(1 << 16, np.int32),
        matches=np.zeros(10 * (MAX_SOUNDS + 1), MATCH),
        gaps=np.zeros(MAX_READING + 1, [("penalty", "i4"), ("source", "i4")]),
        onsets=np.zeros(LONG, bool),
        arcs=np.zeros(FIRST_PART + _LONGEST_PATH, ARC),
        hypotheses=np.zeros(MAX_ARCS + 1, HYPOTHESIS),
        active=np.zeros((1 << 16) + 1, HYPOTHESIS),
        path=np.zeros(_LONGEST_PATH, np.int32),
        reading_weights=np.zeros(1024, WEIGHT),
        general_weights=np.zeros(1 << 15, WEIGHT),
        features=np.zeros(64, np.int64),
        scratch=np.zeros(MAX_ARCS + 1, np.int64),
        pronunciation=np.zeros(256 * (2 * MAX_TEXT + 2), np.uint8),
        windows=np.zeros(_LONGEST_PATH, WINDOW),
        path_words=np.zeros((2, _LONGEST_PATH), PATH_WORD),
        usual_sounds=np.zeros(256 * (2 * MAX_TEXT + 2), np.uint8),
        walks=np.zeros(MAX_TEXT, WALK),
        steps=np.zeros((2, MAX_TEXT * KEPT_STEPS), np.int32),
    )
