import os
import subprocess
import sys
from pathlib import Path

import pytest

import jvs

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def normalizer():
    return jvs.Normalizer()


@pytest.fixture(scope="session")
def queries():
    return ROOT / "examples" / "queries.tsv"


@pytest.fixture(scope="session")
def run(normalizer):
    """Run the command line. Asking for `normalizer` fills the cache first."""

    def run(*arguments, stdin="", status=0, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "jvs", *map(str, arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **(env or {})},
            cwd=ROOT,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
