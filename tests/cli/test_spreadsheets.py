"""Outputs that are named .csv or .xlsx, and options for a workbook on one side of a score."""

import csv
import json

import openpyxl
import pytest

import jvs

ROWS = [jvs.Transcript("007", '=東京,"駅"', ""), jvs.Transcript("q2", "'大阪", "キョート")]


@pytest.mark.parametrize("rows", [ROWS, []])
def test_csv_and_workbooks_have_the_cells_of_tsv(normalizer, tmp_path, rows):
    for name, to in (("a.tsv", None), ("a.csv", "csv"), ("a.xlsx", None)):
        assert not jvs.normalize_file(rows, tmp_path / name, to=to, with_doubt=True).notices
    table = [line.split("\t") for line in (tmp_path / "a.tsv").read_text("utf-8").splitlines()]
    text = (tmp_path / "a.csv").read_text("utf-8")
    assert text[0] == "\ufeff" and list(csv.reader(text[1:].splitlines())) == table
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True).active
    assert [[cell or "" for cell in row] for row in sheet.values] == table
    for name in ("a.csv", "a.xlsx"):
        assert [row.text for row in jvs.read_transcripts(tmp_path / name)] == [row.text for row in rows]


def test_the_name_csv_alone_still_gives_tabs_but_says_so(run, queries, tmp_path):
    assert "for commas, give --to csv" in run("normalize", queries, "-o", tmp_path / "a.csv").stderr
    assert (tmp_path / "a.csv").read_text("utf-8") == run("normalize", queries).stdout


@pytest.mark.parametrize(
    ("command", "name", "notice"),
    [
        ("rescore eval.nbest.tsv --lm baseline.arpa -o", "a.csv.gz", "is tab-separated text, not CSV"),
        ("lm convert baseline.arpa -o", "a.XLSX", "is plain text, not a workbook"),
        (
            "score eval.tsv eval.tsv --metrics cer --utterances",
            "a.xlsx",
            "tab-separated text, not a workbook",
        ),
    ],
)
def test_other_commands_say_what_they_wrote(run, example, tmp_path, command, name, notice):
    assert notice in run(*command.split(), tmp_path / name, cwd=example).stderr


@pytest.fixture
def score(run, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["id", "text"])
    sheet = workbook.create_sheet("4月")
    for row in (["管理番号", "text"], ["a", "東京"], ["b", "京都"]):
        sheet.append(row)
    workbook.save(tmp_path / "ref.xlsx")
    (tmp_path / "ref.csv").write_text("id,text\na,東京\nb,京都\n", "cp932")
    (tmp_path / "hyp.tsv").write_text("id\ttext\nb\t京都\na\t東大\n", "utf-8")

    def score(arguments, **options):
        return run("score", *arguments.split(), "--metrics", "cer", "--json", cwd=tmp_path, **options)

    return score


@pytest.mark.parametrize(
    ("arguments", "notice"),
    [
        ("ref.xlsx hyp.tsv --sheet 4月 --id-column 管理番号", "--sheet 4月 does not fit the hypotheses"),
        ("hyp.tsv ref.xlsx --sheet 2 --id-column 管理番号", "管理番号 does not fit the references"),
        ("ref.csv hyp.tsv --encoding utf-8", "--encoding utf-8 does not fit the references"),
        ("ref.xlsx hyp.tsv --ref-sheet 4月 --ref-id-column 管理番号 --ref-header", ""),
        ("ref.csv hyp.tsv --encoding cp932 --hyp-encoding utf-8", ""),
    ],
)
def test_an_option_goes_to_the_side_that_it_fits(score, arguments, notice):
    done = score(arguments)
    assert json.loads(done.stdout)["cer"] == 0.25
    assert notice in done.stderr if notice else not done.stderr


def test_an_option_that_fits_no_side_is_an_error(score):
    assert "there is no sheet '5月'" in score("ref.xlsx hyp.tsv --sheet 5月", status=2).stderr


def test_standard_input_is_read_only_once(score):
    done = score("ref.csv - --id-column key", stdin="key\ttext\nb\t京都\na\t東大\n")
    assert json.loads(done.stdout)["cer"] == 0.25
