"""G, T, L and C: the four machines of a recognition graph."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jvs.decoding.openfst import ARC, Machine, finals_at, make_machine
from jvs.decoding.packed import ENDS_WORD, INSIDE_WORD, NO_HMM, SILENCE, input_code
from jvs.decoding.topology import FINISH, NO_UNIT, PAUSE, START, Topology
from jvs.jit import Array, kernel
from jvs.lattice.lattice import LN10
from jvs.lm.language_model import LanguageModel
from jvs.lm.trie import LOG_ZERO, NO_NODE, Trie, advance, shortened, suffix
from jvs.lm.vocabulary import END, UNKNOWN

# After the real words: what T inserts, and G's mark for backing off.
MARKS = ("<s>", "<sil>", "</s>", "#0")
_BACKOFF = 3
Pronunciations = Mapping[tuple[int, tuple[int, ...]], float]  # a word's label and its units: their cost


class PhoneSymbols(NamedTuple):
    """L's input: each unit inside a word and at its end, the three silences, and the auxiliary symbols."""

    units: int
    auxiliaries: int  # #0, #1 and so on; the last two stand for the ends of the utterance

    def of_unit(self, unit: int, *, ends_word: bool) -> int:
        return 1 + 2 * unit + ends_word

    def of_silence(self, which: int) -> int:
        return 1 + 2 * self.units + which

    def of_auxiliary(self, number: int) -> int:
        return 4 + 2 * self.units + number % self.auxiliaries

    def names(self, units: Sequence[str]) -> list[str]:
        spoken = (unit + end for unit in units for end in ("", "_E"))
        return [
            "<eps>",
            *spoken,
            "<start>",
            "<pause>",
            "<finish>",
            *(f"#{n}" for n in range(self.auxiliaries)),
        ]


def grammar(lm: LanguageModel, words: Sequence[str]) -> Machine:
    """G. Word `n` has the label `n + 1`; those that the LM lacks share <unk>, at the lowest order."""
    trie, ids = lm._trie, lm._ids(words)
    labels = np.zeros(trie.firsts[1], np.int32)
    labels[ids] = np.arange(1, len(words) + 1)
    labels[: END + 1] = 0
    arcs, sources = (
        np.zeros(len(trie.words) + len(trie.backoffs), ARC),
        np.zeros(len(trie.words) + len(trie.backoffs), np.int32),
    )
    finals = finals_at(len(trie.backoffs) + 1)
    count = _ngram_arcs(trie, labels, len(words) + 1 + _BACKOFF, sources, arcs, finals)
    lacking = np.flatnonzero(ids == UNKNOWN) + 1
    log10, after = lm._advance(NO_NODE, UNKNOWN)
    if log10 <= LOG_ZERO:  # without <unk>, they are as likely as the rarest word
        log10 = float(trie.probabilities[np.flatnonzero(labels)].min(initial=0))
    unknown = (0, lacking, lacking, np.log(max(len(lacking), 1)) - LN10 * log10, after + 1)
    return make_machine(
        lm.start + 1, finals, [(sources[:count], *(arcs[name][:count] for name in ARC.names or ())), unknown]
    )


def optional_silence(words: int, pause_cost: float | None) -> Machine:
    """T, from sentences with their silences to those without. A pause does not change G's state."""
    labels, marks = np.arange(1, words + 1), words + 1
    arcs = [
        (0, marks + START, 0, 0, 1),
        (1, marks + FINISH, 0, 0, 2),
        (1, marks + _BACKOFF, marks + _BACKOFF, 0, 1),
    ]
    pauses = [] if pause_cost is None else [(1, marks + PAUSE, 0, pause_cost, 1)]
    return make_machine(0, finals_at(3, 2), [*arcs, *pauses, (1, labels, labels, 0, 1)])


def lexicon(pronunciations: Pronunciations, words: int, topology: Topology) -> tuple[Machine, PhoneSymbols]:
    """L. A word's last unit is marked, so only homophones need a symbol to tell them apart."""
    sharing, taken = Counter(units for _, units in pronunciations), Counter[tuple[int, ...]]()
    symbols = PhoneSymbols(len(topology.units), max(sharing.values()) + 3)
    chains = []
    for (word, units), cost in pronunciations.items():
        taken[units] += 1
        chain = [symbols.of_unit(unit, ends_word=place == len(units)) for place, unit in enumerate(units, 1)]
        if sharing[units] > 1:
            # The word must be certain by its last HMM, which a C without context does not delay.
            chain.insert(len(chain) - (topology.contexts.ndim == 1), symbols.of_auxiliary(taken[units]))
        chains.append((word, chain, cost))
    for mark, chain in _marks(symbols, topology):
        chains.append((words + 1 + mark, chain, 0.0))
    lengths = np.array([len(chain) for _, chain, _ in chains])
    lasts = lengths.cumsum() - 1
    firsts, count = lasts - lengths + 1, int(lengths.sum())
    sources, targets, outputs, costs = (
        np.arange(count),
        np.arange(1, count + 1),
        np.zeros(count),
        np.zeros(count),
    )
    sources[firsts] = targets[lasts] = 0
    outputs[firsts], costs[firsts] = [word for word, _, _ in chains], [cost for _, _, cost in chains]
    inputs = np.array([symbol for _, chain, _ in chains for symbol in chain])
    return make_machine(0, finals_at(count, 0), [(sources, inputs, outputs, costs, targets)]), symbols


def _marks(symbols: PhoneSymbols, topology: Topology) -> list[tuple[int, list[int]]]:
    """The silences at both ends must be there if the model has them, except under CTC."""
    start, pause, finish = (
        [symbols.of_silence(which)] * (unit != NO_UNIT) for which, unit in enumerate(topology.silences)
    )
    begin, end = [symbols.of_auxiliary(-2)], [symbols.of_auxiliary(-1)]
    marks = [(START, start or begin), (FINISH, finish + end), (_BACKOFF, [symbols.of_auxiliary(0)])]
    optional = [(START, begin)] * bool(start) + [(FINISH, end)] * bool(finish)
    # A long pause sounds like the end, and the search must be able to go on from there.
    is_apart = topology.silences[FINISH] not in (NO_UNIT, topology.silences[PAUSE])
    marks += [(PAUSE, finish)] * (is_apart and not topology.hmms.is_ctc)
    return marks + [(PAUSE, pause)] * bool(pause) + optional * topology.hmms.is_ctc


def context_dependency(topology: Topology, symbols: PhoneSymbols) -> tuple[Machine, Array, Array]:
    """C, from HMMs to L's symbols. Also returns each input label's code, and the symbol at its centre.

    A label is an HMM and that symbol, so that tying never makes two words sound exactly alike. A state is
    the unit before and the symbol that waits for the next one; the first is the start, and the last the end.
    """
    units = np.array([NO_UNIT, *np.arange(symbols.units).repeat(2), *topology.silences])
    kinds = np.array([0, *[INSIDE_WORD, ENDS_WORD] * symbols.units, *[SILENCE] * 3])
    spoken, auxiliaries = (
        np.flatnonzero(units != NO_UNIT),
        np.arange(symbols.auxiliaries) + symbols.of_auxiliary(0),
    )
    if topology.contexts.ndim == 1:
        codes = np.concatenate(
            [
                [NO_HMM],
                input_code(topology.contexts[units[spoken]], kinds[spoken]),
                [NO_HMM] * len(auxiliaries),
            ]
        )
        centres = np.concatenate([[0], spoken, auxiliaries])
        return (
            make_machine(0, finals_at(1, 0), [(0, np.arange(1, len(codes)), centres[1:], 0, 0)]),
            codes,
            centres,
        )
    left, centre, right = np.meshgrid(
        np.arange(NO_UNIT, symbols.units), spoken, np.append(spoken, 0), indexing="ij"
    )
    keys = (
        input_code(topology.hmm_of(left, units[centre], units[right]), kinds[centre]).astype(np.int64)
        * len(units)
        + centre
    )
    distinct, labels = np.unique(keys, return_inverse=True)
    last, passed = (symbols.units + 2) * len(units), len(distinct) + 1 + np.arange(len(auxiliaries))
    sources, targets = (
        (left + 2) * len(units) + centre,
        np.where(right, (units[centre] + 2) * len(units) + right, last),
    )
    parts = [
        (sources, labels.reshape(keys.shape) + 1, np.where(right, right, auxiliaries[-1]), 0, targets),
        (0, passed[-1], spoken, 0, len(units) + spoken),  # the first symbol has no HMM before it
        (waiting := np.append(0, sources[:, :, 0])[:, None], passed[:-1], auxiliaries[:-1], 0, waiting),
    ]
    codes = np.concatenate([[NO_HMM], distinct // len(units), [NO_HMM] * len(auxiliaries)])
    return (
        make_machine(0, finals_at(last + 1, last), parts),
        codes,
        np.concatenate([[0], distinct % len(units), auxiliaries]),
    )


@kernel
def _ngram_arcs(
    trie: Trie, labels: Array, backoff_label: int, sources: Array, arcs: Array, finals: Array
) -> int:
    """G's state is the model's plus one. Returns the number of arcs."""
    count = 0
    for state in range(NO_NODE, len(trie.backoffs)):
        first, last = 0, trie.firsts[1]
        if state != NO_NODE:
            if shortened(trie, state) != state:
                continue
            first, last, arc = trie.children[state], trie.children[state + 1], arcs[count]
            arc.input, arc.output, arc.cost = backoff_label, 0, -LN10 * trie.backoffs[state]
            lower = suffix(trie, state)
            sources[count], arc.target = (
                state + 1,
                (lower if lower == NO_NODE else shortened(trie, lower)) + 1,
            )
            count += trie.backoffs[state] > LOG_ZERO
        for node in range(first, last):
            word = trie.words[node]
            log10, after = advance(trie, state, word)
            if word == END:
                finals[state + 1] = -LN10 * log10
            elif labels[word] and log10 > LOG_ZERO:
                arc, sources[count] = arcs[count], state + 1
                arc.input, arc.output, arc.cost, arc.target = (
                    labels[word],
                    labels[word],
                    -LN10 * log10,
                    after + 1,
                )
                count += 1
    return count
