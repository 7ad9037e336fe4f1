"""The lines of an SLF file as fields, and those as the parts of each lattice."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import median_high

from jvs.formats.files.encodings import DAMAGE
from jvs.lattice.escapes import without_doubled_bytes
from jvs.lattice.source import IF_WHOLE, MAY_BE_CUT, LatticeText

_FIELD = re.compile(
    r"""#.*|([^\s=]+)=(?:"((?:\\.|[^"\\])*)"(?!\S)|'((?:\\.|[^'\\])*)'(?!\S)|((?:\\.|\S)*))|(\S+)""", re.ASCII
)
_LITERAL_FIELD = re.compile(r"([^\s=]+)=(\S*)|(\S+)", re.ASCII)
_UNUSUAL = re.compile(r"""[\\"'#\u3000\xa0]""").search
_SHORT_NAMES = {
    **{"VERSION": "V", "UTTERANCE": "U", "SUBLAT": "S", "NODES": "N", "LINKS": "L", "START": "S", "END": "E"},
    **{"WORD": "W", "time": "t", "acoustic": "a", "language": "l", "ngram": "n", "var": "v", "div": "d"},
}
_HEADER_NAME = re.compile(r"[VUSNL]|base|start|end|dir|wdpenalty|\w+scale").fullmatch
_USED_NUMBER = re.compile(r"[SEtalnr]|ds|x[1-9]").fullmatch
Fields = dict[str, str]


@dataclass
class Parts:
    """Values have lost their quotes, but still have their escapes."""

    header: Fields = field(default_factory=dict)
    nodes: list[Fields] = field(default_factory=list)
    links: list[Fields] = field(default_factory=list)
    is_pocketsphinx: bool = False
    problem: str | None = None

    def names(self) -> set[str]:
        """The words, and the utterance's id."""
        return {self.header.get("U", ""), *(item.get("W", "") for item in (*self.nodes, *self.links))}


def read_parts(text: LatticeText) -> Iterator[Parts]:
    parts, is_announced = Parts(), False
    fields: Fields | None = None
    number, line = 0, ""
    for number, line in text.numbered_lines():
        if line.lstrip().startswith("#") or line.strip() == ".":  # a period ends a sub-lattice
            is_announced |= "pocketsphinx" in line.lower()
            fields = None
            continue
        if "\\" in line and text.encoding == "cp932":
            line = without_doubled_bytes(line)
        fields = _fields(line, is_literal=parts.is_pocketsphinx)
        if DAMAGE in line:
            parts.problem = parts.problem or text.damage_problem(number)
        elif fields is None:
            parts.problem = parts.problem or f"line {number} is damaged or cut short"
        elif "J" in fields:
            parts.links.append(fields)
        elif "I" in fields:
            parts.nodes.append(fields)
        else:
            if _starts_another(parts, fields):
                yield parts
                parts = Parts()
            parts.is_pocketsphinx |= is_announced and not parts.header
            parts.header |= fields
        is_announced = False
    if fields and text.stops_inside(number):
        if _seems_cut(fields, parts.links if "J" in fields else parts.nodes, line):
            parts.problem = parts.problem or f"it seems cut short inside line {number}{IF_WHOLE}"
        else:
            text.remarks.add(MAY_BE_CUT)
    yield parts


def _starts_another(parts: Parts, fields: Fields) -> bool:
    """A lattice that follows its sub-lattices is one utterance with them. Unknown fields mean nothing."""
    known = {name for name in fields if _HEADER_NAME(name)}
    if "S" in parts.header:
        known &= {"V", "U"}
    return bool(known and (parts.nodes or parts.links or known & parts.header.keys()))


def _fields(line: str, *, is_literal: bool) -> Fields | None:
    """PocketSphinx writes words as they are, so its backslashes and quotes are literal."""
    if not _UNUSUAL(line):
        try:
            pairs = [part.split("=", 1) for part in line.split()]
            return {_SHORT_NAMES.get(name, name): value for name, value in pairs}
        except ValueError:
            return None
    found = _LITERAL_FIELD.findall(line.replace("\\", "\\\\")) if is_literal else _FIELD.findall(line)
    if any(stray for *_, stray in found):
        return None
    return {_SHORT_NAMES.get(name, name): "".join(value) for name, *value in found if name}


def _seems_cut(last: Fields, items: list[Fields], line: str) -> bool:
    """Whether an unfinished line has fewer fields than the others, or its last number fewer digits."""
    others = items[:-1]
    if others and set.intersection(*map(set, others)) - last.keys():
        return True
    name, value = list(last.items())[-1]
    if line[-1].isspace() or not _USED_NUMBER(name):
        return False
    lengths = [_digits(other[name]) for other in others if name in other]
    if value == "0":  # a logarithm that went on would have a sign
        lengths = [min(lengths)] if lengths else []
    return value.endswith(".") or (bool(lengths) and _digits(value) < median_high(lengths))


def _digits(number: str) -> tuple[int, int]:
    """Those after the point, and only without any, those before it."""
    whole, _, fraction = number.lstrip("+-").partition(".")
    return len(fraction), 0 if fraction else len(whole)
