"""Measure the graph and the decoder on real audio.

    .venv/bin/python scripts/benchmark_decode.py RECOGNIZER WORK [--only tune build curve bits adapted cut]

RECOGNIZER is the folder of measure_adaptation.py, with audio/ and julius-1best.tsv in dev/ and eval/, and
acoustic/triphone.hmmdefs.gz and triphone.hmmlist. Models and graphs are kept in WORK, and the chart too.
"""

import sys
from itertools import product
from pathlib import Path

from recognizer import Recognizer, run_steps
from timing import JVS, run

import jvs
from jvs.reports.charts import Axis, Series, line_chart
from jvs.reports.score_tables import describe

# The same program, with room in each arc for every distinct weight.
UNQUANTIZED = [
    sys.executable,
    "-c",
    "import numpy as np; from jvs.decoding import packed as p; p.WEIGHT_BITS = 24;"
    "p.PACKED_ARC = np.dtype([('labels', '<i8'), ('target', '<u4')]);"
    "p.STATE = np.dtype([(n, '<u4' if n == 'final' else p.STATE[n]) for n in p.STATE.names]);"
    "from jvs.cli import main; main()",
]
WIDTHS = ((50, 200), (60, 300), (70, 500), (90, 1000), (120, 2000), (150, 4000), (200, 8000))
METRICS = ["ser", "cer"]


def tune(data: Recognizer) -> None:
    for scale, penalty in product((5, 6, 7, 8), (-4, 0, 4)):
        output, _ = data.decode("dev", data.graph(), "--lm-scale", scale, "--word-penalty", penalty)
        print(f"  LM scale {scale}, word penalty {penalty}: dev {rates(data, 'dev', output)}")


def build(data: Recognizer) -> None:
    seconds, megabytes = data.build_graph(data.model(), "graph")
    info = jvs.graph_info(data.graph())
    print(f"  {seconds:.0f} s, {megabytes:.0f} MB; {info.states:,} states, {info.arcs:,} arcs")
    print(f"  {info.packed_bytes:,} bytes, {info.packed_bytes / info.const_bytes:.1%} of the const form's")


def curve(data: Recognizer) -> None:
    series = []
    for part in ("dev", "eval"):
        points, duration = [], data.seconds(part)
        for beam, most in WIDTHS:
            output, cost = data.decode(part, data.graph(), "--beam", beam, "--max-active", most)
            factor = cost.seconds / duration
            spent = f"{factor:.4f} of real time, {cost.peak_megabytes:.0f} MB"
            print(f"  {part} {beam}, {most}: {rates(data, part, output)}, {spent}")
            points.append((factor, 100 * jvs.score(data.reference(part), output).ser))
        series.append(Series(part, points, points[WIDTHS.index((120, 2000))][0]))
        print(f"  {part}, Julius: {rates(data, part, data.folder / part / 'julius-1best.tsv')}")
    (data.work / "decode.svg").write_text(
        line_chart(series, Axis("real-time factor", is_log=True), Axis("SER, %"))
    )


def bits(data: Recognizer) -> None:
    systems = {}
    for name, count, program in (("exact", 24, UNQUANTIZED), ("8 bits", 8, JVS), ("6 bits", 6, JVS)):
        data.build_graph(data.model(), f"graph-{count}", "--weight-bits", count, program=program)
        systems[name] = data.decode("eval", data.work / f"graph-{count}", program=program)[0]
    print(describe(jvs.compare_systems(data.reference("eval"), systems, metrics=METRICS)))


def adapted(data: Recognizer) -> None:
    folder, model = data.work / "adapted", data.work / "adapted-model"
    sets = [
        f"--{part}{option}={data.folder / part / name}"
        for part in ("dev", "eval")
        for option, name in (("", "reference.tsv"), ("-lattices", "lattices"))
    ]
    run([*JVS, "adapt", data.folder / "adapt.tsv.gz", "--model", data.model(), "-o", folder, *sets])
    jvs.build_model(model, lexicon=folder / "lexicon.txt", lm=folder / "adapted.arpa")
    data.build_graph(model, "adapted-graph")
    data.decode("eval", data.graph(), "--lattices", data.work / "lattices")
    jvs.rescore(data.work / "lattices", folder / "adapted.arpa", data.work / "rescored.tsv")
    systems = {
        "decoded again": data.decode("eval", data.work / "adapted-graph")[0],
        "Julius's lattices": folder / "eval.hyp.tsv",
        "jvs's lattices": data.work / "rescored.tsv",
    }
    print(describe(jvs.compare_systems(data.reference("eval"), systems, metrics=METRICS)))


def cut(data: Recognizer) -> None:
    rows = list(jvs.read_transcripts(data.folder / "adapt.tsv.gz"))[::20]
    lazy = list(jvs.Normalizer(data.model()).normalize_all(rows))
    whole = list(jvs.Normalizer(engine="fst", graph=data.graph()).normalize_all(rows))
    found = [row for row, result in zip(rows, whole, strict=True) if result.accepted]
    exact = [
        ours.tokens == theirs.tokens
        for ours, theirs in zip(lazy, whole, strict=True)
        if ours.status == "exact"
    ]
    print(f"  {len(found):,} of {len(rows):,} have a path")
    print(f"  the lazy engine has {len(exact):,} exact, {sum(exact):,} with the same tokens")
    for size in (10, 100, 1000):
        results = jvs.Normalizer(engine="fst", graph=data.graph(), cut=size).normalize_all(found)
        lost = sum(not result.accepted for result in results)
        print(f"  N = {size:,} loses {lost:,} ({lost / len(found):.1%})")


def rates(data: Recognizer, part: str, hypotheses: Path) -> str:
    score = jvs.score(data.reference(part), hypotheses, metrics=METRICS)
    return f"CER {score.cer:.2%}, SER {score.ser:.1%}"


if __name__ == "__main__":
    run_steps(__doc__, [build, tune, curve, bits, adapted, cut])
