import json
import pickle
import random
import re

import pytest

import jvs
from jvs.normalization.engines.first_run import compile_search
from jvs.normalization.kernels.search import search_rows
from jvs.text.cleaning import clean_reading, clean_text

PIECES = [
    *[
        ("東京", "トウキョウ"),
        ("の", "ノ"),
        ("3本", "サンボン"),
        ("1,200", "センニヒャク"),
        ("Web", "ウェブ"),
        ("、", ""),
    ],
    *[
        ("々", ""),
        ("ー", "ー"),
        ("〜", "〜"),
        (" ", " "),
        ("髙", "タカ"),
        ("ヴィ", "ヴィ"),
        ("っ", "ッ"),
        (".", "テン"),
        ("%", ""),
    ],
    *[
        ("𠮷", "ヨシ"),
        ("¥", ""),
        ("😀", ""),
        ("ゞ", "ズ"),
        ("\U000e0100", ""),
        (":", ""),
        ("\t", "\n"),
        ("\U00030000", "ア"),
    ],
]


def random_rows(count):
    """Right readings, wrong ones and none."""
    rng = random.Random(0)
    for _ in range(count):
        texts, readings = map(list, zip(*rng.choices(PIECES, k=rng.randint(1, 7)), strict=True))
        if rng.random() < 0.4:
            readings[rng.randrange(len(readings))] = rng.choice(["", "ソ", "ョ", "ー", "ナニカナガイ"])
        yield "".join(texts), "".join(readings) * (rng.random() < 0.9)


def letters(text):
    return re.sub(r"[\W_ー]", "", text)


def test_every_row_is_aligned_and_nothing_is_changed(normalizer):
    rows = list(random_rows(6000))
    results = list(normalizer.normalize_all(rows, jobs=2))
    assert [(result.text, result.reading) for result in results] == rows
    assert {result.status for result in results} == {"exact", "extended", "predicted", "review", "rejected"}
    for result in results:
        assert (result.reason is None) == (result.status not in ("review", "rejected"))
        if result.status == "rejected":
            assert not letters(clean_text(result.text)), result
            continue
        assert letters("".join(word.surface for word in result.words)) == letters(clean_text(result.text))
        if reading := clean_reading(result.reading.replace("\n", "")):
            assert letters("".join(word.reading for word in result.words)) == letters(reading)
        assert not result.accepted or all(word.surface and word.reading for word in result.words), result


def test_one_row_a_batch_and_an_nbest_list_agree(normalizer):
    rows = list(random_rows(400))
    for row, result in zip(rows, normalizer.normalize_all(rows), strict=True):
        ranked = normalizer.explain(*row).paths
        assert normalizer.normalize(*row) == result
        assert (ranked[0].words, ranked[0].reason) == (result.words, result.reason)
        assert len(ranked) == 1 or [path.cost for path in ranked] == sorted(path.cost for path in ranked)


def test_no_row_makes_the_search_leave_its_arrays(run):
    rows = [
        *random_rows(3000),
        ("生" * 2000, "ウ" * 10000),
        ("a" * 2000, "ア" * 1500),
        ("1" * 2000, ""),
        ("", ""),
    ]
    lines = "".join(json.dumps({"text": text, "reading": reading}) + "\n" for text, reading in rows)
    assert (
        run("normalize", "-", stdin=lines, env={"NUMBA_BOUNDSCHECK": "1"}).stdout
        == run("normalize", "-", stdin=lines).stdout
    )


def test_equivalent_readings_give_the_same_tokens(normalizer):
    readings = [
        "トウキョウヘハジュウゴフン",
        "トーキョーエワジューゴフン",
        "とおきょうへわ じゅうごふん",
        "ﾄｳｷｮ-ｴﾊｼﾞｭｳｺﾞﾌﾝ",
    ]
    assert {" ".join(normalizer.normalize("東京へは15分", reading).tokens) for reading in readings} == {
        "東京:トーキョー へ:エ は:ワ 15:ジューゴ 分:フン"
    }


@pytest.mark.parametrize(
    ("text", "reading", "reason", "suggestion"),
    [
        (
            "大阪の天気",
            "キョートノテンキ",
            "大阪 is read オーサカ, not キョート",
            "オーサカノテンキ",
        ),
        (
            "3本ください",
            "サンポンクダサイ",
            "3本 is read サンボン, not サンポン",
            "サンボンクダサイ",
        ),
        ("1.5倍", "ジュウゴバイ", "1.5 is read イッテンゴ, not ジュウゴ", "イッテンゴバイ"),
        (
            "新宿駅の時刻表",
            "シンジュクエキ",
            "the reading leaves out の時刻表 (would fit: ノジコクヒョウ)",
            "シンジュクエキノジコクヒョウ",
        ),
        ("新宿駅", "シンジュクエキマデ", "nothing in the text is read マデ", "シンジュクエキ"),
        ("病院", "ビヨウイン", "病院 is read ビョウイン, not ビヨウイン", "ビョウイン"),
        ("서울の天気", "", "no reading is known for 서울", "ノテンキ"),
    ],
)
def test_a_review_names_the_span(normalizer, text, reading, reason, suggestion):
    result = normalizer.normalize(text, reading)
    assert (result.status, result.reason, result.suggestion) == ("review", reason, suggestion)


def test_two_faults_are_two_spans(normalizer):
    result = normalizer.normalize(
        "大阪から飛行機で行って札幌に泊まる", "ナゴヤカラヒコウキデイッテフクイニトマル"
    )
    assert [str(word) for word in result.words if word.origin == "unexplained"] == [
        "大阪:ナゴヤ",
        "札幌:フクイ",
    ]


@pytest.mark.parametrize(
    ("text", "reading", "cause"),
    [
        ("", "ア", "empty"),
        ("、。", "", "nothing to say"),
        ("東京", "トウ京", "'京'"),
        ("あ" * 2001, "ア", "limit of 2,000"),
        ("あ", "ア" * 10001, "10,000 of reading"),
    ],
    ids=range(5),
)
def test_an_unusable_row_is_rejected(normalizer, text, reading, cause):
    result = normalizer.normalize(text, reading)
    assert (result.status, result.words) == ("rejected", ())
    assert cause in result.reason


@pytest.mark.parametrize(
    ("text", "reading"),
    [("ー", "ー"), ("あ", "ア"), ("1", "イチ"), ("a", "エー"), ("一", "イチ"), ("は", "ハ")],
)
def test_repetitive_rows_stay_small(normalizer, text, reading):
    assert normalizer.normalize(text * 2000, reading * 2000).accepted
    assert normalizer._batches._dictionary.workspace.sizes["arcs"][0] < 1_000_000
    assert normalizer.normalize(text * 2000, reading * 1000 + "ソ").status == "review"


def test_rows_are_taken_lazily(normalizer):
    def endless():
        while True:
            yield "駅", "エキ"

    assert str(next(normalizer.normalize_all(endless(), jobs=2))) == "駅:エキ"


def test_wrong_arguments_are_named(normalizer):
    with pytest.raises(TypeError, match="a row is"):
        list(normalizer.normalize_all([("東京", 1.5)]))
    with pytest.raises(TypeError, match="many rows"):
        normalizer.normalize_all("東京")
    with pytest.raises(jvs.InputError, match="lazy or fst"):
        jvs.Normalizer(engine="quick")
    with pytest.raises(jvs.InputError, match="at least 1"):
        normalizer.normalize_all([], jobs=0)


def test_nan_is_an_empty_cell(normalizer):
    rows = [("東京", float("nan")), (float("nan"), "ア")]
    assert [row.status for row in normalizer.normalize_all(rows)] == ["predicted", "rejected"]


def test_the_stand_in_tables_compile_the_real_search(normalizer):
    normalizer.normalize("駅")
    shapes = set(search_rows._loaded)
    compile_search()
    assert set(search_rows._loaded) == shapes


def test_a_normalizer_pickles_as_its_arguments(example_model, tmp_path, monkeypatch):
    monkeypatch.chdir(example_model.parent)
    original = jvs.Normalizer(example_model.name, large_kana=True)
    pickled = pickle.dumps(original)
    monkeypatch.chdir(tmp_path)
    assert len(pickled) < 1000
    assert pickle.loads(pickled).normalize("東京", "トウキヨウ") == original.normalize("東京", "トウキヨウ")
    assert original.normalize("東京", "トウキヨウ").accepted
