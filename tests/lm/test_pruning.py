import math

import pytest

import jvs
from jvs.lm import prune, train

SMOOTHINGS = ["kneser-ney", "absolute", "good-turing", "witten-bell"]


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("order", [2, 3, 5])
def test_pruned_and_grown_models_sum_to_one_and_meet_their_size(plain, sentences, smoothing, order):
    text, options = sentences(300, order), {"order": order, "smoothing": smoothing}
    full = train(text, **options)
    for size in (full.counts[0], 60, 150, 10**6):
        for model in (prune(full, size=size), train(text, grow_size=size, **options)):
            written = plain(model).check()
            assert sum(model.counts) == min(size, sum(full.counts))
            for sentence in sentences(10, 99):
                assert model.score(sentence) == pytest.approx(written.sentence(sentence), abs=1e-5)
    for model in (prune(full, threshold=1e-3), train(text, grow_threshold=1e-3, **options)):
        plain(model).check()
        assert full.counts[0] < sum(model.counts) < sum(full.counts)


def test_the_threshold_is_on_the_relative_entropy_of_dropping_each_ngram(plain, sentences):
    trained = train(sentences(300), smoothing="absolute")
    model, threshold, expected = plain(trained), 3e-4, set()
    for key in (key for key in model.entries if len(key) == 3):
        history = key[:2]
        listed = [word for word in model.words if (*history, word) in model.entries and word != key[2]]
        own, lower = (
            {word: model.probability(*words, word) for word in model.words}
            for words in (history, history[1:])
        )
        weight = (1 - sum(own[word] for word in listed)) / (1 - sum(lower[word] for word in listed))
        entropy = sum(
            own[word] * math.log(own[word] / (weight * lower[word])) for word in own if word not in listed
        )
        reached = model.probability(history[0].replace("<s>", "</s>")) * model.probability(*history)
        if math.expm1(reached * entropy) >= threshold:
            expected.add(key)
    assert len(expected) > 20
    assert {key for key in plain(prune(trained, threshold=threshold)).entries if len(key) == 3} == expected


def test_a_threshold_of_zero_changes_nothing(sentences):
    model = train(sentences(300), order=4)
    assert prune(model, threshold=0).perplexity(sentences(50, 2)).log10 == pytest.approx(
        model.perplexity(sentences(50, 2)).log10
    )


def test_growing_is_as_good_as_pruning(sentences):
    text, test = sentences(20000, words=400), sentences(2000, 2, words=400)
    pruned, grown = prune(train(text, smoothing="absolute"), size=4000), train(text, grow_size=4000)
    assert grown.perplexity(test).perplexity == pytest.approx(pruned.perplexity(test).perplexity, rel=0.02)


def test_a_size_below_the_vocabulary_is_refused(sentences):
    with pytest.raises(jvs.InputError, match="counts the model's"):
        prune(train(sentences(50)), size=5)
