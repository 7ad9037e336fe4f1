"""Chen and others' proxies: the best paths of K ∘ L2 ∘ E' ∘ (L1*)⁻¹.

Japanese has so many homophones that the N best word sequences would all be one pronunciation. So the N best
pronunciations are kept, and each stands for every word sequence that has it.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from jvs.decoding.openfst import Fst, library
from jvs.errors import option
from jvs.search.confusions import NOTHING, Costs
from jvs.units.sounds import Phones

_EDGE_SHARE = 0.7  # of an insertion's or a deletion's cost, at the keyword's edges
_BEAM = 12.0
_CANDIDATES_A_PROXY = 8  # most edited strings are not Japanese, or come twice


class ProxyMaker:
    """`words` are L1's pronunciations. For phone proxies they are the morae."""

    def __init__(self, words: Iterable[Phones], costs: Costs, *, has_cheap_edges: bool) -> None:
        self._fst = library("keyword search without " + option("edits", False))
        self._labels = {NOTHING: 0}
        self._lexicon = self._closure(words)
        self._phones = list(self._labels)
        self._costs = {pair: cost for pair, cost in costs.items() if pair[1] in self._labels}
        self._edge_share = _EDGE_SHARE if has_cheap_edges else 1
        self._edits = self._edit_transducer()

    def best(self, pronunciations: Mapping[Phones, float], count: int) -> dict[Phones, float]:
        """From K ∘ L2, which is the keyword's pronunciations with their costs."""
        fst = self._fst
        edited = fst.compose(self._acceptor(pronunciations), self._edits).project("output").rmepsilon()
        candidates = fst.shortestpath(edited, nshortest=_CANDIDATES_A_PROXY * count, weight=_BEAM).rmepsilon()
        spelled = fst.compose(fst.determinize(candidates).arcsort("olabel"), self._lexicon).rmepsilon()
        return dict(self._paths(fst.shortestpath(spelled, nshortest=count, unique=True)))

    def _acceptor(self, pronunciations: Mapping[Phones, float]) -> Fst:
        machine = self._machine(1)
        for phones, cost in pronunciations.items():
            states = [0, *(machine.add_state() for _ in phones)]
            for (source, target), phone in zip(pairwise(states), phones, strict=True):
                self._add(machine, source, phone, phone, 0, target)
            machine.set_final(states[-1], cost)
        return machine

    def _edit_transducer(self) -> Fst:
        """E'. The states are before the keyword, in it, and after it."""
        machine = self._machine(3).set_final(1).set_final(2)
        for (spoken, recognized), cost in [
            *self._costs.items(),
            *(((phone, phone), 0.0) for phone in self._phones[1:]),
        ]:
            self._add(machine, 1, spoken, recognized, cost, 1)
            if NOTHING in (spoken, recognized):
                for source, target in ((0, 0), (1, 2), (2, 2)):
                    self._add(machine, source, spoken, recognized, cost * self._edge_share, target)
            else:
                self._add(machine, 0, spoken, recognized, cost, 1)
        return machine.arcsort("ilabel")

    def _closure(self, words: Iterable[Phones]) -> Fst:
        """The input side of L1*, as a tree."""
        machine, states = self._machine(1).set_final(0), dict[Phones, int]({(): 0})
        for word in words:
            for end, phone in enumerate(word, 1):
                if word[:end] not in states:
                    states[word[:end]] = machine.add_state()
                    self._add(machine, states[word[: end - 1]], phone, phone, 0, states[word[:end]])
            self._add(machine, states[word], NOTHING, NOTHING, 0, 0)
        return machine.arcsort("ilabel")

    def _machine(self, states: int) -> Fst:
        machine = self._fst.VectorFst()
        machine.add_states(states)
        return machine.set_start(0)

    def _add(self, machine: Fst, source: int, spoken: str, recognized: str, cost: float, target: int) -> None:
        labels = (self._labels.setdefault(phone, len(self._labels)) for phone in (spoken, recognized))
        machine.add_arc(source, self._fst.Arc(*labels, cost, target))

    def _paths(self, machine: Fst) -> Iterable[tuple[Phones, float]]:
        if not machine.num_states():
            return
        waiting: list[tuple[int, Phones, float]] = [(machine.start(), (), 0.0)]
        while waiting:
            state, phones, cost = waiting.pop()
            if not machine.num_arcs(state):
                yield phones, max(cost + float(machine.final(state)), 0.0)
            for arc in machine.arcs(state):
                longer = (*phones, self._phones[arc.ilabel]) if arc.ilabel else phones
                waiting.append((arc.nextstate, longer, cost + float(arc.weight)))
