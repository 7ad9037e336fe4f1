from itertools import product

import numpy as np
import pytest

import jvs
from jvs.scoring.statistics import Sampling, difference_interval, interval, p_value

MANY = Sampling(8000, 0)


@pytest.mark.parametrize(("count", "longest"), [(60, 40), (600, 6)], ids=["by utterance", "by kind"])
def test_intervals_are_those_of_the_plain_bootstrap(count, longest):
    random = np.random.default_rng(1)
    totals, other_totals = random.integers(1, longest, (2, count))
    errors, other_errors = random.binomial(totals, 0.3), random.binomial(other_totals, 0.2)
    drawn = random.integers(count, size=(8000, count))
    rates = errors[drawn].sum(axis=1) / totals[drawn].sum(axis=1)
    assert interval(errors, totals, MANY) == pytest.approx(np.percentile(rates, [2.5, 97.5]), abs=0.003)
    for lengths in (totals, other_totals):
        expected = np.percentile(
            other_errors[drawn].sum(axis=1) / lengths[drawn].sum(axis=1) - rates, [2.5, 97.5]
        )
        assert difference_interval((errors, totals), (other_errors, lengths), MANY) == pytest.approx(
            expected, abs=0.005
        )


def test_the_p_value_is_that_of_trying_every_swap():
    first, second = np.array([3, 0, 2, 2, 5, 1, 1, 0, 4, 2]), np.array([1, 1, 0, 2, 1, 0, 2, 0, 1, 1])
    sums = np.abs(np.array(list(product([1, -1], repeat=10))) @ (second - first))
    assert p_value(first, second, MANY) == pytest.approx(np.mean(sums >= 11), abs=0.005)
    assert p_value(first, first, MANY) == 1


def test_the_seed_decides_the_interval():
    said = ["あいうえお" * (1 + number % 7) for number in range(50)]
    heard = [text[number % 5 :] for number, text in enumerate(said)]
    first, again, other = (
        jvs.score(said, heard, metrics="cer", seed=seed).rates["cer"] for seed in (1, 1, 2)
    )
    assert first == again != other
    assert first.interval[0] < first.value < first.interval[1]


def test_a_clear_gain_is_significant():
    comparison = jvs.compare_systems(
        ["東京駅"] * 30, {"old": ["京都駅"] * 30, "new": ["東京駅"] * 30}, metrics="cer"
    )
    (difference,) = comparison.differences
    assert (difference.baseline, difference.system, difference.better, difference.worse) == (
        "old",
        "new",
        30,
        0,
    )
    assert difference.value == pytest.approx(-2 / 3) and difference.p_value < 0.001
