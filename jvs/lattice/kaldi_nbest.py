"""The paths that Kaldi's lattice-to-nbest writes as u-1, u-2 and so on, joined again into u."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from jvs.lattice.lattice import Fault, Lattice, in_order, make_arcs

_KEY = re.compile(r"(.+)-([1-9][0-9]{0,8})").fullmatch
JOINED = "keys such as u-1 and u-2 were read as lattice-to-nbest's ranks of one utterance"
LEFT_APART = (
    "keys such as u-1 and u-2 were read as separate utterances: "
    "unlike lattice-to-nbest's, their paths differ in length or their numbers have gaps"
)


class Keyed(NamedTuple):
    lattice: Lattice | Fault
    frames: int | None = None  # of a lattice that is a single path


def joined(items: Iterable[Keyed], is_nbest: bool | None, remarks: set[str]) -> Iterator[Lattice | Fault]:
    """Unless told, a file holds lists only if all of it is as lattice-to-nbest writes them."""
    held, rest = list[Keyed](), iter(items)
    for item in rest:
        held.append(item)
        may_be = isinstance(item.lattice, Fault) or (item.frames is not None and _KEY(item.lattice.id))
        if not (may_be if is_nbest is None else is_nbest):
            yield from (one.lattice for one in chain(held, rest))
            return
    lists: dict[str, list[Keyed]] = {}
    for item in held:
        lists.setdefault(key[1] if (key := _KEY(item.lattice.id)) else item.lattice.id, []).append(item)
    if is_nbest is None and len(lists) < len(held):
        is_nbest = all(map(_is_one_list, lists.values()))
        remarks.add(JOINED if is_nbest else LEFT_APART)
    if is_nbest:
        yield from (_union(name, [item.lattice for item in members]) for name, members in lists.items())
    else:
        yield from (item.lattice for item in held)


def _is_one_list(members: Sequence[Keyed]) -> bool:
    """Every path through one utterance takes all of its frames."""
    ranks = sorted(int(key[2]) for item in members if (key := _KEY(item.lattice.id)))
    return ranks == list(range(1, len(ranks) + 1)) and len({item.frames for item in members} - {None}) < 2


def _union(name: str, members: Sequence[Lattice | Fault]) -> Lattice | Fault:
    """The members share node 0 and node 1, the end."""
    lattices = [member for member in members if isinstance(member, Lattice)]
    for member in members:
        if isinstance(member, Fault):
            return Fault(name, f"in {member.id}, " * (member.id != name) + member.problem)
    parts, words, times = [], [], [0.0, 0.0]
    for lattice in lattices:
        own = lattice.times if len(lattice.times) else np.zeros(lattice.nodes)
        numbers = np.array([0, *range(len(times), len(times) + lattice.nodes - 2), 1])
        times[1] = max(times[1], own[-1])
        times += own[1:-1].tolist()
        part = lattice.arcs.copy()
        part["source"], part["target"] = numbers[part["source"]], numbers[part["target"]]
        parts.append(part)
        words += [lattice.words[word] for word in part["word"].tolist()]
    every = np.concatenate(parts)
    distinct, arcs = make_arcs(
        every["source"].tolist(), every["target"].tolist(), words, every["acoustic"], every["graph"]
    )
    arcs, kept = in_order(arcs, len(times), 0, 1)
    known = np.array(times)[kept] if any(times) else np.zeros(0)
    return replace(lattices[0], id=name, words=distinct, arcs=arcs, times=known)
