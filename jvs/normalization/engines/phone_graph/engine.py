"""The best path of O ∘ D ∘ project(P ∘ R), with R a whole recognition graph."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np
import pynini
import pywrapfst

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.tokens import parse_token
from jvs.normalization.engines.fst.composition import Fst
from jvs.normalization.engines.phone_graph.acceptors import (
    Pronunciations,
    Span,
    dictionary,
    spelling_acceptor,
)
from jvs.normalization.engines.phone_graph.files import open_phone_graph
from jvs.normalization.engines.protocol import Engine, Lattice, SearchOutput, outcome_for
from jvs.normalization.markup import ANNOTATION
from jvs.normalization.outcomes import NO_PATH, NOT_IN_GRAPH, PREDICTED, REVIEW
from jvs.normalization.records import Word, format_words, parse_words
from jvs.normalization.styles import FIELDS


class GraphEngine:
    """With `cut`, only that many word sequences of P ∘ R are kept, as Iso et al. do.

    `base` only supplies missing readings, and says why a row cannot be right.
    """

    def __init__(self, base: Engine, path: StrPath, cut: int | None) -> None:
        self._base, self._graph, self._cut = base, open_phone_graph(path), cut
        self._pronunciations = Pronunciations(self._graph.phones, has_edges=self._graph.context is not None)
        self._dictionary = dictionary(self._graph.surfaces)

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        first, rows = self._base.search(texts, readings, FIELDS), {}
        columns = (
            first.outcomes.tolist(),
            first.lines,
            ANNOTATION.sub("", texts).split("\n"),
            readings.split("\n"),
        )
        for index, (outcome, line, text, reading) in enumerate(zip(*columns, strict=False)):
            if outcome <= REVIEW or outcome == NO_PATH:
                hints = parse_words(line)
                words = self._best_words(text, reading or "".join(word.reading for word in hints), hints)
                if words and (reading or outcome == PREDICTED):
                    rows[index] = outcome_for(words, reading), format_words(words, style)
                elif outcome < REVIEW:
                    rows[index] = NOT_IN_GRAPH, ""
        return self._base.search(texts, readings, style).replacing(rows)

    def lattice(self, text: str, reading: str) -> Lattice:
        remedy = "for the others, use " + option("model") + " alone"
        raise InputError(option("graph") + " gives only the best path; " + remedy)

    def _best_words(self, text: str, reading: str, hints: Sequence[Word] = ()) -> list[Word]:
        """For a cleaned row; none if there is no path. `hints` is any other cut of the same row."""
        spelling, spans = spelling_acceptor(text)
        spelled = _composed(spelling, self._dictionary)
        if not spelled.num_states():
            return []
        sounds = self._pronunciations.of(reading, text)
        triphones = sounds if self._graph.context is None else _composed(sounds, self._graph.context)
        recognized = _composed(triphones, self._graph.graph)
        sequences = pynini.project(recognized, "output")
        if self._cut:
            sequences = pynini.shortestpath(sequences.rmepsilon(), nshortest=self._cut, unique=True)
        found = list(
            _words_of(pynini.shortestpath(pynini.compose(spelled, sequences.arcsort("ilabel"))), spans)
        )
        if not found:
            return []
        surfaces = [text[start:end].replace(" ", "") for _, (start, end) in found]
        tokens = [self._graph.words[label] for label, _ in found]
        ends = _marked_ends(recognized, [label for label, _ in found])
        if len(ends) != len(found):
            ends = _likely_ends(surfaces, tokens, reading, hints)
        readings = (reading[start:end] for start, end in pairwise([0, *ends]))
        return [Word(*parts, "lexicon") for parts in zip(surfaces, readings, tokens, strict=True)]


def _composed(first: Fst, second: Fst) -> Fst:
    """pynini's own composition would copy a whole graph for every row."""
    return pynini.Fst.from_pywrapfst(pywrapfst.compose(first, second)).arcsort("olabel")


def _words_of(path: Fst, spans: list[Span]) -> Iterator[tuple[int, Span]]:
    if path.num_states():
        labels, held = path.paths(), list[Span]()
        for character, word in zip(labels.ilabels(), labels.olabels(), strict=True):
            if character:
                held.append(spans[character])
            if word:
                yield word, (held[0][0], held[-1][1])
                held = []


def _marked_ends(recognized: Fst, words: list[int]) -> list[int]:
    """Where in the reading these words end, if the graph's phones say so."""
    sequence = pynini.Fst()
    sequence.add_states(len(words) + 1)
    for state, word in enumerate(words):
        sequence.add_arc(state, pynini.Arc(word, word, 0, state + 1))
    path = pynini.shortestpath(pynini.compose(recognized, sequence.set_start(0).set_final(len(words))))
    return [label // 2 for label in path.paths().ilabels() if label % 2]


def _likely_ends(surfaces: list[str], tokens: list[str], reading: str, hints: Sequence[Word]) -> list[int]:
    """A graph's labels lag behind its phones, so the ends come from the tokens, or else from the hints."""
    ends = list(accumulate(len(parse_token(token).reading) for token in tokens))
    if ends[-1] == len(reading):
        return ends
    written = list(accumulate(map(len, surfaces)))
    known = np.cumsum([(0, 0), *((len(word.surface), len(word.reading)) for word in hints)], axis=0)
    inside = known[(known < (written[-1], len(reading))).all(axis=1)]
    places = np.interp(written, *np.vstack([inside, (written[-1], len(reading))]).T)
    return [round(place) for place in places.tolist()]
