"""What the graph's input labels stand for: an acoustic model's units, and the HMM of each in each context."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from jvs.decoding.columns import blank_of
from jvs.decoding.hmmdefs import HmmSet
from jvs.errors import InputError
from jvs.jit import Array
from jvs.text.phones import SILENT_PHONES, bare_phone

START, PAUSE, FINISH = range(3)  # the silences
NO_UNIT = -1  # also the context at either end of an utterance
_SILENCES = (
    ("silB", "sil", "SIL", "pau", "sp"),
    ("sp", "pau", "sil", "SIL"),
    ("silE", "sil", "SIL", "pau", "sp"),
)
_MOST_CONTEXTS = 200


class Hmms(NamedTuple):
    """Costs are [from, to]; the last row is the entry, and the last column the exit."""

    columns: Array  # [HMM, state]: where its score is in a frame
    matrices: Array  # by HMM
    costs: Array  # [matrix, from, to]
    is_ctc: int  # a unit cannot follow itself without a blank between


@dataclass(frozen=True)
class Topology:
    units: list[str]
    silences: list[int]  # the unit of each, or NO_UNIT
    contexts: Array  # HMMs by [left, centre, right]; where context does not matter, by centre alone
    hmms: Hmms

    @property
    def blank(self) -> int | None:
        return int(self.hmms.columns[0, -1]) if self.hmms.is_ctc else None

    def hmm_of(self, left: Array | int, centre: Array | int, right: Array | int) -> Array:
        return self.contexts[left, centre, right] if self.contexts.ndim == 3 else self.contexts[centre]


def with_letters(topology: Topology, letters: Sequence[str]) -> Topology:
    """For making a graph, in which a letter that only pieces have is one more unit."""
    if not letters:
        return topology
    units = [*topology.units, *letters]
    return replace(topology, units=units, contexts=np.arange(len(units), dtype=np.int32))


def score_columns(model: HmmSet) -> list[int]:
    """States in the order of their definitions, unless each has an <SID>."""
    given = [state.column for state in model.states if state.column is not None]
    return given if sorted(given) == list(range(len(model.states))) else list(range(len(model.states)))


def htk_topology(model: HmmSet, logical: Mapping[str, str]) -> tuple[Topology, list[str]]:
    """Also returns the physical HMMs' names. A transition past a whole HMM is ignored."""
    numbers = {name: number for number, name in enumerate(model.hmms)}
    named = numbers | {name: numbers[physical] for name, physical in logical.items()}
    any_of = {bare_phone(name): number for name, number in reversed(named.items())}
    units, size = sorted(any_of), max(len(hmm.states) for hmm in model.hmms.values())
    contexts = np.array([any_of[unit] for unit in units], np.int32)
    if len(named) > len(units):
        if len(units) > _MOST_CONTEXTS:
            raise InputError(f"a triphone model has at most {_MOST_CONTEXTS} phones, not {len(units):,}")
        if sum(name.endswith(("_B", "_I", "_E", "_S")) for name in named) > len(named) / 2 and any(
            "+" in name for name in named
        ):
            raise InputError(
                "triphones with places in the word (_B, _I, _E, _S) are not supported; map plain ones to them"
            )
        found = (
            next((named[name] for name in _names(*triphone) if name in named), any_of[triphone[1]])
            for triphone in product([*units, ""], units, [*units, ""])
        )
        contexts = np.fromiter(found, np.int32).reshape(len(units) + 1, len(units), -1)
    places, columns = score_columns(model), np.zeros((len(numbers), size), np.int32)
    costs = np.full((len(numbers), size + 1, size + 1), np.inf, np.float32)
    for number, (states, transitions) in enumerate(model.hmms.values()):
        columns[number, : len(states)] = [places[state] for state in states]
        own = [*range(len(states)), size]
        with np.errstate(divide="ignore"):
            costs[number][np.ix_(own, own)] = -np.log(np.roll(transitions[:-1, 1:], -1, axis=0))
    costs[:, size, size] = np.inf
    distinct, matrices = np.unique(costs, axis=0, return_inverse=True)
    hmms = Hmms(columns, matrices.ravel().astype(np.int32), distinct, False)
    return Topology(units, _silences(units), contexts, hmms), list(numbers)


def lacking_share(units: Sequence[str], names: Collection[str]) -> float:
    """Of the triphones without silence, those that have not even a biphone or their phone to stand in."""
    spoken = [unit for unit in units if unit not in SILENT_PHONES]
    lacking = [not any(name in names for name in _names(*triphone)) for triphone in product(spoken, repeat=3)]
    return sum(lacking) / max(len(lacking), 1)


def token_topology(tokens: list[str], *, is_ctc: bool, blank: int | None = None) -> Topology:
    """A state with a loop for each column of the scores. Under CTC, blanks may follow it."""
    units, count = np.arange(len(tokens), dtype=np.int32), len(tokens)
    if not is_ctc:
        costs = np.array([[[0, 0], [0, np.inf]]], np.float32)
        return Topology(
            tokens, _silences(tokens), units, Hmms(units[:, None], np.zeros_like(units), costs, False)
        )
    blank = (blank_of(tokens) or 0) if blank is None else blank
    costs = np.array([[[0, 0, 0], [np.inf, 0, 0], [0, np.inf, np.inf]]], np.float32)
    hmms = Hmms(np.column_stack([units, np.full(count, blank, np.int32)]), np.zeros_like(units), costs, True)
    start, pause, finish = _silences(tokens)
    return Topology(tokens, [blank if start == NO_UNIT else start, pause, finish], units, hmms)


def logical_topology(phones: Sequence[str]) -> tuple[Topology, list[str]]:
    """Every triphone as a label of its own, without any acoustic model."""
    units = sorted({*phones, *(names[0] for names in _SILENCES)})
    triphones = product([*units, ""], units, [*units, ""])
    names = [
        centre if centre in SILENT_PHONES else _name(*(left, centre, right))
        for left, centre, right in triphones
    ]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    contexts = np.array([numbers[name] for name in names], np.int32).reshape(len(units) + 1, len(units), -1)
    nothing = Hmms(np.zeros((0, 1), np.int32), np.zeros(0, np.int32), np.zeros((0, 2, 2), np.float32), False)
    return Topology(units, _silences(units), contexts, nothing), list(numbers)


def _silences(units: list[str]) -> list[int]:
    return [next((units.index(name) for name in names if name in units), NO_UNIT) for names in _SILENCES]


def _name(left: str, centre: str, right: str) -> str:
    return f"{left}-" * bool(left) + centre + f"+{right}" * bool(right)


def _names(left: str, centre: str, right: str) -> Iterator[str]:
    """A triphone's name, then those that may stand in for it."""
    yield _name(left, centre, right)
    for silence in ("sp", "sil", ""):
        before, after = (silence if not phone or phone in SILENT_PHONES else phone for phone in (left, right))
        yield _name(before, centre, after)
    yield from (_name("", centre, after), _name(before, centre, ""), centre)
