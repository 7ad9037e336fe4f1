"""KWSEval's rules: what occurs, what is scored, and over how much speech."""

import random
from itertools import permutations

import pytest

import jvs
from jvs.search.values import Detection, judge

STATION = ["a 1 1 0.5 東京", "a 1 1.5 0.5 駅"]
BOTH_SIDES = [*STATION, "a 2 20 0.5 東京", "a 2 20.5 0.5 駅"]


def rttm_line(said):
    fields = said.split()
    if len(fields[0]) > 5:  # it has its type
        return said
    return " ".join(["LEXEME", *fields, *["lex", "s1"][len(fields) - 5 :], "<NA>"])


@pytest.fixture
def score(tmp_path):
    """A hit is `file channel start duration [score decision]`, and an excerpt has a source type instead."""

    def run(said, hits=("a 1 1 1",), ecf=None, text="東京 駅", rule="lowercase", system="x", **options):
        (tmp_path / "said").write_text("\n".join(map(rttm_line, said)))
        (tmp_path / "kwlist.xml").write_text(
            f'<kwlist compareNormalize="{rule}"><kw kwid="k"><kwtext>{text}</kwtext></kw></kwlist>'
        )
        hit = '<kw file="{}" channel="{}" tbeg="{}" dur="{}" score="{}" decision="{}"/>'
        (tmp_path / "hits.xml").write_text(
            f'<kwslist kwlist_filename="/old/kwlist.xml" system_id="{system}"><detected_kwlist kwid="k">'
            + "".join(hit.format(*one.split(), 0.9, "YES") for one in hits)
            + "</detected_kwlist></kwslist>"
        )
        excerpt = '<excerpt audio_filename="{}" channel="{}" tbeg="{}" dur="{}" source_type="{}"/>'
        listed = "".join(excerpt.format(*one.split(), "cts") for one in ecf or ["a.sph 1 0 2000"])
        (tmp_path / "ecf.xml").write_text(f"<ecf>{listed}</ecf>")
        options |= {"ecf": tmp_path / "ecf.xml"} if ecf else {"seconds": 2000}
        return jvs.score_keywords(tmp_path / "hits.xml", tmp_path / "said", **options)

    return run


def counts(result):
    value = result.groups["all"]
    return value.occurrences, value.hits, value.false_alarms


def test_two_channels_are_one_length(score):
    result = score(STATION, ["a 1 1 1", "a 1 50 1"], ["a.sph 1 0 2000", "a.sph 2 0 2000"])
    assert (result.groups["all"].atwv, result.notices) == (pytest.approx(1 - 999.9 / 1999), [])


@pytest.mark.parametrize(
    ("ecf", "seconds"),
    [
        (["a.sph 1 0 100", "x/a.wav 2 50 100"], 150),
        (["a.sph 1 0 100", "a.sph 1 200 100", "b.sph 1 0 100"], 300),
        (["a.ul 1 0 100 splitcts", "b.ul 1 0 100 splitcts"], 100),
        (["a 1 0 100", "a 2 0 40"], 100),
        (["a 1 0 100.4"], 100.4),
    ],
)
def test_the_trials_of_an_ecf(score, ecf, seconds):
    result = score(STATION, ["a 1 50 1"], ecf)
    assert result.seconds == seconds
    assert result.groups["all"].atwv == pytest.approx(-999.9 / (round(seconds) - 1))


def test_an_excerpt_inside_another_cuts_it_short_with_a_notice(score):
    result = score(STATION, ecf=["a 1 0 100", "a 2 10 20"])
    assert result.seconds == 30 and "seconds=100" in result.notices[0]


@pytest.mark.parametrize(
    ("said", "count"),
    [
        (["a 1 10 0.5 東京", "a 1 10.5 0.3 えー fp", "a 1 10.8 0.5 駅"], 0),
        (["a 1 10 0.5 東京", "a 1 10.5 0.3 え- frag", "a 1 10.8 0.5 駅"], 0),
        (["a 1 10 0.5 東京", "a 1 10.5 0.3 <hes> fp", "a 1 10.8 0.5 駅"], 0),
        (["a 1 10 0.5 東京", "a 1 10.5 0.3 (()) un-lex", "a 1 10.8 0.5 駅"], 0),
        (["a 1 10 0.5 東京", "a 1 10.5 0 、", "a 1 10.8 0.5 駅"], 1),
        (["a 1 10 0.5 東京", "NON-LEX a 1 10.5 0.3 <NA> noise s1 <NA>", "a 1 10.8 0.5 駅"], 1),
        (["a 1 10 0.5 東京 frag", "a 1 10.5 0.5 駅"], 0),
        (["a 1 10 0.5 東京", "a 1 10.5 0.5 駅- frag"], 0),
        (["a 1 10 0.5 東京", "a 1 10.2 0.3 はい lex s2", "a 1 10.5 0.5 駅"], 1),
        (["a 1 10 0.5 東京", "a 1 10.5 0.5 駅 lex s2"], 0),
        (["a 1 10 0.5 東京", "a 2 10.5 0.5 駅"], 0),
        (["a 1 10.9 0.5 駅", "a 1 10.1 0.3 東京"], 1),
        (["a 1 10.1 0.3 東京", "a 1 10.901 0.5 駅"], 0),
        (["a 1 10 0.2 東京", "a 1 10 0.1 駅"], 1),
        (["lexeme a 1 10* 0.5* 東京駅 lex s1 <NA> <NA> ;; guessed"], 1),
    ],
)
def test_what_makes_a_phrase(score, said, count):
    assert counts(score(STATION + said)) == (1 + count, 1, 0)


def test_a_keyword_may_hold_a_filler_and_overlap_itself(score):
    assert counts(score(["a 1 1 0.5 東京", "a 1 1.5 0.5 えー fp"], text="東京 えー")) == (1, 1, 0)
    assert counts(score([f"a 1 {at} 1 はい" for at in range(3)], text="はい はい")) == (2, 1, 0)


@pytest.mark.parametrize(("rule", "count"), [("lowercase", 3), ("", 2)])
def test_the_list_says_whether_case_counts(score, rule, count):
    words = "NHK BS NHK bs nhk BS".split()  # noqa: SIM905
    said = [f"a 1 {at} 1 {word}" for at, word in enumerate(words)]
    assert counts(score(said, text="NHK BS", rule=rule))[0] == count


@pytest.mark.parametrize(
    ("hits", "system", "expected"),
    [
        (["a 1 1 1", "a 2 20 1"], "x", (2, 2, 0)),
        (["a 2 1 1", "a 1 20 1"], "x", (2, 0, 2)),
        (["a A 1 1", "a B 20 1"], "x", (2, 2, 0)),
        (["a-1 1 1 1", "a_B.wav 1 20 1", "a-1 1 20 1"], "jvs", (2, 2, 1)),
        (["a 1 20 1"], "jvs", (2, 0, 1)),
    ],
)
def test_a_hit_is_right_only_on_its_channel(score, hits, system, expected):
    assert counts(score(BOTH_SIDES, hits, system=system)) == expected


def test_the_channel_that_search_writes_gives_way_to_the_reference(score):
    assert counts(score(BOTH_SIDES[2:], ["a 1 20 1"], system="jvs")) == (1, 1, 0)
    other = score(BOTH_SIDES[2:], ["a 1 20 1"])
    assert counts(other) == (1, 0, 1) and "1 of a" in other.notices[0]


@pytest.mark.parametrize(
    ("ecf", "expected"),
    [
        (["a 1 0 100"], (1, 1, 0)),
        (["a 1 0 100", "a 2 0 20.9"], (2, 1, 0)),  # the phrase starts inside, and the hit ends outside
        (["a 1 0 100", "a 2 20.1 100"], (1, 1, 0)),
        (["a 1 0 100", "a 2 20 1", "b.sph 1 0 100"], (2, 2, 1)),
    ],
)
def test_what_is_in_an_excerpt(score, ecf, expected):
    assert counts(score(BOTH_SIDES, ["a 1 1 1", "a 2 20 1", "b 1 5 1"], ecf)) == expected


def test_noscore_regions_are_left_out_on_their_channel(score):
    said = [*BOTH_SIDES, "NOSCORE a 2 15 50 <NA> <NA> <NA> <NA>", "NOSCORE a 1 <NA> <NA> <NA>"]
    result = score(said, ["a 1 1 1", "a 2 30 1", "a 1 30 1"])
    assert counts(result) == (1, 1, 1) and "NOSCORE regions" in result.notices[0]


def test_recordings_of_one_name_in_two_folders(score):
    said = ["x/1 1 1 1 東京駅", "y/1 1 9 1 東京駅"]
    result = score(said, ["x/1.wav 1 1 1"], ["wav/x/1.wav 1 0 100", "wav/y/1.wav 1 0 100"])
    assert (counts(result), result.seconds) == ((2, 1, 0), 200)
    with pytest.raises(jvs.InputError, match="could be the reference's 'x/1' or 'y/1'"):
        score(said, ["1 1 1 1"])


def test_a_higher_score_takes_the_occurrence_whatever_its_decision(score):
    result = score(STATION, ["a 1 1 1 0.9 NO", "a 1 1 1 0.6 YES"])
    assert counts(result) == (1, 0, 1) and "no one threshold" in result.notices[0]


@pytest.mark.parametrize("seed", range(20))
def test_the_paired_hits_have_the_highest_scores(seed):
    rng = random.Random(seed)
    starts = [3 * rng.random() for _ in range(3)]
    hits = [Detection("u", 3 * rng.random(), rng.random(), rng.random() < 0.5) for _ in range(6)]
    best = max(
        sum(9 + hit.score for hit, start in zip(order, starts, strict=True) if abs(start - hit.middle) <= 0.5)
        for order in permutations(hits, 3)
    )
    judged = judge(hits, {"u": [(start, start) for start in starts]})
    assert sum(9 + hit.score for hit, is_right in judged.detections if is_right) == pytest.approx(best)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"said": ["SPEAKER a 1 0 9 <NA> <NA> s1 <NA>"]}, "no LEXEME lines"),
        ({"said": [*STATION, "a 1 5 -1 雨"]}, "line 3: it ends 1 s before it starts"),
        ({"said": [*STATION, "NOSCORE a 1 5"]}, "line 3: the line needs"),
        ({"said": [*STATION, "a 1 5 1 \x1b[1m雨"]}, "line 3: .*colour codes"),
        ({"rule": "upper"}, "no compareNormalize 'upper'"),
        ({"ecf": ["a 1 0 0"]}, "no <excerpt> with a duration"),
        ({"ecf": ["b 1 0 100"]}, "within the ecf's excerpts"),
        ({"hits": ["a 1 1 1 0.5 maybe"]}, "line 1: a decision is YES or NO"),
    ],
)
def test_what_is_refused(score, given, message):
    with pytest.raises(jvs.InputError, match=message):
        score(**{"said": STATION} | given)
