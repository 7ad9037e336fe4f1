"""Describe a model."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jvs.normalization.default_model import folders_of, open_model


@dataclass(frozen=True)
class ModelInfo:
    """A stored model: what `jvs model info` prints.

    Attributes:
        path: Its folder.
        format: The version of its stored form.
        source: The dictionary that gave its words, with its version.
        entries: How many entries that has.
        user_words: How many words `user_dict` added.
        words: How many distinct words it has. For a recognizer's model, only the recognizer's count.
        bytes: The size of the folder.
        recognizer: For a recognizer's model: its files, its LM's size, and how the two agree. Otherwise None.
        notices: From `build_model`, remarks on its input.
        readings: The dictionaries that say how words are read, and how many phrases and weights there are.
            None for a model of format 1 or 2.
        learned: How many rows `learn` gave it, and how many new words it took from them. Otherwise None.
    """

    path: str
    format: int
    source: str
    entries: int
    user_words: int
    words: int
    bytes: int
    recognizer: dict[str, Any] | None = None
    notices: list[str] = field(default_factory=list, repr=False, compare=False)
    readings: dict[str, Any] | None = None
    learned: dict[str, Any] | None = None


def model_info(model: str | os.PathLike[str] | None = None) -> ModelInfo:
    """Check and describe a stored model, as `jvs model info` does.

    Args:
        model: A folder made by `build_model`, or None for the default model.

    Returns:
        A `ModelInfo`.

    Raises:
        ModelError: The model is missing, damaged, or from a later release.
    """
    loaded = open_model(model)
    folder, own = Path(loaded.folder or ""), loaded.facts.get("recognizer")
    return ModelInfo(
        path=str(folder),
        format=loaded.format,
        source=loaded.facts["source"],
        entries=loaded.facts["entries"],
        user_words=loaded.facts["user_words"],
        words=own["words"] if own else len(loaded.lexicon.tokens.starts) - 1,
        bytes=sum(path.stat().st_size for part in folders_of(loaded) for path in part.iterdir()),
        recognizer=own and {name: value for name, value in own.items() if name != "conventions"},
        readings=loaded.facts.get("readings"),
        learned=loaded.facts.get("learned"),
    )
