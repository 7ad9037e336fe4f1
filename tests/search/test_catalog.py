"""Catalog search against a brute-force sum."""

import json
import math
import random
from pathlib import Path

import pytest

import jvs
from jvs.formats.transcripts.reader import as_batch
from jvs.normalization.default_model import default_model

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "catalog-format-1"
ITEMS = "id\ttext\treading\na\t週末の公園\tしゅうまつのこうえん\n"
ITEMS += "b\t宇宙\tソラノタビ\nc\t京都の歴史\t\nd\t！？\t\n"


def ngrams(*sentences):
    return {
        tuple(words[at : at + size])
        for words in sentences
        for size in (1, 2, 3)
        for at in range(len(words) - size + 1)
    }


@pytest.mark.parametrize("seed", range(4))
def test_scores_are_sums_of_idfs(tmp_path, seed):
    rng = random.Random(seed)

    def sentence():
        return rng.choices(["東京", "天気", "公園", "歴史", "道路", "新聞"], k=rng.randint(1, 6))

    items = [sentence() for _ in range(60)]
    (tmp_path / "items").write_text("".join("、".join(words) + "\n" for words in items))
    jvs.index_catalog(tmp_path / "items", tmp_path / "index")
    catalog = jvs.Catalog(tmp_path / "index")
    for query in ([sentence(), [*sentence(), "宇宙", *sentence()]] for _ in range(5)):
        scores = [
            sum(
                math.log(60 / sum(ngram in ngrams(other) for other in items))
                for ngram in ngrams(item) & ngrams(*query)
            )
            for item in items
        ]
        best = sorted(range(60), key=lambda item: (-round(scores[item], 6), len(items[item])))[:7]
        found = catalog.search(["、".join(words) for words in query])
        assert [(match.id, match.score) for match in found] == [
            (str(item + 1), pytest.approx(scores[item])) for item in best
        ]


def test_subwords_of_another_text_find_new_items_by_their_sound(run, example, tmp_path):
    (tmp_path / "items.tsv").write_text(ITEMS)
    jvs.learn_units(example / "lexicon.txt", tmp_path / "units", method="mdl", size=70)
    assert list(
        jvs.index_catalog(tmp_path / "items.tsv", tmp_path / "index", units=tmp_path / "units").faults
    ) == ["d"]
    (tmp_path / "units").unlink()
    (tmp_path / "queries.tsv").write_text(
        "id\trank\ttext\nq1\t1\t終末\nq1\t2\t講演\nq2\t1\t空の旅\nq3\t1\t歴史\nq4\t1\t\n"
    )
    (tmp_path / "answers").write_text("q1 a\nq2 b\nq3 a b\nq4 c\n")
    done = run(
        "catalog",
        "search",
        "index",
        "queries.tsv",
        "-o",
        "out",
        "--top",
        1,
        "--answers",
        "answers",
        "--json",
        cwd=tmp_path,
    )
    assert json.loads(done.stdout) == {"queries": 4, "answered": 4, "one_call": 0.5}
    assert [line.split("\t")[2] for line in (tmp_path / "out").read_text().splitlines()] == [
        "id",
        "a",
        "b",
        "c",
        "",
    ]


def test_format_1_is_still_searched():
    assert [match.text for match in jvs.Catalog(FORMAT_1).search("雨")] == ["雨の山"]


def test_format_2_is_still_searched():
    assert [match.text for match in jvs.Catalog(FORMAT_1.with_name("catalog-format-2")).search("雨")] == [
        "雨の山"
    ]


def test_format_2_was_cut_by_todays_rules_and_dictionaries():
    """If this fails, `_Cutter` must learn to open the earlier ones."""
    facts = json.loads((FORMAT_1.with_name("catalog-format-2") / "jvs.json").read_bytes())["facts"]
    model = default_model()
    assert (facts["edition"], facts["dictionaries"]) == (
        model.edition,
        model.facts["readings"]["dictionaries"],
    )


def test_format_1_cuts_queries_as_its_items_were_cut():
    rows = as_batch(["日曜日"])
    old, new = (jvs.Catalog(FORMAT_1.with_name(f"catalog-format-{version}"))._cutter for version in (1, 2))
    assert next(old._fields(rows))[2::4] == ["日曜:ニチヨー", "日:ヒ"]
    assert next(new._fields(rows))[2::4] == ["日曜:ニチヨー", "日:ビ"]


@pytest.mark.parametrize(
    ("answers", "share"),
    [(None, 1), ("query_id\titem_id\nq\tc\n", 1), ("q 0 c 0\nq 0 a 1\n", 0), ("q 0 c 2\n", 1), ("q z\n", 0)],
)
def test_answers_as_people_write_them(tmp_path, answers, share):
    (tmp_path / "items.tsv").write_text(ITEMS)
    (tmp_path / "queries.tsv").write_text(
        "id\trank\ttext\tanswer\nwav/q.wav\t2\t公園\tb,c\nwav/q.wav\t1\t歴史\t\n"
    )
    (tmp_path / "answers").write_text(answers or "")
    jvs.index_catalog(tmp_path / "items.tsv", tmp_path / "index")
    given = {"nbest": 1, "answers": answers and tmp_path / "answers"}
    summary = jvs.search_catalog(tmp_path / "index", tmp_path / "queries.tsv", tmp_path / "out", **given)
    assert summary.one_call == share
    assert any("no item's id" in notice for notice in summary.notices) == (answers == "q z\n")
