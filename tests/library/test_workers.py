"""A Normalizer and a Scorer give the same results in another process."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from operator import call

import datasets
import pandas as pd
import pytest

import jvs

COLUMNS = {
    "text": ["東京都", "今日の天気", "林檎", "駅"],
    "reading": ["ヒガシキョウト", "キョウノテンキ", "リンゴ", "エキ"],
    "prediction": ["東京都", "今日の電気", "りんご", ""],
}


@pytest.fixture(scope="module")
def scorer():
    return jvs.Scorer(resamples=0)


def test_under_spawn(normalizer, scorer):
    frame = pd.DataFrame(COLUMNS)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        results = list(pool.map(normalizer.normalize, COLUMNS["text"], COLUMNS["reading"]))
        total = sum(pool.map(scorer.score, [frame[:1], frame[1:]]))
    assert results == list(normalizer.normalize_all(frame))
    assert total.rates == scorer.score(frame).rates


def test_in_the_processes_of_a_datasets_map(normalizer, scorer):
    def work(batch):
        return {
            "tokens": [row.tokens for row in normalizer.normalize_all(batch)],
            "cer": [scorer.pair(*pair).cer for pair in zip(batch["text"], batch["prediction"], strict=True)],
        }

    done = datasets.Dataset.from_dict(COLUMNS).map(work, batched=True, num_proc=2)
    assert list(done["tokens"]) == [row.tokens for row in normalizer.normalize_all(COLUMNS)]
    assert list(done["cer"]) == [0, 0.2, 1.5, 1]


@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()}))
def test_in_a_data_loaders_workers(normalizer, scorer, start):
    data = pytest.importorskip("torch.utils.data")
    # Each item is a call that the worker makes, since a spawned one could not import a class of this file.
    calls = [partial(normalizer.normalize, text) for text in COLUMNS["text"]]
    calls += [
        partial(scorer.pair, *pair) for pair in zip(COLUMNS["text"], COLUMNS["prediction"], strict=True)
    ]
    loader = data.DataLoader(
        calls, batch_size=None, collate_fn=call, num_workers=2, multiprocessing_context=start
    )
    results = list(loader)
    assert results[:4] == list(normalizer.normalize_all(COLUMNS["text"]))
    assert sum(results[4:]).rates == scorer.score(COLUMNS["text"], COLUMNS["prediction"]).rates
