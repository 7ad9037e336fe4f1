"""Pair each reference with its hypotheses, by id or by line."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.formats.transcripts.side_options import for_side
from jvs.jit import Array
from jvs.scoring.chains import Chain
from jvs.scoring.counts import Place
from jvs.scoring.ids import CUT_FORMATS, in_case_of, shortened_ids
from jvs.scoring.input_checks import prepare_pairing
from jvs.scoring.pairs import picked
from jvs.scoring.sides import Side, check_pairing

_KALDI_RANK = re.compile(r"(.+)-([1-9]\d{0,5})").fullmatch


@dataclass
class Joined:
    """One system's hypotheses, in the order of the references; a missing one is empty."""

    utterances: Array  # each one's reference
    is_best: Array
    texts: list[str]
    readings: list[str]
    missing: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    #: Only where a recording's text was cut for the references, and each has several candidates.
    chain: Chain | None = None
    places: list[Place] | None = None  # of each hypothesis, in a recording


def join(references: Side, systems: Sequence[Side]) -> list[Joined]:
    """May add empty rows to the references, and notices to any side."""
    for side in systems:
        prepare_pairing(references, side)
        check_pairing(references, side)
    by_line = [side for side in systems if not (side.has_ids and references.has_ids)]
    if by_line:
        _even_out([references, *by_line])
    if not references.rows:
        raise InputError("there are no references to score against", references.name)
    _refuse_duplicates(references)
    return [_join(references, side) for side in systems]


def _even_out(sides: list[Side]) -> None:
    """Blank lines at the end of a file are empty rows as far as every other file reaches."""
    counts = [len(set(side.rows.ids)) if side.ranks else len(side.rows) for side in sides]
    reaches = [count + side.blank_lines_after for count, side in zip(counts, sides, strict=True)]
    if min(reaches) < max(counts):
        short, long = sides[reaches.index(min(reaches))], sides[counts.index(max(counts))]
        raise InputError(
            f"without ids on both sides, sentences are paired in order, but there are {max(counts):,} in "
            f"{long.name} and {min(reaches):,} in {short.name}; add ids, or a blank line for each empty one. "
            + "If they are one recording, give "
            + option("join", True)
        )
    for side, count in zip(sides, counts, strict=True):
        numbers = list(map(str, range(count + 1, min(reaches) + 1)))
        side.rows.extend(TranscriptBatch(numbers, [""] * len(numbers), [""] * len(numbers)))
        if side.ranks:
            side.ranks = side.ranks + [1] * len(numbers)


def _refuse_duplicates(side: Side) -> None:
    keys = list(zip(side.rows.ids, side.ranks, strict=True)) if side.ranks else side.rows.ids
    if len(set(keys)) < len(keys):
        key, count = Counter(keys).most_common(1)[0]
        what = f"rank {key[1]} of the id {key[0]!r}" if side.ranks else f"the id {key!r}"
        raise InputError(
            f"{what} occurs {count} times; make the ids unique (an N-best list needs a rank column), "
            + "or for the segments of a recording give "
            + option("join", True),
            side.name,
        )


def _join(references: Side, side: Side) -> Joined:
    if side.rows.ids != references.rows.ids:
        _refuse_duplicates(side)
    count, places = len(references.rows), _places(references, side)
    unused = list(dict.fromkeys(side.rows.ids[row] for row in np.flatnonzero(places < 0).tolist()))
    missing = np.flatnonzero(np.bincount(places[places >= 0], minlength=count) == 0)
    places = np.concatenate([places, missing])
    ranks = np.concatenate([side.ranks or np.ones(len(side.rows)), np.ones(len(missing))])
    order = np.lexsort((ranks, places))
    order = order[places[order] >= 0]
    texts, readings = (column + [""] * len(missing) for column in (side.rows.texts, side.rows.readings))
    return Joined(
        places[order],
        np.diff(places[order], prepend=-1) > 0,
        picked(texts, order),
        picked(readings, order),
        picked(references.rows.ids, missing),
        unused,
    )


def _places(references: Side, side: Side) -> Array:
    """For each hypothesis, the row of its reference, or -1."""
    wanted, given = references.rows.ids, side.rows.ids
    if not (references.has_ids and side.has_ids):
        has_columns = side.name != references.name and references.rows.extras and side.rows.extras
        if references.has_ids or side.has_ids or has_columns:
            bare = side if references.has_ids else references
            side.notices.append(f"paired the sentences in order, since there are no ids in {bare.name}")
        wanted = list(dict.fromkeys(given))
    if given == wanted:
        return np.arange(len(given))
    if (recased := in_case_of(wanted, given)) != given:
        side.notices.append(f"{side.name}: matched ids that differ from the references' only in case")
        given = recased
    if given and set(wanted).isdisjoint(given):
        wanted, given = _related_ids(references, side)
    rows = dict(zip(wanted, range(len(wanted)), strict=True))
    return np.array([rows.get(name, -1) for name in given], np.int64)


def _related_ids(references: Side, side: Side) -> tuple[list[str], list[str]]:
    """Ids that differ only as a path does from a file's name, or by Kaldi's N-best suffix."""
    wanted, given = references.rows.ids, side.rows.ids
    are_cuts = references.format in CUT_FORMATS, side.format in CUT_FORMATS
    if found := shortened_ids(wanted, given, are_cuts=are_cuts):
        side.notices.append(f"{side.name}: matched ids without {found[2]}")
        return found[:2]
    ranked = [match for match in map(_KALDI_RANK, given) if match]
    if len(ranked) == len(given) and not side.ranks and not set(wanted).isdisjoint(m[1] for m in ranked):
        side.notices.append(
            f"{side.name}: took the number that ends each id as its rank in an N-best list; "
            + "if it numbers a recording's segments, give "
            + option("join", True)
        )
        side.ranks = [int(match[2]) for match in ranked]
        return wanted, [match[1] for match in ranked]
    raise InputError(
        f"none of its ids (such as {given[0]!r}) is in {references.name} (such as {wanted[0]!r}); "
        "check the files, or name the ids' column with " + for_side(option("id_column"), side.prefix),
        side.name,
    )
