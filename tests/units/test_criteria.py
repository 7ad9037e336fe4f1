"""Each method against a brute-force computation."""

import math
import random
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

from jvs.units import pairs
from jvs.units.compounds import rank_pairs
from jvs.units.learning import learn, settings_for
from jvs.units.mdl import Splitter
from jvs.units.merging import HELD_OUT_EVERY, Merger
from jvs.units.rewriting import Rewriter
from jvs.units.sounds import Dictionary
from jvs.units.subwords import Viterbi
from jvs.units.text import Line, encode

WORDS = 5


def generate(seed, count=40):
    rng = random.Random(seed)
    sizes = (rng.randint(1, 9) for _ in range(count))
    return [(rng.choices(range(1, WORDS + 1), [9, 5, 3, 2, 1], k=size), rng.randint(1, 3)) for size in sizes]


def encoded(sentences):
    return encode([Line(*sentence) for sentence in sentences], {word: [word] for word in range(1, WORDS + 1)})


def ngram_counts(sentences, size):
    counts = Counter()
    for words, weight in sentences:
        padded = [0] * (size - 1) + words + [0]
        for at in range(len(words) + 1):
            counts[tuple(padded[at : at + size])] += weight
    return counts


def conditional(counts, ngram):
    matching = [(key[-1], count) for key, count in counts.items() if key[-len(ngram) : -1] == ngram[:-1]]
    return sum(count for word, count in matching if word == ngram[-1]) / sum(count for _, count in matching)


def scores_of(sentences, *options):
    return {
        (left, right): score
        for left, right, score in zip(*rank_pairs(encoded(sentences), *options), strict=True)
    }


@pytest.mark.parametrize(("order", "least"), [(3, 1), (3, 3), (4, 1), (5, 2)])
@pytest.mark.parametrize("criterion", ["prediction", "history", "both"])
def test_the_high_order_criterion(criterion, order, least):
    sentences = generate(order)
    counts, expected = ngram_counts(sentences, order + 1), Counter()
    places = {"prediction": [order - 1], "history": range(order - 1), "both": range(order)}[criterion]
    for (ngram, count), at in product(counts.items(), places):
        if count >= least and 0 not in ngram[at : at + 2]:
            gain = math.log(conditional(counts, ngram) / conditional(counts, ngram[1:]))
            expected[ngram[at : at + 2]] += count / counts.total() * gain
    found = scores_of(sentences, criterion, order, least)
    assert found == pytest.approx(dict(expected))
    assert list(found.values()) == sorted(found.values(), reverse=True)


def test_mutual_information():
    sentences = generate(0)
    words = ngram_counts(sentences, 1)
    total = words.total() - words[0,]
    expected = {
        (x, y): count * math.log(count / total / (words[x,] / total * words[y,] / total))
        for (x, y), count in ngram_counts(sentences, 2).items()
        if x and y and count >= 4
    }
    assert scores_of(sentences, "mutual-information", 3, 4) == pytest.approx(expected)


def joined(sentences, pair, unit):
    def rewrite(words):
        done = []
        for word in words:
            done[-1:] = [unit] if (*done[-1:], word) == pair else [*done[-1:], word]
        return done

    return [(rewrite(words), weight) for words, weight in sentences]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("criterion", ["frequency", "cc", "mcc"])
def test_greedy_joins_have_the_best_recounted_score(criterion, seed, monkeypatch):
    monkeypatch.setattr("jvs.units.merging._FIRST_PAIRS", 2)
    sentences = generate(seed)
    merger = Merger(encoded(sentences), WORDS + 1, 1000, criterion, 1, holds_out=False)
    for unit, pair in enumerate(merger.greedy(lambda *_: True), WORDS + 1):
        singles, scores = ngram_counts(sentences, 1), {}
        for (u, v), count in ngram_counts(sentences, 2).items():
            cc = count / (singles[u,] + singles[v,])
            scores[u, v] = {"frequency": count, "cc": cc, "mcc": count * cc}[criterion] * bool(u and v)
        assert scores[pair] == pytest.approx(max(scores.values()))
        sentences = joined(sentences, pair, unit)
    assert {len(words) for words, _ in sentences} == {1}


def witten_bell(sentences, units):
    held = sentences[HELD_OUT_EVERY - 1 :: HELD_OUT_EVERY]
    singles, doubles = (ngram_counts(sentences, size) - ngram_counts(held, size) for size in (1, 2))
    total = 0
    for (u, v), count in ngram_counts(held, 2).items():
        kinds, lower = (
            max(sum(key[0] == u for key in doubles), 1),
            (singles[v,] + 1) / (singles.total() + units),
        )
        total += count * math.log((doubles[u, v] + kinds * lower) / (singles[u,] + kinds))
    return total


@pytest.mark.parametrize("seed", range(3))
def test_local_search_keeps_only_joins_that_lower_perplexity(seed):
    rng = random.Random(seed)
    phrases = [[1, 2, 3], [4, 2, 5], [3, 1, 1, 4], [5]]
    sentences = [([word for part in rng.choices(phrases, k=3) for word in part], 1) for _ in range(200)]
    merger = Merger(encoded(sentences), WORDS + 1, 1000, "frequency", 1, holds_out=True)
    likelihoods = [witten_bell(sentences, WORDS + 1)]
    for unit, pair in enumerate(merger.local(lambda *_: True), WORDS + 1):
        sentences = joined(sentences, pair, unit)
        likelihoods.append(witten_bell(sentences, unit + 1))
    assert likelihoods[1:] and all(before < after for before, after in pairwise(likelihoods))
    assert pairs.held_out_likelihood(merger.chain, merger.units) == pytest.approx(likelihoods[-1])
    table = merger.chain.pairs
    assert (table["is_barred"] * table["left"] * table["right"] > 0).sum() >= len(
        likelihoods
    )  # some were undone


@pytest.mark.parametrize("seed", range(4))
def test_applying_repeats_the_joins_in_order(seed):
    words = ["", *(f"{kanji}:{kana}" for kanji, kana in zip("甲乙丙丁戊", "カキクケコ", strict=True))]
    known, new = generate(seed), generate(seed + 9)

    def lines(sentences):
        return [Line([words[word] for word in sentence], weight) for sentence, weight in sentences]

    settings, given = settings_for("merge", {"size": 25, "start": "words"}), lines(new)
    inventory = learn(lines(known), "merge", settings, Dictionary())
    for token, unit in inventory.units.items():
        if unit.parts:
            new = joined(new, tuple(map(words.index, unit.parts)), len(words))
            words.append(token)
    assert Rewriter(inventory, Dictionary()).apply(given) == lines(new)


def description_length(cuts, counts, costs, weight):
    units = Counter()
    for parts, count in zip(cuts, counts, strict=True):
        for part in parts:
            units[part] += count
    corpus = sum(count * math.log(units.total() / count) for count in units.values())
    return weight * corpus + (1 - weight) * sum(costs[symbol] for unit in units for symbol in unit)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("weight", [0.05, 0.4, 0.9])
def test_mdls_running_cost_is_the_recomputed_one(weight, seed):
    words = {tuple(words): count for words, count in generate(seed, 150)}
    costs = np.random.default_rng(seed).uniform(1, 3, WORDS + 1)
    splitter = Splitter(list(words), list(words.values()), costs)
    cost = splitter.train(weight, seed)
    cuts = [
        [word[a:b] for a, b in pairwise([0, *ends])]
        for word, ends in zip(words, splitter.cuts(), strict=True)
    ]
    assert cost == pytest.approx(description_length(cuts, words.values(), costs, weight), rel=1e-9)
    assert cost <= description_length([[word] for word in words], words.values(), costs, weight) + 1e-6
    assert splitter.train(weight, seed) == cost


@pytest.mark.parametrize("seed", range(10))
def test_viterbi_finds_the_likeliest_cut(seed):
    rng = random.Random(seed)
    counts = {tuple(rng.choices("aik", k=rng.randint(2, 4))): rng.randint(1, 50) for _ in range(20)}
    counts |= {(phone,): 9 for phone in "aik"}
    word = tuple(rng.choices("aik", k=9))

    def score(units):
        return math.prod((counts.get(unit, -0.5) + 0.5) / (sum(counts.values()) + 0.5) for unit in units)

    every = ([0, *(at for at in range(1, 9) if mask >> at & 1), 9] for mask in range(0, 512, 2))
    assert score(Viterbi(counts, "phones").cut(word)) == pytest.approx(
        max(score([word[a:b] for a, b in pairwise(ends)]) for ends in every)
    )
