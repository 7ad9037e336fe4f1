"""Training the weights, and `model build --learn`."""

import random

import numpy as np
import pytest

import jvs
from jvs.formats.transcripts.reader import as_batch
from jvs.normalization.default_model import default_model
from jvs.normalization.learning import learn
from jvs.normalization.training import Example, Steps, Trainer

HABIT = [
    ("日本の朝は早い", "ニッポンノアサハハヤイ"),
    ("[noise]これが日本です", "コレガニッポンデス"),
    ("日本を旅する(笑)", "ニッポンヲタビスル"),
    ("がんばれ日本", "ガンバレニッポン"),
    ("日本へ帰《かえ》る", "ニッポンヘカエル"),
    ("私の好きな日本が見たい", "ワタシノスキナニッポンガミタイ"),
]
WORDS = [
    ("強敵が現れた", "トモガアラワレタ"),
    ("強敵と戦う", "トモトタタカウ"),
    ("光宙が来た", "ドラゴンチュウガキタ"),
    ("光宙を見た", "ドラゴンチュウヲミタ"),
    ("天気予報", "テンケヨホウ"),  # a rule explains this slip, but it must not become a word
    ("鷺猫堂で買う", "ロビョウドウデカウ"),
]
FOLLOWERS = [("で", "イチバデ"), ("へ", "イチバヘ"), ("の", "シジョウノ"), ("が", "シジョウガ")]
SLIPS = [("天気がいい", "テンギガイイ"), ("天気が悪い", "テンギガワルイ"), ("大阪に行く", "キョウトニイク")]


def said(normalizer, text):
    return "".join(word.reading for word in normalizer.normalize(text).words)


def test_the_trainer_learns_a_rule_of_context():
    """市場 is read by the word after it, in rows that the trainer has not seen."""
    rng = random.Random(0)

    def row():
        before, (after, reading) = rng.choice("はがをにでとも"), rng.choice(FOLLOWERS)
        kana = chr(ord(before) + 0x60)
        return f"犬{before}市場{after}", f"イヌ{kana}{reading}"

    rows = list(dict.fromkeys(row() for _ in range(60)))
    model = default_model().with_weights(np.zeros(0, np.int64))
    trainer = Trainer(model, Steps())
    for _ in range(10):
        for text, reading in rows[8:]:
            trainer.learn([Example(text, reading)])
    normalizer = jvs.Normalizer(model.with_weights(trainer.weights()))
    for text, reading in rows[:8]:
        assert ("イチバ" in said(normalizer, text)) == ("イチバ" in reading)


def test_right_rows_and_rows_that_do_not_fit_change_nothing():
    model = default_model()
    trainer = Trainer(model, Steps(noise=0))
    assert (
        trainer.learn(
            [Example("東京の天気", "トーキョーノテンキ"), Example("大阪", "キョート"), Example("、", "ア")]
        )
        == []
    )
    assert np.array_equal(trainer.weights(), model.knowledge.weights)


def test_rows_with_tags_teach_too():
    rows = [
        ("[noise]明日は晴れ", "ミョウニチハハレ"),
        ("明日の朝(笑)", "ミョウニチノアサ"),
        ("(F えー)明日も", "エーミョウニチモ"),
    ]
    model = learn(default_model(), [as_batch(rows)]).model
    assert said(jvs.Normalizer(model), "明日は雨") == "ミョーニチワアメ"


@pytest.fixture(scope="module")
def taught(tmp_path_factory, run):
    folder = tmp_path_factory.mktemp("taught")
    rows = [*HABIT, *WORDS, *SLIPS, ("読みがない", "")]
    (folder / "first.tsv").write_text("text\treading\n" + "".join(f"{t}\t{r}\n" for t, r in rows), "utf-8")
    jvs.normalize_file(
        [jvs.Transcript("s", "猿蟹庵", "エンカイアンン")], folder / "out", review=folder / "sheet.csv"
    )
    sheet = (folder / "sheet.csv").read_text("utf-8").replace("エンカイアンン", "エンガニイオリ", 1)
    (folder / "sheet.csv").write_text(sheet, "utf-8")
    (folder / "words.tsv").write_text("明日\tミョウニチ\n東\tアズマ\nコン\tコン\n", "utf-8")
    done = run(
        *("model", "build", "-o", folder / "model", "--user-dict", folder / "words.tsv"),
        *("--learn", folder / "first.tsv", "--learn", folder / "sheet.csv"),
    )
    return folder / "model", done.stderr


@pytest.mark.xdist_group("taught")
def test_habits_and_words_carry_over_to_other_sentences(taught, normalizer):
    model = jvs.Normalizer(taught[0])
    expected = {
        "日本で働く": "ニッポン",
        "昔の強敵": "トモ",
        "鷺猫堂へ": "ロビョードー",
        "猿蟹庵の": "エンガニイオリ",
    }
    for text, reading in expected.items():
        assert reading in said(model, text) and reading not in said(normalizer, text)
    assert model.normalize("強敵へ", "トモヘ").status == "exact"
    assert said(model, "明日の天気は") == "ミョーニチノテンキワ"
    assert [str(model.normalize(text)) for text in ("東さん", "東京", "コンビニ")] == [
        "東:アズマ さん:サン",
        "東京:トーキョー",
        "コンビニ:コンビニ",
    ]
    assert said(model, "日曜日の株式会社") == said(normalizer, "日曜日の株式会社")


@pytest.mark.xdist_group("taught")
def test_slips_are_not_learned(taught):
    model = jvs.Normalizer(taught[0])
    assert [model.normalize(*row).status for row in SLIPS] == ["review"] * 3
    assert model.normalize("天気", "テンケ").status != "exact"
    assert model.normalize("光宙").tokens == ["光宙:ドラゴンチュー"]
    assert (
        "left out as slips: 4" in taught[1] and "teach nothing: 1" in taught[1] and "New words" in taught[1]
    )
    assert jvs.model_info(taught[0]).learned["rows"] == len(HABIT + WORDS)  # without テンケ, with the sheet
    assert jvs.score(["駅"], ["駅"], model=taught[0]).signature != jvs.score(["駅"], ["駅"]).signature


@pytest.mark.parametrize(
    ("rows", "cause"),
    [([("東京", "")], "no row has a reading"), ([("東京", "オオサカ")], "no row's reading fits")],
)
def test_transcripts_that_teach_nothing_are_refused(tmp_path, rows, cause):
    with pytest.raises(jvs.InputError, match=cause):
        jvs.build_model(tmp_path / "model", learn=rows)
    assert not (tmp_path / "model").exists()


@pytest.fixture(scope="module")
def recognizer_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recognizer")
    words = "日曜 ニチヨー,日 ヒ,日 ビ,の ノ,放 ホー,出 シュツ,駅 エキ,日本 ニホン,日本 ニッポン,本気 マジ"
    (folder / "lexicon").write_text(
        words.replace(",", "\n") + "\n市場:イチバ イチバ\n市場:シジョー シジョー\n", "utf-8"
    )
    sentences = ["日曜 日 の 放 出 駅", "日本 の 本気", "市場:シジョー", *["日 の 市場:イチバ"] * 200]
    jvs.lm.train(sentences).save(folder / "lm.arpa")
    jvs.build_model(folder / "model", lexicon=folder / "lexicon", lm=folder / "lm.arpa", learn=HABIT)
    return folder / "model"


@pytest.mark.xdist_group("recognizer")
@pytest.mark.parametrize("engine", ["lazy", "fst"])
def test_a_recognizer_gets_the_readings_that_its_lm_leaves_open(recognizer_model, engine):
    if engine == "fst":
        pytest.importorskip("pynini")
    rows = ["日曜日", "駅の日", "放出駅", ("放出駅", "ホーシュツエキ"), "日本の本気", "日の市場"]
    assert list(map(str, jvs.Normalizer(recognizer_model, engine=engine).normalize_all(rows))) == [
        "日曜:ニチヨー 日:ビ",
        "駅:エキ の:ノ 日:ヒ",
        "放出:ハナテン 駅:エキ",
        "放:ホー 出:シュツ 駅:エキ",
        "日本:ニッポン の:ノ 本気:マジ",
        "日:ヒ の:ノ 市場:イチバ",
    ]
