"""A new sheet never costs a reviewer's work."""

import openpyxl
import pytest

import jvs

ROWS = [("q1", "強敵", "トモ"), ("q2", "大阪", "キョート")]


def kept(desk):
    return sorted(path.name for path in desk.folder.glob("*.kept-*"))


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.tsv", "sheet.xlsx", "sheet.csv.gz"])
def test_an_untouched_sheet_is_replaced(desk, name):
    desk.sheet(desk.input(ROWS), name)
    desk.sheet(desk.input(ROWS[:1]), name)
    assert kept(desk) == []


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("edit", [{"decision": "確認"}, {"reading": "キョウテキ"}, {"decision": "NG"}])
def test_each_edited_sheet_is_kept(desk, caplog, extension, edit):
    source, saved = desk.input(ROWS), []
    sheet = desk.sheet(source, f"sheet{extension}")
    fresh = sheet.read_bytes()
    for row in range(2):
        saved.append(desk.edit(sheet, {row: edit}).read_bytes())
        assert desk.sheet(source, sheet.name).read_bytes() == fresh
    assert kept(desk) == [f"sheet.kept-1{extension}", f"sheet.kept-2{extension}"]
    assert [(desk.folder / name).read_bytes() for name in kept(desk)] == saved
    assert f"sheet.kept-2{extension}" in caplog.messages[-1]


def test_notes_and_other_files_are_kept(desk):
    source = desk.input(ROWS)
    table, book = desk.sheet(source, "a.csv"), desk.sheet(source, "b.xlsx")
    desk.save(table, [{"メモ": "聞き直す"} | line for line in desk.lines(table)])
    workbook = openpyxl.load_workbook(book)
    workbook.create_sheet("メモ").append(["聞き直す"])
    workbook.save(book)
    (desk.folder / "c.csv.gz").write_text("not a sheet")
    for name in ("a.csv", "b.xlsx", "c.csv.gz"):
        desk.sheet(source, name)
    assert kept(desk) == ["a.kept-1.csv", "b.kept-1.xlsx", "c.kept-1.csv.gz"]


def test_a_later_round_that_is_written_again_needs_no_copy(desk):
    source = desk.input(ROWS)
    first = desk.edit(desk.sheet(source), {1: {"reading": "ナゴヤ"}})
    for _ in range(2):
        assert desk.lines(desk.sheet(source, "second.csv", corrections=first))[1]["decision"] == "correct"
    assert kept(desk) == []


def test_what_is_saved_while_the_job_runs_is_kept(desk):
    sheet = desk.sheet(desk.input(ROWS))

    def rows():
        yield from [("駅", "エキ")] * 20000
        desk.edit(sheet, {0: {"decision": "drop"}})

    desk.sheet(rows())
    assert desk.lines(desk.folder / "sheet.kept-1.csv")[0]["decision"] == "drop"


@pytest.mark.parametrize("job", [jvs.build_corpus, jvs.adapt])
def test_the_sheet_in_a_folder_is_kept_beside_it(desk, job, example, example_model):
    sources = [example / "transcripts.tsv", desk.input(ROWS)]
    for _ in range(2):
        job(sources, desk.folder / "out", model=example_model)
    assert kept(desk) == []
    edited = desk.edit(desk.folder / "out" / "review.csv", {0: {"decision": "drop"}}).read_bytes()
    job(sources, desk.folder / "out", model=example_model)
    assert (desk.folder / "out-review.kept-1.csv").read_bytes() == edited


def test_the_command_says_so_and_the_copy_can_be_applied(desk, run):
    source = desk.input(ROWS)
    sheet = desk.edit(desk.sheet(source), {0: {"decision": "drop"}})
    assert "sheet.kept-1.csv; --corrections applies" in run("normalize", source, "--review", sheet).stderr
    assert desk.run(source, desk.folder / "sheet.kept-1.csv")[0] is None


def test_a_note_in_a_column_of_the_input_keeps_the_sheet(tmp_path):
    source, sheet = tmp_path / "in.csv", tmp_path / "n.csv"
    source.write_text("id,text,reading,memo\n1,東京,オーサカ,old\n", encoding="utf-8")
    jvs.normalize_file(source, tmp_path / "out.tsv", review=sheet)
    sheet.write_bytes(sheet.read_bytes().replace(b"old", b"ask again"))
    jvs.normalize_file(source, tmp_path / "out.tsv", review=sheet)
    source.write_text(source.read_text("utf-8") + "2,京都,ナゴヤ,\n", encoding="utf-8")
    jvs.normalize_file(source, tmp_path / "out.tsv", review=sheet)
    (kept,) = tmp_path.glob("n.kept-*")
    assert b"ask again" in kept.read_bytes()
