"""The part of `jvs normalize` that differs on Spark."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

from jvs.cluster.session import Spark, is_remote, location, open_spark
from jvs.cluster.shipping import ship, unpacked
from jvs.cluster.transcripts import in_order, open_on_spark, write_parquet
from jvs.errors import InputError, option
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import ReadOptions, TranscriptBatch
from jvs.jobs.paths import check_outside
from jvs.normalization.batches import BatchNormalizer, EngineName
from jvs.progress import report_progress


class SparkRun:
    """The executors write Parquet, as a folder. Text comes to the driver, in order."""

    def __init__(
        self, spark: Spark, path: StrPath, options: ReadOptions, output: StrPath, to: str, files: ExitStack
    ) -> None:
        if is_remote(output) and to != "parquet":
            remedy = "give " + option("to", "parquet")
            raise InputError("only Parquet is written to a cluster's file system; " + remedy, output)
        self._output, self._folder = os.fspath(output) if to == "parquet" else None, None
        if self._output and not is_remote(output):
            check_outside([path], output, option("output"))
            self._folder = files.enter_context(open_output_folder(output, "Parquet folder"))
        self._session = files.enter_context(open_spark(spark))
        self._input = files.enter_context(open_on_spark(self._session, path, options))
        self.reader = self._input.reader

    def finished(
        self,
        process: Callable[[BatchNormalizer, TranscriptBatch], tuple[bytes, Any]],
        columns: list[str],
        model: StrPath | None,
        engine: EngineName,
        *,
        large_kana: bool,
        max_doubt: float,
    ) -> Iterator[tuple[bytes, Any]]:
        shipped = ship(self._session, model, engine, large_kana=large_kana, max_doubt=max_doubt)
        report_progress("Normalizing on Spark", None)
        results = self._input.worked(lambda rows, _: process(unpacked(shipped), rows))
        yield from in_order(results, with_data=not self._output)
        if self._folder:
            write_parquet(results, columns, location(parts := self._folder / "parts"))
            for part in parts.iterdir():
                part.rename(self._folder / part.name)
            parts.rmdir()
        elif self._output:
            write_parquet(results, columns, self._output)
