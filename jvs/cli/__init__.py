"""The command line. Each command imports what it needs when it runs, so that `--help` is instant."""

import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

from jvs._version import __version__
from jvs.cli import model, normalize
from jvs.cli.terminal import showing_progress
from jvs.errors import JvsError

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    add_completion=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command("normalize")(normalize.normalize)
app.add_typer(model.app, name="model")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"jvs {__version__}")
        raise typer.Exit


@app.callback()
def _describe(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """The text side of a Japanese speech recognizer."""


def main() -> None:
    _prepare_process()
    try:
        with showing_progress():
            app(prog_name="jvs")
    except JvsError as error:
        print(f"jvs: error: {error}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # or the interpreter would scan numba's objects once more, only to exit


def _prepare_process() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    # Leave by an exception, so that files written aside are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # jvs does no linear algebra, and starting a pool of threads for it takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Rows and numba's start-up make many objects but hardly any cycles.
    gc.set_threshold(200000, 50, 100)
