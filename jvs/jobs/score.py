"""Score recognizer output."""

import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import PurePath
from typing import BinaryIO

from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.transcripts.reader import ReadOptions
from jvs.jobs.paths import check_distinct
from jvs.lattice.first_pass import best_words
from jvs.lattice.hypotheses import as_sentence
from jvs.lattice.lattice import Fault
from jvs.lattice.reading import LatticeReader, holds_lattices
from jvs.parallel import available_jobs
from jvs.reports.score_page import render_score_page
from jvs.reports.utterances import alignment_blocks, utterance_columns
from jvs.scoring.metrics import choose_metrics
from jvs.scoring.results import Comparison, Score
from jvs.scoring.scorer import Scored, Settings, score_sides
from jvs.scoring.sides import Sentences, Side, load_both, load_hypotheses, load_references

_FILE_WIDTH = 100


def score(
    references: Sentences,
    hypotheses: Sentences | None = None,
    *,
    metrics: str | Iterable[str] | None = None,
    raw: bool = False,
    identical_kana: bool = False,
    model: StrPath | None = None,
    by: str | Sequence[str] = (),
    resamples: int = 1000,
    seed: int = 0,
    jobs: int | None = None,
    reference_options: ReadOptions | None = None,
    hypothesis_options: ReadOptions | None = None,
) -> Score:
    """Score one system.

    Each side is a file's path, a list of sentences, or a mapping from ids to them. A sentence is a
    text, a (text, reading) pair or a Transcript. Without `hypotheses`, one file holds both sides.
    """
    systems = None if hypotheses is None else [hypotheses]
    return compare_systems(
        references,
        systems,
        metrics=metrics,
        raw=raw,
        identical_kana=identical_kana,
        model=model,
        by=by,
        resamples=resamples,
        seed=seed,
        jobs=jobs,
        reference_options=reference_options,
        hypothesis_options=hypothesis_options,
    ).systems[0]


def compare_systems(
    references: Sentences,
    systems: Sequence[Sentences] | Mapping[str, Sentences] | None = None,
    *,
    metrics: str | Iterable[str] | None = None,
    raw: bool = False,
    identical_kana: bool = False,
    model: StrPath | None = None,
    by: str | Sequence[str] = (),
    resamples: int = 1000,
    seed: int = 0,
    jobs: int | None = None,
    reference_options: ReadOptions | None = None,
    hypothesis_options: ReadOptions | None = None,
    utterances: StrPath | None = None,
    alignments: StrPath | None = None,
    html: StrPath | None = None,
) -> Comparison:
    """Do what `jvs score` does. `systems` has each one's hypotheses, by name or in a list."""
    columns = [by] if isinstance(by, str) else by
    jobs = available_jobs() if jobs is None else jobs
    settings = Settings(choose_metrics(metrics), raw, identical_kana, model, columns, resamples, seed, jobs)
    options = reference_options or ReadOptions(), hypothesis_options or ReadOptions()
    named = _named(systems or [])
    sources = (references, *named.values(), *(side.readings for side in options))
    paths = [source for source in sources if isinstance(source, str | os.PathLike)]
    outputs = {"--utterances": utterances, "--alignments": alignments, "--html": html}
    check_distinct(paths, outputs)
    with ExitStack() as files:
        table, blocks, page = (
            files.enter_context(open_output(path)) if path else None for path in outputs.values()
        )
        scored = score_sides(*_load(references, named, *options), settings)
        if table:
            _write_utterances(scored, table)
        if blocks:
            width = max(shutil.get_terminal_size().columns, 20) if blocks.isatty() else _FILE_WIDTH
            blocks.writelines(block.encode("utf-8", "replace") for block in alignment_blocks(scored, width))
        if page:
            page.write(render_score_page(scored).encode("utf-8", "replace"))
    return scored.comparison


def _named(systems: Sequence[Sentences] | Mapping[str, Sentences]) -> dict[str, Sentences]:
    """A file's name, or its path where names repeat."""
    if isinstance(systems, str | os.PathLike):
        systems = [systems]
    if isinstance(systems, Mapping):
        return dict(systems)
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
        return loaded, {name: _hypotheses(source, hypothesis) for name, source in systems.items()}
    loaded, hypotheses = load_both(references, reference, hypothesis)
    return loaded, {PurePath(hypotheses.name).name: hypotheses}


def _hypotheses(source: Sentences, options: ReadOptions) -> Side:
    """Of lattices, the best paths under their own scores."""
    if not (isinstance(source, str | os.PathLike) and holds_lattices(source)):
        return load_hypotheses(source, options)
    reader, best = LatticeReader(source, None, options.encoding, keeps_lm=True), {}
    for item in reader:
        best[item.id] = ("", "") if isinstance(item, Fault) else as_sentence(best_words(item))
        if isinstance(item, Fault):
            reader.notices.append(f"{item.id} has an empty hypothesis: {item.problem}")
    side = load_hypotheses(best, options)
    side.name, side.notices = os.fspath(source), reader.notices
    return side


def _write_utterances(scored: Scored, stream: BinaryIO) -> None:
    for number, columns in enumerate(utterance_columns(scored)):
        if not number:
            stream.write(tsv_bytes([[name] for name in columns]))
        stream.write(tsv_bytes(list(columns.values())))
