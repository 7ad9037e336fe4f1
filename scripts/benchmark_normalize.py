"""Time `jvs normalize` against MeCab and Sudachi, whole process, from a file to a file.

    .venv/bin/python scripts/benchmark_normalize.py NAMES.tsv... [--model DIR] [--scale] [--start-up]

Each query joins two names drawn from the given files, which have `text` and `reading` columns.
"""

import argparse
import csv
import gzip
import math
import random
import sys
import tempfile
from pathlib import Path

from timing import JVS, compare, machine, run

MECAB = r"""
import sys, fugashi, unidic_lite
folder = unidic_lite.DICDIR
formats = r'-O "" -F "%m:%f[17]\s" -U "%m:\s" -E ""'
parse = fugashi.GenericTagger(f'-r "{folder}/mecabrc" -d "{folder}" {formats}').parse
with open(sys.argv[1], encoding="utf-8") as rows, open(sys.argv[2], "w", encoding="utf-8") as out:
    next(rows)
    for row in rows:
        name, text, _ = row.split("\t")
        out.write(f"{name}\t{text}\t{parse(text)}\n")
"""
SUDACHI = r"""
import sys, sudachipy
tokenize = sudachipy.Dictionary().tokenizer(sudachipy.SplitMode.A, fields={"reading_form"}).tokenize
with open(sys.argv[1], encoding="utf-8") as rows, open(sys.argv[2], "w", encoding="utf-8") as out:
    next(rows)
    for row in rows:
        name, text, _ = row.split("\t")
        words = " ".join([f"{word.surface()}:{word.reading_form()}" for word in tokenize(text)])
        out.write(f"{name}\t{text}\t{words}\n")
"""


def read_names(paths: list[Path]) -> list[tuple[str, str]]:
    names = {}
    for path in paths:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8", newline="") as file:
            rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
            names.update((row["text"], row["reading"]) for row in rows)
    return list(names.items())


def write_queries(names: list[tuple[str, str]], count: int, path: Path) -> None:
    """Distinct pairs in a scattered order, without holding them: a stride through all the pairs."""
    pairs, rng = len(names) ** 2, random.Random(0)
    if count > pairs:
        raise SystemExit(f"{len(names)} names make fewer than {count} queries")
    stride = next(
        stride for stride in iter(lambda: rng.randrange(pairs), None) if math.gcd(stride, pairs) == 1
    )
    with path.open("w", encoding="utf-8") as file:
        file.write("id\ttext\treading\n")
        for number in range(count):
            first, second = (names[index] for index in divmod(number * stride % pairs, len(names)))
            file.write(f"q{number}\t{first[0]}{second[0]}\t{first[1]}{second[1]}\n")


def time_start_up(folder: Path, repeats: int) -> None:
    example = [*JVS, "normalize", Path(__file__).parent.parent / "examples" / "queries.tsv"]
    first = run(example, {"JVS_CACHE_DIR": str(folder / "cache")})
    print(f"first run     {first.seconds:6.2f} s  {first.peak_megabytes:4.0f} MB")
    for name, result in compare({"example file": example, "--help": [*JVS, "--help"]}, repeats).items():
        print(f"{name:13} {result.seconds:6.2f} s  {result.peak_megabytes:4.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="+", type=Path)
    parser.add_argument("--model", help="a recognizer's model, in place of the default")
    parser.add_argument("--rows", type=int, default=500_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scale", action="store_true", help="also run ten times the rows, for memory")
    parser.add_argument(
        "--start-up", action="store_true", help="also time a first run, a small file and --help"
    )
    arguments = parser.parse_args()
    names = read_names(arguments.names)
    print(f"{arguments.rows:,} queries from {len(names):,} names; {machine()}")
    with tempfile.TemporaryDirectory() as name:
        queries, output = Path(name, "queries.tsv"), Path(name, "output.tsv")
        model = ["--model", arguments.model] if arguments.model else []
        normalize = [*JVS, "normalize", *model, queries, "-o", output, "--jobs"]
        write_queries(names, min(20_000, arguments.rows), queries)
        run([*normalize, "1"])  # fill the cache
        write_queries(names, arguments.rows, queries)
        commands = {
            "MeCab": [sys.executable, "-c", MECAB, queries, output],
            **({} if arguments.model else {"Sudachi": [sys.executable, "-c", SUDACHI, queries, output]}),
            "jvs --jobs 1": [*normalize, "1"],
            "jvs --jobs 2": [*normalize, "2"],
        }
        results = compare(commands, arguments.repeats)
        for label, (seconds, peak) in results.items():
            rate, ratio = arguments.rows / seconds, results["MeCab"].seconds / seconds
            print(f"{label:13} {seconds:6.2f} s  {peak:4.0f} MB  {rate:8,.0f} rows/s  {ratio:.2f} x MeCab")
        print(
            f"2 jobs run at {results['jvs --jobs 1'].seconds / results['jvs --jobs 2'].seconds:.2f} x 1 job"
        )
        if arguments.scale:
            write_queries(names, 10 * arguments.rows, queries)
            seconds, peak = run([*normalize, "1"])
            print(f"10 x the rows {seconds:6.2f} s  {peak:4.0f} MB")
        if arguments.start_up:
            time_start_up(Path(name), arguments.repeats)


if __name__ == "__main__":
    main()
