"""Ctrl-C while a command runs. Until then, the handler in jvs/__init__.py ends the process at once."""

import gc
import signal
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

import click

import jvs
from jvs.cli.terminal import say


def run_interruptibly(command: Callable[[], None]) -> None:
    """Ctrl-C leaves the command by an exception, so that files written aside are removed, and exits 130."""
    earlier, interrupts = signal.getsignal(signal.SIGINT), _Interrupts()
    at_start = vars(jvs)["_end_at_once"]
    try:
        try:
            if earlier in (signal.default_int_handler, at_start):  # a background job ignores it
                sys.unraisablehook = interrupts.on_unraisable
                signal.signal(signal.SIGINT, interrupts.on_signal)
            command()
            return
        finally:
            interrupts.is_over = True
    except BaseException as error:
        # A library may turn the interrupt into an error of its own, as numpy does while it is imported.
        if not (interrupts.has_come or isinstance(error, KeyboardInterrupt | click.Abort)):
            raise
    finally:
        if not interrupts.has_come:
            sys.unraisablehook = interrupts.earlier_hook
        # All that is left of the `jvs` command is to tidy up. Another program goes on as it was.
        if earlier is not None:
            signal.signal(signal.SIGINT, signal.SIG_IGN if earlier is at_start else earlier)
    gc.collect()  # closes what was opened just before the interrupt, and had not yet reached its `with`
    say("jvs: interrupted")
    sys.exit(128 + signal.SIGINT)


class _Interrupts:
    def __init__(self) -> None:
        self.has_come = self.is_over = False
        self.earlier_hook = sys.unraisablehook

    def on_signal(self, _number: int, _frame: FrameType | None) -> None:
        if not (self.is_over or _is_tidying_up()):
            self.has_come = True
            raise KeyboardInterrupt

    def on_unraisable(self, unraisable: Any) -> None:
        """In a destructor or a callback, Python would print the interrupt and carry on."""
        if issubclass(unraisable.exc_type, KeyboardInterrupt):
            sys.setprofile(self._raise_in_next_call)
        elif not self.has_come:  # afterwards, half-made objects complain when they are destroyed
            self.earlier_hook(unraisable)

    def _raise_in_next_call(self, frame: FrameType, event: str, _argument: object) -> None:
        if event == "call":
            sys.setprofile(None)
            self.on_signal(signal.SIGINT, frame)


def _is_tidying_up() -> bool:
    """After an earlier Ctrl-C. A second one would stop that halfway."""
    error = sys.exception()
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None
