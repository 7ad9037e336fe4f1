"""Normalize rows a batch at a time. This is the way in for the rest of jvs."""

import threading
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from jvs.errors import InputError, option, worded
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import TranscriptBatch, as_batch
from jvs.jit import Array
from jvs.model.dictionary_model import FIRST_EDITION, Model
from jvs.normalization.confirmations import with_confirmations
from jvs.normalization.default_model import open_model
from jvs.normalization.engines.checked import CheckedEngine, shipped_doubt_model
from jvs.normalization.engines.dictionary import DictionaryEngine, Spans
from jvs.normalization.engines.first_run import compiling_meanwhile
from jvs.normalization.engines.marked.engine import MarkupEngine
from jvs.normalization.engines.one_row import OneRowSearch
from jvs.normalization.engines.protocol import Engine, SearchOutput
from jvs.normalization.engines.row_spans import RowSpans
from jvs.normalization.kernels.signals import SIGNALS
from jvs.normalization.long_vowels import spells_out
from jvs.normalization.outcomes import EXTENDED, REVIEW
from jvs.normalization.reasons import Advice, Adviser, rejection, review_reason, unexplained
from jvs.normalization.records import MAX_DOUBT, STATUSES, Explanation, Normalized, Word, parse_words
from jvs.normalization.results import Results
from jvs.normalization.rules.store import load_rules
from jvs.normalization.styles import ENTRIES, FIELDS, NOTHING
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.pools import code_pool, one_a_line

if TYPE_CHECKING:
    from jvs.normalization.engines.recognizer.engine import RecognizerEngine

EngineName = Literal["lazy", "fst"]


class BatchNormalizer:
    """Takes the arguments of `Normalizer`. Safe to share between threads."""

    def __init__(
        self,
        model: StrPath | Model | None = None,
        *,
        engine: EngineName = "lazy",
        large_kana: bool = False,
        graph: StrPath | None = None,
        cut: int | None = None,
        max_doubt: float = MAX_DOUBT,
    ) -> None:
        if not 0 <= max_doubt <= 1:
            raise InputError(option("max_doubt") + f" is a probability from 0 to 1, not {max_doubt}")
        if engine not in get_args(EngineName):
            raise InputError(f"there is no engine {engine!r}; choose lazy or fst")
        if graph is not None and (engine != "fst" or large_kana):
            needs = option("graph") + " needs " + option("engine", "fst")
            raise InputError(needs + ", and cannot take " + option("large_kana", True))
        if cut is not None and (graph is None or cut < 1):
            needs = worded(python="engine='fst' and graph=", command_line="--engine fst --graph DIR")
            raise InputError(option("cut") + " is at least 1, and needs " + needs)
        self._max_doubt, self._row_spans = max_doubt, threading.local()
        self.model = model if isinstance(model, Model) else open_model(model)
        with compiling_meanwhile():
            self._dictionary = DictionaryEngine(
                self.model, load_rules(self.model.edition), large_kana=large_kana
            )
        self._adviser = Adviser(self._dictionary, self._with_markup(self._dictionary))
        self._fst_engine = self._open_fst_engine(graph, cut) if engine == "fst" else None
        self._local = threading.local()

    def normalize(self, rows: TranscriptBatch, style: int) -> Results:
        output = self._search(rows, style, self._max_doubt)
        output = with_confirmations(rows, output, style, self._search, self.model.recognizer)
        return self._with_reasons(rows, output)

    def normalize_one(self, text: str, reading: str | None) -> Normalized:
        is_plain = type(text) is str and (reading is None or type(reading) is str)
        if is_plain and not (self._fst_engine or self.model.recognizer):
            if (search := getattr(self._local, "one_row", None)) is None:
                search = self._local.one_row = OneRowSearch(self._dictionary, self._max_doubt)
            if (found := search.normalize(text, reading or "")) is not None:
                return found
        return self.normalize(as_batch([(text, reading)]), FIELDS).normalized(0)

    def _search(self, rows: TranscriptBatch, style: int, max_doubt: float) -> SearchOutput:
        texts = rows.texts
        if rows.problems:
            texts = ["" if index in rows.problems else text for index, text in enumerate(texts)]
        engine = self._checked(self._fst_engine or self._compiled_engine, max_doubt)
        output = engine.search(clean_text(one_a_line(texts)), clean_reading(one_a_line(rows.readings)), style)
        return _retry_without_dashes(engine, rows, output, style)

    def entries(self, rows: TranscriptBatch) -> Results:
        """With lines for `parse_entries`."""
        return self.normalize(rows, ENTRIES if self.model.recognizer else FIELDS)

    def parse_entries(self, line: str) -> tuple[Word, ...]:
        """Each word with the spelling and the pronunciation that a lexicon would give it."""
        words = parse_words(line)
        if self.model.recognizer:
            return words
        return tuple(Word._make((*word.token.rsplit(":", 1), *word[2:])) for word in words)

    def spans(self, texts: str, readings: str, *, first_pass_only: bool = False) -> Spans:
        """The dictionary's words with their places, for cleaned rows that each end in a line feed."""
        return self._dictionary.spans(texts, readings, first_pass_only=first_pass_only)

    def row_spans(self) -> RowSpans:
        """This thread's way to the `spans` of one row, without the fixed cost of a batch."""
        try:
            return self._row_spans.own  # type: ignore[no-any-return]
        except AttributeError:
            search = self._row_spans.own = RowSpans(self._dictionary)
            return search

    def lexicon_readings(self, surface: str) -> list[str]:
        """The pronunciations of the dictionary's words of this spelling, cheapest first."""
        return self._dictionary.lexicon_readings(surface)

    def excess_costs(self, texts: str, readings: str) -> Array:
        """How much more each cleaned row's reading costs than the predicted one; infinite if in doubt."""
        pools = code_pool(texts), code_pool(readings)
        output, findings = self._dictionary.check(*pools, NOTHING, shipped_doubt_model())
        excess = findings["signals"][:, SIGNALS.index("excess cost")].clip(0)
        costs = np.where(output.outcomes <= EXTENDED, 0, np.inf)
        np.add.at(costs, findings["row"], np.where(findings["doubt"] > self._max_doubt, np.inf, excess))
        return costs

    def explain(
        self, text: str, reading: str | None, count: int, *, with_candidates: bool = False
    ) -> Explanation:
        """One row's `count` best results that differ in their tokens. A flagged row has one."""
        rows = as_batch([(text, reading)])
        cleaned_text = clean_text(one_a_line(rows.texts))
        cleaned_reading = self._usable_reading(cleaned_text, one_a_line(rows.readings))
        output = self._checked(self._compiled_engine, self._max_doubt).search(
            cleaned_text, cleaned_reading, FIELDS
        )
        best = self._with_reasons(rows, output).normalized(0)
        if not best.words:
            return Explanation((best,), ())
        lattice = self._with_markup(self._fst_engine or self._compiled_engine).lattice(
            cleaned_text[:-1], cleaned_reading[:-1]
        )
        paths = {tuple(best.tokens): replace(best, cost=lattice.best_cost())}
        if not best.reason:
            for cost, outcome, words in lattice.best_hypotheses(count):
                if outcome < REVIEW:
                    other = replace(best, words=words, cost=cost, status=STATUSES[outcome])
                    paths.setdefault(tuple(other.tokens), other)
        return Explanation(tuple(paths.values())[:count], lattice.candidates() if with_candidates else ())

    def _checked(self, engine: Engine, max_doubt: float) -> Engine:
        """Only a model with knowledge of readings has doubt."""
        if self.model.knowledge:
            engine = CheckedEngine(engine, self._dictionary, max_doubt)
        return self._with_markup(engine)

    def _with_markup(self, engine: Engine) -> Engine:
        """To the first edition, ruby and tags are text like any other."""
        return engine if self.model.edition == FIRST_EDITION else MarkupEngine(engine, self._dictionary)

    @cached_property
    def _compiled_engine(self) -> "DictionaryEngine | RecognizerEngine":
        if not self.model.recognizer:
            return self._dictionary
        from jvs.normalization.engines.recognizer.engine import RecognizerEngine

        return RecognizerEngine(self._dictionary, self.model.recognizer)

    def _open_fst_engine(self, graph: StrPath | None, cut: int | None) -> Engine:
        from jvs.normalization.engines.fst.engine import (
            FstEngine,  # first, since it says if pynini is missing
        )
        from jvs.normalization.engines.phone_graph.engine import GraphEngine

        base = self._compiled_engine
        return FstEngine(base) if graph is None else GraphEngine(base, graph, cut)

    def _with_reasons(self, rows: TranscriptBatch, output: SearchOutput) -> Results:
        spans = {index: unexplained(line) for index, line in output.under_review.items()}
        fitting = self._adviser.readings_of(surface for pairs in spans.values() for surface, _ in pairs)
        reasons, advice = {}, {}
        for index in np.flatnonzero(output.outcomes >= REVIEW).tolist():
            text, reading = rows.texts[index], rows.readings[index]
            if index in spans:
                has_reading = any(map(str.isalnum, reading))
                usual = output.usual.get(index, {})
                advice[index] = [Advice(*span, fitting[span[0]], usual.get(span)) for span in spans[index]]
                if self.model.knowledge and has_reading and spells_out(text, reading):
                    advice[index] = [span.spelled_out() for span in advice[index]]
                reasons[index] = review_reason(advice[index], has_reading=has_reading)
            else:
                outcome = output.outcomes[index]
                reasons[index] = rows.problems.get(index) or rejection(outcome, text, reading)
        return Results(rows, output, reasons, advice)

    def _usable_reading(self, text: str, reading: str) -> str:
        """What `_retry_without_dashes` would settle on, for one row."""
        cleaned, without_dashes = clean_reading(reading), clean_reading(reading, dashes_lengthen=False)
        if cleaned == without_dashes:
            return cleaned
        engine = self._checked(self._compiled_engine, self._max_doubt)
        first, second = engine.search(text * 2, cleaned + without_dashes, FIELDS).outcomes
        return without_dashes if first == REVIEW and second <= EXTENDED else cleaned


def _retry_without_dashes(
    engine: Engine, rows: TranscriptBatch, output: SearchOutput, style: int
) -> SearchOutput:
    """A dash in a reading usually stands for ー, but it may be copied from the text's punctuation."""
    given = one_a_line([rows.readings[index] for index in output.under_review])
    both = (clean_reading(given, dashes_lengthen=lengthen).split("\n") for lengthen in (True, False))
    retried = {
        index: plain
        for index, first, plain in zip(output.under_review, *both, strict=False)
        if plain != first
    }
    if not retried:
        return output
    texts = clean_text(one_a_line([rows.texts[index] for index in retried]))
    again = engine.search(texts, one_a_line([*retried.values()]), style)
    rows_again = zip(retried, again.outcomes.tolist(), again.lines, strict=True)
    accepted = {index: (outcome, line) for index, outcome, line in rows_again if outcome <= EXTENDED}
    doubts = output.all_doubts.copy()
    doubts[list(accepted)] = again.all_doubts[again.outcomes <= EXTENDED]
    return output.replacing(accepted)._replace(doubts=doubts)
