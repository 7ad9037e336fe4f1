import os
import subprocess
import sys

import pytest

PROGRAM = """
import os, sys, time, numpy as np
from jvs.cache import load_or_build
from jvs.formats.files import array_folder
def build(folder):
    print("built")
    time.sleep(0.5)
    if "die" in sys.argv:
        array_folder.swap_folders = lambda *_: os._exit(9)
    array_folder.write_folder(folder, "toy", array_folder.Stored(1, {}, {"a": np.arange(5000)}))
name = "toy-" + os.environ.get("DIGEST", "0") * 12
print(load_or_build(name, lambda folder: array_folder.read_folder(folder, "toy", 1), build).arrays["a"].sum())
"""
TOTAL = "12497500"


@pytest.fixture
def start(tmp_path):
    def start(*arguments, **variables):
        environment = {**os.environ, "JVS_CACHE_DIR": str(tmp_path), **variables}
        return subprocess.Popen(
            [sys.executable, "-c", PROGRAM, *arguments], env=environment, stdout=subprocess.PIPE, text=True
        )

    return start


def printed(process):
    return process.communicate()[0].split()


def test_two_first_runs_build_once(start):
    first, second = start(), start()
    assert sorted(printed(first) + printed(second)) == [TOTAL, TOTAL, "built"]


def test_a_killed_build_is_done_again_and_leaves_nothing(start, tmp_path):
    assert TOTAL not in printed(start("die"))
    assert list(tmp_path.glob(".toy*"))
    assert printed(start()) == ["built", TOTAL]
    assert not list(tmp_path.glob(".toy*"))


@pytest.mark.parametrize("name", ["a.npy", "jvs.json"])
@pytest.mark.parametrize(
    "damage", [lambda data: data[:-40], lambda data: data[:-30] + b"7" + data[-29:], lambda data: b""]
)
def test_damage_is_mended(start, tmp_path, name, damage):
    printed(start())
    path = tmp_path / "toy-000000000000" / name
    path.write_bytes(damage(path.read_bytes()))
    assert printed(start()) == ["built", TOTAL]


def test_only_the_newest_builds_are_kept(start, tmp_path):
    for digest in "0123":
        printed(start(DIGEST=digest))
    assert sorted(path.name[4] for path in tmp_path.iterdir() if path.is_dir()) == ["1", "2", "3"]


def test_an_unwritable_cache_names_the_remedy(run, tmp_path):
    (tmp_path / "file").touch()
    done = run("model", "info", env={"JVS_CACHE_DIR": str(tmp_path / "file" / "cache")}, status=2)
    assert "JVS_CACHE_DIR" in done.stderr
