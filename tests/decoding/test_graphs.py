"""Building graphs: their weights against the LM's, their files, and what is refused."""

import math
import random
from pathlib import Path

import numpy as np
import pytest

import jvs
from jvs.decoding.gmm import Gmm, gmm_arrays
from jvs.decoding.hmmdefs import read_hmmdefs
from jvs.decoding.topology import htk_topology
from jvs.text.phones import to_phones

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "graph-format-1"
TIED = """~o <STREAMINFO> 1 2 <VECSIZE> 2<NULLD><USER><DIAGC>
~m "book1" <MEAN> 2 0 1 <VARIANCE> 2 1 2 <GCONST> 4.4
~m "book2" <Mean> 2 -1 3e0 <Variance> 2 0.5 4
~t "t" <TRANSP> 3 0 1 0 0 0.75 0.25 0 0 0
~h "a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 <NUMMIXES> 2 <TMIX> book 0.5*2 ~t "t" <ENDHMM>
~h "k+a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 <NUMMIXES> 2
<MIXTURE> 1 0.25 ~m "book1" <MIXTURE> 2 0.75 <MEAN> 2 5 5 <VARIANCE> 2 1 1 ~t "t" <ENDHMM>
~h "k-a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 ~m "book2" ~t "t" <ENDHMM>
"""


@pytest.fixture
def pynini():
    return pytest.importorskip("pynini")


@pytest.fixture(scope="module")
def triphone_graph(example_model, tmp_path_factory):
    pytest.importorskip("pynini")
    return Path(jvs.build_graph(tmp_path_factory.mktemp("triphones") / "graph", model=example_model).path)


def table(path):
    return {name: int(label) for name, label in map(str.split, path.read_text().splitlines())}


def chain(pynini, labels):
    machine = pynini.Fst()
    machine.add_states(len(labels) + 1)
    for state, label in enumerate(labels):
        machine.add_arc(state, pynini.Arc(label, label, 0, state + 1))
    return machine.set_start(0).set_final(len(labels))


@pytest.mark.parametrize("seed", range(8))
def test_a_sentence_has_its_triphones_and_the_lms_cost(pynini, triphone_graph, example, seed):
    rng, words = random.Random(seed), table(triphone_graph / "words.txt")
    sentence = rng.choices((example / "lexicon.txt").read_text().split(), k=rng.randint(1, 4))
    paths = pynini.Fst.read(str(triphone_graph / "R.fst")) @ chain(pynini, [words[word] for word in sentence])
    best = pynini.shortestpath(paths).paths()
    assert float(best.weight()) == pytest.approx(
        -math.log(10) * jvs.lm.load(example / "baseline.arpa").score(sentence), abs=0.02
    )
    names = list(table(triphone_graph / "inputs.txt"))
    phones = ["silB", *(phone for word in sentence for phone in to_phones(word.split(":")[1])), "silE"]
    triphones = map("{}-{}+{}".format, phones, phones[1:], phones[2:])
    assert [names[label].split("/")[0] for label in best.ilabels() if label] == ["silB", *triphones, "silE"]


def test_r_is_deterministic_but_for_its_epsilons(pynini, triphone_graph):
    graph = pynini.Fst.read(str(triphone_graph / "R.fst"))
    for state in graph.states():
        labels = [arc.ilabel for arc in graph.arcs(state) if arc.ilabel]
        assert len(labels) == len(set(labels))
    info = jvs.graph_info(triphone_graph)
    assert (info.states, info.arcs) == (graph.num_states(), sum(map(graph.num_arcs, graph.states())))


def test_mixtures_of_every_form_give_the_formulas_likelihoods(tmp_path):
    (tmp_path / "hmmdefs").write_text(TIED)
    features = np.random.default_rng(0).normal(1, 2, (9, 2))

    def density(mean, variance):
        return (
            np.exp(-((features - mean) ** 2) / 2 / variance) / np.sqrt(2 * np.pi * np.array(variance))
        ).prod(axis=1)

    first, second = density([0, 1], [1, 2]), density([-1, 3], [0.5, 4])
    expected = [(first + second) / 2, first / 4 + 0.75 * density([5, 5], [1, 1]), second]
    scores = Gmm(gmm_arrays(read_hmmdefs(tmp_path / "hmmdefs"), [0, 1, 2])).scores(features)
    assert scores == pytest.approx(np.log(expected).T, abs=1e-4)


def test_a_missing_triphone_falls_back(tmp_path):
    (tmp_path / "hmmdefs").write_text(TIED)
    topology, names = htk_topology(read_hmmdefs(tmp_path / "hmmdefs"), {"a-a+k": "k-a"})
    a, k = map(topology.units.index, "ak")
    chosen = [names[topology.hmm_of(*phones)] for phones in ((a, a, k), (k, a, a), (a, a, a), (a, k, k))]
    assert chosen == ["k-a", "k-a", "a", "k+a"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<DIAGC>", "<FULLC>", "line 1: <FULLC> is not supported"),
        ("2 0.5 4", "2 0 4", "variance is not positive"),
        ("<MEAN> 2 5 5", "<MEAN> 2 5", "should have 2 numbers"),
        ('2 ~m "book2"', '2 ~m "other"', "line 8: ~m 'other' is not defined"),
        ('"book2" ~t "t" <ENDHMM>', '"book2" ~t "t"', "cut short"),
        ("~o", "JBINHMM", "binary"),
    ],
)
def test_a_bad_model_names_its_fault(tmp_path, old, new, message):
    (tmp_path / "hmmdefs").write_text(TIED.replace(old, new))
    with pytest.raises(jvs.InputError, match=message):
        read_hmmdefs(tmp_path / "hmmdefs")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight_bits": 9}, "from 1 to 8"),
        ({"am": "a", "tokens": "b"}, "not both"),
        ({"hmm_list": "a"}, "go with am="),
    ],
)
def test_bad_options(example_model, tmp_path, options, message):
    with pytest.raises(jvs.InputError, match=message):
        jvs.build_graph(tmp_path / "graph", model=example_model, **options)


def test_format_1_still_decodes(tmp_path):
    """Its model has 雨 (a m e) and 駅 (e k i), under CTC."""
    np.save(tmp_path / "u.npy", 9 * np.eye(6)[[0, 1, 5, 2, 0, 2, 4, 3]] - 9)
    jvs.decode(tmp_path / "u.npy", tmp_path / "out.tsv", graph=FORMAT_1)
    assert (tmp_path / "out.tsv").read_text().splitlines()[1] == "u\t雨駅\tアメエキ\t雨:アメ 駅:エキ"
