"""A recording's hypothesis as one text, which can be cut between any two of the characters compared."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

from jvs.scoring.folding import fold
from jvs.scoring.recordings.cues import Cue, time_within
from jvs.text.cleaning import clean_text, fold_case

_SENTENCE_ENDS = re.compile("[。｡！？!?]")
_OPENING = "「『(（[【“‘<"


class RunningText:
    """A place is a number of the characters compared, which are `folded`."""

    def __init__(self, cues: Sequence[Cue], *, raw: bool) -> None:
        folded = fold([cue.text.strip() for cue in cues], raw=raw)
        spoken = [index for index, text in enumerate(folded.texts) if text]
        self.cues = [cues[index] for index in spoken]
        self.folded = "".join(folded.texts)
        #: Where each cue starts, and where the last one ends.
        self.edges = list(accumulate((len(folded.texts[index]) for index in spoken), initial=0))
        #: Each character as it was given, with the punctuation that goes with it.
        self._written: list[str] = []
        for index in spoken:
            text = folded.texts[index]
            given = list(text) if raw else _as_written(cues[index].text.strip(), text)
            self._written += given or _as_written(folded.searchable[index], text) or list(text)
        ends = (place for place, written in enumerate(self._written, 1) if _SENTENCE_ENDS.search(written))
        self.sentence_ends = list(ends)
        self._separators: dict[int, str] = {}

    def separate(self, place: int, separator: str) -> None:
        """Keep two cues from running into each other, unless punctuation already does."""
        if self.is_unbroken(place):
            self._separators[place] = separator

    def is_unbroken(self, place: int) -> bool:
        return self._written[place - 1][-1].isalnum() and self._written[place][0].isalnum()

    def between(self, start: int, end: int) -> tuple[str, str]:
        """The text, and its reading if it is of whole cues that have one."""
        first, last = bisect_left(self.edges, start), bisect_left(self.edges, end)
        is_whole = (self.edges[first], self.edges[last]) == (start, end)
        if is_whole and last == first + 1:
            return self.cues[first].text.strip(), self.cues[first].reading
        written = self._written[start:end]
        for place in self.edges[first:last]:
            if place > start and place in self._separators:
                written[place - start - 1] += self._separators[place]
        readings = [cue.reading for cue in self.cues[first:last]]
        return "".join(written).strip(), " ".join(readings) if is_whole and all(readings) else ""

    def times(self, start: int, end: int) -> tuple[float | None, float | None]:
        if not self.cues:
            return None, None
        first = min(bisect_right(self.edges, start), len(self.cues)) - 1
        last = max(bisect_left(self.edges, end) - 1, first)
        return self._time(first, start), self._time(last, end)

    def _time(self, cue: int, place: int) -> float | None:
        return time_within(
            self.cues[cue], (place - self.edges[cue]) / (self.edges[cue + 1] - self.edges[cue])
        )


def _as_written(given: str, folded: str) -> list[str] | None:
    """None if folding did more than drop punctuation. A tag or a label may not fold alike once it is cut."""
    cleaned = clean_text(given)
    given, lowered = given if len(given) == len(cleaned) else cleaned, fold_case(cleaned)
    starts, place = [], 0
    for character in folded:
        found = lowered.find(character, place)
        if found < 0 or (found > place and any(map(str.isalnum, lowered[place:found]))):
            if character.isalnum() or not lowered[place : place + 1] or lowered[place].isalnum():
                return None
            found = place  # one mark stands for another, as between two numbers
        starts.append(found - (found > place and lowered[found - 1] in _OPENING))
        place = found + 1
    if any(map(str.isalnum, lowered[place:])):
        return None
    return [given[start:end] for start, end in zip([0, *starts[1:]], [*starts[1:], None], strict=True)]
