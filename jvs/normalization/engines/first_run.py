"""On a first run, compile the search in another process while this one builds the model and the rules."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from jvs.cache import cache_folder
from jvs.model.dictionary_model import Model
from jvs.model.lexicon import Entry, build_lexicon
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.rules.store import Rules
from jvs.normalization.styles import PAIRS
from jvs.parallel import available_jobs
from jvs.progress import report_progress

# The helper's standard input is a pipe from this process, so it ends with this one, however that ends.
_PROGRAM = f"""
import os, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
sys.path.insert(0, sys.argv[1])
import {__name__} as own
own.compile_search()
"""


@contextmanager
def compiling_meanwhile() -> Iterator[Callable[[], None]]:
    """Gives a function that waits for the other process. Call it before any search, or both would compile.

    If that process cannot start, or fails, the search is compiled here when it is first called.
    """
    helper = None
    is_first = not any(cache_folder().glob("kernels/search_rows-*"))
    is_python = Path(sys.executable or "").name.lower().startswith("python")

    def wait() -> None:
        if helper and helper.poll() is None:
            report_progress("Compiling", None)
            helper.wait()

    try:
        if is_first and is_python and available_jobs() > 1:
            with suppress(OSError):
                command = [sys.executable, "-P", "-c", _PROGRAM, os.fspath(Path(__file__).parents[3])]
                quiet = subprocess.DEVNULL
                helper = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        yield wait
        wait()
    finally:
        if helper:
            _stop(helper)


def _stop(helper: "subprocess.Popen[bytes]") -> None:
    helper.kill()
    helper.communicate()
    if helper.returncode:
        # It may have been writing a kernel aside. If the file is another process's, that one compiles again.
        for aside in cache_folder().glob("kernels/.*"):
            with suppress(OSError):
                aside.unlink()


def compile_search() -> None:
    """Compiled code depends on the tables' types alone, so the smallest tables will do."""
    from jvs.normalization.rules.characters import character_table
    from jvs.normalization.rules.grammar import Grammar
    from jvs.normalization.rules.symbols import add_symbols

    grammar = Grammar()
    add_symbols(grammar)
    model = Model(build_lexicon([Entry("駅", ("エキ",))]), np.zeros((1, 1), np.int16))
    DictionaryEngine(model, Rules(*grammar.compile(), character_table(set()))).search("", "", PAIRS)
