"""The way of `max_doubt` to the search, and of a row's doubt to the output."""

import json
import pickle

import pytest

import jvs
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import MAX_DOUBT

ROWS = [("大阪の天気", "キョートノテンキ"), ("東京", "トウキョウ"), ("東京", "")]


@pytest.fixture
def limits(monkeypatch):
    """The limit of each search, in order."""
    seen, search = [], BatchNormalizer._search

    def watched(self, rows, style, max_doubt):
        seen.append(max_doubt)
        return search(self, rows, style, max_doubt)

    monkeypatch.setattr(BatchNormalizer, "_search", watched)
    return seen


def test_a_pickle_keeps_the_limit_and_an_older_one_gets_the_default(limits):
    normalizer = jvs.Normalizer(max_doubt=0.25)
    list(pickle.loads(pickle.dumps(normalizer)).normalize_all(["東京"]))
    del normalizer._arguments["max_doubt"]
    list(pickle.loads(pickle.dumps(normalizer)).normalize_all(["東京"]))
    assert limits == [0.25, MAX_DOUBT]


def test_jobs_check_transcripts_but_not_references(desk, example, example_model, limits):
    source = desk.input(ROWS, "text reading")
    jvs.normalize_file(source, desk.folder / "out", max_doubt=0.9)
    jvs.build_corpus(source, desk.folder / "corpus", max_doubt=0.8)
    jvs.adapt(source, desk.folder / "adapted", model=example_model, dev=example / "dev.tsv", max_doubt=0.7)
    assert limits == [0.9, 0.8, 0.7, 1]


@pytest.mark.parametrize("more", [[], ["--explain"]])
def test_a_limit_is_a_probability(run, more):
    done = run("normalize", "--text", "東京", "--max-doubt", "50", *more, status=2)
    assert "--max-doubt is a probability from 0 to 1" in done.stderr


def test_json_has_the_doubt_and_a_table_has_it_on_request(desk, normalizer):
    doubts = [row.doubt for row in normalizer.normalize_all(ROWS)]
    source, table = desk.input([(*row, "A") for row in ROWS], "text reading speaker"), desk.folder / "out.tsv"
    desk.run(source)
    assert [record["doubt"] for record in desk.records] == doubts and doubts[0] and doubts[2] is None
    assert float(desk.lines(desk.sheet(source))[0]["doubt"]) == pytest.approx(doubts[0], abs=0.001)
    jvs.normalize_file(source, table)
    assert table.read_text("utf-8").startswith("id\ttext\treading\tstatus\twords\treason\tspeaker\n")
    jvs.normalize_file(source, table, with_doubt=True)
    cells = [line.split("\t")[6] for line in table.read_text("utf-8").splitlines()]
    assert [cells[0], *(json.loads(cell or "null") for cell in cells[1:])] == ["doubt", *doubts]
    for output in (table, desk.folder / "out.jsonl"):
        assert next(jvs.read_transcripts(output)).extras == {"speaker": "A"}
    with pytest.raises(jvs.InputError, match="the text format has no column"):
        jvs.normalize_file(source, table, to="text", with_doubt=True)


def test_parquet_has_the_doubt_on_request(tmp_path, normalizer):
    parquet = pytest.importorskip("pyarrow.parquet")
    jvs.normalize_file(ROWS, tmp_path / "out.parquet", with_doubt=True)
    cells = parquet.read_table(tmp_path / "out.parquet")["doubt"].to_pylist()
    assert [cell and float(cell) for cell in cells] == [row.doubt for row in normalizer.normalize_all(ROWS)]
