"""Put changes where they belong in a text as it was given, whose punctuation and widths must stay."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate

from rapidfuzz.distance import Levenshtein

from jvs.correction.records import Change
from jvs.text.cleaning import clean_text

_WITH_ITS_MARKS = re.compile("(?s).[\u0300-\u036f\u3099-\u309cﾞﾟ\ufe00-\ufe0f\U000e0100-\U000e01ef]{0,8}")


def in_original(original: str, cleaned: str, changes: Sequence[Change]) -> list[Change]:
    """From places in the cleaned text. A change to a part of one character, such as ㍿, is left out."""
    if original == cleaned:
        return list(changes)
    clusters = _WITH_ITS_MARKS.findall(original)
    lengths = [len(clean_text(cluster.replace("\n", " "))) for cluster in clusters]
    if sum(lengths) != len(cleaned):
        return []
    pairs = list(zip(accumulate(lengths, initial=0), accumulate(map(len, clusters), initial=0), strict=True))
    starts, ends = dict(pairs), dict(reversed(pairs))  # so that invisible characters at its edges stay
    places = (
        (change, starts[change.start], ends[change.end] if change.old else starts[change.start])
        for change in changes
        if change.start in starts and change.end in ends
    )
    return [change._replace(start=start, end=end, old=original[start:end]) for change, start, end in places]


def differences(text: str, other: str, cuts: Collection[int]) -> Iterator[tuple[int, int, str]]:
    """What to replace in a text to give it the other's letters, widened to these cuts between its words."""
    own, others = ([at for at, letter in enumerate(one) if letter.isalnum()] for one in (text, other))
    bounds = sorted({0, len(own), *(bisect_left(own, cut) for cut in cuts)})
    stretches: list[list[int]] = []  # their letters in the text, and then in the other
    for edit in Levenshtein.opcodes([text[at] for at in own], [other[at] for at in others]):
        if edit.tag != "equal":
            if stretches and bounds[bisect_right(bounds, edit.src_start) - 1] <= _up(
                bounds, stretches[-1][1]
            ):
                stretches[-1][1::2] = edit.src_end, edit.dest_end
            else:
                stretches.append([edit.src_start, edit.src_end, edit.dest_start, edit.dest_end])
    for first, last, other_first, other_last in stretches:
        wide_first, wide_last = bounds[bisect_right(bounds, first) - 1], _up(bounds, last)
        letters = others[other_first - (first - wide_first) : other_last + (wide_last - last)]
        end = own[wide_last - 1] + 1 if wide_last else own[0] if own else 0
        start = own[wide_first] if wide_first < wide_last else end
        new = other[letters[0] : letters[-1] + 1] if letters else ""
        # Punctuation inside the stretch stays, unless the other has its own there.
        marks = "" if not new.isalnum() and new else re.sub(r"[^\W_]| ", "", text[start:end])
        yield start, end, new + marks


def _up(bounds: list[int], place: int) -> int:
    return bounds[bisect_left(bounds, place)]
