import random
from pathlib import Path

import jiwer
import kaldialign
import pytest

import jvs
from jvs.scoring.folding import fold
from jvs.scoring.results import Rate

CASES = [
    line.split("\t") for line in Path(__file__).with_name("cases.tsv").read_text("utf-8").splitlines()[2:]
]


def one(reference, hypothesis, **options):
    """Each side is `text` or `text/reading`."""
    sides = ([tuple(side.partition("/")[::2])] for side in (reference, hypothesis))
    return jvs.score(*sides, resamples=0, **options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_case(case):
    score = jvs.score([tuple(case[1:3])], [tuple(case[3:5])])
    cer, lenient = score.rates["cer"], score.rates["lenient_cer"]
    assert ["wrong" if score.ser else "right", *map(str, (cer.errors, cer.total, lenient.errors))] == case[5:]


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("ＡＢＣ　ｶﾞｽ、「駅」。♪", "abcガス駅"),
        ("1.5倍. 3〜5人 9:30 1,200円 -5度 Wi-Fi", "1.5倍3〜5人9:301200円-5度wifi"),
        ("1 . 5 倍", "1.5倍"),
        ("50% & ¥3 +α", "50%&¥3+α"),
        ("<s> 駅 <unk> <|ja|> </s>", "駅〓"),
        ("[00:00.000 --> 00:02.000] 駅 [noise] <SPOKEN_NOISE> [東]", "駅東"),
        ("ビール\n①②\ud800", "ビール①②"),
    ],
)
def test_folding(text, folded):
    result = fold([text, ""])
    assert result.texts == [folded, ""]
    assert result.searchable[0].replace(" ", "").lower() == folded


@pytest.mark.parametrize(
    ("reference", "hypothesis", "match"),
    [
        ("家へは/イエヘハ", "いえへは/イエエワ", "pronunciation"),
        ("バイオリン/バイオリン", "ヴァイオリン/ゔぁいおりん", "pronunciation"),
        ("花/ハナ", "罠/ワナ", None),
        ("部屋/ヘヤ", "エヤ/エヤ", None),
        ("二十四時間/ニジュウヨジカン", "24時間", "inferred"),
        ("二十四時間/ニジュウヨジカン", "25時間", None),
        ("林檎を三個", "りんごを3個", "inferred"),
        ("今日は", "きょうは/キョウハ", "inferred"),
        ("ロビョウドウ/ロビョウドウ", "鷺猫堂", None),  # only the rule for names could read it so
        ("サニー/サニー", "Sonny0", None),
        ("気温は-5度", "気温は5度", None),
        ("𠮟〓る", "る", None),  # a reference that cannot be read has no predicted reading
        ("駅/eki", "えき/エキ", None),
    ],
)
def test_how_a_sentence_matches(reference, hypothesis, match):
    score = one(reference, hypothesis)
    assert [way for way, count in score.matched.items() if count] == [match] * bool(match)
    assert (score.ser, score.ser_orthographic) == (not match, 1)


def test_identical_kana_refuses_another_style():
    assert one("東京/トウキョウ", "とうきょう/トーキョー", identical_kana=True).ser == 1
    assert one("東京/トウキョウ", "とうきょう/とうきょう", identical_kana=True).ser == 0


@pytest.mark.parametrize(
    ("reference", "hypothesis", "errors", "kana"),
    [
        ("東京は/トウキョウハ", "東京は/トーキョーワ", 0, 6),
        ("日本橋/ニホンバシ", "日本橋/ニッポンバシ", 2, 5),
        ("日本橋/ニッポンバシ", "日本橋", 0, 6),
        ("雨の天気", "飴の電気", 1, 6),
    ],
)
def test_kana_error_rate(reference, hypothesis, errors, kana):
    rate = one(reference, hypothesis, metrics="kana_error_rate").rates["kana_error_rate"]
    assert (rate.errors, rate.total) == (errors, kana)


def test_wer_ignores_how_the_sides_were_cut():
    assert one("東京駅に、行きたい", "東 京駅 に行 きたい", metrics="wer").wer == 0
    assert one("東京駅に行きたい", "京都駅に行く", metrics="wer").rates["wer"] == Rate(0.6, 3, 5, None)


def random_pairs(count):
    rng = random.Random(0)
    letters = [
        "あ",
        "ア",
        "ｱ",
        "亜",
        " ",
        "。",
        "a",
        "A",
        "1",
        "\t",
        "\n",
        "𠮷",
        "\u3099",
        "橋",
        "はし",
        "三本",
    ]
    return [["".join(rng.choices(letters, k=rng.randint(0, 14))) for _ in "rh"] for _ in range(count)]


def test_raw_counts_equal_jiwers_and_kaldialigns():
    pairs, characters = random_pairs(2000), jiwer.ReduceToListOfListOfChars()
    for start in range(0, len(pairs), 20):
        said, heard = map(list, zip(*pairs[start : start + 20], strict=True))
        score = jvs.score(said, heard, metrics="cer", raw=True, resamples=0)
        peer = jiwer.process_characters(said, heard, characters, characters)
        for name in ("cer", "substitutions", "deletions", "insertions"):
            assert getattr(score, name) == getattr(peer, name)
        totals = (kaldialign.edit_distance(list(a), list(b)) for a, b in zip(said, heard, strict=True) if a)
        inserted = sum(len(b) for a, b in zip(said, heard, strict=True) if not a)
        assert score.rates["cer"].errors == sum(one["total"] for one in totals) + inserted


@pytest.mark.parametrize("raw", [False, True])
def test_the_forgiving_metrics_never_count_more(raw):
    said, heard = zip(*random_pairs(3000), strict=True)
    rows = [jvs.Transcript("", text, extras={"row": number}) for number, text in enumerate(said)]
    whole = jvs.score(rows, heard, metrics="all", raw=raw, by="row", resamples=0)
    assert whole.lenient_cer < whole.cer and whole.ser < whole.ser_orthographic
    for score in whole.breakdown["row"].values():
        assert score.lenient_cer <= score.cer and score.ser <= score.ser_orthographic


def test_a_whole_recording_is_one_utterance():
    said, heard = (
        "今日は林檎を三個買いました。" * 400,
        "きょうはりんごを3個かいました" * 399 + "今日は林檎を4個買いました",
    )
    score = jvs.score([(said, "ア" * 12000)], [heard], metrics="all")
    assert (score.rates["lenient_cer"].errors, score.rates["lenient_cer"].total) == (1, 5200)


def test_results_do_not_depend_on_jobs_or_order():
    pairs = random_pairs(9000)
    first = jvs.score(*zip(*pairs, strict=True), jobs=1)
    assert jvs.score(*zip(*pairs[::-1], strict=True), jobs=3).rates == first.rates


def test_a_users_words_serve_inference_and_sign_the_result(tmp_path):
    (tmp_path / "words.tsv").write_text("強敵\tトモ\n", encoding="utf-8")
    jvs.build_model(tmp_path / "model", user_dict=tmp_path / "words.tsv")
    plain, own = (one("とも/トモ", "強敵", model=model) for model in (None, tmp_path / "model"))
    assert (plain.ser, own.ser) == (1, 0)
    assert plain.signature != own.signature
