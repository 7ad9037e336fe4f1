"""The cues of SRT and WebVTT. One parser reads both, since files often mix their habits."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from jvs.formats.transcripts.segments.excerpts import Line, lines_of
from jvs.formats.transcripts.segments.times import CLOCK, seconds

_SETTINGS = r"(?:\s+(?:[A-Za-z][A-Za-z0-9]*:\S+\s*)*)?"
TIMING = re.compile(rf"\s*({CLOCK})\s*(?:-{{1,3}}|[–—])(?:>|&gt;)\s*({CLOCK}){_SETTINGS}")
_BROKEN_TIMING = re.compile(
    r"\s*-?\d+[:：]\d+[:：,.，．]\S*\s*(?:[-–—ー－]*[>＞]|→)|[\s\d:.,-]*\d\s*-->|\s*-->\s*\d"
)
_NUMBER = re.compile(r"\s*\d{1,9}\s*")
_NO_CUE = re.compile(r"\s*(?:WEBVTT|NOTE)(?:\s|$)|\s*(?:STYLE|REGION)\s*$")
_REMEDY = "write them as 00:00:01,000 --> 00:00:02,500"


@dataclass
class Cue:
    line: int
    start: float | None = None
    end: float | None = None
    #: Its number or identifier.
    name: str = ""
    problem: str | None = None
    lines: list[Line] = field(default_factory=list)


def cues_of(document: str, *, is_vtt: bool) -> list[Cue]:
    """Text that follows a cue after a blank line is still that cue's, so that no words are lost."""
    cues: list[Cue] = []
    for block in _blocks(document, is_vtt):
        timings = [index for index, line in enumerate(block) if _is_timing(line.text)]
        if not timings and is_vtt and _NO_CUE.match(block[0].text):
            continue
        for index, line in enumerate(block):
            if _is_timing(line.text):
                cues.append(_cue(line, _name_before(cues, block[max(index - 2, 0) : index], is_vtt)))
            elif cues and not (index == 0 and not timings and _has_lost_its_times(block, cues[-1])):
                cues[-1].lines.append(line)
            else:
                cues.append(Cue(line.number, problem=f"starts a cue with no times; {_REMEDY}", lines=[line]))
    return [cue for cue in cues if not _is_heading(cue, cues[0], is_vtt)]


def _blocks(document: str, is_vtt: bool) -> Iterator[list[Line]]:
    block: list[Line] = []
    # A program that turns LF into CRLF twice leaves CR CR LF, which is one line end and not two.
    for line in lines_of(document):
        if line.text.strip():
            block.append(line)
        elif block and document[line.start - 1 : line.start + 2] != "\r\r\n":
            yield block
            block = []
    if block:
        yield block


def _is_timing(line: str) -> bool:
    return bool(_BROKEN_TIMING.match(line[:200]) or TIMING.fullmatch(line[:200]))


def _cue(line: Line, name: str) -> Cue:
    if timing := TIMING.fullmatch(line.text[:200]):
        return Cue(line.number, seconds(timing[1]), seconds(timing[2]), name)
    return Cue(line.number, name=name, problem=f"has times that cannot be read; {_REMEDY}", lines=[])


def _name_before(cues: list[Cue], above: Sequence[Line], is_vtt: bool) -> str:
    """Take a cue's number or identifier back from the cue before, which was given it as text."""
    if not cues or not (lines := cues[-1].lines):
        return ""
    is_numbered = bool(_NUMBER.fullmatch(cues[-1].name)) or cues[-1].start is None
    is_number = bool(_NUMBER.fullmatch(lines[-1].text))
    starts_block = len(above) == 1 and above[0] is lines[-1]
    if not ((is_number and is_numbered) or (starts_block and (is_vtt or is_number))):
        return ""
    name = lines.pop().text.strip()
    if not lines and cues[-1].start is None and not cues[-1].name and len(cues) == 1:
        cues.pop()
    return name


def _has_lost_its_times(block: Sequence[Line], before: Cue) -> bool:
    return len(block) > 1 and bool(_NUMBER.fullmatch(block[0].text) and _NUMBER.fullmatch(before.name))


def _is_heading(cue: Cue, first: Cue, is_vtt: bool) -> bool:
    """WebVTT's header, where no blank line parts it from the first cue."""
    return is_vtt and cue is first and bool(cue.problem and cue.lines and _NO_CUE.match(cue.lines[0].text))
