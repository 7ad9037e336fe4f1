"""What Julius prints: a row for each `sentenceN:`, and an empty one for an input that gave none."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, gather
from jvs.formats.vocabularies.tokens import join_tokens, mean_confidence

_INPUT = re.compile(r".*?\binput (?:speechfile|MFCC file|parameter file): *(.*?)\s*")
_RESULT = re.compile(r"(sentence|wseq|cmscore|score)(\d{1,9}):(.*)")
_FAILURE = re.compile("<search failed>|<input rejected")
_OWN_LINE = re.compile(r"(STAT|Stat): |(sentence1|pass1_best): |### read |<search failed>")


@dataclass
class Utterance:
    path: str
    line: int
    lines: dict[tuple[str, int], str] = field(default_factory=dict)  # by kind and rank
    problem: str | None = None
    has_failed: bool = False

    def rows(self) -> Iterator[tuple[int, Row, int]]:
        for rank in sorted({rank for kind, rank in self.lines if kind == "sentence"}) or [1]:
            text, reading = join_tokens(self.lines.get(("sentence", rank), "").split())
            reading = reading or join_tokens(self.lines.get(("wseq", rank), "").split())[1]
            extras = {"rank": rank, **self._confidence(rank)}
            yield self.line, Row(self.path, text, reading, extras, self.problem), len(text)

    def _confidence(self, rank: int) -> dict[str, float]:
        words, scores = (self.lines.get((kind, rank), "").split() for kind in ("wseq", "cmscore"))
        return mean_confidence(zip(words, scores, strict=False))


def is_julius(lines: Sequence[str]) -> bool:
    return any(map(_OWN_LINE.match, lines[:1])) or sum(map(bool, map(_OWN_LINE.match, lines))) > 2


def open_julius(text: TextInput, options: ReadOptions) -> Source:
    """The id is the input's path. A log without those, as from a microphone, has no ids."""
    utterances = julius_utterances(text, text.numbered_lines())
    first = next(utterances, None)  # the start-up messages can be longer than the sample
    rows = (row for part in ([first] if first else [], utterances) for one in part for row in one.rows())
    has_confidence = (first and ("cmscore", 1) in first.lines) or "\ncmscore1:" in text.head
    columns = ["rank", "confidence"] if has_confidence else ["rank"]
    return Source(gather(rows), bool(first and first.path), has_readings=True, extra_columns=columns)


def julius_utterances(text: TextInput, lines: Iterable[tuple[int, str]]) -> Iterator[Utterance]:
    current = None
    for number, line in lines:
        named, result, failure = _INPUT.fullmatch(line), _RESULT.match(line), _FAILURE.match(line)
        if not (named or result or failure):
            continue
        starts_result = failure or (result and result.group(1, 2) == ("sentence", "1"))
        if named or not current or (starts_result and (current.lines or current.has_failed)):
            if current:
                yield current
            current = Utterance(repaired(named[1]) if named else current.path if current else "", number)
        if DAMAGE in line:
            current.problem = text.damage_problem(number)
        if result:
            current.lines[result[1], int(result[2])] = repaired(result[3])
        current.has_failed |= bool(failure)
    if current:
        yield current


FORMAT = TextFormat(name="julius", recognises=is_julius, open=open_julius, ranks_hypotheses=True)
