"""Take lattices as they come, and keep account of those that cannot be used."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from jvs.errors import InputError, option
from jvs.formats.vocabularies.tokens import is_silence
from jvs.lattice.lattice import Fault, Lattice, UnusableError, Weights
from jvs.lattice.rescoring import Expanded, expanded
from jvs.lm.language_model import LanguageModel

_SHOWN_FAULTS = 20


@dataclass
class Rescorer:
    """`lm_scale` and `word_penalty` take the place of the lattices' own."""

    old_lm: LanguageModel | None = None
    lm_scale: float | None = None
    word_penalty: float | None = None
    faults: dict[str, str] = field(default_factory=dict)
    _told: dict[str, None] = field(default_factory=dict)
    _words: int = 0
    _unknown_words: int = 0

    def __post_init__(self) -> None:
        if not 0 <= (self.lm_scale or 0) < 1e6:
            raise InputError(
                option("lm_scale") + f" must be a number such as 10, and not negative, not {self.lm_scale}"
            )
        if not math.fabs(self.word_penalty or 0) < 1e6:
            raise InputError(
                option("word_penalty") + f" must be a number such as -2, not {self.word_penalty}"
            )

    def expand(self, item: Lattice | Fault, models: Sequence[LanguageModel]) -> Expanded | None:
        if isinstance(item, Fault):
            self.faults[item.id] = item.problem
            return None
        if item.holds_old_lm and not self.old_lm:
            effect = "all of the graph's cost is dropped: that of pronunciations and silence too"
            self._told["Without " + option("old_lm") + ", " + effect] = None
        try:
            result = expanded(item, models, self.old_lm)
        except UnusableError as error:
            self.faults[item.id] = error.message
            return None
        known = result.is_known.max(axis=0).tolist()
        spoken = [
            is_known
            for word, is_known in zip(item.words, known, strict=True)
            if word and not is_silence(word)
        ]
        self._words, self._unknown_words = (
            self._words + len(spoken),
            self._unknown_words + spoken.count(False),
        )
        return result

    def weights(self, lattice: Lattice) -> Weights:
        own = lattice.weights
        if self.lm_scale is None and not own.is_stated:
            remedy = option("lm_scale") + " sets your recognizer's"
            self._told[f"The input gives no LM scale, so {own.lm_scale:g} is used; " + remedy] = None
        return own._replace(
            lm_scale=own.lm_scale if self.lm_scale is None else self.lm_scale,
            word_penalty=own.word_penalty if self.word_penalty is None else self.word_penalty,
        )

    def notices(self) -> Iterator[str]:
        yield from self._told
        if 5 * self._unknown_words > self._words:
            share = self._unknown_words / self._words
            yield f"The LM lacks {share:.0%} of the lattices' words; check that it is that recognizer's"
        for name, problem in list(self.faults.items())[:_SHOWN_FAULTS]:
            yield f"{name} has an empty hypothesis: " + problem
        if rest := list(self.faults)[_SHOWN_FAULTS:]:
            yield f"So do {len(rest):,} more: {', '.join(rest)}"
