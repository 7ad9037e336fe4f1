"""Both engines against brute force, on generated lexicons."""

import random

import numpy as np
import pytest

import jvs
from jvs.model.dictionary_model import Model
from jvs.model.lexicon import Entry, build_lexicon
from jvs.normalization.default_model import default_model
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.rules.store import load_rules
from jvs.text.cleaning import clean_reading, clean_text

CHARACTERS = "甲乙丙"
CONTEXTS = 4
# Each sound with the ways to write it down, after a kana that ends in o.
SPELLINGS = {
    "コ": ["コ"],
    "ジ": ["ジ", "ヂ"],
    "ビ": ["ビ", "ヴィ"],
    "トー": ["トー", "トウ", "トオ"],
    "ト": ["ト"],
}


def generate(seed):
    rng = random.Random(seed)
    words = [
        (
            "".join(rng.choices(CHARACTERS, k=rng.choice([1, 1, 2, 3]))),
            tuple(rng.choices(list(SPELLINGS), k=rng.choice([1, 1, 2]))),
            rng.randrange(-200, 2000),
            rng.randrange(CONTEXTS),
            rng.randrange(CONTEXTS),
        )
        for _ in range(30)
    ]
    connections = np.array(
        [[rng.randrange(-500, 500) for _ in range(CONTEXTS)] for _ in range(CONTEXTS)], np.int16
    )
    entries = [Entry(surface, (written(sounds, rng),), *costs) for surface, sounds, *costs in words]
    rows = []
    for _ in range(12):
        chosen = rng.choices(words, k=rng.randint(1, 4))
        sounds = sum((word[1] for word in chosen), ())
        if rng.random() < 0.3:
            sounds = tuple(rng.sample(sounds, len(sounds)))
        rows.append(("".join(word[0] for word in chosen), sounds, written(sounds, rng)))
    return words, Model(build_lexicon(entries), connections), rows


def written(sounds, rng):
    return "".join(rng.choice(SPELLINGS[sound]) for sound in sounds)


def all_paths(words, connections, text, sounds, context=0):
    """`sounds` is None for a row without a reading."""
    if not text and not sounds:
        yield int(connections[0, context]), ()
    for surface, said, cost, left, right in words:
        if text.startswith(surface) and (sounds is None or sounds[: len(said)] == said):
            for rest, path in all_paths(
                words, connections, text[len(surface) :], sounds and sounds[len(said) :], right
            ):
                yield cost + int(connections[left, context]) + rest, ((surface, said), *path)


def best_costs(words, model, text, sounds):
    """The cost of each different word sequence, cheapest first."""
    costs = {}
    for cost, path in sorted(all_paths(words, model.connections, text, sounds)):
        costs.setdefault(path, cost)
    return list(costs.values())


@pytest.mark.parametrize("seed", range(25))
def test_the_lazy_engine_finds_the_cheapest_paths(seed):
    words, model, rows = generate(seed)
    normalizer = jvs.Normalizer(model)
    for text, sounds, reading in rows:
        expected = best_costs(words, model, text, sounds)
        found = normalizer.nbest(text, reading, n=4)
        if expected:
            assert [(path.status, path.cost) for path in found] == [("exact", cost) for cost in expected[:4]]
            assert found[0].words == normalizer.normalize(text, reading).words
        else:
            assert found[0].status != "exact"
        if expected := best_costs(words, model, text[:4], None):
            assert [path.cost for path in normalizer.nbest(text[:4], n=4)] == expected[:4]


@pytest.mark.parametrize("seed", range(25))
def test_the_fst_engine_finds_the_same_cost(seed):
    pytest.importorskip("pynini")
    from jvs.normalization.engines.fst import composition as fst

    words, model, rows = generate(seed)
    engine = DictionaryEngine(model, load_rules())
    for text, sounds, reading in [*rows, (rows[0][0][:4], None, "")]:
        if expected := best_costs(words, model, text, sounds):
            assert fst.best_path(engine, text, reading).cost == expected[0]
            assert engine.lattice(text, reading).best_cost() == expected[0]


def test_the_engines_agree_with_the_default_model(normalizer, queries):
    pytest.importorskip("pynini")
    from jvs.normalization.engines.fst import composition as fst

    rows = list(jvs.read_transcripts(queries))
    assert list(jvs.Normalizer(engine="fst").normalize_all(rows)) == list(normalizer.normalize_all(rows))
    engine = DictionaryEngine(default_model(), load_rules())
    for row in normalizer.normalize_all(rows):
        if not row.reason:
            path = fst.best_path(engine, clean_text(row.text), clean_reading(row.reading))
            assert path.cost == normalizer.nbest(row.text, row.reading)[0].cost


def test_a_lattice_outlasts_later_searches():
    engine = DictionaryEngine(default_model(), load_rules())
    lattice = engine.lattice("東京都の3本", "トーキョートノサンボン")
    expected = lattice.best_hypotheses(3), lattice.candidates()
    engine.lattice("大阪", "")
    assert (lattice.best_hypotheses(3), lattice.candidates()) == expected
    assert [word.surface for word in expected[0][0].words] == ["東京", "都", "の", "3本"]


def test_a_space_breaks_a_tie_and_nothing_more():
    def cut(text, whole_cost):
        entries = [Entry("甲", ("コ",), 10), Entry("乙", ("ト",), 10), Entry("甲乙", ("コト",), whole_cost)]
        return str(
            jvs.Normalizer(Model(build_lexicon(entries), np.zeros((1, 1), np.int16))).normalize(text, "コト")
        )

    assert cut("甲 乙", 20) == "甲:コ 乙:ト"
    assert cut("甲 乙", 18) == "甲乙:コト"


def test_margins_are_the_cost_of_the_best_path_through_each_word():
    words, model, rows = generate(3)
    for text, sounds, reading in rows:
        paths = sorted(all_paths(words, model.connections, text, sounds))
        for candidate in jvs.Normalizer(model).explain(text, reading).candidates if paths else ():
            through = [cost - paths[0][0] for cost, path in paths if candidate.word.surface in dict(path)]
            assert candidate.margin in through
