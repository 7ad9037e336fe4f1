import json
import random
from functools import cache
from pathlib import Path

import pytest
from rapidfuzz.distance.Levenshtein import distance

import jvs
from jvs.scoring.folding import fold

EXPECTED = {(True, True): "same word", (True, False): "same sound", (False, False): "error"}


def read_cases():
    for line in Path(__file__).with_name("same_words.txt").read_text("utf-8").splitlines()[1:]:
        if line[1:-1] in ("equal", *EXPECTED.values()):
            expected = line[1:-1]
        elif " | " in line:
            sides = line.split(" | ")
            yield from ((*sides, expected), (*sides[::-1], expected))
        else:
            yield *line.split(" > "), expected


CASES = list(read_cases())


@cache
def scored_cases():
    return jvs.score([case[0] for case in CASES], [case[1] for case in CASES], resamples=0).per_utterance()


def verdict(one):
    is_right, is_forgiven = one.match != "wrong", not one.rates["lenient_cer"].errors
    return EXPECTED.get((is_right, is_forgiven)) if one.errors else "equal"


@pytest.mark.parametrize("expected", ["equal", *EXPECTED.values()])
def test_pairs(expected):
    found = [
        (*case[:2], verdict(one))
        for case, one in zip(CASES, scored_cases(), strict=True)
        if case[2] == expected
    ]
    assert found and [case for case in found if case[2] != expected] == []


def test_a_pair_scores_the_same_alone_and_under_one_metric():
    scorer, sample = jvs.Scorer(), random.Random(0).sample(range(len(CASES)), 60)
    for number in sample:
        alone, together = scorer.pair(*CASES[number][:2]).per_utterance()[0], scored_cases()[number]
        assert (alone.match, alone.error_kinds) == (together.match, together.error_kinds)
    only_ser = jvs.score([case[0] for case in CASES], [case[1] for case in CASES], metrics="ser", resamples=0)
    assert [one.match for one in only_ser.per_utterance()] == [one.match for one in scored_cases()]


def test_one_reference_is_not_respelled_for_another_systems_sake():
    comparison = jvs.compare_systems(["アイフォンを買う"], [["iPhoneを買う"], ["iPhonを買う"]], resamples=0)
    alone = jvs.score(["アイフォンを買う"], ["iPhonを買う"], resamples=0)
    assert [score.lenient_cer for score in comparison.systems] == [0, alone.lenient_cer]


def test_a_given_reading_is_the_only_one():
    assert jvs.score([("明日行く", "アシタイク")], ["あす行く"]).lenient_cer > 0
    assert jvs.score([("AIの話", "アイノハナシ")], ["エーアイの話"]).lenient_cer > 0


def test_a_reading_that_contradicts_its_text_makes_no_respelling_right():
    assert jvs.score([("雨です", "ハレデス")], ["はれです"]).ser == 1


def test_a_long_reference_has_kinds_too():
    score = jvs.score(["子供と橋を渡ります。" * 300], ["子どもと箸を渡ります" * 300], resamples=0)
    assert {kind: count for kind, count in score.error_kinds.items() if count} == {
        "spelling": 600,
        "homophone": 300,
    }


def test_a_tag_in_a_reading_is_not_said():
    assert jvs.score([("林檎(笑)", "リンゴ(笑)")], [("りんご", "リンゴ")]).matched["pronunciation"] == 1


@pytest.mark.parametrize(
    ("reference", "hypothesis", "kinds"),
    [
        ("林檎を買う", "りんごを買う", {"spelling": 3}),
        ("橋を渡る", "箸を渡る", {"homophone": 1}),
        ("3人で泊まる", "4人で泊まる", {"number": 1}),
        ("2、3日かかる", "23日かかる", {"number": 1}),
        ("23日かかる", "2、3日かかる", {"number": 1}),
        ("15人です", "150人です", {"number": 1}),
        ("田中さんです", "田仲さんです", {"name": 1}),
        ("札幌に行く", "砂漠に行く", {"name": 2}),
        ("部屋が広い", "部屋が黒い", {"misheard": 1}),
        ("東京に行く", "東京のに行く", {"misheard": 1}),
        ("ホテルですね", "ホテルですね" * 4, {"inserted": 18}),
        ("朝食は七時からで夕食はありません", "朝食はありません", {"lost": 8}),
        ("駅", "", {"lost": 1}),
        ("", "あ", {"inserted": 1}),
        (
            "子供と橋を渡って3分です",
            "子どもと箸を渡って5分です",
            {"spelling": 2, "homophone": 1, "number": 1},
        ),
        ("薔薇(ばら)が咲く", "薔薇が泣く", {"spelling": 2, "misheard": 1}),
    ],
)
def test_kinds(reference, hypothesis, kinds):
    found = jvs.score([reference], [hypothesis], resamples=0).error_kinds
    assert {kind: count for kind, count in found.items() if count} == kinds


def mixed_texts(count, seed):
    rng = random.Random(seed)
    parts = [part for case in CASES for part in case[:2]] + list(" 、。1三(<-〜/\n") * 30
    pairs = []
    for _ in range(count):
        said = rng.choices(parts, k=rng.randint(0, 4))
        heard = [rng.choice([part, part[1:], rng.choice(parts)]) for part in said]
        pairs.append(("".join(said), "".join(heard)))
    return list(map(list, zip(*pairs, strict=True)))


@pytest.mark.parametrize("options", [{}, {"raw": True}, {"ignore_fillers": True}], ids=str)
def test_kinds_add_up(options):
    score = jvs.score(*mixed_texts(1200, 1), resamples=0, **options)
    assert sum(score.error_kinds.values()) == score.rates["cer"].errors
    assert (score + score).error_kinds == {kind: 2 * count for kind, count in score.error_kinds.items()}
    for one in score.per_utterance():
        assert min(one.error_kinds.values()) >= 0 and sum(one.error_kinds.values()) == one.errors
        assert one.errors - one.error_kinds["spelling"] == one.rates["lenient_cer"].errors
        texts = fold([one.reference, one.hypothesis], raw=bool(options.get("raw"))).texts
        assert distance(*texts) == one.errors


def test_the_reports_say_the_kinds(tmp_path):
    files = {name: tmp_path / name for name in ("alignments", "html")}
    comparison = jvs.compare_systems(["橋を渡る"], [["箸を渡る"]], **files)
    assert json.loads(json.dumps(comparison.to_dict()))["error_kinds"]["homophone"] == 1
    assert all("1 homophone" in path.read_text("utf-8") for path in files.values())
    assert "error_kinds" not in jvs.score(["橋"], ["箸"], metrics="cer").to_dict()
