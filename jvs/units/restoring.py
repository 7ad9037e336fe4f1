"""Units back to words."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.lattice.lattice import NO_WORD, Lattice, Weights, make_arcs
from jvs.lattice.rescorer import Rescorer
from jvs.lm.language_model import LanguageModel
from jvs.lm.training import train
from jvs.text.kana import is_katakana
from jvs.text.phones import to_kana
from jvs.units.inventory import Inventory
from jvs.units.rewriting import ESCAPE, is_escaped, starting_units
from jvs.units.sounds import Dictionary, Phones, atoms_of, is_spoken, phones_of_kana, sound_token

_WEIGHTS = Weights(1.0, is_stated=True)
_STRAY_SCORE = -10.0  # for what is no word, besides the LM's score for it
_KEPT = "\x01"  # no word of a text has it
_WORDS = ""  # in the tree, the words that end at a node


class Restorer:
    """Joined words are parted exactly. Other units are read as the likeliest words under `lm`."""

    def __init__(self, inventory: Inventory, dictionary: Dictionary, lm: LanguageModel | None) -> None:
        self._inventory, self._rescorer = inventory, Rescorer(None, None, None)
        self._tree: dict[str, Any] = {}
        self._foreign: dict[str, None] = {}
        if inventory.start == "words":
            return
        self._lm = lm or train(
            [f"{word}\t{entry.times}" for word, entry in inventory.words.items()], order=1, counts=True
        )
        units = inventory.units.keys() - inventory.words.keys()
        if 2 * len(units.intersection(self._lm.words)) > len(self._lm.words):
            remedy = "give that of the words, as " + option("lm") + " or in " + option("model")
            raise InputError("this LM is of the units; " + remedy)
        new = dictionary.phones(word for word in self._lm.words if word not in inventory.words)
        new = {word: phones for word, phones in new.items() if phones}
        if inventory.is_of_sounds:
            spellings = [*new.items(), *((word, entry.phones) for word, entry in inventory.words.items())]
            spellings += [
                (word, (word,)) for word, entry in inventory.words.items() if entry.parts == (word,)
            ]
        else:
            cuts = starting_units(new, inventory.start, dictionary) if new else {}
            spellings = [(word, tuple(token for token, _ in units)) for word, units in cuts.items()]
            spellings += [(word, entry.parts) for word, entry in inventory.words.items()]
        for word, symbols in spellings:
            node = self._tree
            for symbol in symbols:
                node = node.setdefault(symbol, {})
            node.setdefault(_WORDS, []).append(word)

    def restore(self, units: Sequence[str]) -> Sequence[str]:
        leaves = [
            leaf.removeprefix(ESCAPE) if is_escaped(leaf, self._inventory) else leaf
            for unit in units
            for leaf in self._inventory.leaves(unit)
        ]
        if not (self._tree and leaves):
            return leaves
        symbols, are_phones = list[str](), list[bool]()
        for leaf in leaves:
            phones = self._phones(leaf)
            # The LM would pass over a marker, and the best path leave it out.
            symbols += phones or [_KEPT * is_silence(leaf) + leaf]
            are_phones += [True] * len(phones) or [False]
            if (
                self._inventory.is_of_sounds
                and not phones
                and is_spoken(leaf)
                and leaf not in self._inventory.units
            ):
                self._foreign[leaf] = None
        sources, targets, words, scores = zip(*self._arcs(symbols, are_phones), strict=True)
        lattice = Lattice("", *make_arcs(sources, targets, words, scores, np.zeros(len(words))), _WEIGHTS)
        if not (expanded := self._rescorer.expand(lattice, [self._lm])):
            return leaves
        return [word.removeprefix(_KEPT) for word in expanded.best_paths([1.0], _WEIGHTS, 1)[0].words]

    def notices(self) -> list[str]:
        some = f"{len(self._foreign):,} ({', '.join(token[:30] for token in islice(self._foreign, 3))})"
        return [f"Tokens that are not units of this inventory, and stay as they are: {some}"] * bool(
            self._foreign
        )

    def _phones(self, leaf: str) -> Phones:
        """None unless it is a sound."""
        unit, reading = self._inventory.units.get(leaf), parse_token(leaf).reading
        phones = unit.phones if unit else phones_of_kana([reading] * is_katakana(reading))
        if (
            not phones and (to_kana([leaf]) or to_kana([leaf, "a"])) and not is_silence(leaf)
        ):  # a phone that only new words have
            phones = (leaf,)
        return (
            phones
            if self._inventory.is_of_sounds and leaf == sound_token(phones, self._inventory.start)
            else ()
        )

    def _arcs(self, symbols: list[str], are_phones: list[bool]) -> Iterator[tuple[int, int, str, float]]:
        for start, symbol in enumerate(symbols):
            node = self._tree
            for end in range(start + 1, len(symbols) + 1):
                if not (node := node.get(symbols[end - 1], {})):
                    break
                yield from ((start, end, word, 0.0) for word in node.get(_WORDS, ()))
            if not are_phones[start]:
                yield start, start + 1, symbol, _STRAY_SCORE
                continue
            mora = atoms_of(symbols[start : start + 2], "morae")[0]
            if all(are_phones[start : start + len(mora)]) and to_kana(mora):
                yield start, start + len(mora), sound_token(mora, "morae"), _STRAY_SCORE
            yield start, start + 1, NO_WORD, 4 * _STRAY_SCORE  # a consonant without its vowel
