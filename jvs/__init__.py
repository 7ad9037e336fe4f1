"""jvs: the text side of a Japanese speech recognizer.

    >>> import jvs
    >>> print(jvs.Normalizer().normalize("東京都", "ヒガシキョウト"))
    東:ヒガシ 京都:キョウト

Names are imported on first use, so that `import jvs` loads neither numpy nor numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

from jvs._version import __version__

if TYPE_CHECKING:
    from jvs import cluster, lm
    from jvs.errors import InputError, JvsError, ModelError, OutputError
    from jvs.formats.transcripts.reader import ReadOptions, Transcript, read_transcripts
    from jvs.jobs.adapt import adapt
    from jvs.jobs.build_graph import build_graph, graph_info
    from jvs.jobs.build_model import build_model
    from jvs.jobs.catalog import index_catalog, search_catalog
    from jvs.jobs.corpus import build_corpus
    from jvs.jobs.decode import align, decode
    from jvs.jobs.kws import estimate_confusions, index_lattices, score_keywords, search_keywords
    from jvs.jobs.normalize import NormalizeSummary, normalize_file
    from jvs.jobs.rescore import rescore
    from jvs.jobs.score import compare_systems, score
    from jvs.jobs.units import apply_units, compare_units, learn_units, restore_units
    from jvs.model.build import ModelInfo, model_info
    from jvs.normalization.normalizer import Normalizer
    from jvs.normalization.records import Normalized, Word
    from jvs.scoring.results import Comparison, Score
    from jvs.search.catalog import Catalog
    from jvs.search.spotting import KeywordIndex

__all__ = [
    "Catalog",
    "Comparison",
    "InputError",
    "JvsError",
    "KeywordIndex",
    "ModelError",
    "ModelInfo",
    "NormalizeSummary",
    "Normalized",
    "Normalizer",
    "OutputError",
    "ReadOptions",
    "Score",
    "Transcript",
    "Word",
    "__version__",
    "adapt",
    "align",
    "apply_units",
    "build_corpus",
    "build_graph",
    "build_model",
    "cluster",
    "compare_systems",
    "compare_units",
    "decode",
    "estimate_confusions",
    "graph_info",
    "index_catalog",
    "index_lattices",
    "learn_units",
    "lm",
    "model_info",
    "normalize_file",
    "read_transcripts",
    "rescore",
    "restore_units",
    "score",
    "score_keywords",
    "search_catalog",
    "search_keywords",
]

_MODULES = {
    "jobs.adapt": ("adapt",),
    "jobs.corpus": ("build_corpus",),
    "jobs.rescore": ("rescore",),
    "errors": ("InputError", "JvsError", "ModelError", "OutputError"),
    "formats.transcripts.reader": ("ReadOptions", "Transcript", "read_transcripts"),
    "jobs.normalize": ("NormalizeSummary", "normalize_file"),
    "jobs.score": ("compare_systems", "score"),
    "jobs.decode": ("align", "decode"),
    "jobs.build_graph": ("build_graph", "graph_info"),
    "jobs.build_model": ("build_model",),
    "jobs.units": ("apply_units", "compare_units", "learn_units", "restore_units"),
    "jobs.kws": ("estimate_confusions", "index_lattices", "score_keywords", "search_keywords"),
    "jobs.catalog": ("index_catalog", "search_catalog"),
    "search.spotting": ("KeywordIndex",),
    "search.catalog": ("Catalog",),
    "model.build": ("ModelInfo", "model_info"),
    "normalization.normalizer": ("Normalizer",),
    "normalization.records": ("Normalized", "Word"),
    "scoring.results": ("Comparison", "Score"),
}


def __getattr__(name: str) -> Any:
    if name in ("cluster", "lm"):
        return importlib.import_module(f"jvs.{name}")
    for module, names in _MODULES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f"jvs.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'jvs' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
