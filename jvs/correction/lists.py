"""N-best lists, side by side. A single hypothesis is a list of one."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array

Hypotheses = Sequence[tuple[str, float | None]]  # the best first, with natural logs of probabilities
MOST_HYPOTHESES = 20
_NATS_A_DOUBLED_RANK = 1.2  # for lists without scores: about how Whisper's fall
_NOT_LETTERS = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")


class Lists(NamedTuple):
    texts: list[str]
    scores: Array  # over that of each list's first
    firsts: Array  # of each list, and then the number of texts

    @property
    def owners(self) -> Array:
        """Each text's list."""
        return np.arange(len(self.firsts) - 1).repeat(np.diff(self.firsts))


def letters_of(text: str) -> str:
    """Without punctuation and spaces, except between digits."""
    return _NOT_LETTERS.sub("", text)


def as_lists(utterances: Iterable[Hypotheses]) -> Lists:
    """Hypotheses that differ only in punctuation become one, with the sum of their probabilities."""
    texts, scores, firsts = list[str](), list[float](), [0]
    for hypotheses in utterances:
        if len(hypotheses) == 1:
            texts.append(hypotheses[0][0])
            scores.append(0)
        else:
            merged = _merged(hypotheses)
            texts += (text for text, _ in merged)
            scores += (score - merged[0][1] for _, score in merged)
        firsts.append(len(texts))
    return Lists(texts, np.array(scores, float), np.array(firsts))


def _merged(hypotheses: Hypotheses) -> list[tuple[str, float]]:
    has_scores = all(score is not None and math.isfinite(score) for _, score in hypotheses)
    merged: dict[str, tuple[str, float]] = {}
    for rank, (text, given) in enumerate(hypotheses, 1):
        score = (given or 0.0) if has_scores else -_NATS_A_DOUBLED_RANK * math.log2(rank)
        letters = letters_of(text)
        first, total = merged.get(letters, (text, -math.inf))
        merged[letters] = first, max(total, score) + math.log1p(math.exp(-abs(total - score)))
    return list(merged.values())[:MOST_HYPOTHESES]
