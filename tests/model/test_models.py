import json
import random
import shutil
from pathlib import Path

import fugashi
import pytest

import jvs
from jvs.model.lexicon import Entry, build_lexicon, extend_lexicon, surface_list
from jvs.model.table import entries_of, sounds_of
from jvs.normalization.default_model import default_model

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "model-format-1"
SENTENCES = [
    "明日の朝は雨が降るかもしれません",
    "駅前の喫茶店で友達と待ち合わせをした",
    "外国人参政権について調べてください",
    "すもももももももものうち",
    "この近くで遅くまで開いている薬局を教えて",
    "ガソリンスタンドまでの道順を表示して",
]


def test_the_default_model_has_all_of_unidic():
    assert jvs.model_info().entries == 756264
    assert len(default_model().lexicon.table.entries) >= 756264


@pytest.mark.parametrize("sentence", SENTENCES)
def test_words_and_readings_are_mecabs(normalizer, sentence):
    words = fugashi.Tagger()(sentence)
    expected = [(word.surface, word.feature.kana) for word in words]
    result = normalizer.normalize(sentence, "".join(kana for _, kana in expected))
    assert [(word.surface, word.reading) for word in result.words] == expected
    assert [word.surface for word in normalizer.normalize(sentence).words] == [
        surface for surface, _ in expected
    ]


def test_the_trie_finds_what_a_dict_finds():
    rng = random.Random(0)
    words = {
        "".join(rng.choices("あいう漢𠮷a", k=rng.randint(1, 6))): rng.choice(["カ", "キク"])
        for _ in range(3000)
    }
    pairs = [Entry(surface, (reading,)) for surface, reading in words.items()]
    lexicon = extend_lexicon(build_lexicon(pairs[:1000]), build_lexicon(pairs[1000:]))
    assert sorted(surface_list(lexicon)) == sorted(words)
    for surface in [*words, *(surface + "あ" for surface in words)]:
        found = [sounds_of(lexicon.table, entry) for entry in entries_of(lexicon.table, surface)]
        assert found == ([words[surface]] if surface in words else [])


@pytest.fixture(scope="module")
def user_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user")
    (folder / "words.tsv").write_text(
        "本気\tマジ\n鬼滅の刃\tきめつのやいば\n東京\tトオキョウ\n", encoding="cp932"
    )
    jvs.build_model(folder / "model", user_dict=folder / "words.tsv")
    return folder / "model"


def test_user_words_are_words_of_the_model(user_model, run):
    normalizer = jvs.Normalizer(user_model)
    result = normalizer.normalize("鬼滅の刃を本気で見る", "キメツノヤイバオマジデミル")
    assert (result.status, result.tokens[:3]) == ("exact", ["鬼滅の刃:キメツノヤイバ", "を:オ", "本気:マジ"])
    assert str(normalizer.normalize("本気")) == "本気:マジ"
    assert normalizer.normalize("本気", "ホンキ").status == "exact"
    assert normalizer.normalize("東京", "トウキョウ").tokens == ["東京:トーキョー"]
    assert json.loads(run("model", "info", user_model, "--json").stdout)["user_words"] == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no words"),
        ("東京\tトウキョウ\n大阪\t\n", "word 2 .*both"),
        ("表記\t読み\n東京\ttokyo\n", "not all kana"),
    ],
)
def test_a_bad_user_dictionary_is_refused(tmp_path, content, cause):
    (tmp_path / "words.tsv").write_text(content, encoding="utf-8")
    with pytest.raises(jvs.InputError, match=cause):
        jvs.build_model(tmp_path / "model", user_dict=tmp_path / "words.tsv")
    assert not (tmp_path / "model").exists()


def test_a_folder_that_jvs_did_not_write_is_never_replaced(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path / "model")
    for folder in (tmp_path, tmp_path / "model"):
        (folder / "notes.txt").write_text("mine")
        with pytest.raises(jvs.OutputError):
            jvs.build_model(folder)
        assert (folder / "notes.txt").read_text() == "mine"


def test_a_model_of_format_1_still_opens():
    normalizer = jvs.Normalizer(FORMAT_1)
    assert normalizer.normalize("東京都、3本", "ヒガシキョートサンボン").tokens == [
        "東:ヒガシ",
        "京都:キョート",
        "3本:サンボン",
    ]
    assert normalizer.normalize("東京都は", "トウキョウトハ").tokens == ["東京:トーキョー", "都:ト", "は:ワ"]
    assert normalizer.nbest("東京都")[0].cost == 307
    assert jvs.model_info(FORMAT_1).words == 5


def test_a_damaged_or_newer_model_is_refused(tmp_path):
    model = Path(shutil.copytree(FORMAT_1, tmp_path / "model"))
    data = bytearray((model / "entries.npy").read_bytes())
    data[-5] ^= 1
    (model / "entries.npy").write_bytes(data)
    with pytest.raises(jvs.ModelError, match=r"entries\.npy is missing or damaged"):
        jvs.Normalizer(model)
    manifest = (model / "jvs.json").read_text()
    (model / "jvs.json").write_text(manifest.replace('"format": 1', '"format": 99'))
    with pytest.raises(jvs.ModelError, match="upgrade jvs"):
        jvs.Normalizer(model)
    with pytest.raises(jvs.ModelError, match="no such folder"):
        jvs.Normalizer(tmp_path / "absent")
