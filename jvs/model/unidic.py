"""unidic-lite as the source of the default model."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.errors import ModelError
from jvs.model.dictionary_model import CLASSES, EDGE_CONTEXT, PARTS_OF_SPEECH, Model
from jvs.model.lexicon import Entry, build_lexicon
from jvs.model.mecab import read_connections, read_dictionary
from jvs.model.table import AFTER_LETTER, NEVER, NOT_AFTER_NUMBER
from jvs.progress import report_progress
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.counters import dependent_words
from jvs.text.kana import is_katakana
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.tables import read_table

SOURCE = "unidic-lite 1.0.8"
_ENTRIES = 756264
# A word whose context each class of derived word takes.
_EXAMPLES = {
    "noun": ("駅", "名詞-普通名詞-一般"),
    "name": ("NHK", "名詞-固有名詞-一般"),
    "number": ("五", "名詞-数詞-*"),
    "counter": ("円", "名詞-普通名詞-助数詞可能"),
    "symbol": ("ー", "補助記号-一般-*"),
}
_PARTICLES = (("ハ", "ワ"), ("ヘ", "エ"))
_HAS_LETTER = re.compile(r"[^\W_]").search


class UnidicWord(NamedTuple):
    surface: str
    kana: str
    pronunciation: str
    part_of_speech: str
    lemma: str  # may end in "-" and a gloss, which for a loanword is its foreign spelling
    lemma_reading: str
    inflection: str
    cost: int
    left: int
    right: int


def read_unidic(is_wanted: Callable[[str, list[str]], bool] | None = None) -> Iterator[UnidicWord]:
    """`is_wanted` sees the raw surface and features, and saves cleaning the entries that it refuses."""
    report_progress("Reading unidic-lite", 0)
    for count, (surface, left, right, cost, features) in enumerate(read_dictionary(_folder() / "sys.dic")):
        if not count % 16384:
            report_progress("Reading unidic-lite", count / _ENTRIES)
        if is_wanted and not is_wanted(surface, features):
            continue
        kana, pronunciation = _reading(features[17]), _reading(features[9])
        yield UnidicWord(
            clean_text(surface).replace(" ", "") or surface,
            kana,
            pronunciation or kana,
            "-".join(features[:3]),
            features[7],
            features[6],
            features[5],
            cost,
            left,
            right,
        )
    report_progress("Indexing", None)


def build_unidic_model() -> Model:
    dependent = dependent_words()
    examples = {example: name for name, example in _EXAMPLES.items()}
    contexts = np.zeros(len(CLASSES), np.uint16)
    entries, parts = [], {}
    for word in read_unidic():
        if name := examples.get((word.surface, word.part_of_speech)):
            contexts[CLASSES.index(name)] = word.left
        entries.append(_entry(word, dependent))
        parts[word.left] = word.part_of_speech.partition("-")[0]
    _prefer_spoken_readings(entries)
    facts = {"source": SOURCE, "entries": len(entries), "user_words": 0}
    connections = read_connections(_folder() / "matrix.bin")
    numbers = np.zeros(len(connections), np.uint8)
    numbers[list(parts)] = list(map(PARTS_OF_SPEECH.index, parts.values()))
    model = Model(build_lexicon(entries), connections, contexts, facts, parts_of_speech=numbers)
    return _with_common_contexts_first(model)


def _prefer_spoken_readings(entries: list[Entry]) -> None:
    preferred = {row["spelling"]: row["reading"] for row in read_table("preferred")}
    places = [place for place, entry in enumerate(entries) if entry.surface in preferred]
    for spelling, reading in preferred.items():
        own = sorted(
            (place for place in places if entries[place].surface == spelling), key=lambda at: entries[at].cost
        )
        first, wanted = own[0], next(place for place in own if reading in entries[place].readings)
        entries[first], entries[wanted] = (
            entries[first]._replace(cost=entries[wanted].cost),
            entries[wanted]._replace(cost=entries[first].cost),
        )


def _with_common_contexts_first(model: Model) -> Model:
    """Renumber the contexts so that the costs a search needs most lie together in memory."""
    entries, connections = model.lexicon.table.entries, model.connections
    chance_of_matching = 0.03 ** np.diff(model.lexicon.surfaces.starts)
    use = np.bincount(entries["left"], chance_of_matching, len(connections))
    use[[EDGE_CONTEXT, *model.class_contexts]] = use.max() + 1
    order = np.argsort(-use, kind="stable")
    number = np.argsort(order).astype(np.uint16)
    entries["left"], entries["right"] = number[entries["left"]], number[entries["right"]]
    return replace(
        model,
        connections=connections[order].take(order, axis=1),
        class_contexts=number[model.class_contexts],
        parts_of_speech=model.parts_of_speech[order],
    )


def _entry(word: UnidicWord, dependent: set[tuple[str, str]]) -> Entry:
    readings = tuple(dict.fromkeys(filter(None, (word.pronunciation, word.kana))))
    needs = 0
    if not readings and _HAS_LETTER(word.surface):
        # Emoticons and lone marks such as ー: leaving them unspoken would drop letters.
        readings, needs = ("ー",), NEVER
    elif word.part_of_speech.startswith("名詞-数詞") and set(word.surface) <= NUMERAL_CHARACTERS:
        # The number rules say these, since they know which form goes with which counter.
        needs = NEVER
    elif (word.surface, word.kana) in dependent:
        needs = NOT_AFTER_NUMBER
    elif word.part_of_speech.startswith("助詞") and (word.kana, word.pronunciation) in _PARTICLES:
        needs = AFTER_LETTER  # or はな could be read ワナ
    return Entry(word.surface, readings, word.cost, word.left, word.right, needs)


def _reading(field: str) -> str:
    if is_katakana(field):
        return field
    cleaned = clean_reading(field)
    return cleaned if is_katakana(cleaned) else ""


def _folder() -> Path:
    try:
        import unidic_lite
    except ImportError as error:
        raise ModelError("the default model needs unidic-lite: pip install unidic-lite") from error
    return Path(unidic_lite.DICDIR)
