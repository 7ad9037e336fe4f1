"""Build a corpus on Spark. Executors choose and normalize the rows; the driver joins what they send."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jvs.adaptation.corpus import CorpusMaker, Sentence
from jvs.adaptation.corpus_files import CORPUS, Tally, as_line, write_corpus
from jvs.adaptation.selection import Plan, Selector
from jvs.cluster.shipping import Shipped, unpacked
from jvs.cluster.transcripts import in_order, open_on_spark
from jvs.formats.corrections.report import Applied
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.normalization.results import Results
from jvs.progress import report_progress
from jvs.text.pools import as_lines


class _Notes(NamedTuple):
    """`sentences` are sent only for a sample, each with its place among the `offered` rows as its key."""

    flagged: list[Results]
    statuses: dict[str, int]
    left_out: Counter[str]
    shared_texts: int
    applied: Applied
    tally: Tally
    offered: int
    sentences: list[Sentence]


def write_on_spark(
    session: Any,
    shipped: Shipped,
    paths: Sequence[StrPath],
    selector: Selector,
    maker: CorpusMaker,
    folder: Path,
) -> Tally:
    """`selector` and `maker` are left with the counts that they would have on one machine."""
    with ExitStack() as resources:
        inputs = [resources.enter_context(open_on_spark(session, path, selector.options)) for path in paths]
        plans = [
            selector.plan(one.reader, one.first, os.fspath(path))
            for one, path in zip(inputs, paths, strict=True)
        ]
        has_counts, shared = any(plan.counted for plan in plans), session.sparkContext.broadcast(selector)

        def blocks() -> Iterator[tuple[bytes, _Notes]]:
            for one, plan in zip(inputs, plans, strict=True):
                for data, notes in in_order(one.worked(partial(_work, shipped, shared, plan, has_counts))):
                    for results in notes.flagged:
                        maker.see(results, plan.path)
                    maker.statuses = {
                        name: own + notes.statuses[name] for name, own in maker.statuses.items()
                    }
                    maker.left_out += notes.left_out
                    selector.shared_texts += notes.shared_texts
                    selector.applied.merge(notes.applied)
                    report_progress("Normalizing", None, sum(maker.statuses.values()))
                    yield data, notes
                selector.close(one.reader, one.first, plan)

        sample = selector.selection.sample
        tally = (
            write_corpus(maker.sampled(_keyed(blocks(), maker), sample), folder)
            if sample
            else _joined(blocks(), folder)
        )
    selector.finish(maker.left_out)
    return tally


def _work(
    shipped: Shipped, shared: Any, plan: Plan, has_counts: bool, rows: TranscriptBatch
) -> tuple[bytes, _Notes]:
    selector, flagged, tally = shared.value.for_part(rows, plan), list[Results](), Tally()
    maker = CorpusMaker(unpacked(shipped), 0, lambda results, _: flagged.append(results.only_flagged()))
    maker.keys = np.arange
    offered = selector.select(rows, plan)
    sentences = list(maker.sentences([offered] if offered else [], 1))
    if not selector.selection.sample:
        tally.add(sentences)
    data = (
        b""
        if selector.selection.sample
        else as_lines([as_line(one, has_counts) for one in sentences]).encode()
    )
    counts = maker.statuses, maker.left_out + selector.left_out, selector.shared_texts, selector.applied
    return data, _Notes(
        flagged, *counts, tally, len(offered.rows) if offered else 0, [] if data else sentences
    )


def _keyed(blocks: Iterator[tuple[bytes, _Notes]], maker: CorpusMaker) -> Iterator[Sentence]:
    order = count()
    for _, notes in blocks:
        keys = maker.keys(notes.offered).tolist()
        yield from (Sentence(keys[int(place)], next(order), *rest) for place, _, *rest in notes.sentences)  # type: ignore[arg-type]


def _joined(blocks: Iterator[tuple[bytes, _Notes]], folder: Path) -> Tally:
    tally = Tally()
    with open_output(folder / CORPUS) as stream:
        for data, notes in blocks:
            stream.write(data)
            tally.merge(notes.tally)
    return tally
