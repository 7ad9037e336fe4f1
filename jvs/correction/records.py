"""What correcting returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Reason = Literal["same sound", "near sound", "listed word", "another hypothesis", "nearest listed word"]
MIN_CONFIDENCE = 0.6


class Change(NamedTuple):
    """One stretch of a hypothesis that was replaced.

    Attributes:
        start: Where it starts, in characters of the best hypothesis as it was given.
        end: Where it ends.
        old: What stood there.
        new: What stands there now.
        reason: "same sound" or "near sound" for words of the domain's text; "listed word" for one of the
            list; "another hypothesis" for words from further down the N-best list; or "nearest listed word"
            in a closed list.
        confidence: The probability that the change is for the better, from 0 to 1.
    """

    start: int
    end: int
    old: str
    new: str
    reason: Reason
    confidence: float


@dataclass(frozen=True, slots=True)
class Correction:
    """One utterance's result. `str()` gives its text.

    Attributes:
        text: The corrected text.
        original: The best hypothesis, as it was given.
        changes: Each a `Change`, from left to right.
    """

    text: str
    original: str
    changes: tuple[Change, ...] = ()

    def __str__(self) -> str:
        return self.text


def corrected(original: str, changes: Sequence[Change]) -> Correction:
    parts, kept = list[str](), 0
    for change in changes:
        parts += original[kept : change.start], change.new
        kept = change.end
    return Correction("".join(parts) + original[kept:], original, tuple(changes))
