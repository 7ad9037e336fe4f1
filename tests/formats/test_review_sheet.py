import csv
import io
import random
import zipfile

import openpyxl
import pytest

from jvs.errors import OutputError
from jvs.formats.tables.cell_guard import guarded
from jvs.formats.tables.review_sheet import open_review_sheet
from jvs.formats.transcripts.reader import read_transcripts

FORMULAS = ["=1+1", "+81", "-ア", "@a", "\t=1", "\r=1", " =1", "＝1", "＋1", "－1", "＠a", "#N/A"]
CONVERTED = ["007", "1-2", "1/2", "1E5", "1.50", "１２", "4月20日", "10:30", "50%", "TRUE", "Mar-1", "1" * 16]
HARMLESS = ["東京", "q1", "17", "3本", "a-b", "BASIC5000_0001", ""]
CELLS = [*FORMULAS, *CONVERTED, "'", "'tis", "''=1", 'は"い"', '"両方"', "上\n下", "a,b", "髙①"]


def write_sheet(path, cells):
    with open_review_sheet(path, ["status"]) as sheet:
        for cell in cells:
            sheet.write(cell, cell, cell, "review", "why", None, {"status": cell, "other": 1})
    return path


def assert_restored(path, cells):
    rows = [(row.id, row.text, row.reading, row.extras, row.problem) for row in read_transcripts(path)]
    assert rows == [(cell, cell, cell, {"status": cell}, None) for cell in cells]


def test_only_endangered_cells_are_guarded():
    assert [cell for cell in FORMULAS + CONVERTED if guarded(cell) != "'" + cell] == []
    assert list(map(guarded, HARMLESS)) == HARMLESS


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv", "a.tsv", "a.TXT", "a.csv.gz"])
def test_round_trip(tmp_path, name):
    assert_restored(write_sheet(tmp_path / name, CELLS), CELLS)
    rng = random.Random(name)
    cells = ["".join(rng.choices("東ア𠮷01-='\",; \t\r\n\x0b", k=rng.randint(1, 5))) for _ in range(300)]
    assert_restored(write_sheet(tmp_path / name, cells), cells)


@pytest.mark.parametrize("delimiter", ",\t")
def test_saved_again_as_cp932(tmp_path, write, delimiter):
    content = write_sheet(tmp_path / "a.csv", CELLS).read_bytes()
    assert content.startswith(b"\xef\xbb\xbfid,text,reading,status,reason,suggestion,status,doubt,decision,")
    rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
    assert_restored(write(file.getvalue().encode("cp932")), CELLS)


def test_workbook_holds_only_text_and_no_time(tmp_path):
    path = write_sheet(tmp_path / "a.xlsx", CELLS)
    workbook = openpyxl.load_workbook(path)
    kinds = {(cell.data_type, cell.number_format) for row in workbook.active for cell in row if cell.value}
    assert (kinds, workbook.active.freeze_panes, workbook.properties.modified.year) == (
        {("s", "@")},
        "A2",
        2000,
    )
    assert path.read_bytes() == write_sheet(tmp_path / "b.xlsx", CELLS).read_bytes()
    with zipfile.ZipFile(path) as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}


def test_ordinary_files_keep_their_apostrophes(read):
    assert read("id,text,reading\n'007,'=1,'ア\n") == [("'007", "'=1", "'ア")]


def test_failure_leaves_no_file(tmp_path):
    with pytest.raises(OutputError, match="must end in"):
        write_sheet(tmp_path / "a.xls", [])
    with pytest.raises(KeyError), open_review_sheet(tmp_path / "a.xlsx", []):
        raise KeyError
    assert list(tmp_path.iterdir()) == []
