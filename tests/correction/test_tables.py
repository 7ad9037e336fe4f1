"""The tables that `jvs correct` writes, and what it says of those that it reads."""

import re

import openpyxl
import pytest

import jvs
from jvs.errors import for_command_line
from tests.correction.test_files import CUES, HEARD, OWN_FORMATS, mended, table

UNKNOWN_HEADER = "管理番号,お客様の発言\n" + "".join(f"A{at},{text}\n" for at, text in enumerate(HEARD * 2))
WHISPER_TABLE = "start,end,text\n" + "".join(f"{start}000,{end}000,{text}\n" for text, start, end in CUES)
INPUTS = OWN_FORMATS | {
    "whisper.tsv": WHISPER_TABLE.replace(",", "\t"),
    "a.tsv": "id\ttext\n" + "".join(f"00{at}\t{text}\n" for at, text in enumerate(HEARD)),
}


pytestmark = pytest.mark.usefixtures("normalizer")


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["a.tsv", "a.srt", "a.jsonl", "a.txt", "whisper.tsv"])
def test_a_spreadsheets_name_gets_that_format(requests, tmp_path, name, format):
    (tmp_path / name).write_text(INPUTS[name], "utf-8")
    output, changes = tmp_path / f"out.{format}", tmp_path / f"changes.{format}"
    summary = jvs.correct_file(tmp_path / name, output, text=requests, changes=changes)
    assert not any("converts" in notice for notice in summary.notices)
    rows = jvs.read_transcripts(output, format=format)
    assert [row.text for row in rows if row.text] == list(map(mended, HEARD))
    assert [row.text for row in jvs.read_transcripts(changes, format=format, text_column="new")] == [
        "温泉",
        "大浴場",
    ]


def test_whispers_own_csv_comes_back_as_it_is(requests, tmp_path):
    (tmp_path / "a.csv").write_text(WHISPER_TABLE, "utf-8")
    jvs.correct_file(tmp_path / "a.csv", tmp_path / "out.csv", text=requests)
    assert (tmp_path / "out.csv").read_text("utf-8") == mended(WHISPER_TABLE)


def test_a_folder_can_become_a_workbook(requests, tmp_path):
    (tmp_path / "clips").mkdir()
    table(tmp_path / "clips" / "001.txt", HEARD[:1])
    jvs.correct_file(tmp_path / "clips", tmp_path / "out.xlsx", text=requests)
    rows = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert list(rows) == [("id", "text"), ("001", mended(HEARD[0]))]


def test_other_columns_are_kept_or_named(run, requests, tmp_path):
    heard = table(
        tmp_path / "heard.tsv", ("話者", "id", "text", "pred_text"), ("田中", "a", "正解", HEARD[0])
    )
    done = run("correct", heard, "--text", requests)
    assert done.stdout == f"id\ttext\na\t{mended(HEARD[0])}\n"
    assert "leaves out 'text', '話者'; --keep-columns keeps" in done.stderr
    done = run("correct", heard, "--text", requests, "--keep-columns")
    assert done.stdout == f"id\ttext\tinput_text\t話者\na\t{mended(HEARD[0])}\t正解\t田中\n"
    assert "leaves out" not in done.stderr


def test_a_list_keeps_the_cells_of_its_best_row(requests, tmp_path):
    rows = [("id", "rank", "score", "text", "note"), ("a", 2, -9, "音戦", "x"), ("a", 1, -1, HEARD[0], "y")]
    jvs.correct_file(table(tmp_path / "heard.tsv", *rows), tmp_path / "out", text=requests, keep_columns=True)
    assert (tmp_path / "out").read_text("utf-8") == f"id\ttext\tnote\na\t{mended(HEARD[0])}\ty\n"


def test_an_unknown_header_is_taken_with_a_notice(requests, tmp_path):
    (path := tmp_path / "calls.csv").write_text(UNKNOWN_HEADER, "utf-8")
    (notice,) = jvs.correct_file(path, tmp_path / "out", text=requests).notices
    assert "'お客様の発言'" in notice and for_command_line(notice).endswith("--no-header")
    for header in (True, False):
        options = jvs.ReadOptions(header=header)
        summary = jvs.correct_file(path, tmp_path / "out", text=requests, read_options=options)
        assert summary.utterances == 7 - header and notice not in summary.notices
    for role in ("text", "words"):
        assert any("'お客様の発言'" in one for one in jvs.Corrector(**{role: path}).notices)


def test_a_table_without_a_header_gets_no_such_notice(requests, tmp_path):
    (path := tmp_path / "calls.csv").write_text(UNKNOWN_HEADER.partition("\n")[2], "utf-8")
    assert jvs.correct_file(path, tmp_path / "out", text=requests).notices == []


@pytest.mark.parametrize("role", ["text", "words"])
@pytest.mark.parametrize(
    "content",
    [
        UNKNOWN_HEADER.encode(),
        "id,質問,回答\n1,温泉はありますか,大浴場があります\n2,駅は近いですか,徒歩五分です\n".encode(),
        "id,内容\n1,温泉はありますか\n2,駅は近いですか\n".encode(),
        "表記\n温泉\n旅館\n".encode(),
        "u1 温泉はありますか\nu2 駅は近いですか\nu3 朝食は何時ですか\n".encode(),
        "温泉はありますか\n".encode() * 50 + b"\xff\xfe\xff\n",
        b"\0\1\2\3" * 99,
    ],
    ids=["unknown header", "two texts", "guessed", "one name", "kaldi", "damaged", "binary"],
)
def test_a_domains_messages_name_no_option_that_misses_it(tmp_path, role, content):
    (path := tmp_path / "domain").write_bytes(content)
    try:
        messages = jvs.Corrector(**{role: path}).notices
    except jvs.InputError as error:
        messages = [error.message]
    assert messages and not any(re.search(r"--\w", for_command_line(one)) for one in messages)


def test_one_of_a_thing_is_singular(tmp_path):
    heard = table(tmp_path / "heard.txt", ["月見草"])
    jvs.correct_file(heard, tmp_path / "out", words=["月見荘"], closed=True, html=tmp_path / "page.html")
    assert "1 of 1 utterance changed" in (tmp_path / "page.html").read_text("utf-8")
