"""The fewest edits between a hypothesis and any respelling of its reference."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import can_read
from jvs.scoring.compared import KANJI, Compared
from jvs.scoring.differences import Differences, find_differences, slices_of
from jvs.scoring.latin_words import latin_arcs
from jvs.scoring.lattice_distance import LONGEST_ARC, Lattices
from jvs.scoring.reference_lattices import boundaries, distances, parts_of, respelled, with_arcs
from jvs.scoring.respellings import Respellings
from jvs.scoring.same_words import compound_arcs, loanword_arcs, reading_arcs


class Judged(NamedTuple):
    compared: Compared
    errors: Array  # by pair
    differences: Differences
    # By difference, each taken alone:
    counted: Array  # its errors that no respelling removes
    sounds_alike: Array


def judge(engine: BatchNormalizer, table: Respellings, compared: Compared) -> Judged:
    """The dearer questions are asked only about the differences that the table leaves."""
    lattices, references, hypotheses = respelled(table, compared), compared.references, compared.hypotheses
    is_matched = references.is_matched, hypotheses.is_matched
    differences = find_differences(references.letters, is_matched, boundaries(lattices))
    counted = _counted(lattices, compared, differences)
    left = differences.only(counted > 0)
    sounds_alike = np.zeros(len(counted), bool)
    sounds_alike[counted > 0] = is_alike = _sound_alike(engine, compared, left)
    alike = left.only(is_alike)
    arcs = [
        *latin_arcs(engine, compared, left),
        *loanword_arcs(compared, left),
        *compound_arcs(compared, alike, compared.pronunciations(alike.starts, alike.ends)),
        *reading_arcs(engine, compared, left.only(~is_alike)),
    ]
    if arcs:
        lattices = with_arcs(lattices, arcs)
        changed = np.unique(np.searchsorted(differences.ends, [arc.start for arc in arcs], "right"))
        changed = changed[changed < len(counted)]
        counted[changed] = _counted(lattices, compared, differences.only(changed))
    return Judged(compared, distances(lattices, hypotheses.letters), differences, counted, sounds_alike)


def _counted(lattices: Lattices, compared: Compared, differences: Differences) -> Array:
    _, starts, ends, other_starts, other_ends, _ = differences
    heard = slices_of(compared.hypotheses.letters.data, other_starts, other_ends)
    return distances(parts_of(lattices, starts, ends), heard)


def _sound_alike(engine: BatchNormalizer, compared: Compared, differences: Differences) -> Array:
    """Whether the hypothesis's characters can be read as the reference's words are said."""
    _, starts, ends, other_starts, other_ends, _ = differences
    sizes, hypotheses = other_ends - other_starts, compared.hypotheses
    has_kanji = hypotheses.count(KANJI, other_starts, other_ends) + compared.references.count(
        KANJI, starts, ends
    )
    tried = np.flatnonzero((has_kanji > 0) & (sizes > 0) & (sizes <= LONGEST_ARC))
    heard = [hypotheses.folded[a:b] for a, b in np.column_stack([other_starts, other_ends])[tried].tolist()]
    is_alike = np.zeros(len(sizes), bool)
    is_alike[tried] = can_read(engine, heard, compared.pronunciations(starts[tried], ends[tried]))
    return is_alike
