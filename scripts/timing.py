"""Time whole processes for the benchmarks."""

import compileall
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

JVS = [sys.executable, "-m", "jvs"]
Command = Sequence[str | Path]


class Run(NamedTuple):
    seconds: float
    peak_megabytes: float


def run(command: Command, environment: Mapping[str, str] | None = None) -> Run:
    """Linux reports a child's peak as at least its parent's, so callers must stay small."""
    start = time.perf_counter()
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env={**os.environ, **(environment or {})}
    )
    errors = process.stderr.read() if process.stderr else b""
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed:\n{errors.decode()[-2000:]}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024)


def compare(commands: Mapping[str, Command], repeats: int) -> dict[str, Run]:
    """The median of each command, taken in turns so that all meet the same load."""
    # pip compiles what it installs, and so the peers are. A clone may not be, and may not be allowed to.
    compileall.compile_dir(Path(__file__).parents[1] / "jvs", quiet=2)
    runs = [{name: run(command) for name, command in commands.items()} for _ in range(repeats)]
    return {
        name: Run(*map(statistics.median, zip(*(turn[name] for turn in runs), strict=True)))
        for name in commands
    }


def latency(milliseconds: Sequence[float]) -> str:
    slow = statistics.quantiles(milliseconds, n=20)[-1]
    return f"median {statistics.median(milliseconds):.1f} ms, 95% {slow:.1f} ms"


def machine() -> str:
    return f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
