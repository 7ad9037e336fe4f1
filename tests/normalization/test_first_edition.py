"""Models stored before the second edition of the rules keep their answers."""

import hashlib
import random

import pytest

import jvs
from jvs.model.build import base_model
from jvs.model.dictionary_model import FIRST_EDITION
from jvs.normalization.rules.store import load_rules

# Spellings that later editions read otherwise, each with a reading.
PARTS = [
    part.split("=", 1)[::-1]
    for part in """
    ファイブジー=5G スリーディー=3D ピーエスフォー=PS4 ツイタチゲツ=1日(月)
    ライゲツノツイタチ=来月の1日 レイワロクネン=R6年 ニセンネンシガツフツカ=2000.4.2 ゴゼンクジ=AM9:00
    ゴゴクジ=9:00pm イチジニフンサンビョウ=1:02:03 ハツカ=二〇日 ヒャクゴジュウブンノイチ=1/150
    ゴロッコ=5、6個 ニサンニチ=2〜3日 サンヨン=3×4 イチイチニ=1+1=2
    ロクデシベル=6dB ニミリワット=2mW ジソクゴキロ=5km/h バラ=薔薇（ばら）
    バラバラ=｜薔薇《ばら》 マジ=<ruby>本気<rt>マジ</rt></ruby> ネ=ね[noise] ワライ=(笑)
    エー=(F　えー) ヒャッキン=100均 デスー=ですー ズーット=ズーっと
    ディー=d ノ=の トウキョウ=東京
    """.replace("\n", " ").split(" ")
    if part
]


def digest(*values):
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def answers(normalizer):
    rng = random.Random(0)
    chosen = [rng.choices(PARTS, k=rng.randint(1, 3)) for _ in range(400)]
    rows = [tuple(map("".join, zip(*parts, strict=True))) for parts in chosen]
    results = normalizer.normalize_all([*rows, *((text, "") for text, _ in rows)])
    return digest([(row.status, list(map(tuple, row.words)), row.reason) for row in results])


def table_digest(table, fields):
    return digest(
        table.slots.tobytes(), table.sounds.tobytes(), [table.entries[name].tolist() for name in fields]
    )


@pytest.fixture(scope="module")
def base():
    return base_model()


# The three digests are those of release 553fa50.
def test_the_answers_are_unchanged(base):
    assert base.edition == FIRST_EDITION
    assert answers(jvs.Normalizer(base)) == "f584f15fc446d14c"


def test_the_rule_table_is_unchanged():
    fields = "sounds_at", "target", "cost", "left", "is_clipped", "sound_count"
    assert table_digest(load_rules(FIRST_EDITION).table, fields) == "49f0d7b8e65af443"


def test_the_base_lexicon_is_unchanged(base):
    table = base.lexicon.table
    assert (
        table_digest(table, ("sounds_at", "target", "cost", "left", "right", "needs")) == "613360cd2104b132"
    )
