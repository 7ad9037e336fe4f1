"""Every way to hold rows in memory gives what a file of the same rows gives."""

import subprocess
import sys
from collections import Counter, namedtuple
from itertools import count, islice

import datasets
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import jvs

COLUMNS = {
    "id": [7, 8, 9],
    "表記": ["東京都", "今日", None],
    "Yomi": ["ヒガシキョウト", None, "ア"],
    "speaker": ["A", None, "B"],
}
RECORDS = [dict(zip(COLUMNS, row, strict=True)) for row in zip(*COLUMNS.values(), strict=True)]
ROWS = [("7", "東京都", "ヒガシキョウト"), ("8", "今日", ""), ("9", "", "ア")]
TSV = "id\t表記\tYomi\tspeaker\n7\t東京都\tヒガシキョウト\tA\n8\t今日\t\t\n9\t\tア\tB\n"
TEXTS = ["東京", None, "駅"]


def dataset(columns=COLUMNS):
    return datasets.Dataset.from_dict(columns)


def polars():
    return pytest.importorskip("polars")


TABLES = {
    "pandas": lambda: pd.DataFrame(COLUMNS),
    "pandas with NA": lambda: pd.DataFrame(COLUMNS).convert_dtypes(),
    "pandas with NaN": lambda: pd.DataFrame(COLUMNS).fillna(np.nan).astype({"id": float}),
    "pandas with NaT": lambda: pd.DataFrame(COLUMNS).map(lambda cell: pd.NaT if cell is None else cell),
    "pandas on Arrow": lambda: pd.DataFrame(COLUMNS).convert_dtypes(dtype_backend="pyarrow"),
    "pandas of categories": lambda: pd.DataFrame(COLUMNS).astype("category"),
    "pandas by id": lambda: pd.DataFrame(COLUMNS).set_index("id"),
    "pandas by two": lambda: pd.DataFrame(COLUMNS).set_index(["speaker", "id"]),
    "named tuples": lambda: pd.DataFrame(COLUMNS).itertuples(index=False),
    "table": lambda: pa.table(COLUMNS),
    "record batch": lambda: pa.record_batch(COLUMNS),
    "batch reader": lambda: pa.table(COLUMNS).to_reader(2),
    "dataset": dataset,
    "dataset as numpy": lambda: dataset().with_format("numpy"),
    "dataset as pandas": lambda: dataset().with_format("pandas"),
    "stream": lambda: dataset().to_iterable_dataset(),
    "stream as Arrow": lambda: dataset().to_iterable_dataset().with_format("arrow"),
    "stream without features": lambda: dataset().to_iterable_dataset().map(lambda row: row),
    "polars": lambda: polars().DataFrame(COLUMNS),
    "records": lambda: RECORDS,
    "lazy records": lambda: iter(RECORDS),
    "structured array": lambda: pd.DataFrame(COLUMNS).to_records(index=False),
    "columns": lambda: COLUMNS,
    "columns of arrays": lambda: {name: np.array(cells) for name, cells in COLUMNS.items()},
}
SINGLE_COLUMNS = {
    "list": lambda: ["東京", pd.NA, "駅"],
    "series": lambda: pd.Series(TEXTS, index=[5, 3, 1], dtype="string"),
    "index": lambda: pd.Index(TEXTS),
    "array": lambda: pa.array(TEXTS),
    "dictionary array": lambda: pa.array(TEXTS).dictionary_encode(),
    "chunked array": lambda: pa.chunked_array([TEXTS[:1], TEXTS[1:]]),
    "numpy": lambda: np.array(["東京", "", "駅"]),
    "polars": lambda: polars().Series(TEXTS),
    "dataset column": lambda: dataset({"x": TEXTS[::-1]}).select([2, 1, 0]).with_format("numpy")["x"],
    "stream column": lambda: dataset({"x": TEXTS}).to_iterable_dataset().with_format("arrow")["x"],
}


def given(results):
    return [(row.id, row.text, row.reading) for row in results]


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_normalized_as_its_file_is(normalizer, kind, tmp_path):
    (tmp_path / "in.tsv").write_text(TSV, "utf-8")
    results = list(normalizer.normalize_all(TABLES[kind]()))
    assert given(results) == ROWS
    assert results == list(normalizer.normalize_all(jvs.read_transcripts(tmp_path / "in.tsv")))
    jvs.normalize_file(tmp_path / "in.tsv", tmp_path / "a.tsv")
    jvs.normalize_file(TABLES[kind](), tmp_path / "b.tsv")
    assert (tmp_path / "b.tsv").read_text("utf-8") == (tmp_path / "a.tsv").read_text("utf-8")


@pytest.mark.parametrize("kind", [kind for kind in TABLES if "columns" not in kind])
def test_a_table_is_scored_by_id_and_broken_down(kind):
    result = jvs.score(TABLES[kind](), {9: "", 8: "明日", 7: "東京都"}, metrics="cer", by="speaker")
    assert result.cer == 1 / 5
    assert {name: group.substitutions for name, group in result.breakdown["speaker"].items()} == {
        "A": 0,
        "": 1,
        "B": 0,
    }


@pytest.mark.parametrize("kind", SINGLE_COLUMNS)
def test_a_column_is_a_list_of_texts(normalizer, kind):
    make = SINGLE_COLUMNS[kind]
    assert given(normalizer.normalize_all(make())) == [(None, text or "", "") for text in TEXTS]
    assert jvs.score(make(), ["東", "", "駅"], metrics="cer").cer == 1 / 3
    assert jvs.lm.train(make()).training.sentences == 2


def test_columns_can_be_named_or_numbered(normalizer):
    frame = pd.DataFrame({"a": ["x"], "b": ["今日"], "c": ["コンニチ"], "text": ["駅"]})
    for columns in (("a", "b", "c"), (1, 2, 3), ("A", "2", " c")):
        keywords = dict(zip(("id_column", "text_column", "reading_column"), columns, strict=True))
        assert given(normalizer.normalize_all(frame, **keywords)) == [("x", "今日", "コンニチ")]
        assert given(jvs.read_transcripts(frame, **keywords)) == [("x", "今日", "コンニチ")]
    assert given(normalizer.normalize_all(pd.DataFrame([["a", "駅"]]), text_column="1")) == [(None, "駅", "")]


@pytest.mark.parametrize(
    ("rows", "keywords", "message"),
    [
        (COLUMNS, {"text_column": "body"}, "no column 'body'.*'表記'"),
        (COLUMNS, {"text_column": 0}, "from 1 to 4"),
        (COLUMNS, {"text_column": 2, "reading_column": "表記"}, "given twice"),
        (pd.DataFrame([["駅", "エキ"]]), {"text_column": 1}, "a number from 1 or a name"),
        (["駅"], {"text_column": "text"}, "no columns; leave out text_column"),
    ],
)
def test_a_wrong_column_is_refused(normalizer, rows, keywords, message):
    with pytest.raises(jvs.InputError, match=message):
        list(normalizer.normalize_all(rows, **keywords))


def test_each_record_has_its_own_keys(normalizer, tmp_path):
    rows = [{"text": "駅"}] * 3000 + ["雨", {"yomi": "コンニチ", "sentence": "今日", "late": 1}]
    assert given(normalizer.normalize_all(rows))[-2:] == [(None, "雨", ""), (None, "今日", "コンニチ")]
    jvs.normalize_file(rows, tmp_path / "out.tsv")
    written = pd.read_csv(tmp_path / "out.tsv", sep="\t")
    assert (written["id"].iloc[-1], written["late"].iloc[-1]) == (3002, 1)


def test_what_could_be_iterated_before_still_can(normalizer):
    pair = namedtuple("pair", "written spoken")
    for rows in ({"駅"}, Counter(["駅"]), dict.fromkeys(["駅"]), {"駅": 1}.keys()):
        assert given(normalizer.normalize_all(rows)) == [(None, "駅", "")]
    for rows in ([["駅", "エキ"]], [pair("駅", "エキ")], pd.Series([("駅", "エキ")])):
        assert given(normalizer.normalize_all(rows)) == [(None, "駅", "エキ")]
    for rows in ([], {}, pd.DataFrame({"text": []}), pa.table(COLUMNS)[:0]):
        assert list(normalizer.normalize_all(rows)) == []


def test_the_fields_of_a_named_tuple_are_heeded(normalizer):
    rows = pd.DataFrame({"id": ["a"], "text": ["駅"]}).itertuples(index=False)
    assert given(normalizer.normalize_all(rows)) == [("a", "駅", "")]


REFUSED = {
    "splits": (lambda: datasets.DatasetDict(train=dataset(), test=dataset()), "choose one of train, test"),
    "bytes": (lambda: "駅".encode(), "bytes are neither"),
    "bytes in a list": (lambda: ["駅".encode()], "a row is"),
    "bytes in a column": (lambda: pa.table({"text": ["駅".encode()]}), "decode it"),
    "numpy bytes": (lambda: np.array([b"a"]), "a row is"),
    "unequal columns": (lambda: {"text": ["駅"], "reading": []}, "differ in length|looks like columns"),
    "no text": (lambda: pd.DataFrame({"a": ["駅"], "b": ["雨"]}), r"\('a', 'b'\).*text_column"),
    "no names": (lambda: pd.DataFrame([["駅", "エキ"]]), "text_column"),
    "no text in a record": (lambda: [{"text": "駅"}, {"txet": "雨"}], "'txet'"),
    "two texts": (lambda: pd.DataFrame([["駅", "雨"]], columns=["text", "Text"]), "could each be the text"),
    "numbers": (lambda: pd.DataFrame({"text": ["駅", 7]}), "'text' must hold strings, not 7"),
    "numbers in a series": (lambda: pd.Series([1.5]), "a row is"),
    "token ids": (lambda: dataset({"text": [[1, 2]]}), "must hold strings"),
    "two dimensions": (lambda: np.array([["駅", "エキ"]]), "one dimension, not 2"),
    "no dimension": (lambda: np.array("駅"), "one dimension, not 0"),
    "one record": (lambda: {"id": "a", "text": "駅"}, "single row"),
    "one empty record": (lambda: {"id": 1, "text": None}, "single row"),
    "one row of a frame": (lambda: pd.DataFrame({"id": ["a"], "text": ["駅"]}).iloc[0], "single row"),
    "batches": (lambda: dataset().iter(2), "must hold strings|cannot be the ids"),
    "frames": (lambda: [pd.DataFrame(COLUMNS)], "a row is"),
    "a lazy frame": (lambda: polars().LazyFrame(COLUMNS), "LazyFrame of polars cannot be read"),
    "a number": (lambda: 7, "rows come in a list"),
    "misaligned series": (
        lambda: {"text": pd.Series(["駅", "雨"]), "reading": pd.Series(["アメ", "エキ"], index=[1, 0])},
        "different pandas indexes|looks like columns",
    ),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_is_not_understood_is_refused(normalizer, kind, tmp_path):
    make, message = REFUSED[kind]
    for call in (
        lambda rows: list(normalizer.normalize_all(rows)),
        lambda rows: jvs.normalize_file(rows, tmp_path / "out.tsv"),
        lambda rows: jvs.score(rows, ["駅"], metrics="cer"),
        lambda rows: jvs.score(["駅"], rows, metrics="cer"),
    ):
        with pytest.raises(jvs.InputError, match=message) as caught:
            call(make())
        assert isinstance(caught.value, TypeError)
    assert not (tmp_path / "out.tsv").exists()


def test_an_error_names_its_side_and_that_sides_option():
    with pytest.raises(jvs.InputError, match=r"^the hypotheses: .*hypothesis_options.text_column") as caught:
        jvs.score(["駅"], pd.DataFrame({"whisper": ["駅"]}))
    assert caught.value.kind == "columns"


def test_a_stream_is_read_only_as_far_as_needed(normalizer):
    taken = []

    def endless():
        for number in count():
            taken.append(number)
            yield {"id": number, "text": "駅"}

    results = normalizer.normalize_all(endless())
    assert not taken
    assert [row.id for row in islice(results, 2)] == ["0", "1"]
    assert len(taken) < 5000
    batch = pa.record_batch({"text": ["駅"]})
    reader = pa.RecordBatchReader.from_batches(batch.schema, (batch for _ in count()))
    assert next(normalizer.normalize_all(reader, jobs=2)).text == "駅"


def test_a_long_table_keeps_its_order(normalizer):
    texts = list(map(str, range(5000)))
    for rows in (pd.Series(texts, index=texts), pd.DataFrame({"text": texts}, index=texts)):
        assert given(normalizer.normalize_all(rows, jobs=2)) == [(text, text, "") for text in texts]


def test_no_table_library_is_imported(normalizer):
    program = """if True:
        import sys, jvs
        list(jvs.Normalizer().normalize_all([{"id": 1.0, "text": "駅"}, None]))
        jvs.score([{"text": "駅"}], ["駅"])
        assert not {"pandas", "pyarrow", "datasets", "polars", "torch"} & set(sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
