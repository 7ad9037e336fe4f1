"""Time `jvs score` against jiwer's CER, whole process, and compare its counts with other scorers'.

    .venv/bin/python scripts/benchmark_score.py SENTENCES.tsv [--real REF HYP] [--agree REF HYP]

SENTENCES has `text` and `reading` columns. Each reference joins parts of two of its rows, so that the pairs
are distinct; each hypothesis has a fifth of the reference's words dropped, replaced or written in kana.
`Scorer.pair` is timed against `jiwer.cer` on the texts of those pairs, and on the pairs of each `--real`,
where an N-best list gives its first hypothesis. No pair is scored twice.
`--agree` takes real output, and uses sclite too if Debian's sctk is installed.
"""

import argparse
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from timing import JVS, compare, machine, run

JIWER = r"""
import sys, jiwer
sides = [[row.split("\t")[1] for row in open(path, encoding="utf-8")][1:] for path in sys.argv[1:]]
print(jiwer.cer(*sides))
"""
_ERROR_SHARE = 0.2
_SINGLE_PAIRS, _WARMING_PAIRS, _TURN = 20_000, 1000, 100


def write_pairs(source: Path, count: int, folder: Path) -> float:
    """Writes both sides with readings and without. Returns the references' mean length."""
    import jvs

    rng = random.Random(0)
    rows = [row.words for row in jvs.Normalizer().normalize_all(jvs.read_transcripts(source)) if row.accepted]
    references: dict[tuple, None] = {}
    while len(references) < count:
        first, second = rng.sample(rows, 2)
        references[first[: len(first) // 2 + 1] + second[len(second) // 2 :]] = None

    def heard(word: jvs.Word) -> list[jvs.Word]:
        slips = [[], [rng.choice(rng.choice(rows))], [word._replace(surface=word.reading)]]
        return rng.choice(slips) if rng.random() < _ERROR_SHARE else [word]

    hypotheses = [[found for word in words for found in heard(word)] or words for words in references]
    for name, sentences in (("reference", references), ("hypothesis", hypotheses)):
        columns = [["".join(word[field] for word in words) for words in sentences] for field in (0, 1)]
        for suffix, readings in (("", columns[1]), ("-bare", [""] * count)):
            lines = map("u{}\t{}\t{}\n".format, range(count), columns[0], readings)
            Path(folder, f"{name}{suffix}.tsv").write_text("id\ttext\treading\n" + "".join(lines), "utf-8")
    return sum(len(word.surface) for words in references for word in words) / count


def time_scoring(source: Path, count: int, repeats: int, folder: Path) -> None:
    with ProcessPoolExecutor(1) as pool:  # so that this process stays small
        length = pool.submit(write_pairs, source, count, folder).result()
    print(f"{count:,} pairs of {length:.1f} characters; {machine()}")
    said, heard, bare_said, bare_heard = (
        folder / f"{name}{suffix}.tsv" for suffix in ("", "-bare") for name in ("reference", "hypothesis")
    )
    score = [*JVS, "score"]
    commands = {
        "jiwer CER": [sys.executable, "-c", JIWER, said, heard],
        "cer, ser_orthographic": [*score, said, heard, "--metrics", "cer,ser_orthographic", "--jobs", "1"],
    }
    for label, files in {
        "both readings": (said, heard),
        "reference's reading": (said, bare_heard),
        "no readings": (bare_said, bare_heard),
    }.items():
        commands[f"default, {label}"] = [*score, *files]
        commands[f"default, {label}, 1 job"] = [*score, *files, "--jobs", "1"]
    run([*score, said, heard])  # fill the cache
    results = compare(commands, repeats)
    for label, (seconds, peak) in results.items():
        ratio = results["jiwer CER"].seconds / seconds
        print(f"{label:36} {seconds:6.2f} s  {peak:4.0f} MB  {ratio:.2f} x jiwer")


def text_pairs(reference: Path, hypothesis: Path) -> list[tuple[str, str]]:
    import jvs

    heard: dict[str | None, str] = {}
    for row in jvs.read_transcripts(hypothesis):
        heard.setdefault(row.id, row.text)
    return [(row.text, heard[row.id]) for row in jvs.read_transcripts(reference) if row.id in heard]


def time_single_pairs(folder: Path, real_files: list[list[Path]]) -> None:
    """The mean CPU time of a call, with the two taking turns. Other pairs warm both up."""
    import jiwer

    import jvs

    scorer = jvs.Scorer()

    def default_metrics(reference: str, hypothesis: str) -> tuple[float | None, ...]:
        score = scorer.pair(reference, hypothesis)
        return score.ser, score.ser_orthographic, score.cer, score.lenient_cer

    def microseconds(pairs: list[tuple[str, str]]) -> list[float]:
        seconds = [0.0, 0.0]
        for start in range(0, len(pairs), _TURN):
            for number, measure in enumerate((default_metrics, jiwer.cer)):
                began = time.process_time()
                for pair in pairs[start : start + _TURN]:
                    measure(*pair)
                seconds[number] += time.process_time() - began
        return [1e6 * total / len(pairs) for total in seconds]

    made = text_pairs(folder / "reference.tsv", folder / "hypothesis.tsv")
    real = list(dict.fromkeys(pair for files in real_files for pair in text_pairs(*files)))
    warming = min(_WARMING_PAIRS, len(made) // 2)
    microseconds(made[:warming])
    for label, pairs in (("made", made[warming:][:_SINGLE_PAIRS]), ("real", real)):
        if pairs:
            own, peer = microseconds(pairs)
            label = f"Scorer.pair, {len(pairs):,} {label} pairs"
            print(f"{label:36} {own:6.1f} µs, jiwer.cer {peer:.1f} µs  {peer / own:.2f} x jiwer")


def sclite_counts(sides: list[list[str]], folder: Path) -> list[tuple[int, ...]]:
    for name, texts in zip(("ref", "hyp"), sides, strict=True):
        lines = (f"{' '.join(text.replace(' ', '␣'))} (s_{number:08})\n" for number, text in enumerate(texts))
        Path(folder, f"{name}.trn").write_text("".join(lines), "utf-8")
    files = ["-r", "ref.trn", "trn", "-h", "hyp.trn", "trn"]
    command = ["sctk", "sclite", *files, "-i", "spu_id", "-e", "utf-8", "-s", "-o", "pra", "stdout"]
    printed = subprocess.check_output(command, cwd=folder, encoding="utf-8", errors="replace")
    return [tuple(map(int, found)) for found in re.findall(r"Scores: \(.*\) \d+ (\d+) (\d+) (\d+)", printed)]


def compare_counts(reference: Path, hypothesis: Path, folder: Path) -> None:
    import jiwer
    import kaldialign

    import jvs

    heard = {row.id: row.text for row in jvs.read_transcripts(hypothesis)}
    pairs = [(row.text, heard.get(row.id, "")) for row in jvs.read_transcripts(reference)]
    characters = jiwer.ReduceToListOfListOfChars()
    scores = {
        "jvs --raw": [jvs.score([a], [b], metrics="cer", raw=True, resamples=0) for a, b in pairs],
        "jiwer": [jiwer.process_characters(a, b, characters, characters) for a, b in pairs],
    }
    counts = {
        name: [(s.substitutions, s.deletions, s.insertions) for s in found] for name, found in scores.items()
    }
    found = (kaldialign.edit_distance(list(a), list(b)) for a, b in pairs)
    counts["kaldialign"] = [(one["sub"], one["del"], one["ins"]) for one in found]
    if shutil.which("sctk"):
        counts["sclite"] = sclite_counts([list(side) for side in zip(*pairs, strict=True)], folder)
    print(f"{hypothesis}: substitutions, deletions, insertions; their sum; utterances whose sum is not jvs's")
    for name, rows in counts.items():
        totals = list(map(sum, zip(*rows, strict=True)))
        differing = sum(sum(a) != sum(b) for a, b in zip(rows, counts["jvs --raw"], strict=True))
        print(f"  {name:12}", *(f"{number:6}" for number in (*totals, sum(totals), differing)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sentences", type=Path, nargs="?")
    parser.add_argument("--pairs", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--agree", nargs=2, type=Path, action="append", default=[], metavar=("REF", "HYP"))
    parser.add_argument("--real", nargs=2, type=Path, action="append", default=[], metavar=("REF", "HYP"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.sentences:
            time_scoring(arguments.sentences, arguments.pairs, arguments.repeats, Path(folder))
            time_single_pairs(Path(folder), arguments.real)
        for reference, hypothesis in arguments.agree:
            compare_counts(reference, hypothesis, Path(folder))


if __name__ == "__main__":
    main()
