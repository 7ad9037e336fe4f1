"""The lexicon's own words, as the learned weights know them."""

from collections.abc import Mapping

import numpy as np

from jvs.jit import Array
from jvs.model import knowledge
from jvs.model.dictionary_model import Model
from jvs.model.knowledge import make_keys
from jvs.model.lexicon import sound_list, surface_list
from jvs.model.sources.unidic import describe_contexts
from jvs.normalization.phrases.evidence import Listed, category_of, grades, part_of
from jvs.text.cleaning import fold_case
from jvs.text.kana import to_katakana, unvoiced
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key

_COST_STEP = 2500
_PARTICLES = str.maketrans("ハヘ", "ワエ")
_STRATA = {"和": knowledge.NATIVE, "漢": knowledge.SINO_JAPANESE}


class WordKeys:
    """`keys` is complete once `add_evidence` has seen every part of the other dictionaries."""

    def __init__(self, base: Model) -> None:
        entries, self._sounds = base.lexicon.table.entries, sound_list(base.lexicon)
        spellings = fold_case(as_lines(surface_list(base.lexicon))).split("\n")[:-1]
        self._spellings, self._costs = _where_weighed(spellings, self._sounds), entries["cost"]
        self._parts = np.array([part_of(spelling) if spelling else -1 for spelling in self._spellings])
        by_context = np.zeros(len(base.context_numbers), np.int64)
        by_context[base.context_numbers] = [
            category_of(name) | _STRATA.get(stratum, 0) for name, stratum in describe_contexts()
        ]
        profiles = by_context[entries["left"]] | length_and_cost(self._spellings, self._costs)
        self.keys = make_keys(self._spellings, self._sounds, profiles)

    def add_evidence(self, part: int, listed: Mapping[str, list[Listed]]) -> dict[str, set[str]]:
        """Returns the lexicon's sounds for each spelling of this part."""
        chosen = np.flatnonzero(self._parts == part)
        words = [(self._spellings[index], self._sounds[index]) for index in chosen.tolist()]
        known: dict[str, set[str]] = {}
        for spelling, sound in words:
            known.setdefault(spelling, set()).add(sound)
        evidence = [
            grades(listed.get(spelling, ()), sound, cost) | _voicing(sound, known[spelling])
            for (spelling, sound), cost in zip(words, self._costs[chosen].tolist(), strict=True)
        ]
        self.keys["profile"][chosen] |= np.array(evidence, np.uint32)
        return known


def length_and_cost(spellings: list[str], costs: Array) -> Array:
    lengths = np.minimum(list(map(len, spellings)), knowledge.LENGTH >> knowledge.LENGTH_SHIFT)
    steps = np.clip(costs.astype(np.int64) // _COST_STEP, 0, knowledge.COST >> knowledge.COST_SHIFT)
    return lengths << knowledge.LENGTH_SHIFT | steps << knowledge.COST_SHIFT


def _where_weighed(spellings: list[str], sounds: list[str]) -> list[str]:
    """Empty for punctuation, and for kana that are said as they are spelled."""
    spelled, said = (
        sound_key(to_katakana(as_lines(side)).translate(_PARTICLES)).split("\n")
        for side in (spellings, sounds)
    )
    return [
        spelling if sound and sound != as_spelled else ""
        for spelling, sound, as_spelled in zip(spellings, said, spelled, strict=False)
    ]


def _voicing(sound: str, readings: set[str]) -> int:
    is_voiced = len(readings) > 1 and unvoiced(sound) != sound and unvoiced(sound) in readings
    return knowledge.VOICED if is_voiced else 0
