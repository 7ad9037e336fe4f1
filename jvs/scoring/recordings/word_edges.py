"""Mend references that were cut by length, so that a word at a boundary keeps its sound and spellings."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from jvs.scoring.folding import Folded, fold
from jvs.scoring.recordings.cues import Cue, is_pause_between

WordCutter = Callable[[Folded], list[list[str]]]
_CONTEXT = 12
#: Two sentences seldom meet in what looks like one word, while cuts by length often fall in one.
_LEAST_SHARE = 0.15


def with_whole_words(cues: Sequence[Cue], cut_words: WordCutter) -> tuple[list[Cue], int]:
    """The end of a word that runs on into the next cue moves back. Also returns how many did."""
    mended = list(cues)
    joints = [at for at in range(1, len(cues)) if _may_share_a_word(cues[at - 1], cues[at])]
    if not joints:
        return mended, 0
    tails = [cues[at - 1].text[-_CONTEXT:] for at in joints]
    windows = fold([tail + cues[at].text[:_CONTEXT] for tail, at in zip(tails, joints, strict=True)])
    moves = {}
    for at, tail, words in zip(joints, fold(tails).texts, cut_words(windows), strict=True):
        size = next((end for end in accumulate(map(len, words)) if end >= len(tail)), len(tail)) - len(tail)
        if 0 < size < len(cues[at].text) and cues[at].text[:size].isalnum():
            moves[at] = size
    if len(moves) < _LEAST_SHARE * (len(cues) - 1):
        return mended, 0
    for at, size in moves.items():
        mended[at - 1] = mended[at - 1]._replace(text=mended[at - 1].text + cues[at].text[:size])
        mended[at] = cues[at]._replace(text=cues[at].text[size:])
    return mended, len(moves)


def _may_share_a_word(first: Cue, second: Cue) -> bool:
    """Only times can show that one cue runs straight on into the next."""
    return (
        (first.recording, first.channel) == (second.recording, second.channel)
        and is_pause_between(first, second) is False
        and (first.start or 0) <= (second.start or 0)
        and first.text[-1:].isalnum()
        and not (first.reading or second.reading)
    )
