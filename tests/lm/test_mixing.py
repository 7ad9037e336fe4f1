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


def test_kenlms_placeholder_for_the_start_is_no_probability(plain, tmp_path):
    half, quarter = math.log10(0.5), math.log10(0.25)
    unigrams = {
        "kenlm": f"0\t<s>\n{half}\t</s>\n{half}\ta\n",
        "irstlm": f"{quarter}\t<s>\t{math.log10(0.9 / 0.75)}\n{half}\t</s>\n{quarter}\ta\n",
    }
    for name, bigram in (("kenlm", f"{half}\t<s> a"), ("irstlm", "-1\t<s> <s>")):
        head = "\\data\\\nngram 1=3\nngram 2=1\n"
        (tmp_path / name).write_text(f"{head}\\1-grams:\n{unigrams[name]}\\2-grams:\n{bigram}\n\\end\\\n")
    merged = plain(mix(tmp_path / "kenlm", tmp_path / "irstlm", weight=0.1))
    merged.words.append("<s>")
    merged.check()
    assert merged.probability("<s>", "<s>") == pytest.approx(0.01)


@pytest.mark.parametrize("smoothing", ["absolute", "kneser-ney"])
def test_the_tiny_mass_that_large_counts_leave_survives_pruning_and_mixing(sentences, smoothing):
    log = [f"{line}\t{10**8 // rank**3 + 1}" for rank, line in enumerate(sentences(200), 1)]
    model, test = train(log, order=4, smoothing=smoothing), sentences(100, 3)
    assert "1" not in model
    for same in (prune(model, threshold=0), mix(model, model).merge(), prune(mix(model, model), size=1e30)):
        assert list(same.sentence_scores(test)) == pytest.approx(list(model.sentence_scores(test)), abs=1e-3)
