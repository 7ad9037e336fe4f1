"""Describe a model."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jvs.normalization.default_model import folders_of, open_model


@dataclass(frozen=True)
class ModelInfo:
    """What `jvs model info` prints."""

    path: str
    format: int
    source: str
    entries: int
    user_words: int
    words: int
    bytes: int
    #: For a recognizer's model: its files, its LM's size, and how the two agree.
    recognizer: dict[str, Any] | None = None
    notices: list[str] = field(default_factory=list, repr=False, compare=False)
    #: The dictionaries that say how words are read, and how many phrases and learned weights there are.
    readings: dict[str, Any] | None = None
    #: What the model has learned from a user's transcripts.
    learned: dict[str, Any] | None = None


def model_info(model: str | os.PathLike[str] | None = None) -> ModelInfo:
    """Check and describe a stored model, or the default one."""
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
