"""Normalizing with a whole recognition graph."""

import random

import pytest

import jvs
from jvs.text.phones import to_phones

pynini = pytest.importorskip("pynini")
WORDS = {"東京": "トーキョー", "都": "ト", "は": "ワ", "二十": "ニジュー", "雨": "アメ", "飴": "アメ"}


@pytest.fixture(scope="module")
def graph(example_model, tmp_path_factory):
    return jvs.build_graph(tmp_path_factory.mktemp("graph") / "graph", model=example_model).path


def test_it_agrees_with_the_lazy_engine(graph, example, example_model):
    rng, words = random.Random(0), [line.split(":") for line in (example / "lexicon.txt").read_text().split()]
    rows = [
        tuple(map("".join, zip(*rng.choices(words, k=rng.randint(1, 6)), strict=True))) for _ in range(60)
    ]
    rows += [("東京の、天気。", "とうきょうのてんき"), ("雨を待つ", "アメヲマツ"), ("東京の天気", "")]
    found = list(jvs.Normalizer(engine="fst", graph=graph).normalize_all(rows))
    assert found == list(jvs.Normalizer(example_model).normalize_all(rows))


def test_the_cut_loses_a_path_that_the_whole_composition_has(graph):
    row = "週末の天気", "シューマツノテンキ"
    results = [jvs.Normalizer(engine="fst", graph=graph, cut=cut).normalize(*row) for cut in (1, 9, None)]
    assert [result.status for result in results] == ["rejected", "exact", "exact"]


def test_rows_without_a_path_say_why(graph):
    normalizer = jvs.Normalizer(engine="fst", graph=graph)
    assert "the graph gave no words" in normalizer.normalize("露天の雨", "ロテンノアメ").reason
    assert "is read オーサカ" in normalizer.normalize("大阪の天気", "キョートノテンキ").reason
    with pytest.raises(jvs.InputError, match="needs engine='fst'"):
        jvs.Normalizer(graph=graph)


@pytest.mark.parametrize("marks", [True, False])
def test_kaldis_lg(tmp_path, marks):
    """With doubled vowels, words that show no reading, and symbol tables a folder up."""
    phones, machine = {"<eps>": 0}, pynini.Fst()
    machine.set_start(machine.add_state()).set_final(0)
    for label, reading in enumerate(WORDS.values(), 1):
        said = [
            part for phone in to_phones(reading) for part in [phone.rstrip(":")] * (1 + phone.endswith(":"))
        ]
        said = [
            phone + mark * marks
            for phone, mark in zip(said, ["_B", *["_I"] * len(said[2:]), "_E"], strict=True)
        ]
        source = 0
        for phone in [*said, f"#{label}"]:
            target = 0 if phone[0] == "#" else machine.add_state()
            machine.add_arc(
                source, pynini.Arc(phones.setdefault(phone, len(phones)), label * (not source), 1, target)
            )
            source = target
    (tmp_path / "tmp").mkdir()
    pynini.determinize(machine).write(str(tmp_path / "tmp" / "LG.fst"))
    for name, symbols in (("phones", phones), ("words", ["<eps>", *(f"{word}+名詞" for word in WORDS)])):
        (tmp_path / f"{name}.txt").write_text("".join(f"{symbol} {n}\n" for n, symbol in enumerate(symbols)))
    result = jvs.Normalizer(engine="fst", graph=tmp_path).normalize(
        "東京都は20飴", "トウキョウトハニジュウアメ"
    )
    assert str(result) == "東京:トウキョウ 都:ト は:ハ 20:ニジュウ 飴:アメ"
    assert result.tokens[3] == "二十+名詞"
    (tmp_path / "words.txt").write_text("<eps> 0\n")
    with pytest.raises(jvs.InputError, match=r"not those of words\.txt"):
        jvs.Normalizer(engine="fst", graph=tmp_path)
