"""A model: a lexicon and the costs of putting its words side by side."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jvs.errors import ModelError
from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.jit import Array
from jvs.model.knowledge import Knowledge, knowledge_from
from jvs.model.lexicon import Lexicon, lexicon_arrays, lexicon_from

if TYPE_CHECKING:
    from jvs.model.recognizer import Recognizer

KIND = "model"
FORMAT = 3  # format 2 added a recognizer, and 3 knowledge of readings
# The edition of the rules that a model is searched with. A stored model keeps its own, and so its answers.
FIRST_EDITION, EDITION = 1, 2
# The kinds of derived word. A model says which of its contexts each one connects as.
CLASSES = ("noun", "name", "number", "counter", "symbol")
NOUN, NAME, NUMBER, COUNTER, SYMBOL = range(len(CLASSES))
EDGE_CONTEXT = 0  # the start and the end of a row
# UniDic's. Stored models hold their numbers: only add to the end.
PARTS_OF_SPEECH = (
    *("名詞", "代名詞", "動詞", "形容詞", "形状詞", "副詞", "連体詞", "接続詞", "感動詞"),
    *("助詞", "助動詞", "接頭辞", "接尾辞", "記号", "補助記号", "空白"),
)


@dataclass(frozen=True)
class Model:
    """With a `recognizer`, the rest serves only to cut and read the words that it lacks."""

    lexicon: Lexicon
    connections: Array  # [left context of the next word, right context of the previous word]
    class_contexts: Array = field(default_factory=lambda: np.zeros(len(CLASSES), np.uint16))
    facts: dict[str, Any] = field(default_factory=dict)
    folder: Path | None = None
    parts_of_speech: Array = field(default_factory=lambda: np.zeros(0, np.uint8))  # by left context
    recognizer: "Recognizer | None" = None
    knowledge: Knowledge | None = None
    context_numbers: Array = field(default_factory=lambda: np.zeros(0, np.uint16))  # by UniDic's number

    @property
    def edition(self) -> int:
        return int(self.facts.get("edition", FIRST_EDITION))

    def with_weights(self, weights: Array) -> "Model":
        if not self.knowledge:
            raise ValueError("the model has no knowledge of readings to weigh")
        return replace(self, knowledge=self.knowledge._replace(weights=weights))

    @property
    def format(self) -> int:
        if self.knowledge:
            return FORMAT
        return 2 if self.recognizer else 1


def save_model(model: Model, folder: Path) -> None:
    arrays = {
        **lexicon_arrays(model.lexicon),
        "connections": model.connections,
        "class-contexts": model.class_contexts,
        "parts-of-speech": model.parts_of_speech,
        "context-numbers": model.context_numbers,
        **(model.knowledge.arrays() if model.knowledge else {}),
        **(model.recognizer.arrays() if model.recognizer else {}),
    }
    write_folder(folder, KIND, Stored(model.format, model.facts, arrays))


def load_model(folder: Path) -> Model:
    version, facts, arrays = read_folder(folder, KIND, FORMAT)
    if facts.get("edition", FIRST_EDITION) > EDITION:
        raise ModelError(f"{folder} needs the rules of a later release; upgrade jvs")
    try:
        recognizer = None
        if "recognizer" in facts:
            from jvs.model.recognizer import recognizer_from

            recognizer = recognizer_from(arrays, facts["recognizer"])
        costs = arrays["connections"], arrays["class-contexts"]
        parts = arrays.get("parts-of-speech", np.zeros(0, np.uint8))
        knowledge = knowledge_from(arrays) if version >= 3 else None
        numbers = arrays.get("context-numbers", np.zeros(0, np.uint16))
        return Model(lexicon_from(arrays), *costs, facts, folder, parts, recognizer, knowledge, numbers)
    except KeyError as error:
        raise ModelError(f"{folder} lacks the array {error}; build the model again") from error
