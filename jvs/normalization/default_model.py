"""The default model: UniDic's words, the other dictionaries' phrases, and the learned weights."""

import logging
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from jvs.cache import cache_folder, load_or_build, source_digest
from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.model.build import base_model
from jvs.model.dictionary_model import EDITION, Model, load_model
from jvs.model.knowledge import knowledge_from
from jvs.normalization.engines.first_run import compiling_meanwhile
from jvs.normalization.rules.store import load_rules, rules_name
from jvs.text.tables import FOLDER

WEIGHTS = FOLDER / "weights" / "readings.npy"  # made by scripts/train_readings.py
_KIND, _FORMAT = "phrase table", 1
_log = logging.getLogger(__name__)


def open_model(model: StrPath | None) -> Model:
    return default_model() if model is None else load_model(Path(model))


def default_model() -> Model:
    """Its tables are built into the cache on first use."""
    with compiling_meanwhile() as wait:
        base = base_model()
        load_rules(EDITION)
        _, facts, arrays = load_or_build(
            _phrases_name(base), _load, lambda folder: _build(base, folder, wait)
        )
    weights = shipped_weights()
    readings = {
        **facts,
        "weights": len(weights),
        "digest": source_digest(WEIGHTS, FOLDER, names=facts["dictionaries"])[:8],
    }
    return replace(
        base,
        knowledge=knowledge_from({**arrays, "weights": weights}),
        facts={**base.facts, "edition": EDITION, "readings": readings},
    )


def shipped_weights() -> Array:
    return np.load(WEIGHTS, allow_pickle=False)  # type: ignore[no-any-return]


def folders_of(model: Model) -> list[Path]:
    """The model's own folder, and for the default model that of its phrases too."""
    folder = Path(model.folder or "")
    is_default = model.knowledge and not (folder / "weights.npy").exists()
    return [folder, cache_folder() / _phrases_name(model)] if is_default else [folder]


def _phrases_name(base: Model) -> str:
    here, models = Path(__file__).parent, Path(__file__).parent.parent / "model"
    built_from = Path(base.folder or "").name, rules_name(EDITION)
    digest = source_digest(here / "phrases", models / "knowledge.py", models / "sources", names=built_from)
    return f"phrases-{digest}"


def _load(folder: Path) -> Stored:
    return read_folder(folder, _KIND, _FORMAT)


def _build(base: Model, folder: Path, before_search: Callable[[], None]) -> None:
    from jvs.model.sources.registry import evidence_sources
    from jvs.normalization.phrases.building import build_knowledge

    _log.warning("Building the table of phrases (once) in %s", folder)
    sources = evidence_sources()
    knowledge = build_knowledge(base, sources, before_search)
    facts = {"dictionaries": [source.name for source in sources], "phrases": len(knowledge.phrase_keys)}
    write_folder(folder, _KIND, Stored(_FORMAT, facts, knowledge.arrays()))
