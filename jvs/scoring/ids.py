"""Ids that name the same utterance, although two tools spell them differently."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from unicodedata import normalize

from jvs.formats.tables.shapes import audio_name

_MOST_FOLDERS = 4
_CUT_NUMBER = re.compile(r"-\d+$")
#: The formats whose ids are Lhotse's, which numbers a cut after the recording or supervision it is made of.
CUT_FORMATS = ("icefall", "lhotse")


def in_case_of(wanted: Sequence[str], given: Sequence[str]) -> list[str]:
    """`given`, where an id that differs from a wanted one only in case, and from no other, is that one."""
    known = set(wanted)
    if known.issuperset(given):
        return list(given)
    counts = [Counter(map(str.casefold, ids)) for ids in (known, set(given))]
    by_fold = {fold: name for name in known if counts[0][fold := name.casefold()] == counts[1][fold] == 1}
    return [by_fold.get(name.casefold(), name) for name in given]


def shortened_ids(
    wanted: Sequence[str], given: Sequence[str], *, are_cuts: tuple[bool, bool]
) -> tuple[list[str], list[str], str] | None:
    """Both sides' ids in the first form that keeps them apart and makes some agree, and what they lost."""
    for first, second, lost in _forms(*are_cuts):
        short, other = list(map(first, wanted)), list(map(second, given))
        if len(set(short)) == len(wanted) and len(set(other)) == len(set(given)):
            other = in_case_of(short, other)
            if not set(short).isdisjoint(other):
                return short, other, lost
    return None


def _forms(*are_cuts: bool) -> Iterator[tuple[Callable[[str], str], Callable[[str], str], str]]:
    # Speakers' folders may each hold a 001.wav.
    for folders in range(_MOST_FOLDERS):
        tail = partial(_tail, folders)
        yield tail, tail, f"their {'outer ' * bool(folders)}folders and audio extensions"
    if any(are_cuts):
        first, second = (_without_number if is_cut else audio_name for is_cut in are_cuts)
        yield first, second, "the numbers that Lhotse gives its cuts"


def _tail(folders: int, path: str) -> str:
    *parents, name = normalize("NFC", path).replace("\\", "/").split("/")[-folders - 1 :]
    return "/".join([*parents, audio_name(name)])


def _without_number(cut: str) -> str:
    return audio_name(_CUT_NUMBER.sub("", cut))
