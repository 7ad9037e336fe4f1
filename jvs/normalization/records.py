"""What normalizing returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from jvs.normalization.styles import FIELDS, TOKENS

Status = Literal["exact", "extended", "predicted", "review", "rejected"]
STATUSES: tuple[Status, ...] = ("exact", "extended", "predicted", "review", "rejected")
ACCEPTED = ("exact", "extended")
FLAGGED = ("review", "rejected")
OWN_ORIGINS = frozenset(("lexicon", "variant"))  # those of the words that the model has


class Word(NamedTuple):
    """`surface` and `reading` are slices of the cleaned row; `token` is the word as the model spells it."""

    surface: str
    reading: str
    token: str
    origin: str

    def __str__(self) -> str:
        return f"{self.surface}:{self.reading}"


@dataclass(frozen=True, slots=True)
class Normalized:
    """One row's result. `text` and `reading` are as given; `reading` is empty if none was."""

    text: str
    reading: str
    status: Status
    words: tuple[Word, ...] = ()
    reason: str | None = None
    id: str | None = None
    #: For a row under review, the reading with each unexplained span replaced by its likeliest one.
    suggestion: str | None = None
    #: The path's cost under the model, lower being likelier. Only N-best lists have it.
    cost: int | None = None

    @property
    def accepted(self) -> bool:
        return self.status in ACCEPTED

    @property
    def tokens(self) -> list[str]:
        return [word.token for word in self.words]

    def __str__(self) -> str:
        return " ".join(map(str, self.words))


@dataclass(frozen=True, slots=True)
class Candidate:
    """A word on some path through a row. `start` and `end` count characters of the cleaned text."""

    word: Word
    start: int
    end: int
    cost: int
    #: How much dearer than the best path the best one through this word is.
    margin: int


@dataclass(frozen=True, slots=True)
class Explanation:
    paths: tuple[Normalized, ...]
    candidates: tuple[Candidate, ...]


def parse_words(line: str) -> tuple[Word, ...]:
    """Words from a line that the search wrote in the FIELDS style."""
    fields = iter(line.replace(" ", "\t").split("\t"))
    return tuple(map(Word, fields, fields, fields, fields)) if line else ()


def format_words(words: Sequence[Word], style: int) -> str:
    """The line that the search would write."""
    if style == FIELDS:
        return " ".join(map("\t".join, words))
    return " ".join([word.token for word in words] if style == TOKENS else map(str, words))
