"""Sort the errors that CER counts into kinds."""

import numpy as np

from jvs.jit import Array
from jvs.normalization import origins
from jvs.normalization.styles import NO_ENTRY
from jvs.scoring.compared import FIGURE
from jvs.scoring.differences import count_in
from jvs.scoring.kinds import KINDS
from jvs.scoring.lenient import Judged
from jvs.scoring.respellings import Respellings

_NUMBERS = {kind: number for number, kind in enumerate(KINDS)}
_SHORTEST_STRETCH = 5
_LOPSIDED = 3  # a stretch has this many times the wrong characters of the other side
_UNLISTED = (origins.DICTIONARY, origins.KANJI, origins.LATIN)


def count_kinds(table: Respellings, judged: Judged, sounds_right: Array) -> Array:
    """By kind and pair. `spelling` has what lenient CER forgives, and the others share what it counts."""
    pairs, size = judged.differences.pairs, len(judged.errors)
    cells = kinds_of(table, judged, sounds_right) * size + pairs
    counts = np.bincount(cells, shares(judged), len(KINDS) * size).astype(np.int64).reshape(len(KINDS), size)
    counts[_NUMBERS["spelling"]] = np.bincount(pairs, judged.differences.errors, size) - judged.errors
    return counts


def shares(judged: Judged) -> Array:
    """Each difference's part of its pair's errors.

    Taken alone the differences may count more, where CER's alignment parts a word from its respelling. The
    excess comes off those that sound alike, and then off the first.
    """
    pairs = judged.differences.pairs
    order = np.lexsort((~judged.sounds_alike, pairs))
    counted, totals = judged.counted[order], np.bincount(pairs, judged.counted, len(judged.errors))
    through = np.cumsum(counted) - (np.cumsum(totals) - totals)[pairs]
    result = np.empty(len(pairs), np.int64)
    result[order] = np.clip(through - (totals - judged.errors)[pairs], 0, counted)
    return result


def kinds_of(table: Respellings, judged: Judged, sounds_right: Array) -> Array:
    """Of what each difference counts. `sounds_right` says which whole pairs match by sound."""
    compared, (pairs, starts, ends, other_starts, other_ends, _) = judged.compared, judged.differences
    is_said, is_heard = ~compared.references.is_matched, ~compared.hypotheses.is_matched
    said, heard = count_in(is_said, starts, ends), count_in(is_heard, other_starts, other_ends)
    is_long = judged.counted >= _SHORTEST_STRETCH

    def is_mostly(chosen: Array) -> Array:
        """Of the wrong characters; or for an insertion, it is inside such a word."""
        is_chosen = compared.in_words(chosen)
        is_inside = (starts < ends) & ~is_heard[other_ends - 1] & is_chosen[starts]
        return np.where(said, 2 * count_in(is_said & is_chosen, starts, ends) >= said, is_inside)

    entries, word_origins = compared.words["entry"], compared.words["origin"]
    figures = count_in(is_heard & compared.hypotheses.is_in(FIGURE), other_starts, other_ends)
    is_alike = judged.sounds_alike | sounds_right[pairs]
    is_number = is_mostly(word_origins == origins.NUMBER) | ((figures > 0) & (figures == heard) & (said == 0))
    is_empty = [
        np.diff(side.letters.starts)[pairs] == 1 for side in (compared.references, compared.hypotheses)
    ]
    tests = {
        "inserted": is_empty[0] | (is_long & (heard >= _LOPSIDED * said)),
        "lost": is_empty[1] | (is_long & (said >= _LOPSIDED * heard)),
        "number": is_number & ~is_alike,
        "name": is_mostly(
            np.where(entries == NO_ENTRY, np.isin(word_origins, _UNLISTED), table.is_name[entries])
        ),
        "homophone": is_alike,
    }
    return np.select(list(tests.values()), [_NUMBERS[kind] for kind in tests], _NUMBERS["misheard"])
