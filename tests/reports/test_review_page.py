import json
import re
from collections import Counter

import pytest

import jvs
from jvs.formats.transcripts.reader import as_batch
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import STATUSES, Word
from jvs.normalization.styles import FIELDS
from jvs.reports.review_groups import FlaggedGroups
from jvs.reports.review_page import ReviewPage
from jvs.reports.review_rows import Fault, FlaggedRow, cut_reading


def data_of(page):
    return json.loads(re.search('id="data".*?>(.*?)</script>', page.read_text("utf-8"))[1])


def test_the_page_groups_words_lists_new_words_and_escapes_text(tmp_path):
    rows = [
        jvs.Transcript("2", "<script>alert(1)</script>", "<img src=x>"),
        jvs.Transcript("<b>id</b>", "大阪の天気", "キョートノテンキ"),
        *[jvs.Transcript("3", "美凪と600円", "ミナギトロッピャクエン")] * 2,
    ]
    jvs.normalize_file(rows, tmp_path / "with.tsv", html=tmp_path / "page.html")
    jvs.normalize_file(rows, tmp_path / "without.tsv")
    page = (tmp_path / "page.html").read_text("utf-8")
    groups = data_of(tmp_path / "page.html")["groups"]
    assert [group[:3] for group in groups] == [["misread", "大阪", "キョート"], ["not_kana", "", ""]]
    assert re.findall(r'<td lang="ja">(\w+)</td><td lang.*?>(\d+)<', page) == [("美凪", "2")]
    assert not re.search("<script>alert|<img|<b>|https?:", page)
    assert (tmp_path / "with.tsv").read_bytes() == (tmp_path / "without.tsv").read_bytes()


def test_a_page_without_flagged_rows_has_no_script(tmp_path):
    jvs.normalize_file([("東京都", "トウキョウト")], tmp_path / "out.tsv", html=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "No row needs a look" in page and "<script" not in page


def test_rejected_rows_are_grouped_by_the_kind_of_reason(tmp_path):
    rows = [("東京", "a"), ("東京", "b"), ("", ""), ("。", ""), ("あ" * 2001, "")]
    broken = [jvs.Transcript("1", "東京", problem=f"line {line} is broken") for line in (1, 2)]
    rows = [*(jvs.Transcript("1", *row) for row in rows), *broken]
    jvs.normalize_file(rows, tmp_path / "out.tsv", html=tmp_path / "page.html")
    sizes = {group[0]: group[4] for group in data_of(tmp_path / "page.html")["groups"]}
    assert sizes == {"not_kana": 2, "no_words": 2, "unreadable": 2, "too_long": 1}


def test_the_page_is_the_same_for_any_number_of_jobs(tmp_path, monkeypatch):
    rows = [(f"{number % 37}円の傘", "ヌノカサ") for number in range(300)]
    jvs.normalize_file(rows, tmp_path / "out.tsv", html=tmp_path / "one.html")
    monkeypatch.setattr("jvs.jobs.normalize._BATCH_ROWS", 16)
    jvs.normalize_file(rows, tmp_path / "out.tsv", html=tmp_path / "three.html", jobs=3)
    assert (tmp_path / "one.html").read_bytes() == (tmp_path / "three.html").read_bytes()


@pytest.mark.parametrize(
    ("reading", "words", "pieces"),
    [
        ("アイウ", "ア *イ ウ", ["ア", "イ", "ウ"]),
        ("「あ、 い」う。", "ア *イ ウ", ["「あ、 ", "い", "」う。"]),
        ("ｶﾞｷﾞｸﾞ", "ガ *ギ グ", ["ｶﾞ", "ｷﾞ", "ｸﾞ"]),
        ("か\u3099き\u3099く", "*ガ *ギ ク", ["", "か\u3099", "", "き\u3099", "く"]),
        ("ら〜めん や〜", "*ラー メン *ヤー", ["", "ら〜", "めん ", "や〜", ""]),
        ("あ う", "ア * ウ", ["あ ", "", "う"]),
        ("いすゞ、の", "イ *ス ズノ", ["い", "す", "ずの"]),  # ゞ would repeat the new kana
        ("", "* ノ", ["", "", "ノ"]),
    ],
)
def test_the_rest_of_a_reading_stays_as_it_was_written(reading, words, pieces):
    words = [
        Word("x", word.lstrip("*"), "", "unexplained" if "*" in word else "lexicon") for word in words.split()
    ]
    assert cut_reading(reading, words) == pieces


def grouped(rows, **limits):
    """Of rows given as the surfaces of their faulty words, and a doubt."""
    groups = FlaggedGroups(**limits)
    for surfaces, doubt in rows:
        faults = tuple(Fault("misread", surface, "ア") for surface in surfaces)
        groups.add(FlaggedRow("", surfaces, "", "", "", faults, doubt), {})
    return groups.page_data()


def test_the_most_frequent_and_then_the_most_doubtful_come_first():
    data = grouped([("a", None), ("bb", 0.6), ("c", 0.9), ("d", 0.5), ("de", 0.7)])
    assert [(group[1], *group[4:]) for group in data["groups"]] == [
        ("d", 2, 0.6),
        ("c", 1, 0.9),
        ("e", 1, 0.7),
        ("b", 1, 0.6),
        ("a", 1, None),
    ]


def test_a_full_page_prefers_the_largest_groups_but_no_one_group_fills_it():
    rows = [(surface, 1) for surface in "klmnopqrstuvwxyz" + "a" * 100 + "bbccddee"]
    data = grouped(rows, max_rows=10)
    held = Counter(row[1] for row in data["rows"])
    assert len(data["rows"]) == 10 and held["a"] == 2 and data["groups"][0][4] == 100
    assert held.keys() >= set("abcde")


def test_a_row_that_is_too_long_does_not_keep_others_out():
    assert [row[1] for row in grouped([("a" * 50, 1), ("b", 1)], max_characters=20)["rows"]] == ["b"]


def test_rows_left_out_are_counted_and_the_inputs_cells_are_downloaded(reviewer, tmp_path, monkeypatch):
    monkeypatch.setattr("jvs.reports.review_page.FlaggedGroups", lambda: FlaggedGroups(max_rows=1))
    rows, page = as_batch([("大阪", "キョウト")] * 4), ReviewPage("rows")
    rows.originals[0] = "大坂", "kyoto"
    page.add_flagged(BatchNormalizer().normalize(rows, FIELDS))
    (tmp_path / "page.html").write_text(page.render({**dict.fromkeys(STATUSES, 0), "review": 4}), "utf-8")
    reviewer.open(tmp_path / "page.html")
    assert "this page: 3." in reviewer.texts("#left-out")[0] and "3 rows more" in reviewer.texts("#fault")[0]
    reviewer.press("c")
    assert reviewer.sheet()[0][1:] == ["大阪", "キョウト", "confirm", "大坂", "kyoto"]
