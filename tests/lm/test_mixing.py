import math

import pytest

import jvs
from jvs.lm import mix, prune, train


@pytest.fixture(scope="module")
def models(sentences):
    other_words = [line.replace("語1", "別") for line in sentences(100, 1, 12)]
    return (
        prune(train(sentences(200), order=4), size=250),
        train(other_words, order=2, smoothing="absolute"),
        train(["x 語2"], order=1),
    )


def probability(model, *words):
    """Nothing for a word that the model lacks; in a history, such a word is <unk>."""
    known = [word if (word,) in model.entries else "<unk>" for word in words]
    return model.probability(*known) * (known[-1] == words[-1])


@pytest.mark.parametrize("weights", [(0.3, 0.1), (1.0, 0.0), (0.0, 0.0)])
def test_the_mixture_is_exact_and_its_file_is_normalized(plain, models, sentences, weights):
    mixture, parts = mix(*models, weight=weights), list(map(plain, models))

    def expected(*words):
        return max(
            sum(
                weight * probability(part, *words)
                for weight, part in zip(mixture.weights, parts, strict=True)
            ),
            1e-99,
        )

    for sentence in [*sentences(20, 5, 30), "別 x 語1 未知"]:
        words = ["<s>", *(word if word in mixture else "<unk>" for word in sentence.split()), "</s>"]
        scores = [math.log10(expected(*words[:end])) for end in range(2, len(words) + 1)]
        assert [score.log10 for score in mixture.word_scores(sentence)] == pytest.approx(scores, abs=1e-5)
    merged = plain(mixture).check()
    assert set(merged.entries) == {key for part in parts for key in part.entries}
    for key in set(merged.entries) - {("<s>",)}:
        assert merged.probability(*key) == pytest.approx(expected(*key), rel=1e-4)


def test_the_fitted_weight_gives_the_least_perplexity(models, sentences):
    dev = sentences(60, 4) + sentences(40, 3, 12) + ["未知"]
    fitted = mix(*models[:2], dev=dev)
    best = min(
        range(1, 100),
        key=lambda share: mix(*models[:2], weight=share / 100).perplexity(dev).perplexity_without_oov,
    )
    assert fitted.weights[1] == pytest.approx(best / 100, abs=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight": 1.5}, "more than 1"),
        ({"weight": float("nan")}, "more than 1"),
        ({"weight": [0.1, 0.2]}, "1, not 2"),
        ({"weight": 0.5, "dev": ["a"]}, "not both"),
        ({"dev": ["未知"]}, "no word of the models"),
    ],
)
def test_bad_weights(models, options, message):
    with pytest.raises(jvs.InputError, match=message):
        mix(*models[:2], **options)
