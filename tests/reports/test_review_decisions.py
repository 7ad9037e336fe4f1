"""Decisions made on the review page, and the sheet that they give."""

import codecs

import pytest
from selenium.webdriver import ActionChains

import jvs
from jvs.formats.tables.cell_guard import guarded
from tests.reports.reviewer import ENTER, ESCAPE

# The groups are 大阪:キョウト with three rows, 2本:サンボン with two, and the rejected row.
ROWS = [
    ("a", "大阪の天気", "キョウトノテンキ"),
    ("b", "大阪の地図", "きょうとの　ちず。"),
    ("c", "大阪の傘を2本", "キョウトノカサヲサンボン"),
    ("d", "傘を2本", "カサヲサンボン"),
    ("e", "東京タワー", "tokyo tower"),
    ("f", "東京都", "トウキョウト"),
]


@pytest.fixture
def page(reviewer):
    reviewer.review(ROWS)
    return reviewer


def test_a_whole_review_gives_the_sheet(page):
    assert page.texts(".group .name") == [
        "大阪 キョウト",
        "2本 サンボン",
        "The reading is not kana\n読みに仮名以外がある",
    ]
    page.press("t")
    page.type("おおさか")
    page.press(ENTER, "1", "d")
    assert "All are decided" in page.texts("#message")[0] and "5 of 5 rows" in page.texts("#progress")[0]
    lines = [
        "id,text,reading,decision,original_text,original_reading",
        "a,大阪の天気,オオサカノテンキ,correct,大阪の天気,キョウトノテンキ",
        "b,大阪の地図,おおさかの　ちず。,correct,大阪の地図,きょうとの　ちず。",
        "c,大阪の傘を2本,オオサカノカサヲニホン,correct,大阪の傘を2本,キョウトノカサヲサンボン",
        "d,傘を2本,カサヲニホン,correct,傘を2本,カサヲサンボン",
        "e,東京タワー,tokyo tower,drop,東京タワー,tokyo tower",
    ]
    assert page.download().read_bytes() == codecs.BOM_UTF8 + "".join(f"{line}\r\n" for line in lines).encode()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("cc", ("キョウトノカサヲサンボン", "confirm")),
        ("c1", ("キョウトノカサヲニホン", "confirm")),
        ("1d", ("キョウトノカサヲサンボン", "drop")),
        ("d", ("キョウトノカサヲサンボン", "drop")),
        ("j1", ("キョウトノカサヲニホン", "correct")),
        ("c", None),
    ],
)
def test_the_decisions_on_a_rows_words_combine(page, keys, expected):
    page.press(keys)
    assert page.decided().get("c") == expected


def test_an_exception_outlasts_its_groups_decision_until_it_is_cleared(page):
    page.press("lj", "c", "h", "d")
    assert {id: decision for id, (_, decision) in page.decided().items()} == {
        "a": "drop",
        "b": "confirm",
        "c": "drop",
    }
    page.press("k", "lj", "x")
    assert page.decided()["b"][1] == "drop"


def test_rows_that_a_sheet_cannot_tell_apart_share_an_exception(reviewer):
    reviewer.review([ROWS[0], ROWS[0], ROWS[1]])
    reviewer.press("lc", "h", "d")
    assert [cells[3] for cells in reviewer.sheet()] == ["confirm", "confirm", "drop"]


def test_a_whole_row_is_edited_and_only_kana_are_taken(page):
    page.press("jj", "c", "1", "e", ENTER)
    assert "“t”" in page.texts("#warning")[0] and "0 of 5" in page.texts("#progress")[0]
    for field, value in (("#new-text", "東京駅"), ("#new-reading", "とうきょうえき")):
        page.find(field)[0].clear()
        page.find(field)[0].send_keys(value)
    page.press(ENTER)
    assert page.sheet() == [["e", "東京駅", "とうきょうえき", "correct", "東京タワー", "tokyo tower"]]


def test_extra_missing_and_unknown_readings(reviewer):
    reviewer.review([("a", "天気", "テンキデス"), ("b", "天気予報", "てんき"), ("c", "𰻞𰻞の天気", "")])
    reviewer.press("1", "1", "t")
    reviewer.type("びゃんびゃん")
    reviewer.press(ENTER)
    readings = [reading for reading, _ in reviewer.decided().values()]
    assert readings[0] == "テンキ" and readings[1] in ("てんきよほー", "てんきよほう")
    assert readings[2] == "ビャンビャンノテンキ"


def test_undo_goes_back_step_by_step(page):
    page.press("c", "d", "k", "x", "uu")
    assert page.texts("#fault h2") == ["2本 サンボン"] and set(page.decided()) == {"a", "b"}
    page.press("u", "s")
    assert "No row is decided" in page.texts("#message")[0] and not page.find("#undo")[0].is_enabled()


def test_the_mouse_does_the_same_and_a_double_click_decides_once(page):
    page.find(".group")[1].click()
    page.find(".row .id")[1].click()
    page.find("[data-command=drop]")[0].click()
    page.find(".group")[0].click()
    ActionChains(page.browser).double_click(page.find("[data-command=suggestion1]")[0]).perform()
    decided = page.decided()
    assert decided["d"][1] == "drop" and decided["c"][0].endswith("カノカサヲサンボン")


def test_finding_an_id_selects_its_row(page):
    page.press("f")
    page.type("さんぼん")
    assert page.texts(".group .name") == ["2本 サンボン"]
    page.press(ENTER, "f", "zz", ENTER, "d")
    assert not page.find(".group")
    page.press("f", "b", ENTER, "d")
    assert set(page.decided()) == {"b"}


def test_the_keys_work_with_an_ime(page):
    def ime_key(code, key="Process"):
        event = {"type": "rawKeyDown", "code": code, "key": key, "windowsVirtualKeyCode": 229}
        page.browser.execute_cdp_cmd("Input.dispatchKeyEvent", event)

    def compose(text):
        composition = {"text": text, "selectionStart": len(text), "selectionEnd": len(text)}
        page.browser.execute_cdp_cmd("Input.imeSetComposition", composition)

    ime_key("KeyT")
    compose("おおs")
    ime_key("KeyD")
    page.press(ESCAPE)
    assert page.find("#editor")[0].is_displayed() and page.texts("#warning") == [""]
    compose("おおさか")
    ime_key("Enter")
    page.type("おおさか")  # ends the composition
    ime_key("Enter", key="Enter")  # as Safari sends it
    assert page.find("#editor")[0].is_displayed() and "0 of 5" in page.texts("#progress")[0]
    page.press(ENTER)
    ime_key("Digit1", key="ぬ")
    assert page.decided()["c"] == ("オオサカノカサヲニホン", "correct")


def test_decisions_outlast_a_reload_but_not_other_rows(page):
    page.press("lc", "h", "1")
    before = page.sheet()
    page.browser.refresh()
    assert page.sheet() == before and page.texts("#fault h2") == ["2本 サンボン"]
    assert not page.find("#no-storage")[0].is_displayed()
    page.write(ROWS[1:])
    page.browser.refresh()
    assert "0 of 4" in page.texts("#progress")[0]


def test_the_page_says_when_it_cannot_store(reviewer):
    source = "Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied') } })"
    script = reviewer.browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})
    try:
        reviewer.review(ROWS)
        assert "not storing" in reviewer.texts("#no-storage")[0]
        reviewer.press("d")
        assert set(reviewer.decided()) == {"a", "b", "c"}
    finally:
        reviewer.browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)


AWKWARD = [
    *[
        "</script><img src=x onerror=alert(1)>",
        "<!--<script>",
        "{{ 1 }}",
        'a,"b"',
        "a\r\nb\tc",
        "\x00\x1b\u2028a",
    ],
    *[
        "=1+1",
        "＝1",
        "+81",
        "-",
        "@a",
        "−1",
        "#N/A",
        "'a",
        " a",
        "a\u3000",
        "a\x1f",
        "a\x85",
        "\ufeffa",
        "\u202ea",
    ],
    *[
        "007",
        "12",
        "123456789012",
        "1e5",
        "１２",
        "٣",
        "①",
        "1,000円",
        "4月20日",
        "R5.4.1",
        "令和5年",
        "3 pm",
        "$5",
    ],
    *["TRUE", "ｆａｌｓｅ", "Mar1", "sept 2", "A1", "1/2", "1" * 301, "𠮷", "a\ud800", "\\ud800\\"],
]


def test_users_text_stays_text_and_is_guarded_as_in_other_sheets(reviewer):
    reviewer.review([(cell, cell, f"{cell}x") for cell in AWKWARD] + [("z", "<b>大阪</b>", "キョウト")])
    for _ in reviewer.find(".group"):
        assert not reviewer.find("img, .words b") and len(reviewer.find("script")) == 2
        reviewer.press("d")
    expected = [[cell, cell, f"{cell}x", "drop", cell, f"{cell}x"] for cell in AWKWARD]
    written = [[guarded(cell).encode("utf-8", "replace").decode() for cell in row] for row in expected]
    assert reviewer.sheet()[:-1] == written


def test_editing_a_reading_keeps_the_line_breaks_of_the_text(reviewer):
    reviewer.review([("a", "東京\n都", "tokyo")])
    reviewer.press("e")
    reviewer.find("#new-reading")[0].clear()
    reviewer.find("#new-reading")[0].send_keys("トウキョウト", ENTER)
    assert reviewer.sheet()[0][1:4] == ["東京\n都", "トウキョウト", "correct"]


def test_thousands_of_rows_are_drawn_a_page_at_a_time(reviewer):
    same = [(f"a{number}", "大阪の天気", "キョウトノテンキ") for number in range(2000)]
    reviewer.review(same + [(f"b{number}", f"{number}円", "ヌ") for number in range(100, 2100)])
    assert len(reviewer.find("#workspace *")) < 3000
    reviewer.find("#row-pages button")[1].click()
    assert reviewer.texts(".row .id")[0] == "a25"
    reviewer.press("1")  # turning the page selected no row
    reviewer.find("#group-pages button")[1].click()
    reviewer.press("d")
    assert [cells[3] for cells in reviewer.sheet()][:2001] == ["correct"] * 2000 + ["drop"]


def test_the_downloaded_sheet_corrects_the_whole_input(reviewer, tmp_path):
    rows = [("g", "料金を聞く", "リョウコンヲキク"), ("h", "料金と場所", "りょうこんとばしょ"), *ROWS[3:]]
    source = tmp_path / "in.tsv"
    source.write_text("id\ttext\treading\n" + "".join("\t".join(row) + "\n" for row in rows), "utf-8")
    reviewer.review(source)
    reviewer.press("1cd")
    jvs.normalize_file(source, tmp_path / "out.tsv", corrections=reviewer.download())
    lines = [line.split("\t") for line in (tmp_path / "out.tsv").read_text("utf-8").splitlines()[1:]]
    assert [(cells[0], cells[2], cells[3]) for cells in lines] == [
        ("g", "リョウキンヲキク", "exact"),
        ("h", "りょうきんとばしょ", "exact"),
        ("d", "カサヲサンボン", "extended"),
        ("e", "tokyo tower", "rejected"),
        ("f", "トウキョウト", "exact"),
    ]
