"""Keyword search against every path of small lattices."""

import math
import random
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

import jvs
from jvs.search.confusions import NOTHING, default_costs, estimate_costs

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "keywords-format-1"
WORDS = ["雨:アメ", "山:ヤマ", "駅:エキ", "!NULL"]


def slf(links, name="u", step=0.1):
    """From (source, target, word, acoustic, lm)."""
    nodes = max(link[1] for link in links) + 1
    lines = [
        f"UTTERANCE={name} lmscale=2 wdpenalty=-1",
        *(f"I={node} t={node * step:.2f}" for node in range(nodes)),
    ]
    return "\n".join(
        [*lines, *("J={} S={} E={} W={} a={} l={}".format(at, *link) for at, link in enumerate(links)), ""]
    )


def chain(words, name="u", step=0.4):
    return slf([(at, at + 1, word, -1, -1) for at, word in enumerate(words.split())], name, step)


@pytest.fixture
def index(tmp_path):
    def index(*lattices, search=None, **options):
        (tmp_path / "all.slf").write_text("".join(lattices))
        jvs.index_lattices(tmp_path / "all.slf", tmp_path / "index", min_posterior=0, **options)
        return jvs.KeywordIndex(tmp_path / "index", **{"seconds": 3600, **(search or {})})

    return index


def all_paths(links, node=0):
    if node == 5:
        yield ()
    for link in links:
        if link[0] == node:
            yield from ((link, *rest) for rest in all_paths(links, link[1]))


@pytest.mark.parametrize("lm", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_posteriors_are_those_of_path_enumeration(index, monkeypatch, seed, lm):
    rng = random.Random(seed)
    pairs = [(node, node + 1) for node in range(5)] + [sorted(rng.sample(range(6), 2)) for _ in range(12)]
    links = [
        (*pair, rng.choice(WORDS), round(-4 * rng.random(), 2), round(-rng.random(), 2)) for pair in pairs
    ]
    expected, total = Counter(), 0
    for path in all_paths(links):
        words = [link for link in path if link[2] != "!NULL"]
        weight = math.exp((sum(link[3] + 2 * lm * link[4] for link in path) - len(words)) / 2)
        total += weight
        for start, end in product(range(len(words) + 1), repeat=2):
            if start < end:
                expected[
                    "".join(link[2][0] for link in words[start:end]), words[start][0], words[end - 1][1]
                ] += weight
    opened = index(slf(links), lm=lm, search={"proxies": "none"})
    for keyword in (text for size in (1, 2, 3) for text in map("".join, product("雨山駅", repeat=size))):
        spans = {key[1:]: weight / total for key, weight in expected.items() if key[0] == keyword}
        for hit in (hits := opened.search(keyword)):
            assert (round(10 * hit.start), round(10 * hit.end)) in spans
        sums = []
        while spans:  # the likeliest takes those whose middle halves overlap its own
            start, end = max(spans, key=spans.get)
            near = [(a, b) for a, b in spans if 3 * a + b <= start + 3 * end and 3 * start + end <= a + 3 * b]
            sums.append(min(sum(map(spans.pop, near)), 1))
        assert [hit.posterior for hit in hits] == pytest.approx(sorted(sums, reverse=True), rel=1e-5)


def test_a_faint_match_does_not_join_two_sure_ones(index):
    links = [(0, 2, "雨:アメ", 0, 0), (2, 4, "雨:アメ", 0, 0)]
    links += [(0, 1, "山:ヤマ", -14, 0), (1, 3, "雨:アメ", 0, 0), (3, 4, "山:ヤマ", 0, 0)]
    assert sorted(hit.start for hit in index(slf(links)).search("雨")) == [0, 0.2]


def test_a_pause_is_measured_over_all_its_arcs(index):
    opened = index(*(chain(f"雨:アメ {'sp ' * count}駅:エキ", str(count), 0.25) for count in (2, 3)))
    assert [hit.utterance for hit in opened.search("雨駅")] == ["2"]


def test_an_oov_keywords_own_letters_beat_its_proxies(index, example_model):
    pytest.importorskip("pynini")
    opened = index(
        chain("露天風呂:ロテンブロ", "u"), chain("古典:コテン", "v"), search={"model": example_model}
    )
    assert [(hit.utterance, hit.proxy_cost is None) for hit in opened.search("露天")] == [
        ("u", True),
        ("v", False),
    ]


def test_a_keyword_is_found_however_it_was_cut(index):
    cuts = {
        "a": "東京:トーキョー 都:ト",
        "b": "東:ヒガシ 京都:キョート",
        "c": "東京都庁:トーキョートチョー",
        "d": "東京:トーキョー <sil> 都:ト",
    }
    opened = index(
        *(chain(f"の:ノ {words}", name) for name, words in cuts.items()), chain(cuts["d"], "far", 0.6)
    )
    assert {hit.utterance: hit.start for hit in opened.search("東京 都")}.keys() >= {"a", "b", "d"}
    assert "far" not in {hit.utterance for hit in opened.search("東京都")}
    assert [hit[:3] for hit in opened.search("都庁")] == [("c", 0.4, 0.8)]
    assert [hit.utterance for hit in opened.search("京都")] == ["b"]


def test_digits_find_the_recognizers_numerals(index, example_model):
    opened = index(chain("二十:ニジュー 三:サン 時:ジ"), search={"model": example_model})
    assert not opened.is_oov("23時") and opened.search("23時")[0].proxy_cost is None
    assert opened.is_oov("露天")


@pytest.mark.parametrize("proxies", ["words", "phones"])
def test_other_words_of_the_same_or_a_near_sound(index, proxies):
    pytest.importorskip("pynini")
    said = {
        "same": "の:ノ 子:コ 馬:ウマ 県:ケン",
        "near": "号:ゴー 負けん:マケン",
        "other": "山:ヤマ 駅:エキ",
        "inside": "高:コー 負けんな:マケンナ",
    }
    opened = index(
        *(chain(words, name) for name, words in said.items()),
        phones=True,
        search={"proxies": proxies, "max_proxies": 300},
    )
    hits = {hit.utterance: hit for hit in opened.search("高麻軒", "コウマケン")}
    assert hits.keys() == {"same", "near", "inside"}
    assert hits["same"][1:4] == (0.4, 1.6, 1) and hits["same"].is_accepted and hits["same"].proxy_cost == 0
    assert hits["same"].heard == {"words": "子:コ 馬:ウマ 県:ケン", "phones": "k o u m a k e N"}[proxies]
    assert hits["near"].proxy_cost == 1.5 * default_costs()["k", "g"] and not hits["near"].is_accepted
    assert (hits["inside"].proxy_cost == 0) == (proxies == "phones")


def test_a_known_keyword_also_gets_its_homophones(index, example_model):
    opened = index(chain("の:ノ 公園:コーエン"), chain("講演:コーエン", "v"), search={"model": example_model})
    assert [(hit.heard, hit.proxy_cost is None) for hit in opened.search("講演")] == [
        ("講演:コーエン", True),
        ("公園:コーエン", False),
    ]


def test_a_keyword_without_a_reading_gets_several(index):
    opened = index(chain("見:ミ た:タ", "a"), chain("三:サン だ:ダ", "b"), search={"edits": False})
    assert [hit.utterance for hit in opened.search("三田")] == ["a", "b"]


def test_each_keyword_has_kaldis_threshold(index):
    links = [(0, 1, "雨:アメ", 2 * math.log(0.1), 0), (0, 1, "山:ヤマ", 2 * math.log(0.9), 0)]
    unsure, sure = index(slf(links), chain("雨:アメ", "v")).search("雨")[::-1]
    threshold = 1.1 / (3600 / 999.9 + 1.1 * 998.9 / 999.9)
    assert unsure.score / (1 - unsure.score) == pytest.approx((0.1 / 0.9) / (threshold / (1 - threshold)))
    assert sure.is_accepted and not unsure.is_accepted


def test_kaldis_lattices_have_times_and_lists_have_none(tmp_path):
    (tmp_path / "lat.1").write_text("u\n0 1 雨:アメ 1,2,3_3_4\n1 2 山:ヤマ 1,2,5_5\n2\n\n")
    (tmp_path / "n.tsv").write_text(
        "id\tacoustic\tlm\twords\nu\t-1\t-1\t雨:アメ 山:ヤマ\nu\t-1\t-2\t駅:エキ\n"
    )
    for name, expected in (("lat.1", (0.09, 0.15, 1)), ("n.tsv", (0, 0, 10 / 11))):
        jvs.index_lattices(tmp_path / name, tmp_path / "index", frame_seconds=0.03)
        assert jvs.KeywordIndex(tmp_path / "index").search("山")[0][1:4] == pytest.approx(expected)


def test_confusions_follow_the_counts():
    costs = estimate_costs([(("k", "a"), ("t", "a"))] * 2000 + [(("k", "a"), ("k", "a", "N"))] * 8000)
    assert costs["k", "t"] == pytest.approx(math.log(4), abs=0.01)
    assert costs[NOTHING, "N"] == pytest.approx(math.log(20000 / 8000), abs=0.01)
    assert costs["k", "g"] > costs["s", "sh"] == pytest.approx(default_costs()["s", "sh"])


def test_format_1_is_still_searched():
    assert jvs.KeywordIndex(FORMAT_1).search("雨駅")[0][:4] == ("u", 0, 0.8, 1)
    assert (
        jvs.KeywordIndex(FORMAT_1, proxies="phones", edits=False).search("飴液", "アメエキ")[0].heard
        == "a m e e k i"
    )


def test_a_dense_lattice_is_merged_by_time_and_words_keep_their_posteriors(tmp_path):
    nodes = ["I=0 t=0", "I=1 t=2", *(f"I={node} t=1" for node in range(2, 302))]
    links = [f"S=0 E={node} W={WORDS[node % 3 > 0]}" for node in range(2, 302)] + [
        f"S={node} E=1 W=駅:エキ" for node in range(2, 302)
    ]
    (tmp_path / "u.slf").write_text("\n".join([*nodes, *(f"J={at} {link}" for at, link in enumerate(links))]))
    jvs.index_lattices(tmp_path / "u.slf", tmp_path / "index")
    opened = jvs.KeywordIndex(tmp_path / "index")
    assert len(opened._index.words.arcs) == 3
    assert [opened.search(text)[0].posterior for text in ("雨", "山駅", "駅")] == pytest.approx(
        [1 / 3, 2 / 3, 1]
    )
