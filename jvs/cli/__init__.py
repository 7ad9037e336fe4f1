"""The command line. Each command imports what it needs when it runs, so that `--help` is instant."""

import gc
import io
import os
import signal
import sys

import click

from jvs._version import __version__
from jvs.cli.adapt import adapt
from jvs.cli.catalog import catalog
from jvs.cli.corpus import corpus
from jvs.cli.correct import correct
from jvs.cli.decode import align, decode
from jvs.cli.graph_commands import graph
from jvs.cli.interrupts import run_interruptibly
from jvs.cli.kws import kws
from jvs.cli.lm import lm
from jvs.cli.model_commands import model
from jvs.cli.normalize import normalize
from jvs.cli.rescore import rescore
from jvs.cli.score import score
from jvs.cli.terminal import showing_progress
from jvs.cli.units import units
from jvs.errors import JvsError, for_command_line


class _Commands(click.Group):
    def list_commands(self, _: click.Context) -> list[str]:
        """In the order of the jobs, not of the alphabet."""
        return list(self.commands)


@click.group(
    cls=_Commands,
    commands=[
        normalize,
        model,
        corpus,
        adapt,
        correct,
        score,
        rescore,
        lm,
        graph,
        decode,
        align,
        units,
        kws,
        catalog,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, message="jvs %(version)s")
def app() -> None:
    """The text side of a Japanese speech recognizer."""


def main() -> None:
    _prepare_process()
    try:
        with showing_progress():
            run_interruptibly(lambda: app(prog_name="jvs", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(2)
    except JvsError as error:
        print(f"jvs: error: {for_command_line(error.message)}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "jvs: error: there is not enough memory; give less input at a time, or use a larger machine",
            file=sys.stderr,
        )
        sys.exit(2)
    finally:
        gc.freeze()  # or the interpreter would scan every object once more, only to exit


def _prepare_process() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    # Leave by an exception, so that files written aside are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # --jobs is what uses more cores, and starting a pool of threads for linear algebra takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A thread that comes back from a kernel should not wait long to start the next one.
    sys.setswitchinterval(0.0005)
    # Rows make many objects but hardly any cycles.
    gc.set_threshold(200000, 50, 100)
