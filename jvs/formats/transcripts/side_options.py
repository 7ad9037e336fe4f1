"""Naming the reader's options when a command reads references and hypotheses, each with its own."""

from dataclasses import fields

from jvs.errors import Message, Wording, kind_of, worded
from jvs.formats.transcripts.records import ReadOptions

_ARGUMENTS = {"ref": "reference_options", "hyp": "hypothesis_options"}
_READ_OPTIONS = {field.name for field in fields(ReadOptions)}
# The shared flags for encoding, id_column, header and sheet go to the side that they fit, so those are named.
_WITH_OWN_FLAGS = ("format", "text_column", "reading_column", "readings")


def for_side(message: str, side: str) -> Message:
    """The message with the reader's options named as those of `side`, which is `ref`, `hyp` or empty."""
    return Message(*(_renamed(part, side) for part in Message(message).parts), kind=kind_of(message))


def _renamed(part: str | Wording, side: str) -> str | Wording:
    if not side or not isinstance(part, Wording) or part.keyword not in _READ_OPTIONS:
        return part
    python = f"{_ARGUMENTS[side]}.{part.python}"
    if part.keyword in _WITH_OWN_FLAGS:
        return worded(python=python, command_line=f"--{side}-{part.command_line.removeprefix('--')}")
    return worded(python=python, command_line=part.command_line)
