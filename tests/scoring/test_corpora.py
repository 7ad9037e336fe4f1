"""Scoring what corpora and toolkits hold: folders, both sides in one file, other ids, unfit readings."""

import pytest

import jvs


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content, "utf-8")
        return tmp_path / name

    return write


def cer(*sides):
    score = jvs.score(*sides, metrics="cer", resamples=0)
    return score.rates["cer"].errors, score.rates["cer"].total, score.missing


@pytest.fixture(scope="module")
def scorer():
    return jvs.Scorer(metrics="ser,kana_error_rate", resamples=0)


def test_icefalls_results_hold_both_sides(write):
    content = (
        f"a-0:\tref={list('東京の天気')}\na-0:\thyp={list('東京の電気')}\nb-1:\tref=['雨']\nb-1:\thyp=[]\n"
    )
    path = write("recogs-test.txt", content)
    assert cer(path) == cer({"b": "雨", "a": "東京の天気"}, path) == cer(path, path) == (2, 6, [])


def test_a_folder_is_either_side(write, tmp_path):
    write("out/A/1.txt", "東京の電気\n")
    write("out/B/1.txt", "明日は\n雨\n")
    table = write("ref.tsv", "path\ttext\n/data/B/1.wav\t明日は雨\n/data/A/1.wav\t東京の天気\n")
    assert cer(table, tmp_path / "out") == cer(tmp_path / "out", table) == (1, 9, [])


def test_a_folder_of_lattices_is_known_by_its_content(write, tmp_path):
    write("out/u1.txt", "VERSION=1.0\nN=2 L=1\nI=0\nI=1\nJ=0 S=0 E=1 W=雨 a=-1\n")
    assert cer({"u1": "雨"}, tmp_path / "out") == (0, 1, [])


@pytest.mark.parametrize(
    ("references", "hypotheses", "missing"),
    [
        (["SPK_1", "spk_2"], ["spk_1", "spk_2"], []),
        (["A1", "B1"], ["wav/a1.WAV", "wav/b1.WAV"], []),
        (["ab", "AB"], ["ab", "AB"], []),
        (["ab", "AB"], ["ab", "Ab"], ["AB"]),
    ],
)
def test_the_case_of_ids_is_folded_where_that_is_unambiguous(references, hypotheses, missing):
    sides = (dict(zip(ids, "雨駅", strict=True)) for ids in (references, hypotheses))
    assert cer(*sides) == (len(missing), 2, missing)


def test_a_speakers_name_is_no_reading(write, scorer):
    sides = [
        write(name, "".join(f"u{at}.wav|あおい|JP|{text}\n" for at, text in enumerate(texts)))
        for name, texts in (("ref", ["今日は会議です", "明日は雨です"]), ("hyp", ["犬が走る", "猫が寝る"]))
    ]
    assert scorer.score(*sides).ser == 1


@pytest.mark.parametrize(
    ("reference", "hypothesis", "match"),
    [
        (("今日は会議です", "アオイ"), ("犬が走る", "アオイ"), "wrong"),
        (("今日は会議です", "spk1"), ("犬が走る", "spk1"), "wrong"),
        (("今日は晴れです", "キョウハハレデス"), ("今日は雨です", "キョウハハレデス"), "wrong"),
        ("今日は晴れです", ("今日は雨です", "キョウハハレデス"), "wrong"),
        (("今日は雨です", "キョウハハレデス"), "今日は晴れです", "wrong"),
        (("林檎を買う", "アオイ"), ("りんごを買う", "アオイ"), "inferred"),
        (("橋を渡る", "ハシヲワタル"), ("箸を渡る", "ハシオワタル"), "pronunciation"),
    ],
)
def test_a_reading_that_contradicts_its_text_makes_nothing_right(scorer, reference, hypothesis, match):
    score = scorer.score(["駅", reference], ["駅", hypothesis])
    assert score.per_utterance()[1].match == match
    assert (score.kana_error_rate > 0) is (match == "wrong")
