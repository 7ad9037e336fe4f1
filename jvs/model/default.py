"""Make the default model from the dictionaries' words."""

import re
from dataclasses import replace

import numpy as np

from jvs.model.dictionary_model import CLASSES, EDGE_CONTEXT, NAME, NOUN, PARTS_OF_SPEECH, Model
from jvs.model.lexicon import Entry, build_lexicon
from jvs.model.sources.registry import read_words, sources
from jvs.model.sources.source import NO_CONTEXT, SourceWord
from jvs.model.sources.unidic import connection_matrix
from jvs.model.table import AFTER_LETTER, NEVER, NOT_AFTER_NUMBER
from jvs.text.counters import dependent_words
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.tables import read_table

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


def build_default_model() -> Model:
    dependent = dependent_words()
    examples = {example: name for name, example in _EXAMPLES.items()}
    contexts = np.zeros(len(CLASSES), np.uint16)
    entries, parts = [], {}
    for word in read_words():
        if word.left == NO_CONTEXT:
            context = int(contexts[NAME if word.part_of_speech.startswith("名詞-固有名詞") else NOUN])
            word = word._replace(left=context, right=context)
        else:
            parts[word.left] = word.part_of_speech.partition("-")[0]
            if name := examples.get((word.surface, word.part_of_speech)):
                contexts[CLASSES.index(name)] = word.left
        entries.append(_entry(word, dependent))
    _prefer_spoken_readings(entries)
    facts = {
        "source": " + ".join(source.name for source in sources()),
        "entries": len(entries),
        "user_words": 0,
    }
    connections = connection_matrix()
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


def _entry(word: SourceWord, dependent: set[tuple[str, str]]) -> Entry:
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
