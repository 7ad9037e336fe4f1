"""`Scorer.pair` has a way of its own, which must give what a batch does."""

import copy
import dataclasses
import pickle
import random

import pytest

import jvs
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import analyze, analyze_one, can_read, can_read_one
from jvs.scoring.folding import fold
from jvs.scoring.plain_folding import fold_sentence

# Each word has its ways to be written, rightly or not, and its readings.
_WORDS = """
東京/とうきょう/東響 トーキョー/トウキョウ; は/わ/ハ ハ/ワ; 橋/箸/はし ハシ; へ/え ヘ/エ;
3本/三本/さんぼん サンボン; 二三日/2、3日/23日 ニサンニチ; 10:30/十時半 ジュージハン;
iPhone/アイフォン アイフォン; バイオリン/ヴァイオリン バイオリン/ヴァイオリン; 醤油/しょう油 ショーユ;
明日/あす/あした アシタ/アス; 田中/田仲/たなか タナカ; 駅(えき)/駅 エキ; 。/、/… 、; 𠮷/吉 ヨシ/X
"""
WORDS = [[ways.split("/") for ways in word.split()] for word in _WORDS.split(";")]


def random_pairs(count):
    rng = random.Random(0)

    def sentence(words):
        text, reading = ("".join(rng.choice(word[field]) for word in words) for field in (0, 1))
        return rng.choice([text, (text, None), (text, reading), (text, reading), (text, reading[1:])])

    pairs = []
    for _ in range(count):
        words = rng.choices(WORDS, k=rng.randint(1, 4))
        heard = [rng.choice(WORDS) if rng.random() < 0.1 else word for word in words if rng.random() < 0.95]
        pairs.append((sentence(words), sentence(heard)))
    return pairs


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"raw": True},
        {"identical_kana": True},
        {"metrics": "cer"},
        {"metrics": "lenient_cer"},
        {"model": True},
    ],
    ids=str,
)
def test_pairs_add_up_to_their_batch(settings, example_model):
    scorer = jvs.Scorer(resamples=0, **{"model": example_model} if "model" in settings else settings)
    pairs = random_pairs(200 if settings else 1000)
    total, batch = sum(scorer.pair(*pair) for pair in pairs), scorer.score(*zip(*pairs, strict=True))
    assert total.per_utterance() == batch.per_utterance()
    assert total.to_dict() == batch.to_dict()


@pytest.mark.parametrize("metrics", [None, "ser", "cer,lenient_cer"])
def test_a_pairs_score_is_like_any_other(metrics):
    scorer = jvs.Scorer(metrics=metrics, resamples=0, seed=3)
    for reference, hypothesis in [*random_pairs(10), ("駅", ""), ("", "駅"), ("駅" * 2001, "駅")]:
        paired, alone = scorer.pair(reference, hypothesis), scorer.score([reference], [hypothesis])
        assert repr(dataclasses.asdict(paired)) == repr(dataclasses.asdict(alone))
        assert paired.with_intervals(resamples=5) == alone.with_intervals(resamples=5)
        assert b"one_pair" not in pickle.dumps(paired)
        for same in (pickle.loads(pickle.dumps(paired)), copy.deepcopy(paired), dataclasses.replace(paired)):
            assert (same, same.per_utterance()) == (alone, alone.per_utterance())


def test_a_score_outlasts_later_calls_and_shares_nothing_that_changes():
    scorer = jvs.Scorer(resamples=0)
    first, spoiled = scorer.pair("橋を渡る", "箸を渡る"), scorer.pair("橋を渡る", "箸を渡る")
    for part in (spoiled.rates, spoiled.matched, spoiled.error_kinds):
        part.clear()
    scorer.pair("東京駅" * 500, "京都" * 600)
    alone = scorer.score(["橋を渡る"], ["箸を渡る"])
    assert first == scorer.pair("橋を渡る", "箸を渡る") == alone
    assert first.per_utterance() == alone.per_utterance()


def test_a_sentence_is_folded_as_in_a_batch():
    rng, letters = random.Random(1), [*"0013aZあアー々〇一十百駅%&、。,.?!・「』-  　？１ｶ〜", "000", "amp;"]
    texts = ["".join(rng.choices(letters, k=rng.randint(0, 6))) for _ in range(10_000)]
    folded = fold(texts)
    assert [fold_sentence(text, False) for text in texts] == list(
        zip(folded.texts, folded.searchable, strict=True)
    )


def test_a_row_is_searched_as_in_a_batch():
    engine, rng = BatchNormalizer(), random.Random(2)
    rows = [("", ""), ("駅", "X"), ("ABC", "エービーシー"), ("の" * 1500, ""), ("駅の " * 800, "エキ")]
    for _ in range(100):
        words = rng.choices(WORDS[:6] + WORDS[7:12], k=rng.randint(1, 3))
        text, reading = ("".join(rng.choice(word[field]) for word in words) for field in (0, 1))
        rows.append((text, rng.choice(["", reading, reading, reading[1:]])))
    assert [can_read_one(engine, *row) for row in rows] == can_read(engine, *zip(*rows, strict=True))
    for text, reading in rows:
        words, encoded, pronunciations, is_explained = analyze(engine, [text], [reading])
        assert analyze_one(engine, text, reading) == (
            words.tobytes(),
            encoded,
            *pronunciations,
            *is_explained,
        )
