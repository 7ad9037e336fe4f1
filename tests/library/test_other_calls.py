"""The calls beside normalizing and scoring either read a table as they read its file, or refuse it."""

import datasets
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import jvs

FRAME = pd.DataFrame(
    {
        "id": [3, 2, 1],
        "text": ["東京駅", "京都の天気", "地図"],
        "reading": ["トウキョウエキ", "キョウトノテンキ", "チズ"],
    }
)


def saved(frame, path):
    frame.to_csv(path, sep="\t", index=False)
    return path


def loaded(path):
    return pd.DataFrame([(row.id, row.text, row.reading) for row in jvs.read_transcripts(path)]).set_axis(
        ["id", "text", "reading"], axis=1
    )


def test_a_corpus_is_built_from_tables_and_files(tmp_path):
    frame = FRAME.assign(count=[5, 1, 2])
    path = saved(frame, tmp_path / "in.tsv")
    expected = jvs.build_corpus(path, tmp_path / "file", exclude=saved(frame[2:], tmp_path / "out.tsv"))
    assert (expected.sentences, expected.left_out) == (2, {"excluded_by_id": 1})
    records = frame.to_dict("records")
    mixed = [saved(frame[:1], tmp_path / "first.tsv"), frame[1:]]
    for rows in (frame, pa.Table.from_pandas(frame), frame.to_dict("list"), records, iter(records), mixed):
        jvs.build_corpus(rows, tmp_path / "memory", exclude=frame[2:], exclude_text=True)
        assert (tmp_path / "memory/corpus.txt").read_bytes() == (tmp_path / "file/corpus.txt").read_bytes()
    assert jvs.build_corpus(pd.Series([str(path)]), tmp_path / "paths").sentences == 3
    with pytest.raises(jvs.InputError, match="Spark reads files"):
        jvs.build_corpus(frame, tmp_path / "spark", spark="local")


def test_falling_ids_in_memory_are_not_counts(tmp_path):
    rows = [jvs.Transcript("9", "駅"), jvs.Transcript("5", "雨")]
    assert jvs.build_corpus(rows, tmp_path / "corpus", include_predicted=True).tokens == 2


def test_adapting_takes_tables(example, example_model, tmp_path):
    paths = {name: example / f"{name}.tsv" for name in ("transcripts", "dev")}
    for name, read in (("file", lambda path: path), ("memory", loaded)):
        jvs.adapt(read(paths["transcripts"]), tmp_path / name, model=example_model, dev=read(paths["dev"]))
    assert (tmp_path / "memory/adapted.arpa").read_bytes() == (tmp_path / "file/adapted.arpa").read_bytes()


def test_a_catalog_takes_tables(tmp_path):
    assert jvs.index_catalog(FRAME, tmp_path / "index").faults == {}
    queries = pd.DataFrame({"query": ["京都", "地図"], "answer": [2, 1]})
    assert jvs.search_catalog(tmp_path / "index", queries, tmp_path / "out.tsv").one_call == 1
    assert jvs.Catalog(tmp_path / "index").search(queries[:1])[0].id == "2"


def test_keywords_and_their_reference_can_be_tables(tmp_path):
    heard = pd.DataFrame({"id": ["a", "b"], "acoustic": -1.0, "words": ["東京 駅", "地図"]})
    jvs.index_lattices(saved(heard, tmp_path / "nbest.tsv"), tmp_path / "index")
    for name in ("hits.tsv", "hits.xml"):
        assert (
            jvs.search_keywords(tmp_path / "index", ["東京", "雨"], tmp_path / name, proxies="none").hits == 1
        )
    truth = heard[["id"]].assign(text=["東京駅", "地図"])
    expected = jvs.score_keywords(tmp_path / "hits.tsv", saved(truth, tmp_path / "truth.tsv"), seconds=99)
    assert jvs.score_keywords(tmp_path / "hits.tsv", truth, seconds=99) == expected
    found = jvs.score_keywords(tmp_path / "hits.xml", truth, keywords=pd.Series(["東京", "雨"]), seconds=99)
    assert found.groups == expected.groups


def test_confusions_are_estimated_from_tables(tmp_path):
    heard = FRAME.assign(reading=["トウキョウイキ", "キョウトノデンキ", "チズ"])[::-1]
    jvs.estimate_confusions(saved(FRAME, tmp_path / "a"), saved(heard, tmp_path / "b"), tmp_path / "file")
    assert jvs.estimate_confusions(FRAME, heard, tmp_path / "memory") == 3
    assert (tmp_path / "memory").read_bytes() == (tmp_path / "file").read_bytes()
    with pytest.raises(jvs.InputError, match="different pandas indexes"):
        jvs.estimate_confusions(FRAME["text"], heard["text"], tmp_path / "memory")


def test_readings_come_from_a_file_and_kaldi_lines_get_ids(tmp_path):
    (tmp_path / "readings").write_text("5 コンニチ\n", "utf-8")
    options = jvs.ReadOptions(readings=tmp_path / "readings")
    jvs.normalize_file({"id": [5], "text": ["今日"]}, tmp_path / "a", to="kaldi", read_options=options)
    jvs.normalize_file([("今日", "コンニチ")], tmp_path / "b", to="kaldi")
    assert [(tmp_path / name).read_text("utf-8") for name in "ab"] == [
        "5 今日:コンニチ\n",
        "1 今日:コンニチ\n",
    ]


@pytest.mark.parametrize(
    "text",
    [
        FRAME,
        pa.Table.from_pandas(FRAME),
        datasets.Dataset.from_pandas(FRAME),
        datasets.DatasetDict(train=datasets.Dataset.from_pandas(FRAME)),
        FRAME.to_dict("list"),
        FRAME.to_dict("records"),
        FRAME.to_dict("records")[0],
        FRAME[["text", "reading"]].to_numpy(),
        [FRAME],
        [7],
        b"a b",
    ],
    ids=lambda text: type(text).__name__,
)
def test_a_language_model_takes_no_table(text):
    model = jvs.lm.train(["a b", "b c"])
    for call in (
        jvs.lm.train,
        model.perplexity,
        lambda text: list(model.sentence_scores(text)),
        lambda text: jvs.lm.mix(model, model, dev=text),
    ):
        with pytest.raises(jvs.InputError) as caught:
            call(text)
        assert isinstance(caught.value, TypeError)


def test_a_language_model_takes_columns_of_words():
    words = [["a", "b"], None, ["b", "c"]]
    expected = jvs.lm.train(["a b", "b c"])
    for column in (pa.array(words), pd.Series(words), [np.array(["a", "b"]), ("b", "c")]):
        assert jvs.lm.train(column).score("a c") == expected.score("a c")
    for vocabulary in (pa.array(["a", None]), {"a": ["ah"]}, {"a"}):
        assert jvs.lm.train(["a b"], vocabulary=vocabulary).words[3:] == ["a"]
    with pytest.raises(jvs.InputError, match="a table cannot be used"):
        jvs.lm.train(["a b"], vocabulary=FRAME)
    with pytest.raises(jvs.InputError, match="not a DataFrame"):
        expected.score(FRAME)


@pytest.mark.parametrize(
    "call",
    [
        lambda path: jvs.learn_units(FRAME, path, method="compound", size=9),
        lambda path: jvs.apply_units(path, FRAME["text"]),
        lambda path: jvs.restore_units(path, ["a b"]),
        lambda path: jvs.compare_units(path, FRAME, held_out=path),
        lambda path: jvs.decode(FRAME, path, graph=path),
        lambda path: jvs.index_lattices(FRAME, path),
        lambda path: jvs.rescore(FRAME, path),
        lambda path: jvs.rescore(path, FRAME),
        lambda path: jvs.lm.prune(FRAME),
        lambda path: jvs.cluster.train(FRAME, spark="local"),
    ],
)
def test_a_call_that_reads_only_files_says_so(call, tmp_path):
    with pytest.raises(jvs.InputError, match=r"reads a file, not a|a table cannot be used"):
        call(tmp_path / "out")
