"""The arrays that the kernels read, and the ones that they work in.

Places count through all the sentences of a side, with a line feed after each.
"""

import sys
from typing import Any, NamedTuple

import numpy as np

from jvs.jit import Array, by_reference, inline
from jvs.normalization.styles import SPAN
from jvs.scoring.kinds import KINDS
from jvs.text.pools import Pool

LONGEST_ARC = 63
LONGEST_WORD = 24  # that the rules for loanwords, compounds and readings look at
NO_GROUP = -1
# What is true of a place. WRONG is for a character that CER's alignment does not match.
WRONG, KANJI, HIRAGANA, KATAKANA, LATIN, FIGURE, IN_NUMBER, IN_NAME = (1 << bit for bit in range(8))
# The questions that are worth asking about a difference: whether it sounds alike, has a Latin word on
# either side, has a loanword's variant as a whole or in one letter, or is another reading in kana.
ASK_SOUND, ASK_LATIN_SAID, ASK_LATIN_HEARD, ASK_LOANWORD, ASK_LETTER, ASK_READING = (
    1 << bit for bit in range(6)
)

# A span of the references and its other spellings. Group -1 is the first that was added, and so on.
ARC = np.dtype([("start", "i4"), ("end", "i4"), ("group", "i4")])
# A run of the reference's words, with what the hypothesis has there.
DIFFERENCE = np.dtype(
    [
        *[(name, "i4") for name in ("pair", "start", "end", "hypothesis_start", "hypothesis_end")],
        ("errors", "i4"),  # a pair's add up to its edit distance
        ("counted", "i4"),  # those that no respelling removes, when it is taken alone
        ("share", "i4"),  # its part of what lenient CER counts for the pair
        ("sounds_alike", "i4"),
    ]
)
SIZES = np.dtype([(name, "i8") for name in ("pairs", "words", "added", "arcs", "differences")])


class Question(NamedTuple):
    """A difference that the table of respellings leaves, and that a rule may forgive."""

    difference: int
    asks: int
    pair: int
    start: int
    end: int
    hypothesis_start: int
    hypothesis_end: int
    pronunciation_start: int
    pronunciation_end: int


QUESTION = np.dtype([(name, "i4") for name in Question._fields])


@by_reference
class Tables(NamedTuple):
    groups: Array  # these three as in Respellings
    spellings: Pool
    is_name: Array
    letter_changes: Array
    scripts: Array  # by code point: one more than its script's bit, or 0 until that is known


class Sentences(NamedTuple):
    letters: Array  # given as code points
    traits: Array  # given with WRONG alone
    starts: Array


@by_reference
class Workspace(NamedTuple):
    sizes: Array
    references: Sentences
    hypotheses: Sentences
    has_reading: Array  # by pair
    sounds_right: Array  # by pair: it matches as a whole
    words: Array  # of SPAN; `row` is the pair
    groups: Array  # by word
    derived: Array  # the words that are unlisted or in a number
    numbers: Array  # the references' code points, with 0 for all that cannot be in a number
    added: Array  # of ARC, in the order of their ends
    added_spellings: Pool
    arcs: Array  # the words' and the added ones, in the order of their ends
    is_crossed: Array  # by place: it is inside an arc
    differences: Array
    questions: Array
    counted: Array  # by pair, what lenient CER counts
    kinds: Array  # by pair, the character errors of each kind
    masks: Array  # by letter: where it is in the hypothesis that is being compared
    states: Array
    columns: Array


def new_workspace(places: int, words: int, arcs: int, spelled: int) -> Workspace:
    """Memory that no pair touches is never really taken."""

    def sentences() -> Sentences:
        return Sentences(
            np.zeros(places, np.uint32), np.zeros(places, np.uint8), np.zeros(places + 1, np.int32)
        )

    return Workspace(
        sizes=np.zeros(1, SIZES),
        references=sentences(),
        hypotheses=sentences(),
        has_reading=np.zeros(places, np.uint8),
        sounds_right=np.zeros(places, np.uint8),
        words=np.zeros(words, SPAN),
        groups=np.zeros(words, np.int32),
        derived=np.zeros(words, np.int32),
        numbers=np.zeros(places, np.uint32),
        **room_for_arcs(words, arcs, spelled),
        is_crossed=np.zeros(places, np.uint8),
        differences=np.zeros(places, DIFFERENCE),
        questions=np.zeros(places, QUESTION),
        counted=np.zeros(places, np.int32),
        kinds=np.zeros((places, len(KINDS)), np.int32),
        masks=np.zeros(sys.maxunicode + 1, np.int64),
        states=np.zeros((LONGEST_ARC + 2, 64), np.int64),
        columns=np.zeros((LONGEST_ARC + 2) * places, np.int32),
    )


def room_for_arcs(words: int, arcs: int, spelled: int) -> dict[str, Any]:
    """The fields whose sizes are known only once the words have been looked at."""
    return {
        "added": np.zeros(arcs, ARC),
        "added_spellings": Pool(np.zeros(spelled, np.uint32), np.zeros(arcs + 1, np.int32)),
        "arcs": np.zeros(words + arcs, ARC),
    }


@inline
def count_any(side: Sentences, start: int, end: int, traits: int) -> int:
    """The places that have any of the traits."""
    count = 0
    for place in range(start, end):
        count += side.traits[place] & traits != 0
    return count


@inline
def count_wrong(side: Sentences, start: int, end: int, trait: int) -> int:
    """The wrong characters that have the trait."""
    count = 0
    for place in range(start, end):
        count += side.traits[place] & (trait | WRONG) == trait | WRONG
    return count
