"""The lazy engine, as Python calls it."""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from jvs.jit import Array, kernel
from jvs.model.dictionary_model import Model
from jvs.model.table import NEVER, entries_of, sounds_of
from jvs.normalization.kernels.search import ALL_PASSES, REVIEW, Batch, search_rows, write_path
from jvs.normalization.kernels.word_writer import SPAN, SPANS, Output
from jvs.normalization.kernels.workspace import IS_PIECE, NONE, Costs, Names, Tables, Workspace, new_workspace
from jvs.normalization.origins import ORIGINS, SILENT
from jvs.normalization.rules.store import Rules
from jvs.text.hearing import fitting_table
from jvs.text.pools import Pool, as_lines, code_pool, string_at, utf8_pool
from jvs.text.sounds import sound_key

_LINE_FEED = 10


class Step(NamedTuple):
    """An arc of a path, with the place where it ends."""

    text: int
    sound: int
    entry: int
    origin: int
    role: int


class Found(NamedTuple):
    outcomes: Array
    words: bytes  # a line of UTF-8 for each row
    under_review: dict[int, str]  # those rows' words again, in the FIELDS style

    @classmethod
    def of(cls, outcomes: Array, words: bytes, details: bytes) -> "Found":
        """From a kernel's two outputs."""
        rows = np.flatnonzero(outcomes == REVIEW).tolist()
        return cls(outcomes, words, dict(zip(rows, details.decode().split("\n"), strict=False)))

    @property
    def lines(self) -> list[str]:
        return self.words.decode().split("\n")[:-1]

    def replacing(self, rows: Mapping[int, tuple[int, str]]) -> "Found":
        """With another outcome, other than review, and another line for some rows."""
        if not rows:
            return self
        outcomes, lines = self.outcomes.copy(), self.words.split(b"\n")
        for index, (outcome, line) in rows.items():
            outcomes[index], lines[index] = outcome, line.encode()
        under_review = {index: line for index, line in self.under_review.items() if index not in rows}
        return Found(outcomes, b"\n".join(lines), under_review)

    def filled(self, rows: Array, other: "Found") -> "Found":
        """With another search's results for some rows that had none, and so have empty lines."""
        outcomes = self.outcomes.copy()
        outcomes[rows] = other.outcomes
        own, added = (np.frombuffer(lines, np.uint8) for lines in (self.words, other.words))
        words = np.empty(len(own) + len(added) - len(rows), np.uint8)
        _fill_lines(own, added, rows, words)
        under_review = {int(rows[index]): line for index, line in other.under_review.items()}
        return Found(outcomes, words.tobytes(), self.under_review | under_review)


class Spans(NamedTuple):
    outcomes: Array
    words: Array  # of SPAN
    said: bytes  # each row's pronunciation, as a line of UTF-8


class LazyEngine:
    """Safe to share between threads: each gets a workspace of its own."""

    def __init__(self, model: Model, rules: Rules, *, large_kana: bool = False) -> None:
        lexicon = model.lexicon
        fits = fitting_table(large_kana=large_kana)
        continuations = np.ascontiguousarray(
            [fits[:, sounds].any(axis=1) for sounds in rules.onsets], np.uint8
        )
        self.model = model
        self.tables = Tables(
            lexicon.table,
            rules.table,
            rules.states,
            rules.characters,
            fits,
            continuations,
            model.class_contexts,
        )
        self._costs = Costs(model.connections)
        self._names = Names(lexicon.tokens, lexicon.pronunciations, utf8_pool(as_lines(ORIGINS)))
        self._local = threading.local()

    @property
    def workspace(self) -> Workspace:
        """This thread's workspace, which holds the graph of the row that it searched last."""
        if not hasattr(self._local, "workspace"):
            self._local.workspace = new_workspace()
        return self._local.workspace  # type: ignore[no-any-return]

    def search(self, texts: str, readings: str, style: int) -> Found:
        """Search cleaned rows, given with a line feed after each."""
        return Found.of(*self._search(texts, readings, style, ALL_PASSES))

    def spans(self, texts: str | Pool, readings: str | Pool, *, first_pass_only: bool = False) -> Spans:
        """Like `search`, for callers that want the words' places and entries."""
        outcomes, words, said = self._search(texts, readings, SPANS, 1 if first_pass_only else ALL_PASSES)
        return Spans(outcomes, np.frombuffer(words, SPAN), said)

    def _search(
        self, texts: str | Pool, readings: str | Pool, style: int, passes: int
    ) -> tuple[Array, bytes, bytes]:
        texts, readings = (
            code_pool(lines) if isinstance(lines, str) else lines for lines in (texts, readings)
        )
        batch = Batch(texts, readings, np.empty(len(texts.starts) - 1, np.uint8), passes)
        _, words, details = written_by(
            lambda *outputs: search_rows(
                self.tables, self._costs, self._names, self.workspace, batch, style, outputs
            ),
            [32 * len(texts.data) + 16 * len(readings.data)] * 2,
        )
        return batch.outcomes, words, details

    def spell(self, steps: Sequence[Step], reading: str, start: tuple[int, int] = (0, 0)) -> tuple[int, str]:
        """The outcome and the words of a path through the row that this thread searched last."""
        work, codes, count = self.workspace, code_pool(reading).data, len(steps)
        texts, sounds, entries, origins, roles = zip(*steps, strict=True)
        work.nodes["text"][: count + 1], work.nodes["sound"][: count + 1] = (
            (start[0], *texts),
            (start[1], *sounds),
        )
        arcs = work.arcs[:count]
        arcs["entry"], arcs["origin"], arcs["role"] = entries, origins, roles
        arcs["source"] = work.path[:count] = np.arange(count)
        arcs["target"] = arcs["source"] + 1
        work.sizes["path"] = count
        outcome, words = written_by(
            lambda out: write_path(self.tables, self._names, work, codes, out), [64 * count]
        )
        return outcome, words.decode()

    def sounds_of(self, step: Step) -> str:
        """A step's sounds in kana, the same for all the ways that a word can be written down."""
        if step.entry == NONE or (step.origin == SILENT and not step.role & IS_PIECE):
            return ""
        if step.role & IS_PIECE:
            return sounds_of(self.tables.rules, step.entry)
        word = self.tables.lexicon.entries["target"][step.entry]
        return sound_key(string_at(self._names.pronunciations, word))

    def lexicon_readings(self, surface: str) -> list[str]:
        """The pronunciations of the model's words of this spelling, cheapest first."""
        lexicon = self.tables.lexicon
        found = entries_of(lexicon, surface)
        entries = lexicon.entries[found.start : found.stop]
        entries = entries[np.argsort(entries["cost"], kind="stable")]
        words = entries["target"][(entries["sound_count"] > 0) & (entries["needs"] & NEVER == 0)]
        return [string_at(self._names.pronunciations, word) for word in dict.fromkeys(words.tolist())]


def written_by(write: Callable[..., Any], capacities: list[int]) -> list[Any]:
    """Run a kernel that writes text, and once more if a buffer proves too small. Its result comes first."""
    outputs = [Output(np.empty(capacity + 1024, np.uint8), np.zeros(1, np.int64)) for capacity in capacities]
    result = write(*outputs)
    if any(out.size[0] > len(out.data) for out in outputs):
        return written_by(write, [int(out.size[0]) for out in outputs])
    return [result, *(out.data[: out.size[0]].tobytes() for out in outputs)]


@kernel
def _fill_lines(own: Array, added: Array, rows: Array, out: Array) -> None:
    size = taken = row = filled = 0
    for byte in own:
        if filled < len(rows) and rows[filled] == row:
            while added[taken] != _LINE_FEED:
                out[size], size, taken = added[taken], size + 1, taken + 1
            taken, filled = taken + 1, filled + 1
        out[size], size, row = byte, size + 1, row + (byte == _LINE_FEED)
