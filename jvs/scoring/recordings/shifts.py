"""Notice rows that were paired one by one, though the two sides are cut in different places."""

from collections.abc import Iterator

import numpy as np
from rapidfuzz.distance.Levenshtein import distance

from jvs.errors import option
from jvs.scoring.joining import Joined
from jvs.scoring.sides import Side

_WINDOWS, _WINDOW_ROWS, _MOST_CHARACTERS = 20, 30, 5000
#: Short rows may save a few edits by chance.
_LEAST_SAVED = 10


def shifted_rows(references: Side, joined: Joined) -> Iterator[str]:
    """A notice if some stretch of rows loses most of its errors once it is joined. Only a sample is tried."""
    best, missing = np.flatnonzero(joined.is_best), set(joined.missing)
    ids, texts = references.rows.ids, references.rows.texts
    for first in range(0, len(best), max(_WINDOW_ROWS, len(best) // _WINDOWS)):
        rows = [row for row in range(first, min(first + _WINDOW_ROWS, len(best))) if ids[row] not in missing]
        said, heard = [texts[row] for row in rows], [joined.texts[best[row]] for row in rows]
        if sum(map(len, said + heard)) > 2 * _MOST_CHARACTERS:
            continue
        apart, together = sum(map(distance, said, heard)), distance("".join(said), "".join(heard))
        if apart - together >= max(_LEAST_SAVED, together):
            yield (
                f"the rows from {ids[rows[0]]!r} to {ids[rows[-1]]!r} differ from the references by "
                f"{apart:,} characters one by one, but by {together:,} as one text; look for a lost row, "
                "or if the two sides are one recording cut differently, give " + option("join", True)
            )
            return
