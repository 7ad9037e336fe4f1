"""Score one pair with strings and kernels alone. The arrays of a batch cost a hundred times as much.

This is a second way to the figures of `score_sides`, which still takes the unusual pairs and settings.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
from rapidfuzz.distance.Levenshtein import editops

from jvs.jit import Array
from jvs.scoring.counts import EDITS, Counts, CountTree, Selection
from jvs.scoring.edits import MATCHED, hypothesis_marks
from jvs.scoring.kinds import KINDS
from jvs.scoring.lenient_pieces import LONGEST_WHOLE
from jvs.scoring.pairs import INFERRED, MATCHES, PRONUNCIATION, SPELLING, WRONG
from jvs.scoring.plain_folding import fold_sentence
from jvs.scoring.rates import Rate, plain_rate
from jvs.scoring.results import Score
from jvs.scoring.scorer import Settings
from jvs.scoring.signatures import make_signature
from jvs.scoring.statistics import Sampling

if TYPE_CHECKING:
    from jvs.scoring.model_metrics import ScoringModel

_METRICS = ("ser", "ser_orthographic", "cer", "lenient_cer")
_NAME = "system 1"
_NO_ERRORS = (0,) * len(KINDS)
_rate = lru_cache(maxsize=1 << 12)(plain_rate)  # a Rate is frozen, and a sentence's counts are small
# The two texts, `raw`, how they match, the characters, the EDITS, the rates, and the errors by kind.
_Figures = tuple[str, str, bool, int, int, tuple[int, int, int], dict[str, Rate], Sequence[int] | None]


class PairScorer:
    """Safe to share between threads."""

    def __init__(self, settings: Settings, model: "ScoringModel | None") -> None:
        self._find, self._raw, self._metrics = None, settings.raw, settings.metrics
        if model:
            from jvs.scoring.one_finding import find_one

            self._find = partial(find_one, model)
        self._by_sound, self._has_kinds = "ser" in self._metrics, "lenient_cer" in self._metrics
        self._signature = make_signature(
            model.signature if model else "none",
            Sampling(0, settings.seed),
            raw=settings.raw,
            identical_kana=settings.identical_kana,
        )

    @staticmethod
    def takes(settings: Settings) -> bool:
        is_plain = not (settings.by or settings.join or settings.ignore_fillers)
        return is_plain and set(settings.metrics) <= set(_METRICS)

    def score(self, reference: str, reading: str, hypothesis: str, hypothesis_reading: str) -> Score | None:
        """None for a pair that needs `score_sides`."""
        said, heard = fold_sentence(reference, self._raw), fold_sentence(hypothesis, self._raw)
        characters = len(said[0])
        if not 0 < characters <= LONGEST_WHOLE or len(heard[0]) > LONGEST_WHOLE:
            return None
        kinds: Sequence[int] = _NO_ERRORS
        if said[0] == heard[0]:
            match, errors, deletions, insertions = SPELLING, 0, 0, 0
        else:
            edits = editops(said[0], heard[0])
            match, errors, marks = WRONG, len(edits), hypothesis_marks(edits)
            matched = marks.count(MATCHED)
            deletions, insertions = errors - len(marks) + matched, errors - characters + matched
            if self._find:
                found = self._find(
                    (reference, *said, reading), (hypothesis, *heard, hypothesis_reading), edits, marks
                )
                if found is None:
                    return None
                match, kinds = found[0] if self._by_sound else WRONG, found[1]
        rates = {
            "ser": _rate(int(match == WRONG), 1),
            "ser_orthographic": _rate(int(match != SPELLING), 1),
            "cer": _rate(errors, characters),
            "lenient_cer": _rate(errors - kinds[0], characters),
        }
        if self._metrics != _METRICS:
            rates = {name: rates[name] for name in self._metrics}
        edit_counts = errors - deletions - insertions, deletions, insertions
        figures = (reference, hypothesis, self._raw, match, characters, edit_counts)
        tree = _PairTree((*figures, rates.copy(), kinds if self._has_kinds else None))
        score = object.__new__(Score)  # a frozen class's own __init__ takes three times as long
        vars(score).update(
            name=_NAME,
            utterances=1,
            rates=rates,
            substitutions=edit_counts[0],
            deletions=deletions,
            insertions=insertions,
            matched=_MATCHED[self._by_sound][match].copy(),
            signature=self._signature,
            missing=[],
            unused=[],
            breakdown={},
            notices=[],
            error_kinds=dict(zip(KINDS, kinds, strict=False)) if self._has_kinds else None,
            _counts=tree,
        )
        return score


#: A Score's `matched`, by whether sounds were compared and by how the pair matches.
_MATCHED = [
    [{MATCHES[way]: int(way == match) for way in ways} for match in range(len(MATCHES))]
    for ways in ([SPELLING], [SPELLING, PRONUNCIATION, INFERRED])
]


class _PairTree(CountTree):
    """Makes its arrays only when they are asked for, which most callers never do."""

    __slots__ = ("_figures",)

    def __init__(self, figures: _Figures) -> None:
        self._figures, self._offset, self.numbered = figures, 0, 1

    @property
    def _children(self) -> list[Selection]:  # type: ignore[override]
        reference, hypothesis, raw, match, characters, edits, rates, kinds = self._figures
        counts = Counts(
            system=_NAME,
            raw=raw,
            has_ids=False,
            ids=["1"],
            errors={name: _column(rate.errors) for name, rate in rates.items()},
            totals={name: _column(rate.total) for name, rate in rates.items()},
            edits=dict(zip(EDITS, map(_column, edits), strict=True)),
            character_errors=_column(sum(edits)),
            characters=_column(characters),
            matches=_column(match),
            references=[reference],
            hypotheses=[hypothesis],
            error_kinds=dict(zip(KINDS, map(_column, kinds), strict=True)) if kinds else None,
        )
        return [Selection(counts, slice(None))]


def _column(number: int) -> Array:
    return np.array([number], np.int64)
