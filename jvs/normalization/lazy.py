"""The lazy engine, as Python calls it."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from jvs.jit import Array
from jvs.model.model import Model
from jvs.model.table import NEVER, entries_of, sounds_of
from jvs.normalization.origins import ORIGINS, SILENT
from jvs.normalization.rules.store import Rules
from jvs.normalization.search import Batch, search_rows, write_path
from jvs.normalization.spelling import Output
from jvs.normalization.workspace import IS_PIECE, NONE, Costs, Names, Tables, Workspace, new_workspace
from jvs.text.hearing import fitting_table
from jvs.text.pools import as_lines, code_pool, string_at, utf8_pool
from jvs.text.sounds import sound_key

T = TypeVar("T")


class Step(NamedTuple):
    """An arc of a path, with the place where it ends."""

    text: int
    sound: int
    entry: int
    origin: int
    role: int


class Found(NamedTuple):
    outcomes: Array
    lines: list[str]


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
            lexicon.table, rules.table, rules.states, rules.characters, fits, continuations, model.class_contexts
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
        text_pool = code_pool(texts)
        batch = Batch(text_pool, code_pool(readings), np.empty(len(text_pool.starts) - 1, np.uint8))
        _, text = _written(
            lambda out: search_rows(self.tables, self._costs, self._names, self.workspace, batch, style, out),
            16 * (len(texts) + len(readings)),
        )
        return Found(batch.outcomes, text.split("\n")[:-1])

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
        return _written(lambda out: write_path(self.tables, self._names, work, codes, out), 64 * count)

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


def _written(write: Callable[[Output], T], capacity: int) -> tuple[T, str]:
    """Run a kernel that writes text, and once more if its buffer proves too small."""
    out = Output(np.empty(capacity + 1024, np.uint8), np.zeros(1, np.int64))
    result = write(out)
    size = int(out.size[0])
    return (result, str(out.data[:size].data, "utf-8")) if size <= len(out.data) else _written(write, size)
