import json
import random
import subprocess
import sys

import pytest

from jvs.errors import InputError
from jvs.formats.transcripts.csj import without_tags
from jvs.formats.transcripts.reader import FORMATS, ReadOptions, open_transcripts, read_transcripts

CSJ = """%講演ID:A01M0001
%<SOT>
0001 00000.250-00001.900 L:
(F えー) & (F エー)
東京の & トーキョーノ<H>
0002 00002.000-00003.000 L:
(A 三;３)本 & サンボン
%<EOT>
"""


@pytest.mark.parametrize(
    ("content", "format", "expected"),
    [
        ("", "text", []),
        ("\ufeff\n \n", "text", []),
        ("東\n\n西 口\n", "text", [("1", "東", ""), ("2", "西 口", "")]),
        ("1,000円です\n", "text", [("1", "1,000円です", "")]),
        ("10:30に集合\n", "text", [("1", "10:30に集合", "")]),
        ("iPhone ケース\n", "text", [("1", "iPhone ケース", "")]),
        ("u1 東京 都\nu2\n", "kaldi", [("u1", "東京 都", ""), ("u2", "", "")]),
        (
            "u1 東京+名詞/固有名詞 <sp> C+++名詞\nu2 1+1\n",
            "kaldi",
            [("u1", "東京 C++", ""), ("u2", "1+1", "")],
        ),
        ("a 東京+名詞+トーキョー へ+助詞/格助詞+エ\n", "kaldi", [("a", "東京 へ", "トーキョー エ")]),
        ("東京:トウキョウ 都:ト 。\n", "words", [("1", "東京 都 。", "トウキョウ ト 。")]),
        ("u1 10:30:ジュウジハン に:ニ\n", "words", [("u1", "10:30 に", "ジュウジハン ニ")]),
        ("AKB48:エーケービー の:ノ\n", "words", [("1", "AKB48 の", "エーケービー ノ")]),
        ("u1\t東京:トウキョウ 都:ト\n", "tsv", [("u1", "東京 都", "トウキョウ ト")]),
        ("u1,東京:トウキョウ 都:ト\n", "csv", [("u1", "東京 都", "トウキョウ ト")]),
        ("R_01:流(なが)し斬(ぎ)り,ナガシギリ\n", "ruby", [("R_01", "流し斬り", "ナガシギリ")]),
        ("E1:えっ,嘘(笑)。,エッウソ。\n", "ruby", [("E1", "えっ,嘘(笑)。", "エッウソ。")]),
        ("B_1:水を買う。\nB_2:流(なが)す\n", "ruby", [("B_1", "水を買う。", ""), ("B_2", "流す", "ながす")]),
        (
            CSJ,
            "csj",
            [("A01M0001_0001", "えー 東京の", "エー トーキョーノ"), ("A01M0001_0002", "３本", "サンボン")],
        ),
        ('{"id": 7, "表記": "東", "読み": "ヒガシ"}\n', "jsonl", [("7", "東", "ヒガシ")]),
        ('{"audio_filepath": "a.wav", "text": "東"}\n', "jsonl", [("1", "東", "")]),
        ('{"id": "a", "text": "東", "custom": {"kana": "ヒガシ"}}\n', "jsonl", [("a", "東", "ヒガシ")]),
        ('{"text": "\\ud842\\udfb7", "reading": NaN}\n', "jsonl", [("1", "𠮷", "")]),
    ],
)
def test_formats(read, write, content, format, expected):
    with open_transcripts(write(content)) as reader:
        assert reader.format == format
    assert read(content) == read(content, format=format) == expected


@pytest.mark.parametrize(
    ("tagged", "spoken"),
    [
        ("(W シジツ;シュジュツ)", "シジツ"),
        ("(M (F あの)(A エヌ;Ｎ))", "あのＮ"),
        ("(K たちばな;橘)", "橘"),
        ("(K たち(F えー)ばな;橘)", "たちえーばな"),
        ("(? 橋,箸)<FV>(?)(笑 を)", "橋を"),
        ("終わり) (L 始め", "終わり 始め"),
    ],
)
def test_csj_tags(tagged, spoken):
    assert without_tags(tagged) == spoken


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        ('{"text": "東"}', '{"text": ', "not valid JSON"),
        ('{"text": "東"}', "[1]", "not a JSON object"),
        ('{"text": "東"}', '{"id": 1}', "no key"),
        ('{"text": "東"}', '{"text": ["東"]}', "not a string"),
        ('{"text": "東"}', '{"text": "\\ud800"}', "surrogate"),
        pytest.param('{"text": "東"}', "[" * 100_000, "too deep", id="nesting"),
        ("東:ヒガシ", "西:ニシ 口", "no reading for '口'"),
        ("A1:東,ヒガシ", "西,ニシ", "id"),
        ("0001 00000.250-00001.900 L:東 & ヒガシ", "0002 00002.250-00003.900 L:<雑音>", "noise"),
    ],
)
def test_a_bad_row_is_kept_with_its_problem(write, good, bad, cause):
    rows = list(read_transcripts(write("\n".join([good, "", bad, *[good] * 4]))))
    assert [bool(row.problem) for row in rows] == [False, True, False, False, False, False]
    assert rows[1].problem.startswith("line 3 ") and cause in rows[1].problem
    assert (rows[1].id + rows[1].text).encode()


def test_json_extras_keep_their_types(write):
    own = {"id": "q", "text": "東", "reading": "", "status": "exact", "reason": None, "words": [], "n": 1.5}
    with open_transcripts(write(json.dumps(own) + '\n{"text": "西", "custom": {"a": [1]}}')) as reader:
        assert next(reader.batches()).extras == {"n": [1.5, None], "custom": [None, {"a": [1]}]}


def test_json_keys_by_option(read):
    content = '{"text": "東", "pred_text": "西", "custom": {"p": "ニシ"}}'
    assert read(content, text_column="pred_text", reading_column="custom.p") == [("1", "西", "ニシ")]
    with pytest.raises(InputError, match="reading_column="):
        read(content, reading_column="none")
    with pytest.raises(InputError, match="format='json'"):
        read(f"[{content}]", format="jsonl")


@pytest.mark.parametrize("readings", ["a ヒガシ グチ\nc\tキタ\nz ン\n", "z ン\nc キタ\na ヒガシ グチ\n"])
def test_separate_readings(write, readings):
    options = ReadOptions(readings=write(readings.encode("cp932"), "readings"))
    with open_transcripts(write("a 東 口\nb 西\nc 北\n"), options) as reader:
        (batch,) = reader.batches()
        assert (batch.readings, list(batch.problems)) == (["ヒガシ グチ", "", "キタ"], [1])
        assert batch.problems[1].startswith("line 2 ") and reader.notices[0].startswith("1 of the lines")


@pytest.mark.parametrize("format", [None, *FORMATS])
def test_noise_gives_rows_or_an_input_error(write, format):
    rng = random.Random(1)
    parts = [
        *'\t\n\n\r,;:"(){}&+ 　\0',
        "東",
        "アイ",
        "q1",
        "text",
        "読み",
        "id",
        "sep=",
        "(F ",
        '{"text":"a"}',
    ]
    parts = [part.encode() for part in parts] + [b"\xff", b"\x82\xa0", b"0001 0.1-0.2 L:"]
    for _ in range(150):
        try:
            rows = list(
                read_transcripts(write(b"".join(rng.choices(parts, k=rng.randrange(30)))), format=format)
            )
        except InputError:
            continue
        assert all((row.id + row.text + row.reading).encode() for row in rows)


def test_import_is_light():
    code = (
        "import sys, jvs.formats.transcripts.reader; print({'numpy', 'numba', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
