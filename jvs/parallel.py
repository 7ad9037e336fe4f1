"""Run work on threads, keeping its order and a bound on memory."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from jvs.errors import InputError

T = TypeVar("T")
R = TypeVar("R")


def available_jobs(most: int = 4) -> int:
    """The cores that this process may use. Beyond a few, the code that holds the GIL sets the pace."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, most)


def in_order(work: Callable[[T], R], items: Iterable[T], jobs: int) -> Iterator[R]:
    """Like `map`. It pays only where `work` spends its time in code that releases the GIL."""
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    return map(work, items) if jobs == 1 else _on_threads(work, items, jobs)


def _on_threads(work: Callable[[T], R], items: Iterable[T], jobs: int) -> Iterator[R]:
    pending: deque[Future[R]] = deque()
    pool = ThreadPoolExecutor(jobs)
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
