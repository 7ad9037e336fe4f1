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
from jvs.adaptation.corpus_files import Tally, as_part, write_corpus, write_parts
from jvs.adaptation.planning import FIRST_ROWS, Plan, first_rows
from jvs.adaptation.selection import Selector
from jvs.cluster.shipping import Shipped, unpacked
from jvs.cluster.transcripts import in_order, open_on_spark
from jvs.formats.corrections.report import Applied
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.ranks import ranks_of
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.normalization.results import Results
from jvs.progress import report_progress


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
        firsts = [first_rows(one.first_batches(FIRST_ROWS), one.reader.extra_columns) for one in inputs]
        plans = [
            selector.plan(one.reader, first, os.fspath(path))
            for one, first, path in zip(inputs, firsts, paths, strict=True)
        ]
        shared = session.sparkContext.broadcast(selector)

        def blocks() -> Iterator[tuple[bytes, _Notes]]:
            for one, first, plan in zip(inputs, firsts, plans, strict=True):
                ranks = partial(ranks_of, column=plan.ranked) if plan.ranked else None
                for data, notes in in_order(one.worked(partial(_work, shipped, shared, plan), ranks)):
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
                selector.close(one.reader, first, plan)

        sample = selector.selection.sample
        tally = (
            write_corpus(maker.sampled(_keyed(blocks(), maker), sample), folder)
            if sample
            else write_parts(((data, notes.tally) for data, notes in blocks()), folder)
        )
    selector.finish(maker.left_out)
    return tally


def _work(
    shipped: Shipped, shared: Any, plan: Plan, rows: TranscriptBatch, runners_up: set[int]
) -> tuple[bytes, _Notes]:
    selector, flagged = shared.value.for_part(), list[Results]()
    maker = CorpusMaker(unpacked(shipped), 0, lambda results, _: flagged.append(results.only_flagged()))
    maker.keys = np.arange
    offered = selector.select(rows, plan, runners_up)
    sentences = list(maker.sentences([offered] if offered else [], 1))
    data, tally = as_part([] if selector.selection.sample else sentences)
    counts = maker.statuses, maker.left_out + selector.left_out, selector.shared_texts, selector.applied
    return data, _Notes(
        flagged, *counts, tally, len(offered.rows) if offered else 0, [] if data else sentences
    )


def _keyed(blocks: Iterator[tuple[bytes, _Notes]], maker: CorpusMaker) -> Iterator[Sentence]:
    order = count()
    for _, notes in blocks:
        keys = maker.keys(notes.offered).tolist()
        yield from (Sentence(keys[int(place)], next(order), *rest) for place, _, *rest in notes.sentences)  # type: ignore[arg-type]
