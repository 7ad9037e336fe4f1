"""Scoring keyword search, and its files."""

import json
import random
from itertools import permutations

import pytest

import jvs
from jvs.search.values import Detection, judge

KWLIST = (
    '<kwlist>\n<kw kwid="k1"><kwtext>東京 都</kwtext></kw><kw kwid="k2"><kwtext>京都</kwtext></kw></kwlist>'
)
KWSLIST = """<kwslist kwlist_filename="kwlist.xml"><detected_kwlist kwid="k1" oov_count="1">
<kw file="a" channel="1" tbeg="10.6" dur="1" score="0.9" decision="YES"/>
<kw file="a" channel="1" tbeg="31.1" dur="1" score="0.6" decision="YES"/>
</detected_kwlist></kwslist>"""
SAID = [
    ("a", 10, "東京"),
    ("a", 10.5, "都"),
    ("a", 30, "東京"),
    ("a", 30.5, "都"),
    ("b", 1, "東京"),
    ("b", 2.1, "都"),
]
REFERENCES = {
    "rttm": "SPEAKER a 1 0 9 <NA> <NA> s <NA>\n"
    + "".join("LEXEME {} 1 {} 0.5 {} lex s <NA>\n".format(*word) for word in SAID),
    "ctm": ";; comment\n" + "".join("{} 1 {} 0.5 {}+名詞\n".format(*word) for word in SAID),
    "tsv": "id\ttext\na\t東京都です\nb\t東京都の雨\n",
}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "kwlist.xml").write_text(KWLIST)
    (tmp_path / "hits.xml").write_text(KWSLIST)
    (tmp_path / "ecf.xml").write_text(
        '<ecf><excerpt dur="3000"/><excerpt dur="1200" source_type="splitcts"/></ecf>'
    )
    for kind, text in REFERENCES.items():
        (tmp_path / f"said.{kind}").write_text(text)
    return tmp_path


@pytest.mark.parametrize("kind", REFERENCES)
def test_the_worked_value(files, kind):
    """3,600 s, two occurrences, a hit and a false alarm. 京都 does not occur, although its letters do."""
    groups = jvs.score_keywords(files / "hits.xml", files / f"said.{kind}", ecf=files / "ecf.xml").groups
    assert groups.keys() == {"all", "oov"} and groups["all"].keywords == 1
    assert groups["all"].atwv == pytest.approx(0.22210, abs=1e-5)
    assert (groups["all"].mtwv, groups["all"].best_threshold) == (0.5, 0.9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '<!DOCTYPE kwlist [<!ENTITY a "雨">]><kwlist><kw kwid="k"><kwtext>&a;</kwtext></kw></kwlist>',
            "expands none",
        ),
        (KWLIST[:-5], "line 2: the XML is damaged"),
        (KWSLIST, "where a <kwlist> is needed"),
        (KWLIST.replace("k2", "k1"), "its own id"),
    ],
)
def test_bad_keyword_lists(files, text, message):
    (files / "kwlist.xml").write_text(text)
    with pytest.raises(jvs.InputError, match=message):
        jvs.score_keywords(files / "hits.xml", files / "said.ctm", seconds=3600)


@pytest.mark.parametrize("hits", ["found.tsv", "found.xml"])
def test_from_lattices_to_a_chart(run, files, hits, browser):
    (files / "a.slf").write_text(
        "I=0 t=10\nI=1 t=11\nI=2 t=40\nJ=0 S=0 E=1 W=投票と:トーキョート\nJ=1 S=1 E=2 W=雨:アメ\n"
    )
    (files / "said.ctm").write_text(REFERENCES["ctm"] + "a 1 20 1 雨\na 1 22 1 山\n")
    keywords = KWLIST.replace("京都<", "雨<").replace(
        "</kwlist>", '<kw kwid="k3"><kwtext>山</kwtext></kw></kwlist>'
    )
    (files / "kwlist.xml").write_bytes(
        f'<?xml version="1.0" encoding="Shift_JIS"?>\r\n{keywords}'.encode("cp932")
    )
    run("kws", "index", "a.slf", "-o", "index", cwd=files)
    run("kws", "search", "index", "kwlist.xml", "-o", hits, "--no-edits", "--seconds", 3600, cwd=files)
    done = run(
        "kws", "score", hits, "said.ctm", "--json", "--seconds", 3600, "--html", "page.html", cwd=files
    )
    result = json.loads(done.stdout)
    assert (result["oov"]["keywords"], result["oov"]["atwv"], result["iv"]["false_alarms"]) == (2, 0.25, 1)
    browser.get((files / "page.html").as_uri())
    assert len(browser.find_elements("css selector", "svg polyline")) == 3


@pytest.mark.parametrize(
    "said",
    [
        "a 1 -1e-05 0.1 はい\n" + REFERENCES["ctm"],
        "NO_RT_METADATA a 1 0 1 <NA> <NA> <NA> <NA>\n" + REFERENCES["rttm"],
    ],
)
def test_a_piped_reference_keeps_its_times(run, files, said):
    done = run("kws", "score", "hits.xml", "-", "--seconds", 3600, "--json", stdin=said, cwd=files)
    assert json.loads(done.stdout)["all"]["false_alarms"] == 1


def test_piped_hits_may_name_the_audio_files(run, files):
    given = "-", "said.ctm", "--keywords", "kwlist.xml", "--seconds", 3600, "--json"
    done = run("kws", "score", *given, stdin=KWSLIST.replace('"a"', '"wav/a.wav"'), cwd=files)
    assert json.loads(done.stdout)["all"]["hits"] == 1


def test_only_the_excerpts_of_an_ecf_are_scored(files):
    (files / "ecf.xml").write_text('<ecf><excerpt audio_filename="a.wav" tbeg="5" dur="10"/></ecf>')
    assert (
        jvs.score_keywords(files / "hits.xml", files / "said.ctm", ecf=files / "ecf.xml").groups["all"].atwv
        == 1
    )


def test_digits_occur_as_kanji_and_a_declared_encoding_is_read(files):
    listed = '<?xml version="1.0" encoding="EUC-JP"?>' + KWLIST.replace("東京 都", "23人")
    (files / "kwlist.xml").write_bytes(listed.encode("euc-jp"))
    (files / "said.ctm").write_text("a 1 10.1 0.2 二十\na 1 10.8 0.2 三\na 1 11 0.2 人\n")
    assert jvs.score_keywords(files / "hits.xml", files / "said.ctm", seconds=99).groups["all"].hits == 1


@pytest.mark.parametrize("seed", range(20))
def test_as_many_hits_are_paired_as_can_be(seed):
    rng = random.Random(seed)
    starts, middles = ([3 * rng.random() for _ in range(5)] for _ in range(2))
    hits = [Detection("u", middle, rng.random(), True) for middle in middles]
    most = max(
        sum(abs(start - middle) <= 0.5 for start, middle in zip(order, middles, strict=True))
        for order in permutations(starts)
    )
    judged = judge(hits, {"u": [(start, start) for start in starts]})
    assert sum(is_right for _, is_right in judged.detections) == most
