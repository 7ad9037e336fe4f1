"""Kaldi's lattices in text form, as `lattice-copy ark:- ark,t:-` writes them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from jvs.errors import InputError, Kind, option
from jvs.lattice.lattice import NO_WORD, Fault, Lattice, UnusableError, Weights, in_order, make_arcs

_WEIGHTS = Weights(lm_scale=10.0)  # Kaldi's usual acoustic scale of 0.1
_ARC = re.compile(r"\d+\s+\d+\s+\S+(\s+\S+)?(\s+\S+,\S+)?\s*").fullmatch
_FINAL = -1


def is_kaldi_lattice(lines: Sequence[str]) -> bool:
    return any(len(key.split()) == 1 and _ARC(arc) for key, arc in pairwise(lines))


def read_kaldi(
    lines: Iterable[tuple[int, str]],
    symbols: Mapping[str, str] | None,
    path: str,
    frame_seconds: float | None = None,
) -> Iterator[Lattice | Fault]:
    """The lines are those that are not blank, so a gap in their numbers ends a lattice.

    With `frame_seconds`, nodes get times from the transition ids.
    """
    block: list[tuple[int, list[str]]] = []
    for number, line in lines:
        fields = line.split()
        if block and (number > block[-1][0] + 1 or not fields[0].isdecimal()):
            yield _finished(block, symbols, path, frame_seconds)
            block = []
        block.append((number, fields))
    if block:
        yield _finished(block, symbols, path, frame_seconds)


def _finished(
    block: list[tuple[int, list[str]]],
    symbols: Mapping[str, str] | None,
    path: str,
    frame_seconds: float | None,
) -> Lattice | Fault:
    name = block[0][1][0]
    try:
        rows = [_row(number, fields) for number, fields in block[1:]]
        if not any(row[1] == _FINAL for row in rows):
            raise UnusableError("it has no final state, so it seems cut short" if rows else "it is empty")
        sources, targets, labels, acoustic, graph = zip(*rows, strict=True)
        if dead := set(targets) - {_FINAL, *sources}:
            raise UnusableError(f"nothing leaves its state {min(dead)}, so it seems cut short")
        places = {state: place for place, state in enumerate(dict.fromkeys([*sources, _FINAL]))}
        words = {label: _word(label, symbols, path) for label in set(labels)}
        distinct, arcs = make_arcs(
            [places[state] for state in sources],
            [places[state] for state in targets],
            [words[label] for label in labels],
            acoustic,
            graph,
        )
        arcs, kept = in_order(arcs, len(places), 0, places[_FINAL])
    except UnusableError as error:
        return Fault(name, error.message)
    times = np.zeros(len(kept) if frame_seconds else 0)
    if frame_seconds:
        frames = {
            (places[row[0]], places[row[1]]): _frames(fields)
            for row, (_, fields) in zip(rows, block[1:], strict=True)
        }
        for source, target in arcs[["source", "target"]].tolist():
            times[target] = times[source] + frame_seconds * frames[kept[source], kept[target]]
    return Lattice(name, distinct, arcs, _WEIGHTS, times if times.any() else times[:0], holds_old_lm=True)


def _frames(fields: list[str]) -> int:
    """A compact lattice lists an arc's transition ids; in any other, the input label is one."""
    if fields[-1].count(",") == 2:
        return len(re.findall("[0-9]+", fields[-1].rpartition(",")[2]))
    return int(len(fields) - ("," in fields[-1]) == 4 and fields[2] != "0")


def _row(number: int, fields: list[str]) -> tuple[int, int, str, float, float]:
    """An arc, or a final state as an arc to _FINAL. Of two labels, the second is the word."""
    has_weight = len(fields) in (2, 4, 5) and "," in fields[-1]
    (graph, acoustic, *_), rest = (
        (fields[-1].split(",") if has_weight else ["0", "0"]),
        fields[: len(fields) - has_weight],
    )
    try:
        if len(rest) == 1:
            return int(rest[0]), _FINAL, "0", -float(acoustic), -float(graph)
        if len(rest) in (3, 4) and rest[1].isdecimal():
            return int(rest[0]), int(rest[1]), rest[-1], -float(acoustic), -float(graph)
    except ValueError:
        pass
    raise UnusableError(f"line {number} is damaged or cut short")


def _word(label: str, symbols: Mapping[str, str] | None, path: str) -> str:
    if label in ("0", "<eps>"):
        return NO_WORD
    if not (label.isascii() and label.isdecimal()):
        return label
    if symbols is None:
        message = "the words of these lattices are numbers; give their words.txt with " + option("words")
        raise InputError(message, path, kind=Kind.MISSING_SYMBOLS)
    if label not in symbols:
        raise UnusableError(f"its word {label} is not in words.txt")
    return symbols[label]
