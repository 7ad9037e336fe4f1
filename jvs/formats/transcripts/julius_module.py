"""What Julius sends to its client under `-module`: a row for each `<SHYPO RANK>`, and for each failure.

It is no XML document: messages end in a line with a full stop, and older releases do not escape `<s>`.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import unescape

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, gather
from jvs.formats.vocabularies.tokens import SILENCES, join_tokens, mean_confidence

_OWN_LINE = re.compile(
    r"[>\s]*</?(?:(?:START|STOP)PROC|(?:START|END)RECOG|RECOG(?:OUT|FAIL)|[SPW]HYPO|INPUTPARAM"
    r"|INPUT STATUS|REJECTED REASON)\b"
)
_TAG = re.compile(r'<(/?[A-Z]+)((?:\s+[A-Z]+="[^"]*")*+)\s*/?>')
_ATTRIBUTE = re.compile(r'([A-Z]+)="([^"]*)"')
_ENDS_HYPOTHESIS = ("/SHYPO", "SHYPO", "RECOGOUT", "/RECOGOUT", "RECOGFAIL", "REJECTED")


@dataclass
class _Hypothesis:
    line: int
    rank: int = 1
    words: list[dict[str, str]] = field(default_factory=list)
    problem: str | None = None

    def row(self, *, is_closed: bool = True) -> tuple[int, Row, int]:
        # WORD is what the lexicon prints, and CLASSID the language model's word, which may show a reading.
        names = [word.get("CLASSID", word.get("WORD", "")) for word in self.words]
        printed = (word.get("WORD", name) for word, name in zip(self.words, names, strict=True))
        text, reading = join_tokens(filter(None, printed))
        scores = (word.get("CM", "").strip() for word in self.words)
        extras = {"rank": self.rank, **mean_confidence(zip(names, scores, strict=True))}
        problem = self.problem
        if not is_closed:
            problem = problem or f"line {self.line} starts a result that is cut short; remove it"
        return self.line, Row("", text, reading or join_tokens(names)[1], extras, problem), len(text)


def is_julius_module(lines: Sequence[str]) -> bool:
    return share(_OWN_LINE.match, (line for line in lines if line.strip("> ") != ".")) > 0.3


def open_julius_module(text: TextInput, options: ReadOptions) -> Source:
    """The messages do not name their input, so there are no ids."""
    columns = ["rank", "confidence"] if ' CM="' in text.head else ["rank"]
    return Source(gather(_rows(text)), has_readings=True, extra_columns=columns)


def _rows(text: TextInput) -> Iterator[tuple[int, Row, int]]:
    current: _Hypothesis | None = None
    for number, line in text.numbered_lines():
        tags = _TAG.findall(repaired(line))
        if current and DAMAGE in line:
            current.problem = text.damage_problem(number)
        elif current and not tags:
            current.problem = current.problem or f"line {number} is not a <WHYPO .../> of Julius; mend it"
        for tag, written in tags:
            attributes = {name: unescape(value) for name, value in _ATTRIBUTE.findall(written)}
            if current and tag in _ENDS_HYPOTHESIS:
                yield current.row(is_closed=tag == "/SHYPO")
                current = None
            if tag == "SHYPO" and "PASS" not in attributes:  # which marks a result of the first pass
                rank = attributes.get("RANK", "")
                current = _Hypothesis(number, int(rank) if re.fullmatch("[0-9]{1,9}", rank) else 1)
            elif tag == "WHYPO" and current and attributes.get("WORD") not in SILENCES:
                current.words.append(attributes)
            elif tag in ("RECOGFAIL", "REJECTED"):
                yield _Hypothesis(number).row()
    if current:
        yield current.row(is_closed=False)


FORMAT = TextFormat(
    name="julius-module", recognises=is_julius_module, open=open_julius_module, ranks_hypotheses=True
)
