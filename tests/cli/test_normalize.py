import gzip
import inspect
import json
import subprocess
import sys

import pytest

import jvs
from jvs.cli import app

ROWS = (
    "id\ttext\treading\tspeaker\tstatus\n"
    "a 1\t東京都\tトウキョウト\tS1\told\nb\t大阪\tキョウト\tS2\t\nc\t3本\t\tS3\t\n"
)


def test_tsv_carries_other_columns(run):
    done = run("normalize", "-", stdin=ROWS)
    assert done.stdout.split("\n")[:2] == [
        "id\ttext\treading\tstatus\twords\treason\tspeaker\tinput_status",
        "a 1\t東京都\tトウキョウト\texact\t東京:トウキョウ 都:ト\t\tS1\told",
    ]
    assert done.stderr.endswith("3 rows: 1 exact, 0 extended, 1 predicted, 1 review, 0 rejected\n")


def test_corpus_formats_leave_rows_out_and_say_so(run):
    done = run("normalize", "-", "--to", "text", stdin=ROWS)
    assert done.stdout == "東京:トーキョー 都:ト\n"
    assert "2 left out" in done.stderr
    assert (
        run("normalize", "-", "--to", "kaldi", "--include-predicted", stdin=ROWS).stdout
        == "a_1 東京:トーキョー 都:ト\nc 3本:サンボン\n"
    )
    assert "byte order" in run("normalize", "-", "--to", "kaldi", stdin=ROWS + "a\t駅\tエキ\t\t\n").stderr


def test_awkward_rows_stay_one_line_each(run):
    records = [
        {"text": "東\t京\n都\u2028", "reading": "トウキョウト", "n": [1]},
        {"text": "駅", "reading": "エキ", "n": 2},
    ]
    lines = json.dumps(records[0]) + "\n{broken\n" + json.dumps(records[1]) + "\n"
    rows = [line.split("\t") for line in run("normalize", "-", stdin=lines).stdout.splitlines()]
    assert [(row[3], row[6]) for row in rows[1:]] == [("exact", "[1]"), ("rejected", ""), ("exact", "2")]
    assert "line 2" in rows[2][5]
    first = json.loads(run("normalize", "-", "--to", "jsonl", stdin=lines).stdout.splitlines()[0])
    assert first.items() >= records[0].items()


def test_nbest_adds_rank_and_cost(run):
    records = [
        json.loads(line)
        for line in run("normalize", "-", "--nbest", 2, "--to", "jsonl", stdin=ROWS).stdout.splitlines()
    ]
    assert [(record["id"], record["rank"]) for record in records] == [
        ("a 1", 1),
        ("a 1", 2),
        ("b", 1),
        ("c", 1),
        ("c", 2),
    ]
    assert records[0]["cost"] < records[1]["cost"]
    assert records[2]["reason"].startswith("大阪 is read オオサカ")


def test_the_bytes_do_not_depend_on_jobs(run, queries, tmp_path):
    header, *rows = queries.read_text("utf-8").splitlines(keepends=True)
    (tmp_path / "in.tsv.gz").write_bytes(gzip.compress((header + "".join(rows) * 1500).encode()))
    for jobs in (1, 3):
        run(
            "normalize",
            tmp_path / "in.tsv.gz",
            "-o",
            tmp_path / f"{jobs}.gz",
            "--jobs",
            jobs,
            "--review",
            tmp_path / f"{jobs}.csv",
        )
    assert (tmp_path / "1.gz").read_bytes() == (tmp_path / "3.gz").read_bytes()
    assert (tmp_path / "1.csv").read_bytes() == (tmp_path / "3.csv").read_bytes()
    assert gzip.decompress((tmp_path / "3.gz").read_bytes()).count(b"\n") == 60001


@pytest.mark.parametrize("name", ["sheet.xlsx", "sheet.csv", "sheet.tsv"])
def test_the_review_sheet_reads_back(run, tmp_path, name):
    run(
        "normalize",
        "-",
        "--review",
        tmp_path / name,
        "--strict",
        stdin="id\ttext\treading\n007\t=1+1\tニ\nok\t駅\tエキ\n",
        status=1,
    )
    assert run("normalize", tmp_path / name).stdout.split("\n")[1].startswith("007\t=1+1\tニ\treview\t")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give either"),
        (["absent.tsv"], "absent.tsv"),
        (["-", "--explain"], "--text"),
        (["-", "--jobs", 0], "at least 1"),
        (["-", "--nbest", 0], "at least one"),
        (["-", "--to", "xml"], "xml"),
        (["-", "--model", "docs"], "not a jvs model"),
        (["-", "-o", "absent/out.tsv"], "absent/out.tsv"),
        (["examples/queries.tsv", "-o", "examples/queries.tsv"], "choose another path"),
    ],
)
def test_unusable_arguments_exit_2(run, arguments, cause):
    done = run("normalize", *arguments, stdin=ROWS, status=2)
    assert cause in done.stderr
    assert not done.stdout


def test_a_failed_run_keeps_the_earlier_output(run, tmp_path):
    (tmp_path / "in.gz").write_bytes(gzip.compress(("東京都\tトウキョウト\n" * 100000).encode())[:-500])
    (tmp_path / "out.tsv").write_text("earlier")
    run("normalize", tmp_path / "in.gz", "-o", tmp_path / "out.tsv", status=2)
    assert (tmp_path / "out.tsv").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.gz", "out.tsv"]


def test_a_closed_pipe_ends_quietly(run, tmp_path):
    (tmp_path / "in.tsv").write_text("東京都\tトウキョウト\n" * 100000, encoding="utf-8")
    command = [sys.executable, "-m", "jvs", "normalize", tmp_path / "in.tsv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_output_is_utf8_in_any_locale(run):
    done = run("normalize", "--text", "駅", "--explain", env={"PYTHONIOENCODING": "ascii"})
    assert "駅:エキ" in done.stdout


def test_the_defaults_are_the_librarys():
    parameters = inspect.signature(jvs.normalize_file).parameters
    given = app.commands["normalize"].make_context("normalize", []).params
    shared = parameters.keys() & given.keys() - {"source"}
    assert len(shared) == 16
    assert {name: given[name] for name in shared} == {name: parameters[name].default for name in shared}


def test_help_loads_no_heavy_library():
    program = "import sys, jvs.cli; print({'numpy', 'numba', 'rich', 'llvmlite'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_the_output_format_follows_the_extension(run, tmp_path):
    run("normalize", "--text", "駅", "-o", tmp_path / "out.jsonl")
    assert json.loads((tmp_path / "out.jsonl").read_text("utf-8"))["status"] == "predicted"
    assert "name it .xlsx" in run("normalize", "--text", "駅", "-o", tmp_path / "out.xls", status=2).stderr


def test_options_that_would_do_nothing_are_refused(run):
    assert (
        "--output does nothing" in run("normalize", "--text", "駅", "--explain", "-o", "x", status=2).stderr
    )
    assert "--readings does nothing" in run("normalize", "--text", "駅", "--readings", "x", status=2).stderr
    run("normalize", "--text", "大阪", "--reading", "キョウト", "--explain", "--strict", status=1)
