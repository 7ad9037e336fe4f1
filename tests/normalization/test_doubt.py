"""Readings that are possible but unlikely."""

import random

import numpy as np
import pytest

import jvs
from jvs.normalization.default_model import default_model
from jvs.normalization.engines.checked import shipped_doubt_model
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.kernels.doubt import DEPTH, FORKS
from jvs.normalization.long_vowels import spelled_out
from jvs.normalization.records import MAX_DOUBT
from jvs.normalization.rules.store import load_rules
from jvs.normalization.styles import TOKENS
from jvs.text.pools import as_lines, code_pool


def rows_of(table):
    return [tuple(pair.split(":")) for pair in table.split()]


SLIPS = rows_of("""
    東京駅:ヒガシキョウエキ 新宿:アタラシヤド 電話番号:デンハナシバンゴウ
    天気予報:アマキヨホウ 料金:リョウコン 日曜日:ニチヨウヒ
    改札口:カイサツコウ 安心:アシン 可能性:カノセイ
    ロボット:ロボツト ちょっと待って:チヨツトマツテ 東京駅:トウキョウガエキ
    満足度:マンゾクノド 咲く:ザク ありました:アリマシダ
    3×4:サンヨン 病院:ビヨウイン 会議室:カイギムロ
    図書館:トショヤカタ 郵便局:ユビンキョク チケット:チケツト
    駐車場の場所:チュウクルマジョウノバショ 予約します:ヨヤクシマズ 営業時間:エイギョウノジカン
    4月:ヨンガツ 三百円:サンピャクエン
""")
CHOICES = rows_of("""
    明日の天気:アスノテンキ 明日の天気:アシタノテンキ 日本一:ニッポンイチ
    日本一:ニホンイチ 市場で買う:イチバデカウ 山崎さん:ヤマサキサン
    山崎さん:ヤマザキサン 一昨日:オトトイ 放出駅:ハナテンエキ
    つつじケ丘:ツツジガオカ 突拍子もない:トッピョウシモナイ グィっと:グィット
    三月二〇日:サンガツハツカ 二、三日:ニサンニチ BBQ:バーベキュー
    東京都:ヒガシキョウト 中島さん:ナカシマサン 私は:ワタクシワ
    七時:ナナジ 行く:ユク ロボツト:ロボツト
    ウォーター:ウオーター
""")


@pytest.mark.parametrize(("text", "reading"), SLIPS)
def test_a_slip_is_flagged(normalizer, text, reading):
    row = normalizer.normalize(text, reading)
    assert row.status == "review" and (row.doubt > MAX_DOUBT or "leaves out" in row.reason)
    assert "".join(word.reading for word in row.words) == reading


@pytest.mark.parametrize(("text", "reading"), CHOICES)
def test_a_real_choice_is_accepted(normalizer, text, reading):
    row = normalizer.normalize(text, reading)
    assert row.accepted and 0 <= row.doubt <= MAX_DOUBT


@pytest.mark.parametrize(
    ("text", "reading", "reason"),
    [
        ("病院に行く", "ビヨウインニイク", "病院 is read ビョウイン, not ビヨウイン"),
        ("料金とコース", "リョーコントコース", "料金 is read リョーキン, not リョーコン"),
        (
            "コンピューターの本",
            "コンピュータノホン",
            "コンピューター is read コンピューター, not コンピュータ",
        ),
        ("大阪の料金", "おおさかのりょうこん", "料金 is read リョウキン, not リョウコン"),
    ],
)
def test_the_reason_names_the_whole_word_in_the_transcribers_style(normalizer, text, reading, reason):
    assert normalizer.normalize(text, reading).reason == reason


def test_long_vowels_are_spelled_as_the_word_is():
    pairs = [("東京", "トーキョー"), ("大通り", "オードーリ"), ("先生", "センセー"), ("ケーキ", "ケーキ")]
    assert [spelled_out(*pair) for pair in pairs] == ["トウキョウ", "オオドオリ", "センセイ", "ケーキ"]


def test_the_limit_moves_the_status_and_not_the_doubt(normalizer):
    rows = SLIPS + CHOICES
    unchecked = list(jvs.Normalizer(max_doubt=1).normalize_all(rows))
    assert sum(row.accepted for row in unchecked[: len(SLIPS)]) > len(SLIPS) / 2
    for limit in (0, 0.3, 0.9):
        for free, row in zip(unchecked, jvs.Normalizer(max_doubt=limit).normalize_all(rows), strict=True):
            assert row.doubt == free.doubt
            assert row.accepted == (free.accepted and row.doubt <= limit)


def test_a_rows_doubt_does_not_depend_on_its_batch(normalizer):
    rows = random.Random(0).choices([*SLIPS, *CHOICES, ("東京", ""), ("", "ア")], k=400)
    alone = {row: normalizer.normalize(*row) for row in set(rows)}
    found = [(row.doubt, row.reason, row.words) for row in normalizer.normalize_all(rows)]
    assert found == [(alone[row].doubt, alone[row].reason, alone[row].words) for row in rows]


def test_a_row_may_have_more_findings_than_there_is_room_for_at_first(normalizer):
    row = normalizer.normalize("料金を聞いてから、" * 150, "リョウコンヲキイテカラ" * 150)
    assert row.reason.endswith("and 147 more")


def test_the_fst_engine_is_checked_alike(normalizer):
    pytest.importorskip("pynini")
    rows = [("料金", "リョウコン"), ("明日", "アス")]
    assert list(jvs.Normalizer(engine="fst").normalize_all(rows)) == list(normalizer.normalize_all(rows))


def test_ruby_is_not_doubted_but_the_words_around_it_are(normalizer):
    assert normalizer.normalize("新宿《あたらしやど》の料金", "アタラシヤドノリョウキン").accepted
    row = normalizer.normalize("新宿《あたらしやど》の料金", "アタラシヤドノリョウコン")
    assert row.reason == "料金 is read リョウキン, not リョウコン"


def test_a_recognizers_words_are_checked_and_its_lexicon_vouches_for_its_own(normalizer, tmp_path):
    (tmp_path / "lexicon").write_text("料:リョー\n金:コン\n金:キン\nの:ノ\n新宿:アタラシヤド\n", "utf-8")
    jvs.build_model(tmp_path / "model", lexicon=tmp_path / "lexicon")
    rows = [("新宿の料金", "アタラシヤドノリョウキン"), ("新宿の料金", "アタラシヤドノリョウコン")]
    right, wrong = jvs.Normalizer(tmp_path / "model").normalize_all(rows)
    assert right.status == "exact" and wrong.reason == "料金 is read リョウキン, not リョウコン"


def test_a_users_word_and_a_confirmed_one_are_not_doubted(normalizer, tmp_path):
    (tmp_path / "words.tsv").write_text("新宿\tアタラシヤド\n", "utf-8")
    confirmed = [jvs.Transcript("1", "料金の表", "リョウコンノヒョウ", confirmed=True)]
    jvs.build_model(tmp_path / "model", user_dict=tmp_path / "words.tsv", learn=confirmed)
    taught = jvs.Normalizer(tmp_path / "model")
    rows = [
        ("新宿へ", "アタラシヤドエ"),
        ("料金を聞く", "リョウコンヲキク"),
        ("料金を聞く", "リョウキンヲキク"),
    ]
    assert all(row.accepted for row in taught.normalize_all(rows))
    assert not taught.normalize("改札口", "カイサツコウ").accepted


def test_the_kernel_walks_the_trees_as_numpy_does(normalizer):
    model, doubt_model = default_model(), shipped_doubt_model()
    pools = (code_pool(as_lines([row[side] for row in SLIPS + CHOICES])) for side in (0, 1))
    _, findings = DictionaryEngine(model, load_rules(model.edition)).check(*pools, TOKENS, doubt_model)
    findings = findings[findings["doubt"] != np.float32(0.99)]  # set by rule
    trees = doubt_model.trees
    every, nodes = np.arange(len(trees)), np.zeros((len(findings), len(trees)), int)
    for _ in range(DEPTH):
        signals = np.take_along_axis(findings["signals"], trees["signals"][every, nodes].astype(int), 1)
        nodes = 2 * nodes + 1 + (signals > trees["limits"][every, nodes])
    log_odds = trees["leaves"][every, nodes - FORKS].sum(1)
    assert len(findings) > 20 and findings["doubt"] == pytest.approx(1 / (1 + np.exp(-log_odds)), abs=1e-4)
