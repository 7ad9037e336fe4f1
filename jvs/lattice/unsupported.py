"""Files that recognizers write beside or in place of lattices, each refused by name."""

import re
from collections.abc import Sequence

_BINARY = (
    (
        re.compile(rb"(\S+ )?\xd6\xfd\xb2\x7e|\S+ \0B"),
        "these are Kaldi's binary lattices; write them as text with lattice-copy and ark,t:",
    ),
    (
        re.compile(rb"(?:(?:#|[A-Za-z]+=).*\n)+[IJ]~"),
        "this is HTK's binary SLF; have HTK write the lattices as text",
    ),
)
_SCRIPT_LINE = re.compile(r"\S+\s+\S+:[0-9]+\s*").fullmatch
_RANKED_LINE = re.compile(r"\S+-[1-9][0-9]*( .*)?").fullmatch


def binary_refusal(head: bytes) -> str | None:
    return next((message for pattern, message in _BINARY if pattern.match(head)), None)


def text_refusal(lines: Sequence[str]) -> str | None:
    if not lines:
        return None
    if lines[0].startswith("# getcwd:"):
        return "this is Sphinx's own lattice format; have PocketSphinx write HTK's, with outlatfmt htk"
    if all(map(_SCRIPT_LINE, lines)):
        return "this is a Kaldi script file; write its lattices as text with lattice-copy, scp: and ark,t:"
    if all(map(_RANKED_LINE, lines)) and lines[0].split()[0].endswith("-1") and len(lines[0].split()) > 1:
        return (
            "this seems to be from Kaldi's nbest-to-linear, which parts words from their scores; "
            "give what lattice-to-nbest wrote, as text"
        )
    return None
