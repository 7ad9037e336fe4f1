import random
from pathlib import Path

import pytest

import jvs
from jvs.text.counters import counters
from jvs.text.sounds import sound_key

CASES = [
    line.split("\t") for line in Path(__file__).with_name("cases.tsv").read_text("utf-8").splitlines()[2:]
]
DIGITS = ["", "イチ", "ニ", "サン", "ヨン", "ゴ", "ロク", "ナナ", "ハチ", "キュウ"]
CHANGES = {
    "イチジュウ": "ジュウ",
    "イチヒャク": "ヒャク",
    "サンヒャク": "サンビャク",
    "ロクヒャク": "ロッピャク",
    "ハチヒャク": "ハッピャク",
    "イチセン": "セン",
    "サンセン": "サンゼン",
    "ハチセン": "ハッセン",
    "イチチョウ": "イッチョウ",
    "ハチチョウ": "ハッチョウ",
    "ジュウチョウ": "ジュッチョウ",
}


def said(number):
    """A second, plainer way to say a number than the rules'."""
    reading = ""
    for power, myriad in ((12, "チョウ"), (8, "オク"), (4, "マン"), (0, "")):
        group = f"{number // 10**power % 10000:04}"
        places = zip(map(int, group), ("セン", "ヒャク", "ジュウ", ""), strict=True)
        reading += "".join(DIGITS[digit] + place for digit, place in places if digit) + myriad * (
            group != "0000"
        )
    for regular, changed in CHANGES.items():
        reading = reading.replace(regular, changed)
    return reading


@pytest.mark.parametrize(("text", "reading", "expected", "split"), CASES)
def test_case(normalizer, text, reading, expected, split):
    result = normalizer.normalize(text, reading)
    assert result.accepted == (expected == "accepted"), result
    assert not split or " ".join(word.surface for word in result.words) == split


def test_a_reading_must_say_its_number(normalizer):
    rng = random.Random(0)
    numbers = [int("".join(rng.choices("0000123456789", k=rng.randint(1, 16)))) or 1 for _ in range(1500)]
    right = [(rng.choice(["{}", "{:,}"]).format(number), said(number)) for number in numbers]
    assert [row for row in normalizer.normalize_all(right) if not row.accepted] == []
    wrong = [
        (str(number), said(other))
        for number in numbers
        for other in (number + 1, number * 10)
        if other < 10**16
    ]
    assert [row for row in normalizer.normalize_all(wrong) if row.accepted] == []
    for number, row in zip(numbers, normalizer.normalize_all(map(str, numbers)), strict=True):
        assert sound_key(row.words[0].reading).replace("イッセン", "セン") == sound_key(said(number))


def test_every_counter_is_accepted_and_predicted_as_the_table_has_it(normalizer):
    rows = [
        (f"{number}{name}", counter.say(number))
        for name, counter in counters().items()
        for number in (*range(1, 11), 14, 20, 100)
    ]
    results = normalizer.normalize_all((text, form) for text, forms in rows for form in forms)
    assert [row for row in results if not row.accepted] == []
    predicted = (
        "".join(word.reading for word in row.words)
        for row in normalizer.normalize_all(text for text, _ in rows)
    )
    missed = [
        (text, guess)
        for (text, forms), guess in zip(rows, predicted, strict=True)
        if sound_key(guess) not in map(sound_key, forms)
    ]
    assert missed == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ビール3本", "ビール:ビール 3本:サンボン"),
        ("4月20日", "4月:シガツ 20日:ハツカ"),
        ("9月1日", "9月:クガツ 1日:ツイタチ"),
        ("1日3回", "1日:イチニチ 3:サン 回:カイ"),
        ("24時間", "24時間:ニジューヨジカン"),
        ("2人で1泊", "2人:フタリ で:デ 1泊:イッパク"),
        ("十二人", "十:ジュー 二:ニ 人:ニン"),
        ("3〜5人", "3:サン 〜:カラ 5:ゴ 人:ニン"),
        ("100%", "100%:ヒャッパーセント"),
        ("10分野", "10:ジュー 分野:ブンヤ"),
        ("12:00", "12:00:ジューニジ"),
        ("090-12", "090-12:ゼロキューゼロイチニ"),
        ("AKB", "AKB:エーケービー"),
        ("BTS", "BTS:ビーティーエス"),
        ("私は明日", "私:ワタシ は:ワ 明日:アシタ"),
        ("十分な広さ", "十分:ジューブン な:ナ 広:ヒロ さ:サ"),
        ("三十分", "三十分:サンジュップン"),
        ("四国の天気", "四国:シコク の:ノ 天気:テンキ"),
        ("お母さん", "お:オ 母:カー さん:サン"),
        ("-5度", "-:マイナス 5:ゴ 度:ド"),
        ("hatsune", "hatsune:ハツネ"),
    ],
)
def test_prediction_uses_the_rules(normalizer, text, words):
    result = normalizer.normalize(text)
    assert (result.status, str(result)) == ("predicted", words)


@pytest.mark.parametrize(
    ("text", "reading", "token", "origin"),
    [
        ("一本", "イッポン", "一本:イッポン", "lexicon"),
        ("30分", "サンジュップン", "30分:サンジュップン", "number"),
        ("Netflix", "ネットフリックス", "Netflix:ネットフリックス", "latin"),
        ("髙橋", "タカハシ", "高橋:タカハシ", "variant"),
        ("美凪", "ミナギ", "美凪:ミナギ", "kanji"),
        ("モウフニャン", "モーフニャン", "モウフニャン:モーフニャン", "kana"),
        ("±", "プラマイ", "±:プラマイ", "symbol"),
    ],
)
def test_each_word_has_its_origin_and_token(normalizer, text, reading, token, origin):
    assert normalizer.normalize(text, reading).words == (jvs.Word(text, reading, token, origin),)


def test_large_kana_are_accepted_on_request():
    result = jvs.Normalizer(large_kana=True).normalize("東京都10丁目", "ﾄｳｷﾖｳﾄｼﾞﾕﾂﾁﾖｳﾒ")
    assert result.tokens == ["東京:トーキョー", "都:ト", "10丁目:ジュッチョーメ"]
    assert result.words[0].reading == "トウキヨウ"
