"""Letters with digits, dates, times, fractions, signs and units."""

import random

import pytest

import jvs
from jvs.model.dictionary_model import EDITION
from jvs.normalization.engines.recognizer.number_forms import kanji_forms
from jvs.normalization.rules.units import units
from jvs.text.sounds import sound_key

# Model-labelled. The first reading is the one predicted; any after it are accepted too.
READ = """
5G回線 ファイブジーカイセン ゴジーカイセン
3D スリーディー サンディー
4K ヨンケー フォーケー
100G ヒャクジー
100g ヒャクグラム
2LDK ニエルディーケー ニーエルディーケー ツーエルディーケー
1LDK ワンエルディーケー
A4 エーヨン エーフォー
PS5 ピーエスファイブ ピーエスゴ
CD2枚 シーディーニマイ
21st トゥエンティーファースト
4月1日(月) シガツツイタチゲツヨウビ シガツツイタチゲツヨウ シガツツイタチゲツ
5/3（水・祝） ゴガツミッカスイヨウビシュクジツ ゴガツミッカスイシュク
1/2(Mon) イチガツフツカゲツヨウビ
4.1(月) シガツツイタチゲツヨウビ
2024.4.1 ニセンニジュウヨネンシガツツイタチ
2024/12 ニセンニジュウヨネンジュウニガツ
来月の1日 ライゲツノツイタチ ライゲツノイチニチ
R6年 レイワロクネン アールロクネン
R元年 レイワガンネン
H30.4.1 ヘイセイサンジュウネンシガツツイタチ
令和6.4.1 レイワロクネンシガツツイタチ
S63 エスロクジュウサン ショウワロクジュウサン ショウワロクジュウサンネン
AM9:00 ゴゼンクジ エーエムクジ
PM3時 ゴゴサンジ
9:30_p.m. ゴゴクジサンジュップン ゴゴクジハン
7am ゴゼンシチジ
12:34:56 ジュウニジサンジュウヨンプンゴジュウロクビョウ
3:45 サンジヨンジュウゴフン サンプンヨンジュウゴビョウ
1/150 ヒャクゴジュウブンノイチ
3/25,000 ニマンゴセンブンノサン
4/20 シガツハツカ ニジュウブンノヨン
5、6個 ゴロッコ
4,5日 シゴニチ
二、三日 ニサンニチ
2〜3日 ニサンニチ フツカカラミッカ
4月2、3日 シガツフツカミッカ
二〇日 ハツカ
一五分 ジュウゴフン
3×4 サンカケルヨン サンバイヨン
3x4 サンカケルヨン
2x ニエックス
6÷2 ロクワルニ
5-3=2 ゴヒクサンワニ ゴマイナスサンイコールニ
16:9 ジュウロクタイキュウ
+5度 プラスゴド
60dB ロクジュウデシベル
5000mAh ゴセンミリアンペアアワー
3mW サンミリワット
3MW サンメガワット
5cm² ゴヘイホウセンチメートル
60km/h ロクジュッキロメートルマイジ ジソクロクジュッキロ
3.5m/s サンテンゴメートルマイビョウ ビョウソクサンテンゴメートル
100均 ヒャッキン
〒123-4567 ユウビンバンゴウイチニサンヨンゴロクナナ
ですー デスー
ズーっと ズーット
"""
ROWS = [line.split(" ") for line in READ.strip().splitlines()]
ROWS = [(text.replace("_", " "), readings) for text, *readings in ROWS]


def predicted(result):
    return sound_key("".join(word.reading for word in result.words))


@pytest.mark.parametrize(("text", "readings"), ROWS)
def test_a_notation_is_predicted_and_accepted(normalizer, text, readings):
    assert predicted(normalizer.normalize(text)) == sound_key(readings[0])
    assert [reading for reading in readings if not normalizer.normalize(text, reading).accepted] == []


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("3×4", "サンヨン"),
        ("1+1=2", "イチイチニ"),
        ("1/150", "イチブンノヒャクゴジュウ"),
        ("12/3", "サンブンノイチニ"),
        ("1日(月)", "ツイタチカヨウビ"),
        ("R6年", "ヘイセイロクネン"),
        ("9:00PM", "ゴゼンクジ"),
        ("12:34:56", "ジュウニジサンジュウヨンプン"),
        ("60km/h", "ジソクゴジュッキロ"),
        ("5、6個", "ゴナナコ"),
    ],
)
def test_a_wrong_reading_is_flagged(normalizer, text, reading):
    assert normalizer.normalize(text, reading).status == "review"


@pytest.mark.parametrize("text", ["1日(日本時間)", "2倍(水で割る)"])
def test_other_brackets_hold_no_weekday(normalizer, text):
    assert "ヨービ" not in predicted(normalizer.normalize(text))


def test_a_fraction_says_its_denominator_first(normalizer):
    rng = random.Random(0)
    pairs = [sorted(rng.sample(range(32, 10 ** rng.randint(2, 12)), 2)) for _ in range(200)]
    pairs = [(above, below) for above, below in pairs if not 1868 <= above < 2100]
    for (above, below), result in zip(
        pairs, normalizer.normalize_all(f"{a}/{b}" for a, b in pairs), strict=True
    ):
        first, second = (predicted(normalizer.normalize(str(number))) for number in (below, above))
        assert predicted(result) == f"{first}ブンノ{second}"


def test_every_unit_is_accepted_and_the_usual_ones_are_predicted(normalizer):
    rows = [
        (f"{n}{unit.counter.spelling}", unit.counter.say(n), unit) for unit in units(EDITION) for n in (3, 10)
    ]
    results = normalizer.normalize_all((text, form) for text, forms, _ in rows for form in forms)
    assert [row for row in results if not row.accepted] == []
    usual = [(text, forms) for text, forms, unit in rows if not unit.cost]
    guesses = map(predicted, normalizer.normalize_all(text for text, _ in usual))
    wrong = [row for row, guess in zip(usual, guesses, strict=True) if guess not in map(sound_key, row[1])]
    assert wrong == []


@pytest.mark.parametrize(
    ("word", "form"),
    [
        ("1:02:03", "一時二分三秒"),
        ("2024.4", "二千二十四年四月"),
        ("9:00AM", "午前九時"),
        ("3pm", "午後三時"),
        ("60km/h", "時速六十キロ"),
        ("1/150", "百五十分の一"),
    ],
)
def test_kanji_forms_cover_the_word(word, form):
    forms = {form.text: form for form in kanji_forms(word)}
    assert forms[form].widths.sum() == len(word)


def test_a_recognizer_without_digits_gets_its_own_words(tmp_path):
    (tmp_path / "lexicon").write_text(
        "午後:ゴゴ\n三:サン\n時:ジ\n二:ニ\n十:ジュー\n秒:ビョー\n分:フン\n", "utf-8"
    )
    jvs.build_model(tmp_path / "model", lexicon=tmp_path / "lexicon")
    normalizer = jvs.Normalizer(tmp_path / "model")
    assert normalizer.normalize("3pm", "ゴゴサンジ").tokens == ["午後:ゴゴ", "三:サン", "時:ジ"]
    result = normalizer.normalize("3:02:10", "サンジニフンジュウビョウ")
    assert result.tokens == ["三:サン", "時:ジ", "二:ニ", "分:フン", "十:ジュー", "秒:ビョー"]
