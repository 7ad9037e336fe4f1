"""NIST's ecf: which speech is scored, and how long it is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath, open_input
from jvs.search.fields import channel_of, end_of
from jvs.search.xml_records import records


class Excerpt(NamedTuple):
    start: float
    end: float
    recording: str  # may be empty, and so may the channel
    channel: str
    weight: float = 1.0


def read_ecf(path: StrPath) -> list[Excerpt]:
    excerpts = []
    with open_input(path) as stream:
        for one in records(stream, ("ecf", "excerpt")):
            if one.tag == "excerpt":
                start = one.number("tbeg", "0")
                end = end_of(start, one.number("dur"), path, one.line)
                # Each side of a split conversation is a file of its own.
                weight = 0.5 if one.get("source_type", "").lower() == "splitcts" else 1.0
                place = one.get("audio_filename", ""), channel_of(one.get("channel", ""))
                excerpts.append(Excerpt(start, end, *place, weight))
    if not any(one.end > one.start for one in excerpts):
        raise InputError("it has no <excerpt> with a duration; list the speech to score", path)
    return excerpts


def trial_seconds(excerpts: Iterable[Excerpt]) -> float:
    """As KWSEval counts: an excerpt stops where its recording's next one starts, on whichever channel."""
    seconds = sum(
        one.weight * (min(one.end, after.start) - one.start)
        for own in _by_recording(excerpts)
        for one, after in pairwise([*own, Excerpt(inf, inf, "", "")])
    )
    return round(seconds, 4)


def covered_seconds(excerpts: Iterable[Excerpt]) -> float:
    """More than `trial_seconds` where one excerpt lies inside another, whose rest that leaves out."""
    seconds = 0.0
    for own in _by_recording(excerpts):
        reached = -inf
        for one in own:
            seconds += one.weight * max(one.end - max(one.start, reached), 0)
            reached = max(reached, one.end)
    return seconds


def _by_recording(excerpts: Iterable[Excerpt]) -> Iterator[list[Excerpt]]:
    grouped = defaultdict[str | int, list[Excerpt]](list)
    for number, one in enumerate(excerpts):
        grouped[one.recording or number].append(one)
    return (sorted(own, key=lambda one: one[:2]) for own in grouped.values())
