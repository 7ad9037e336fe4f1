"""Edit counts and alignments."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance.Levenshtein import distance, editops, opcodes

from jvs.jit import Array

Units = Sequence[Hashable]  # characters or words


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


def lengths(sentences: Sequence[Units]) -> Array:
    return np.fromiter(map(len, sentences), np.int64, len(sentences))


def distances(references: Sequence[Units], hypotheses: Sequence[Units]) -> Array:
    return np.fromiter(map(distance, references, hypotheses), np.int64, len(references))


def edit_counts(references: Sequence[str], hypotheses: Sequence[str]) -> tuple[Array, Array, Array]:
    """Each pair's substitutions, deletions and insertions, in the alignment that `align` gives."""
    edits = list(map(editops, references, hypotheses))
    # Applied to stand-ins for the two texts, the edits leave an "r" for each character that matched.
    kept = [one.apply("r" * one.src_len, "h" * one.dest_len).count("r") for one in edits]
    errors, matches = np.fromiter(map(len, edits), np.int64), np.array(kept, np.int64)
    # A reference character is matched, substituted or deleted; one of the hypothesis, or else inserted.
    insertions = errors - (lengths(references) - matches)
    deletions = errors - (lengths(hypotheses) - matches)
    return errors - insertions - deletions, deletions, insertions


def align(reference: str, hypothesis: str) -> list[Chunk]:
    return [
        Chunk(kind, reference[start:end], hypothesis[other_start:other_end])
        for kind, start, end, other_start, other_end in opcodes(reference, hypothesis).as_list()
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
