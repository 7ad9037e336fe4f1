"""The page that `jvs normalize --html` and `jvs corpus` write."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from jvs.errors import joined_messages, option
from jvs.formats.vocabularies.tokens import parse_token
from jvs.normalization.records import FLAGGED, OWN_ORIGINS, Normalized, Word
from jvs.reports.pages import render_page
from jvs.text.kana import to_katakana

_SHOWN_ROWS = 2000
_SHOWN_WORDS = 100
_COUNTED_WORDS = 400000
_MEANINGS = {
    "exact": "every word is a word of the model",
    "extended": "some words are new to the model",
    "predicted": "no reading was given, so the model chose one",
    "review": "the text does not explain part of the reading",
    "rejected": "the row is unusable",
}


LEFT_OUT = {
    "lower_rank": "below the first of their N-best list",
    "excluded_by_id": "held out by id",
    "excluded_by_text": "held out by text",
    "low_confidence": "below the confidence threshold",
    "flagged": "flagged for review",
    "no_reading": "without a reading (" + option("include_predicted", True) + " keeps them)",
    "zero_count": "with a count of 0",
    "not_sampled": "not drawn for the sample",
}
NewWords = Counter[tuple[str, str, str]]  # by spelling, pronunciation and origin


def describe_left_out(counts: Mapping[str, int]) -> str:
    return joined_messages("; ", (f"{count:,} " + LEFT_OUT[reason] for reason, count in counts.items()))


def new_words_of(words: Iterable[Word]) -> Iterator[tuple[str, str, str]]:
    for word in words:
        if word.origin not in OWN_ORIGINS:
            token = parse_token(word.token)
            yield token.surface, token.reading or word.reading, word.origin


class ReviewPage:
    def __init__(self, title: str) -> None:
        self._title = title
        self._flagged: list[Normalized] = []
        self._new_words: NewWords = Counter()

    def add(self, flagged: Iterable[Normalized], new_words: NewWords) -> None:
        """Bare numbers are left out, since they would crowd out the words that a lexicon could use."""
        self._flagged += islice(flagged, _SHOWN_ROWS - len(self._flagged))
        self._new_words.update(
            {word: count for word, count in new_words.items() if word[0].strip("0123456789,.")}
        )
        if len(self._new_words) > _COUNTED_WORDS:  # forget the rarest, so that memory stays bounded
            self._new_words = Counter(dict(self._new_words.most_common(_COUNTED_WORDS // 2)))

    def render(self, counts: Mapping[str, int], corpus: object = None) -> str:
        """`corpus` is a CorpusSummary, for the page of `jvs corpus`."""
        words = [(*word, count) for word, count in self._new_words.most_common(_SHOWN_WORDS)]
        return render_page(
            "review.html",
            title=self._title,
            corpus=corpus,
            left_out=LEFT_OUT,
            counts=counts,
            total=sum(counts.values()),
            meanings=_MEANINGS,
            flagged=self._flagged,
            flagged_total=sum(counts[status] for status in FLAGGED),
            new_words=words,
            to_katakana=to_katakana,
        )
