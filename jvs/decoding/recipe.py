"""R = π(eps(min(det(C ∘ det(L ∘ min(det(T ∘ G))))))), in the log semiring."""

from typing import NamedTuple

from jvs.decoding.openfst import Fst, Machine, from_pynini, library, to_pynini
from jvs.progress import report_progress

_DELTA = 1 / 1024  # costs that differ by less are taken for equal


class Parts(NamedTuple):
    grammar: Machine
    silence: Machine
    lexicon: Machine
    context: Machine


def combine(parts: Parts) -> Machine:
    """All but π, the removal of the auxiliary symbols."""
    grammar, silence, lexicon, context = (to_pynini(part, "log") for part in parts)
    report_progress("Building the graph: G", None)
    graph = _minimize(_determinize(_compose(silence, grammar)))
    report_progress("Building the graph: L", None)
    graph = _determinize(_compose(lexicon, graph))
    report_progress("Building the graph: C", None)
    graph = _compose(context, graph)
    graph = _determinize(graph)
    report_progress("Building the graph: minimizing", None)
    return from_pynini(_normalize_epsilons(_minimize(graph)))


def _compose(first: Fst, second: Fst) -> Fst:
    return library().compose(first.arcsort("olabel"), second.arcsort("ilabel"))


def _determinize(machine: Fst) -> Fst:
    return library().determinize(machine, delta=_DELTA)


def _minimize(machine: Fst) -> Fst:
    """With labels and weights as one symbol. Pushing weights need not converge: G sums to over one."""
    machine = library().arcmap(machine, _DELTA, "quantize")
    codes = library().EncodeMapper("log", encode_labels=True, encode_weights=True)
    return machine.encode(codes).minimize().decode(codes)


def _normalize_epsilons(machine: Fst) -> Fst:
    has_any = machine.properties(library().I_EPSILONS, True) == library().I_EPSILONS
    return library().epsnormalize(machine) if has_any else machine
