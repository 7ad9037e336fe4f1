"""Cut a recording's hypothesis at the references' boundaries, by aligning the two whole texts.

The alignment gives one cut for each boundary. Where the characters around it are wrong, other cuts may suit
another metric better, as between りんご and 蜜柑 for 林檎 and みかん. Those become candidates too.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from jvs.scoring.folding import fold
from jvs.scoring.long_alignment import Alignment, long_alignment
from jvs.scoring.recordings.cues import Cue, is_pause_between
from jvs.scoring.recordings.running_text import RunningText

_SURE_MATCHES = 2  # on each side of a boundary that needs no other cuts
_MOST_CUTS = 6
_REACH = 3
#: Amid more wrong characters than this, no cut will make a segment right.
_HOPELESS = 24
_NUMERALS = "0123456789〇一二三四五六七八九十"


class Cut(NamedTuple):
    place: int
    off_pause: bool = False


class _Crossing(NamedTuple):
    """Where the alignment crosses a place in the reference, as places in the hypothesis."""

    place: int
    low: int  # from `low` to `high`, a cut adds no edit
    high: int
    is_sure: bool = False
    is_hopeless: bool = False


class CutText(NamedTuple):
    text: RunningText
    #: The candidates before each segment and after the last. The first of each is the alignment's.
    cuts: list[list[Cut]]
    is_exact: bool


def cut_by_text(segments: Sequence[Cue], cues: Sequence[Cue], *, raw: bool) -> CutText:
    text = RunningText(cues, raw=raw)
    folded = fold([segment.text.strip() for segment in segments], raw=raw)
    reference, edges = "".join(folded.texts), list(accumulate(map(len, folded.texts)))[:-1]
    alignment = long_alignment(reference, text.folded)
    _separate_cues(text, reference, alignment, raw=raw)
    rows, cuts = [run.reference for run in alignment.runs], [[Cut(0)]]
    crossings = [_crossing(alignment, rows, edge) for edge in edges]
    pauses = _pauses(text, crossings)
    for edge, crossing, before, after in zip(edges, crossings, segments, segments[1:], strict=False):
        found = _candidates(crossing, pauses, len(text.folded))
        if not raw and _is_between_digits(reference, edge) and not _runs_on(before, after):
            found = [Cut(place) for cut in found for place in _outside_number(text, cut.place)]
        # A cut that was moved past a number pushes the later ones on.
        found[0] = found[0]._replace(place=max(found[0].place, cuts[-1][0].place))
        cuts.append(list({cut.place: cut for cut in found}.values()))
    return CutText(text, [*cuts, [Cut(len(text.folded))]], alignment.is_exact)


def _crossing(alignment: Alignment, rows: list[int], edge: int) -> _Crossing:
    runs = alignment.runs
    index = max(bisect_left(rows, edge) - 1, 0)  # of the last run that starts before the edge
    run, following = runs[index], runs[index + 1]
    top, left = run.reference + run.length, run.hypothesis + run.length
    if edge < top:
        place = run.hypothesis + edge - run.reference
        return _Crossing(place, place, place, min(edge - run.reference, top - edge) >= _SURE_MATCHES)
    forward = min(left + edge - top, following.hypothesis)
    backward = max(following.hypothesis - (following.reference - edge), left)
    is_hopeless = following.reference - top > _HOPELESS or _is_amid_errors(alignment, index)
    return _Crossing(forward, min(forward, backward), max(forward, backward), is_hopeless=is_hopeless)


def _is_amid_errors(alignment: Alignment, index: int) -> bool:
    """Unrelated texts match a character now and then by chance."""
    near = alignment.runs[max(index - 2, 0) : index + 4]
    length = near[-1].reference - near[0].reference
    return length > _HOPELESS and all(run.length == 1 for run in near)


def _pauses(text: RunningText, crossings: Sequence[_Crossing]) -> list[int]:
    """The ends of the hypothesis's sentences, and of its cues if most of those are the reference's too."""
    edges = text.edges[1:-1]
    shared = sum(bisect_left(edges, one.low) < bisect_right(edges, one.high) for one in crossings)
    return sorted({*text.sentence_ends, *(edges if 2 * shared > len(edges) else ())})


def _candidates(crossing: _Crossing, all_pauses: list[int], length: int) -> list[Cut]:
    place, low, high = crossing[:3]
    if crossing.is_sure:
        return [Cut(place)]
    near = all_pauses[bisect_left(all_pauses, low - _REACH) : bisect_right(all_pauses, high + _REACH)]
    pauses = sorted(near, key=lambda pause: max(low - pause, pause - high, 0))
    places = [place, *pauses[:2], low, high]
    if not crossing.is_hopeless:
        middle = (low + high) // 2
        places += sorted(range(middle - _REACH, middle + _REACH + 1), key=lambda other: abs(other - middle))
    has_fitting_pause = bool(pauses) and low <= pauses[0] <= high
    chosen = [other for other in dict.fromkeys(places) if 0 <= other <= length][:_MOST_CUTS]
    return [Cut(other, has_fitting_pause and other not in near) for other in chosen]


def _is_between_digits(text: str, place: int) -> bool:
    return 0 < place < len(text) and text[place - 1 : place + 1].isdecimal()


def _runs_on(before: Cue, after: Cue) -> bool:
    """Whether the times and the punctuation allow that a number was cut in two."""
    is_stopped = before.text.rstrip().endswith(tuple("。、！？!?"))
    return is_pause_between(before, after) is False and not is_stopped


def _outside_number(text: RunningText, place: int) -> Iterator[int]:
    """The reference has two numbers here, so one number of the hypothesis must not pass for both."""

    def is_inside(place: int) -> bool:
        is_cue_edge = text.edges[bisect_left(text.edges, place)] == place
        return _is_between_digits(text.folded, place) and text.is_unbroken(place) and not is_cue_edge

    for step in (1, -1):
        moved = place
        while is_inside(moved):
            moved += step
        yield moved


def _separate_cues(text: RunningText, reference: str, alignment: Alignment, *, raw: bool) -> None:
    """A cue may end inside a number or a word. It is taken to, unless a pause or the reference says not."""
    columns = [run.hypothesis for run in alignment.runs]
    for place, before, after in zip(text.edges[1:], text.cues, text.cues[1:], strict=False):
        run = alignment.runs[bisect_left(columns, place) - 1]
        row = run.reference + place - run.hypothesis
        is_skipped = place == run.hypothesis + run.length  # the reference's next character has no match
        facing, sides = reference[row : row + 1] if is_skipped else "", text.folded[place - 1 : place + 1]
        if raw:
            if facing == " ":
                text.separate(place, " ")
        elif all(side in _NUMERALS for side in sides):
            if (facing and not facing.isalnum()) or (sides.isdecimal() and is_pause_between(before, after)):
                text.separate(place, "、")
        elif sides.isascii() and sides.isalpha():
            text.separate(place, " ")  # which is not compared
