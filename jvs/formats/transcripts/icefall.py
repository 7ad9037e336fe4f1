"""icefall's `recogs-*.txt`: `id:⇥ref=['東', '京']`, and then the same with `hyp`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from jvs.errors import InputError, Kind, option
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, gather

_SIDES = ("ref", "hyp")
# A spreadsheet may have changed the tab, and quoted either cell.
_LINE = re.compile(r'"?(\S[^\t]*?):"?[\s,;]++("?)((?:timestamp_)?(?:ref|hyp))=(.*)\2')
_STRING = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_LIST = re.compile(rf"\[\s*+(?:(?:{_STRING})\s*+,?\s*+)*+\]")
# Python prints a string with these escapes, as in '\u3000'.
_ESCAPE = re.compile(r"\\(?:x([0-9a-f]{2})|u((?!d[89a-f])[0-9a-f]{4})|U(00(?:0[1-9a-f]|10)[0-9a-f]{4})|(.))")
_WORD_START = "▁"  # of SentencePiece


@dataclass
class _Cut:
    id: str
    line: int
    tokens: dict[str, list[str]] = field(default_factory=dict)
    problem: str | None = None

    def add(self, number: int, side: str, value: str) -> None:
        if _LIST.fullmatch(value):
            strings = re.findall(_STRING, value)
            self.tokens[side] = [_ESCAPE.sub(_unescaped, string[1:-1]) for string in strings]
            return
        self.tokens[side] = [value]  # some recipes store a string
        if value.startswith(("['", '["', "[]")) or value == "[":
            self.problem = self.problem or f"line {number} has a list that is cut short or damaged; mend it"

    def row(self, scored: str) -> tuple[int, Row, int]:
        problem = self.problem
        if missing := [side for side in _SIDES if side not in self.tokens]:
            problem = problem or f"line {self.line} has no {missing[0]}= line beside it; add one"
        texts = {side: _joined(self.tokens.get(side, [])) for side in _SIDES}
        text = texts.pop(scored)
        return self.line, Row(self.id, text, "", texts, problem), 2 * len(text)


def _unescaped(escape: re.Match[str]) -> str:
    if digits := escape[1] or escape[2] or escape[3]:
        return chr(int(digits, 16))
    return " " if escape[4] in "tnr" else escape[4]


def _joined(tokens: list[str]) -> str:
    """Characters and pieces run together, or '1', '0' would be two numbers. Words keep spaces."""
    are_characters = all(len(token) == 1 or token.startswith("<") for token in tokens)
    if are_characters or any(_WORD_START in token for token in tokens):
        return "".join(tokens).replace(_WORD_START, " ").strip()
    return " ".join(tokens)


def is_icefall(lines: Sequence[str]) -> bool:
    return share(_LINE.match, lines) > 0.5


def open_icefall(text: TextInput, options: ReadOptions) -> Source:
    """A row is a cut. Its text is the reference, and the hypothesis is an extra column, or the reverse."""
    scored = str(options.text_column or "ref")
    if scored not in _SIDES or options.columns.keys() - {"text"} or options.header:
        remedy = "give " + option("text_column") + " one of those, and no other column option"
        raise InputError("icefall's results have only ref and hyp; " + remedy, text.path, kind=Kind.COLUMNS)
    pieces = gather(cut.row(scored) for cut in _cuts(text))
    others = [side for side in _SIDES if side != scored]
    return Source(pieces, has_ids=True, extra_columns=others, column_names={"id": "id", "text": scored})


def _cuts(text: TextInput) -> Iterator[_Cut]:
    cut = None
    for number, line in text.numbered_lines():
        match = _LINE.fullmatch(repaired(line).strip())
        name, quote, side, value = match.groups() if match else ("", "", "ref", repaired(line))
        if side not in _SIDES:
            continue
        if cut is None or cut.id != name or side in cut.tokens:
            if cut:
                yield cut
            cut = _Cut(name, number)
        if DAMAGE in line:
            cut.problem = text.damage_problem(number)
        elif not match:
            cut.problem = f"line {number} is not id: ref=[...] or id: hyp=[...]; mend it"
        cut.add(number, side, (value.replace('""', '"') if quote else value).strip())
    if cut:
        yield cut


FORMAT = TextFormat(name="icefall", recognises=is_icefall, open=open_icefall, has_columns=True)
