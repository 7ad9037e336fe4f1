"""Rescoring against every path of generated lattices."""

import csv
import math
import random

import pytest

import jvs
from jvs.lattice.hypotheses import as_sentence

WORDS = ["甲:コ", "乙:ト", "丙:ヘー", "丁:テー", "未知:ミチ"]
LN10 = math.log(10)


@pytest.fixture(scope="module")
def models():
    rng = random.Random(0)
    texts = (
        [rng.choices(words, k=rng.randint(1, 5)) for _ in range(40)]
        for words in (WORDS[:3], WORDS[1:4], WORDS[:4])
    )
    return [jvs.lm.train(text, order=order) for text, order in zip(texts, (4, 2, 3), strict=True)]


def generate(seed):
    """Links as (source, target, word, acoustic), between nodes 0 and 7."""
    rng = random.Random(seed)
    pairs = [(node, node + 1) for node in range(7)] + [sorted(rng.sample(range(8), 2)) for _ in range(10)]
    return [(*pair, rng.choice([*WORDS, "!NULL"]), round(-30 * rng.random(), 3)) for pair in pairs]


def all_paths(links, node=0):
    if node == 7:
        yield (), 0
    for source, target, word, score in links:
        if source == node:
            yield from (
                ((word,) * (word != "!NULL") + rest, score + more) for rest, more in all_paths(links, target)
            )


def ranked(links, score):
    best = {}
    for words, acoustic in all_paths(links):
        best[words] = max(acoustic + score(words), best.get(words, -math.inf))
    return sorted(best.items(), key=lambda path: -path[1])


def as_slf(links, name="u"):
    number = random.Random(1).sample(range(8), 8)
    lines = [
        f"UTTERANCE={name}",
        "lmscale=3 wdpenalty=-1.5",
        f"N=8 L={len(links)}",
        *(f"I={node}" for node in range(8)),
    ]
    lines += (f"J={j} S={number[s]} E={number[e]} W={w} a={a} l={-j}" for j, (s, e, w, a) in enumerate(links))
    return "\n".join(lines) + "\n"


def rescored(source, lm, folder, **options):
    jvs.rescore(source, lm, folder / "out.tsv", **options)
    with (folder / "out.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize("seed", range(12))
def test_the_best_paths_under_an_exact_mixture(models, tmp_path, seed):
    links, mixture = generate(seed), jvs.lm.mix(*models[:2], weight=0.3)
    (tmp_path / "u.slf").write_text(as_slf(links), "utf-8")
    expected = ranked(links, lambda words: 3 * LN10 * mixture.score(words) - 1.5 * len(words))[:5]
    rows = rescored(tmp_path / "u.slf", models[:2], tmp_path, weight=0.3, nbest=5, lattices=tmp_path / "new")
    assert [tuple(row["tokens"].split()) for row in rows] == [words for words, _ in expected]
    for row, (words, score) in zip(rows, expected, strict=True):
        assert LN10 * (float(row["acoustic"]) + 3 * float(row["lm"])) - 1.5 * len(words) == pytest.approx(
            score, abs=0.01
        )
    # What was written gives the same again.
    (tmp_path / "out.tsv").rename(tmp_path / "list.tsv")
    again = {"lm_scale": 3, "word_penalty": -1.5 / LN10}
    for source, options in ((tmp_path / "u.slf", {}), (tmp_path / "new", {}), (tmp_path / "list.tsv", again)):
        assert [row["tokens"] for row in rescored(source, mixture, tmp_path, **options)] == [
            rows[0]["tokens"]
        ]


def test_written_lattices_have_the_new_scores(models, tmp_path):
    (tmp_path / "u.slf").write_text(as_slf(generate(0), "a/b"), "utf-8")
    rescored(tmp_path / "u.slf", models[0], tmp_path, lattices=tmp_path / "new")
    (written,) = (tmp_path / "new").glob("*.slf")
    links = [
        dict(part.split("=") for part in line.split())
        for line in written.read_text("utf-8").splitlines()
        if line[0] == "J"
    ]

    def walk(node, words, total):
        leaving = [link for link in links if link["S"] == node]
        if not leaving:
            yield words, total
        for link in leaving:
            yield from walk(link["E"], words + [link["W"]] * (link["W"] != "!NULL"), total + float(link["l"]))

    paths = list(walk("0", [], 0))
    assert len(paths) == len(list(all_paths(generate(0))))
    assert [total for _, total in paths] == pytest.approx(
        [LN10 * models[0].score(words) for words, _ in paths], abs=1e-3
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_old_lm_is_taken_out_of_kaldis_graph_costs(models, tmp_path, seed):
    rng, old, new = random.Random(seed), models[2], models[0]
    paths = {
        tuple(rng.choices(WORDS, k=rng.randint(1, 4))): (9 * rng.random(), 3 * rng.random()) for _ in range(8)
    }
    lines, state = ["u "], 0
    for words, (acoustic, other) in paths.items():
        for place, word in enumerate(words):
            state += 1
            lines.append(
                f"{state - 1 if place else 0}\t{state}\t{WORDS.index(word) + 1}"
                + f"\t{other},{acoustic},1_2" * (not place)
            )
        lines.append(f"{state}\t{-LN10 * old.score(words)},0,")
    (tmp_path / "lat.txt").write_text("\n".join(lines) + "\n\n")
    (tmp_path / "words.txt").write_text(
        "<eps> 0\n" + "".join(f"{w} {n}\n" for n, w in enumerate(WORDS, 1)), "utf-8"
    )
    for old_lm, share in ((old, 1), (None, 0)):
        expected = sorted(
            paths, key=lambda words: paths[words][0] + 2 * (share * paths[words][1] - LN10 * new.score(words))
        )
        rows = rescored(tmp_path / "lat.txt", new, tmp_path, old_lm=old_lm, lm_scale=2, nbest=20)
        assert [tuple(row["tokens"].split()) for row in rows] == expected


LONG_NAMES = r"""# words on nodes, in base 10
VERSION=1.0 base=10
lmscale=0
NODES=4 LINKS=4
I=0 time=0 WORD=!SENT_START
I=1 time=0.5 WORD="\347\224\262:コ"
I=2 time=0.5 WORD=乙:ト
I=3 time=1 WORD=!SENT_END
J=0 START=0 END=1 acoustic=-2 language=-9
J=1 START=0 END=2 acoustic=-3 language=0
J=2 START=1 END=3 acoustic=0
J=3 START=2 END=3 acoustic=0
"""
JULIUS = """\
\t(-lmp2) pass2 LM weight = 0.0  ins. penalty = +9.0
Stat: adin_file: input speechfile: wav/a.wav
sentence1:  甲
wseq1: <s> 甲:コ </s>
score1: -9.0 (AM: -5.0  LM: -4.0)
sentence2:  甲 乙
wseq2: <s> 甲:コ 乙:ト </s>
score2: -19.0 (AM: -13.0  LM: -6.0)
Stat: adin_file: input speechfile: wav/b.wav
<search failed>
"""


def test_slf_in_its_long_form(models, tmp_path):
    (tmp_path / "x.lat").write_text(LONG_NAMES, "utf-8")
    best, _ = rescored(tmp_path / "x.lat", models[0], tmp_path, nbest=3)
    assert (best["id"], best["text"], best["reading"], best["acoustic"]) == ("x", "甲", "コ", "-2.0000")


def test_what_julius_prints(models, tmp_path):
    (tmp_path / "log").write_text("STAT: start\n" + JULIUS, "utf-8")
    assert [(row["id"], row["text"]) for row in rescored(tmp_path / "log", models[0], tmp_path)] == [
        ("a", "甲乙"),
        ("b", ""),
    ]


def test_an_unusable_lattice_is_named_and_counted(run, models, tmp_path):
    import gzip

    folder, links = tmp_path / "lattices", generate(0)
    folder.mkdir()
    texts = {
        "good": as_slf(links, "good"),
        "cyclic": as_slf([*links, (5, 2, "甲:コ", 0)], "cyclic"),
        "short": as_slf(links, "short")[:-200],
        "empty": "",
        "nan": as_slf([*links, (1, 2, "甲:コ", "nan")], "nan"),
    }
    for name, text in texts.items():
        (folder / f"{name}.slf").write_text(text, "utf-8")
    (folder / "zipped.slf.gz").write_bytes(gzip.compress(as_slf(links).encode())[:-30])
    (folder / "README").write_text("These are lattices.")
    models[0].save(tmp_path / "lm.arpa")
    done = run("rescore", folder, "--lm", tmp_path / "lm.arpa", "--strict", status=1)
    rows = dict(line.split("\t")[:2] for line in done.stdout.splitlines()[1:])
    assert sorted(rows) == sorted([*texts, "zipped"])
    assert [name for name, text in rows.items() if text] == ["good"]
    for name, cause in (
        ("cyclic", "cycle"),
        ("short", "cut short"),
        ("empty", "empty"),
        ("zipped", "gzip"),
        ("nan", "number"),
    ):
        assert any(
            line.startswith(name) and cause in line.split(": ", 2)[2] for line in done.stderr.splitlines()
        )


def test_no_cut_or_changed_file_crashes(models, tmp_path):
    rng, table = random.Random(0), "id\trank\tacoustic\twords\nu\t1\t-3\t甲:コ 乙:ト\nu\t2\t-4\t乙:ト\n"
    kaldi = "u\n0 1 甲:コ 1,2,\n0 1 0\n1 2 乙:ト 0.5,1,3_4\n2 0,0,\n\n"
    for text in (as_slf(generate(1)), LONG_NAMES, JULIUS, table, kaldi):
        for _ in range(60):
            at = rng.randrange(len(text))
            changed = rng.choice(
                [
                    text[:at],
                    text[:at] + rng.choice(["", "9", "-", "=", " ", "\n", "e999", "\\"]) + text[at + 1 :],
                ]
            )
            (tmp_path / "in").write_text(changed, "utf-8")
            try:
                assert rescored(tmp_path / "in", models[0], tmp_path, nbest=2, lattices=tmp_path / "new")
            except jvs.InputError as error:
                assert str(tmp_path / "in") in str(error)


def test_spaces_stay_only_between_latin_words():
    assert as_sentence(("t_o:", "ky_o:", "t_o"))[0] == "t_o: ky_o: t_o"
    assert as_sentence(("New", "York", "の", "10", ":", "30"))[0] == "New Yorkの10:30"
