"""One row's graph of words, copied out of a workspace for N-best lists, explanations and the fst engine."""

from collections import defaultdict
from typing import NamedTuple

from jvs.lm.language_model import LanguageModel
from jvs.model.recognizer import COSTS_PER_LOG10
from jvs.normalization.engines.recognizer.engine import RecognizerEngine
from jvs.normalization.kernels.recognizer.tables import IS_GUIDE
from jvs.normalization.kernels.word_writer import ARCS
from jvs.normalization.kernels.workspace import NONE
from jvs.normalization.origins import LEXICON, SILENT
from jvs.normalization.records import Candidate, Word, parse_words

Place = tuple[int, int]  # in the text and in the sounds
_State = tuple[Place, int]


class WordArc(NamedTuple):
    start: Place
    end: Place
    word: Word | None
    lm_word: int
    cost: int
    penalty: int
    entry: int  # of the recognizer's lexicon, if the text spells that very word; else NONE


def word_graph(engine: RecognizerEngine, text: str, reading: str) -> list[WordArc]:
    """In topological order, for a cleaned row that has a path. The last arcs end the sentence."""
    words = iter(parse_words(engine.search(text + "\n", reading + "\n", ARCS).lines[0]))
    work = engine.default.workspace
    places = work.nodes[: work.sizes["nodes"][0]][["text", "sound"]].tolist()
    columns = ["source", "target", "entry", "cost", "penalty", "origin", "role", "is_kept"]
    arcs = work.arcs[: work.sizes["arcs"][0]][columns].tolist()
    return [
        WordArc(
            places[source],
            places[target],
            None if origin == SILENT else next(words),
            int(work.scratch[index]),
            cost,
            penalty,
            entry if origin == LEXICON and role != IS_GUIDE else NONE,
        )
        for index, (source, target, entry, cost, penalty, origin, role, is_kept) in enumerate(arcs)
        if is_kept
    ]


def lm_step(lm: LanguageModel, state: int, word: int) -> tuple[float, int]:
    """The word's cost, and the next state."""
    log10, following = (0.0, state) if word == NONE else lm._advance(state, word)
    return -COSTS_PER_LOG10 * log10, following


class ScoredGraph:
    """A graph whose places are split by the LM's state."""

    def __init__(self, arcs: list[WordArc], lm: LanguageModel) -> None:
        self._start, self._end = (arcs[0].start, lm.start), (arcs[-1].end, 0)
        self._steps: list[tuple[_State, _State, float, WordArc]] = []
        states: dict[Place, dict[int, None]] = defaultdict(dict, {self._start[0]: {lm.start: None}})
        for arc in arcs:
            for state in states[arc.start]:
                cost, following = lm_step(lm, state, arc.lm_word)
                target = self._end if arc.end == self._end[0] else (arc.end, following)
                states[arc.end][target[1]] = None
                self._steps.append(((arc.start, state), target, cost + arc.cost, arc))

    def best_paths(self, count: int) -> list[tuple[int, tuple[Word, ...]]]:
        """The cheapest that differ in their tokens."""
        reached: dict[_State, dict[str, tuple[float, tuple[Word, ...]]]] = defaultdict(dict)
        reached[self._start][""] = 0.0, ()
        for source, target, cost, arc in self._steps:
            kept, added = reached[target], (arc.word,) if arc.word else ()
            for tokens, (before, words) in reached[source].items():
                longer = f"{tokens} {arc.word.token}" if arc.word else tokens
                if longer not in kept or before + cost < kept[longer][0]:
                    kept[longer] = before + cost, words + added
            reached[target] = dict(sorted(kept.items(), key=lambda path: path[1][0])[:count])
        return [(round(cost), words) for cost, words in reached[self._end].values()]

    def candidates(self) -> tuple[Candidate, ...]:
        """Each word, with its cost on the best path through it."""
        forward, backward = {self._start: 0.0}, {self._end: 0.0}
        for source, target, cost, _ in self._steps:
            forward[target] = min(forward[source] + cost, forward.get(target, float("inf")))
        for source, target, cost, _ in reversed(self._steps):
            backward[source] = min(backward[target] + cost, backward.get(source, float("inf")))
        found: dict[object, Candidate] = {}
        margins = [
            forward[source] + cost + backward[target] - forward[self._end]
            for source, target, cost, _ in self._steps
        ]
        for margin, (_, _, cost, arc) in sorted(
            zip(margins, self._steps, strict=True), key=lambda pair: pair[0]
        ):
            if arc.word:
                candidate = Candidate(arc.word, arc.start[0], arc.end[0], round(cost), round(margin))
                found.setdefault((arc.word, arc.start), candidate)
        return tuple(sorted(found.values(), key=lambda candidate: (candidate.start, candidate.margin)))
