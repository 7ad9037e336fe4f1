"""Hits after a spreadsheet has saved them, and XML of any size."""

import csv
import gzip
import io

import openpyxl
import pytest

import jvs
from jvs.search.excerpts import read_ecf
from jvs.search.files import read_keywords
from jvs.search.hit_lists import read_hits

HITS = """id keyword vocabulary utterance start end score decision searched_seconds
01 東京駅 IV 007 1.00 2.00 0.95 YES 3600.00
01 東京駅 IV 008 1250.25 1251.00 0.6 YES 3600.00
01 東京駅 IV 007 30.00 31.00 3.1e-05 NO 3600.00
02 支庁 OOV 008 1005.00 1005.50 0.8 YES 3600.00
03 雨 IV      3600.00"""
SAID = "007 1 1 1 東京駅\n007 1 30 1 東京駅\n008 1 1005 0.5 支庁\n008 1 9 1 雨\n"
ATWV = (0.5 - 999.9 / 3598 + 1 + 0) / 3


@pytest.fixture
def score(tmp_path):
    def run(data, said=SAID, **options):
        (tmp_path / "hits").write_bytes(data)
        (tmp_path / "said.ctm").write_text(said)
        return jvs.score_keywords(tmp_path / "hits", tmp_path / "said.ctm", **options)

    return run


def rows(number=None, **changes):
    """With each number written by `number`, and the cells named `_old` replaced."""
    table = [[changes.get(f"_{cell}", cell) for cell in line.split(" ")] for line in HITS.splitlines()]
    for row in table[1:] if number else ():
        for at in (4, 5, 6, 8):
            row[at] = row[at] and number(float(row[at]))
    return table


def saved(table, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(table)
    return text.getvalue().encode(encoding, "replace")


def workbook(table):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in table:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


RESAVED = {
    "as written": saved(rows(), delimiter="\t"),
    "cp932": saved(rows(), "cp932"),
    "utf-16": saved(rows(), "utf-16", delimiter="\t"),
    "quoted with a mark": saved(rows(), "utf-8-sig", quoting=csv.QUOTE_ALL),
    "quoted tabs": saved(rows(), delimiter="\t", quoting=csv.QUOTE_ALL),
    "reordered": saved([row[::-1] for row in (rows()[0], *rows()[:0:-1])]),
    "titled": saved([["結果"], [], [name.title() for name in rows()[0]], *rows()[1:], [""] * 9]),
    "exponents": saved(rows("{:.5E}".format)),
    "percents": saved(rows("{:.4%}".format)),
    "thousands": saved(rows("{:,.2f}".format)),
    "whole thousands": saved(rows("{:,g}".format)),
    "decimal commas": saved(rows(lambda x: f"{x:,g}".translate({44: 46, 46: 44})), delimiter=";"),
    "one column with commas": saved(
        rows(**{"_2.00": "2,0", "_1251.00": "1.251", "_31.00": "31", "_1005.50": "1.005,5"})
    ),
    "without zeros": saved(rows(_007="7", _008="8.0", _01="1")),
    "xlsx": workbook(rows(float, _007=7, _008=8, _01=1)),
}


@pytest.mark.parametrize("name", RESAVED)
def test_resaved_hits_score_the_same(score, name):
    result = score(RESAVED[name])
    assert (result.groups["all"].atwv, result.seconds) == (pytest.approx(ATWV), 3600)
    assert result.groups["all"].mtwv == pytest.approx(ATWV + 0.5 / 3)
    assert result.groups["oov"].hits == 1


def test_a_list_gives_back_the_texts_that_saving_lost(score, tmp_path):
    data, said = saved(rows(_支庁="𠮷田", _02="2"), "cp932"), SAID.replace("支庁", "𠮷田")
    with pytest.raises(jvs.InputError, match=r"line 5: the keyword '\?田'.*keywords="):
        score(data, said)
    (tmp_path / "list.tsv").write_text("id\ttext\n01\t東京駅\n02\t𠮷田\n")
    result = score(data, said, keywords=tmp_path / "list.tsv")
    assert result.groups["oov"].atwv == 1 and "such as 03" in result.notices[0]


def test_bytes_that_are_no_text(score):
    with pytest.raises(jvs.InputError, match="save it as xlsx"):
        score(bytes(range(9)) * 9)


def test_a_table_may_have_channels(score):
    said = SAID + "007 2 50 1 雨\n"
    assert "name none" in score(saved(rows()), said).notices[0]
    table = [[*row, channel] for row, channel in zip(rows(), ["channel", 2, 1, 1, 1, ""], strict=True)]
    assert score(saved(table), said).groups["iv"].hits == 0


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (rows(_008="1.23457E+15"), "turned an utterance's id into"),
        (rows(_007="7"), "could be the reference's '0007' or '007'"),
        (rows(_02="01"), "line 5: the id 01 is that of both"),
        (rows(_NO="maybe"), "line 4: a decision is YES or NO"),
        (rows(_OOV="?"), "line 5: a vocabulary is"),
        (rows(_008=""), "line 3: the hit lacks its utterance"),
        (rows(**{"_0.6": "#N/A"}), "line 3: '#N/A' should be a number"),
        (rows(lambda x: f"{x:,.0f}"), "may mark decimals or thousands"),
        (rows(_score="points"), "no column score"),
        (rows(_keyword="word"), "no column id or keyword"),
        (rows(_start="score"), "column score is there twice"),
        ([*rows(), ["04", "山", *[""] * 6, "99"]], "as 99 s and as 3600 s"),
        (rows()[:1], "no rows"),
    ],
)
def test_what_saving_spoiled_is_refused(score, table, message):
    with pytest.raises(jvs.InputError, match=message):
        score(saved(table), SAID + "0007 1 0 1 山\n1234567890123456 1 0 1 山\n")


READERS = {
    "kwlist": lambda path: read_keywords(path, jvs.ReadOptions()),
    "kwslist": read_hits,
    "ecf": read_ecf,
}


@pytest.mark.parametrize("root", READERS)
@pytest.mark.parametrize(
    ("start", "piece"), [("", "a"), ("", " "), ("<!--", "a"), ('<a b="', "a"), ("", "<a/>"), ("", "<a>")]
)
def test_a_huge_line_is_refused_at_its_start(tmp_path, root, start, piece):
    """The file would be 1.5 GB."""
    member = gzip.compress(piece.encode() * (1_500_000 // len(piece)))
    (tmp_path / "big").write_bytes(gzip.compress(f"\n<{root}>\n{start}".encode()) + member * 1000)
    with pytest.raises(jvs.InputError, match=r"line 3: .*over \d"):
        READERS[root](tmp_path / "big")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE kwlist [\n<!ENTITY a "&b;&b;">]><kwlist/>', "line 2: it declares an entity"),
        ('<!DOCTYPE kwlist [\n<!ATTLIST kw kwid CDATA "k">]><kwlist/>', "line 2: .*attribute's default"),
        ('<kwlist>\n<kw kwid="k"><kwtext>' + "雨" * 5000, "line 2: a <kwtext> has over"),
        ('<kwlist>\n<kw kwid="k"/>\n<kw kwid="l"/></kwlist>', "line 2: a <kw> lacks its <kwtext>"),
        ("<kwlist>\r\n\r<kwtext/></kwlist>", "line 3: a <kwtext> belongs directly in a <kw>"),
        ("<termlist/>", "this is a <termlist>"),
    ],
)
def test_bad_xml_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "list").write_bytes(text.encode())
    with pytest.raises(jvs.InputError, match=message):
        READERS["kwlist"](tmp_path / "list")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932", "euc-jp"])
def test_a_long_document_on_one_line(tmp_path, encoding, monkeypatch):
    texts = ["rain"] * 4000 + ["東京のあめ"] * 6000
    body = "".join(f'<kw kwid="{at}"><kwtext>{text}</kwtext></kw>' for at, text in enumerate(texts))
    (tmp_path / "list").write_bytes(f"<kwlist>{body}</kwlist>".encode(encoding))
    assert [keyword.text for keyword in READERS["kwlist"](tmp_path / "list")[0]] == texts
    monkeypatch.setattr("jvs.search.xml_records.LONGEST_LINE", 200_000)
    with pytest.raises(jvs.InputError, match="line 1: the line has over"):
        READERS["kwlist"](tmp_path / "list")
