"""The words of a reference with times: NIST's RTTM and CTM."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from jvs.errors import InputError
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import share
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.search.excerpts import Excerpt
from jvs.search.fields import channel_of, end_of, number_in
from jvs.search.spelling import cased_letters_of
from jvs.search.values import Span

_OTHER_TYPES = frozenset(
    "SEGMENT NO_RT_METADATA NON-LEX NON-SPEECH FILLER EDIT IP SU CB A/P SPEAKER SPKR-INFO".split()  # noqa: SIM905
)
_TIME = r"-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"
_TYPE = "(?:[A-Z/_-]+|(?i:lexeme|speaker|noscore))"
_IS_RTTM = re.compile(rf"\s*{_TYPE}\s+\S+\s+\S+(\s+({_TIME}\*?|<NA>)){{2}}(\s+\S+){{3}}").match
_IS_CTM = re.compile(rf"\s*\S+\s+\S+(\s+{_TIME}){{2}}\s+\S").match
_PUNCTUATION = "、。，．,.！？!?・「」"
_UNSPELLED = "\n"  # the letters of a word that no keyword has, and so none spans


class Word(NamedTuple):
    recording: str
    channel: str
    speaker: str
    span: Span | None
    letters: str  # empty for what a phrase passes over
    is_disfluent: bool = False  # a filler or a fragment, which starts no keyword


def timed_format(head: str) -> Literal["rttm", "ctm"] | None:
    lines = [line[:1000] for line in head.splitlines() if line.strip() and not line.lstrip().startswith(";;")]
    if share(_IS_RTTM, lines) > 0.5:
        return "rttm"
    return "ctm" if share(_IS_CTM, lines) > 0.5 else None


def read_rttm(text: TextInput) -> tuple[list[Word], list[str], list[Excerpt]]:
    """The words, notices, and the regions that are not scored."""
    words, unscored, unknown = [], [], []
    for number, line in _lines(text):
        kind, *fields = line.partition(";;")[0].split()
        if (kind := kind.upper()) == "LEXEME":
            _check_count(fields, 5, "a duration and a word", text, number)
            token, subtype, speaker = [*fields[4:], "", ""][:3]
            span, is_disfluent = _span(fields, text, number), subtype.lower() in ("fp", "frag")
            letters = _letters(token) or ("" if not token.strip(_PUNCTUATION) else _UNSPELLED)
            if is_disfluent and "-" in token:  # え- is the start of some word, and not the word え
                letters = _UNSPELLED
            words.append(Word(fields[0], channel_of(fields[1]), speaker, span, letters, is_disfluent))
        elif kind == "NOSCORE":
            _check_count(fields, 4, "and a duration", text, number)
            if "<NA>" not in fields[2:4]:  # without times it marks nothing
                unscored.append(Excerpt(*_span(fields, text, number), fields[0], channel_of(fields[1])))
        elif kind not in _OTHER_TYPES:
            unknown.append(number)
    if not words:
        raise InputError("this RTTM has no LEXEME lines; give one with the words that were said", text.path)
    notice = "Lines of the reference that are of no RTTM type, and were skipped"
    return (
        _in_order(words),
        [f"{notice}: {len(unknown):,} (such as line {at})" for at in unknown[:1]],
        unscored,
    )


def read_ctm(text: TextInput) -> list[Word]:
    words = []
    for number, line in _lines(text):
        _check_count(fields := line.split(), 5, "a duration and a word", text, number)
        if fields[4].upper() == "<ALT_BEGIN>":
            raise InputError("keywords are not scored against alternatives; keep one", text.path, number)
        letters = _UNSPELLED if fields[4].lower() in ("<unk>", "[unk]") else _letters(fields[4])
        words.append(Word(fields[0], channel_of(fields[1]), "", _span(fields, text, number), letters))
    return _in_order(words)


def _lines(text: TextInput) -> Iterator[tuple[int, str]]:
    for number, line in text.numbered_lines():
        if not line.lstrip().startswith(";;"):
            if DAMAGE in line:
                raise InputError(text.damage_problem(number), text.path)
            if "\x1b" in line:
                raise InputError("the line has a terminal's colour codes; remove them", text.path, number)
            yield number, line


def _check_count(fields: list[str], count: int, last: str, text: TextInput, number: int) -> None:
    if len(fields) < count:
        raise InputError(f"the line needs a file, a channel, a start, {last}", text.path, number)


def _span(fields: list[str], text: TextInput, number: int) -> Span:
    # RTTM puts an asterisk after a time that was not measured.
    start, duration = (number_in(field.removesuffix("*"), text.path, number) for field in fields[2:4])
    return start, end_of(start, duration, text.path, number)


def _letters(token: str) -> str:
    return "" if is_silence(token) else cased_letters_of(parse_token(token).surface)


def _in_order(words: list[Word]) -> list[Word]:
    """Words that start together stay in the file's order."""
    return sorted(words, key=lambda word: (word[:3], word.span and word.span[0]))
