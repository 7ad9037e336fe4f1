"""What the commands show on standard error, and how they end on a closed pipe."""

import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from jvs.errors import Message, for_command_line
from jvs.formats.files.streams import open_output
from jvs.reports.columns import table


class _Messages(logging.Handler):
    """Prints the library's messages, and on a terminal draws its progress."""

    def __init__(self) -> None:
        super().__init__()
        self._bar: Any = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.DEBUG:
            say(record.msg if isinstance(record.msg, Message) and not record.args else record.getMessage())
        elif sys.stderr.isatty() and not (getattr(record, "is_writing", False) and sys.stdout.isatty()):
            self._draw(record.getMessage(), getattr(record, "fraction", None), getattr(record, "count", None))
        else:
            self.clear()

    def clear(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def _draw(self, activity: str, fraction: float | None, count: int | None) -> None:
        from rich import console, progress

        if count == 0:  # the first batch: most files are done before a bar would help
            self.clear()
            return
        if self._bar and self._bar.tasks[0].fields["activity"] != activity:
            self.clear()
        if not self._bar:
            self._bar = progress.Progress(
                progress.TextColumn("{task.description}"),
                progress.BarColumn(),
                progress.TaskProgressColumn(),
                progress.TimeElapsedColumn(),
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(activity, total=None if fraction is None else 1, activity=activity)
            self._bar.start()
        description = f"{activity} ({count:,} rows)" if count else activity
        self._bar.update(self._bar.task_ids[0], description=description, completed=fraction)


_MESSAGES = _Messages()


@contextmanager
def showing_progress() -> Iterator[None]:
    logger = logging.getLogger("jvs")
    logger.addHandler(_MESSAGES)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        _MESSAGES.clear()
        logger.removeHandler(_MESSAGES)


@contextmanager
def quiet_on_closed_pipe() -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit would complain
        raise SystemExit(0) from None


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def say(*messages: str) -> None:
    _MESSAGES.clear()
    for message in messages:
        print(for_command_line(message), file=sys.stderr)


def show(text: str) -> None:
    """Print a command's result."""
    _MESSAGES.clear()
    with quiet_on_closed_pipe(), open_output("-") as stream:
        stream.write(f"{text}\n".encode("utf-8", "replace"))


def show_facts(described: Any, as_json: bool) -> None:
    """Print a dataclass that describes something stored."""
    facts = {
        name: value for name, value in asdict(described).items() if name != "notices" and value is not None
    }
    nested = {
        name: value for part in facts.values() if isinstance(part, dict) for name, value in part.items()
    }
    rows = [
        (name.replace("_", " "), _shown(value))
        for name, value in (facts | nested).items()
        if not isinstance(value, dict)
    ]
    show(json.dumps(facts, ensure_ascii=False) if as_json else table(rows, "<<"))


def _shown(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,}"
    return (" + ".join(map(_shown, value)) if isinstance(value, list) else value) or "none"
