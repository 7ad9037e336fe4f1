"""Readings that the default model predicts, and the phrases and weights behind them."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import jvs
from jvs.model.build import base_model, with_words
from jvs.model.dictionary_model import NOUN
from jvs.model.lexicon import Entry
from jvs.model.sources.source import Source, SourceWord
from jvs.normalization.default_model import WEIGHTS, default_model
from jvs.normalization.phrases.building import build_knowledge
from jvs.text.sounds import sound_key

FORMAT_3 = Path(__file__).parent.parent / "fixtures" / "model-format-3"
EVERYDAY = """
    日曜日:ニチヨウビ 来週の月曜日:ライシュウノゲツヨウビ 誕生日:タンジョウビ 記念日:キネンビ
    日本人:ニホンジン アメリカ人の友達:アメリカジンノトモダチ 社会人:シャカイジン 管理人:カンリニン
    世界中:セカイジュウ 今日中に送る:キョウジュウニオクル 営業中:エイギョウチュウ 改札口:カイサツグチ
    株式会社:カブシキガイシャ 航空会社:コウクウガイシャ 予定通り:ヨテイドオリ 運動不足:ウンドウブソク
    回転寿司:カイテンズシ 目覚まし時計:メザマシドケイ 旅行好き:リョコウズキ 猫好き:ネコズキ
    何をする:ナニオスル 何も知らない:ナニモシラナイ 何時ですか:ナンジデスカ 何の本:ナンノホン
    あの方は先生です:アノカタワセンセイデス 右の方へ:ミギノホウエ 辛いカレー:カライカレー
    仕事が辛い:シゴトガツライ 定休日:テイキュウビ
    会議を行った:カイギオオコナッタ 海に行った:ウミニイッタ 三日月:ミカヅキ 八戸の天気:ハチノヘノテンキ
    四万十川:シマントガワ 和食:ワショク 私は日本に住む:ワタシワニホンニスム 十冊:ジュッサツ 一秒:イチビョウ
    YouTubeで動画を見る:ユーチューブデドウガオミル Wi-Fi:ワイファイ Slack:スラック Shibuya:シブヤ
"""


def said(result):
    return sound_key("".join(word.reading for word in result.words))


@pytest.mark.parametrize(("text", "reading"), [case.split(":") for case in EVERYDAY.split()])
def test_everyday_words(normalizer, text, reading):
    assert said(normalizer.normalize(text)) == sound_key(reading)
    assert normalizer.normalize(text, reading).accepted


@pytest.mark.parametrize(
    ("text", "reading", "tokens"),
    [
        ("日曜日", "ニチヨウビ", "日曜:ニチヨー 日:ビ"),
        ("株式会社", "カブシキガイシャ", "株式:カブシキ 会社:ガイシャ"),
        ("放出駅", "ハナテンエキ", "放出:ハナテン 駅:エキ"),
        ("銭函", "ゼニバコ", "銭函:ゼニバコ"),
    ],
)
def test_a_phrase_is_written_as_the_same_words_with_its_reading_or_without(normalizer, text, reading, tokens):
    assert normalizer.normalize(text).tokens == normalizer.normalize(text, reading).tokens == tokens.split()


def test_a_drawn_out_vowel_leaves_its_word_whole(normalizer):
    assert str(normalizer.normalize("そうですー")) == "そう:ソー です:デス ー:ー"


def test_a_predicted_reading_is_accepted_and_spells_the_text(normalizer):
    rng, texts = random.Random(0), [case.split(":")[0] for case in EVERYDAY.split()]
    rows = ["、".join(rng.sample(texts, 3)) for _ in range(300)]
    for text, result in zip(rows, normalizer.normalize_all(rows), strict=True):
        assert "".join(word.surface for word in result.words) == text.replace("、", "")
        assert normalizer.normalize(text, "".join(word.reading for word in result.words)).accepted


def test_the_search_and_the_lattice_agree_on_phrases(normalizer):
    for text in ("来週の日曜日に放出駅へ", "株式会社の日本人"):
        explanation = normalizer.explain(text)
        costs = [path.cost for path in explanation.paths]
        assert explanation.paths[0].words == normalizer.normalize(text).words and costs == sorted(costs)
        best = {candidate.word for candidate in explanation.candidates if candidate.margin == 0}
        assert best >= set(explanation.paths[0].words)
        assert all(text[one.start : one.end] == one.word.surface for one in explanation.candidates)


def test_the_fst_engine_predicts_the_same(normalizer):
    pytest.importorskip("pynini")
    texts = [case.split(":")[0] for case in EVERYDAY.split()[::4]]
    assert list(jvs.Normalizer(engine="fst").normalize_all(texts)) == list(normalizer.normalize_all(texts))


def test_the_shipped_weights_are_small():
    assert 100_000 < WEIGHTS.stat().st_size < 5_000_000


@pytest.fixture(scope="module")
def listed():
    """The base model with a dictionary of a few phrases, and no weights."""
    entries = [
        ("犬小屋", "イヌゴヤ", "名詞-普通名詞"),
        ("猫山鳥", "ネコザントリ", "名詞-固有名詞-地名"),
        ("虹橋町", "パピプチョウ", "名詞-固有名詞-地名"),
        ("blue moon", "ブルームン", "名詞-固有名詞"),
        ("catnap", "ヒルネ", "名詞-普通名詞"),
        ("(火)", "カヨウビ", "名詞-普通名詞"),
    ]
    words = [SourceWord(surface, kana, kana, part, cost=-2000) for surface, kana, part in entries]
    base = base_model()
    knowledge = build_knowledge(base, [Source("a few", lambda _: iter(words))])
    return replace(base, knowledge=knowledge, facts=default_model().facts)


def test_any_source_gives_phrases(listed):
    def words(text):
        return [(word.token, word.origin) for word in jvs.Normalizer(listed).normalize(text).words]

    assert words("猫山鳥") == [("猫山鳥:ネコザントリ", "dictionary")]
    assert words("虹橋町") == [("虹橋:パピプ", "dictionary"), ("町:チョー", "lexicon")]
    assert [token for token, _ in words("Blue Moon")] == ["Blue:ブルー", "Moon:ムン"]
    assert words("catnap")[0][0] == "catnap:ヒルネ" and len(words("cat nap")) == 2
    assert "カヨ" not in words("(火)")[0][0]
    assert jvs.Normalizer(listed).normalize("虹橋町", "パピプチョウ").status == "extended"


def test_phrases_keep_their_words_when_the_lexicon_grows(listed):
    grown = with_words(listed, [Entry("あ甲", ("コー",)), Entry("犬", ("ワンコ",), 20000)], NOUN)
    for text in ("虹橋町", "犬小屋"):
        assert jvs.Normalizer(grown).normalize(text) == jvs.Normalizer(listed).normalize(text)
    assert len(grown.knowledge.word_keys) == len(grown.lexicon.table.entries)


def test_weights_leave_rows_with_readings_alone(normalizer, queries):
    rows = [row for row in jvs.read_transcripts(queries) if row.reading]
    models = default_model().with_weights(np.zeros(0, np.int64)), default_model()
    bare, weighed = (jvs.Normalizer(model, max_doubt=1).normalize_all(rows) for model in models)
    assert [row.words for row in bare if row.accepted] == [row.words for row in weighed if row.accepted]


def test_a_model_of_format_3_still_opens():
    normalizer = jvs.Normalizer(FORMAT_3)
    assert normalizer.normalize("日曜日の放出").tokens == ["日曜:ニチヨー", "日:ビ", "の:ノ", "放出:ハナテン"]
    assert [normalizer.normalize(text).tokens[0] for text in ("何を", "何の")] == ["何:ナニ", "何:ナン"]
    assert [path.cost for path in normalizer.nbest("何を", n=2)] == [282, 3718]
    assert jvs.model_info(FORMAT_3).format == 3


def test_the_signature_names_the_readings(tmp_path):
    def model_in(signature):
        return dict(part.split(":", 1) for part in signature.split("|"))["model"]

    assert model_in(jvs.score(["駅"], ["駅"]).signature).startswith("unidic-lite-1.0.8+readings-")
    assert model_in(jvs.score(["駅"], ["駅"], model=base_model().folder).signature) == "unidic-lite-1.0.8"


def test_scoring_knows_the_readings():
    score = jvs.score(["予定通り"], ["予定どおり"])
    assert (score.ser, score.lenient_cer) == (0, 0)
    assert jvs.score(["予定通り"], ["予定どおり"], model=base_model().folder).ser == 1
