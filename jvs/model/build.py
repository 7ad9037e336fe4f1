"""Extend, find and describe models."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jvs.cache import load_or_build, source_digest
from jvs.formats.files.array_folder import MANIFEST
from jvs.model.dictionary_model import Model, load_model, save_model
from jvs.model.lexicon import Entry, build_lexicon, extend_lexicon
from jvs.text.tables import FOLDER

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ModelInfo:
    """A stored model: what `jvs model info` prints.

    Attributes:
        path: Its folder.
        format: The version of its stored form.
        source: The dictionaries that it was made from, with their versions.
        entries: How many entries those have.
        user_words: How many words `user_dict` added.
        words: How many distinct words it has. For a recognizer's model, only the recognizer's count.
        bytes: The size of the folder.
        recognizer: For a recognizer's model: its files, its LM's size, and how the two agree. Otherwise None.
        notices: From `build_model`, remarks on its input.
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


def with_words(model: Model, entries: Sequence[Entry], word_class: int) -> Model:
    """The model with more words, which connect as that class of derived words does."""
    if not entries:
        return model
    context = int(model.class_contexts[word_class])
    added = build_lexicon(entry._replace(left=context, right=context) for entry in entries)
    return replace(model, lexicon=extend_lexicon(model.lexicon, added))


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
        bytes=sum(path.stat().st_size for path in folder.iterdir()),
        recognizer=own and {name: value for name, value in own.items() if name != "conventions"},
    )


def model_signature(model: Model) -> str:
    """A name for the model's content, to tell whether two results can be compared."""
    name: str = model.facts["source"].replace(" ", "-")
    if not model.facts["user_words"] and not model.recognizer:
        return name
    return f"{name}+{source_digest(Path(model.folder or '', MANIFEST))[:8]}"


def open_model(model: str | os.PathLike[str] | None) -> Model:
    return default_model() if model is None else load_model(Path(model))


def default_model() -> Model:
    """The model made from the dictionaries, which is built into the cache on first use."""
    here = Path(__file__).parent
    sources = [here / name for name in ("default.py", "lexicon.py", "sources", "table.py", "trie.py")]
    digest = source_digest(*sources, here.parent / "text", FOLDER / "counters.tsv", FOLDER / "preferred.tsv")
    return load_or_build(f"model-{digest}", load_model, _build_default)


def _build_default(folder: Path) -> None:
    from jvs.model.default import build_default_model

    _log.warning("Building the default model (once) in %s", folder)
    save_model(build_default_model(), folder)
