import inspect
import json

import pytest

import jvs
from jvs.cli import app

TEXT = "東京 の 天気\n大阪 の 天気\n東京 の 地図\n"


def test_three_lines_train_through_pipes(run):
    done = run("lm", "train", "-", stdin=TEXT)
    assert done.stdout.startswith("\\data\\\nngram 1=8\n") and done.stdout.endswith("\n\\end\\\n")
    assert "fell back" in done.stderr and "0 OOV (0.00%)" in done.stderr


def test_train_prune_mix_convert_and_measure(run, tmp_path):
    text, other, base, small, mixed = (
        tmp_path / name for name in ("a", "b", "a.arpa.gz", "b.jvslm", "c.arpa")
    )
    text.write_text(TEXT, encoding="utf-8")
    other.write_text("京都 の 宿\t3\n京都 の 天気\t1\n", encoding="utf-8")
    run("lm", "train", text, "-o", base, "--smoothing", "absolute")
    run(
        "lm",
        "prune",
        "-",
        "--size",
        12,
        "-o",
        small,
        stdin=run("lm", "train", text, other, "--order", 2).stdout,
    )
    assert "b.jvslm 0.2500" in run("lm", "mix", base, small, "--weight", 0.25, "-o", mixed).stderr
    assert run("lm", "convert", mixed).stdout.count("\n") == mixed.read_text("utf-8").count("\n")
    result = json.loads(run("lm", "ppl", mixed, "-", "--json", stdin="京都 の 謎\n").stdout)
    assert (result["oov"], result["tokens"]) == (1, 4)
    assert result["perplexity"] == pytest.approx(10 ** (-jvs.lm.load(mixed).score("京都 の 謎") / 4))
    assert result["perplexity_without_oov"] < result["perplexity"]


def test_json_reports_what_was_written(run, tmp_path):
    first, second = tmp_path / "a.arpa", tmp_path / "b.arpa"
    trained = json.loads(run("lm", "train", "-", "-o", first, "--json", stdin=TEXT).stdout)
    assert trained == {"sentences": 3, "words": 9, "oov": 0, "ngrams": [8, 8, 7]}
    pruned = json.loads(run("lm", "prune", first, "--size", 12, "-o", second, "--json").stdout)
    assert pruned["ngrams"] == list(jvs.lm.load(second).counts)


def test_a_failed_run_keeps_the_earlier_model(run, tmp_path):
    (tmp_path / "model.arpa").write_text("earlier")
    run("lm", "train", "-", "-o", tmp_path / "model.arpa", stdin="\n", status=2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_defaults_are_the_librarys():
    parameters = inspect.signature(jvs.lm.train).parameters
    given = app.commands["lm"].commands["train"].make_context("train", ["text"]).params
    names = [name for name in list(parameters)[1:] if name != "read_options"]  # that is several flags
    assert {name: str(given[name]) for name in names} == {
        name: str(parameters[name].default) for name in names
    }
