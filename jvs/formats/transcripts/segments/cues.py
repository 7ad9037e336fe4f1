"""The cues of SRT and WebVTT. One parser reads both, since files often mix their habits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from jvs.formats.tables.shapes import is_japanese
from jvs.formats.transcripts.segments.excerpts import Line, lines_of
from jvs.formats.transcripts.segments.times import CLOCK, seconds

_SETTINGS = r"(?:\s+(?:[A-Za-z][A-Za-z0-9]*:\S+\s*)*)?"
TIMING = re.compile(rf"\s*({CLOCK})\s*(?:-{{1,3}}|[–—])(?:>|&gt;)\s*({CLOCK}){_SETTINGS}")
_BROKEN_TIMING = re.compile(
    r"\s*-?\d+[:：]\d+[:：,.，．]\S*\s*(?:[-–—ー－]*[>＞]|→)|[\s\d:.,-]*\d\s*-->|\s*-->\s*\d"
)
_NUMBER = re.compile(r"\s*\d{1,9}\s*")
_HEADER = re.compile(r"\s*WEBVTT(?:\s|$)")
_NO_CUE = re.compile(r"\s*NOTE(?:\s|$)|\s*(?:STYLE|REGION)\s*$")
_REMEDY = "write them as 00:00:01,000 --> 00:00:02,500"


@dataclass
class Cue:
    line: int
    start: float | None = None
    end: float | None = None
    #: Its number or identifier.
    name: str = ""
    problem: str | None = None
    follows_header: bool = False
    lines: list[Line] = field(default_factory=list)


def cues_of(document: str, *, is_vtt: bool) -> list[Cue]:
    """Text that follows a cue after a blank line is still that cue's, so that no words are lost."""
    cues: list[Cue] = []
    loose: list[list[Line]] = [[]]  # the blocks since the last line of times, the first being what follows it
    for block in _blocks(document):
        for line in block:
            if not _is_timing(line.text):
                loose[-1].append(line)
                continue
            name = _take_name(loose, cues[-1] if cues else None, is_vtt)
            has_header = _place(loose, cues, is_vtt)
            cues.append(_cue(line, name))
            cues[-1].follows_header, loose = has_header, [[]]
        loose.append([])
    _place(loose, cues, is_vtt)
    return cues


def _blocks(document: str) -> Iterator[list[Line]]:
    block: list[Line] = []
    for line in lines_of(document):
        if line.text.strip():
            block.append(line)
        # Turning LF into CRLF twice leaves CR CR LF, which is one line end and not two.
        elif block and document[line.start - 1 : line.start + 2] != "\r\r\n":
            yield block
            block = []
    yield block


def _is_timing(line: str) -> bool:
    return bool(_BROKEN_TIMING.match(line[:200]) or TIMING.fullmatch(line[:200]))


def _cue(line: Line, name: str) -> Cue:
    if timing := TIMING.fullmatch(line.text[:200]):
        return Cue(line.number, seconds(timing[1]), seconds(timing[2]), name)
    return Cue(line.number, name=name, problem=f"has times that cannot be read; {_REMEDY}")


def _take_name(loose: list[list[Line]], before: Cue | None, is_vtt: bool) -> str:
    """Remove the next cue's number or identifier. Blank lines may be missing or doubled."""
    last = next((block for block in reversed(loose) if block), None)
    if last is None:
        return ""
    stands_alone = last is loose[-1] and len(last) == 1 and (before is None or len(loose) > 1)
    if _NUMBER.fullmatch(last[-1].text):
        is_name = stands_alone or before is None or bool(_NUMBER.fullmatch(before.name))
    else:
        is_name = (
            stands_alone and (is_vtt or not is_japanese(last[0].text)) and not _HEADER.match(last[0].text)
        )
    return last.pop().text.strip() if is_name else ""


def _place(loose: list[list[Line]], cues: list[Cue], is_vtt: bool) -> bool:
    """Give the lines to the last cue. Returns whether WebVTT's header is among them."""
    has_header, has_cue = False, bool(cues)
    for index, block in enumerate(loose):
        if not block:
            continue
        is_apart = index > 0 or not has_cue
        header = next((at for at, line in enumerate(block) if _HEADER.match(line.text)), None)
        if header is not None:
            has_header, block = True, block[:header]
        if not block or (is_apart and is_vtt and _NO_CUE.match(block[0].text)):
            continue
        if not cues or (is_apart and _has_lost_its_times(block, cues[-1])):
            cues.append(Cue(block[0].number, problem=f"starts a cue with no times; {_REMEDY}"))
        cues[-1].lines += block
    return has_header


def _has_lost_its_times(block: list[Line], before: Cue) -> bool:
    """It starts with the next cue's number."""
    are_numbers = _NUMBER.fullmatch(block[0].text) and _NUMBER.fullmatch(before.name)
    return bool(are_numbers) and int(block[0].text) == int(before.name) + 1
