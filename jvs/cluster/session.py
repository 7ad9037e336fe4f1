"""Start Spark, and run functions over its Arrow batches."""

import os
import re
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jvs.errors import InputError, JvsError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.parquet import ArrowBatch, arrow

Spark = Any  # a master's URL, or a SparkSession
Frame = Any
SUBMITTED = "submit"  # in place of a master: the one that spark-submit was given
_SETTINGS = {
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "FATAL",
    "spark.driver.defaultJavaOptions": "-XX:+ExitOnOutOfMemoryError",  # or the job would wait for ever
    "spark.sql.files.maxPartitionBytes": "16m",
    "spark.sql.execution.arrow.maxRecordsPerBatch": "50000",
}
_ON_ONE_MACHINE = {
    "spark.ui.enabled": "false",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
}
_STOPS = (signal.SIGINT, signal.SIGTERM)
_CAUSE = re.compile(r"^(?:Caused by: |: )?(?:[\w.$]+\.)?\w*(?:Error|Exception): (.+)", re.MULTILINE)


@contextmanager
def open_spark(spark: Spark) -> Iterator[Any]:
    """A session that the caller gave, or already had, is left running."""
    try:
        import pandas  # noqa: F401  # mapInArrow insists on it
        from py4j.protocol import Py4JError
        from pyspark.errors import PySparkException
        from pyspark.sql import SparkSession
    except ImportError as error:
        raise InputError(
            option("spark") + ' needs the spark extra; in the clone of jvs, run: pip install ".[spark]"'
        ) from error
    arrow()
    given, session = (SparkSession.getActiveSession() if isinstance(spark, str) else spark), None
    try:
        with _undisturbed():
            session = given or _started(SparkSession.builder, spark)
        yield session
    except (Py4JError, PySparkException) as error:
        text = str(error)
        cause = [text.split("\n")[0], *_CAUSE.findall(text)][-1][:500]
        remedy = "; install jvs on the executors, and name their Python in PYSPARK_PYTHON" * (
            "No module named" in cause
        )
        raise JvsError(f"Spark failed: {cause}{remedy}") from error
    finally:
        if session and not given:
            session.stop()


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A JVM that is left while it starts never ends. This also drops pyspark's faulty handler."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {name: signal.signal(name, lambda number, _: caught.append(number)) for name in _STOPS}
    try:
        yield
    finally:
        for name, handler in handlers.items():
            signal.signal(name, handler)
    for number in caught:
        signal.raise_signal(number)


def _started(builder: Any, master: str) -> Any:
    is_submitted = "PYSPARK_GATEWAY_PORT" in os.environ
    if master == SUBMITTED and not is_submitted:
        raise InputError(
            option("spark", SUBMITTED) + " is for spark-submit; here, name a master such as local[*]"
        )
    if not (
        is_submitted
        or shutil.which(
            "java", path=Path(os.environ["JAVA_HOME"], "bin") if os.environ.get("JAVA_HOME") else None
        )
    ):
        raise InputError(
            "Spark needs Java 17 or later; install it (on Debian, default-jre-headless), or mend JAVA_HOME"
        )
    settings = {"spark.app.name": "jvs", **_SETTINGS} if not is_submitted else {}
    settings["spark.sql.legacy.parquet.nanosAsLong"] = "true"  # or pandas's times would stop the job
    if not is_submitted:
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    if master.startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        settings |= _ON_ONE_MACHINE
    return builder.config(
        map=settings | ({} if master == SUBMITTED else {"spark.master": master})
    ).getOrCreate()


def map_arrow(
    frame: Frame, work: Callable[[Iterator[ArrowBatch]], Iterator[ArrowBatch]], schema: Any
) -> Frame:
    """All work on the executors goes through here. It only returns rows, so a task can be run again."""
    return frame.mapInArrow(work, schema)


def fetched(frame: Frame) -> Iterator[Any]:
    """The rows, a partition at a time. The frame's own iterator leaves them all in the driver's JVM."""
    return frame.rdd.toLocalIterator(prefetchPartitions=True)  # type: ignore[no-any-return]


def spread(frame: Frame, pieces: int) -> Frame:
    """A gzip file is one partition, which would leave the other cores idle."""
    cores = frame.sparkSession.sparkContext.defaultParallelism
    wanted = max(min(pieces, cores), pieces // 64)
    return frame.repartition(2 * wanted) if frame.rdd.getNumPartitions() < wanted else frame


def is_remote(path: StrPath) -> bool:
    return re.match(r"[a-zA-Z][\w+.-]+:/", os.fspath(path)) is not None


def location(path: StrPath) -> str:
    """A plain path is a local one, whatever the cluster's own file system is."""
    if is_remote(path):
        return os.fspath(path)
    absolute = os.fspath(Path(path).absolute())
    return "file://" + (escaped(absolute) if Path(path).exists() else absolute)


def escaped(name: str) -> str:
    """So that Spark does not take it for a pattern."""
    return re.sub(r"[][{}*?\\]", r"\\\g<0>", name)
