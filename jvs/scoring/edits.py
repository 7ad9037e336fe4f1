"""Edit counts and alignments."""

from collections.abc import Hashable, Sequence, Sized
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Editops
from rapidfuzz.distance.Levenshtein import distance, editops

from jvs.jit import Array
from jvs.scoring.long_alignment import BLOCK_CELLS, is_long, long_alignment

Units = Sequence[Hashable]  # characters or words
MATCHED, UNMATCHED = "\0\1"  # as bytes, they are what the kernels take


class Chunk(NamedTuple):
    """A run of characters in an alignment.

    Attributes:
        kind: "equal", "replace", "delete" or "insert".
        reference: The reference's characters; none for "insert".
        hypothesis: The hypothesis's characters; none for "delete".
    """

    kind: str
    reference: str
    hypothesis: str


def lengths(sentences: Sequence[Sized]) -> Array:
    return np.fromiter(map(len, sentences), np.int64, len(sentences))


def distances(references: Sequence[Units], hypotheses: Sequence[Units]) -> Array:
    measure = _long_distance if _any_long(references, hypotheses) else distance
    return np.fromiter(map(measure, references, hypotheses), np.int64, len(references))


def _any_long(references: Sequence[Units], hypotheses: Sequence[Units]) -> bool:
    return max(map(len, references), default=0) * max(map(len, hypotheses), default=0) > BLOCK_CELLS


def _long_distance(reference: Units, hypothesis: Units) -> int:
    letters: dict[Hashable, str] = {}  # one for each word
    texts = (
        "".join([letters.setdefault(unit, chr(len(letters))) for unit in side])
        for side in (reference, hypothesis)
    )
    return long_alignment(*texts).errors


def _long_editops(reference: str, hypothesis: str) -> Editops:
    if is_long(reference, hypothesis):
        return long_alignment(reference, hypothesis).editops()
    return editops(reference, hypothesis)


class Edits(NamedTuple):
    """For each pair, in the alignment that `align` gives."""

    counts: tuple[Array, Array, Array]  # substitutions, deletions and insertions
    operations: list[Editops]
    hypothesis_marks: list[str]


def find_edits(references: Sequence[str], hypotheses: Sequence[str], *, raw: bool = False) -> Edits:
    find = _long_editops if not raw and _any_long(references, hypotheses) else editops
    edits = list(map(find, references, hypotheses))
    marks = list(map(hypothesis_marks, edits))
    errors, matches = lengths(edits), np.array([one.count(MATCHED) for one in marks], np.int64)
    # A reference character is matched, substituted or deleted; one of the hypothesis, or else inserted.
    insertions = errors - (lengths(references) - matches)
    deletions = errors - (lengths(hypotheses) - matches)
    return Edits((errors - insertions - deletions, deletions, insertions), edits, marks)


def hypothesis_marks(edits: Editops) -> str:
    """MATCHED or UNMATCHED for each character: what the edits make of stand-ins for the two texts."""
    return edits.apply(MATCHED * edits.src_len, UNMATCHED * edits.dest_len)


def reference_marks(edits: Editops) -> str:
    return edits.inverse().apply(MATCHED * edits.dest_len, UNMATCHED * edits.src_len)


def align(reference: str, hypothesis: str, *, raw: bool = False) -> list[Chunk]:
    """With `raw`, the alignment is jiwer's however long that takes."""
    edits = (editops if raw else _long_editops)(reference, hypothesis)
    return [
        Chunk(kind, reference[start:end], hypothesis[other_start:other_end])
        for kind, start, end, other_start, other_end in edits.as_opcodes().as_list()
    ]


def confusions(chunks: Sequence[Chunk]) -> list[tuple[str, str]]:
    """The reference's characters and the hypothesis's, for each run of errors."""
    runs = [("", "")]
    for chunk in chunks:
        if chunk.kind == "equal":
            runs.append(("", ""))
        else:
            runs[-1] = runs[-1][0] + chunk.reference, runs[-1][1] + chunk.hypothesis
    return list(filter(any, runs))
