"""Read and score dev and eval, with the options of `adapt` in the messages in place of those of `score`."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from jvs.adaptation.held_out_files import HeldOutReading
from jvs.errors import InputError, Message, Wording, kind_of
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import ReadOptions, Rows, name_of, path_of
from jvs.scoring.scorer import Scored, Settings, score_sides
from jvs.scoring.sides import Side

_REFERENCES, _HYPOTHESES = "reference_options.", "hypothesis_options."
_SIDE_IN_FLAG = re.compile(r"(?<=^..)(?:ref|hyp)-")
_REACH_HYPOTHESES = ("id_column", "encoding")
_ALWAYS_READ = "; a table with the columns id and text needs no option"


def load_side(
    source: StrPath | Rows, reading: HeldOutReading, load: Callable[[Any, ReadOptions], Side]
) -> Side:
    with in_adapts_words(_ALWAYS_READ):
        side = reading.load(source, load)
    if path_of(source) is not None and side.name != name_of(source):  # a pipe was read from a copy
        side.notices = [_with_name(notice, side.name, name_of(source)) for notice in side.notices]
        side.name = name_of(source)
    side.notices = list(map(for_adapt, side.notices))
    return side


def score_test_set(references: Side, sides: Mapping[str, Side], settings: Settings) -> Scored:
    with in_adapts_words():
        scored = score_sides(references, sides, settings)
    for notices in (scored.comparison.notices, *(system.notices for system in scored.comparison.systems)):
        notices[:] = map(for_adapt, notices)
    return scored


@contextmanager
def in_adapts_words(remedy: str = "") -> Iterator[None]:
    """`remedy` is added to an error that names an option, which would apply to the transcripts too."""
    try:
        yield
    except InputError as error:
        if (detail := for_adapt(error.detail)) != error.detail:
            error.reword(detail + remedy)
        raise


def for_adapt(message: str) -> str:
    """A clause that suggests an option which `adapt` lacks goes, with all that follows it."""
    parts: list[str | Wording] = []
    for part in Message(message).parts:
        if (own := _own(part) if isinstance(part, Wording) else part) is None:
            text = ""
            while parts and isinstance(parts[-1], str):
                text = str(parts.pop()) + text
            parts.append(text[: max(0, *map(text.rfind, ("; ", ". ", ", or ")))])
            break
        parts.append(own)
    return Message(*parts, kind=kind_of(message))


def _own(wording: Wording) -> Wording | None:
    if not wording.python.startswith((_REFERENCES, _HYPOTHESES)):
        return None if wording.keyword == "join" else wording
    python = wording.python.partition(".")[2]
    keyword = python.partition("=")[0]
    if keyword == "readings" or (wording.python.startswith(_HYPOTHESES) and keyword not in _REACH_HYPOTHESES):
        return None
    return Wording(python, _SIDE_IN_FLAG.sub("", wording.command_line), keyword)


def _with_name(notice: str, old: str, new: str) -> str:
    parts = (part.replace(old, new) if isinstance(part, str) else part for part in Message(notice).parts)
    return Message(*parts, kind=kind_of(notice))
