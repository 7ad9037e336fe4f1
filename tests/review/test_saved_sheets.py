"""Sheets that a spreadsheet saved again, and those of the first release."""

import shutil
import unicodedata
from pathlib import Path

import openpyxl
import pytest

import jvs

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "review-sheet-format-1"
GIVEN = [(row.text, row.reading) for row in jvs.read_transcripts(FORMAT_1 / "input.tsv")]
SLIP, MENDED = ("大阪の天気", "キョートノテンキ"), ("大阪の天気", "オオサカノテンキ")
OLD_EDITS = {
    0: {"reading": MENDED[1]},
    1: {"text": "牛乳を3本注文"},
    4: {"text": "東京のあの天気", "reading": "トーキョーノアノテンキ"},
}
OLD_INTENDED = [
    GIVEN[0],
    MENDED,
    ("牛乳を3本注文", GIVEN[2][1]),
    *GIVEN[3:5],
    ("東京のあの天気", "トーキョーノアノテンキ"),
]


@pytest.mark.parametrize(
    ("name", "saved"),
    [("007", "7"), ("007", "7.0"), ("1-2", "1月2日"), ("1-2", "2-Jan"), ("1234567890123456", "1.23457E+15")],
)
def test_ids_that_were_converted(desk, name, saved):
    source = desk.input([(name, *SLIP), ("other", *SLIP)])
    sheet = desk.edit(desk.sheet(source), {0: {"id": saved, "reading": MENDED[1]}})
    assert desk.run(source, sheet) == [MENDED, SLIP] and desk.records[0]["id"] == name


def test_ids_that_differ_only_in_zeros(desk):
    source = desk.input([("7", *SLIP), ("007", *SLIP)])
    assert desk.run(source, desk.edit(desk.sheet(source), {1: {"decision": "drop"}})) == [SLIP, None]


def test_a_workbook_that_was_sorted_filtered_and_rearranged(desk):
    source = desk.input([(f"00{number}", *SLIP) for number in range(1, 5)])
    lines = desk.lines(desk.edit(desk.sheet(source), {0: {"reading": MENDED[1]}, 2: {"decision": "削除"}}))
    workbook = openpyxl.Workbook()
    workbook.active.append(["メモ", *reversed(lines[0])])
    for line in (lines[2], lines[0]):
        workbook.active.append(["見た", *reversed((line | {"id": int(line["id"][1:])}).values())])
    workbook.save(desk.folder / "saved.xlsx")
    assert desk.run(source, desk.folder / "saved.xlsx") == [MENDED, SLIP, None, SLIP]


def test_characters_that_cp932_lacks_are_restored(desk):
    text = "𠮷田と大阪〜😀"
    source = desk.input([(name, text, "ヨシダトキョート") for name in "abcd"])
    edits = {0: {"reading": "ヨシダトオーサカ"}, 1: {"text": "𠮷田と京都〜😀"}, 2: {"text": "𠮷田と京都"}}
    sheet = desk.edit(desk.sheet(source), edits)
    desk.save(sheet, desk.lines(sheet), "cp932")
    rows = desk.run(source, sheet)
    assert rows[:2] == [(text, "ヨシダトオーサカ"), ("𠮷田と京都〜😀", "ヨシダトキョート")]
    assert rows[2:] == [(text, "ヨシダトキョート")] * 2
    assert [(place[-6:], "CP932" in why) for place, why in desk.summary.unapplied.items()] == [
        ("line 4", True)
    ]


def test_a_sheet_whose_voicing_marks_were_taken_apart(desk):
    source = desk.input([("a", "銀座のバー", "ギンザノカフェ")])
    sheet = desk.edit(desk.sheet(source), {0: {"decision": "confirm"}})
    sheet.write_text(unicodedata.normalize("NFD", sheet.read_text("utf-8")), "utf-8")
    assert desk.run(source, sheet) == [("銀座のバー", "ギンザノカフェ")] and desk.statuses == ["extended"]


def test_a_damaged_line_stops_the_job(desk):
    source = desk.input([("a", *SLIP)])
    sheet = desk.sheet(source)
    sheet.write_bytes(sheet.read_bytes().replace(b"review", b"\xff"))
    with pytest.raises(jvs.InputError, match=r"line 2: some bytes .* save the sheet as xlsx"):
        desk.run(source, sheet)


def test_guarded_cells_come_back_as_they_were(desk):
    texts = ["=1+1", "'東京", " 東京 ", "1-2", '"東京", 都']
    rows = [jvs.Transcript(f"-{at}", text, "ヌヌヌ") for at, text in enumerate(texts)]
    for name in ("sheet.csv", "sheet.xlsx"):
        sheet = desk.edit(desk.sheet(rows, name), {at: {"reading": "ネ"} for at in range(len(texts))})
        assert desk.run(rows, sheet) == [(text, "ネ") for text in texts]


def old_sheet(desk, name, edits=OLD_EDITS):
    return desk.edit(Path(shutil.copy(FORMAT_1 / name, desk.folder)), edits)


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.tsv", "sheet.xlsx"])
def test_an_old_sheet_that_is_untouched(desk, name):
    assert desk.run(FORMAT_1 / "input.tsv", FORMAT_1 / name) == GIVEN
    assert not any(desk.summary.corrections.values()) and not desk.summary.unapplied
    assert desk.run(FORMAT_1 / name) == GIVEN[1:]
    assert (desk.records[0]["id"], desk.records[0]["speaker"]) == ("002", "A")


@pytest.mark.parametrize(
    ("source", "name"),
    [("input.tsv", "sheet.csv"), ("input.tsv", "sheet.xlsx"), ("numbered.tsv", "numbered.csv")],
)
def test_an_old_sheet_corrects(desk, source, name):
    assert desk.run(FORMAT_1 / source, old_sheet(desk, name)) == OLD_INTENDED
    assert desk.summary.corrections["corrected"] == 3 and not desk.summary.unapplied


@pytest.mark.parametrize(
    "changed",
    [
        ("大阪の天気", "ナニワノテンキ"),
        ("京都の天気", "キョートノテンキ"),
        ("大阪の天気予報", "キョートノテンキヨホー"),
    ],
)
def test_an_old_sheet_does_not_undo_a_change_to_the_input(desk, changed):
    sheet = old_sheet(desk, "sheet.csv")
    assert desk.run(desk.input([("002", *changed)]), sheet) == [changed]
    assert desk.summary.unapplied[f"{sheet}, line 2"] == "the row 002 has changed"


def test_an_old_sheet_whose_numbered_rows_moved(desk):
    """The second row now has the same faulty span as the row that had its number."""
    source = desk.input([GIVEN[0], GIVEN[4], *GIVEN[1:5]], "text reading")
    assert desk.run(source, old_sheet(desk, "numbered.csv")) == [GIVEN[0], GIVEN[4], *OLD_INTENDED[1:5]]


def test_an_old_sheet_with_repeated_ids_and_a_column_for_decisions(desk):
    sheet = old_sheet(desk, "sheet.csv")
    desk.save(sheet, [line | {"Decision": "drop" * (line["id"] == "'004")} for line in desk.lines(sheet)])
    source = desk.input([("002", *GIVEN[0]), ("002", *SLIP), ("004", *GIVEN[3])])
    assert desk.run(source, sheet) == [GIVEN[0], MENDED, None]


def test_a_table_made_by_hand_goes_by_id_if_that_is_enough(desk):
    sheet = desk.input([("a", *MENDED)], "番号 表記 読み", "by-hand.tsv")
    assert desk.run(desk.input([("a", *SLIP), ("b", *SLIP)]), sheet) == [MENDED, SLIP]
    with pytest.raises(jvs.InputError, match="line 2: several rows have the id a"):
        desk.run(desk.input([("a", *SLIP), ("a", *GIVEN[0])]), sheet)
