"""Ruby and noise tags."""

import random
import re

import pytest

import jvs

ROSES = [
    "薔薇（ばら）",
    "薔薇(バラ)",
    "薔薇《ばら》",
    "｜薔薇《ばら》",
    "<ruby>薔薇<rt>ばら</rt></ruby>",
    '<RUBY class="a"><rb>薔薇</rb><rp>（</rp><rt>ばら</rt><rp>）</rp></RUBY>',
    "<ruby>薔<rt>ば</rt>薇<rt>ら</ruby>",
    "<ruby><rb>薔</rb><rb>薇</rb><rt>ば</rt><rt>ら</rt></ruby>",
    "薔薇［＃「薔薇」に傍点］《ばら》",
]
PARTS = [
    ("明日《あす》", "アス"),
    ("本気《マジ》", "マジ"),
    ("｜東京都《とうきょうと》", "トウキョウト"),
    ("咲《さ》く", "サク"),
    ("今日（こんにち）", "コンニチ"),
    ("｜24時間《いつでも》", "イツデモ"),
    ("3<ruby>人<rt>にん</rt></ruby>", "サンニン"),
    ("、24時間、", "ニジュウヨジカン"),
    ("[noise]", ""),
    ("(F えー)", "エー"),
    (" の", "ノ"),
]


def letters(text):
    return re.sub(r"[\W_]", "", text)


def generated(count):
    rng = random.Random(0)
    rows = [
        tuple(map("".join, zip(*rng.sample(PARTS, rng.randint(2, 4)), strict=True))) for _ in range(count)
    ]
    return rows + [(text, "") for text, _ in rows]


@pytest.mark.parametrize("rose", ROSES)
@pytest.mark.parametrize("reading", ["", "バラガサク"])
def test_ruby_is_no_second_word(normalizer, rose, reading):
    result = normalizer.normalize(rose + "が咲く", reading)
    assert result.tokens == ["薔薇:バラ", "が:ガ", "咲く:サク"]
    assert letters(result.words[0].surface) == letters(rose)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("明日（あす）", "明日:アス"),
        ("明日（あした）", "明日:アシタ"),
        ("毎日薔薇（ばら）", "毎日:マイニチ 薔薇:バラ"),
        ("辛《から》い", "辛い:カライ"),
        ("辛《つら》い", "辛い:ツライ"),
        ("東京都（とうきょうと）", "東京:トーキョー 都:ト"),
        ("強敵《とも》", "強敵:トモ"),
        ("強敵（とも）", "強敵:キョーテキ とも:トモ"),
        ("林檎（フルーツ）", "林檎:リンゴ フルーツ:フルーツ"),
        ("<ruby>東京<rt>Tokyo</rt></ruby>", "東京:トーキョー"),
        ("東京[noise]駅", "東京:トーキョー 駅:エキ"),
        ("<unk> 東京 [BLANK_AUDIO]（拍手）<|endoftext|>", "東京:トーキョー"),
        ("(F えー)<FV>(W トーキョ(D ト);東京)", None),
        ("[音楽]東京(音楽)[公式]", "東京:トーキョー 音楽:オンガク 公式:コーシキ"),
    ],
)
def test_prediction(normalizer, text, tokens):
    expected = tokens.split() if tokens else normalizer.normalize("えー トーキョ ト").tokens
    assert normalizer.normalize(text).tokens == expected


def test_a_reading_that_only_the_ruby_gives_has_its_own_origin(normalizer):
    result = normalizer.normalize("宇宙《ふるさと》", "フルサト")
    assert (result.status, result.words) == (
        "extended",
        (jvs.Word("宇宙《ふるさと》", "フルサト", "宇宙:フルサト", "ruby"),),
    )


@pytest.mark.parametrize(
    ("text", "reading", "accepted"),
    [
        ("薔薇（ばら）", "バラバラ", True),
        ("薔薇《ばら》", "バラバラ", False),
        ("歌劇《カルメン》", "カゲキカルメン", True),
        ("東京（ここ）", "ココ", False),
        ("｜私は《わたしは》", "ワタシワ", True),
        ("そう(笑)", "ソウ", True),
        ("そう(笑)", "ソウワライ", True),
        ("(笑)そう（拍手）", "ソウハクシュ", True),
        ("(笑)", "ワライ", True),
        ("[公式]通販", "ツウハン", False),
    ],
)
def test_a_given_reading(normalizer, text, reading, accepted):
    assert normalizer.normalize(text, reading).accepted == accepted


def test_a_reading_against_the_ruby_is_flagged_with_the_ruby_as_advice(normalizer):
    result = normalizer.normalize("空は｜東京都《とうきょうと》だ", "ソラワトウキョウフダ")
    assert (result.status, result.suggestion) == ("review", "ソラワトウキョウトダ")
    assert normalizer.normalize("明日《あす》", "アシタ").status == "review"


def test_a_row_of_tags_has_nothing_to_say(normalizer):
    assert normalizer.normalize("[noise] (笑)").reason == "the text has nothing to say aloud"


@pytest.mark.parametrize("has_recognizer", [False, True])
def test_all_ways_to_search_agree(example_model, has_recognizer):
    model = example_model if has_recognizer else None
    lazy, rows = jvs.Normalizer(model), generated(25)
    results = list(lazy.normalize_all(rows))
    for (text, reading), result, predicted in zip(rows, results, results[len(rows) // 2 :] * 2, strict=True):
        assert result.accepted if reading else result.status == "predicted", result
        assert not re.search("[《<(|\ufff9-\ufffb]", "".join(result.tokens))
        if reading:
            assert letters("".join(word.surface for word in result.words)) == letters(text)
            assert lazy.normalize(text, "".join(word.reading for word in predicted.words)).accepted
        explanation = lazy.explain(text, reading)
        assert explanation.paths[0].words == result.words
        assert set(result.tokens) <= {candidate.word.token for candidate in explanation.candidates}
    pytest.importorskip("pynini")
    composed = jvs.Normalizer(model, engine="fst").normalize_all(rows)
    assert [row.words for row in composed] == [row.words for row in results]


def test_every_alternative_keeps_the_ruby(normalizer):
    paths = normalizer.nbest("明日《あす》の今日", n=5)
    assert len(paths) > 1
    assert {str(path.words[0]) for path in paths} == {"明日《あす》:アス"}


@pytest.mark.parametrize("has_recognizer", [False, True])
def test_broken_markup_loses_no_row_and_no_letter(example_model, has_recognizer):
    normalizer, rng = jvs.Normalizer(example_model if has_recognizer else None), random.Random(1)
    pieces = "<ruby> </ruby> <rt> </rt> <rp> 《 》 《か》 (か) ( ) ｜ "
    pieces += "蚊 蚊 か 、 1 / ; [#か] (笑) (F\u3000 \ufff9 \ufffb"
    texts = ["".join(rng.choices([*pieces.split(" "), " "], k=rng.randint(1, 9))) for _ in range(3000)]
    rows = [(text, rng.choice(["", "カ", "カカ"])) for text in texts]
    for (text, _), result in zip(rows, normalizer.normalize_all(rows), strict=True):
        if result.accepted:
            assert letters("".join(word.surface for word in result.words)) == letters(text)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("行(い)く", "イク"),
        ("食(た)べる", "タベル"),
        ("新(あたら)しい本(ほん)を読(よ)む", "アタラシーホンオヨム"),
        ("3,000円(さんぜんえん)", "サンゼンエン"),
    ],
)
def test_furigana_before_an_ending(normalizer, text, reading):
    assert "".join(word.reading for word in normalizer.normalize(text).words) == reading
    assert normalizer.normalize(text, reading).accepted
