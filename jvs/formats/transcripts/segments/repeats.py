"""Cues as segments, with the lines that are shown more than once counted once.

Captions that roll over show a line again above the next. Whisper's `--highlight_words` shows a whole cue again
for each word. Speakers repeat themselves too, and recognizers loop, so equal text alone proves nothing.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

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
    #: The characters that stand out, counted through all lines.
    highlight: range | None

    @property
    def texts(self) -> list[str]:
        return [line.text for line in self.lines]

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
    rolled = _rolled_lines(shown)
    segments: list[Segment] = []
    homes: list[tuple[Segment, int]] = []  # of the lines on the screen
    highlight, repeats = None, 0
    for index, one in enumerate(shown):
        is_same_cue = index > 0 and _moves_highlight(shown[index - 1], one, highlight)
        count = len(one.lines) if is_same_cue else rolled[index]
        highlight = one.highlight or (highlight if is_same_cue else None)
        homes = homes[len(homes) - count :]
        for (segment, offset), line in zip(homes, one.lines, strict=False):
            segment.copies.append((offset, line))
        repeats += count
        if is_same_cue:
            segments[-1].end = one.cue.end
        elif count < len(one.lines) or one.cue.problem:
            text, offsets = joined_lines(one.lines[count:])
            speaker = ", ".join(dict.fromkeys(one.speakers)) or None
            cue = one.cue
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
            before = sum(map(len, shown.lines))
            first, last = (sum(at < line.start + edge for at in words.starts) for edge in marked.span())
            shown.highlight = range(before + first, before + last)
        shown.speakers += speakers
        shown.lines += [words] if words else []
    return shown


def _moves_highlight(before: _Shown, one: _Shown, highlight: range | None) -> bool:
    """In a pause between two words, nothing stands out."""
    if not highlight or one.texts != before.texts or one.cue.problem:
        return False
    if one.highlight:
        return one.highlight.start >= highlight.stop
    return one.follows(before) and highlight.stop < sum(map(len, one.lines))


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
