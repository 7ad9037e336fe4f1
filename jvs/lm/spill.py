"""Rows that stay in memory while they are few, and go to a temporary file when they are not."""

import os
import tempfile
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

import numpy as np

from jvs.errors import OutputError, option
from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.lm.sorting import COUNT_COLUMNS, distinct

_USUAL_RUN_ROWS = 1 << 20  # longer runs sort more slowly, so they are only for keeping the runs few
_USUAL_RUNS = 128
_LEAST_MERGED_ROWS = 64


@dataclass
class Scratch:
    """`memory` is in bytes: half for sorting, and a quarter for rows that need not go to disk yet."""

    memory: int
    folder: StrPath | None = None
    holds_rows: bool = True
    files: ExitStack = field(default_factory=ExitStack)
    held: int = 0


class RowFile:
    """Rows of 32-bit numbers, which are appended and then read."""

    def __init__(self, scratch: Scratch, width: int) -> None:
        self.width, self.count = width, 0
        self._scratch, self._held = scratch, 0
        folder = None if scratch.folder is None else os.fspath(scratch.folder)
        self._file = tempfile.SpooledTemporaryFile(dir=folder)  # noqa: SIM115
        self._is_on_disk = False
        scratch.files.callback(self.close)

    def append(self, rows: Array) -> None:
        scratch = self._scratch
        try:
            if not self._is_on_disk and scratch.held + rows.nbytes > scratch.holds_rows * scratch.memory // 4:
                self._file.rollover()
                self._hold(-self._held)
                self._is_on_disk = True
            self._file.write(np.ascontiguousarray(rows).reshape(-1).data)
            self._file.flush()
        except OSError as error:
            folder = scratch.folder or tempfile.gettempdir()
            remedy = "choose another folder with " + option("temp_dir")
            raise OutputError(f"cannot write counts to {folder} ({error.strerror}); " + remedy) from error
        self.count += len(rows)
        self._hold(rows.nbytes * (not self._is_on_disk))

    def read(self, start: int, stop: int) -> Array:
        rows = np.empty((min(stop, self.count) - start, self.width), np.uint32)
        self._file.seek(start * self.width * 4)
        self._file.readinto(rows.reshape(-1).data)
        return rows

    def close(self) -> None:
        self._hold(-self._held)
        with suppress(OSError):  # a full disk has been reported already
            self._file.close()

    def _hold(self, size: int) -> None:
        self._held += size
        self._scratch.held += size


class Sorter:
    """Takes counted rows in any order, and gives them back sorted and merged."""

    def __init__(self, scratch: Scratch, order: int, word_count: int, expected_rows: int) -> None:
        self._order, self._word_count = order, word_count
        width = order + COUNT_COLUMNS
        # One sorter merges while the next one fills, and each has two buffers.
        most = max(scratch.memory // 2 // (4 * 4 * width), _LEAST_MERGED_ROWS)
        size = max(min(max(_USUAL_RUN_ROWS, expected_rows // _USUAL_RUNS), most, expected_rows), 1)
        self._buffer, self._spare = np.empty((2, size, width), np.uint32)
        self._used = 0
        self._runs, self._bounds = RowFile(scratch, width), [0]

    def add(self, rows: Array) -> None:
        while len(rows):
            if self._used == len(self._buffer):
                self._write_run()
            taken, rows = np.split(rows, [len(self._buffer) - self._used])
            self._buffer[self._used : self._used + len(taken)] = taken
            self._used += len(taken)

    def sorted(self) -> Iterator[Array]:
        """Each block is good only until the next."""
        if len(self._bounds) == 1:
            yield self._distinct(self._buffer[: self._used])
        else:
            self._write_run()
            yield from self._merged()
        self._runs.close()

    def _distinct(self, rows: Array) -> Array:
        return distinct(
            rows, self._word_count, self._order, self._spare if rows.size <= self._spare.size else None
        )

    def _write_run(self) -> None:
        self._runs.append(self._distinct(self._buffer[: self._used]))
        self._bounds.append(self._runs.count)
        self._used = 0

    def _merged(self) -> Iterator[Array]:
        places, ends = self._bounds[:-1], self._bounds[1:]
        step = max(len(self._buffer) // len(places), _LEAST_MERGED_ROWS)
        if step * len(places) > len(self._buffer):
            self._buffer = np.empty((step * len(places), self._runs.width), np.uint32)

        def key(row: Array) -> list[int]:
            return row[: self._order].tolist()  # type: ignore[no-any-return]

        while active := [run for run, end in enumerate(ends) if places[run] < end]:
            # No run has a row up to `limit` beyond its next `step` rows.
            lasts = (places[run] + step for run in active if places[run] + step < ends[run])
            limit = min((key(self._runs.read(last - 1, last)[0]) for last in lasts), default=None)
            used = 0
            for run in active:
                rows = self._runs.read(places[run], min(places[run] + step, ends[run]))
                count = len(rows) if limit is None else bisect_right(rows, limit, key=key)
                self._buffer[used : used + count] = rows[:count]
                used, places[run] = used + count, places[run] + count
            yield self._distinct(self._buffer[:used])
