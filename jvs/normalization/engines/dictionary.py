"""The dictionary engine: a model's words and the rules, under word and connection costs."""

import threading
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from jvs.jit import Array
from jvs.model.dictionary_model import Model
from jvs.model.knowledge import no_knowledge
from jvs.model.table import NEVER, entries_of
from jvs.normalization.engines.buffers import written_by
from jvs.normalization.engines.dictionary_lattice import DictionaryLattice
from jvs.normalization.engines.protocol import SearchOutput
from jvs.normalization.engines.row_graph import RowGraph
from jvs.normalization.engines.weight_table import home_bits, weight_table
from jvs.normalization.kernels.doubt import FINDING, TREE, Check, DoubtModel
from jvs.normalization.kernels.output import Output
from jvs.normalization.kernels.passes import ALL_PASSES
from jvs.normalization.kernels.search import Batch, search_rows
from jvs.normalization.kernels.viterbi import NO_BEAM
from jvs.normalization.kernels.workspace import Costs, Names, Tables, Workspace, new_workspace
from jvs.normalization.origins import ORIGINS
from jvs.normalization.rules.store import Rules
from jvs.normalization.styles import FEATURES, SPAN, SPANS, TOKENS
from jvs.text.hearing import fitting_table
from jvs.text.pools import Pool, as_lines, code_pool, string_at, utf8_pool

# Without a reading every word fits, and a beam saves half the work.
_BEAM = 8000
_NO_CHECK = Check(np.zeros(0, TREE), np.zeros(0, np.uint32), np.zeros(0, FINDING), np.zeros(1, np.int64))


class Spans(NamedTuple):
    outcomes: Array
    words: Array  # of SPAN
    pronunciations: bytes  # a line of UTF-8 for each row

    def chosen(self, is_chosen: Array) -> "Spans":
        """Those of some rows, numbered anew. They still point into all the rows' pronunciations."""
        words = self.words[is_chosen[self.words["row"]]]
        words["row"] = is_chosen.cumsum()[words["row"]] - 1
        return Spans(self.outcomes[is_chosen], words, self.pronunciations)


@runtime_checkable
class BuildsOnSpans(Protocol):
    """An engine that needs the dictionary's words, and can take them from a search that was made anyway."""

    def search_with(self, texts: Pool, readings: Pool, style: int, spans: Spans | None) -> SearchOutput: ...


class DictionaryEngine:
    """Safe to share between threads: each gets a workspace of its own."""

    def __init__(self, model: Model, rules: Rules, *, large_kana: bool = False) -> None:
        lexicon = model.lexicon
        fits = fitting_table(large_kana=large_kana)
        continuations = np.ascontiguousarray(
            [fits[:, sounds].any(axis=1) for sounds in rules.onsets], np.uint8
        )
        self.model, knowledge = model, model.knowledge or no_knowledge()
        self.tables = Tables(
            lexicon.table,
            knowledge.phrases,
            knowledge.parts,
            knowledge.part_sounds,
            rules.table,
            rules.states,
            rules.conditions,
            rules.characters,
            fits,
            continuations,
            model.class_contexts,
        )
        weights = weight_table(knowledge.weights) if model.knowledge else knowledge.weights
        self.costs = Costs(
            model.connections,
            weights,
            home_bits(knowledge.weights),
            knowledge.word_keys,
            knowledge.phrase_keys,
            rules.keys,
            _BEAM,
        )
        self.names = Names(lexicon.tokens, lexicon.pronunciations, utf8_pool(as_lines(ORIGINS)))
        self._local = threading.local()

    @property
    def workspace(self) -> Workspace:
        """This thread's."""
        if not hasattr(self._local, "workspace"):
            self._local.workspace = new_workspace()
        return self._local.workspace  # type: ignore[no-any-return]

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        """Search cleaned rows, given with a line feed after each."""
        return SearchOutput.of(*self._search(texts, readings, style, ALL_PASSES))

    def check(self, texts: Pool, readings: Pool, style: int, model: DoubtModel) -> tuple[SearchOutput, Array]:
        """Like `search`, and also the FINDINGs: where the readings differ from the usual ones."""
        found, findings = self._check(texts, readings, style, model)
        return SearchOutput.of(*found), findings

    def check_spans(self, texts: Pool, readings: Pool, model: DoubtModel) -> tuple[Spans, Array]:
        (outcomes, words, pronunciations), findings = self._check(texts, readings, SPANS, model)
        return Spans(outcomes, np.frombuffer(words, SPAN), pronunciations), findings

    def _check(
        self, texts: Pool, readings: Pool, style: int, model: DoubtModel
    ) -> tuple[tuple[Array, bytes, bytes], Array]:
        batch = Batch(texts, readings, np.empty(len(texts.starts) - 1, np.uint8), ALL_PASSES)
        room = 2 * len(batch.outcomes) + 8
        while True:
            check = Check(*model, np.empty(room, FINDING), np.zeros(1, np.int64))
            output = self.run(batch, style, self.costs, check)
            if check.found[0] <= room:
                return output, check.findings[: check.found[0]]
            room = int(check.found[0])

    def lattice(self, text: str, reading: str) -> DictionaryLattice:
        batch = Batch(code_pool(text + "\n"), code_pool(reading + "\n"), np.empty(1, np.uint8), ALL_PASSES)
        self.run(batch, TOKENS, self.costs._replace(beam=NO_BEAM))
        return DictionaryLattice(self, RowGraph.copied_from(self.workspace, reading))

    def spans(self, texts: str | Pool, readings: str | Pool, *, first_pass_only: bool = False) -> Spans:
        """Like `search`, for callers that want the words' places and entries."""
        outcomes, words, pronunciations = self._search(
            texts, readings, SPANS, 1 if first_pass_only else ALL_PASSES
        )
        return Spans(outcomes, np.frombuffer(words, SPAN), pronunciations)

    def _search(
        self, texts: str | Pool, readings: str | Pool, style: int, passes: int
    ) -> tuple[Array, bytes, bytes]:
        texts, readings = (
            code_pool(lines) if isinstance(lines, str) else lines for lines in (texts, readings)
        )
        batch = Batch(texts, readings, np.empty(len(texts.starts) - 1, np.uint8), passes)
        return self.run(batch, style, self.costs)

    def run(
        self, batch: Batch, style: int, costs: Costs, check: Check = _NO_CHECK
    ) -> tuple[Array, bytes, bytes]:
        """The kernel's outcomes and its two outputs. The trainer gives costs of its own."""

        def search(words: Output, details: Output) -> None:
            check.found[0] = 0
            search_rows(self.tables, costs, self.names, self.workspace, batch, check, style, (words, details))

        room = (160 if style == FEATURES else 32) * len(batch.texts.data) + 16 * len(batch.readings.data)
        _, words, details = written_by(search, [room, room])
        return batch.outcomes, words, details

    def lexicon_readings(self, surface: str) -> list[str]:
        """The pronunciations of the model's words of this spelling, cheapest first."""
        lexicon = self.tables.lexicon
        found = entries_of(lexicon, surface)
        entries = lexicon.entries[found.start : found.stop]
        entries = entries[np.argsort(entries["cost"], kind="stable")]
        words = entries["target"][(entries["sound_count"] > 0) & (entries["needs"] & NEVER == 0)]
        return [string_at(self.names.pronunciations, word) for word in dict.fromkeys(words.tolist())]
