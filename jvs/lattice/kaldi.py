"""Kaldi's lattices in text form, as `lattice-copy ark:- ark,t:-` writes them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError, Kind, option
from jvs.formats.files.encodings import DAMAGE
from jvs.lattice.kaldi_nbest import Keyed, joined
from jvs.lattice.lattice import NO_WORD, Fault, Lattice, UnusableError, Weights, in_order, make_arcs
from jvs.lattice.source import IF_WHOLE, MAY_BE_CUT, LatticeText

_WEIGHTS = Weights(lm_scale=10.0)  # Kaldi's usual acoustic scale of 0.1
_ARC = re.compile(r"\s*\d+\s+\d+\s+\S+(\s+\S+)?(\s+\S+,\S+)?\s*", re.ASCII).fullmatch
_FIELDS = re.compile(r"\S+", re.ASCII).findall  # a word may be a full-width space
_IS_NUMBER = re.compile("[0-9]+").fullmatch
_COMPACT_WEIGHT = re.compile("[^,]+,[^,]+,[0-9_]*").fullmatch
_FINAL = -1
_ROWS_AHEAD = 50_000  # in which to look for a label that is a word
_Line = tuple[int, list[str]]
# Source, target, label, acoustic score, graph score and frames. A final state is an arc to _FINAL.
_Row = tuple[int, int, str, float, float, int]


class _Entry(NamedTuple):
    key: str
    rows: list[_Row]
    problem: str | None = None

    def labels(self) -> list[str]:
        return sorted({label for _, _, label, _, _, _ in self.rows})

    def has_words(self) -> bool:
        return not all(_IS_NUMBER(label) for label in self.labels() if label)


def is_kaldi_lattice(lines: Sequence[str]) -> bool:
    return any(len(key.split()) == 1 and _ARC(arc) for key, arc in pairwise(lines))


def read_kaldi(
    text: LatticeText,
    symbols: Mapping[str, str] | None,
    frame_seconds: float | None = None,
    nbest_keys: bool | None = None,
) -> Iterator[Lattice | Fault]:
    """With `frame_seconds`, nodes get times from the transition ids."""
    return joined(_lattices(text, symbols, frame_seconds), nbest_keys, text.remarks)


def _lattices(
    text: LatticeText, symbols: Mapping[str, str] | None, frame_seconds: float | None
) -> Iterator[Keyed]:
    """A file's labels are all ids or all words, so after int2sym.pl a 3 is the word 3."""
    entries, ahead, count, are_words = _entries(text), list[_Entry](), 0, False
    for entry in entries:
        ahead.append(entry)
        count += len(entry.rows)
        if (are_words := entry.has_words()) or count > _ROWS_AHEAD:
            break
    zero_is_word = are_words and (symbols is None or "0" in symbols.values())
    for entry in chain(ahead, entries):
        if not are_words and entry.has_words():
            message = (
                f"{entry.key} has words as labels, and the lattices before it ids; keep them in two files"
            )
            raise InputError(message, text.path)
        try:
            words = {
                label: _as_word(label, zero_is_word) if are_words else _looked_up(label, symbols, text.path)
                for label in entry.labels()
            }
            yield _lattice(entry, words, frame_seconds)
        except UnusableError as error:
            yield Keyed(Fault(entry.key, error.message))


def _entries(text: LatticeText) -> Iterator[_Entry]:
    """A key is alone in its line. One that is a number follows a blank line, unlike a final state."""
    block: list[_Line] = []
    for number, line in text.numbered_lines():
        fields = line.split() if line.isascii() else _FIELDS(line)
        if block and len(fields) == 1 and (number > block[-1][0] + 1 or not fields[0].isdecimal()):
            yield _entry(block, text)
            block = []
        block.append((number, fields))
    if block:
        entry, (number, fields) = _entry(block, text), block[-1]
        if text.stops_inside(number) and not entry.problem:
            if _COMPACT_WEIGHT(fields[-1]):  # both costs are whole
                text.remarks.add(MAY_BE_CUT)
            else:
                entry = _Entry(entry.key, [], f"it seems cut short inside line {number}{IF_WHOLE}")
        yield entry


def _entry(block: list[_Line], text: LatticeText) -> _Entry:
    (first, (key, *stray)), *lines = block
    for number, fields in block:
        if DAMAGE in "".join(fields):
            return _Entry(key.replace(DAMAGE, "\ufffd"), [], text.damage_problem(number))
    if stray:
        return _Entry(key, [], f"line {first} should hold only a key")
    has_two_labels = any(len(fields) == 5 for _, fields in lines)
    is_compact = not has_two_labels and any(
        len(fields) in (2, 4) and _COMPACT_WEIGHT(fields[-1]) for _, fields in lines
    )
    rows = []
    for number, fields in lines:
        try:
            rows.append(_row(fields, is_compact, has_two_labels))
        except ValueError:
            return _Entry(key, [], f"line {number} is damaged or cut short")
    return _Entry(key, rows)


def _row(fields: list[str], is_compact: bool, has_two_labels: bool) -> _Row:
    """A CompactLattice lists transition ids in its weights. A Lattice has one as each arc's first label."""
    has_weight = len(fields) in (2, 5) or (
        len(fields) == 4 and not has_two_labels and (is_compact or "," in fields[3])
    )
    weight, count = fields[-1].split(",") if has_weight else ["0", "0"], len(fields) - has_weight
    if (has_weight and len(weight) != 2 + is_compact) or not fields[0].isdecimal():
        raise ValueError
    graph, acoustic = -float(weight[0]), -float(weight[1])
    frames = weight[2].count("_") + 1 if len(weight) == 3 and weight[2] else 0
    if count == 1:
        return int(fields[0]), _FINAL, "", acoustic, graph, frames
    if count not in (3 + has_two_labels, 4) or not fields[1].isdecimal():
        raise ValueError
    frames += count == 4 and fields[2] not in ("0", "<eps>")
    return int(fields[0]), int(fields[1]), fields[count - 1], acoustic, graph, frames


def _lattice(entry: _Entry, words: Mapping[str, str], frame_seconds: float | None) -> Keyed:
    if entry.problem or not entry.rows:
        raise UnusableError(entry.problem or "it is empty")
    sources, targets, labels, acoustic, graph, frames = zip(*entry.rows, strict=True)
    if _FINAL not in targets:
        raise UnusableError("it has no final state, so it seems cut short")
    if dead := set(targets) - {_FINAL, *sources}:
        raise UnusableError(f"nothing leaves its state {min(dead)}, so it seems cut short")
    places = {state: place for place, state in enumerate(dict.fromkeys([*sources, _FINAL]))}
    starts, ends = ([places[state] for state in states] for states in (sources, targets))
    distinct, arcs = make_arcs(starts, ends, [words[label] for label in labels], acoustic, graph)
    arcs, kept = in_order(arcs, len(places), 0, places[_FINAL])
    times = np.zeros(len(kept) if frame_seconds else 0)
    if frame_seconds:
        lengths = dict(zip(zip(starts, ends, strict=True), frames, strict=True))
        for source, target in arcs[["source", "target"]].tolist():
            times[target] = times[source] + frame_seconds * lengths[kept[source], kept[target]]
    lattice = Lattice(entry.key, distinct, arcs, _WEIGHTS, times if times.any() else times[:0], True)
    return Keyed(lattice, sum(frames) if len(entry.rows) == len(kept) - 1 else None)


def _as_word(label: str, zero_is_word: bool) -> str:
    return NO_WORD if label == "<eps>" or (label == "0" and not zero_is_word) else label


def _looked_up(label: str, symbols: Mapping[str, str] | None, path: str) -> str:
    if not (label := label.lstrip("0")):
        return NO_WORD
    if symbols is None:
        message = "the words of these lattices are numbers; give their words.txt with " + option("words")
        raise InputError(message, path, kind=Kind.MISSING_SYMBOLS)
    if label not in symbols:
        raise UnusableError(f"its word {label} is not in words.txt")
    return symbols[label]
