"""Find which cues of the two sides are of the same recording, and their order in it."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from pathlib import PurePath
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.tables.shapes import audio_name
from jvs.scoring.recordings.cues import Cue, are_timed
from jvs.scoring.sides import Side

_TIME = r"(\d{3,12}|\d{1,9}\.\d{1,9})"
_WITH_TIMES = re.compile(rf"(.*?)[-_]{_TIME}[-_]{_TIME}")  # Kaldi's talk-0001200-0001850
_WITH_NUMBER = re.compile(r"(.*?)(?:@[\d.]+|[-_.#:/ ]?(?:seg(?:ment)?|chunk|part|utt)?[-_]?\d+)")
_NUMBER = re.compile(r"(\d{1,18}(?:\.\d{1,9})?)")
_LANGUAGE = re.compile(r"\.(?:ja|jpn?)(?:[-_](?:jp|orig))?$", re.IGNORECASE)  # yt-dlp writes talk.ja.vtt
_WORD_EDGE = re.compile(r"[-_.@#:/ ]")

Groups = dict[str, list[Cue]]


class Recording(NamedTuple):
    """Each side's cues, in order. A side that lacks the recording has none."""

    name: str
    references: list[Cue]
    hypotheses: list[Cue]


def find_recordings(
    references: Side, reference_cues: list[Cue], side: Side, cues: list[Cue]
) -> list[Recording]:
    """An id may name a recording or a segment of one, so the reading that matches most cues is taken."""
    wanted = list(_groupings(references, reference_cues, side, cues))
    given = list(_groupings(side, cues, references, reference_cues))
    first, second = max(product(wanted, given), key=lambda pair: _matched_share(*pair))
    if not cues:
        first, second = wanted[0], {}
    elif not _matched_share(first, second) or _is_unnamed_whole(references, side, first, second):
        first, second = _as_one(references, wanted[0], side, given[0])
    others = _by_key(second)
    recordings = [
        Recording(name, found, others.pop(key, ("", []))[1]) for key, (name, found) in _by_key(first).items()
    ]
    unused = [Recording(name, [], found) for name, found in others.values()]
    return [channel for recording in recordings + unused for channel in _by_channel(recording)]


def other_names(recording: Recording) -> tuple[str, str] | None:
    """The hypotheses' name and the references', if both sides name a recording and they disagree."""
    given, wanted = recording.hypotheses[0].recording, recording.references[0].recording
    return (given, wanted) if given and wanted and _key(given) != _key(wanted) else None


def _groupings(side: Side, cues: list[Cue], other: Side, other_cues: list[Cue]) -> Iterator[Groups]:
    """The likeliest first."""
    ids = [cue.id for cue in cues]
    if any(cue.recording for cue in cues):
        yield _grouped(cues, [cue.recording or "" for cue in cues])
    elif side.has_segments or not side.has_ids:
        yield _grouped(cues, [PurePath(side.name).stem if side.format else ""] * len(cues))
    elif len(set(ids)) < len(ids) or side.format == "ctm":
        yield _grouped(cues, ids)
    else:
        twins = {cue.id: cue for cue in other_cues} if other.has_ids else {}
        if all(name in twins for name in ids) and any(cue.recording or cue.start for cue in other_cues):
            # The other side's columns say more of the same segments.
            cues = [twins[cue.id]._replace(row=cue.row, text=cue.text, reading=cue.reading) for cue in cues]
            if any(cue.recording for cue in cues):
                yield _grouped(cues, [cue.recording or "" for cue in cues])
        numbered = sorted(cues, key=lambda cue: _natural_order(cue.id))
        if not are_timed(other_cues) and twins.keys() & set(ids):  # both must come out in the same order
            numbered = [cue._replace(start=None, end=None) for cue in numbered]
        yield _grouped(numbered, _without_numbers([cue.id for cue in numbered]))
        yield _grouped(cues, ids)
        known = {_key(cue.recording or cue.id) for cue in other_cues if cue.recording or other.has_ids}
        known |= {_key(PurePath(other.name).stem)} if other.has_segments else set()
        by_end = sorted(cues, key=lambda cue: _natural_order(cue.id)[1::2][-2:])
        yield _grouped(by_end, [_known_part(cue.id, known) for cue in by_end])


def _grouped(cues: Sequence[Cue], names: Sequence[str]) -> Groups:
    groups: Groups = {}
    for cue, name in zip(cues, names, strict=True):
        groups.setdefault(name, []).append(cue)
    return {name: _in_order_of_time(found) for name, found in groups.items()}


def _in_order_of_time(cues: list[Cue]) -> list[Cue]:
    """A cue without a time stays after the one before it."""
    times, latest = [], 0.0
    for cue in cues:
        latest = latest if cue.start is None else cue.start
        times.append(latest)
    return [cues[at] for at in sorted(range(len(cues)), key=times.__getitem__)]


def _natural_order(name: str) -> list[str | float]:
    return [float(part) if index % 2 else part for index, part in enumerate(_NUMBER.split(name))]


def _split_times(ids: Sequence[str]) -> list[tuple[str, float, float]]:
    """Empty unless every id ends in a start and an end."""
    timed = [
        (found[1], float(found[2]), float(found[3])) for found in map(_WITH_TIMES.fullmatch, ids) if found
    ]
    return timed if len(timed) == len(ids) and all(start < end for _, start, end in timed) else []


def _spans_in_turn(ids: Sequence[str]) -> list[tuple[float, float]]:
    """The ids' times, if they seldom overlap. The speakers of one recording take turns; recordings do not."""
    spans = [(start, end) for _, start, end in _split_times(ids)]
    overlaps = sum(after[0] < before[1] for before, after in pairwise(sorted(spans)))
    return spans if 2 * overlaps < len(spans) - 1 else []


def _without_numbers(ids: Sequence[str]) -> list[str]:
    ids = list(map(audio_name, ids))
    if timed := _split_times(ids):
        return [name for name, _, _ in timed]
    return [match[1] if (match := _WITH_NUMBER.fullmatch(name)) else name for name in ids]


def _known_part(name: str, known: set[str]) -> str:
    """The longest run of an id's words that names a recording, as in speaker-talk-0012."""
    edges = [match.start() for match in _WORD_EDGE.finditer(name)][:12]
    parts = (name[start + 1 : end] for start in (-1, *edges) for end in (*edges, len(name)) if start < end)
    return max((part for part in parts if part.casefold() in known), key=len, default=name)


def _key(name: str) -> str:
    return audio_name(_LANGUAGE.sub("", name)).casefold()


def _by_key(groups: Groups) -> dict[str, tuple[str, list[Cue]]]:
    """Without case, folders, audio extensions and languages, unless those tell two recordings apart."""
    keyed = {_key(name): (name, cues) for name, cues in groups.items()}
    return keyed if len(keyed) == len(groups) else {name: (name, cues) for name, cues in groups.items()}


def _matched_share(first: Groups, second: Groups) -> float:
    sides = _by_key(first), _by_key(second)
    shared = sides[0].keys() & sides[1].keys()
    return sum(
        sum(len(side[key][1]) for key in shared) / max(sum(len(cues) for _, cues in side.values()), 1)
        for side in sides
    )


def _is_unnamed_whole(references: Side, side: Side, first: Groups, second: Groups) -> bool:
    """Plain lines are all of the other side, whatever their file is called."""
    return any(
        not (one.has_ids or one.has_segments) and _is_unnamed(groups)
        for one, groups in ((references, first), (side, second))
    )


def _is_unnamed(groups: Groups) -> bool:
    return not any(cue.recording for cues in groups.values() for cue in cues)


def _as_one(references: Side, first: Groups, side: Side, second: Groups) -> tuple[Groups, Groups]:
    """Where no name is shared, both sides must be one recording, or can be taken for one."""
    wholes = []
    for one, groups, other, others in ((references, first, side, second), (side, second, references, first)):
        cues = sorted((cue for found in groups.values() for cue in found), key=lambda cue: cue.row)
        ids = [cue.id for cue in cues]
        is_other_named = not _is_unnamed(others) or (other.has_ids and not other.has_segments)
        if len(groups) > 1 and (is_other_named or not _is_unnamed(groups) or len(set(ids)) < len(ids)):
            raise InputError(
                f"none of its recordings ({_example(second)}) is in {references.name} ({_example(first)}); "
                "give both sides the same names, as ids, as files in a folder or in a column 'recording'",
                side.name,
            )
        if spans := _spans_in_turn(ids):
            cues = [cues[at] for at in sorted(range(len(cues)), key=spans.__getitem__)]
        elif one.has_ids and ids == sorted(ids):  # as `sort` leaves them, with 10 before 2
            cues.sort(key=lambda cue: _natural_order(cue.id))
        wholes.append(_in_order_of_time(cues))
    name = next(iter(first)) if len(first) == 1 else ""
    return {name: wholes[0]}, {name: wholes[1]}


def _example(groups: Groups) -> str:
    name = next(iter(groups))
    return f"such as {name!r:.60}" if len(groups) > 1 else f"only {name!r:.60}" if name else "one, unnamed"


def _by_channel(recording: Recording) -> list[Recording]:
    """Channels are kept apart if both sides name them, and either has several."""
    sides = recording.references, recording.hypotheses
    channels = [{cue.channel.casefold(): cue.channel for cue in cues} for cues in sides]
    if max(map(len, channels)) < 2 or any("" in found for found in channels):
        return [recording]
    return [
        Recording(
            f"{recording.name}-{name}",
            *([cue for cue in cues if cue.channel.casefold() == key] for cues in sides),
        )
        for key, name in (channels[0] | channels[1]).items()
    ]
