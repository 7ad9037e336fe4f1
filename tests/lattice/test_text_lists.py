"""Rescoring N-best lists of plain text."""

import csv
import json
import math

import pytest

import jvs
from jvs.lattice.reranking import LM_SCALE, WORD_PENALTY

CORPUS = [
    "温泉:オンセン の:ノ 宿:ヤド",
    "温泉:オンセン 宿:ヤド",
    "温:オン 泉:イズミ の:ノ",
    "Wi-Fi:ワイファイ の:ノ 宿:ヤド",
]
ROWS = [("a", -1.0, "音線の宿"), ("a", -2.0, "温泉の宿。"), ("b", -0.5, "温泉宿"), ("b", -3.0, "温泉の宿")]
LN10 = math.log(10)


@pytest.fixture(scope="module")
def lm():
    return jvs.lm.train(CORPUS)


@pytest.fixture
def rescore(tmp_path):
    def rescore(rows, lm, header="id\tscore\ttext", **options):
        lines = [header, *("\t".join(map(str, row)) for row in rows)]
        (tmp_path / "in.tsv").write_text("\n".join(lines) + "\n", "utf-8")
        summary = jvs.rescore(tmp_path / "in.tsv", lm, tmp_path / "out.tsv", **options)
        with (tmp_path / "out.tsv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file, delimiter="\t")), summary

    return rescore


def texts_of(rows):
    return [row["text"] for row in rows]


def cuts_of(text, words):
    if not text:
        yield []
    for word in words:
        if text.startswith(surface := word.partition(":")[0]):
            yield from ([word, *rest] for rest in cuts_of(text[len(surface) :], words))


def test_the_lm_changes_the_choice_and_leaves_the_spelling(rescore, lm):
    assert texts_of(rescore(ROWS, lm)[0]) == ["温泉の宿。", "温泉宿"]
    assert texts_of(rescore(ROWS, lm, lm_scale=0, word_penalty=0)[0]) == ["音線の宿", "温泉宿"]


@pytest.mark.parametrize("text", ["温泉の宿", "温泉の", "宿の温泉温泉の", "泉温泉"])
def test_a_text_gets_its_likeliest_cut_under_a_mixture(rescore, lm, text):
    mixture = jvs.lm.mix(lm, jvs.lm.train(["温:オン 泉:セン の:ノ", "宿:シュク の:ノ"], order=2), weight=0.4)
    words = {word for model in mixture.models for word in model.words}
    best = max(cuts_of(text, words), key=mixture.score)
    (row,), _ = rescore([("a", -1.5, text)], mixture, nbest=5)
    assert row["tokens"].split() == best
    assert float(row["lm"]) == pytest.approx(LN10 * mixture.score(best), abs=1e-3)
    total = -1.5 + LM_SCALE * float(row["lm"]) + WORD_PENALTY * len(best)
    assert float(row["score"]) == pytest.approx(total, abs=1e-3)


def test_width_case_spaces_and_punctuation_do_not_hide_a_word(rescore, lm):
    (row,), _ = rescore([("a", -1, "ＷＩ-ｆｉ の、宿!")], lm)
    assert (row["text"], row["tokens"]) == ("ＷＩ-ｆｉ の、宿!", CORPUS[3])


@pytest.mark.parametrize("tokenizer", [None, "characters"])
def test_a_model_of_characters(rescore, tokenizer):
    model = jvs.lm.train(["温泉の宿。", "温泉宿"], tokenizer="characters")
    rows, _ = rescore(ROWS, model, tokenizer=tokenizer)
    assert [row["tokens"] for row in rows] == ["温 泉 の 宿 。", "温 泉 宿"]


def test_a_rescored_list_can_be_rescored_and_scored(rescore, lm, tmp_path):
    rows, _ = rescore([*ROWS, ("b", -9, "温泉宿")], lm, nbest=5)
    assert [(row["id"], row["rank"]) for row in rows] == [("a", "1"), ("a", "2"), ("b", "1"), ("b", "2")]
    jvs.rescore(tmp_path / "out.tsv", lm, tmp_path / "again.tsv", nbest=5)
    assert (tmp_path / "again.tsv").read_bytes() == (tmp_path / "out.tsv").read_bytes()
    assert jvs.score({"a": "温泉の宿", "b": "温泉宿"}, tmp_path / "out.tsv", metrics=["cer"]).cer == 0


def test_json_lines_whose_ids_are_apart(lm, tmp_path):
    rows = [dict(zip(("id", "score", "text"), ROWS[at], strict=True)) for at in (0, 2, 1, 3)]
    (tmp_path / "in.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    jvs.rescore(tmp_path / "in.jsonl", lm, tmp_path / "out.tsv")
    assert [row.text for row in jvs.read_transcripts(tmp_path / "out.tsv")] == ["温泉の宿。", "温泉宿"]


def test_a_table_of_acoustic_scores_is_cut_only_if_it_holds_sentences(rescore, lm):
    rows, _ = rescore(ROWS, lm, header="id\tacoustic\ttext", nbest=1)
    assert (rows[0]["text"], float(rows[0]["recognizer_score"])) == ("温泉の宿。", round(-2 * LN10, 4))
    rows, _ = rescore([("a", -1, CORPUS[0])], lm, header="id\tacoustic\ttext")
    assert rows[0]["reading"] == "オンセンノヤド"


@pytest.mark.parametrize("score", ["high", "", "nan", "inf"])
def test_a_bad_score_costs_only_its_utterance(rescore, lm, score):
    rows, summary = rescore([("c", score, "宿"), *ROWS], lm)
    assert texts_of(rows) == ["", "温泉の宿。", "温泉宿"]
    assert list(summary.faults) == ["c"] and "where a score should be" in summary.faults["c"]


def test_an_empty_hypothesis_is_one_like_any_other(rescore, lm):
    rows, summary = rescore([("a", -0.1, ""), ("a", -30, "宿"), ("b", -30, ""), ("b", -1, "温泉宿")], lm)
    assert (texts_of(rows), summary.faults) == (["", "温泉宿"], {})


def test_an_lm_of_other_tokens_keeps_the_order(rescore):
    rows, summary = rescore([("a", -1, "温泉の宿"), ("a", -2, "宿")], jvs.lm.train(["17 4 256"]))
    assert texts_of(rows) == ["温泉の宿"]
    assert "the recognizer's order was kept" in summary.notices[-1]


@pytest.mark.parametrize(
    ("rows", "notice"),
    [(ROWS[1:3], "nothing to choose from"), ([("a", 0.7, "宿"), ("a", 0.2, "温泉")], "log probabilities")],
)
def test_doubtful_lists_get_a_notice(rescore, lm, rows, notice):
    assert any(notice in told for told in rescore(rows, lm)[1].notices)


def test_what_cannot_be_done_is_refused(rescore, lm, tmp_path):
    with pytest.raises(jvs.InputError, match="needs the columns id, score and text"):
        rescore([row[1:] for row in ROWS], lm, header="score\ttext")
    with pytest.raises(jvs.InputError, match="give no lattices"):
        rescore(ROWS, lm, lattices=tmp_path / "lattices")
    (tmp_path / "a.slf").write_text("N=2 L=1\nI=0\nI=1\nJ=0 S=0 E=1 W=宿:ヤド a=-1\n", "utf-8")
    with pytest.raises(jvs.InputError, match="already cut"):
        jvs.rescore(tmp_path / "a.slf", lm, tmp_path / "out.tsv", tokenizer="characters")
    assert not (tmp_path / "out.tsv").exists()


def test_a_table_of_scores_beside_lattices_is_skipped(lm, tmp_path):
    (folder := tmp_path / "lattices").mkdir()
    (folder / "a.slf").write_text("N=2 L=1\nI=0\nI=1\nJ=0 S=0 E=1 W=宿:ヤド a=-1\n", "utf-8")
    (folder / "best.tsv").write_text("id\tscore\ttext\na\t-1\t宿\n", "utf-8")
    summary = jvs.rescore(folder, lm, tmp_path / "out.tsv")
    assert summary.utterances == 1 and "best.tsv" in summary.notices[0]
