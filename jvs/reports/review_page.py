"""The page that `jvs normalize --html` writes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice

from jvs.normalization.records import FLAGGED, Normalized, Word
from jvs.reports.pages import render_page
from jvs.text.kana import to_katakana

_SHOWN_ROWS = 2000
_SHOWN_WORDS = 100
_COUNTED_WORDS = 400000
_MEANINGS = {
    "exact": "every word is a word of the model",
    "extended": "some words were derived by rule",
    "predicted": "no reading was given, so the model chose one",
    "review": "the text does not explain part of the reading",
    "rejected": "the row is unusable",
}


def is_new(word: Word) -> bool:
    """Bare numbers are left out, since they would crowd out the words that a lexicon could use."""
    return word.origin not in ("lexicon", "variant") and bool(word.surface.strip("0123456789,."))


class ReviewPage:
    def __init__(self, title: str) -> None:
        self._title = title
        self._flagged: list[Normalized] = []
        self._new_words: Counter[tuple[str, str]] = Counter()

    def add(self, flagged: Iterable[Normalized], new_words: Counter[tuple[str, str]]) -> None:
        self._flagged += islice(flagged, _SHOWN_ROWS - len(self._flagged))
        self._new_words.update(new_words)
        if len(self._new_words) > _COUNTED_WORDS:  # forget the rarest, so that memory stays bounded
            self._new_words = Counter(dict(self._new_words.most_common(_COUNTED_WORDS // 2)))

    def render(self, counts: Mapping[str, int]) -> str:
        words = [
            (*token.rsplit(":", 1), origin, count)
            for (token, origin), count in self._new_words.most_common(_SHOWN_WORDS)
        ]
        return render_page(
            "review.html",
            title=self._title,
            counts=counts,
            total=sum(counts.values()),
            meanings=_MEANINGS,
            flagged=self._flagged,
            flagged_total=sum(counts[status] for status in FLAGGED),
            new_words=words,
            to_katakana=to_katakana,
        )
