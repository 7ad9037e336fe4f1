"""Normalizing with a recognizer's own lexicon and LM."""

import random

import pytest

import jvs
from jvs.normalization.engines.recognizer.number_forms import kanji_forms


def generate(seed):
    rng = random.Random(seed)
    words = sorted(
        {
            "".join(rng.choices("甲乙", k=rng.choice([1, 1, 2, 3])))
            + ":"
            + "".join(rng.choices("コト", k=rng.choice([1, 1, 2])))
            for _ in range(25)
        }
    )
    text = [rng.choices(words, k=rng.randint(1, 6)) for _ in range(80)]
    # Pruned Kneser-Ney often lists an n-gram that is less likely than backing off.
    lm = jvs.lm.prune(jvs.lm.train(text, order=2 + seed % 3, vocabulary=words), threshold=1e-4)
    rows = [[word.split(":") for word in rng.choices(words, k=rng.randint(1, 4))] for _ in range(10)]
    return words, lm, [tuple(map("".join, zip(*row, strict=True))) for row in rows]


def all_paths(words, text, reading):
    if not text and not reading:
        yield []
    for word in words:
        surface, said = word.split(":")
        if text.startswith(surface) and (reading is None or reading.startswith(said)):
            yield from (
                [word, *rest]
                for rest in all_paths(words, text[len(surface) :], reading and reading[len(said) :])
            )


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("engine", ["lazy", "fst"])
def test_the_best_paths_under_the_lm_are_found(recognizer, seed, engine):
    if engine == "fst":
        pytest.importorskip("pynini")
    words, lm, rows = generate(seed)
    normalizer = jvs.Normalizer(recognizer("\n".join(words), lm).model, engine=engine)
    for text, reading in [*rows, (rows[0][0][:3], None)]:
        expected = sorted(lm.sentence_scores(all_paths(words, text, reading)), reverse=True)
        if expected:
            assert lm.score(normalizer.normalize(text, reading).tokens) == pytest.approx(
                expected[0], abs=1e-4
            )
            ranked = normalizer.nbest(text, reading, n=4)
            assert [lm.score(path.tokens) for path in ranked] == pytest.approx(expected[:4], abs=1e-4)
            assert [path.cost for path in ranked] == pytest.approx(
                [-1000 * score for score in expected[:4]], abs=1
            )


KIT = """\
露+名詞 r o
天+名詞 t e N
は+助詞 w a
は+名詞 h a
へ+助詞 e
こんにちは+感動詞 k o N n i ch i w a
言う+動詞 y u:
高+名詞 t a k a
デュオ+名詞 d u o
ｉＰｈｏｎｅ+名詞 a i f o N
Ａ+記号 e:
ａ+記号 e:
Ｂ+記号 b i:
一+名詞 i ch i
二+名詞 n i
〇+名詞 m a r u
二十+名詞 n i j u:
四+名詞 y o
万+名詞 m a N
五千+名詞 g o s e N
点+名詞 t e N
時間+名詞 j i k a N
"""
CASES = [
    ("露天", "ロテン", "exact", "露 天"),
    ("東京の露天", "トウキョウノロテン", "extended", "東京 の 露 天"),
    ("こんにちは、天へ。", "コンニチハテンヘ", "exact", "こんにちは 天 へ"),
    ("言う", "イウ", "exact", "言う"),
    ("髙", "タカ", "extended", "高"),
    ("デュオ", "デュオ", "exact", "デュオ"),
    ("iphone", "アイフォン", "exact", "ｉＰｈｏｎｅ"),
    ("ABa", "エービーエー", "exact", "Ａ Ｂ ａ"),
    ("XY", "エックスワイ", "extended", "ＸＹ"),
    ("24時間", "ニジュウヨジカン", "exact", "二十 四 時間"),
    (
        "露 ２４ 時間と15,000",
        "ロニジューヨジカントイチマンゴセン",
        "extended",
        "露 二十 四 時間 と 一 万 五千",
    ),
    ("102", "イチマルニ", "exact", "一 〇 二"),
    ("2.1", "ニテンイチ", "exact", "二 点 一"),
    ("30", "サンジュー", "extended", "三十"),
    ("9時間", "クジカン", "extended", "九 時間"),
    ("九時間", "クジカン", "extended", "九 時間"),
    ("521", "ゴーニイチ", "extended", "五 二 一"),
    ("20時間", None, "predicted", "二十 時間"),
]


@pytest.mark.parametrize("has_lm", [False, True])
def test_tokens_are_the_recognizers(recognizer, has_lm):
    pytest.importorskip("pynini")
    model = recognizer(KIT, [line.split()[0] for line in KIT.splitlines()] if has_lm else None).model
    results = list(jvs.Normalizer(model).normalize_all(case[:2] for case in CASES))
    for result, (text, reading, status, surfaces) in zip(results, CASES, strict=True):
        assert (result.status, " ".join(token.split("+")[0] for token in result.tokens)) == (status, surfaces)
        assert "".join(word.surface for word in result.words) == jvs.text.cleaning.clean_text(text).translate(
            dict.fromkeys(map(ord, " 、。"))
        )
        assert reading in (None, "".join(word.reading for word in result.words))
    assert results[1].tokens[:2] == ["東京+名詞", "の+助詞"]
    assert list(jvs.Normalizer(model, engine="fst").normalize_all(case[:2] for case in CASES)) == results


def test_without_an_lm_the_default_dictionary_chooses_the_part_of_speech(recognizer):
    assert jvs.Normalizer(recognizer(KIT).model).normalize("天は", "テンハ").tokens[1] == "は+助詞"


def test_a_pronunciations_probability_counts(recognizer):
    model = recognizer("甲 0.1 k o\n甲 0.9 t o\n", ["甲"]).model
    assert str(jvs.Normalizer(model).normalize("甲")) == "甲:ト"


def test_digits_stay_where_the_recognizer_has_them(recognizer):
    normalizer = jvs.Normalizer(recognizer("2:ニ\n1000:セン\n二:ニ\n三:サン\n").model)
    rows = [("2", "ニ"), ("3", "サン"), ("5", "ゴ"), ("1,000", "セン")]
    assert [result.tokens for result in normalizer.normalize_all(rows)] == [
        ["2:ニ"],
        ["三:サン"],
        ["5:ゴ"],
        ["1000:セン"],
    ]


def test_flagged_rows_keep_their_places_and_reasons(recognizer):
    normalizer = jvs.Normalizer(recognizer("天:テン\n", ["天:テン"]).model)
    rows = [
        ("天", "テン"),
        ("天東京", "テンオーサカ"),
        ("", ""),
        ("天", "ten"),
        ("天", "テンカ"),
        ("東京", "トーキョー"),
    ]
    results = list(normalizer.normalize_all(rows))
    assert [result.status for result in results] == [
        "exact",
        "review",
        "rejected",
        "rejected",
        "review",
        "extended",
    ]
    assert results[1].reason.startswith("東京 is not read オーサカ")
    assert [normalizer.explain(*row).paths[0].words for row in rows] == [result.words for result in results]


def test_every_number_has_a_form_that_says_it(normalizer):
    rng = random.Random(0)
    numbers = [int("".join(rng.choices("0001123456789", k=rng.randint(1, 13)))) for _ in range(200)]
    for written in [*map(str, numbers), *(f"{number:,}" for number in numbers), "10:30", "4/20", "¥500", "Ⅲ"]:
        reading = "".join(word.reading for word in normalizer.normalize(written).words)
        forms = kanji_forms(written)
        assert all(form.widths.sum() == len(written) and len(form.widths) == len(form.text) for form in forms)
        assert any(normalizer.normalize(form.text, reading).accepted for form in forms), written
