import inspect
import json
import subprocess
import sys

import pytest

import jvs
from jvs.cli import app
from jvs.reports.columns import width
from jvs.reports.utterances import aligned_lines
from jvs.scoring.edits import align

FILES = ["examples/reference.tsv", "examples/system-a.txt", "examples/system-b.trn"]


def test_json_has_fractions_and_a_signature(run):
    result = json.loads(run("score", *FILES[:2], "--json").stdout)
    assert [result[name] for name in ("utterances", "ser", "ser_orthographic", "cer", "lenient_cer")] == [
        10,
        0.2,
        0.7,
        18 / 84,
        4 / 84,
    ]
    assert f"jvs:{jvs.__version__}|cleaning:standard" in result["signature"]
    several = json.loads(run("score", *FILES, "--json", "--metrics", "cer", "--raw").stdout)
    assert (len(several["systems"]), len(several["differences"])) == (2, 1)
    assert "cleaning:raw" in several["signature"]


def test_the_utterances_add_up_to_the_rates(run):
    header, *rows = (
        line.split("\t") for line in run("score", *FILES[:2], "--utterances", "-").stdout.splitlines()
    )
    sums = [
        sum(int(row[header.index(name)]) for row in rows)
        for name in ("errors", "characters", "lenient_errors")
    ]
    assert sums == [18, 84, 4]


def test_character_metrics_need_no_model_or_compiler(queries, tmp_path):
    command = [sys.executable, "-m", "jvs", "score", queries, queries, "--metrics", "cer,ser_orthographic"]
    command += ["--html", tmp_path / "page.html"]
    assert b"model:none" in subprocess.check_output(command, env={"JVS_CACHE_DIR": str(tmp_path / "cache")})
    assert not (tmp_path / "cache").exists()


def test_strict_fails_on_a_missing_hypothesis(run):
    arguments = ("score", FILES[0], "-", "--metrics", "cer")
    assert "9 of them missing" in run(*arguments, stdin="u01 東京\n").stdout
    run(*arguments, "--strict", stdin="u01 東京\n", status=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((*FILES, "--metrics", "mer"), "no metric 'mer'"),
        (("-", "-"), "only one of the files"),
        ((*FILES, "--html", FILES[1]), "--html and the input"),
        ((*FILES, "--json", "--alignments", "-"), "both standard output"),
        ((*FILES, "--resamples", "-1"), "resamples must be"),
    ],
)
def test_bad_arguments(run, arguments, message):
    assert message in run("score", *arguments, status=2).stderr


def test_alignments_line_up_and_wrap():
    assert list(aligned_lines(align("3本のpen\x1b", "三本ペン"), 100)) == [
        "REF 3 本のp en?",
        "HYP 三本ペン***",
        "    S   S S DDD",
    ]
    lines = list(aligned_lines(align("あa" * 30, "いa" * 30), 21))
    assert max(map(width, lines)) <= 21
    assert "".join(line[4:] for line in lines[::3]) == "あa" * 30


def test_the_defaults_are_the_librarys():
    given = app.commands["score"].make_context("score", ["ref"]).params
    for function in (jvs.score, jvs.compare_systems):
        parameters = inspect.signature(function).parameters
        shared = parameters.keys() & given.keys() - {"references", "systems"}
        assert len(shared) >= 8
        assert {name: given[name] for name in shared} == {name: parameters[name].default for name in shared}
