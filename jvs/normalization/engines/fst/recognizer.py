"""The fst engine for a recognizer: R is L ∘ G, and G is composed last, once the penalties have chosen.

G has an arc for every word in every state. An epsilon back-off arc would offer a second way to an n-gram
that is listed, and that way is often the cheaper.
"""

from collections.abc import Iterator

import numpy as np
import pynini

from jvs.lm.language_model import LanguageModel
from jvs.lm.vocabulary import END
from jvs.normalization import records
from jvs.normalization.engines.fst import labels
from jvs.normalization.engines.fst.composition import Fst, consistent_paths
from jvs.normalization.engines.recognizer.engine import RecognizerEngine
from jvs.normalization.engines.recognizer.lattice import WordArc, lm_step
from jvs.normalization.kernels.expansion import SPACE_COST
from jvs.normalization.kernels.recognizer.word_graph import CASE_COST
from jvs.normalization.kernels.workspace import NONE
from jvs.text.pools import string_at

_PENALTY_WEIGHT = 2048  # more than a row's spaces can cost


def best_words(engine: RecognizerEngine, text: str, reading: str) -> list[records.Word]:
    """For a cleaned row that the recognizer engine accepts."""
    lattice = engine.lattice(text, reading)
    arcs, row = lattice.arcs, labels.RowLabels(lattice.graph, engine.default.tables, "character")
    # Ruby and predictions make every word depend on its place.
    places_all = row.has_ruby or (engine.follows_predictions and not reading)
    meanings = [] if places_all else list(_own_words(engine, row))
    meanings += _placed_words(engine, row, arcs[:-1], places_all)
    paths = pynini.prune(consistent_paths(row, np.zeros((1, 1))), weight=_PENALTY_WEIGHT - 1)
    paths = pynini.push(paths, push_weights=True, remove_total_weight=True).project("output").rmepsilon()
    used = {arc.olabel: meanings[arc.olabel - 1] for state in paths.states() for arc in paths.arcs(state)}
    best = pynini.shortestpath(pynini.compose(paths, _grammar(engine.recognizer.lm, used)))
    by_entry = {(arc.start, arc.entry): arc for arc in arcs}
    words, place = [], (0, 0)
    for label in filter(None, best.paths().olabels()):
        arc = used[label] if used[label].entry == NONE else by_entry[place, used[label].entry]
        words += [arc.word] if arc.word else []
        place = arc.end
    return words


def _own_words(engine: RecognizerEngine, row: labels.RowLabels) -> Iterator[WordArc]:
    lexicon, links = engine.recognizer.lexicon, engine.recognizer.links
    for spelling, index, sounds in row.entries_in(lexicon.table):
        row.words.append(labels.Word([*map(ord, spelling), labels.WORD_END], sounds, 0, 0, 0, ()))
        word, cost = lexicon.table.entries[index][["target", "cost"]].item()
        if spelling != string_at(lexicon.surfaces, index):
            cost += CASE_COST
        yield WordArc((0, 0), (0, 0), None, int(links["lm_word"][word]), cost, 0, index)


def _placed_words(
    engine: RecognizerEngine, row: labels.RowLabels, arcs: list[WordArc], places_all: bool
) -> Iterator[WordArc]:
    """Fallbacks, variants, punctuation, and own words that are cheaper here than they are elsewhere."""
    costs, spaces = engine.recognizer.lexicon.table.entries["cost"], row.positions["spaces"]
    for arc in arcs:
        usual = SPACE_COST * (spaces[arc.end[0] - 1] - spaces[arc.start[0]])
        if places_all or arc.entry == NONE or arc.cost < usual + costs[arc.entry]:
            row.place(labels.Word((), (), arc.penalty * _PENALTY_WEIGHT, 0, 0, ()), arc.start, arc.end)
            yield arc._replace(entry=NONE)


def _grammar(lm: LanguageModel, words: dict[int, WordArc]) -> Fst:
    """G over these labels, with the states that they reach."""
    grammar = pynini.Fst()
    numbers, waiting = {lm.start: grammar.add_state()}, [lm.start]
    for state in waiting:
        grammar.set_final(numbers[state], lm_step(lm, state, END)[0])
        for label, word in words.items():
            cost, following = lm_step(lm, state, word.lm_word)
            if following not in numbers:
                numbers[following] = grammar.add_state()
                waiting.append(following)
            grammar.add_arc(numbers[state], pynini.Arc(label, label, cost + word.cost, numbers[following]))
    return grammar.set_start(0).arcsort("ilabel")
