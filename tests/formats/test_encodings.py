import pytest

from jvs.errors import InputError
from jvs.formats.files import lines
from jvs.formats.transcripts.reader import read_transcripts

TABLE = "東京都\tトウキョウト\n一本\tイッポン\n"
ROWS = [("1", "東京都", "トウキョウト"), ("2", "一本", "イッポン")]
ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp932",
    "euc_jp",
    "iso2022_jp",
]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_detection(read, encoding, line_end):
    content = TABLE.replace("\n", line_end)
    assert read(content.encode(encoding)) == ROWS
    assert read(content.rstrip().encode(encoding)) == ROWS


@pytest.mark.parametrize("name", ["shift_jis", "SJIS", "Shift-JIS", "windows-31j", "cp932"])
def test_shift_jis_means_cp932(read, name):
    assert read("髙①\tタカイチ\n".encode("cp932"), encoding=name) == [("1", "髙①", "タカイチ")]


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "utf-8"])
def test_japanese_after_a_megabyte_of_ascii(read, encoding):
    content = "id\ttext\treading\n" + f"q\t{'a' * 100}\t\n" * 11000 + "z\t東京都\tトウキョウト\n"
    assert read(content.encode(encoding))[-1] == ("z", "東京都", "トウキョウト")


def test_real_ambiguity_asks(read):
    content = "ﾄｳｷｮｳﾄ\n".encode("cp932")
    with pytest.raises(InputError, match="encoding='cp932' or encoding='euc-jp'"):
        read(content)
    assert read(content, encoding="cp932") == [("1", "ﾄｳｷｮｳﾄ", "")]


@pytest.mark.parametrize(
    ("encoding", "bad_line"),
    [
        ("utf-8", "大阪".encode() + b"\xff\t\n"),
        ("utf-8", "大阪\tオオサカ\n".encode("cp932")),
        ("cp932", b"\x82\n"),
        ("cp932", "大阪\tオオサカ\n".encode()),
        ("utf-16-le", b"\x00\xd8\n\x00"),
    ],
)
def test_bad_bytes_spoil_only_their_row(write, encoding, bad_line):
    rows = list(read_transcripts(write(TABLE.encode(encoding) + bad_line + TABLE.encode(encoding))))
    assert [bool(row.problem) for row in rows] == [False, False, True, False, False]
    assert "line 3 has bytes" in rows[2].problem
    assert (rows[2].text + rows[2].reading).encode()


@pytest.mark.parametrize("character", "\u2028\u2029\x85\x0b\x0c\x1c")
def test_only_cr_and_lf_end_a_line(read, character):
    assert read(f"東{character}京\n") == [("1", f"東{character}京", "")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp932"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_line_numbers_survive_block_boundaries(write, monkeypatch, encoding, line_end):
    monkeypatch.setattr(lines, "BLOCK_BYTES", 37)
    content = (TABLE * 50 + "東\tヒガシ\t余\n").replace("\n", line_end)
    assert "line 101 " in list(read_transcripts(write(content.encode(encoding))))[-1].problem


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (TABLE, {"encoding": "klingon"}, "unknown encoding"),
        (TABLE, {"encoding": "base64"}, "unknown encoding"),
        (bytes(range(256)) * 4, {}, "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, r"\.xls"),
        ("café\nthé\n".encode("cp1252"), {}, "encoding="),
    ],
)
def test_refusals(read, content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)
