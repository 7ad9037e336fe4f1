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
    from jvs import lm
    from jvs.adaptation.results import Adaptation
    from jvs.errors import InputError, JvsError, ModelError, OutputError
    from jvs.formats.transcripts import ReadOptions, Transcript, read_transcripts
    from jvs.jobs.adapt import adapt
    from jvs.jobs.corpus import CorpusSummary, build_corpus
    from jvs.jobs.decode import DecodeSummary, align, decode
    from jvs.jobs.graph import GraphInfo, build_graph, graph_info
    from jvs.jobs.model import build_model
    from jvs.jobs.normalize import NormalizeSummary, normalize_file
    from jvs.jobs.rescore import RescoreSummary, rescore
    from jvs.jobs.score import compare_systems, score
    from jvs.model.build import ModelInfo, model_info
    from jvs.normalization.normalizer import Normalizer
    from jvs.normalization.records import Normalized, Word
    from jvs.scoring.results import Comparison, Score

__all__ = [
    "Adaptation",
    "Comparison",
    "CorpusSummary",
    "DecodeSummary",
    "GraphInfo",
    "InputError",
    "JvsError",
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
    "Word",
    "__version__",
    "adapt",
    "align",
    "build_corpus",
    "build_graph",
    "build_model",
    "compare_systems",
    "decode",
    "graph_info",
    "lm",
    "model_info",
    "normalize_file",
    "read_transcripts",
    "rescore",
    "score",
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
    "model.build": ("ModelInfo", "model_info"),
    "normalization.normalizer": ("Normalizer",),
    "normalization.records": ("Normalized", "Word"),
    "scoring.results": ("Comparison", "Score"),
}


def __getattr__(name: str) -> Any:
    if name == "lm":
        return importlib.import_module("jvs.lm")
    for module, names in _MODULES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f"jvs.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'jvs' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
