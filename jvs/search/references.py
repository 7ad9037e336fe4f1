"""Where keywords were really said: from RTTM, CTM, or transcripts without times."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.transcripts.detection import path_format
from jvs.formats.transcripts.reader import ReadOptions, Rows, open_transcripts, path_of, transcripts_in
from jvs.normalization.normalizer import Normalizer
from jvs.search.excerpts import Excerpt
from jvs.search.fields import head_of
from jvs.search.files import Keyword
from jvs.search.spelling import cased_letters_of, letters_of
from jvs.search.timed_words import Word, read_ctm, read_rttm, timed_format
from jvs.search.values import Span
from jvs.text.cleaning import fold_case
from jvs.text.numerals import in_kanji

_LONGEST_GAP = 0.5  # seconds between the words of a phrase
_NUMBER = re.compile("(?<![0-9])[1-9][0-9]{0,3}(?![0-9])")


class Occurrence(NamedTuple):
    recording: str
    channel: str
    span: Span | None
    first_word: Span | None


class Reference:
    """A keyword occurs where one speaker's whole words spell it, without a long pause between them."""

    def __init__(self, words: Iterable[Word], notices: list[str], unscored: Sequence[Excerpt] = ()) -> None:
        """Each speaker's words come together, in order."""
        self.notices, self.unscored = notices, unscored
        self.ends: dict[str, float] = {}  # of each recording's last word; 0 without times
        self.channels: dict[str, set[str]] = {}
        self._words, self._starts = list[Word](), list[int]()
        for region in unscored:
            self.channels.setdefault(region.recording, set()).add(region.channel)
        parts, length = [], 0
        for word in words:
            self.ends[word.recording] = max(
                self.ends.get(word.recording, 0), word.span[1] if word.span else 0
            )
            self.channels.setdefault(word.recording, set()).add(word.channel)
            if word.letters:
                is_apart = self._words and not _follows(word, self._words[-1])
                parts.append("\n" + word.letters if is_apart else word.letters)
                length += len(parts[-1])
                self._words.append(word)
                self._starts.append(length - len(word.letters))
        self._cased = "".join(parts)
        self._text = fold_case(self._cased)

    def occurrences(self, keyword: Keyword) -> Iterator[Occurrence]:
        """Also with kanji for its digits, as search finds it. They may overlap."""
        letters = letters_of(keyword.text)
        # Whatever its list says, KWSEval compares the words after the first without case.
        cased = cased_letters_of("".join(keyword.text.split()[:1])) if keyword.has_case else ""
        for spelling, start in {letters: cased, _with_kanji(letters): _with_kanji(cased)}.items():
            at = -1
            while spelling and (at := self._text.find(spelling, at + 1)) >= 0:
                if self._cased.startswith(start, at) and (found := self._whole_words(at, at + len(spelling))):
                    yield found

    def _whole_words(self, start: int, end: int) -> Occurrence | None:
        first, last = (bisect_right(self._starts, place) - 1 for place in (start, end - 1))
        opening, closing = self._words[first], self._words[last]
        if self._starts[first] != start or self._starts[last] + len(closing.letters) != end:
            return None
        span = (opening.span[0], closing.span[1]) if opening.span and closing.span else None
        return None if opening.is_disfluent else Occurrence(*opening[:2], span, opening.span)


def read_reference(path: StrPath | Rows, options: ReadOptions) -> Reference:
    with ExitStack() as files:
        if path_of(path) is None or path_format(path):
            reader = files.enter_context(open_transcripts(path, options))
        else:
            stream = files.enter_context(open_input(path))
            if options.format in (None, "ctm") and (format := timed_format(head_of(stream))):
                text = TextInput(stream, options.encoding)
                return Reference(*read_rttm(text)) if format == "rttm" else Reference(read_ctm(text), [])
            reader = files.enter_context(transcripts_in(stream, options))
        if not reader.has_ids:
            raise InputError("the transcripts need ids, which are those of the lattices", path_of(path))
        words: list[Word] = []
        for result in Normalizer(max_doubt=1).normalize_all(
            row for batch in reader.batches() for row in batch
        ):
            cut = [word.surface for word in result.words] or list(result.text) or [""]
            words += (Word(result.id or "", "", "", None, cased_letters_of(surface)) for surface in cut)
        return Reference(words, reader.notices)


def _follows(word: Word, last: Word) -> bool:
    gap = word.span[0] - last.span[1] if word.span and last.span else 0
    return word[:3] == last[:3] and round(gap, 4) <= _LONGEST_GAP


def _with_kanji(letters: str) -> str:
    return _NUMBER.sub(lambda number: in_kanji(int(number[0])), letters)
