"""A header whose names jvs does not know is told from a row by its looks."""

import pytest

from jvs.formats.transcripts.reader import open_transcripts, read_transcripts

FULL = [("c1", "東京に行く", "トウキョウニイク"), ("c2", "一本ください", "イッポンクダサイ")]
UNREAD = [(name, text, "") for name, text, _ in FULL]


def table(first, rows, columns=(0, 1, 2), delimiter=","):
    lines = [first.split("|"), *([row[index] for index in columns] for row in rows)]
    return "".join(delimiter.join(line) + "\n" for line in lines)


@pytest.mark.parametrize("delimiter", "\t,")
@pytest.mark.parametrize(
    ("header", "columns", "expected"),
    [
        ("管理番号|お客様の発言|聞こえた音", (0, 1, 2), FULL),
        ("管理番号|お客様の発言|よみかた", (0, 1, 2), FULL),
        ("整理|言ったこと|聞こえかた", (0, 1, 2), FULL),
        ("お客様の発言|聞こえた音|受付コード", (1, 2, 0), FULL),
        ("管理番号|発言1|聞こえた音(1回目)", (0, 1, 2), FULL),
        ("管理番号|お客様の発言", (0, 1), UNREAD),
        ("call_id|customer", (0, 1), UNREAD),
    ],
)
def test_headers(read, header, columns, expected, delimiter):
    assert read(table(header, FULL, columns, delimiter), "a.csv") == expected


def test_a_header_above_one_row(read):
    assert read(table("管理番号|お客様の発言|聞こえた音", FULL[:1])) == FULL[:1]


def test_a_numbered_column_leaves_the_others_to_their_content(read):
    assert read(table("管理番号|お客様の発言|聞こえた音", FULL), text_column=2) == FULL


@pytest.mark.parametrize(
    ("first", "columns"),
    [
        ("c0|電話番号|でんわ番号", (0, 1, 2)),
        ("冒頭|電話番号|デンワバンゴウ", (0, 1, 2)),
        ("c0|hello", (0, 1)),
        ("intro|こんにちは", (0, 1)),
        ("東京へ行く|東京へいく", (1, 2)),
        ("お客様の発言|聞こえた音", (1, 2)),  # without ids, it is just like 電話番号|でんわ番号
    ],
)
def test_an_odd_row_stays_a_row(read, first, columns):
    assert len(read(table(first, FULL, columns, "\t"))) == 3


def test_either_choice_is_told_and_can_be_overruled(read, write):
    taken, kept = table("管理番号|発言", FULL, (0, 1), "\t"), table("intro|言ったこと", FULL, (0, 1), "\t")
    for content, remedy in ((taken, "header=False"), (kept, "header=True")):
        with open_transcripts(write(content)) as reader:
            assert reader.notices[0].endswith(remedy)
    assert (len(read(taken, header=False, id_column=1)), read(kept, header=True)) == (3, UNREAD)


@pytest.mark.parametrize(
    "table",
    [
        "Unicode\tユニコード\n東京\tトーキョー\n",
        "QR code,キューアールコード\n東京,トーキョー\n大阪,オーサカ\n",
        "電話番号,でんわ番号\n東京,トーキョー\n大阪,オーサカ\n",
        "intro\tお問い合わせ内容\nu1\t東京です\nu2\t大阪です\n",
    ],
)
def test_a_first_row_that_only_ends_like_names_stays(write, table):
    assert len(list(read_transcripts(write(table)))) == table.count("\n")
