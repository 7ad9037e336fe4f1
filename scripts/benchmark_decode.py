"""Measure the graph and the decoder on real audio.

    .venv/bin/python scripts/benchmark_decode.py RECOGNIZER WORK
        [--only tune build curve bits adapted cut words] [--words WORDS [--julius PROGRAM]]

RECOGNIZER is the folder of measure_adaptation.py, with audio/ and julius-1best.tsv in dev/ and eval/, and
acoustic/triphone.hmmdefs.gz and triphone.hmmlist. Models and graphs are kept in WORK, and the chart too.

WORDS has recordings of people who say one word each: list.tsv is the vocabulary and eval.tsv the reference,
both of id, text and reading, and audio/ has a file for each id of eval.tsv. PROGRAM is Julius.
"""

import argparse
import re
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
import soundfile
import soxr
from recognizer import Recognizer, run_steps
from timing import JVS, run

import jvs
from jvs.reports.charts import Axis, Series, line_chart
from jvs.reports.score_tables import describe
from jvs.text.phones import to_phones
from jvs.text.sounds import sound_key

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
JULIUS_BEAM = 2000  # as many as jvs keeps by default
GIVEN = argparse.Namespace(words=None, julius=None)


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


def words(data: Recognizer) -> None:
    if not GIVEN.words:
        print("  left out, since --words is not given")
        return
    vocabulary = sorted({sound_key(row.reading) for row in jvs.read_transcripts(GIVEN.words / "list.tsv")})
    said = {row.id: sound_key(row.reading) for row in jvs.read_transcripts(GIVEN.words / "eval.tsv")}
    audio = at_16_khz(GIVEN.words / "audio", data.work / "words-audio")
    duration = sum(soundfile.info(path).duration for path in audio.iterdir())
    print(f"  {len(said)} recordings, {duration:.0f} s; {len(vocabulary):,} pronunciations")
    right = {}
    for name, recognize in {"jvs": jvs_words, **({"Julius": julius_words} if GIVEN.julius else {})}.items():
        heard, seconds = recognize(data, vocabulary, audio)
        right[name] = {key for key in said if heard.get(key) == said[key]}
        share = f"{len(right[name])} right by sound ({len(right[name]) / len(said):.1%})"
        print(f"  {name}: {share}, {seconds / duration:.4f} of real time")
    if GIVEN.julius:
        ours, theirs = right.values()
        print(f"  only jvs has {len(ours - theirs)} right, and only Julius {len(theirs - ours)}")


def at_16_khz(recordings: Path, folder: Path) -> Path:
    """Julius reads only WAV at the model's rate, and both decoders must hear the same samples."""
    folder.mkdir(exist_ok=True)
    for path in recordings.iterdir():
        samples, rate = soundfile.read(path, always_2d=True)
        samples = np.clip(soxr.resample(samples.mean(axis=1), rate, 16000), -1, 1)
        soundfile.write(folder / f"{path.stem}.wav", samples, 16000, "PCM_16")
    return folder


def jvs_words(data: Recognizer, vocabulary: list[str], audio: Path) -> tuple[dict[str, str], float]:
    """What was heard in each file, and the seconds taken. The LM's sentences are the words, once each."""
    lexicon, lm, model, output = (data.work / f"words{end}" for end in (".txt", ".arpa", "-model", ".tsv"))
    lexicon.write_text("".join(f"{word} {' '.join(to_phones(word))}\n" for word in vocabulary), "utf-8")
    lm.write_text(one_word_lm(vocabulary), "utf-8")
    run([*JVS, "model", "build", "-o", model, "--lexicon", lexicon, "--lm", lm])
    data.build_graph(model, "words-graph")
    cost = run([*JVS, "decode", audio, "--graph", data.work / "words-graph", "-o", output])
    return {row.id: row.text for row in jvs.read_transcripts(output)}, cost.seconds


def one_word_lm(vocabulary: list[str]) -> str:
    """It allows what Julius's isolated-word mode does: one word, and any as likely as another."""
    share = f"{-np.log10(len(vocabulary)):.6f}"
    unigrams = ["-99 <s> -99", "-99 </s>", *(f"{share} {word} -99" for word in vocabulary)]
    bigrams = [line for word in vocabulary for line in (f"{share} <s> {word}", f"0 {word} </s>")]
    head = ["\\data\\", f"ngram 1={len(unigrams)}", f"ngram 2={len(bigrams)}"]
    return "\n".join([*head, "\\1-grams:", *unigrams, "\\2-grams:", *bigrams, "\\end\\\n"])


def julius_words(data: Recognizer, vocabulary: list[str], audio: Path) -> tuple[dict[str, str], float]:
    lexicon, files, am = (
        data.work / "words.dict",
        data.work / "words.list",
        data.folder / "acoustic" / "triphone",
    )
    lexicon.write_text("".join(f"{n} {' '.join(to_phones(word))}\n" for n, word in enumerate(vocabulary)))
    files.write_text("".join(f"{path}\n" for path in sorted(audio.iterdir())))
    models = (
        "-h",
        f"{am}.hmmdefs.gz",
        "-hlist",
        f"{am}.hmmlist",
        "-w",
        lexicon,
        "-wsil",
        "silB",
        "silE",
        "NULL",
    )
    command = [GIVEN.julius, *models, "-input", "rawfile", "-filelist", files, "-b", str(JULIUS_BEAM)]
    start = time.perf_counter()
    log = subprocess.run(command, capture_output=True, text=True, errors="replace", check=True).stdout
    seconds, heard = time.perf_counter() - start, {}
    for part in log.split("input speechfile: ")[1:]:
        if best := re.search(r"^sentence1: *(\d+)", part, re.MULTILINE):
            heard[Path(part.partition("\n")[0]).stem] = vocabulary[int(best[1])]
    return heard, seconds


def rates(data: Recognizer, part: str, hypotheses: Path) -> str:
    score = jvs.score(data.reference(part), hypotheses, metrics=METRICS)
    return f"CER {score.cer:.2%}, SER {score.ser:.1%}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--words", type=Path)
    parser.add_argument("--julius")
    sys.argv[1:] = parser.parse_known_args(namespace=GIVEN)[1]
    run_steps(__doc__, [build, tune, curve, bits, adapted, cut, words])
