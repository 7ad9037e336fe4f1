"""The decoder against pynini's shortest path."""

import numpy as np
import pytest

from jvs.decoding import packed
from jvs.decoding.openfst import make_machine
from jvs.decoding.packed import ENDS_WORD, NO_HMM, input_code, pack, quantize
from jvs.decoding.results import best_paths
from jvs.decoding.search import Beams
from jvs.decoding.searcher import Search
from jvs.decoding.topology import Hmms, token_topology
from jvs.errors import InputError

pynini = pytest.importorskip("pynini")
STATES, HMMS, COLUMNS, SCALE, PENALTY = 7, 4, 5, 1.5, -0.75


def generate_graph(rng):
    """Arcs as (source, HMM + 1, word, cost, target). Epsilons have no cycle, and costs may be negative."""
    arcs = [(state, rng.integers(1, HMMS + 1), (state + 1) % STATES) for state in range(STATES)]
    arcs += [(rng.integers(STATES), rng.integers(1, HMMS + 1), rng.integers(STATES)) for _ in range(12)]
    order = rng.permutation(STATES)
    arcs += [
        (order[a], 0, order[b]) for a, b in (sorted(rng.choice(STATES, 2, replace=False)) for _ in range(6))
    ]
    arcs = [
        (source, hmm, rng.integers(4) * bool(hmm), rng.integers(-8, 64) / 16, target)
        for source, hmm, target in arcs
    ]
    finals = np.where(rng.random(STATES) < 0.5, rng.integers(32, size=STATES) / 16, np.inf)
    finals[0] = 1
    return make_machine(rng.integers(STATES), finals, [list(zip(*arcs, strict=True))])


def generate_hmms(rng):
    costs = np.where(rng.random((HMMS, 4, 4)) < 0.3, 2 * rng.random((HMMS, 4, 4)), np.inf).astype(np.float32)
    for state in range(4):
        costs[:, state, state], costs[:, state, (state + 1) % 4] = rng.random((2, HMMS))
    costs[:, 3, 3] = np.inf
    return Hmms(
        rng.integers(COLUMNS, size=(HMMS, 3), dtype=np.int32), np.arange(HMMS, dtype=np.int32), costs, False
    )


def machine_of(arcs, start, finals):
    machine = pynini.Fst()
    machine.add_states(1 + int(max(max(arc[0], arc[4]) for arc in arcs)))
    for source, label, word, cost, target in arcs:
        if cost < np.inf:
            machine.add_arc(int(source), pynini.Arc(int(label), int(word), float(cost), int(target)))
    for state, cost in finals.items():
        machine.set_final(state, float(cost))
    return machine.set_start(int(start))


def hmm_transducer(hmms):
    arcs = []
    for hmm, (columns, costs) in enumerate(zip(hmms.columns, hmms.costs, strict=True)):
        own = [3 * hmm + 1, 3 * hmm + 2, 3 * hmm + 3, 0]
        arcs += [
            (own[a], columns[b] + 1, (hmm + 1) * (a == 3), costs[a, b], own[b])
            for a in range(4)
            for b in range(3)
        ]
        arcs += [(own[a], 0, 0, costs[a, 3], 0) for a in range(3)]
    return machine_of(arcs, 0, {0: 0})


def ctc_transducer():
    """The textbook's: a state for the last symbol, with the blank last; but it cannot start with one."""
    symbols = range(1, COLUMNS + 1)
    arcs = [
        (a, b, b * (b not in (a, COLUMNS)), 0, b) for a in (0, *symbols) for b in symbols if a or b < COLUMNS
    ]
    return machine_of(arcs, 0, dict.fromkeys(symbols, 0))


def reference(graph, topology, scores, count):
    frames = [(at, column + 1, column + 1, -score, at + 1) for (at, column), score in np.ndenumerate(scores)]
    arcs = [
        (source, hmm, word, SCALE * cost - PENALTY * bool(word), target)
        for source, (hmm, word, cost, target) in zip(graph.sources, graph.arcs.tolist(), strict=True)
    ]
    whole = (
        machine_of(frames, 0, {len(scores): 0})
        @ topology
        @ machine_of(arcs, graph.start, dict(enumerate(SCALE * graph.finals)))
    )
    best = pynini.shortestpath(whole.project("output").rmepsilon(), nshortest=count, unique=True).paths()
    found = []
    while not best.done():
        found.append((float(best.weight()), tuple(str(label) for label in best.olabels() if label)))
        best.next()
    return sorted(found)


def decode(graph, hmms, scores, beam=np.inf, most=1 << 40, lattice_beam=0.0):
    codes = np.append(NO_HMM, input_code(np.arange(HMMS), ENDS_WORD))
    search = Search(hmms, Beams(float(beam), most, SCALE, PENALTY, lattice_beam))
    return search.run("u", pack(graph, codes), lambda: [scores], str, 0.01)


def cost_of(path):
    return -(path.acoustic + SCALE * path.lm + PENALTY * len(path.words))


@pytest.mark.parametrize("is_ctc", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_without_pruning_the_best_cost_is_pyninis(seed, is_ctc):
    rng = np.random.default_rng(seed)
    graph, scores = generate_graph(rng), -6 * rng.random((rng.integers(21, 30), COLUMNS), np.float32)
    hmms = token_topology([*"abcd", "<blk>"], is_ctc=True).hmms if is_ctc else generate_hmms(rng)
    expected = reference(graph, ctc_transducer() if is_ctc else hmm_transducer(hmms), scores, 60)
    assert decode(graph, hmms, scores).cost == pytest.approx(expected[0][0], abs=1e-3)
    best, *others = best_paths(decode(graph, hmms, scores, lattice_beam=20.0).lattice, 4)
    assert cost_of(best) == pytest.approx(expected[0][0], abs=1e-3)
    # Inside an arc only the best history goes on, so a runner-up may have lost its best alignment.
    costs = {words: cost for cost, words in expected}
    assert others and all(
        cost_of(path) > costs.get(path.words, expected[-1][0]) - 0.01 for path in (best, *others)
    )


def test_a_long_utterance_outgrows_the_first_room(monkeypatch):
    rng = np.random.default_rng(0)
    graph, hmms, scores = (
        generate_graph(rng),
        generate_hmms(rng),
        -6 * rng.random((3000, COLUMNS), np.float32),
    )
    roomy = decode(graph, hmms, scores, lattice_beam=1.0)
    monkeypatch.setattr("jvs.decoding.searcher._FIRST_SIZE", 2)
    tight = decode(graph, hmms, scores, lattice_beam=1.0)
    assert tight.cost == roomy.cost == pytest.approx(cost_of(best_paths(tight.lattice, 1)[0]))
    assert len(tight.lattice.arcs) == len(roomy.lattice.arcs)


@pytest.mark.parametrize("seed", range(5))
def test_pruning_finds_real_paths_and_never_better_ones(seed):
    rng = np.random.default_rng(seed)
    graph, hmms, scores = generate_graph(rng), generate_hmms(rng), -6 * rng.random((60, COLUMNS), np.float32)
    pruned = decode(graph, hmms, scores, beam=12, most=8)
    assert pruned.cost == pytest.approx(cost_of(best_paths(pruned.lattice, 1)[0]))
    assert not pruned.is_complete or pruned.cost >= decode(graph, hmms, scores).cost - 1e-9


def test_arcs_and_states_take_eight_bytes():
    graph = pack(generate_graph(np.random.default_rng(0)), np.arange(-1, HMMS))
    assert graph.arcs.itemsize == graph.states.itemsize == 8


def test_too_many_label_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(packed, "MOST_PAIRS", 3)
    with pytest.raises(InputError, match=r"2\^24"):
        pack(generate_graph(np.random.default_rng(0)), np.arange(-1, HMMS))


@pytest.mark.parametrize("bits", [1, 4, 6, 8])
def test_weights_get_their_nearest_level_and_zero_stays(bits):
    costs = np.append(np.random.default_rng(0).gamma(2, 3, 5000), 0).astype(np.float32)
    levels, chosen = quantize(costs, bits)
    assert len(levels) <= 1 << bits and levels[chosen[-1]] == 0
    assert np.abs(levels[chosen] - costs) == pytest.approx(
        np.abs(levels - costs[:, None]).min(axis=1), abs=1e-5
    )
    assert np.abs(levels[chosen] - costs).mean() < costs.max() / 2**bits / 2
