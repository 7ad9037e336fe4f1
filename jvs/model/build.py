"""Build, find and describe models."""

import logging
import os
from dataclasses import dataclass, replace
from pathlib import Path

from jvs.cache import load_or_build, source_digest
from jvs.formats.array_folder import MANIFEST, check_replaceable
from jvs.model.lexicon import build_lexicon, extend_lexicon
from jvs.model.model import FORMAT, KIND, NAME, Model, load_model, save_model
from jvs.model.user_dictionary import read_user_dictionary
from jvs.text.tables import FOLDER

_log = logging.getLogger(__name__)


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


def build_model(
    output: str | os.PathLike[str],
    *,
    user_dict: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
) -> ModelInfo:
    """Store the default model in the folder `output`, with the words of `user_dict` added."""
    check_replaceable(Path(output), KIND)
    entries = [] if user_dict is None else read_user_dictionary(user_dict, encoding)
    model = default_model()
    if entries:
        context = int(model.class_contexts[NAME])
        added = build_lexicon(entry._replace(left=context, right=context) for entry in entries)
        facts = {**model.facts, "user_words": len(entries)}
        model = replace(model, lexicon=extend_lexicon(model.lexicon, added), facts=facts)
    save_model(model, Path(output))
    return model_info(output)


def model_info(model: str | os.PathLike[str] | None = None) -> ModelInfo:
    """Check and describe a stored model, or the default one."""
    loaded = open_model(model)
    folder = Path(loaded.folder or "")
    return ModelInfo(
        path=str(folder),
        format=FORMAT,
        source=loaded.facts["source"],
        entries=loaded.facts["entries"],
        user_words=loaded.facts["user_words"],
        words=len(loaded.lexicon.tokens.starts) - 1,
        bytes=sum(path.stat().st_size for path in folder.iterdir()),
    )


def model_signature(model: Model) -> str:
    """A name for the model's content, to tell whether two results can be compared."""
    name: str = model.facts["source"].replace(" ", "-")
    if not model.facts["user_words"]:
        return name
    return f"{name}+{source_digest(Path(model.folder or '', MANIFEST))[:8]}"


def open_model(model: str | os.PathLike[str] | None) -> Model:
    return default_model() if model is None else load_model(Path(model))


def default_model() -> Model:
    """The model made from unidic-lite, which is built into the cache on first use."""
    here = Path(__file__).parent
    sources = [here / f"{name}.py" for name in ("lexicon", "mecab", "table", "trie", "unidic")]
    digest = source_digest(*sources, here.parent / "text", FOLDER / "counters.tsv", FOLDER / "preferred.tsv")
    return load_or_build(f"model-{digest}", load_model, _build_default)


def _build_default(folder: Path) -> None:
    from jvs.model.unidic import build_unidic_model

    _log.warning("Building the default model from unidic-lite (once) in %s", folder)
    save_model(build_unidic_model(), folder)
