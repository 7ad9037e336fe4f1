"""Where keywords were really said: from RTTM, CTM, or transcripts without times."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.detection import path_format
from jvs.formats.transcripts.reader import ReadOptions, Rows, open_transcripts, path_of, transcripts_in
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.normalization.normalizer import Normalizer
from jvs.search.files import head_of, number_in
from jvs.search.spelling import letters_of
from jvs.search.table import LONGEST_PAUSE
from jvs.search.values import Span
from jvs.text.numerals import in_kanji

_TIME = r"-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"
_IS_RTTM = re.compile(rf"\s*[A-Z/_-]+\s+\S+\s+\S+(\s+({_TIME}|<NA>)){{2}}(\s+\S+){{3}}").match
_IS_CTM = re.compile(rf"\s*\S+\s+\S+(\s+{_TIME}){{2}}\s+\S").match
_NUMBER = re.compile("(?<![0-9])[1-9][0-9]{0,3}(?![0-9])")


class _Said(NamedTuple):
    utterance: str
    channel: str
    span: Span | None
    letters: str


class Reference:
    """A keyword occurs where it is spelled by whole words, without a long pause between them."""

    def __init__(self, words: Iterable[_Said], notices: list[str]) -> None:
        self.notices, self._words, self._starts = notices, list[_Said](), list[int]()
        self.ends: dict[str, float] = {}  # of each utterance's last word; 0 without times
        parts, length = [], 0
        for word in words:
            self.ends[word.utterance] = max(
                self.ends.get(word.utterance, 0), word.span[1] if word.span else 0
            )
            if word.letters:
                last = self._words[-1] if self._words else word
                is_apart = word[:2] != last[:2] or (
                    word.span and last.span and word.span[0] - last.span[1] > LONGEST_PAUSE
                )
                parts.append("\n" + word.letters if is_apart else word.letters)
                length += len(parts[-1])
                self._words.append(word)
                self._starts.append(length - len(word.letters))
        self._text = "".join(parts)

    def occurrences(self, keyword: str) -> dict[str, list[Span | None]]:
        """Also with kanji for its digits, as search finds it."""
        found, letters = defaultdict(list), letters_of(keyword)
        for spelling in dict.fromkeys(
            [letters, _NUMBER.sub(lambda number: in_kanji(int(number[0])), letters)]
        ):
            for utterance, span in self._places(spelling):
                found[utterance].append(span)
        return found

    def _places(self, letters: str) -> Iterator[tuple[str, Span | None]]:
        at = 0
        while letters and (at := self._text.find(letters, at)) >= 0:
            first, last = (bisect_right(self._starts, place) - 1 for place in (at, at + len(letters) - 1))
            if self._starts[first] == at and self._starts[last] + len(self._words[last].letters) == at + len(
                letters
            ):
                start, end = self._words[first].span, self._words[last].span
                yield self._words[first].utterance, (start[0], end[1]) if start and end else None
                at += len(letters) - 1
            at += 1


def read_reference(path: StrPath | Rows, options: ReadOptions) -> Reference:
    with ExitStack() as files:
        if path_of(path) is None or path_format(path):
            reader = files.enter_context(open_transcripts(path, options))
        else:
            stream = files.enter_context(open_input(path))
            lines = [
                line for line in head_of(stream).splitlines() if line.strip() and not line.startswith(";;")
            ]
            is_rttm = share(_IS_RTTM, lines) > 0.5
            if options.format in (None, "ctm") and (is_rttm or share(_IS_CTM, lines) > 0.5):
                return Reference(sorted(_timed(TextInput(stream, options.encoding), is_rttm=is_rttm)), [])
            reader = files.enter_context(transcripts_in(stream, options))
        if not reader.has_ids:
            raise InputError("the transcripts need ids, which are those of the lattices", path_of(path))
        words: list[_Said] = []
        for result in Normalizer(max_doubt=1).normalize_all(
            row for batch in reader.batches() for row in batch
        ):
            cut = [word.surface for word in result.words] or list(result.text) or [""]
            words += (_Said(result.id or "", "", None, letters_of(surface)) for surface in cut)
        return Reference(words, reader.notices)


def _timed(text: TextInput, *, is_rttm: bool) -> Iterator[_Said]:
    for number, line in text.numbered_lines():
        fields = line.split()
        if fields[0].startswith(";;") or (
            is_rttm and (fields[0] != "LEXEME" or fields[6:7] in (["fp"], ["frag"]))
        ):
            continue
        if len(fields := fields[is_rttm:]) < 5:
            raise InputError(
                "the line needs a file, a channel, a start, a duration and a word", text.path, number
            )
        start, length = (number_in(field, text.path, number) for field in fields[2:4])
        letters = "" if is_silence(fields[4]) else letters_of(parse_token(fields[4]).surface)
        yield _Said(fields[0], fields[1], (start, start + length), letters)
