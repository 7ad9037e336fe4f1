import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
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
def example():
    return ROOT / "examples" / "adapt"


@pytest.fixture(scope="session")
def example_model(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("example") / "model"
    jvs.build_model(folder, lexicon=example / "lexicon.txt", lm=example / "baseline.arpa")
    return folder


@pytest.fixture
def recognizer(tmp_path):
    """Make a recognizer's model at once, with a few words in place of the default dictionary."""
    from jvs.model.dictionary_model import PARTS_OF_SPEECH, Model
    from jvs.model.lexicon import Entry, build_lexicon
    from jvs.model.recognizer_build import with_recognizer

    def recognizer(lexicon, lm=None):
        nouns = [("露天", "ロテン"), ("東京", "トーキョー"), ("時間", "ジカン"), ("言う", "ユー", "イウ")]
        entries = [Entry(surface, tuple(readings), 3000) for surface, *readings in nouns]
        entries += (
            Entry("は", ("ワ", "ハ"), 0, 1, 1),
            Entry("は", ("ハ",), 5000),
            Entry("の", ("ノ",), 0, 1, 1),
        )
        parts = np.array([PARTS_OF_SPEECH.index(name) for name in ("名詞", "助詞")], np.uint8)
        facts = {"source": "a few words", "entries": len(entries), "user_words": 0}
        default = Model(
            build_lexicon(entries), np.zeros((2, 2), np.int16), facts=facts, parts_of_speech=parts
        )
        if lexicon is not None:
            (tmp_path / "lexicon").write_bytes(lexicon if isinstance(lexicon, bytes) else lexicon.encode())
        if lm is not None:
            (jvs.lm.train(lm) if isinstance(lm, list) else lm).save(tmp_path / "lm.arpa")
        paths = (
            None if given is None else tmp_path / name
            for given, name in ((lexicon, "lexicon"), (lm, "lm.arpa"))
        )
        return with_recognizer(default, *paths, None, lambda spellings: [""] * len(spellings))

    return recognizer


@pytest.fixture(scope="session")
def run(normalizer):
    """Run the command line. Asking for `normalizer` fills the cache first."""

    def run(*arguments, stdin="", status=0, env=None, cwd=ROOT):
        done = subprocess.run(
            [sys.executable, "-m", "jvs", *map(str, arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **(env or {})},
            cwd=cwd,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium."""
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver on the PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    quiet = ["disable-background-networking", "disable-component-update", "disable-sync", "disable-quic"]
    for flag in ["headless", "disable-gpu", "no-first-run", *quiet, *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver
