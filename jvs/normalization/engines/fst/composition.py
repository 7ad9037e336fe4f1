"""The five steps of Iso et al., built with pynini for one row at a time."""

from collections.abc import Sequence
from typing import Any

from jvs.errors import InputError, option
from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.fst.labels import WORD_END, FstRow, RowLabels, Shortcut, Word
from jvs.normalization.engines.protocol import Hypothesis
from jvs.normalization.kernels.expansion import SPACE_COST
from jvs.normalization.traits import BREAKABLE

try:
    import pynini
except ImportError as error:
    raise InputError(
        "the fst engine needs pynini, which has wheels for Linux x86-64 only; use " + option("engine", "lazy")
    ) from error

Fst = Any
_EPSILON = 0


def best_path(engine: DictionaryEngine, text: str, reading: str) -> Hypothesis | None:
    """The best path of O ∘ D ∘ project(P ∘ R), for a cleaned row."""
    lattice = engine.lattice(text, reading)
    row = FstRow(lattice, engine.tables, is_weighed=bool(engine.model.knowledge) and not reading)
    best = pynini.shortestpath(consistent_paths(row, engine.model.connections))
    if not best.num_states():
        return None
    paths = best.paths()
    steps = row.steps(label for label in paths.olabels() if label)
    return Hypothesis(round(float(paths.weight())), *lattice.words_of(steps))


def consistent_paths(row: RowLabels, connections: Any) -> Fst:
    spelling, pronunciation, dictionary = make_machines(row)
    recognized = compose_with_graph(pronunciation, recognition_graph(row.words, connections))
    return keep_consistent(spelling, spell_out(dictionary, project_onto_words(recognized)))


def make_machines(row: RowLabels) -> tuple[Fst, Fst, Fst]:
    """Step 1: the acceptors O of the characters and P of the sounds, and D from characters to words."""
    return _spelling_acceptor(row), _pronunciation_acceptor(row), _dictionary(row.words)


def compose_with_graph(pronunciation: Fst, graph: Fst) -> Fst:
    """Step 2: P ∘ R. Iso et al. keep its N best paths, which can lose the only one that O accepts."""
    return pynini.compose(pronunciation, graph.arcsort("ilabel"))


def project_onto_words(recognized: Fst) -> Fst:
    """Step 3: every word sequence that sounds right, with its cost."""
    return recognized.project("output")


def spell_out(dictionary: Fst, word_sequences: Fst) -> Fst:
    """Step 4: D ∘ those, from characters to such sequences."""
    return pynini.compose(dictionary.arcsort("olabel"), word_sequences.arcsort("ilabel"))


def keep_consistent(spelling: Fst, spelled: Fst) -> Fst:
    """Step 5: O ∘ that, whose best path is the answer. It is empty if no words agree with both."""
    return pynini.compose(spelling.arcsort("olabel"), spelled.arcsort("ilabel"))


def recognition_graph(words: Sequence[Word], connections: Any) -> Fst:
    """R, from sounds to words: a state for each context, joined by the connection costs."""
    graph = pynini.Fst()
    after = {
        context: graph.add_state() for context in sorted({EDGE_CONTEXT, *(word.right for word in words)})
    }
    before = {context: graph.add_state() for context in sorted({word.left for word in words})}
    graph.set_start(after[EDGE_CONTEXT])
    for right, source in after.items():
        graph.set_final(source, int(connections[EDGE_CONTEXT, right]))
        for left, target in before.items():
            graph.add_arc(source, pynini.Arc(_EPSILON, _EPSILON, int(connections[left, right]), target))
    for label, word in enumerate(words, 1):
        _add_chain(graph, before[word.left], word.sounds or [_EPSILON], label, word.cost, after[word.right])
    return graph


def _dictionary(words: Sequence[Word]) -> Fst:
    dictionary = _with_states(1)
    for label, word in enumerate(words, 1):
        _add_chain(dictionary, 0, word.characters, label, 0, 0)
    return dictionary


def _spelling_acceptor(row: RowLabels) -> Fst:
    """After each character a word may end, if a word can end there, or go on."""
    acceptor = _with_states(len(row.keys) + 1)
    for index, key in enumerate(row.keys):
        between, following = acceptor.add_state(), row.positions[index + 1]
        acceptor.add_arc(index, pynini.Arc(key, key, 0, between))
        spaces = int(following["spaces"] - row.positions[index]["spaces"])
        acceptor.add_arc(between, pynini.Arc(_EPSILON, _EPSILON, SPACE_COST * spaces, index + 1))
        if following["traits"] & BREAKABLE:
            acceptor.add_arc(between, pynini.Arc(WORD_END, WORD_END, 0, index + 1))
    return _with_shortcuts(acceptor, row.text_shortcuts)


def _pronunciation_acceptor(row: RowLabels) -> Fst:
    """An arc for each sound that a heard kana fits."""
    acceptor = _with_states(len(row.fitting) + 1)
    for index, sounds in enumerate(row.fitting):
        for sound in sounds:
            acceptor.add_arc(index, pynini.Arc(sound, sound, 0, index + 1))
    return _with_shortcuts(acceptor, row.sound_shortcuts)


def _with_states(count: int) -> Fst:
    machine = pynini.Fst()
    machine.add_states(count)
    return machine.set_start(0).set_final(count - 1)


def _with_shortcuts(acceptor: Fst, shortcuts: Sequence[Shortcut]) -> Fst:
    for start, end, label in shortcuts:
        acceptor.add_arc(start, pynini.Arc(label, label, 0, end))
    return acceptor


def _add_chain(machine: Fst, source: int, inputs: Sequence[int], output: int, cost: int, target: int) -> None:
    for count, label in enumerate(inputs, 1):
        following = target if count == len(inputs) else machine.add_state()
        machine.add_arc(source, pynini.Arc(label, output, cost, following))
        source, output, cost = following, _EPSILON, 0
