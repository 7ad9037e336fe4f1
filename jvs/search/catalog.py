"""Gouvêa, Ezzat and Raj's retrieval: an item scores the IDFs of the 1-, 2- and 3-grams that it shares."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import (
    ReadOptions,
    Rows,
    Transcript,
    TranscriptBatch,
    as_batch,
    row_batches,
)
from jvs.jit import Array, kernel
from jvs.model.build import base_model
from jvs.model.dictionary_model import EDITION
from jvs.model.sources.registry import evidence_sources
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.default_model import default_model, shipped_weights
from jvs.normalization.styles import FIELDS
from jvs.search.speech_index import as_array, as_strings
from jvs.search.spelling import letters_of
from jvs.text.pools import Pool, string_at
from jvs.units.inventory import Inventory, parse_inventory
from jvs.units.rewriting import Rewriter
from jvs.units.sounds import Dictionary
from jvs.units.text import Line, split_line

KIND, FORMAT = "catalog index", 2  # adds the weights that read the items; an index of words needs none
_BITS = 21  # for each unit of an n-gram
_UNKNOWN = (1 << _BITS) - 1
_SHARED = 1e-12  # so that an n-gram which every item has still makes a match


class CatalogMatch(NamedTuple):
    """An item that a query found.

    Attributes:
        id: The item's id.
        text: Its text.
        score: The sum of the IDFs of the 1-, 2- and 3-grams that it shares with the query.
    """

    id: str
    text: str
    score: float


class _Cutter:
    """Queries must be cut as the items were, whatever the default model has become since.

    So words are cut by the base model, by their spelling alone. Units need readings, and take them from the
    default model under the `weights` that the index keeps. In format 1 they too came from the base model.
    """

    def __init__(self, inventory: Inventory | None, weights: Array | None) -> None:
        model = base_model() if weights is None else default_model().with_weights(weights)
        self._batches, self._inventory = BatchNormalizer(model, max_doubt=1), inventory
        self._rewriter = inventory and Rewriter(inventory, Dictionary(default=model))
        self._letters: dict[str, str] = {}

    def cut(self, rows: TranscriptBatch) -> list[Sequence[str]]:
        if not (self._rewriter and self._inventory):
            surfaces = (
                fields[::4]
                for fields in self._fields(TranscriptBatch(rows.ids, rows.texts, [""] * len(rows)))
            )
            return [[letters for word in words if (letters := self._plain(word))] for words in surfaces]
        lines = self._rewriter.apply([Line(fields[2::4]) for fields in self._fields(rows)])
        # A recognizer of these units lists them in its tokens.
        recognized = (split_line(str(cell or "")) for cell in rows.extras.get("tokens", [""] * len(rows)))
        units = self._inventory.units
        return [
            own if own and all(map(units.__contains__, own)) else line.words
            for own, line in zip(recognized, lines, strict=True)
        ]

    def _fields(self, rows: TranscriptBatch) -> Iterator[list[str]]:
        """A reading that does not fit its text is taken for the text; one that is not kana is left out."""
        results = self._batches.normalize(rows, FIELDS)
        for index, line in enumerate(results.lines):
            if index in results.reasons:
                tried = self._batches.normalize(
                    as_batch([(rows.readings[index],) * 2, rows.texts[index]]), FIELDS
                )
                line = tried.lines[1 if 0 in tried.reasons else 0] or tried.output.under_review.get(1, "")
            yield line.replace(" ", "\t").split("\t") if line else []

    def _plain(self, word: str) -> str:
        if word not in self._letters:
            self._letters[word] = letters_of(word)
        return self._letters[word]


def save_catalog(
    batches: Iterable[TranscriptBatch], inventory: Inventory | None, folder: Path
) -> tuple[int, list[str]]:
    """Returns how many items there are, and the ids of those that have no units."""
    weights = shipped_weights() if inventory else None
    cutter, numbers, ids, texts = _Cutter(inventory, weights), {"": 0}, list[str](), list[str]()
    parts, empty = [np.zeros(0, np.int64)], list[str]()
    for rows in batches:
        items = cutter.cut(rows)
        units = chain.from_iterable((*item, "") for item in items)
        parts.append(np.array([numbers.setdefault(unit, len(numbers)) for unit in units]))
        empty += (name for name, item in zip(rows.ids, items, strict=True) if not item)
        ids += rows.ids
        texts += rows.texts
    if len(numbers) >= _UNKNOWN:
        raise InputError(f"a catalog has under {_UNKNOWN:,} distinct words; index it with " + option("units"))
    if len(empty) == len(ids):
        raise InputError(
            "there are no items; write each one's text on a line, or give a table with id, text and reading"
        )
    sequence = np.concatenate(parts)
    # Shorter items come first, and so win ties.
    order = np.argsort(np.diff(np.flatnonzero(sequence == 0), prepend=-1), kind="stable")
    keys, places = _ngrams(sequence)
    owners = np.argsort(order).astype(np.int32)[(sequence == 0).cumsum()[places]]
    by_key = np.lexsort((owners, keys))
    keys, owners = keys[by_key], owners[by_key]
    is_first = np.diff(keys, prepend=0) != 0
    is_kept = is_first | (np.diff(owners, prepend=0) != 0)
    names = as_array(cell for item in order.tolist() for cell in (ids[item], texts[item]))
    arrays = {
        "keys": keys[is_first],
        "offsets": np.append(np.flatnonzero(is_first[is_kept]), is_kept.sum()),
        "items": owners[is_kept],
        "units": as_array(numbers),
        "names": names,
        "name-starts": np.append(0, np.flatnonzero(names == ord("\n")) + 1),
        "inventory": np.frombuffer(inventory.as_bytes() if inventory else b"", np.uint8),
    }
    facts: dict[str, Any] = {"items": len(ids)}
    if weights is not None:
        arrays["weights"] = weights
        # So that a release with other rules or dictionaries can tell which ones cut these items.
        facts |= {"edition": EDITION, "dictionaries": [source.name for source in evidence_sources()]}
    write_folder(folder, KIND, Stored(1 if weights is None else FORMAT, facts, arrays))
    return len(ids), empty


class Catalog:
    """An index of items, open for searching. Each thread needs its own.

    Args:
        index: A folder made by `index_catalog`.

    Raises:
        ModelError: The index is missing, damaged, or from a later release.
    """

    def __init__(self, index: StrPath) -> None:
        _, facts, arrays = read_folder(Path(index), KIND, FORMAT)
        self._keys, self._offsets, self._items = arrays["keys"], arrays["offsets"], arrays["items"]
        self._numbers = {unit: number for number, unit in enumerate(as_strings(arrays["units"]))}
        self._names, self._scores = Pool(arrays["names"], arrays["name-starts"]), np.zeros(facts["items"])
        stored = arrays["inventory"].tobytes()
        self._cutter = _Cutter(parse_inventory(stored, index) if stored else None, arrays.get("weights"))

    def search(self, query: str | Transcript | Rows, *, top: int = 7) -> list[CatalogMatch]:
        """Find the best items for one query.

        Args:
            query: A text or a `Transcript`; or a recognizer's hypotheses for one utterance, as a list or a
                table.
            top: How many items to give at most.

        Returns:
            A `CatalogMatch` for each, the best first. An item that shares nothing with the query is left out.

        Raises:
            InputError: `top` is below 1, or the query cannot be understood as rows.
        """
        if top < 1:
            raise InputError(option("top") + f" must be at least 1, not {top}")
        rows = TranscriptBatch()
        for batch in row_batches([query] if isinstance(query, str | Transcript) else query, ReadOptions()):
            rows.extend(batch)
        sequence = [
            self._numbers.get(unit, _UNKNOWN) for units in self._cutter.cut(rows) for unit in (*units, "")
        ]
        keys = np.unique(_ngrams(np.array(sequence, np.int64))[0])
        places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        best, scores = np.zeros(min(top, len(self._scores)), np.int64), np.zeros(min(top, len(self._scores)))
        _rank(self._offsets, self._items, places[self._keys[places] == keys], self._scores, best, scores)
        return [
            CatalogMatch(
                string_at(self._names, 2 * item), string_at(self._names, 2 * item + 1), round(score, 8)
            )
            for item, score in zip(best.tolist(), scores.tolist(), strict=True)
            if score
        ]

    @cached_property
    def _ids(self) -> set[str]:
        return set(as_strings(self._names[0])[::2])


def _ngrams(sequence: Array) -> tuple[Array, Array]:
    """Their keys, and the places of their last units. A zero follows each item."""
    keys, places = [sequence[sequence > 0]], [np.flatnonzero(sequence)]
    for back in (1, 2):
        before = sequence[places[-1] - back]
        keys.append((before << back * _BITS | keys[-1])[before > 0])
        places.append(places[-1][before > 0])
    return np.concatenate(keys), np.concatenate(places)


@kernel
def _rank(offsets: Array, items: Array, ngrams: Array, totals: Array, best: Array, scores: Array) -> None:
    """`totals` is left as it was found: all zeros."""
    for ngram in ngrams:
        rarity = np.log(len(totals) / (offsets[ngram + 1] - offsets[ngram])) + _SHARED
        for item in items[offsets[ngram] : offsets[ngram + 1]]:
            totals[item] += rarity
    for item in range(len(totals)):
        total, totals[item], place = totals[item], 0, len(best)
        while place and total > scores[place - 1] * (1 + 1e-10):
            if place < len(best):
                best[place], scores[place] = best[place - 1], scores[place - 1]
            place -= 1
        if place < len(best):
            best[place], scores[place] = item, total
