import json
import pickle
import random
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path

import pytest

import jvs
from jvs.reports.utterances import aligned_lines

EXAMPLES = Path(__file__).parents[2] / "examples"
WORDS = ["橋", "箸", "はし", "を", "三本", "3本", "東京", "林檎", "りんご", "。", " ", "Pen", "は"]


def random_rows(rng, count, has_ids):
    """References with a speaker, and hypotheses that are right about half of the time."""
    references, hypotheses = [], []
    for number in range(count):
        words, name = rng.choices(WORDS, k=rng.randint(0, 5)), f"u{number}" if has_ids else ""
        references.append(jvs.Transcript(name, "".join(words), extras={"speaker": rng.choice("abcdefg")}))
        changed = [rng.choice([word] * 6 + ["", rng.choice(WORDS)]) for word in words]
        hypotheses.append(jvs.Transcript(name, "".join(changed)))
    return references, hypotheses


def assert_same(total, whole):
    """Notices speak of each call's own input."""
    assert replace(total, notices=[]) == replace(whole, notices=[])
    assert json.dumps(total.to_dict()) == json.dumps(whole.to_dict())  # in the same order, too
    assert total.per_utterance() == whole.per_utterance()
    for column, scores in whole.breakdown.items():
        for value, score in scores.items():
            assert total.breakdown[column][value].per_utterance() == score.per_utterance()


@pytest.mark.parametrize("seed", range(12))
def test_the_sum_of_the_parts_is_the_whole(seed):
    rng = random.Random(seed)
    settings = {"metrics": "all", "by": "speaker", "raw": seed % 3 == 0, "resamples": 40, "seed": seed}
    scorer = jvs.Scorer(**settings)
    references, hypotheses = random_rows(rng, 40, has_ids=seed % 2 == 0)
    cuts = [0, *sorted(rng.sample(range(1, 40), rng.randint(2, 8))), 40]
    parts = [scorer.score(references[a:b], hypotheses[a:b]) for a, b in pairwise(cuts)]
    plain = jvs.score(references, hypotheses, **settings | {"resamples": 0})
    for total in (sum(parts), parts[0] + sum(parts[1:]), sum(map(scorer.pair, references, hypotheses))):
        assert_same(total, plain)
        assert_same(total.with_intervals(resamples=40, seed=seed), scorer.score(references, hypotheses))


def test_a_breakdown_adds_up_to_its_score():
    whole = jvs.score(*random_rows(random.Random(0), 30, has_ids=False), metrics="cer", by="speaker")
    total = sum(whole.breakdown["speaker"].values())
    assert total.with_intervals().rates == whole.rates
    assert sorted(total.per_utterance(), key=lambda one: int(one.id)) == whole.per_utterance()


def test_parts_with_and_without_nbest_lists_add_up():
    def score(names):
        ranked = [("a", 1, "京都"), ("a", 2, "東京"), ("b", 1, "大津"), ("x", 1, "駅")]
        texts = {"a": "東京", "b": "大阪", "c": "奈良"}
        references = [jvs.Transcript(id, texts[id], extras={"city": id}) for id in names if id in texts]
        hypotheses = [
            jvs.Transcript(id, text, extras={"rank": rank}) for id, rank, text in ranked if id in names
        ]
        return jvs.score(references, hypotheses, metrics="cer", by="city", resamples=0)

    assert_same(score("a") + score("bcx"), score("abcx"))
    total = score("bcx") + score("a")
    assert (total.rates["oracle_cer"].errors, total.missing, total.unused) == (3, ["c"], ["x"])
    assert total.with_intervals().rates == score("abcx").with_intervals().rates
    assert total.breakdown == score("abcx").breakdown


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"raw": True}, "first has cleaning:standard and only the second has cleaning:raw"),
        ({"identical_kana": True}, "kana:identical"),
        ({"metrics": "ser,cer"}, "metrics differ: only the second has cer"),
        ({"by": "speaker"}, "breakdowns differ: only the second has speaker"),
    ],
)
def test_scores_with_other_settings_do_not_add(settings, message):
    sides = [jvs.Transcript("", "橋", extras={"speaker": "a"})], ["箸"]
    with pytest.raises(jvs.InputError, match=message):
        jvs.score(*sides, metrics="ser") + jvs.score(*sides, **{"metrics": "ser"} | settings)


def test_only_the_resampling_may_differ(example_model):
    score = jvs.score(["橋"], ["箸"], metrics="ser")
    assert (score + jvs.score(["橋"], ["駅"], metrics="ser", resamples=9, seed=1)).ser == 0.5
    with pytest.raises(jvs.InputError, match="model:"):
        score + jvs.score(["橋"], ["箸"], metrics="ser", model=example_model)
    with pytest.raises(jvs.InputError, match="jvs:9"):
        score + replace(score, signature=score.signature.replace("jvs:", "jvs:9"))
    for add in (lambda: score + 1, lambda: 1 + score):
        with pytest.raises(TypeError):
            add()


def test_a_long_sum_pickles():
    total = sum([jvs.Scorer(metrics="cer").pair("東京", "東北")] * 3000)
    copy = pickle.loads(pickle.dumps(total))
    assert copy == total and copy.rates["cer"] == jvs.Rate(0.5, 3000, 6000, None)
    assert [one.id for one in copy.per_utterance()] == [str(number) for number in range(1, 3001)]


def test_a_score_is_still_a_record_of_figures():
    score = jvs.score(["東京駅"] * 500, ["京都駅"] * 500, metrics="cer")
    figures = {name: getattr(score, name) for name in asdict(score)}
    by_hand = jvs.Score(*figures.values())
    assert by_hand == score and len(repr(score)) < 400
    assert json.loads(json.dumps(asdict(score)))["utterances"] == 500
    assert len(replace(score, name="mine").per_utterance()) == 500
    assert (by_hand + score).rates["cer"] == jvs.Rate(2 / 3, 2000, 3000, None)
    for call in (by_hand.per_utterance, (score + by_hand).with_intervals):
        with pytest.raises(jvs.InputError, match="figures alone"):
            call()
    assert score.wer is None and not hasattr(score, "mer")


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize("system", ["system-a.txt", "system-b.trn"])
def test_the_utterances_are_those_that_the_files_have(system, raw, tmp_path):
    table, blocks = tmp_path / "rows.tsv", tmp_path / "alignments.txt"
    comparison = jvs.compare_systems(
        EXAMPLES / "reference.tsv",
        [EXAMPLES / system],
        metrics="all",
        raw=raw,
        utterances=table,
        alignments=blocks,
    )
    (score,) = comparison.systems
    utterances = score.per_utterance()
    header, *rows = (line.split("\t") for line in table.read_text("utf-8").splitlines())
    assert list(utterances[0].to_dict()) == header
    assert [list(map(str, one.to_dict().values())) for one in utterances] == rows
    written = [block.splitlines()[1:] for block in blocks.read_text("utf-8").split("\n\n")[:-1]]
    assert [list(aligned_lines(one.alignment, 100)) for one in utterances if one.errors] == written
    for name, rate in score.rates.items():
        assert sum(one.rates[name].errors for one in utterances) == rate.errors
        assert sum(one.rates[name].total for one in utterances) == rate.total
