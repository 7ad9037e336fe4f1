"""What `score`, `compare_systems` and `Scorer` share: read the sides, score them, and write the reports."""

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence, Set, ValuesView
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import PurePath

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.transcripts.reader import ReadOptions
from jvs.jobs.hypothesis_input import load_system
from jvs.jobs.paths import Outputs, check_distinct
from jvs.reports.utterances import alignment_blocks, write_utterances
from jvs.scoring.metrics import choose_metrics
from jvs.scoring.results import Comparison, Score
from jvs.scoring.scorer import ModelLoader, Settings, score_sides
from jvs.scoring.sides import Sentences, Side, load_both, load_references

Systems = Sequence[Sentences] | Mapping[str, Sentences]
_FILE_WIDTH = 100


@dataclass(frozen=True)
class ScoreJob:
    """The model is opened only once the input has been read, so that a wrong path fails at once."""

    settings: Settings
    loader: ModelLoader
    reference_options: ReadOptions
    hypothesis_options: ReadOptions

    @classmethod
    def create(
        cls,
        *,
        metrics: str | Iterable[str] | None,
        raw: bool,
        ignore_fillers: bool,
        identical_kana: bool,
        join: bool,
        model: StrPath | None,
        by: str | Sequence[str],
        resamples: int,
        seed: int,
        jobs: int | None,
        reference_options: ReadOptions | None,
        hypothesis_options: ReadOptions | None,
    ) -> "ScoreJob":
        columns = (by,) if isinstance(by, str) else tuple(by)
        settings = Settings(
            choose_metrics(metrics), raw, identical_kana, model, columns, resamples, seed, jobs, join=join
        )
        options = reference_options or ReadOptions(), hypothesis_options or ReadOptions()
        settings = replace(settings, ignore_fillers=ignore_fillers)
        return cls(settings, ModelLoader(settings), *options)

    def score(self, references: Sentences, hypotheses: Sentences | None) -> Score:
        return self.compare(references, None if hypotheses is None else [hypotheses]).systems[0]

    def compare(
        self,
        references: Sentences,
        systems: Systems | None,
        utterances: StrPath | None = None,
        alignments: StrPath | None = None,
        html: StrPath | None = None,
    ) -> Comparison:
        options = self.reference_options, self.hypothesis_options
        named = {} if systems is None else _named(systems)
        sources = (references, *named.values(), *(side.readings for side in options))
        paths = [source for source in sources if isinstance(source, str | os.PathLike)]
        outputs: Outputs = {
            option("utterances"): utterances,
            option("alignments"): alignments,
            option("html"): html,
        }
        check_distinct(paths, outputs)
        with ExitStack() as files:
            table, blocks, page = (
                files.enter_context(open_output(path)) if path else None for path in outputs.values()
            )
            scored = score_sides(*_load(references, named, *options), self.settings, self.loader)
            if table:
                write_utterances(scored, table)
            if blocks:
                width = max(shutil.get_terminal_size().columns, 20) if blocks.isatty() else _FILE_WIDTH
                blocks.writelines(
                    block.encode("utf-8", "replace") for block in alignment_blocks(scored, width)
                )
            if page:
                from jvs.reports.score_page import render_score_page

                page.write(render_score_page(scored).encode("utf-8", "replace"))
        return scored.comparison


def _named(systems: Systems) -> dict[str, Sentences]:
    """A file's name, or its path where names repeat."""
    if isinstance(systems, str | os.PathLike):
        systems = [systems]
    if isinstance(systems, Mapping):
        return dict(systems)
    if not isinstance(
        systems, Sequence | Set | ValuesView
    ):  # a data frame's column names would pass as paths
        raise InputError(
            f"systems is a list or a mapping with each system's hypotheses, not a {type(systems).__name__}; "
            "put one system's in a list"
        )
    names = [
        os.fspath(source) if isinstance(source, str | os.PathLike) else f"system {number}"
        for number, source in enumerate(systems, 1)
    ]
    short = [PurePath(name).name for name in names]
    if len(set(short)) == len(short):
        names = short
    elif len(set(names)) < len(names):
        names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
    return dict(zip(names, systems, strict=True))


def _load(
    references: Sentences, systems: Mapping[str, Sentences], reference: ReadOptions, hypothesis: ReadOptions
) -> tuple[Side, dict[str, Side]]:
    if systems:
        loaded = load_references(references, reference)
        return loaded, {name: load_system(source, hypothesis) for name, source in systems.items()}
    loaded, hypotheses = load_both(references, reference, hypothesis)
    return loaded, {PurePath(hypotheses.name).name: hypotheses}
