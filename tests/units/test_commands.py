"""Learning, applying, restoring and comparing, from files to files."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

import jvs
from jvs.text.phones import to_phones
from jvs.units.inventory import load_inventory

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "units-format-1"
# Joined, some of these look like each other.
TRICKY = [
    "東:ヒガシ",
    "京:キョー",
    "東京:ヒガシキョー",
    "京都:キョート",
    "都:ト",
    "東京都:ヒガシキョート",
    "1:2:イチタイニ",
    "。",
    "<unk>",
]
METHODS = [
    {"method": "compound"},
    {"method": "merge", "start": "words", "criterion": "mcc"},
    {"method": "merge", "start": "morphemes"},
    {"method": "merge", "start": "phones"},
    {"method": "merge", "start": "phones", "rare": 110},
    {"method": "merge", "rare": 110},
    {"method": "mdl"},
    {"method": "mdl", "start": "phones"},
]


def write(path, sentences):
    path.write_text("".join(" ".join(words) + "\n" for words in sentences))
    return path


@pytest.fixture(scope="module")
def corpus(example, tmp_path_factory):
    rng, words = random.Random(0), (example / "lexicon.txt").read_text().split()
    return write(
        tmp_path_factory.mktemp("units") / "text",
        (rng.choices(words, k=rng.randint(1, 8)) for _ in range(2000)),
    )


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("options", METHODS[:2])
def test_restoring_joined_words_is_exact(tmp_path, options, seed):
    rng = random.Random(seed)
    seen = rng.sample(TRICKY, 6)
    write(tmp_path / "train", (rng.choices(seen, k=6) for _ in range(60)))
    assert jvs.learn_units(tmp_path / "train", tmp_path / "units", size=8, **options).size == 8
    units = [token for token, unit in load_inventory(tmp_path / "units").units.items() if unit.parts]
    words = [*TRICKY, *seen * 4, *units[:3], "\u2060" + units[0]]
    lines = [" ".join(rng.choices(words, k=rng.randint(0, 9))) for _ in range(200)]
    (tmp_path / "text").write_text(
        "".join(f"{line}\t7\n" if line and seed % 2 else f"{line}\n" for line in lines)
    )
    jvs.apply_units(tmp_path / "units", tmp_path / "text", tmp_path / "applied")
    jvs.restore_units(tmp_path / "units", tmp_path / "applied", tmp_path / "restored")
    assert len((tmp_path / "applied").read_text().split()) < len((tmp_path / "text").read_text().split())
    assert (tmp_path / "restored").read_bytes() == (tmp_path / "text").read_bytes()


@pytest.mark.parametrize("options", METHODS, ids=str)
def test_units_make_a_recognizer(corpus, tmp_path, options):
    pytest.importorskip("pynini")
    units, text, lexicon, lm = (tmp_path / name for name in ("units", "text", "lexicon", "lm.arpa"))
    assert jvs.learn_units(corpus, units, size=90, **options).size == pytest.approx(90, rel=0.02)
    jvs.apply_units(units, corpus, text, lexicon=lexicon)
    jvs.lm.train(text, order=2, vocabulary=lexicon).save(lm)
    jvs.build_model(tmp_path / "model", lexicon=lexicon, lm=lm)
    tokens = [
        "<blk>",
        *sorted({phone for unit in load_inventory(units).units.values() for phone in unit.phones}),
    ]
    jvs.build_graph(
        tmp_path / "graph",
        model=tmp_path / "model",
        tokens=write(tmp_path / "tokens", zip(tokens, strict=True)),
    )
    np.save(
        tmp_path / "u.npy",
        30 * np.eye(len(tokens))[list(map(tokens.index, to_phones("キョートノレキシ")))] - 30,
    )
    jvs.decode(tmp_path / "u.npy", tmp_path / "heard.tsv", graph=tmp_path / "graph", beam=40)
    jvs.restore_units(units, tmp_path / "heard.tsv", tmp_path / "words.tsv")
    assert (tmp_path / "words.tsv").read_text().splitlines()[
        1
    ] == "u\t京都の歴史\tキョートノレキシ\t京都:キョート の:ノ 歴史:レキシ"


def test_a_compound_is_a_word_of_the_users_model(tmp_path):
    (tmp_path / "old").write_text("東京+名詞 t o o ky o o\n都+接尾辞 t o\n山+名詞 y a m a\n")
    jvs.build_model(tmp_path / "model", lexicon=tmp_path / "old")
    write(tmp_path / "text", [["東京+名詞", "都+接尾辞"]] * 3)
    jvs.learn_units(
        tmp_path / "text", tmp_path / "units", method="compound", size=1, model=tmp_path / "model"
    )
    jvs.apply_units(
        tmp_path / "units",
        tmp_path / "text",
        tmp_path / "out",
        lexicon=tmp_path / "new",
        model=tmp_path / "model",
    )
    assert (tmp_path / "new").read_text() == (
        tmp_path / "old"
    ).read_text() + "東京都:トオキョオト t o o ky o o t o\n"
    jvs.lm.train(tmp_path / "out", vocabulary=tmp_path / "new").save(tmp_path / "lm")
    jvs.build_model(tmp_path / "model", lexicon=tmp_path / "new", lm=tmp_path / "lm")
    assert jvs.Normalizer(tmp_path / "model").normalize("東京都", "トウキョウト").tokens == [
        "東京都:トオキョオト"
    ]


@pytest.mark.parametrize("size", [64, 70, 85, 100, 115])
def test_mdl_meets_the_size(corpus, tmp_path, size):
    assert jvs.learn_units(corpus, tmp_path / "units", method="mdl", size=size).size == pytest.approx(
        size, rel=0.02
    )


def test_sounds_become_the_words_that_the_lm_prefers(corpus, tmp_path):
    jvs.learn_units(corpus, tmp_path / "units", method="mdl", size=80)
    sentences = [["甘い:アマイ", "飴:アメ"], ["雨:アメ", "が:ガ", "降る:フル"]]
    jvs.apply_units(
        tmp_path / "units", write(tmp_path / "text", [*sentences, ["絵:ヌ", "。"]]), tmp_path / "sounds"
    )
    assert "飴" not in (tmp_path / "sounds").read_text()
    jvs.restore_units(
        tmp_path / "units", tmp_path / "sounds", tmp_path / "words", lm=jvs.lm.train(sentences * 5)
    )
    assert [line.split() for line in (tmp_path / "words").read_text().splitlines()] == [
        *sentences,
        ["ヌ:ヌ", "。"],
    ]


def test_morphemes_are_the_default_models(tmp_path):
    write(tmp_path / "text", [["東京都:トーキョート", "の:ノ"]])
    jvs.learn_units(tmp_path / "text", tmp_path / "units", method="merge", start="morphemes", size=0)
    jvs.apply_units(tmp_path / "units", tmp_path / "text", tmp_path / "cut")
    jvs.restore_units(tmp_path / "units", tmp_path / "cut", tmp_path / "words")
    assert (tmp_path / "cut").read_text() == "東京:トーキョー 都:ト の:ノ\n"
    assert (tmp_path / "words").read_text() == (tmp_path / "text").read_text()


def test_compare_gives_perplexity_per_phone(run, corpus, tmp_path, browser):
    jvs.learn_units(corpus, tmp_path / "phones", method="merge", start="phones", size=0)
    held = [["雨:アメ", "駅:エキ"], ["山:ヤマ"]]
    shown = run(
        "units",
        "compare",
        corpus,
        tmp_path / "phones",
        "--held-out",
        write(tmp_path / "held", held),
        "--json",
        "--html",
        tmp_path / "page.html",
    )
    words, phones = json.loads(shown.stdout)["inventories"]
    lm = jvs.lm.train(corpus)
    assert words["perplexity_per_phone"] == pytest.approx(10 ** (-sum(map(lm.score, held)) / 10))
    assert (words["size"], words["ngrams"], words["oov_rate"], phones["size"]) == (
        72,
        sum(lm.counts),
        0,
        phones["phones"],
    )
    write(tmp_path / "held", [["飴屋:アメヤ", "駅:エキ"]])
    compared = jvs.compare_units(corpus, tmp_path / "phones", held_out=tmp_path / "held")
    assert [one.oov_rate for one in compared.inventories] == [0.5, 0]
    browser.get((tmp_path / "page.html").as_uri())
    assert len(browser.find_elements("css selector", "svg circle")) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "compound"}, "give size="),
        ({"method": "mdl", "size": 9, "corpus_weight": 0.5}, "either size= or corpus_weight="),
        ({"method": "mdl", "size": 9, "criterion": "cc"}, "criterion= does nothing"),
        ({"method": "compound", "size": 9, "order": 2}, "order= is one of 3"),
        ({"method": "merge", "size": -1}, "size= cannot be -1"),
    ],
)
def test_bad_options(corpus, options, message):
    with pytest.raises(jvs.InputError, match=message):
        jvs.learn_units(corpus, **options)


def test_format_1_still_applies_and_damage_is_seen(tmp_path):
    write(tmp_path / "text", [["雨:アメ", "駅:エキ", "雨:アメ"]])
    jvs.apply_units(FORMAT_1, tmp_path / "text", tmp_path / "out")
    assert (tmp_path / "out").read_text() == "雨駅:アメエキ 雨:アメ\n"
    for data, message in ((FORMAT_1.read_bytes()[:-9], "cut short"), (b"text\n", "not a jvs unit inventory")):
        (tmp_path / "units").write_bytes(data)
        with pytest.raises(jvs.ModelError, match=message):
            jvs.apply_units(tmp_path / "units", tmp_path / "text")
