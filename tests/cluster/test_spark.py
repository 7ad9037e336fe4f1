"""Spark, with executors in their own processes, against one machine."""

import csv
import gzip
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import jvs
from jvs.cluster import session as cluster

pyspark = pytest.importorskip("pyspark")
parquet = pytest.importorskip("pyarrow.parquet")
pytestmark = [
    pytest.mark.skipif(not shutil.which("java"), reason="needs Java"),
    pytest.mark.xdist_group("spark"),
]
ENVIRONMENT = {
    "SPARK_HOME": str(Path(pyspark.__file__).parent),
    "SPARK_SCALA_VERSION": "2.13",
    "SPARK_LOCAL_IP": "127.0.0.1",
    "PYSPARK_PYTHON": sys.executable,
    "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",  # these jobs are too short to optimize
}


@pytest.fixture(scope="module")
def spark(normalizer):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in ENVIRONMENT.items():
            patch.setenv(name, value)
        with cluster.open_spark("local-cluster[2,1,1024]") as started:
            started.conf.set("spark.sql.files.maxPartitionBytes", "64k")
            started.conf.set("spark.sql.execution.arrow.maxRecordsPerBatch", "700")
            started.conf.set("spark.sql.shuffle.partitions", "4")
            yield started


@pytest.fixture(scope="module")
def rows(queries):
    rng, known = random.Random(0), list(jvs.read_transcripts(queries))
    return [
        (a.text + b.text, a.reading + b.reading, rng.randint(0, 9))
        for a, b in (rng.sample(known, 2) for _ in range(1500))
    ]


@pytest.fixture
def table(rows, tmp_path):
    """Without ids, and with a blank line and a damaged one far from the start."""
    lines = [
        "{}\t{}\t{}".format(*row).encode("cp932", "ignore") for row in [("表記", "読み", "count"), *rows]
    ]
    lines[1000:1000] = [b"", b"\x81\tx\t1"]
    (tmp_path / "a b[1].tsv").write_bytes(b"\r\n".join(lines))
    return tmp_path / "a b[1].tsv"


@pytest.fixture
def failures(monkeypatch, tmp_path):
    """The first attempt at each stage's first task fails after its first batch."""
    plain = cluster.map_arrow

    def failing(frame, work, schema):
        def once(batches):
            task = pyspark.TaskContext.get()
            for batch in work(batches):
                yield batch
                if not (task.attemptNumber() or task.partitionId()):
                    (tmp_path / f"failed-{task.stageId()}").touch()
                    raise OSError("a test's failure")

        return plain(frame, once, schema)

    monkeypatch.setattr(cluster, "map_arrow", failing)
    yield
    assert list(tmp_path.glob("failed-*"))


def both(call, spark, folder, name):
    """The summaries must agree; returns the two outputs."""
    paths = folder / f"local-{name}", folder / f"spark-{name}"
    assert call(paths[0], None) == call(paths[1], spark)
    return paths


def test_text_is_the_same_although_tasks_fail(spark, table, tmp_path, failures):
    paths = both(
        lambda out, on: jvs.normalize_file(table, out, review=f"{out}.csv", spark=on), spark, tmp_path, "out"
    )
    assert paths[0].read_bytes() == paths[1].read_bytes() and "line 1002 has bytes" in paths[1].read_text()
    assert (tmp_path / "local-out.csv").read_bytes() == (tmp_path / "spark-out.csv").read_bytes()


def test_from_parquet_to_parquet_to_a_model(spark, rows, example_model, tmp_path):
    frame = spark.createDataFrame(
        [(f"q{at}", *row) for at, row in enumerate(rows)],
        "id string, text string, reading string, count long",
    )
    frame.write.partitionBy("count").parquet(str(tmp_path / "in"))
    paths = both(
        lambda out, on: jvs.normalize_file(tmp_path / "in", out, model=example_model, spark=on),
        spark,
        tmp_path,
        "out.parquet",
    )
    local, found = (parquet.read_table(path).sort_by("id").to_pylist() for path in paths)
    assert local == found and len(local) == len(rows)
    added = jvs.cluster.normalize(frame, model=example_model).toArrow().sort_by("id").to_pylist()
    assert added == [row | {"count": int(row["count"])} for row in local]
    accepted = [f"{row['tokens']}\t{row['count']}" for row in local if row["status"] in ("exact", "extended")]
    models = jvs.lm.train(accepted), jvs.lm.train(paths[0]), jvs.cluster.train(paths[1], spark=spark)
    assert len({arpa_of(model, tmp_path) for model in models}) == 1


@pytest.mark.parametrize("options", [{}, {"sample": 100, "seed": 3, "to": "parquet"}], ids=str)
def test_corpora_are_the_same(spark, table, example, tmp_path, options):
    (tmp_path / "more.txt").write_text("\n".join(["東京の天気"] * 3), "utf-16")
    sources = [table, tmp_path / "more.txt"] if options else [table]
    given = {"include_predicted": True, "exclude": example / "dev.tsv", "exclude_text": True, **options}
    paths = both(lambda out, on: jvs.build_corpus(sources, out, spark=on, **given), spark, tmp_path, "corpus")
    local, found = ({file.name: file.read_bytes() for file in path.iterdir()} for path in paths)
    assert local == found and len(local) == 6


def test_corrections_and_doubt_are_the_same(spark, table, tmp_path):
    sheet = tmp_path / "sheet.csv"
    jvs.normalize_file(table, tmp_path / "first", review=sheet)
    lines = list(csv.DictReader(sheet.read_text("utf-8-sig").splitlines()))
    edits = [{"decision": "drop"}, {"decision": "confirm"}, {"reading": "ヌ"}, {"original_text": "別"}, {}]
    with sheet.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(lines[0]))
        writer.writeheader()
        writer.writerows(line | edits[at % len(edits)] for at, line in enumerate(lines))
    given = {"corrections": sheet, "max_doubt": 0.9}
    paths = both(
        lambda out, on: jvs.normalize_file(
            table, out, review=f"{out}.csv", with_doubt=True, spark=on, **given
        ),
        spark,
        tmp_path,
        "out",
    )
    assert paths[0].read_bytes() == paths[1].read_bytes() and "dropped in review" in paths[1].read_text()
    assert (tmp_path / "local-out.csv").read_bytes() == (tmp_path / "spark-out.csv").read_bytes()
    paths = both(lambda out, on: jvs.build_corpus(table, out, spark=on, **given), spark, tmp_path, "corpus")
    for name in ("corpus.txt", "review.csv", "new-words.tsv"):
        assert (paths[0] / name).read_bytes() == (paths[1] / name).read_bytes()
    pairs = [("大阪", "キョート"), ("東京", "")]
    frame = jvs.cluster.normalize(
        spark.createDataFrame(pairs, "text string, reading string"), with_doubt=True
    )
    assert [row.doubt for row in frame.collect()] == [
        row.doubt for row in jvs.Normalizer().normalize_all(pairs)
    ]


def arpa_of(model, folder):
    model.save(folder / "lm.arpa")
    return (folder / "lm.arpa").read_bytes()


def test_models_are_the_same_although_tasks_fail(spark, tmp_path, failures, monkeypatch):
    monkeypatch.setattr("jvs.cluster.counting._FETCHED_TOKENS", 20000)
    rng, words = random.Random(0), [*(f"語{number}" for number in range(300)), "<unk>", "</s>"]
    lines = [
        f"{' '.join(rng.choices(words, k=rng.randint(1, 9)))}\t{rng.choice([0, 1, 1, 2, 1 << 33])}\n"
        for _ in range(8000)
    ]
    (tmp_path / "a.txt").write_text("".join(lines[:6000]))
    (tmp_path / "b.gz").write_bytes(gzip.compress("".join(lines[6000:]).encode()))
    paths, options = (
        [tmp_path / "a.txt", tmp_path / "b.gz"],
        {"order": 4, "vocabulary_size": 250, "grow_size": 9000},
    )
    local, found = jvs.lm.train(paths, **options), jvs.cluster.train(paths, spark=spark, **options)
    assert arpa_of(local, tmp_path) == arpa_of(found, tmp_path) and local.training == found.training


def test_a_folder_has_subfolders_and_empty_parts_but_one_header(spark, tmp_path):
    (tmp_path / "in" / "02").mkdir(parents=True)
    for name, text in (("01", b""), ("02/a", "text\treading\n雨\tアメ\n".encode()), ("03", b"\xff\tx\n")):
        (tmp_path / "in" / name).write_bytes(text)
    assert jvs.normalize_file(tmp_path / "in", tmp_path / "out", spark=spark).counts["exact"] == 1
    assert f"line 1 of {tmp_path}/in/03 has bytes" in (tmp_path / "out").read_text()
    (tmp_path / "in" / "03").write_text("reading\ttext\nアメ\t雨\n")
    with pytest.raises(jvs.InputError, match="03: its columns are not those of the first file"):
        jvs.normalize_file(tmp_path / "in", tmp_path / "out", spark=spark)


def test_a_fault_in_the_input_is_one_message(spark, tmp_path):
    (tmp_path / "log").write_text("東京\t5\n" * 9000 + "大阪\tmany\n")
    with pytest.raises(jvs.InputError, match="must end in a tab and a whole number"):
        jvs.cluster.train(tmp_path / "log", spark=spark)
    (tmp_path / "cut.gz").write_bytes(gzip.compress(os.urandom(90000).hex("\n", 4).encode())[:-20000])
    with pytest.raises(jvs.JvsError, match="the gzip data is cut short"):
        jvs.normalize_file(tmp_path / "cut.gz", tmp_path / "out.parquet", spark=spark)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cut.gz", "log"]


def test_an_executors_error_arrives_whole(spark, tmp_path):
    path = tmp_path / "line 1"
    path.write_bytes("東京 都\n".encode() * 9000 + b"\xff\n")
    with pytest.raises(jvs.InputError, match=r"a line has bytes .* check encoding=") as raised:
        jvs.cluster.train(path, spark=spark)
    assert (raised.value.kind, Path(raised.value.path).name) == ("encoding", "line 1")


def test_a_format_that_cannot_be_cut_is_read_whole(spark, tmp_path):
    (tmp_path / "in").write_text("0001 00000.250-00001.900 L:\n東京 & トーキョー\n都 & ト\n" * 3)
    jvs.normalize_file(tmp_path / "in", tmp_path / "alone")
    jvs.normalize_file(tmp_path / "in", tmp_path / "shared", spark=spark)
    assert (tmp_path / "shared").read_bytes() == (tmp_path / "alone").read_bytes()


def test_under_spark_submit(example, tmp_path):
    (tmp_path / "run.py").write_text("from jvs.cli import main; main()\n")
    settings = [
        "--master",
        "local[1]",
        "--conf",
        "spark.ui.enabled=false",
        "--conf",
        "spark.driver.host=127.0.0.1",
    ]
    command = [
        f"{ENVIRONMENT['SPARK_HOME']}/bin/spark-submit",
        *settings,
        "run.py",
        "lm",
        "train",
        example / "lexicon.txt",
        "-o",
        "out",
        "--spark",
        "submit",
    ]
    subprocess.run(command, cwd=tmp_path, env=os.environ | ENVIRONMENT, check=True, capture_output=True)
    assert (tmp_path / "out").read_bytes() == arpa_of(jvs.lm.train(example / "lexicon.txt"), tmp_path)


def test_without_java_the_message_says_so(run, queries, tmp_path):
    done = run("normalize", queries, "--spark", "local[1]", env={"JAVA_HOME": str(tmp_path)}, status=2)
    assert "Spark needs Java" in done.stderr


def test_a_bad_count_clips_and_audio_are_as_on_one_machine(spark, tmp_path):
    (tmp_path / "log").write_text("text\tcount\n" + "東京\t5\n" * 900 + "大阪\tmany\n")
    (tmp_path / "clips").mkdir()
    (tmp_path / "clips" / "a.txt").write_text("雨\n")
    table = pytest.importorskip("pyarrow").table(
        {"audio": [{"bytes": b"\xff", "path": "b.wav"}], "text": ["駅"]}
    )
    parquet.write_table(table, tmp_path / "audio.parquet")
    inputs = [tmp_path / name for name in ("log", "clips", "audio.parquet")]
    options = {"include_predicted": True, "exclude": {"id": ["a", "b"], "text": ["山", "川"]}}
    here = jvs.build_corpus(inputs, tmp_path / "here", **options)
    assert jvs.build_corpus(inputs, tmp_path / "there", spark=spark, **options) == here
    assert here.left_out == {"excluded_by_id": 2, "flagged": 1}
    assert "line 902 has the count 'many'" in here.notices[-1]


@pytest.fixture
def tiny(spark):
    """Blocks of at most three lines, in splits of a few hundred bytes."""
    settings = {
        "spark.sql.execution.arrow.maxRecordsPerBatch": "3",
        "spark.sql.files.maxPartitionBytes": "900",
    }
    settings |= {"spark.sql.files.openCostInBytes": "0", "spark.sql.shuffle.partitions": "2"}
    before = {name: spark.conf.get(name) for name in settings}
    for name, value in settings.items():
        spark.conf.set(name, value)
    yield spark
    for name, value in before.items():
        spark.conf.set(name, value)


def files_of(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture(scope="module")
def learned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("learned") / "model"
    jvs.build_model(folder, learn=[("日本の本気", "ニッポンノマジ")] * 5)
    return {"model": folder, "max_doubt": 0.3, "include_predicted": True}


def test_nbest_lists_doubt_and_a_learned_model_are_the_same(tiny, learned, tmp_path):
    said = [
        ("料金を聞く", "リョウコンヲキク"),
        ("日本の本気", ""),
        ("雨", "アメ"),
        ("改札口", "カイサツコウ"),
    ]
    orders = [(2, 3), (3, 2, 1), (0, 1), (1, 1, 2), (5,), (9, 8, 7, 6, 5, 4, 3, 2)]
    lists = [(f"u{at}", rank) for at in range(18) for rank in orders[at % 6]] + [("u0", 1), ("u1", 4)]
    rows = [(name, str(rank), *said[at % 4]) for at, (name, rank) in enumerate(lists)]
    (tmp_path / "in").write_text("\n".join(map("\t".join, [("id", "rank", "text", "reading"), *rows])))
    paths = both(
        lambda out, on: jvs.build_corpus(tmp_path / "in", out, spark=on, **learned), tiny, tmp_path, "c"
    )
    local, found = map(files_of, paths)
    assert local == found and "本気:マジ" in found["corpus.txt"].decode()
    flagged = list(csv.DictReader(found["review.csv"].decode("utf-8-sig").splitlines()))
    assert len(flagged) + found["corpus.txt"].count(b"\n") == 18 + 3  # three lists have rank 1 twice
    assert any(0.3 < float(row["doubt"]) < 1 for row in flagged)


def test_quoted_line_breaks_and_line_numbers_are_the_same(tiny, learned, tmp_path):
    cells = ["雨", '"東京\r\nの\n\n\n\n\n""天気"""', '"雨\n"', '"駅', "\udcff\udcfe", '"a,b"', "雨,x,y"]
    rows = [f"{cells[at % 7]},アメ,n{at}" for at in range(40)]
    lines = ["sep=,", "一覧", "", "text,reading,note", *rows, *[""] * 7, "text,reading,note", "雨,アメ,"]
    (tmp_path / "in.csv").write_bytes("\r\n".join(lines).encode("utf-8", "surrogateescape"))
    paths = both(
        lambda out, on: jvs.normalize_file(tmp_path / "in.csv", out, nbest=2, spark=on, **learned),
        tiny,
        tmp_path,
        "out.jsonl",
    )
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert '"東京\\r\\nの' in paths[1].read_text() and "line 16 has bytes" in paths[1].read_text()


def test_a_gzip_with_an_endless_line_is_judged_before_spark_reads_it(spark, tmp_path, monkeypatch):
    def refuse(stream, encoding):
        raise jvs.InputError("this line is too long", stream.path)

    monkeypatch.setattr("jvs.cluster.sources.TextInput", refuse)
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.gz").write_bytes(gzip.compress(b"a\n" * (1 << 20)))
    (tmp_path / "in" / "b.gz").write_bytes(gzip.compress(b"a\n" + b"a" * (1 << 21)))
    with pytest.raises(jvs.InputError, match=r"b\.gz: this line is too long"):
        jvs.normalize_file(tmp_path / "in", tmp_path / "out", spark=spark)


def test_agreement_is_refused_by_name(queries, tmp_path):
    with pytest.raises(jvs.InputError, match=r"agree= .* does not run on Spark"):
        jvs.build_corpus(queries, tmp_path / "out", agree=queries, spark="local[1]")
