import csv
import io
import random

import pytest

from jvs.errors import InputError
from jvs.formats.files import lines
from jvs.formats.transcripts.reader import ReadOptions, open_transcripts, read_transcripts

WITH_IDS = [("q1", "東京都", "トウキョウト"), ("q2", "一本", "イッポン")]
NUMBERED = [("1", "東京都", "トウキョウト"), ("2", "一本", "イッポン")]
BODY = "q1|東京都|トウキョウト\nq2|一本|イッポン\n"
HEADER = "id|text|reading\n"


def tsv(table):
    return table.replace("|", "\t")


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (BODY, WITH_IDS),
        (HEADER + BODY, WITH_IDS),
        ("番号|表記|読み\n" + BODY, WITH_IDS),
        (" ＩＤ | Sentence |ﾖﾐ\n" + BODY, WITH_IDS),
        ("コード|駅名|駅名（カナ）\n" + BODY, NUMBERED),
        ("code|name|sound\n" + BODY, WITH_IDS),
        ("書き起こし一覧\n作成日|2024年4月\n\n" + HEADER + BODY, WITH_IDS),
        ("一覧||\n||\n" + HEADER + "\n||\n" + BODY + " \n", WITH_IDS),
        ((HEADER + BODY).replace("\n", "||\n"), WITH_IDS),
        (BODY.replace("\n", "||\n"), WITH_IDS),
        (HEADER + BODY + "\ufeff" + HEADER + BODY, WITH_IDS * 2),
        (("一覧\n" + HEADER + BODY) * 2, WITH_IDS * 2),
        ("よみ|id|表記\nトウキョウト|q1|東京都\nイッポン|q2|一本\n", WITH_IDS),
        ("東京都|トウキョウト\n一本|イッポン\n", NUMBERED),
        ("トウキョウト|東京都\nイッポン|一本\n", NUMBERED),
        ("q1|東京都\nq2|一本\n", [("q1", "東京都", ""), ("q2", "一本", "")]),
        ("q1|はい\nq2|コーヒー\n", [("q1", "はい", ""), ("q2", "コーヒー", "")]),
        ("q1|はい|ハイ\n", [("q1", "はい", "ハイ")]),
        ("q1|NHK|エヌエイチケー\n", [("q1", "NHK", "エヌエイチケー")]),
        ("AKB48|エーケービー\n", [("1", "AKB48", "エーケービー")]),
        ("109|イチマルキュー\n", [("1", "109", "イチマルキュー")]),
        ("表記|ヒョウキ\n読み|ヨミ\n", [("1", "表記", "ヒョウキ"), ("2", "読み", "ヨミ")]),
        ("読み|ヨミ\n魚|サカナ\n", [("1", "読み", "ヨミ"), ("2", "魚", "サカナ")]),
        ("魚|サカナ\n表記|ヨミ\n", [("1", "魚", "サカナ"), ("2", "表記", "ヨミ")]),
        ("q1|テキスト\nq2|一本\n", [("q1", "テキスト", ""), ("q2", "一本", "")]),
        (HEADER + "q1|東京都\n|一本|イッポン\n", [("q1", "東京都", ""), NUMBERED[1]]),
        (HEADER, []),
    ],
)
def test_layouts(read, table, expected, delimiter):
    assert read(table.replace("|", delimiter)) == expected


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("甲|乙|丙\n" + BODY, {"id_column": "甲", "text_column": "乙", "reading_column": "丙"}),
        ("題\n甲|乙|丙\n" + BODY, {"id_column": 1, "text_column": "乙", "reading_column": "3"}),
        ("ア|イ|ウ\n" + BODY, {"header": True}),
        (BODY, {"header": False, "text_column": 2}),
    ],
)
def test_options(read, table, options):
    assert read(tsv(table), **options) == WITH_IDS


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("東京|首都\n大阪|商都\n", {}, "no header"),
        ("1|イチ\n2|ニ\n", {}, "no header"),
        ("id|名前|住所\n1|山田|東京\n", {}, "text_column="),
        ("id|reading|speaker\n1|ヤマダ|a\n", {}, "text_column="),
        ("text|text\n東|西\n", {}, "columns 1 .* and 2"),
        (HEADER + BODY, {"text_column": "本文"}, "no column '本文'"),
        (BODY, {"text_column": 0}, "from 1 to 3"),
        (BODY, {"text_column": 2, "id_column": 2}, "twice"),
        (BODY, {"format": "xml"}, "unknown format"),
        (BODY, {"sheet": "a"}, "sheet="),
    ],
)
def test_refusals(read, table, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tsv(table), **options)


@pytest.mark.parametrize(
    ("content", "name", "texts"),
    [
        (
            'client_id|path|sentence\nc|a|"開く\nc|b|閉じる"\nc|c|"両方"\n',
            "a.tsv",
            ['"開く', '閉じる"', '"両方"'],
        ),
        (
            'id|text\n1|"彼は""はい""と"\n2|"1,000円"\n3|"上\n下"\n',
            "a.tsv",
            ['彼は"はい"と', "1,000円", "上\n下"],
        ),
        ('"id"|"text"\n1|"東"\n2|"西"\n', "a.tsv", ["東", "西"]),
        ('id|text\n1|"は,い"\n2|彼は"はい"と\n', "a.tsv", ['"は,い"', '彼は"はい"と']),
        ('id,text\n1,"開く\n2,"西,北"\n3,5"盤\n', "a.csv", ['"開く', "西,北", '5"盤']),
        ("sep=;\nid;text\n1;東,西\n", "a.csv", ["東,西"]),
        ('text\n"東,西"\n南\n', "a.csv", ["東,西", "南"]),
        ("text\n東,西\n南,北\n", "a.txt", ["東,西", "南,北"]),
    ],
)
def test_quoting(read, content, name, texts):
    assert [text for _, text, _ in read(tsv(content), name)] == texts


@pytest.mark.parametrize(
    ("header", "extras"),
    [
        ("id|text|reading|話者|話者|", ["話者", "話者_2"]),
        ("id|text|reading|status", ["status"]),
        ("id|text|reading|status|words|reason|話者", ["話者"]),
        ("id|text|reading|status|words|reason|rank|cost", []),
    ],
)
def test_extra_columns(write, header, extras):
    with open_transcripts(write(tsv(header + "\n" + BODY))) as reader:
        assert reader.extra_columns == extras
        assert next(reader.batches()).extras == {name: [None, None] for name in extras}


def test_notices(write):
    with open_transcripts(write(tsv("一覧\nid|text|音\n" + BODY))) as reader:
        title, column = reader.notices
        assert ("一覧" in title, "reading_column=3" in column, reader.has_readings) == (True, True, False)


def test_rows_whose_cell_counts_cancel_out_are_both_caught(write):
    content = HEADER + BODY * 5000 + "a|東|ヒガシ|余|分\nb\n" + BODY * 5000
    problems = [row.problem for row in read_transcripts(write(tsv(content))) if row.problem]
    assert [problem[:16] for problem in problems] == ["line 10002 has 5", "line 10003 ends "]


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_line_of_megabytes(read, quote):
    long = "あ" * 2_000_000
    assert read(f"text,reading\n{quote}{long}{quote},ア\n東,ヒガシ\n", "a.csv")[0] == ("1", long, "ア")


def test_batches_are_bounded(write):
    with open_transcripts(write(tsv(HEADER + f"q|{'東' * 900}|ア\n" * 3000))) as reader:
        sizes = [sum(map(len, batch.texts)) for batch in reader.batches()]
        assert (sum(sizes), reader.fraction_read()) == (2_700_000, 1.0)
        assert max(sizes) <= 1_000_000
    with open_transcripts(write(tsv(BODY * 5)), ReadOptions()) as reader:
        assert list(map(len, reader.batches(4))) == [4, 4, 2]


@pytest.mark.parametrize("seed", range(40))
def test_round_trip_through_the_csv_module(write, monkeypatch, seed):
    monkeypatch.setattr(lines, "BLOCK_BYTES", 256)
    rng = random.Random(seed)
    delimiter = rng.choice("\t,;")
    awkward = ['"', ",", ";", "\n", "\r\n", " ", "'"]

    def cell():
        return "東" + "".join(rng.choices(awkward if rng.random() < 0.05 else "京アa1", k=rng.randrange(6)))

    rows = [[f"q{number}", cell(), cell(), cell()] for number in range(200)]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer.writerows([["id", "text", "reading", "note"], *rows])
    found = read_transcripts(write(file.getvalue().encode(rng.choice(["utf-8", "utf-16", "cp932"]))))
    assert [[row.id, row.text, row.reading, row.extras["note"]] for row in found] == rows


@pytest.mark.parametrize("seed", range(20))
def test_result_does_not_depend_on_where_chunks_end(write, monkeypatch, seed):
    rng = random.Random(seed)
    odd = [
        "\n",
        "||\n",
        " \n",
        "q|東\n",
        "q\n",
        "q||ア\n",
        "|東|ア\n",
        "q|東|ア|余|分\n",
        'q|"東|ア\n',
        HEADER,
    ]
    body = "".join(rng.choice(odd) if rng.random() < 0.1 else BODY for _ in range(300))
    path = write(tsv(HEADER + BODY * 20 + body))
    row_by_row = list(read_transcripts(path))
    monkeypatch.setattr(lines, "BLOCK_BYTES", 200)
    assert list(read_transcripts(path)) == row_by_row
