"""Cues as segments, with the lines that are shown more than once counted once.

Captions that roll over show a line again above the next. Whisper's `--highlight_words` shows a whole cue
again for each word. Speakers repeat themselves too, and recognizers loop, so equal text alone proves nothing.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from jvs.formats.transcripts.segments.copies import add_copy
from jvs.formats.transcripts.segments.cues import Cue
from jvs.formats.transcripts.segments.excerpts import Excerpt, joined_lines
from jvs.formats.transcripts.segments.markup import INLINE_TIME, without_markup
from jvs.formats.transcripts.segments.rows import Segment

# Between two of its cues, YouTube shows the finished line alone for this many seconds.
_FLASH = 0.01
_LONGEST_GAP = 0.1
_MOST_ROLLED_LINES = 3
_HIGHLIGHT = re.compile(r"<(u|b|font)\b[^<>]*>[^<]*</\1>")


@dataclass
class _Shown:
    cue: Cue
    lines: list[Excerpt]
    speakers: list[str]
    #: How many lines come before the first with times inside it, which is surely new.
    untimed: int
    #: The characters that stand out, as a span of `letters`.
    highlight: tuple[int, int] | None

    @property
    def texts(self) -> list[str]:
        return [line.text for line in self.lines]

    @property
    def letters(self) -> str:
        """WhisperX adds spaces when it highlights."""
        return "".join("".join(self.texts).split())

    @property
    def is_flash(self) -> bool:
        start, end = self.cue.start, self.cue.end
        return start is not None and end is not None and abs(end - start - _FLASH) < 0.002

    def follows(self, before: "_Shown") -> bool:
        start, end = self.cue.start, before.cue.end
        return start is not None and end is not None and abs(start - end) <= _LONGEST_GAP


def segments_of(cues: list[Cue]) -> tuple[list[Segment], int]:
    """Also gives the number of lines that were only shown again."""
    shown = [one for one in map(_shown, cues) if one.lines or one.cue.problem]
    segments: list[Segment] = []
    homes: list[tuple[Segment, int]] = []  # of the lines on the screen
    repeats = 0
    for one, count, is_same_cue in zip(shown, _rolled_lines(shown), _highlights_move(shown), strict=True):
        repeats += len(one.lines) if is_same_cue else count
        if is_same_cue:
            add_copy(segments[-1:], joined_lines(one.lines)[0])
            segments[-1].end = one.cue.end
            continue
        homes = homes[len(homes) - count :]
        for (segment, offset), line in zip(homes, one.lines, strict=False):
            segment.copies.append([(offset, line)])
        if count < len(one.lines) or one.cue.problem:
            text, offsets = joined_lines(one.lines[count:])
            cue, speaker = one.cue, ", ".join(dict.fromkeys(one.speakers)) or None
            segments.append(Segment(cue.line, text, cue.start, cue.end, speaker, problem=cue.problem))
            homes += [(segments[-1], offset) for offset in offsets]
    return segments, repeats


def _shown(cue: Cue) -> _Shown:
    shown = _Shown(cue, [], [], len(cue.lines), None)
    for line in cue.lines:
        words, speakers = without_markup(line.excerpt())
        if INLINE_TIME.search(line.text):
            shown.untimed = min(shown.untimed, len(shown.lines))
        if marked := _HIGHLIGHT.search(line.text):
            places = [at for at, mark in zip(words.starts, words.text, strict=True) if not mark.isspace()]
            first, last = (len(shown.letters) + bisect_left(places, line.start + at) for at in marked.span())
            shown.highlight = first, last
        shown.speakers += speakers
        shown.lines += [words] if words else []
    return shown


def _highlights_move(shown: list[_Shown]) -> Iterator[bool]:
    """Whether each cue is the one before with a later word marked. In a pause, none is."""
    letters, reached = None, None
    for at, one in enumerate(shown):
        marked = next((other for other in shown[at : at + 2] if other.highlight), one)
        is_same = reached is not None and one.letters == marked.letters == letters and not one.cue.problem
        moves = is_same and marked.highlight is not None and marked.highlight[0] >= (reached or 0)
        yield moves
        letters, reached = one.letters, one.highlight[1] if one.highlight else reached if moves else None


def _rolled_lines(shown: list[_Shown]) -> list[int]:
    """How many of each cue's first lines the cue before had. All are 0 unless the file rolls as a habit."""
    counts = [_overlap(before, one) for before, one in pairwise(shown)]
    evidence = sum(
        2 if one.is_flash else one.texts != before.texts
        for count, (before, one) in zip(counts, pairwise(shown), strict=True)
        if count and (one.is_flash or one.follows(before))
    )
    return [0, *counts] if evidence >= max(2, len(counts) / 3) else [0] * len(shown)


def _overlap(before: _Shown, one: _Shown) -> int:
    """A cue that stays on the screen brings at least one new line."""
    most = min(len(one.lines) - (not one.is_flash), one.untimed, len(before.lines), _MOST_ROLLED_LINES)
    above, below = before.texts, one.texts
    return next((count for count in range(most, 0, -1) if above[-count:] == below[:count]), 0)
