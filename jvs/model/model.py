"""A model: a lexicon and the costs of putting its words side by side."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from jvs.errors import ModelError
from jvs.formats.array_folder import Stored, read_folder, write_folder
from jvs.jit import Array
from jvs.model.lexicon import Lexicon, lexicon_arrays, lexicon_from

KIND = "model"
FORMAT = 1
# The kinds of derived word. A model says which of its contexts each one connects as.
CLASSES = ("noun", "name", "number", "counter", "symbol")
NOUN, NAME, NUMBER, COUNTER, SYMBOL = range(len(CLASSES))
EDGE_CONTEXT = 0  # the start and the end of a row


@dataclass(frozen=True)
class Model:
    lexicon: Lexicon
    connections: Array  # [left context of the next word, right context of the previous word]
    class_contexts: Array = field(default_factory=lambda: np.zeros(len(CLASSES), np.uint16))
    facts: dict[str, Any] = field(default_factory=dict)
    folder: Path | None = None


def save_model(model: Model, folder: Path) -> None:
    arrays = {
        **lexicon_arrays(model.lexicon),
        "connections": model.connections,
        "class-contexts": model.class_contexts,
    }
    write_folder(folder, KIND, Stored(FORMAT, model.facts, arrays))


def load_model(folder: Path) -> Model:
    _, facts, arrays = read_folder(folder, KIND, FORMAT)
    try:
        return Model(lexicon_from(arrays), arrays["connections"], arrays["class-contexts"], facts, folder)
    except KeyError as error:
        raise ModelError(f"{folder} lacks the array {error}; build the model again") from error
