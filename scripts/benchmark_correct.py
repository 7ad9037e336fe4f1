"""Time `jvs correct` on one core, whole process, and weigh a list of a million names.

    .venv/bin/python scripts/benchmark_correct.py DATA/

DATA/ holds whisper/, recognizer/ and readings/. Whisper's lists are repeated under new ids; jvs keeps no
result, so that saves it nothing. The peer is MeCab, which only cuts the same hypotheses into words.
"""

import argparse
import csv
import tempfile
from pathlib import Path

from benchmark_normalize import read_names, write_queries
from timing import JVS, compare, machine, run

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--names", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    data, correct = arguments.data, [*JVS, "correct", "--jobs", "1"]
    print(machine())
    with tempfile.TemporaryDirectory() as work:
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
