"""Time `jvs score` on long recordings, and compare joined scores with those of a table.

    .venv/bin/python scripts/benchmark_recordings.py --text SENTENCES.txt --agree REF.tsv HYP.tsv

SENTENCES has a sentence on each line. Times are of the whole process, in seconds of CPU.
`--agree` takes real output, and uses sclite too if Debian's sctk is installed.
"""

import argparse
import gzip
import random
import re
import resource
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from pathlib import Path

from timing import JVS, Command, machine, run

_ERROR_SHARE = 0.12


def write_srt(path: Path, cues: Sequence[str]) -> Path:
    def clock(seconds: int) -> str:
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02},000"

    blocks = (f"{n + 1}\n{clock(3 * n)} --> {clock(3 * n + 3)}\n{cue}\n\n" for n, cue in enumerate(cues))
    path.write_text("".join(blocks), "utf-8")
    return path


def recut(text: str, rng: random.Random, shortest: int = 8, longest: int = 40) -> list[str]:
    """Anywhere, even inside words and numbers."""
    edges = [0]
    while edges[-1] < len(text):
        edges.append(edges[-1] + rng.randint(shortest, longest))
    return [text[start:end] for start, end in pairwise(edges)]


def take(lines: Iterator[str], characters: int) -> list[str]:
    sentences = []
    while characters > 0:
        if sentence := re.sub(r"[\W_]", "", next(lines)):
            sentences.append(sentence)
            characters -= len(sentence)
    return sentences


def misheard(text: str, rng: random.Random) -> str:
    def slip(letter: str) -> str:
        return rng.choice(["", rng.choice(text), letter + rng.choice(text)])

    return "".join(slip(letter) if rng.random() < _ERROR_SHARE else letter for letter in text)


def commands_for(source: Path, size: int, folder: Path) -> dict[str, Command]:
    rng, opener = random.Random(0), gzip.open if source.suffix == ".gz" else open
    with opener(source, "rt", encoding="utf-8") as lines:
        sentences = take(lines, size)
        other = "".join(take(islice(lines, 50_000, None), size))
    heard, tenth = misheard("".join(sentences), rng), size // 10
    loop = "ご視聴ありがとうございました" * (tenth // 14)
    texts = {
        "near": heard,
        "broken": heard[: 2 * tenth] + heard[3 * tenth : 7 * tenth] + loop + heard[7 * tenth :],
        "other": other,
    }
    near, broken, unrelated = (write_srt(folder / f"{name}.srt", recut(texts[name], rng)) for name in texts)
    cues, line = write_srt(folder / "reference.srt", sentences), folder / "reference.txt"
    for name, text in {**texts, "reference": "".join(sentences)}.items():
        Path(folder, f"{name}.txt").write_text(text + "\n", "utf-8")
    score, page = [*JVS, "score"], ["--html", folder / "report.html"]
    return {
        "subtitles": [*score, cues, near],
        "a tenth lost, and a loop as long": [*score, cues, broken],
        "unrelated text": [*score, cues, unrelated],
        "the reference as one line": [*score, line, near],
        "each side as one line, not joined": [*score, line, folder / "near.txt"],
        "the same, unrelated": [*score, line, folder / "other.txt"],
        "the first three at once, with --html": [*score, cues, near, broken, unrelated, *page],
    }


def cpu_and_peak(command: Command) -> tuple[float, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = run(command).peak_megabytes
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, peak


def time_scoring(source: Path, sizes: Sequence[int], folder: Path) -> None:
    print(f"{' and '.join(f'{size:,}' for size in sizes)} characters; {machine()}")
    results: dict[str, list[tuple[float, float]]] = {}
    for size in sizes:
        commands = commands_for(source, size, folder)
        if not results:
            run(commands["subtitles"])  # fill the cache
        for label, command in commands.items():
            results.setdefault(label, []).append(cpu_and_peak(command))
    for label, found in results.items():
        times = "".join(f"{seconds:7.1f} s" for seconds, _ in found)
        print(f"{label:38}{times}  {found[-1][0] / found[0][0]:5.1f} times  {found[-1][1]:4.0f} MB")


def write_nist(pairs: Sequence[tuple[str, str]], rng: random.Random, folder: Path) -> list[Path]:
    """Two channels with gaps and ignored segments. Each character is a word, and some stray."""
    segments, words = [], []
    for number, (reference, hypothesis) in enumerate(pairs):
        channel, start = "AB"[2 * number // len(pairs)], 5.0 * number + 1
        text = "IGNORE_TIME_SEGMENT_IN_SCORING" if number % 17 == 3 else " ".join(reference)
        segments.append(f"talk {channel} s{channel} {start:.2f} {start + 4.1:.2f} {text}\n")
        starts = sorted(rng.sample(range(-30, 440, 2), len(hypothesis)))
        words += [
            f"talk {channel} {start + at / 100:.2f} 0.04 {letter}\n"
            for at, letter in zip(starts, hypothesis, strict=True)
        ]
    paths = [folder / "reference.stm", folder / "hypothesis.ctm"]
    for path, lines in zip(paths, (segments, words), strict=True):
        path.write_text("".join(lines), "utf-8")
    return paths


def compare_with_sclite(stm: Path, ctm: Path) -> None:
    import jvs

    command = ["sctk", "sclite", "-r", stm, "stm", "-h", ctm, "ctm", "-e", "utf-8", "-o", "pra", "stdout"]
    printed = subprocess.check_output(command, encoding="utf-8", errors="replace")
    rows = [list(map(int, row.split())) for row in re.findall(r"Scores: \(.*\) ([\d ]+)", printed)]
    theirs = len(rows), sum(any(row[1:]) for row in rows), sum(sum(row[:3]) for row in rows)
    score = jvs.score(stm, ctm, metrics="cer,ser_orthographic", resamples=0)
    cer, ser = score.rates["cer"], score.rates["ser_orthographic"]
    print("  stm with ctm: segments, wrong ones, characters, edits")
    print("    sclite", *theirs, sum(sum(row[1:]) for row in rows))
    print("    jvs   ", ser.total, ser.errors, cer.total, cer.errors)


def compare_forms(reference: Path, hypothesis: Path, folder: Path) -> None:
    import jvs

    rng, scorer = random.Random(0), jvs.Scorer(resamples=0)
    table = scorer.score(reference, hypothesis)
    rows = table.per_utterance()
    clips = Path(tempfile.mkdtemp(dir=folder))
    for row in rows:
        Path(clips, f"{row.id}.txt").write_text(row.hypothesis + "\n", "utf-8")
    said, heard = [row.reference for row in rows], [row.hypothesis for row in rows]
    subtitles = write_srt(folder / "hypothesis.srt", recut("".join(heard), rng))
    forms = {
        "table": lambda: table,
        "folder": lambda: scorer.score(reference, clips),
        "subtitles, cut alike": lambda: scorer.score(reference, write_srt(folder / "alike.srt", heard)),
        "subtitles, cut anywhere": lambda: scorer.score(reference, subtitles),
        "both cut anywhere": lambda: scorer.score(
            write_srt(folder / "r.srt", recut("".join(said), rng)), subtitles
        ),
        "one line each": lambda: scorer.score(["".join(said)], ["".join(heard)]),
    }
    print(f"{hypothesis}: {', '.join(table.rates)}")
    for label, score in forms.items():
        print(f"  {label:24}", *(f"{100 * rate.value:7.2f}" for rate in score().rates.values()))
    if shutil.which("sctk"):
        chunks = [row.alignment for row in rows]
        pairs = [("".join(c.reference for c in one), "".join(c.hypothesis for c in one)) for one in chunks]
        plain = [(re.sub(r"\W", "", first), re.sub(r"\W", "", second)) for first, second in pairs]
        compare_with_sclite(*write_nist(plain, rng, folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--text", type=Path, metavar="SENTENCES")
    parser.add_argument("--sizes", type=int, nargs="+", default=[20_000, 200_000])
    parser.add_argument("--agree", nargs=2, type=Path, action="append", default=[], metavar=("REF", "HYP"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.text:
            time_scoring(arguments.text, arguments.sizes, Path(folder))
        for reference, hypothesis in arguments.agree:
            compare_forms(reference, hypothesis, Path(folder))


if __name__ == "__main__":
    main()
