"""A side's rows as cues: stretches of a recording, perhaps with times."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from jvs.errors import InputError
from jvs.formats.tables.column_names import fold
from jvs.formats.transcripts.records import CHANNEL, END, RECORDING, SPEAKER, START
from jvs.formats.transcripts.segments.times import seconds
from jvs.formats.transcripts.stm import IGNORED
from jvs.scoring.sides import Side

_NAMES = {
    RECORDING: f"{RECORDING} recordingid recoid reco session sessionid",
    CHANNEL: CHANNEL,
    SPEAKER: f"{SPEAKER} spk 話者",
    START: f"{START} starttime begin begintime startsec offset 開始 開始時刻 開始時間",
    END: f"{END} endtime stop endsec 終了 終了時刻 終了時間",
    "duration": "duration",
}
_PAUSE_SECONDS = 0.5


class Cue(NamedTuple):
    row: int  # in its side
    id: str
    text: str
    reading: str = ""
    recording: str | None = None  # only where a column names it
    channel: str = ""
    speaker: str = ""
    start: float | None = None
    end: float | None = None
    is_ignored: bool = False


def cues_of(side: Side) -> list[Cue]:
    """Of N-best lists, the first hypotheses."""
    rows = side.rows
    recordings, channels, speakers = (
        ["" if cell is None else str(cell).strip() for cell in _column(side, name)]
        for name in (RECORDING, CHANNEL, SPEAKER)
    )
    starts, ends, durations = (_times(side, name) for name in (START, END, "duration"))
    ends = [
        start + duration if end is None and start is not None and duration is not None else end
        for start, end, duration in zip(starts, ends, durations, strict=True)
    ]
    names = recordings if any(recordings) else [None] * len(rows)
    ignored = (side.format == "stm" and rows.extras.get(IGNORED)) or [False] * len(rows)
    columns = rows.ids, rows.texts, rows.readings, names, channels, speakers, starts, ends, map(bool, ignored)
    cues = list(map(Cue, range(len(rows)), *columns))
    if side.ranks:
        first: dict[str, int] = {}
        for name, rank in zip(rows.ids, side.ranks, strict=True):
            first[name] = min(rank, first.get(name, rank))
        cues = [cue for cue in cues if side.ranks[cue.row] == first[cue.id]]
    return cues


def are_timed(cues: Sequence[Cue]) -> bool:
    return all(cue.start is not None for cue in cues)


def is_pause_between(first: Cue, second: Cue) -> bool | None:
    """None if nothing shows."""
    if first.speaker != second.speaker:
        return True
    if first.end is None or second.start is None:
        return None
    return second.start - first.end >= _PAUSE_SECONDS


def time_within(cue: Cue, share: float) -> float | None:
    """As if the cue were said at an even pace."""
    if cue.start is None or cue.end is None:
        return cue.start
    return round(cue.start + share * (cue.end - cue.start), 3)


def _column(side: Side, role: str) -> list[Any]:
    columns = {fold(name): cells for name, cells in side.rows.extras.items()}
    found = (columns[name] for name in _NAMES[role].split() if name in columns)
    return next(found, [None] * len(side.rows))


def _times(side: Side, role: str) -> list[float | None]:
    times = []
    for name, cell in zip(side.rows.ids, _column(side, role), strict=True):
        times.append(seconds(cell.total_seconds() if isinstance(cell, timedelta) else cell))
        if times[-1] is None and str(cell).strip() not in ("", "None", "nan"):
            raise InputError(
                f"the {role} of {name!r} is {cell!r:.40}; write a time as seconds or as H:MM:SS", side.name
            )
    return times
