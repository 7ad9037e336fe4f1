import inspect
import json

import pytest

import jvs
from jvs.cli import app


@pytest.fixture(scope="module")
def adapted(example, example_model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("adapted") / "out"
    sets = {name: example / f"{name}.tsv" for name in ("dev", "eval")}
    sets |= {f"{name}_lattices": example / f"{name}.nbest.tsv" for name in ("dev", "eval")}
    sources = [example / "transcripts.tsv", sets["eval"]]
    return jvs.adapt(sources, folder, model=example_model, curve=True, **sets), folder


def test_the_weight_is_the_best_on_dev_and_eval_stays_out(adapted, example, tmp_path):
    result, folder = adapted
    assert (result.corpus["sentences"], result.corpus["left_out"]) == (30, {"excluded_by_id": 10})
    assert [point["weight"] for point in result.sweep] == pytest.approx([step * 0.05 for step in range(21)])
    for point in result.sweep[::5]:
        models = [example / "baseline.arpa", folder / "domain.arpa"]
        jvs.rescore(example / "dev.nbest.tsv", models, tmp_path / "hyp.tsv", weight=point["weight"])
        score = jvs.score(example / "dev.tsv", tmp_path / "hyp.tsv")
        assert (score.ser, score.cer) == (point["ser"], point["cer"])
    for metric, weight in (("cer", result.weight), ("ser", result.ser_weight)):
        assert result.sweep[round(20 * weight)][metric] == min(point[metric] for point in result.sweep)


def test_the_files_hold_what_was_measured(adapted, example, tmp_path):
    result, folder = adapted
    score, stored = (
        jvs.score(example / "eval.tsv", folder / "eval.hyp.tsv"),
        json.loads((folder / "results.json").read_bytes()),
    )
    assert (score.ser, score.cer) == (result.adapted.ser, stored["eval"]["adapted"]["cer"])
    assert score.cer < result.baseline.cer
    assert [row["sentences"] for row in stored["curve"]] == [0, 15, 30]
    assert [row["cer"] for row in stored["curve"][::2]] == [result.baseline.cer, score.cer]
    lexicon = (folder / "lexicon.txt").read_text("utf-8")
    assert lexicon.startswith((example / "lexicon.txt").read_text("utf-8"))
    assert set(lexicon.split()) == set(jvs.lm.load(folder / "adapted.arpa").words[3:])


def test_without_lattices_perplexity_chooses(example, example_model, tmp_path):
    alone = jvs.adapt(example / "transcripts.tsv", tmp_path / "out", model=example_model)
    assert (alone.chosen_by, alone.adapted) == ("perplexity", None)
    assert alone.held_out["adapted_perplexity"] < alone.held_out["baseline_perplexity"]
    result = jvs.adapt(
        example / "transcripts.tsv", tmp_path / "out", model=example_model, dev=example / "dev.tsv"
    )
    assert min(result.sweep, key=lambda point: point["perplexity"] or 1e9)["weight"] == pytest.approx(
        result.weight, abs=0.05
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"eval": "x"}, "go together"),
        ({"dev_lattices": "x"}, "give dev="),
        ({"weight": 2}, "more than 1"),
    ],
)
def test_bad_options(example, example_model, tmp_path, options, cause):
    with pytest.raises(jvs.InputError, match=cause):
        jvs.adapt(example / "transcripts.tsv", tmp_path / "out", **{"model": example_model} | options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "function"), [("adapt", "adapt"), ("corpus", "build_corpus"), ("rescore", "rescore")]
)
def test_the_commands_defaults_are_the_librarys(name, function):
    given = app.commands[name].make_context(name, [], resilient_parsing=True).params
    for option, parameter in inspect.signature(getattr(jvs, function)).parameters.items():
        if parameter.default is not parameter.empty and option != "read_options":
            assert (given[option] or None) == (parameter.default or None), option


def test_the_report(adapted, browser):
    result, folder = adapted
    browser.get((folder / "report.html").as_uri())
    assert f"{100 * result.adapted.cer:.2f}" in browser.find_element("id", "rates").text
    assert len(browser.find_elements("css selector", "#sweep svg")) == 3
    assert len(browser.find_elements("css selector", "#fixed tbody tr")) == 3
    browser.find_element("link text", "the corpus").click()
    assert "薬局" in browser.find_element("id", "new-words").text
    assert browser.get_log("browser") == []


def test_a_model_without_an_lm_is_refused(example, tmp_path):
    jvs.build_model(tmp_path / "model", lexicon=example / "lexicon.txt")
    with pytest.raises(jvs.InputError, match="no LM"):
        jvs.adapt(example / "transcripts.tsv", model=tmp_path / "model", output=tmp_path / "out")
