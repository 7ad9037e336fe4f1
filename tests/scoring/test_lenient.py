import random
from itertools import product

import pytest
from rapidfuzz.distance.Levenshtein import distance, editops

import jvs
from jvs.scoring.compared import Arc
from jvs.scoring.edits import MATCHED, hypothesis_marks, reference_marks
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.number_spellings import number_spellings
from jvs.text.pools import as_lines

SAME = """
私は学生です わたしは学生です; 12000円 一万二千円; 1万2000円 12,000円; 二十四時間 24時間; 3ヶ月 三か月;
1.5倍 一点五倍; 2024年 二〇二四年; 2024年 二千二十四年; 千円 1000円; 一千万円 1000万円; さんぼん 3本;
ひとりで行く 1人で行く; 一つ下さい 1つください; 50%です 五十パーセントです; 10時30分 10:30; 9:05 九時五分;
090-1234-5678 09012345678; たなかさん 田中さん; 高橋さん 髙橋さん; 霞ヶ関 霞が関; コンピューター コンピュータ;
ヴァイオリン バイオリン; 申し込みをする 申込をする; 貸し切りにする 貸切にする; 子ども達 子供たち; 駄目 ダメ;
十時三十分 10:30; ウィンドウ ウインドウ;
明日は晴れ あすは晴れ; YouTube/ユーチューブ ゆーちゅーぶ; 美凪/ミナギ みなぎ; 放出/ハナテン はなてん
"""
DIFFERENT = """
雨が降る 飴が降る; 会う 合う; 暑い日 熱い日; 田中さん 田仲さん; 一緒に行く 1緒に行く; 九州 9州;
十分な広さ 10分な広さ; 3〜5人 35人; 明日は晴れ/アスワハレ あしたは晴れ; やはり やっぱり; 120円 百二円;
ビール ビル; 脱獄 たつごく; 今日は きょうわ
"""


def lenient_errors(pair):
    reference, hypothesis = pair.split()
    score = jvs.score([reference.partition("/")[::2]], [hypothesis], resamples=0)
    assert score.cer
    return score.rates["lenient_cer"].errors


@pytest.mark.parametrize("pair", SAME.split(";"), ids=str.strip)
def test_a_respelling_is_no_error(pair):
    assert lenient_errors(pair) == 0


@pytest.mark.parametrize("pair", DIFFERENT.split(";"), ids=str.strip)
def test_another_word_is_an_error(pair):
    assert lenient_errors(pair) > 0


def test_it_agrees_with_trying_every_respelling():
    """The spellings are listed here in full, in hiragana; the hypotheses hold no katakana."""
    words = [
        (("林檎", "苹果", "りんご"), "リンゴ"),
        (("駅", "えき"), "エキ"),
        (("天気", "てんき"), "テンキ"),
        (("学校", "がっこう"), "ガッコウ"),
        (("電話", "でんわ"), "デンワ"),
    ]
    rng = random.Random(0)
    for _ in range(150):
        chosen = rng.choices(words, k=rng.randint(1, 4))
        reference = (
            "、".join(spellings[0] for spellings, _ in chosen),
            "".join(reading for _, reading in chosen),
        )
        spelled = "".join(rng.choice(spellings) for spellings, _ in chosen)
        heard = "".join(rng.choice([letter] * 4 + ["", "き", "電", letter + "ん"]) for letter in spelled)
        fewest = min(
            distance("".join(way), heard) for way in product(*(spellings for spellings, _ in chosen))
        )
        assert jvs.score([reference], [heard], resamples=0).rates["lenient_cer"].errors == fewest, (
            reference,
            heard,
        )


def paths(text, arcs, place=0):
    if place == len(text):
        return [""]
    steps = [
        (place + 1, text[place]),
        *((end, way) for start, end, ways in arcs if start == place for way in ways),
    ]
    return [way + rest for end, way in steps for rest in paths(text, arcs, end)]


@pytest.mark.parametrize("tail", [0, 56, 70], ids=["bits", "both", "columns"])
def test_the_kernels_agree_with_brute_force_on_overlapping_arcs(tail):
    """A tail makes the hypothesis too long for the bits of one number."""
    rng = random.Random(1)
    compared = ScoringModel(None, identical_kana=False, needs_respellings=True).compared

    def word(shortest, longest):
        return "".join(rng.choices("abcde", k=rng.randint(shortest, longest)))

    for _ in range(400):
        padding, text, heard = "x" * rng.randint(0, 70), word(1, 7), word(0, 8) + word(tail, tail)
        spans = [sorted(rng.sample(range(len(text) + 1), 2)) for _ in range(rng.randint(0, 5))]
        arcs = [(*span, [word(1, 4) for _ in range(rng.randint(1, 3))]) for span in spans]
        sides = [padding, text], ["", heard]
        edits = list(map(editops, *sides))
        references, hypotheses = (
            (as_lines(side), MATCHED.join(map(marks, edits)) + MATCHED, side)
            for side, marks in zip(sides, (reference_marks, hypothesis_marks), strict=True)
        )
        compared.load(references, hypotheses, ["", ""], b"", b"")
        added = [Arc(a + len(padding) + 1, b + len(padding) + 1, "\t".join(ways)) for a, b, ways in arcs]
        compared.questions(added[:2])
        fewest = min(distance(path, heard) for path in paths(text, arcs))
        assert compared.count_errors(added[2:], []).tolist() == [len(padding), fewest]


def test_every_spelling_of_a_number_leads_back_to_it():
    rng = random.Random(2)
    for _ in range(2000):
        number = str(int("".join(rng.choices("0001123456789", k=rng.randint(3, 16)))) + 100)
        assert {number_spellings(spelling)[0] for spelling in number_spellings(number)} == {number}
