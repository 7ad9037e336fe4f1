"""What correcting mends, and what it must leave alone."""

import pickle
import random
import re
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import jvs

NAMES = [
    ("東海林", "ショウジ"),
    ("小鳥遊", "タカナシ"),
    ("十三", "ジュウソウ"),
    ("仙台", "センダイ"),
    ("喜連瓜破", "キレウリワリ"),
    ("Kubernetes", "クバネティス"),
    ("楽楽精算", "ラクラクセイサン"),
]
PIECES = [
    *("音線", "大欲上", "露店風呂", "のある", "旅館を", "探しています", "朝食", "は", "予約したい", "和質"),
    *("3時", "二十人", "1,500円", "2泊", "、", "。", "！", " ", "ＡＢＣ", "ｵﾝｾﾝ", "㍿", "[音楽]", "<i>"),
    *("𠮷", "\t"),
]


def random_texts(count, seed=0):
    rng = random.Random(seed)
    return ["".join(rng.choices(PIECES, k=rng.randint(0, 9))) for _ in range(count)]


@pytest.fixture(scope="module")
def by_names(normalizer):
    return jvs.Corrector(words=NAMES)


@pytest.mark.parametrize(
    ("heard", "said"),
    [
        ("音線のある旅館を探しています。", "温泉のある旅館を探しています。"),
        ("「大欲上」は　何時まで入れますか？", "「大浴場」は　何時まで入れますか？"),
        ("露店風呂のある部屋を予約したいです", "露天風呂のある部屋を予約したいです"),
        ("なるこ音線の湯の沢間に泊まりたいです", "鳴子温泉の湯ノ沢館に泊まりたいです"),
    ],
)
def test_the_domains_words_replace_their_sounds(corrector, heard, said):
    assert corrector.correct(heard).text == said


@pytest.mark.parametrize(
    "text",
    [
        "軽食は何時からですか",
        "大人3人で2泊したいです",
        "国会で予算案が可決された",
        "洋室の部屋を予約したいです",
        "選手は音声で指示を受けた",
        "",
        "Hello, world",
    ],
)
def test_plausible_text_stays(corrector, text):
    assert corrector.correct(text) == jvs.Correction(text, text)


@pytest.mark.parametrize(
    ("heard", "said"),
    [
        ("障子さんに電話して", "東海林さんに電話して"),
        ("高梨さんの件です", "小鳥遊さんの件です"),
        ("重曹駅まで行きます", "十三駅まで行きます"),
        ("キレウリワリ駅まで", "喜連瓜破駅まで"),
        ("クバネティスを使います", "Kubernetesを使います"),
        ("楽々生産を使います", "楽楽精算を使います"),
        *((text, text) for text in ("障子を開けて", "重曹で掃除します", "先代の社長です", "商事会社です")),
    ],
)
def test_a_listed_name_needs_more_than_its_sound(by_names, heard, said):
    result = by_names.correct(heard)
    assert result.text == said and {change.reason for change in result.changes} <= {"listed word"}


def test_a_lower_limit_takes_the_toss_ups_too(normalizer):
    eager = jvs.Corrector(words=NAMES, min_confidence=0.3)
    assert eager.correct("障子を開けてください").changes == ((0, 2, "障子", "東海林", "listed word", 0.5),)


def test_changes_account_for_the_text_and_spare_numbers_and_marks(normalizer, requests):
    eager, texts = jvs.Corrector(text=requests, min_confidence=0), random_texts(600)
    results = list(eager.correct_all(texts))
    assert sum(bool(result.changes) for result in results) > 100
    for text, result in zip(texts, results, strict=True):
        rebuilt = text
        for change in reversed(result.changes):
            assert text[change.start : change.end] == change.old != change.new
            rebuilt = rebuilt[: change.start] + change.new + rebuilt[change.end :]
        assert (result.original, result.text) == (text, rebuilt)
        kept = re.compile(r"3時|二十人|1,500円|2泊|[、。！]|\[音楽\]|<i>")
        assert kept.findall(result.text) == kept.findall(text)


def test_a_result_does_not_depend_on_its_batch_thread_or_process(corrector):
    texts = random_texts(150, seed=1)
    together = list(corrector.correct_all(texts))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(corrector.correct, texts)) == together
    assert list(pickle.loads(pickle.dumps(corrector)).correct_all(pd.Series(texts))) == together


def test_a_list_offers_its_other_hypotheses_but_not_their_numbers(corrector):
    heard = [("中央場のあるホテルを探しています。", -2.0), ("駐車場のあるホテルを探しています", -2.1)]
    assert corrector.correct(heard).text == corrector.correct(heard[::-1]).text == heard[1][0] + "。"
    assert corrector.correct(["大人5人で1泊したいです", "大人2人で1泊したいです"]).changes == ()


def test_a_closed_list_gives_one_of_its_words(normalizer):
    catalog = jvs.Corrector(words=[*NAMES, ("ビール3本", "ビールサンボン")], closed=True)
    heard = ["商事。", "たかなし", "きれうりわれ", ["前代", "先代"], ""]
    assert list(map(str, catalog.correct_all(heard))) == ["東海林", "小鳥遊", "喜連瓜破", "仙台", ""]
    assert catalog.correct("ビール4本").text != "ビール3本"


def test_a_query_log_parts_a_closed_lists_homophones(normalizer):
    words = [("工事", "コウジ"), ("公示", "コウジ")]
    for asked, _ in words:
        assert jvs.Corrector(words=words, text=[asked] * 9, closed=True).correct("こうじ").text == asked


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "no domain"),
        ({"text": ["温泉"], "closed": True}, "needs the list"),
        ({"text": ["温泉"], "adapted": "folder"}, "holds its own"),
        ({"text": ["温泉"], "min_confidence": 60}, "from 0 to 1"),
        ({"text": ["温泉"], "score_weight": float("nan")}, "from 0"),
    ],
)
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(jvs.InputError, match=cause):
        jvs.Corrector(**settings)


@pytest.mark.parametrize("given", [3, b"x", {"text": "温泉"}, [("温泉", "high")], [("温泉", 1, 2)]])
def test_what_is_no_utterance_is_refused(corrector, given):
    with pytest.raises(jvs.InputError, match="an utterance is"):
        corrector.correct(given)


def test_a_table_or_a_string_is_not_many_utterances(corrector):
    for given in (pd.DataFrame({"text": ["温泉"]}), "温泉", {"a": "温泉"}):
        with pytest.raises(jvs.InputError):
            corrector.correct_all(given)


@pytest.mark.parametrize("pause", [" ", "\u3000", "\n"])
def test_a_pause_ends_a_sentence_and_stays(corrector, pause):
    heard = ["温泉のある旅館を探しています", "大欲上は何時まで入れますか", "音線", "大欲上がある宿がいいです"]
    assert corrector.correct(pause.join(heard)).text.split(pause) == list(
        map(str, corrector.correct_all(heard))
    )


def test_spaces_between_all_words_are_no_pauses(corrector):
    assert corrector.correct("大 欲 上 は 何 時 まで です か").text.startswith("大浴場 は")


@pytest.mark.parametrize(
    ("word", "heard", "said"),
    [
        (("Slack", "スラック"), "スラックを使っています", "Slackを使っています"),
        (("Google", "グーグル"), "グーグルで調べて", "Googleで調べて"),
        (("第2ターミナル", "ダイニターミナル"), "大一ターミナルです", "大一ターミナルです"),
        (("モーニング娘。", "モーニングムスメ"), "モーニング娘。が好き", "モーニング娘。が好き"),
        (("モーニング娘。", "モーニングムスメ"), "モーニングむすめ。が好き", "モーニング娘。が好き"),
    ],
)
def test_listed_words_with_latin_letters_numbers_and_marks(normalizer, word, heard, said):
    assert jvs.Corrector(words=[word]).correct(heard).text == said
