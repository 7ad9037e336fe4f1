"""The pruned search of rows without a reading, against Viterbi over their whole graphs."""

import random

import pytest

from jvs.normalization.default_model import default_model
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.kernels.viterbi import NO_BEAM
from jvs.normalization.rules.store import load_rules
from jvs.normalization.styles import FIELDS
from jvs.text.cleaning import clean_text
from jvs.text.pools import as_lines

PARTS = """
    東京駅 の は を で から 近くの ホテル 予約したい 日曜日 3人 12:30 4月1日 100円 YouTube 5G Wi-Fi
    です ますか ありがとう 株式会社 何 方 、 。 ! 髙橋さん 行った ケーキ屋 十分 すごーい 四万十川 ですね
    人気 kg 彁
"""


@pytest.fixture(scope="module")
def search():
    model = default_model()
    pruned, whole = (DictionaryEngine(model, load_rules(model.edition)) for _ in range(2))
    whole.costs = whole.costs._replace(beam=NO_BEAM)

    def both(texts):
        lines = clean_text(as_lines(texts))
        return [engine.search(lines, "\n" * len(texts), FIELDS) for engine in (pruned, whole)]

    return both


def test_pruning_seldom_changes_a_row_and_never_loses_one(search):
    rng = random.Random(0)
    texts = ["".join(rng.choices(PARTS.split(), k=rng.randint(1, 6))) for _ in range(1000)]
    pruned, whole = search(texts)
    assert pruned.outcomes.tolist() == whole.outcomes.tolist()
    assert sum(map(str.__eq__, pruned.lines, whole.lines)) >= 970


@pytest.mark.parametrize("unit", ["あ", "1", "a", "日", "ー", "ア", "1,", "。あ"])
def test_the_longest_rows_are_spelled_whole(search, unit):
    text = "あ" + unit * (1999 // len(unit))
    pruned, whole = search([text])
    assert pruned.outcomes.tolist() == whole.outcomes.tolist()
    surfaces = ["".join(word.split("\t")[0] for word in one.lines[0].split(" ")) for one in (pruned, whole)]
    assert len({"".join(filter(str.isalnum, surface)) for surface in surfaces}) == 1
