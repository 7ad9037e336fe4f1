"""Time `jvs correct` on one core, whole process, and weigh a list of a million names.

    .venv/bin/python scripts/benchmark_correct.py DATA/
    .venv/bin/python scripts/benchmark_correct.py DATA/ --scale

DATA/ holds whisper/, recognizer/ and readings/. Whisper's lists are repeated under new ids; jvs keeps no
result, so that saves it nothing. The peer is MeCab, which only cuts the same hypotheses into words.

--scale gives the seconds and the peak memory at N and at 10 N rows instead, with --changes and --html.
Each row is a different pair of Whisper's hypotheses, and the domain is that of the examples.
"""

import argparse
import csv
import json
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from benchmark_normalize import read_names, write_queries
from timing import JVS, compare, machine, run

_EXAMPLES = Path(__file__).parents[1] / "examples" / "correct"
_KINDS = ("nbest.tsv", "txt", "jsonl")
_MECAB = """
import sys, fugashi
parse = fugashi.Tagger("-Owakati").parse
for line in open(sys.argv[1], encoding="utf-8"):
    print(parse(line.rstrip().rpartition("\\t")[2]))
"""


def repeated(source: Path, copies: int, ranks: int, path: Path) -> int:
    """Returns how many utterances were written."""
    with source.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    with path.open("w", encoding="utf-8") as file:
        file.write("id\trank\tscore\ttext\n")
        for copy in range(copies):
            for row in (row for row in rows if int(row["rank"]) <= ranks):
                file.write(f"{row['id']}.{copy}\t{row['rank']}\t{row['score']}\t{row['text']}\n")
    return copies * len({row["id"] for row in rows})


def distinct_texts(folder: Path) -> Iterator[str]:
    heard: dict[str, None] = {}
    for path in sorted(folder.glob("*.nbest.tsv")):
        with path.open(encoding="utf-8") as file:
            rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
            heard |= dict.fromkeys(row["text"] for row in rows if len(row["text"]) < 60)
    texts = list(heard)
    for step in range(1, len(texts)):
        yield from (f"{text} {texts[at - step]}" for at, text in enumerate(texts))


def write_rows(texts: Iterator[str], kind: str, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        if kind == "nbest.tsv":
            file.write("id\trank\tscore\ttext\n")
        for row, text in enumerate(texts):
            if kind == "nbest.tsv":
                file.write(f"u{row // 5}\t{row % 5 + 1}\t{-1 - row % 5}\t{text}\n")
            elif kind == "jsonl":
                file.write(
                    json.dumps({"audio_filepath": f"{row}.wav", "text": text}, ensure_ascii=False) + "\n"
                )
            else:
                file.write(text + "\n")


def scale(data: Path, rows: int, kinds: list[str], work: Path) -> None:
    domain = ["--text", _EXAMPLES / "requests.txt", "--words", _EXAMPLES / "names.tsv"]
    outputs = ["-o", work / "out", "--changes", work / "changes.tsv", "--html", work / "changes.html"]
    run([*JVS, "correct", _EXAMPLES / "heard.txt", *domain, *outputs])  # compiles, if that is needed
    for kind in kinds:
        for count in (rows, 10 * rows):
            heard = work / f"heard.{kind}"
            write_rows(islice(distinct_texts(data / "whisper" / "requests"), count), kind, heard)
            found = run([*JVS, "correct", "--jobs", "1", heard, *domain, *outputs])
            print(f"{kind}, {count:,} rows: {found.seconds:.1f} s, {found.peak_megabytes:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--names", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scale", type=int, nargs="?", const=10_000, metavar="N")
    parser.add_argument(
        "--kind", choices=_KINDS, action="append", help="the files for --scale; by default, all"
    )
    arguments = parser.parse_args()
    data, correct = arguments.data, [*JVS, "correct", "--jobs", "1"]
    print(machine())
    with tempfile.TemporaryDirectory() as work:
        if arguments.scale:
            scale(data, arguments.scale, arguments.kind or list(_KINDS), Path(work))
            return
        heard, names, adapted = (Path(work, name) for name in ("heard.tsv", "names.tsv", "adapted"))
        made = run([*JVS, "adapt", data / "recognizer" / "adapt.tsv.gz", "-o", adapted])
        print(f"adapting: {made.seconds:.1f} s, {made.peak_megabytes:.0f} MB")
        for label, copies, ranks in (("best hypotheses", 250, 1), ("ten-best lists", 25, 10)):
            count = repeated(data / "whisper" / "requests" / "base-eval.nbest.tsv", copies, ranks, heard)
            commands = {
                "jvs": [*correct, heard, "--adapted", adapted],
                "MeCab": [JVS[0], "-c", _MECAB, heard],
            }
            own, peer = compare(commands, arguments.repeats).values()
            print(
                f"{count:,} {label}: {count / own.seconds:,.0f} a second, {own.peak_megabytes:.0f} MB, "
                f"{peer.seconds / own.seconds:.2f} times MeCab's rate"
            )
        parts = read_names([data / "readings" / f"{name}.tsv" for name in ("surnames", "given", "stations")])
        write_queries(parts, arguments.names, names)
        count = repeated(data / "whisper" / "words" / "small-eval.nbest.tsv", 1, 10, heard)
        for label, options in (("open", []), ("closed", ["--closed"])):
            found = run([*correct, heard, "--words", names, *options])
            print(
                f"{arguments.names:,} names, {label}, and {count} lists: "
                f"{found.seconds:.1f} s, {found.peak_megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main()
