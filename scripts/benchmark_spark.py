"""Compare Spark with one machine: the results, also when tasks fail, and the rate of a core.

    .venv/bin/python scripts/benchmark_spark.py READINGS... [--rows N] [--only equal rates]

Each query is two rows of the READINGS files, with a count. Two executors have a core each.
"""

import argparse
import filecmp
import os
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow.parquet
import pyspark
from timing import machine

import jvs
from jvs.cluster import session

CORES, EQUAL_ROWS = 2, 1_000_000
Job = Callable[[Path, Path, Any], object]


def train(text: Path, output: Path, spark: Any) -> None:
    (jvs.cluster.train(text, spark=spark) if spark else jvs.lm.train(text)).save(output)


JOBS: dict[str, Job] = {
    "words.tsv": lambda log, output, spark: jvs.normalize_file(log, output, spark=spark),
    "words.parquet": lambda log, output, spark: jvs.normalize_file(log, output, spark=spark),
    "corpus": lambda log, output, spark: jvs.build_corpus(log, output, spark=spark),
    "lm.arpa": lambda _, output, spark: train(output.with_name("corpus") / "corpus.txt", output, spark),
}


def write_log(rows: list[jvs.Transcript], count: int, path: Path) -> Path:
    rng = random.Random(0)
    with path.open("w") as file:
        file.write("id\ttext\treading\tcount\n")
        for number in range(count):
            first, second = rng.sample(rows, 2)
            said = f"{first.text} {second.text}\t{first.reading}{second.reading}"
            file.write(f"q{number}\t{said}\t{rng.randint(1, 9)}\n")
    return path


def run_all(log: Path, folder: Path, spark: Any) -> dict[str, float]:
    folder.mkdir()
    seconds = {}
    for name, job in JOBS.items():
        start = time.perf_counter()
        job(log, folder / name, spark)
        seconds[name] = time.perf_counter() - start
    return seconds


def are_equal(first: Path, second: Path) -> bool:
    if first.suffix == ".parquet":
        return (
            pyarrow.parquet.read_table(first)
            .sort_by("id")
            .equals(pyarrow.parquet.read_table(second).sort_by("id"))
        )
    if first.is_dir():
        return all(are_equal(path, second / path.name) for path in first.iterdir())
    return filecmp.cmp(first, second, shallow=False)


def equal(spark: Any, rows: list[jvs.Transcript], _: int, folder: Path) -> None:
    log, plain = write_log(rows, EQUAL_ROWS, folder / "log.tsv"), session.map_arrow

    def failing(frame: Any, work: Callable[[Iterator[Any]], Iterator[Any]], schema: Any) -> Any:
        def once(batches: Iterator[Any]) -> Iterator[Any]:
            task = pyspark.TaskContext.get()
            for batch in work(batches):
                yield batch
                if not (task.attemptNumber() or task.partitionId()):
                    (folder / f"failed-{task.stageId()}").touch()
                    os._exit(1)

        return plain(frame, once, schema)

    run_all(log, folder / "local", None)
    for name, session.map_arrow in (("retried", failing), ("spark", plain)):
        run_all(log, folder / name, spark)
        print(
            f"  {name}:",
            {output: are_equal(folder / "local" / output, folder / name / output) for output in JOBS},
        )
    print(f"  {len(list(folder.glob('failed-*')))} tasks died after their first batch")


def rates(spark: Any, rows: list[jvs.Transcript], count: int, folder: Path) -> None:
    run_all(write_log(rows, 50_000, folder / "warm.tsv"), folder / "warm", spark)
    log = write_log(rows, count, folder / "log.tsv")
    local, spread = run_all(log, folder / "local", None), run_all(log, folder / "spark", spark)
    for name in JOBS:
        one, each = count / local[name], count / spread[name] / CORES
        print(f"  {name}: {one:,.0f} rows a second, and {each:,.0f} a core on Spark ({each / one:.2f})")


def main() -> None:
    steps = {"equal": equal, "rates": rates}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readings", nargs="+", type=Path)
    parser.add_argument("--rows", type=int, default=3_000_000)
    parser.add_argument("--only", nargs="+", choices=steps, default=list(steps))
    given = parser.parse_args()
    rows = [row for path in given.readings for row in jvs.read_transcripts(path)]
    os.environ |= {"SPARK_HOME": str(Path(pyspark.__file__).parent), "SPARK_SCALA_VERSION": "2.13"}
    print(machine())
    start = time.perf_counter()
    with session.open_spark(f"local-cluster[{CORES},1,1024]") as spark:
        print(f"Spark starts in {time.perf_counter() - start:.0f} s")
        for name in given.only:
            with tempfile.TemporaryDirectory() as folder:
                steps[name](spark, rows, given.rows, Path(folder))


if __name__ == "__main__":
    main()
