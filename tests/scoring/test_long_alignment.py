import random

import pytest
from rapidfuzz.distance import Levenshtein

import jvs
from jvs.scoring import lenient_pieces, long_alignment
from jvs.scoring.edits import distances

LETTERS = "あいうえおかきくけこさしすせそたちつてと東京都会議資料雨天気"
SPELLINGS = [
    ("林檎を", "りんごを"),
    ("子供が", "子どもが"),
    ("三個", "3個"),
    ("申し込みは", "申込は"),
    ("東京駅で", "京都駅で"),
    ("会議があります。", "会議はあります"),
    ("資料を用意してください。", "資料を用意して下さい"),
    ("午後は雨です。", "午後は飴です"),
]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(long_alignment, "BLOCK_CELLS", 300**2)
    long_alignment._remembered.cache_clear()
    yield
    long_alignment._remembered.cache_clear()


def damaged(seed):
    rng = random.Random(seed)
    text = "".join(rng.choices(LETTERS, k=3000))
    heard = "".join(rng.choice(["", rng.choice(LETTERS), c + c]) if rng.random() < 0.1 else c for c in text)
    return text, {
        "near": heard,
        "lost": heard[:900] + heard[1900:],
        "looped": heard[:900] + "ご視聴ありがとう" * 200 + heard[900:],
        "only the start": heard[:200],
        "unrelated": "".join(rng.choices(LETTERS, k=2500)),
        "empty": "",
    }


def test_an_alignment_is_a_shortest_one():
    rng = random.Random(0)
    for _ in range(2000):
        first, second = ("".join(rng.choices("abc", k=rng.randint(0, 14))) for _ in range(2))
        found = long_alignment.long_alignment(first, second)
        edits = found.editops()
        assert found.errors == len(edits) == Levenshtein.distance(first, second)
        assert edits.apply(first, second) == second


@pytest.mark.parametrize("seed", range(3))
def test_blocks_are_checked_against_the_exact_distance(small_blocks, seed):
    text, hypotheses = damaged(seed)
    for heard in hypotheses.values():
        found = long_alignment.long_alignment(text, heard)
        assert found.is_exact and found.errors == Levenshtein.distance(text, heard)


@pytest.mark.parametrize("seed", range(3))
def test_unchecked_blocks_are_nearly_exact(small_blocks, monkeypatch, seed):
    monkeypatch.setattr(long_alignment, "CHECKED_CELLS", 0)
    text, hypotheses = damaged(seed)
    for kind, heard in hypotheses.items():
        found = long_alignment.long_alignment(text, heard)
        assert found.editops().apply(text, heard) == heard
        assert (
            0
            <= found.errors - Levenshtein.distance(text, heard)
            <= (0 if kind == "near" else 0.02 * len(text))
        ), kind
    notices = jvs.score([text], [hypotheses["near"]], metrics="cer", join=True).notices
    assert any("in blocks" in notice for notice in notices)


def test_long_lists_of_words_have_their_distance(small_blocks, monkeypatch):
    monkeypatch.setattr("jvs.scoring.edits.BLOCK_CELLS", 0)
    text, hypotheses = damaged(0)
    words = [side.split("あ") for side in (text, hypotheses["lost"])]
    assert distances(words[:1], words[1:])[0] == Levenshtein.distance(*words)


def test_a_long_row_stays_one_utterance_and_raw_stays_as_in_jiwer(small_blocks, monkeypatch):
    monkeypatch.setattr("jvs.scoring.edits.BLOCK_CELLS", 0)
    text, hypotheses = damaged(1)
    heard = hypotheses["lost"]
    kinds = [edit.tag for edit in Levenshtein.editops(text, heard)]
    raw, clean = (jvs.score([text], [heard], metrics="cer", raw=raw) for raw in (True, False))
    assert [raw.substitutions, raw.deletions, raw.insertions] == list(
        map(kinds.count, ("replace", "delete", "insert"))
    )
    assert (clean.utterances, clean.cer) == (1, raw.cer) and "join=True" in clean.notices[0]
    assert "".join(chunk.hypothesis for chunk in clean.per_utterance()[0].alignment) == heard


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("fault", ["", "lost", "looped"])
def test_lenient_cer_in_pieces_is_the_exact_value(normalizer, monkeypatch, seed, fault):
    rng = random.Random(seed)
    phrases = rng.choices(SPELLINGS, k=280)
    said, heard = [phrase[0] for phrase in phrases], [phrase[rng.random() < 0.4] for phrase in phrases]
    heard[100:130] = {"": heard[100:130], "lost": [], "looped": heard[100:130] + ["ご視聴"] * 60}[fault]
    scorer = jvs.Scorer(metrics="cer,lenient_cer", resamples=0)
    exact = scorer.pair("".join(said), "".join(heard)).rates
    assert 1000 < exact["cer"].total <= lenient_pieces.LONGEST_WHOLE
    assert exact["lenient_cer"].errors < exact["cer"].errors - 50
    monkeypatch.setattr(lenient_pieces, "LONGEST_WHOLE", 1000)
    pieces = scorer.pair("".join(said), "".join(heard)).rates
    joined = jvs.score(["".join(said)], heard, metrics="cer,lenient_cer", join=True).rates
    for rates in (pieces, joined):
        assert rates["cer"].errors == exact["cer"].errors
        extra = rates["lenient_cer"].errors - exact["lenient_cer"].errors
        assert 0 <= extra <= (0.005 * exact["cer"].total if fault == "lost" else 0)
