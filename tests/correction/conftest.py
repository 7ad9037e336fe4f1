from pathlib import Path

import pytest

import jvs

EXAMPLE = Path(__file__).parents[2] / "examples" / "correct"


@pytest.fixture(scope="session")
def requests():
    return EXAMPLE / "requests.txt"


@pytest.fixture(scope="session")
def corrector(normalizer, requests):
    return jvs.Corrector(text=requests, words=EXAMPLE / "names.tsv")
