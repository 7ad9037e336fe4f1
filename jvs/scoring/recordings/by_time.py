"""Give each word of a ctm to a segment by its time, as sclite does."""

from collections.abc import Iterator, Sequence

import numpy as np

from jvs.formats.transcripts.ctm import timed_words
from jvs.scoring.recordings.cues import Cue
from jvs.scoring.sides import Side


def word_cues(side: Side) -> list[Cue]:
    return [
        Cue(row, word.recording, word.word, "", word.recording, word.channel, start=word.start, end=word.end)
        for row, word in enumerate(timed_words(side.name, side.encoding))
    ]


def words_by_segment(segments: Sequence[Cue], words: Sequence[Cue]) -> Iterator[Sequence[Cue]]:
    """Each segment takes the words whose middle is before its end, and the last takes the rest."""
    middles, taken = list(map(_middle, words)), 0
    for segment in segments[:-1]:
        # sclite keeps the end in single precision, which decides the words whose middle is just there.
        first, end = taken, float(np.float32(segment.end))
        while taken < len(words) and middles[taken] < end:
            taken += 1
        yield words[first:taken]
    yield words[taken:]


def count_strays(segments: Sequence[Cue], words: Sequence[Cue]) -> int:
    """How many words have their middle in no segment."""
    starts, ends = np.array([(one.start, one.end) for one in segments], float).T
    middles = np.array(list(map(_middle, words)))
    begun, over = np.searchsorted(np.sort(starts), middles, "right"), np.searchsorted(np.sort(ends), middles)
    return int((begun == over).sum())


def without_ignored(segments: Sequence[Cue], cues: Sequence[Cue]) -> list[Cue]:
    """The cues whose middle is in no ignored segment."""
    spans = np.array([(one.start, one.end) for one in segments if one.is_ignored], float).reshape(-1, 2)
    if not len(spans):
        return list(cues)
    return [
        cue
        for cue in cues
        if cue.start is None or not ((spans[:, 0] <= _middle(cue)) & (_middle(cue) < spans[:, 1])).any()
    ]


def _middle(cue: Cue) -> float:
    start = cue.start or 0.0
    return start if cue.end is None else start + round(cue.end - start, 9) / 2
