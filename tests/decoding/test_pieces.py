"""Pieces that span words, against brute force."""

import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest

import jvs

FIXTURES = Path(__file__).parent.parent / "fixtures"
LETTERS = "山川田"
WORDS = ["山", "川", "山山", "田川", "川山田", "山田", "山田:ア"]  # the last two are spelled alike


def build_model(folder, sentences):
    pytest.importorskip("pynini")
    words = sorted({word for sentence in sentences for word in sentence})
    (folder / "lexicon").write_text("".join(f"{word} ア\n" for word in words))
    lm = jvs.lm.train(sentences, order=2)
    lm.save(folder / "lm.arpa")
    jvs.build_model(folder / "model", lexicon=folder / "lexicon", lm=folder / "lm.arpa")
    return folder / "model", lm


def build_graph(folder, model, tokens, topology="ctc"):
    (folder / "tokens").write_text("\n".join(tokens))
    return jvs.build_graph(folder / "graph", model=model, tokens=folder / "tokens", topology=topology)


@pytest.fixture(scope="module")
def ambiguous(tmp_path_factory):
    rng = random.Random(0)
    sentences = [WORDS, *(rng.choices(WORDS, k=3) for _ in range(12))]
    return build_model(tmp_path_factory.mktemp("ambiguous"), sentences)


def peaks(tokens, said):
    return 30 * np.eye(len(tokens))[[tokens.index(token) for token in said.split()]] - 30


def cuts(text, words):
    if not text:
        yield ()
    for word in filter(text.startswith, words):
        yield from ((word, *rest) for rest in cuts(text[len(word) :], words))


def best_by_text(scores, tokens, is_ctc):
    """Over every labelling of the frames. Without a blank, a run of one token may be several."""
    best = {}
    for path in itertools.product(range(len(tokens)), repeat=len(scores)):
        score = sum(row[column] for row, column in zip(scores, path, strict=True))
        runs = [(tokens[column], len(list(run))) for column, run in itertools.groupby(path)]
        ways = [
            [token * n for n in range(1, 2 if is_ctc else size + 1)]
            for token, size in runs
            if token != "<blk>"
        ]
        for text in map("".join, itertools.product(*ways)):
            best[text] = max(score, best.get(text, -math.inf))
    return best


@pytest.mark.parametrize("seed", range(12))
def test_the_best_sentences_and_their_scores_are_those_of_brute_force(ambiguous, tmp_path, seed):
    rng, is_ctc = random.Random(seed), seed % 4 > 0
    pieces = {"".join(rng.choices(LETTERS, k=rng.randint(2, 4))) for _ in range(4)}
    tokens = ["<blk>"] * is_ctc + [*LETTERS[: 2 + seed % 2], *sorted(pieces | {"田川山田"})]
    model, lm = ambiguous
    graph = build_graph(tmp_path, model, tokens, "ctc" if is_ctc else "hmm")
    scores = -np.random.default_rng(seed).uniform(0, 12, (3, len(tokens)))
    spelled = {word: [word] for word in WORDS[:-1]} | {WORDS[-2]: WORDS[-2:]}
    expected = {
        sentence: (acoustic, math.log(10) * lm.score(list(sentence)))
        for text, acoustic in best_by_text(scores.tolist(), tokens, is_ctc).items()
        for cut in cuts(text, spelled)
        for sentence in itertools.product(*map(spelled.get, cut))
    }
    totals = sorted((a + 0.5 * b - 0.25 * len(key) for key, (a, b) in expected.items()), reverse=True)
    settings = {"lm_scale": 0.5, "word_penalty": -0.25, "nbest": 3, "lattice_beam": 12}
    found = jvs.Decoder(graph.path, beam=200, **settings).decode(scores).nbest
    for hypothesis in found:
        assert hypothesis.lm * math.log(10) == pytest.approx(expected[hypothesis.tokens][1], abs=0.03)
    acoustic, language = expected[found[0].tokens]
    assert found[0].acoustic * math.log(10) == pytest.approx(acoustic, abs=1e-3)
    assert acoustic + 0.5 * language - 0.25 * len(found[0].tokens) == pytest.approx(totals[0], abs=0.03)


TOKENS = ["<blk>", *"東京の天気雨", "▁の天気", "京の天", "▁東京の天気、", "晴れ", "▁"]
SENTENCES = [["東京", "の", "天気"], ["雨", "の", "東京"], ["晴", "れ"]]


@pytest.fixture(scope="module")
def weather(tmp_path_factory):
    model, lm = build_model(folder := tmp_path_factory.mktemp("weather"), SENTENCES)
    return build_graph(folder, model, TOKENS), lm


@pytest.mark.parametrize("said", ["東 京 ▁の天気", "東 <blk> 京の天 京の天 気", "▁ ▁東京の天気、 <blk>"])
def test_a_piece_may_start_and_end_anywhere(weather, said):
    graph, lm = weather
    result = jvs.Decoder(graph.path).decode(peaks(TOKENS, said))
    assert result.nbest[0].tokens == ("東京", "の", "天気")
    assert result.nbest[0].lm == pytest.approx(lm.score(SENTENCES[0]), abs=0.01)
    assert all(word.start < word.end for word in result.words)
    assert all(one.end <= other.start for one, other in itertools.pairwise(result.words))


def test_a_letter_may_be_only_in_a_piece(weather):
    assert weather[0].notices == []
    assert jvs.Decoder(weather[0].path).decode(peaks(TOKENS, "晴れ")).nbest[0].tokens == ("晴", "れ")


def test_a_long_utterance_outlasts_the_searchs_record(weather):
    scores = np.tile(peaks(TOKENS, "東 京の天 気 <blk> 雨 ▁の天気") / 4, (1500, 1))
    assert jvs.Decoder(weather[0].path, beam=40).decode(scores).text == "東京の天気雨の天気" * 1500


def test_the_words_of_a_piece_share_its_time_and_are_rescored(weather, tmp_path):
    graph, lm = weather
    np.save(scores := tmp_path / "u.npy", peaks(TOKENS, "<blk> 東 京 <blk> ▁の天気 <blk>"))
    (tmp_path / "said.tsv").write_text("id\ttext\treading\nu\t東京の天気\tトーキョーノテンキ\n")
    shared = {"graph": graph.path, "frame_seconds": 0.1}
    jvs.decode(scores, tmp_path / "out", ctm=tmp_path / "decoded", lattices=tmp_path / "lattices", **shared)
    jvs.align(scores, tmp_path / "said.tsv", tmp_path / "aligned", **shared)
    for name in ("decoded", "aligned"):
        times = [line.split()[2:4] for line in (tmp_path / name).read_text().splitlines()]
        assert times == [["0.100", "0.200"], ["0.400", "0.050"], ["0.450", "0.050"]]
    jvs.rescore(tmp_path / "lattices", lm, tmp_path / "again")
    assert "東京 の 天気" in (tmp_path / "again").read_text()


def test_format_2_still_decodes():
    """Its model has 東京, の, 天気 and 雨, with TOKENS."""
    assert [jvs.graph_info(FIXTURES / f"graph-format-{version}").format for version in (1, 2)] == [1, 2]
    assert jvs.Decoder(FIXTURES / "graph-format-2").decode(peaks(TOKENS, "東 京の天 気")).text == "東京の天気"
