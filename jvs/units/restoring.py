"""Units back to words."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from jvs.formats.tokens import parse_token
from jvs.lattice.lattice import NO_WORD, Lattice, Weights, make_arcs
from jvs.lattice.rescorer import Rescorer
from jvs.lm.model import LanguageModel
from jvs.lm.training import train
from jvs.text.kana import is_katakana
from jvs.text.phones import to_kana
from jvs.units.inventory import Inventory
from jvs.units.rewriting import ESCAPE, is_escaped, starting_units
from jvs.units.sounds import Dictionary, atoms_of, phones_of_kana, sound_token

_WEIGHTS = Weights(1.0, is_stated=True)
_STRAY_SCORE = -10.0  # for what is no word, besides the LM's score for it
_WORDS = ""  # in the tree, the words that end at a node


class Restorer:
    """Joined words are parted exactly. Other units are read as the likeliest words under `lm`."""

    def __init__(self, inventory: Inventory, dictionary: Dictionary, lm: LanguageModel | None) -> None:
        self._inventory, self._rescorer = inventory, Rescorer(None, None, None)
        self._tree: dict[str, Any] = {}
        if inventory.start == "words":
            return
        self._lm = lm or train(
            [f"{word}\t{entry.times}" for word, entry in inventory.words.items()], order=1, counts=True
        )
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
        symbols = [symbol for leaf in leaves for symbol in self._symbols(leaf)]
        sources, targets, words, scores = zip(*self._arcs(symbols), strict=True)
        lattice = Lattice("", *make_arcs(sources, targets, words, scores, np.zeros(len(words))), _WEIGHTS)
        expanded = self._rescorer.expand(lattice, [self._lm])
        return expanded.best_paths([1.0], _WEIGHTS, 1)[0].words if expanded else leaves

    def _symbols(self, leaf: str) -> Sequence[str]:
        """Its phones if it is a sound; else itself."""
        unit, start, reading = (
            self._inventory.units.get(leaf),
            self._inventory.start,
            parse_token(leaf).reading,
        )
        phones = unit.phones if unit else phones_of_kana([reading] * is_katakana(reading))
        return (
            phones
            if self._inventory.is_of_sounds and phones and leaf == sound_token(phones, start)
            else [leaf]
        )

    def _arcs(self, symbols: list[str]) -> Iterator[tuple[int, int, str, float]]:
        for start, symbol in enumerate(symbols):
            node = self._tree
            for end in range(start + 1, len(symbols) + 1):
                if not (node := node.get(symbols[end - 1], {})):
                    break
                yield from ((start, end, word, 0.0) for word in node.get(_WORDS, ()))
            is_phone = (
                self._inventory.is_of_sounds and len(symbol) <= 2 and symbol.isascii() and symbol[0].isalpha()
            )
            mora = atoms_of(symbols[start : start + 2], "morae")[0]
            if is_phone and all(len(part) <= 2 for part in mora) and to_kana(mora):
                yield start, start + len(mora), sound_token(mora, "morae"), _STRAY_SCORE
            # A consonant without its vowel is dropped.
            yield start, start + 1, NO_WORD if is_phone else symbol, _STRAY_SCORE * (4 if is_phone else 1)
