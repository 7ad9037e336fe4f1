"""A flagged row as the review page holds it, and what is wrong with it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from jvs.errors import Kind, Message
from jvs.normalization import outcomes
from jvs.normalization.records import Normalized, Word
from jvs.normalization.results import Results
from jvs.text.cleaning import clean_reading
from jvs.text.kana import to_hiragana, to_katakana

# templates/review/labels.js has a label for each kind of fault.
_KINDS_OF_OUTCOME = {
    outcomes.NO_WORDS: "no_words",
    outcomes.TOO_LONG: "too_long",
    outcomes.NOT_KANA: "not_kana",
    outcomes.NOT_IN_GRAPH: "not_in_graph",
}
_KINDS_OF_PROBLEM = (Kind.MISSING_READING, Kind.MISSING_TEXT, Kind.ONLY_NOISE)


class Fault(NamedTuple):
    """What the rows of a group have in common: a faulty word, or only the kind of their rejection."""

    kind: str
    surface: str = ""
    reading: str = ""

    @property
    def is_word(self) -> bool:
        return bool(self.surface or self.reading)


class FlaggedRow(NamedTuple):
    id: str
    text: str
    reading: str
    reason: str
    words: str  # in the FIELDS style, which takes far less memory than records
    faults: tuple[Fault, ...]  # one for each unexplained word, in order; or the one of a rejected row
    doubt: float | None = None
    audio: str | None = None  # a URL from `AudioFinder`
    original: tuple[str, str] | None = None  # the input's text and reading, if a correction replaced them

    @property
    def characters(self) -> int:
        return sum(map(len, (self.id, self.text, self.reading, self.reason, self.words)))


def faults_of(results: Results, index: int, row: Normalized) -> tuple[Fault, ...]:
    has_reading = any(map(str.isalnum, row.reading))
    words = [word for word in row.words if word.origin == "unexplained"]
    if not words:
        return (Fault(_kind_of_rejection(results, index)),)
    return tuple(Fault(_kind_of_word(word, has_reading), word.surface, word.reading) for word in words)


def _kind_of_word(word: Word, has_reading: bool) -> str:
    if not has_reading:
        return "unknown"
    if not word.surface:
        return "extra"
    return "misread" if word.reading else "left_out"


def _kind_of_rejection(results: Results, index: int) -> str:
    problem = results.rows.problems.get(index)
    if problem is None:
        return _KINDS_OF_OUTCOME.get(int(results.output.outcomes[index]), "no_path")
    if isinstance(problem, Message) and problem.kind in _KINDS_OF_PROBLEM:
        return str(problem.kind)
    return "unreadable"


def cut_reading(reading: str, words: Sequence[Word]) -> list[str]:
    """The reading cut around its unexplained words, which are the odd pieces.

    The pieces keep the transcriber's script, spaces and punctuation. Where that cannot be done, as in
    a row without a reading, they are made of the words' own readings.
    """
    cleaned = [""]
    for word in words:
        if word.origin == "unexplained":
            cleaned += word.reading, ""
        else:
            cleaned[-1] += word.reading
    if "".join(cleaned) == reading:
        return cleaned
    as_given = _cut_as_given(reading, cleaned)
    if list(map(clean_reading, as_given)) == cleaned:
        return as_given
    return cleaned if to_katakana(reading) == reading else list(map(to_hiragana, cleaned))


def _cut_as_given(reading: str, cleaned: Sequence[str]) -> list[str]:
    """Cleaning a longer start of a reading never gives less, so each cut is found by bisection."""

    def cleaned_length(end: int) -> int:
        return len(clean_reading(reading[:end]))

    places, cuts, length = range(len(reading) + 1), [0], 0
    for kept, faulty in zip(cleaned[::2], cleaned[1::2], strict=False):
        start = bisect_right(places, length + len(kept), key=cleaned_length) - 1
        length += len(kept) + len(faulty)
        end = max(start, bisect_left(places, length, key=cleaned_length))
        # A voicing mark that is written apart, as in ｶﾞ, belongs to the kana before it.
        while end < len(reading) and reading[end] in "ﾞﾟ゛゜\u3099\u309a":
            end += 1
        cuts += start, end
    return [reading[start:end] for start, end in zip(cuts, [*cuts[1:], len(reading)], strict=True)]
