"""Build, extend and name models."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from jvs.cache import load_or_build, source_digest
from jvs.formats.files.array_folder import MANIFEST
from jvs.model.dictionary_model import Model, load_model, save_model
from jvs.model.knowledge import OTHER, make_keys
from jvs.model.lexicon import Entry, build_lexicon, merge_lexicons, sound_list, surface_list
from jvs.text.cleaning import fold_case
from jvs.text.tables import FOLDER

_UNIDIC = ("mecab", "source", "unidic")
_log = logging.getLogger(__name__)


def with_words(model: Model, entries: Sequence[Entry], word_class: int, category: int = OTHER) -> Model:
    """The model with more words, which connect as that class of derived words does."""
    if not entries:
        return model
    context = int(model.class_contexts[word_class])
    added = build_lexicon(entry._replace(left=context, right=context) for entry in entries)
    lexicon, order = merge_lexicons(model.lexicon, added)
    if not model.knowledge:
        return replace(model, lexicon=lexicon)
    profiles = np.full(len(added.table.entries), category)
    keys = make_keys(map(fold_case, surface_list(added)), sound_list(added), profiles)
    return replace(model, lexicon=lexicon, knowledge=model.knowledge.with_entries(keys, order))


def model_signature(model: Model) -> str:
    """A name for the model's content, to tell whether two results can be compared."""
    name: str = model.facts["source"].replace(" ", "-")
    if readings := model.facts.get("readings"):
        name += f"+readings-{readings['digest']}"
    if model.facts["user_words"] or model.facts.get("learned") or model.recognizer:
        name += f"+{source_digest(Path(model.folder or '', MANIFEST))[:8]}"
    return name


def base_model() -> Model:
    """UniDic's words and costs alone, built into the cache on first use."""
    package = Path(__file__).parent
    names = ("base.py", "lexicon.py", "table.py", "trie.py", *(f"sources/{name}.py" for name in _UNIDIC))
    tables = (FOLDER / "counters.tsv", FOLDER / "preferred.tsv")
    digest = source_digest(*(package / name for name in names), package.parent / "text", *tables)
    return load_or_build(f"model-{digest}", load_model, _build_base)


def _build_base(folder: Path) -> None:
    from jvs.model.base import build_base_model

    _log.warning("Building the default model (once) in %s", folder)
    save_model(build_base_model(), folder)
