"""P, O and D. The input labels of P and O say where in the row each arc is."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise, product

import pynini

from jvs.errors import InputError
from jvs.normalization.engines.fst.composition import Fst
from jvs.normalization.engines.recognizer.number_forms import kanji_forms
from jvs.text.cleaning import clean_text, fold_case
from jvs.text.phones import SILENT_PHONES, bare_phone, plain_phone, ways_to_say
from jvs.text.sounds import LENGTHENERS

Span = tuple[int, int]
_VOWELS = "aiueo"
_SILENCES = frozenset((*SILENT_PHONES, "<start>", "<finish>"))
_PARTICLES = {"ハ": ("は", "ワ"), "ヘ": ("へ", "エ")}
_NUMBER = re.compile(r"[0-9]+(?:[,.:/][0-9]+)*")


class Pronunciations:
    """Makes P. An input label is twice the offset that it reaches, and one more at a word's end."""

    def __init__(self, phones: Mapping[int, str], *, has_edges: bool) -> None:
        self._labels: dict[str, list[tuple[int, bool]]] = defaultdict(list)
        for label, name in phones.items():
            plain, is_long = plain_phone(name)
            self._labels[plain + ":" if is_long else plain].append((label, name.endswith(("_E", "_S"))))
        if not all(vowel in self._labels for vowel in _VOWELS[:2]):
            raise InputError("the graph's inputs are not Japanese phones; give one that is made of phones")
        self._silences = [label for label, name in phones.items() if bare_phone(name) in _SILENCES]
        # In a graph that jvs built, the last two symbols stand for the ends of the utterance.
        self._edges = sorted(phones)[-2:] if has_edges else [0, 0]

    def of(self, reading: str, text: str) -> Fst:
        """`text` says whether ハ and ヘ may be particles."""
        machine, size = pynini.Fst(), len(reading)
        machine.add_states(size + 4)
        start, closing, end = range(size + 1, size + 4)
        for label in {0, self._edges[0], *self._silences}:
            machine.add_arc(start, pynini.Arc(0, label, 0, 0))
        for label in (0, *self._silences):
            machine.add_arc(size, pynini.Arc(0, label, 0, closing))
        machine.add_arc(closing, pynini.Arc(0, self._edges[1], 0, end))
        for first, last, phones in dict.fromkeys(_ways(reading, text)):
            if all(phone in self._labels for phone in phones):
                states = pairwise([first, *(machine.add_state() for _ in phones[1:]), last])
                for (source, target), phone in zip(states, phones, strict=True):
                    for label, ends_word in self._labels[phone]:
                        machine.add_arc(source, pynini.Arc(2 * last + ends_word, label, 0, target))
        return machine.set_start(start).set_final(end).arcsort("olabel")


def _ways(reading: str, text: str) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """Each span of the reading with each way that a lexicon may write it."""
    for first, size in product(range(len(reading)), (1, 2)):
        kana, last = reading[first : first + size], first + size
        if len(kana) < size:
            continue
        ways = ways_to_say(kana)
        written, pronounced = _PARTICLES.get(kana, ("", ""))
        if written in text:
            ways = ways + ways_to_say(pronounced)
        for phones in ways:
            yield first, last, phones
            lengtheners = "ー" + LENGTHENERS[_VOWELS.index(phones[-1])] if phones[-1] in _VOWELS else ""
            end = last
            while end < len(reading) and reading[end] in lengtheners:
                end += 1
                yield first, end, (*phones[:-1], phones[-1] + ":")
                yield from ((end - 1, end, way) for other in lengtheners for way in ways_to_say(other))


def spelling_acceptor(text: str) -> tuple[Fst, list[Span]]:
    """O, and the span of each input label. Punctuation may be silent, and digits may be kanji."""
    machine, spans = pynini.Fst(), [(0, 0)]
    machine.add_states(len(text) + 1)

    def add(source: int, target: int, character: str, span: Span) -> None:
        machine.add_arc(source, pynini.Arc(len(spans), ord(character), 0, target))
        spans.append(span)

    for at, character in enumerate(fold_case(text)):
        add(at, at + 1, character, (at, at + 1))
        if not character.isalnum():
            machine.add_arc(at, pynini.Arc(0, 0, 0, at + 1))
    for number in _NUMBER.finditer(text):
        for form in kanji_forms(number[0]):
            states = pairwise([number.start(), *(machine.add_state() for _ in form.text[1:]), number.end()])
            places = pairwise(accumulate(form.widths.tolist(), initial=number.start()))
            for (source, target), character, span in zip(states, form.text, places, strict=True):
                add(source, target, character, span)
    return machine.set_start(0).set_final(len(text)).arcsort("olabel"), spans


def dictionary(surfaces: Mapping[int, str]) -> Fst:
    """D, as a tree of characters with the words at its leaves."""
    machine = pynini.Fst()
    states = {"": machine.add_state()}
    for label, surface in surfaces.items():
        spelled = fold_case(clean_text(surface))
        for end in range(1, len(spelled) + 1):
            if spelled[:end] not in states:
                states[spelled[:end]] = target = machine.add_state()
                machine.add_arc(states[spelled[: end - 1]], pynini.Arc(ord(spelled[end - 1]), 0, 0, target))
        if spelled:
            machine.add_arc(states[spelled], pynini.Arc(0, label, 0, 0))
    return machine.set_start(0).set_final(0).arcsort("ilabel")
