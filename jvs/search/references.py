"""Where keywords were really said: from RTTM, CTM, or transcripts without times."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.lines import TextInput
from jvs.formats.streams import StrPath, open_input
from jvs.formats.tokens import is_silence, parse_token
from jvs.formats.transcripts import ReadOptions, open_transcripts
from jvs.normalization.normalizer import Normalizer
from jvs.search.files import number_in
from jvs.search.speech_index import LONGEST_PAUSE
from jvs.search.spelling import letters_of
from jvs.search.values import Span

_IS_RTTM = re.compile(r"(LEXEME|NON-LEX|NON-SPEECH|SPEAKER|SPKR-INFO|SEGMENT|NOSCORE)\s+\S+\s+\S+\s").match
_IS_CTM = re.compile(r"\S+\s+\S+\s+[0-9]*\.?[0-9]+\s+[0-9]*\.?[0-9]+\s+\S").match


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
                parts.append("\n" * bool(is_apart) + word.letters)
                length += len(parts[-1])
                self._words.append(word)
                self._starts.append(length - len(word.letters))
        self._text = "".join(parts)

    def occurrences(self, keyword: str) -> dict[str, list[Span | None]]:
        found, letters, at = defaultdict(list), letters_of(keyword), 0
        while letters and (at := self._text.find(letters, at)) >= 0:
            first, last = (bisect_right(self._starts, place) - 1 for place in (at, at + len(letters) - 1))
            if self._starts[first] == at and self._starts[last] + len(self._words[last].letters) == at + len(
                letters
            ):
                start, end = self._words[first].span, self._words[last].span
                found[self._words[first].utterance].append((start[0], end[1]) if start and end else None)
                at += len(letters) - 1
            at += 1
        return found


def read_reference(path: StrPath, options: ReadOptions) -> Reference:
    if options.format in (None, "ctm") and Path(path).is_file() and Path(path).suffix.lower() != ".xlsx":
        with open_input(path) as stream:
            text = TextInput(stream, options.encoding)
            first = next((line.strip() for line in text.sample if not line.startswith(";;")), "")
            if _IS_RTTM(first) or _IS_CTM(first):
                return Reference(sorted(_timed(text, is_rttm=bool(_IS_RTTM(first)))), [])
    with open_transcripts(path, options) as reader:
        if not reader.has_ids:
            raise InputError("the transcripts need ids, which are those of the lattices", path)
        words: list[_Said] = []
        for result in Normalizer().normalize_all(row for batch in reader.batches() for row in batch):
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
