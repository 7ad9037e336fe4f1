"""Confirmed rows, and the words that a model learns from them."""

import pytest

import jvs
from jvs.formats.transcripts.reader import as_batch
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.styles import FIELDS, PAIRS, TOKENS


def confirmed(text, reading):
    return jvs.Transcript("1", text, reading, confirmed=True)


@pytest.mark.parametrize("is_recognizer", [False, True])
@pytest.mark.parametrize(
    ("text", "reading", "pairs", "tokens"),
    [
        (
            "強敵の天気",
            "ホウユウノテンキ",
            "強敵:ホウユウ の:ノ 天気:テンキ",
            "強敵:ホーユー の:ノ 天気:テンキ",
        ),
        ("強敵《らいばる》の", "トモノ", "強敵《らいばる》:トモ の:ノ", "強敵:トモ の:ノ"),
        (
            "東京、天気",
            "トウキョウエエトテンキ",
            "東京:トウキョウ :エエト 天気:テンキ",
            "東京:トーキョー エート:エート 天気:テンキ",
        ),
        (
            "東京の天気です",
            "トウキョウノテンキ",
            "東京:トウキョウ の:ノ 天気です:テンキ",
            "東京:トーキョー の:ノ 天気:テンキ",
        ),
        ("さて東京", "トウキョウ", "さて東京:トウキョウ", "東京:トーキョー"),
    ],
)
def test_every_style_has_the_confirmed_words(example_model, is_recognizer, text, reading, pairs, tokens):
    normalizer = BatchNormalizer(example_model if is_recognizer else None)
    rows = as_batch([(text, reading), confirmed(text, reading)])
    for style, line in ((PAIRS, pairs), (TOKENS, tokens)):
        results = normalizer.normalize(rows, style)
        assert (results.statuses, results.lines[1], list(results.reasons)) == (
            ["review", "extended"],
            line,
            [0],
        )
    record = normalizer.normalize(rows, FIELDS).normalized(1)
    assert (str(record), " ".join(record.tokens)) == (pairs, tokens)
    entries = normalizer.parse_entries(normalizer.entries(rows).lines[1])
    assert " ".join(map(str, entries)) == " ".join(word.token for word in entries) == tokens


@pytest.mark.parametrize(
    ("lexicon", "token"),
    [("の+助詞+ノ ノ\n", "強敵+名詞+ホーユー"), ("の ノ\n", "強敵"), ("の:ノ\n", "強敵:ホーユー")],
)
def test_a_confirmed_word_is_written_as_the_recognizer_writes_words(recognizer, lexicon, token):
    (result,) = jvs.Normalizer(recognizer(lexicon).model).normalize_all([confirmed("強敵の", "ホウユウノ")])
    assert result.words[0] == ("強敵", "ホウユウ", token, "confirmed")


def test_confirming_leaves_accepted_and_unusable_rows_as_they_are(normalizer):
    rows = [("東京", "トウキョウ"), ("東京", "tokyo"), ("彁", ""), ("", "ア")]
    results = normalizer.normalize_all([confirmed(*row) for row in rows])
    assert [result.status for result in results] == ["exact", "rejected", "review", "rejected"]


def test_a_confirmed_row_in_an_nbest_list(tmp_path):
    jvs.normalize_file(
        [confirmed("強敵の", "トモノ")], tmp_path / "out", nbest=3, html=tmp_path / "page.html"
    )
    assert (tmp_path / "out").read_text("utf-8").splitlines()[1:] == [
        "1\t強敵の\tトモノ\textended\t強敵:トモ の:ノ\t\t1\t"
    ]


@pytest.mark.parametrize("is_whole_input", [False, True])
def test_one_confirmed_use_makes_a_word(desk, is_whole_input):
    rows = [
        ("強敵が来た", "トモガキタ"),
        ("光宙を見た", "ピカチュウヲミタ"),
        ("月と話す", "ライトトハナス"),
        ("東京の天気です", "トウキョウノテンキ"),
        *[("宇宙へ行く", "ソラミミヘイク")] * 2,
        ("猿蟹庵", "エンカイアンン"),
        ("大阪に行く", "キョウトニイク"),
    ]
    source = desk.input(rows, "text reading")
    decisions = enumerate(["confirm"] * 4 + ["drop"] * 2)
    edits = {at: {"decision": decision} for at, decision in decisions} | {6: {"reading": "エンガニイオリ"}}
    sheet = desk.edit(desk.sheet(source), edits)
    given = {"learn": source, "corrections": sheet} if is_whole_input else {"learn": sheet}
    info = jvs.build_model(desk.folder / "model", **given)
    assert (
        info.learned == {"rows": 5, "new_words": 4} and "Rows that were dropped in review: 2" in info.notices
    )
    model = jvs.Normalizer(desk.folder / "model", max_doubt=1)
    assert [model.normalize(*row).accepted for row in rows] == [True] * 3 + [False] * 5
    firsts = [model.normalize(text).tokens[0] for text in ("強敵へ", "光宙の", "猿蟹庵で", "月が出た")]
    assert firsts == ["強敵:トモ", "光宙:ピカチュー", "猿蟹庵:エンガニイオリ", "月:ツキ"]


def test_a_confirmed_reading_does_not_outvote_the_transcripts(tmp_path):
    rows = [
        confirmed("本気で走る", "ガチンコデハシル"),
        ("本気を出す", "ホンキヲダス"),
        ("本気になる", "ホンキニナル"),
    ]
    jvs.build_model(tmp_path / "model", learn=rows)
    model = jvs.Normalizer(tmp_path / "model", max_doubt=1)
    assert model.normalize("本気の", "ガチンコノ").status == "exact"
    assert model.normalize("本気の話").tokens[0] == "本気:ホンキ"


def test_corrections_need_transcripts(tmp_path):
    with pytest.raises(jvs.InputError, match="give the sheet itself to learn="):
        jvs.build_model(tmp_path / "model", corrections="sheet.csv")
