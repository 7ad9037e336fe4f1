import wave
from pathlib import Path

import pytest
from selenium.webdriver.support.wait import WebDriverWait

import jvs

HOSTILE = "</script><img src=x onerror=alert(1)>"


@pytest.fixture
def page(browser, tmp_path):
    references = [
        jvs.Transcript("u1", "東京駅", "トウキョウエキ", {"speaker": HOSTILE}),
        jvs.Transcript("u2", "林檎", "リンゴ", {"speaker": "B"}),
        jvs.Transcript(HOSTILE, HOSTILE, "", {"speaker": "B"}),
    ]
    systems = {"old": ["京都駅", "りんご", "<b>"], HOSTILE: ["東京駅", "林檎", HOSTILE]}
    jvs.compare_systems(references, systems, by="speaker", raw=True, html=tmp_path / "page.html")
    browser.get((tmp_path / "page.html").as_uri())
    return browser


def find(page, selector):
    return page.find_elements("css selector", selector)


def shown_ids(page):
    return [cell.text for cell in find(page, "#alignments tbody td:first-child") if cell.is_displayed()]


def test_users_text_stays_text(page):
    assert not find(page, "img, td b b") and len(find(page, "script")) == 1
    assert "".join(cell.text for cell in find(page, "#alignments tbody tr:last-child .heard")) == HOSTILE
    assert HOSTILE in find(page, ".breakdown")[0].text and HOSTILE in find(page, "#differences")[0].text
    assert page.get_log("browser") == []


def test_the_alignments_can_be_filtered_and_sorted(page):
    def choose(menu, label):
        next(option for option in find(page, f"#{menu} option") if option.text == label).click()

    assert len(shown_ids(page)) == 6
    choose("show", "right by sound")
    assert shown_ids(page) == ["u2"]
    choose("show", "all")
    choose("system", "old")
    choose("order", "most errors first")
    assert shown_ids(page) == [HOSTILE, "u2", "u1"]
    find(page, "#find")[0].send_keys("京都")
    assert (shown_ids(page), find(page, "#count")[0].text) == (["u1"], "1 of 6")


def test_each_kind_of_error_has_its_colour(page):
    kinds = ("equal", "replace", "delete", "insert")
    colours = {
        find(page, f"#alignments .{kind}")[0].value_of_css_property("background-color") for kind in kinds
    }
    assert len(colours) == 4
    assert ["林檎", "りんご", "1"] in [row.text.split() for row in find(page, "#confusions tr")]


def test_a_time_plays_its_segment(browser, tmp_path):
    with wave.open(str(tmp_path / "talk.wav"), "wb") as audio:
        audio.setparams((1, 1, 8000, 0, "NONE", ""))
        audio.writeframes(bytes(8000 * 12))
    examples = Path(__file__).parents[2] / "examples"
    systems = [examples / "meeting-whisper.srt"]
    jvs.compare_systems(examples / "meeting.srt", systems, metrics="cer", html=tmp_path / "page.html")
    browser.get((tmp_path / "page.html").as_uri())
    times = find(browser, "#alignments a")
    assert [time.text for time in times] == ["0:00:00.5", "0:00:03.0", "0:00:08.0"]
    find(browser, "#media")[0].send_keys(str(tmp_path / "talk.wav"))
    times[2].click()
    player = find(browser, "#player")[0]
    WebDriverWait(browser, 10).until(lambda _: player.get_property("readyState") > 0)
    assert 8 <= player.get_property("currentTime") <= 12
