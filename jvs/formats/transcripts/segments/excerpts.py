"""Text that remembers where each of its characters stands in a document."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from jvs.formats.tables.shapes import KANA, KANJI

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n)")
#: A character of Japanese, which is written without spaces.
UNSPACED = f"[{KANA}{KANJI}\u3001-\u303f・ーｰﾞﾟ！？，．（）]"
_UNSPACED = re.compile(UNSPACED)
_NUMERALS = re.compile(r"[\d〇一二三四五六七八九十百千万億]{2}")


@dataclass(frozen=True, slots=True)
class Excerpt:
    """Character `i` of `text` is written as `document[starts[i]:ends[i]]`, which may be an escape."""

    text: str
    starts: "array[int]"
    ends: "array[int]"

    @classmethod
    def at(cls, text: str, start: int, width: int = 1) -> "Excerpt":
        """Text that stands in the document as it is, or with each character as an escape of one width."""
        edges = array("q", range(start, start + len(text) * width + 1, width))
        return cls(text, edges[:-1], edges[1:])

    @classmethod
    def standing_for(cls, text: str, start: int, end: int) -> "Excerpt":
        """Text that the document spells otherwise, or not at all."""
        return cls(text, array("q", [start] + [end] * len(text))[: len(text)], array("q", [end] * len(text)))

    def __getitem__(self, part: slice) -> "Excerpt":
        return Excerpt(self.text[part], self.starts[part], self.ends[part])

    def __len__(self) -> int:
        return len(self.text)

    def stripped(self) -> "Excerpt":
        if self.text == self.text.strip():
            return self
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

    def replaced(
        self, pattern: re.Pattern[str], by: Callable[[re.Match[str]], str] | None = None
    ) -> "Excerpt":
        """With what `by` gives for each match, or with nothing."""
        parts, done = [], 0
        for match in pattern.finditer(self.text):
            if (text := by(match) if by else "") != match[0]:
                span = self.starts[match.start()], self.ends[match.end() - 1]
                parts += [self[done : match.start()], Excerpt.standing_for(text, *span)]
                done = match.end()
        return concatenated([*parts, self[done:]]) if parts else self


def concatenated(parts: Iterable[Excerpt]) -> Excerpt:
    texts, starts, ends = [], array("q"), array("q")
    for part in parts:
        texts.append(part.text)
        starts += part.starts
        ends += part.ends
    return Excerpt("".join(texts), starts, ends)


def needs_space(before: str, after: str) -> bool:
    """Whether a break between these characters parts words or numbers. Japanese lines may wrap anywhere."""
    return bool(_NUMERALS.match(before + after)) or not (_UNSPACED.match(before) or _UNSPACED.match(after))


def joined_lines(lines: Iterable[Excerpt]) -> tuple[Excerpt, list[int]]:
    """Lines that are not empty as one text, and where each starts in it."""
    parts: list[Excerpt] = []
    offsets, length = [], 0
    for line in lines:
        if parts and needs_space(parts[-1].text[-1], line.text[0]):
            parts.append(Excerpt.standing_for(" ", parts[-1].ends[-1], parts[-1].ends[-1]))
            length += 1
        parts.append(line)
        offsets.append(length)
        length += len(line)
    return concatenated(parts), offsets


@dataclass(frozen=True, slots=True)
class Line:
    number: int
    start: int
    text: str

    def excerpt(self) -> Excerpt:
        return Excerpt.at(self.text, self.start)


def lines_of(document: str) -> Iterator[Line]:
    """Blank ones too. The document ends with a line end."""
    return (Line(number, line.start(), line[1]) for number, line in enumerate(_LINE.finditer(document), 1))
