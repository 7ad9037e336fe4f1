"""Time `Normalizer.normalize`, one call a row, against fugashi's words and kana in the same process.

    .venv/bin/python scripts/benchmark_call.py stations.tsv [--model DIR]

The file has `text` and `reading` columns. Rows that jvs flags are among those timed.
"""

import argparse
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import fugashi
from benchmark_normalize import read_names
from timing import machine

import jvs

Call = Callable[[str, str], object]


def microseconds(call: Call, rows: Sequence[tuple[str, str]]) -> float:
    start = time.perf_counter()
    for text, reading in rows:
        call(text, reading)
    return (time.perf_counter() - start) / len(rows) * 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", type=Path)
    parser.add_argument("--model", help="a recognizer's model, in place of the default")
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    rows, normalizer, tagger = (
        read_names([arguments.names]),
        jvs.Normalizer(arguments.model),
        fugashi.Tagger(),
    )
    calls: dict[str, Call] = {
        "fugashi": lambda text, _: [(word.surface, word.feature.kana) for word in tagger(text)],
        "jvs, with the reading": lambda text, reading: normalizer.normalize(text, reading).words,
        "jvs, predicting": lambda text, _: normalizer.normalize(text).words,
    }
    turns = [
        {name: microseconds(call, rows) for name, call in calls.items()} for _ in range(arguments.repeats)
    ]
    print(f"{len(rows):,} rows; {machine()}")
    for name in calls:
        each = statistics.median(turn[name] for turn in turns)
        ratio = statistics.median(turn["fugashi"] / turn[name] for turn in turns)
        print(f"{name:22} {each:6.1f} µs a call  {ratio:.2f} x fugashi")


if __name__ == "__main__":
    main()
