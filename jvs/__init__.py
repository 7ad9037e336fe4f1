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
    from jvs.adaptation.results import Adaptation
    from jvs.errors import InputError, JvsError, ModelError, OutputError
    from jvs.formats.transcripts import ReadOptions, Transcript, read_transcripts
    from jvs.jobs.adapt import adapt
    from jvs.jobs.catalog import CatalogSummary, index_catalog, search_catalog
    from jvs.jobs.corpus import CorpusSummary, build_corpus
    from jvs.jobs.decode import DecodeSummary, align, decode
    from jvs.jobs.graph import GraphInfo, build_graph, graph_info
    from jvs.jobs.kws import (
        IndexSummary,
        KeywordScore,
        KeywordSummary,
        estimate_confusions,
        index_lattices,
        score_keywords,
        search_keywords,
    )
    from jvs.jobs.model import build_model
    from jvs.jobs.normalize import NormalizeSummary, normalize_file
    from jvs.jobs.rescore import RescoreSummary, rescore
    from jvs.jobs.score import compare_systems, score
    from jvs.jobs.units import (
        UnitsComparison,
        UnitsSummary,
        apply_units,
        compare_units,
        learn_units,
        restore_units,
    )
    from jvs.model.build import ModelInfo, model_info
    from jvs.normalization.normalizer import Normalizer
    from jvs.normalization.records import Normalized, Word
    from jvs.scoring.results import Comparison, Score
    from jvs.search.catalog import Catalog, CatalogMatch
    from jvs.search.spotting import Hit, KeywordIndex

__all__ = [
    "Adaptation",
    "Catalog",
    "CatalogMatch",
    "CatalogSummary",
    "Comparison",
    "CorpusSummary",
    "DecodeSummary",
    "GraphInfo",
    "Hit",
    "IndexSummary",
    "InputError",
    "JvsError",
    "KeywordIndex",
    "KeywordScore",
    "KeywordSummary",
    "ModelError",
    "ModelInfo",
    "NormalizeSummary",
    "Normalized",
    "Normalizer",
    "OutputError",
    "ReadOptions",
    "RescoreSummary",
    "Score",
    "Transcript",
    "UnitsComparison",
    "UnitsSummary",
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
    "adaptation.results": ("Adaptation",),
    "jobs.adapt": ("adapt",),
    "jobs.corpus": ("CorpusSummary", "build_corpus"),
    "jobs.rescore": ("RescoreSummary", "rescore"),
    "errors": ("InputError", "JvsError", "ModelError", "OutputError"),
    "formats.transcripts": ("ReadOptions", "Transcript", "read_transcripts"),
    "jobs.normalize": ("NormalizeSummary", "normalize_file"),
    "jobs.score": ("compare_systems", "score"),
    "jobs.decode": ("DecodeSummary", "align", "decode"),
    "jobs.graph": ("GraphInfo", "build_graph", "graph_info"),
    "jobs.model": ("build_model",),
    "jobs.units": (
        "UnitsComparison",
        "UnitsSummary",
        "apply_units",
        "compare_units",
        "learn_units",
        "restore_units",
    ),
    "jobs.kws": (
        "IndexSummary",
        "KeywordScore",
        "KeywordSummary",
        "estimate_confusions",
        "index_lattices",
        "score_keywords",
        "search_keywords",
    ),
    "jobs.catalog": ("CatalogSummary", "index_catalog", "search_catalog"),
    "search.spotting": ("Hit", "KeywordIndex"),
    "search.catalog": ("Catalog", "CatalogMatch"),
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
