"""The quick ways of loading and scoring, against plain ones."""

import random

import numpy as np
import pytest

import jvs
from jvs.formats.files import lines
from jvs.lm import arpa_trie, load, train
from jvs.lm.corpus import CorpusReader
from jvs.lm.language_model import model_arrays
from jvs.lm.vocabulary import END, SPECIAL_WORDS, UNKNOWN, ids_of, make_vocabulary


@pytest.fixture
def sections(sentences, tmp_path, monkeypatch):
    """The lines of each order of a model. A section spans many chunks, and outgrows its room."""
    monkeypatch.setattr(lines, "BLOCK_BYTES", 256)
    monkeypatch.setattr(arpa_trie, "_MOST_ROOM", 100)
    train(sentences(300), order=4).save(tmp_path / "sorted.arpa")
    return [
        part.split("\n")[1:] for part in (tmp_path / "sorted.arpa").read_text("utf-8").split("\n\n")[1:-1]
    ]


def written(sections, path):
    rows = ["\\data\\", *(f"ngram {n}={sum(map(bool, part))}" for n, part in enumerate(sections, 1))]
    rows += [row for n, part in enumerate(sections, 1) for row in (f"\\{n}-grams:", *part)]
    path.write_text("\n".join([*rows, "\\end\\\n"]), "utf-8")
    return path


def arrays(path):
    return {name: array.tolist() for name, array in model_arrays(load(path)).items()}


@pytest.mark.parametrize("arrangement", ["shuffled", "by last word", "reversed"])
def test_the_order_of_the_lines_does_not_matter(sections, tmp_path, arrangement):
    ids = {line.split("\t")[1]: number for number, line in enumerate(sections[0])}
    for part in sections[1:]:
        if arrangement == "shuffled":
            random.Random(0).shuffle(part)
        elif arrangement == "reversed":
            part.reverse()
        else:
            part.sort(key=lambda line: [ids[word] for word in line.split("\t")[1].split()[::-1]])
    assert arrays(written(sections, tmp_path / "other.arpa")) == arrays(tmp_path / "sorted.arpa")


@pytest.mark.parametrize("order", [2, 3])
def test_a_history_that_is_missed_late_loses_nothing_read_before(sections, sentences, tmp_path, plain, order):
    history = sections[order][-1].split("\t")[1].rsplit(" ", 1)[0]
    sections[order - 1] = [line for line in sections[order - 1] if line.split("\t")[1] != history]
    model = load(path := written(sections, tmp_path / "lacking.arpa"))
    expected, test = type(plain(model))(path), sentences(300)
    assert list(model.sentence_scores(test)) == pytest.approx(list(map(expected.sentence, test)), abs=1e-4)


@pytest.mark.parametrize("order", [2, 4])
def test_a_repeat_names_both_lines_across_chunks_and_blank_lines(sections, tmp_path, order):
    part = sections[order - 1]
    repeated = part[60]
    part[55:55], part[-3:-3] = ["", ""], ["", repeated]
    path = written(sections, tmp_path / "repeat.arpa")
    first, second = (n for n, line in enumerate(path.read_text("utf-8").split("\n"), 1) if line == repeated)
    with pytest.raises(jvs.InputError, match=f"line {second}: .* is on line {first} too"):
        load(path)


def test_numbers_of_every_length_are_read_as_python_reads_them(tmp_path):
    rng = random.Random(0)
    numbers = [
        f"-{rng.randrange(12)}.{''.join(rng.choices('0123456789', k=rng.randrange(13)))}"
        + rng.choice(["", "", "", "e-1"])
        for _ in range(3000)
    ]
    unigrams = ["-1\t</s>", *(f"{number}\tw{index}" for index, number in enumerate(numbers))]
    model = load(written([unigrams], tmp_path / "numbers.arpa"))
    assert model_arrays(model)["probabilities"][3:].tolist() == np.float32(list(map(float, numbers))).tolist()


def test_recent_words_have_the_ids_of_the_vocabulary():
    """Words of every length that differ in one byte, and more of them than the table holds."""
    rng = random.Random(0)
    words = sorted({bytes(rng.choices(b"!a\xe3", (1, 12, 1), k=rng.randint(1, 33))) for _ in range(60000)})
    vocabulary = make_vocabulary([*SPECIAL_WORDS, *words[::5], *words[1::5], *words[2::5]])
    text = rng.choices(words, k=100000)
    line = b"".join(word + rng.choice([b" ", b"\t", b"\0", b"  "]) for word in text) + b"\n"
    expected = [*np.maximum(ids_of(vocabulary, text), UNKNOWN).tolist(), END]
    assert CorpusReader(vocabulary).encode(line, False, None, 1).ids.tolist() == expected
