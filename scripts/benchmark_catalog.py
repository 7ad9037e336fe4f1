"""Measure catalog search with titles in synthetic speech.

    .venv/bin/pip install pyopenjtalk-plus
    .venv/bin/python scripts/benchmark_catalog.py RECOGNIZER WORK TITLES [--only dev eval speed]

RECOGNIZER and WORK are those of benchmark_decode.py; only its acoustic model is used. TITLES has ids,
texts and readings. The catalogs are a quarter, a half and all of them, each within the next.
"""

import random
import time
from pathlib import Path

import numpy as np
from recognizer import Recognizer, run_steps
from speech import synthesize
from timing import latency

import jvs
from jvs.scoring.statistics import Sampling, interval

DEV_QUERIES, QUERIES, MANY_ITEMS, SAMPLING = 200, 500, 1_000_000, Sampling(1000, 0)
# Chosen on the dev queries.
SIZE, DEV_SIZES, LM_SHARE = 2000, (1000, 2000, 4000), 0.75
WORD_WEIGHTS, SUBWORD_WEIGHTS = {"lm_scale": 12, "word_penalty": 0}, {"lm_scale": 11, "word_penalty": 3}
Rows = list[jvs.Transcript]


def write_items(rows: Rows, path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("id\ttext\treading\n" + "".join(f"{row.id}\t{row.text}\t{row.reading}\n" for row in rows))
    return path


def corpus(data: Recognizer, rows: Rows) -> Path:
    folder = data.work / "catalog" / str(len(rows))
    if not (folder / "text").exists():
        jvs.normalize_file(write_items(rows, folder / "items.tsv"), folder / "text", to="text")
    return folder


def inventory(data: Recognizer, rows: Rows, size: int) -> Path:
    path = corpus(data, rows) / f"{size}.units"
    if not path.exists():
        jvs.learn_units(
            path.parent / "text",
            path,
            method="mdl" if size else "compound",
            start="phones" if size else None,
            size=size,
        )
    return path


def recognizer(data: Recognizer, rows: Rows, units: Path, most_ngrams: int | None) -> Path:
    """A Witten-Bell 3-gram of the catalog, as in Gouvêa et al."""
    folder = corpus(data, rows) / f"{units.stem}-{most_ngrams}"
    if not (folder / "graph").exists():
        folder.mkdir(exist_ok=True)
        jvs.apply_units(units, folder.parent / "text", folder / "text", lexicon=folder / "lexicon")
        lm = jvs.lm.train(folder / "text", smoothing="witten-bell", vocabulary=folder / "lexicon")
        (jvs.lm.prune(lm, size=most_ngrams) if most_ngrams else lm).save(folder / "lm.arpa")
        jvs.build_model(folder / "model", lexicon=folder / "lexicon", lm=folder / "lm.arpa")
        data.build_graph(folder / "model", str((folder / "graph").relative_to(data.work)))
    return folder


def ngrams(system: Path) -> int:
    return sum(jvs.lm.load(system / "lm.arpa").counts)


def found(data: Recognizer, rows: Rows, queries: Rows, system: Path, units: Path | None) -> np.ndarray:
    """For each query, whether an item with its text is among the best seven."""
    folder, heard = corpus(data, rows), system / f"heard-{len(rows)}-{len(queries)}.tsv"
    if not heard.exists():
        jvs.decode(
            synthesize(queries, data.work / "catalog" / "audio"),
            heard,
            graph=system / "graph",
            nbest=7,
            jobs=2,
            **(SUBWORD_WEIGHTS if units else WORD_WEIGHTS),
        )
    jvs.index_catalog(folder / "items.tsv", folder / "index", units=units)
    jvs.search_catalog(folder / "index", heard, folder / "results.tsv")
    results = {
        (cells[0], cells[3])
        for line in (folder / "results.tsv").read_text().splitlines()
        if (cells := line.split("\t"))
    }
    return np.array([(query.id, query.text) in results for query in queries], np.int64)


def compare(data: Recognizer, first: Rows, rows: Rows, queries: Rows, sizes: tuple[int, ...]) -> None:
    words = recognizer(data, rows, inventory(data, rows, 0), None)
    systems = {"words": (words, None)}
    for size in sizes:
        units = inventory(data, first, size)
        systems[f"{size} subwords, this catalog's LM"] = recognizer(data, rows, units, None), units
        systems[f"{size} subwords, this catalog's LM, pruned"] = (
            recognizer(data, rows, units, int(LM_SHARE * ngrams(words))),
            units,
        )
        systems[f"{size} subwords, the first catalog's LM"] = recognizer(data, first, units, None), units
    base, ones = found(data, rows, queries, words, None), np.ones(len(queries), np.int64)
    for name, (system, units) in systems.items():
        own = found(data, rows, queries, system, units)
        shares = (
            own.mean(),
            *interval(own, ones, SAMPLING),
            (own - base).mean(),
            *interval(own - base, ones, SAMPLING),
        )
        shown = "{:.1f} ({:.1f} to {:.1f}), {:+.1f} ({:+.1f} to {:+.1f})".format(*100 * np.array(shares))
        print(f"  {len(rows):,} items, {name}: {shown}; {ngrams(system):,} n-grams")


def speed(data: Recognizer, titles: Path) -> None:
    (first, _, rows), _ = catalogs(titles)
    rng, folder = random.Random(0), data.work / "catalog" / "large"
    pairs = (rng.sample(rows, 2) for _ in range(MANY_ITEMS))
    items = write_items(
        [
            jvs.Transcript(str(at), f"{a.text} {b.text}", a.reading + b.reading)
            for at, (a, b) in enumerate(pairs)
        ],
        folder / "items.tsv",
    )
    small = inventory(data, first, SIZE)
    for name, units, system in (("words", None, inventory(data, first, 0)), ("subwords", small, small)):
        start = time.perf_counter()
        jvs.index_catalog(items, folder / name, units=units)
        print(f"  {name}: indexed in {time.perf_counter() - start:.0f} s")
        catalog, lists = jvs.Catalog(folder / name), dict[str, Rows]()
        for row in jvs.read_transcripts(
            recognizer(data, first, system, None) / f"heard-{len(first)}-{QUERIES}.tsv"
        ):
            lists.setdefault(row.id, []).append(row)
        for kind, queries in (("text", [row.text for row in rows[:QUERIES]]), ("7 best", lists.values())):
            times = []
            for query in queries:
                start = time.perf_counter()
                catalog.search(query)
                times.append(1000 * (time.perf_counter() - start))
            print(f"    {kind}: {latency(times)}")


def catalogs(titles: Path) -> tuple[list[Rows], Rows]:
    """The three of them, and the dev queries."""
    rows = list(jvs.read_transcripts(titles))
    random.Random(0).shuffle(rows)
    return [rows[: len(rows) // share] for share in (4, 2, 1)], random.Random(1).sample(
        rows[: len(rows) // 2], DEV_QUERIES
    )


def dev(data: Recognizer, titles: Path) -> None:
    (first, second, _), queries = catalogs(titles)
    compare(data, first, second, queries, DEV_SIZES)


def eval_(data: Recognizer, titles: Path) -> None:
    every, used = catalogs(titles)
    for rows in every:
        compare(
            data,
            every[0],
            rows,
            random.Random(2).sample([row for row in rows if row not in used], QUERIES),
            (SIZE,),
        )


if __name__ == "__main__":
    run_steps(__doc__, [dev, eval_, speed], ["titles"])
