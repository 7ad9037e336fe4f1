import datetime
import io

import openpyxl
import pytest

from jvs.errors import InputError


def saved(workbook):
    workbook.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (109, "General", "109"),
        (0.1 + 0.2, "General", "0.3"),
        (7, "000", "007"),
        (1000, "#,##0", "1,000"),
        (0.5, "0%", "50%"),
        (True, "General", "TRUE"),
        (datetime.date(2024, 4, 20), "yyyy-mm-dd", "2024-04-20"),
        (datetime.date(2024, 4, 20), 'm"月"d"日"', "4月20日"),
        (datetime.time(9, 30), "h:mm", "9:30"),
        ("上_x000D_下", "@", "上\r下"),
    ],
)
def test_cells_read_as_shown(read, value, number_format, text):
    workbook = openpyxl.Workbook()
    workbook.active.append(["text", "reading"])
    workbook.active.cell(2, 1, value).number_format = number_format
    assert read(saved(workbook)) == [("1", text, "")]


def test_built_in_japanese_date_format(read):
    workbook = openpyxl.Workbook()
    workbook.active.append(["text", "reading"])
    cell = workbook.active.cell(2, 1, 45402)
    cell.number_format = "0"
    cell._style.numFmtId = 56
    assert read(saved(workbook)) == [("1", "4月20日", "")]


def test_choice_of_sheet(read):
    workbook = openpyxl.Workbook()
    workbook.active.append(["表紙"])
    for title, row in [("東京", ["東", "ヒガシ"]), ("大阪", ["西", "ニシ"])]:
        sheet = workbook.create_sheet(title)
        sheet.append(["表記", "読み"])
        sheet.append(row)
    content = saved(workbook)
    assert read(content) == [("1", "東", "ヒガシ")]
    assert read(content, sheet="大阪") == read(content, sheet="3") == [("1", "西", "ニシ")]
    with pytest.raises(InputError, match="'東京', '大阪'"):
        read(content, sheet="京都")


def test_empty_and_damaged_workbooks(read):
    content = saved(openpyxl.Workbook())
    assert read(content) == []
    with pytest.raises(InputError, match="damaged"):
        read(content[:-100])
