"""Words to units."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.units.inventory import Inventory
from jvs.units.sounds import Dictionary, Phones, Start, atoms_of, sound_token
from jvs.units.subwords import Viterbi
from jvs.units.text import EDGE, Line, encode

# It goes before a new word that looks like a joined unit. Cleaning drops it, as any invisible character.
ESCAPE = "\u2060"
_NEVER = np.iinfo(np.int32).max
Units = list[tuple[str, Phones]]


def starting_units(words: dict[str, Phones], start: Start, dictionary: Dictionary) -> dict[str, Units]:
    if start == "words":
        return {word: [(word, phones)] for word, phones in words.items()}
    if start == "morphemes":
        parts = dictionary.morphemes(words)
        sounds = dictionary.phones({part for own in parts.values() for part in own} - words.keys()) | words
        return {word: [(part, sounds[part]) for part in own] for word, own in parts.items()}
    return {
        word: [(sound_token(atom, start), atom) for atom in atoms_of(phones, start)]
        for word, phones in words.items()
    }


def is_escaped(token: str, inventory: Inventory) -> bool:
    """Whether it looks like a joined unit, with any number of escapes before it."""
    unit = inventory.units.get(token.lstrip(ESCAPE))
    return bool(unit and unit.parts and not inventory.is_of_sounds)


class Rewriter:
    """`phones` has the inventory's units, and those that new words have needed."""

    def __init__(self, inventory: Inventory, dictionary: Dictionary) -> None:
        self._inventory, self._dictionary = inventory, dictionary
        self.phones = {token: unit.phones for token, unit in inventory.units.items()}
        self._tokens = ["", *inventory.units]
        self._ids = ids = {token: number for number, token in enumerate(self._tokens)}
        self._pieces = {word: [ids[part] for part in entry.parts] for word, entry in inventory.words.items()}
        joins = [
            (ids[parts[0]] << 32 | ids[parts[1]], ids[token])
            for token, (*_, parts) in inventory.units.items()
            if parts
        ]
        self._joins = np.array([*sorted(joins), (np.iinfo(np.int64).max, _NEVER)])
        counts = {unit.phones: unit.times for unit in inventory.units.values()}
        self._viterbi = Viterbi(counts, inventory.start) if inventory.method == "mdl" else None

    def apply(self, lines: Sequence[Line]) -> list[Line]:
        words = dict.fromkeys(chain.from_iterable(line.words for line in lines))
        self._learn([word for word in words if word not in self._pieces])
        ids = (
            encode(lines, {word: self._pieces[word] for word in words}).ids
            if lines
            else np.zeros(0, np.int32)
        )
        ids = ids[: _join_all(self._joins, ids, np.empty_like(ids))]
        ends = np.flatnonzero(ids == EDGE).tolist()
        tokens = list(map(self._tokens.__getitem__, ids.tolist()))
        return [
            Line(tokens[start + 1 : end], line.times)
            for line, start, end in zip(lines, [-1, *ends], ends, strict=False)
        ]

    def starts_as(self, word: str) -> list[str]:
        """The units of a word that was applied, before any are joined."""
        return [self._tokens[piece] for piece in self._pieces[word]]

    def _learn(self, words: list[str]) -> None:
        phones, start = self._dictionary.phones(words), self._inventory.start
        spoken = {word: said for word, said in phones.items() if said}
        if self._viterbi:
            cuts = {
                word: [(sound_token(unit, start), unit) for unit in self._viterbi.cut(said)]
                for word, said in spoken.items()
            }
        else:
            cuts = starting_units(spoken, start, self._dictionary) if spoken else {}
        for word in words:
            self._pieces[word] = [self._id_of(*unit) for unit in cuts.get(word, [(word, ())])]

    def _id_of(self, token: str, phones: Phones) -> int:
        token = ESCAPE * is_escaped(token, self._inventory) + token
        if token not in self._ids:
            self._ids[token], self.phones[token] = len(self._tokens), phones
            self._tokens.append(token)
        return self._ids[token]


@kernel
def _join_all(joins: Array, ids: Array, results: Array) -> int:
    """In each sentence, the earliest join first. `results` has what each id and the next would become."""
    start = kept = 0
    for end in range(len(ids)):
        if ids[end] != EDGE:
            continue
        first = kept
        for place in range(start, end + 1):
            ids[kept], results[kept], kept = ids[place], _NEVER, kept + 1
        for place in range(first, kept - 1):
            results[place] = _joined(joins, ids[place], ids[place + 1])
        while True:
            best = first
            for place in range(first, kept):
                best = place if results[place] < results[best] else best
            if results[best] == _NEVER:
                break
            ids[best], kept = results[best], kept - 1
            for place in range(best + 1, kept):
                ids[place], results[place] = ids[place + 1], results[place + 1]
            for place in range(max(best - 1, first), best + 1):
                results[place] = _joined(joins, ids[place], ids[place + 1])
        start = end + 1
    return kept


@inline
def _joined(joins: Array, left: int, right: int) -> int:
    key, low, count = left << 32 | right, 0, len(joins)
    while count > 1:
        half = count >> 1
        low, count = low + half * (joins[low + half, 0] <= key), count - half
    return int(joins[low, 1]) if joins[low, 0] == key else _NEVER
