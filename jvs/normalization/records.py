"""What normalizing returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from jvs.normalization.styles import FIELDS, TOKENS

Status = Literal["exact", "extended", "predicted", "review", "rejected"]
STATUSES: tuple[Status, ...] = ("exact", "extended", "predicted", "review", "rejected")
ACCEPTED = ("exact", "extended")
FLAGGED = ("review", "rejected")
MAX_DOUBT = 0.6  # the default of `max_doubt`
OWN_ORIGINS = frozenset(("lexicon", "variant"))  # those of the words that the model has


class Word(NamedTuple):
    """One word of a normalized row. `str()` gives `surface:reading`.

    Attributes:
        surface: Its slice of the cleaned text.
        reading: Its slice of the cleaned reading, or the predicted one if the row had none.
        token: The word as the model spells it, which is the same for all equivalent readings.
        origin: "lexicon" or "variant" for a word of the model; "dictionary" for one that only the default
            model has; "number", "latin", "symbol", "kanji" or "kana" for a derived one; "confirmed" for one
            that only a reviewer vouches for; or "unexplained".
    """

    surface: str
    reading: str
    token: str
    origin: str

    def __str__(self) -> str:
        return f"{self.surface}:{self.reading}"


@dataclass(frozen=True, slots=True)
class Normalized:
    """One row's result. `str()` gives its words, with spaces between them.

    Attributes:
        text: The text as given.
        reading: The reading as given, or "" if there was none.
        status: "exact", "extended", "predicted", "review" or "rejected".
        words: Each a `Word`. A rejected row has none.
        reason: Why the row is flagged, or None.
        id: The row's id, or None if it had none.
        suggestion: For a row under review, the reading with each unexplained span replaced by its likeliest
            one.
        cost: The path's cost under the model, lower being likelier. Only N-best lists have it.
        doubt: The probability that the reading is a slip, from 0 to 1. None if the row has no reading or is
            rejected, or if the model is from a release that had no doubt.
    """

    text: str
    reading: str
    status: Status
    words: tuple[Word, ...] = ()
    reason: str | None = None
    id: str | None = None
    suggestion: str | None = None
    cost: int | None = None
    doubt: float | None = None

    @property
    def accepted(self) -> bool:
        """Whether the status is `exact` or `extended`."""
        return self.status in ACCEPTED

    @property
    def tokens(self) -> list[str]:
        """Each word's token."""
        return [word.token for word in self.words]

    def __str__(self) -> str:
        return " ".join(map(str, self.words))


@dataclass(frozen=True, slots=True)
class Candidate:
    """A word on some complete path through a row.

    Attributes:
        word: The `Word`.
        start: Where it starts, in characters of the cleaned text.
        end: Where it ends.
        cost: Its own cost, lower being likelier.
        margin: How much dearer than the best path the best one through this word is.
    """

    word: Word
    start: int
    end: int
    cost: int
    margin: int


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why a row got its words: what `jvs normalize --explain` prints.

    Attributes:
        paths: The best results, each a `Normalized` with its `cost`. A flagged row has one.
        candidates: A `Candidate` for every word on a complete path.
    """

    paths: tuple[Normalized, ...]
    candidates: tuple[Candidate, ...]


_as_word = partial(tuple.__new__, Word)  # twice as fast as Word(), which runs Python code


def parse_words(line: str) -> tuple[Word, ...]:
    """Words from a line that the search wrote in the FIELDS style."""
    fields = iter(line.replace(" ", "\t").split("\t"))
    return tuple(map(_as_word, zip(fields, fields, fields, fields, strict=False))) if line else ()


def format_words(words: Sequence[Word], style: int) -> str:
    """The line that the search would write."""
    if style == FIELDS:
        return " ".join(map("\t".join, words))
    return " ".join([word.token for word in words] if style == TOKENS else map(str, words))
