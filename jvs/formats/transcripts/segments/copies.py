"""Finding the segments' characters again in another spelling of them, such as a list of words."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.transcripts.segments.excerpts import Excerpt, concatenated
from jvs.formats.transcripts.segments.literals import excerpt_of
from jvs.formats.transcripts.segments.markup import without_marks
from jvs.formats.transcripts.segments.rows import Segment

# Where two spellings differ, they are matched a window at a time, so that the cost stays linear.
_WINDOW = 200


def add_copies(segments: Sequence[Segment], strings: Iterable[str]) -> None:
    add_copy(segments, concatenated(without_marks(excerpt_of(string))[0] for string in strings))


def add_copy(segments: Sequence[Segment], copy: Excerpt) -> None:
    """Spaces may differ. So may more: the OpenAI API's words lack punctuation."""
    originals = [(one, at) for one in segments for at, mark in enumerate(one.text.text) if not mark.isspace()]
    places = [at for at, mark in enumerate(copy.text) if not mark.isspace() and mark != DAMAGE]
    first = "".join(one.text.text[at] for one, at in originals)
    second = "".join(copy.text[at] for at in places)
    runs: list[tuple[Segment, int, int, int]] = []  # the offsets in the segment and the copy, and the length
    for here, there in _matches(first, second):
        (segment, offset), place = originals[here], places[there]
        if runs and runs[-1][0] is segment:
            _, last_offset, last_place, length = runs[-1]
            if segment.text.text[last_offset + length : offset] == copy.text[last_place + length : place]:
                runs[-1] = segment, last_offset, last_place, offset + 1 - last_offset
                continue
        runs.append((segment, offset, place, 1))
    by_segment: dict[int, list[tuple[int, Excerpt]]] = {}
    for segment, offset, place, length in runs:
        by_segment.setdefault(id(segment), []).append((offset, copy[place : place + length]))
    for segment in segments:
        if parts := by_segment.get(id(segment)):
            segment.copies.append(parts)


def _matches(first: str, second: str) -> Iterator[tuple[int, int]]:
    here = there = 0
    while here < len(first) and there < len(second):
        if first[here] != second[there]:
            windows = first[here : here + _WINDOW], second[there : there + _WINDOW]
            ahead, further, length = SequenceMatcher(None, *windows, autojunk=False).get_matching_blocks()[0]
            here, there = here + ahead, there + further
            if not length:
                continue
        yield here, there
        here, there = here + 1, there + 1
