"""A recognizer's lexicon: a list of words, or a dictionary of Kaldi, Julius or MFA."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jvs.errors import InputError, option
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.tables.shapes import KANJI, has_kana
from jvs.formats.vocabularies.phone_sets import name_phone_set, with_readings
from jvs.text.phones import JULIUS, OtherPhones

END_MARK = "DICEND"
_LINE = re.compile(
    r"[ \t]*(?P<token>[^ \t]+)(?P<separator>[ \t]?)"
    r"(?:[ \t]*@(?P<log10>[^ \t]*)[ \t]*(?P<name>[^ \t]*))?"
    r"(?:[ \t]*(?:\[(?P<output>.*)\]|\{(?P<transparent>.*)\})(?![^ \t]))?"
    r"(?P<numbers>(?:[ \t]*[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?(?![^ \t]))*)(?P<rest>.*)",
    re.DOTALL,
)
_WITH_KANA = re.compile("(.+?)([,\u3000])([ぁ-ゖァ-ヺー]+)(?:,.*)?").fullmatch
_HAS_KANJI = re.compile(f"[{KANJI}]").search
_IS_ARPA = re.compile(r"\s*(?:[iq]?ARPA\b[\s\d]*)?\\data\\").match
_SAMPLE_LINES = 2000
# The pronunciation's probability, that of silence after it, and two corrections for silence before it.
_NEUTRAL_NUMBERS = ("1.0", "0.5", "1.0", "1.0")


class Pronunciation(NamedTuple):
    """One line. Whatever it does not give is empty."""

    line: int
    token: str
    output: str = ""  # what Julius prints for the word
    kana: str = ""
    phones: Sequence[str] = ()
    log10: float = 0.0


class LineStyle(NamedTuple):
    """What most lines of a lexicon hold after the word."""

    separator: str = " "
    has_output: bool = False
    probabilities: int = 0
    sounds: str = ""  # "phones", "kana", "spaced kana" or nothing

    def line(self, token: str, surface: str, sounds: Sequence[str]) -> str:
        output = [f"[{surface}]"] * self.has_output
        said = [("" if self.sounds == "kana" else " ").join(sounds)] * bool(self.sounds)
        has_silence = self.probabilities == len(_NEUTRAL_NUMBERS)
        numbers = _NEUTRAL_NUMBERS if has_silence else ["1.0"] * self.probabilities
        return self.separator.join([token, *output, *numbers, *said])


class LexiconFile(NamedTuple):
    pronunciations: list[Pronunciation]
    style: LineStyle
    text: str  # the whole file
    encoding: str

    @property
    def phone_set(self) -> str:
        phones = next((line.phones for line in self.pronunciations if line.phones), ())
        return phones.phone_set if isinstance(phones, OtherPhones) else JULIUS


def read_lexicon(path: StrPath, encoding: str | None = None) -> LexiconFile:
    with open_input(path) as stream:
        reader = TextInput(stream, encoding)
        text = b"".join(chunk for _, chunk in reader.utf8_chunks()).decode()
    if _IS_ARPA(text):
        raise InputError("this is an ARPA model, not a lexicon; give it as " + option("lm"), path)
    parsed = list(parse_lexicon(text, path))
    if not parsed:
        raise InputError("there are no words; write one on each line, with its phones or its kana", path)
    styles = Counter(style for _, style in parsed[:: len(parsed) // _SAMPLE_LINES + 1])
    return LexiconFile([line for line, _ in parsed], styles.most_common(1)[0][0], text, reader.encoding or "")


def parse_lexicon(text: str, path: StrPath) -> Iterator[tuple[Pronunciation, LineStyle]]:
    parsed = list(_lines(text, path))
    words = [(line.token, line.phones) for line, _ in parsed if line.phones]
    has_mfa_columns = any(style.probabilities == len(_NEUTRAL_NUMBERS) for _, style in parsed[:_SAMPLE_LINES])
    phone_set = name_phone_set([phones for _, phones in words], has_mfa_columns=has_mfa_columns)
    if phone_set == JULIUS:
        return iter(parsed)
    read = iter(with_readings(words, phone_set))
    return ((line._replace(phones=next(read)) if line.phones else line, style) for line, style in parsed)


def _lines(text: str, path: StrPath) -> Iterator[tuple[Pronunciation, LineStyle]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() == END_MARK:
            return
        if line.strip() and (fields := _LINE.fullmatch(line)):
            try:
                yield _parse(number, fields)
            except ValueError as error:
                raise InputError(f"{error}; mend the line", path, number) from None


def with_lines(text: str, added: str) -> str:
    """A lexicon with more lines, which go before its end mark if it has one."""
    end = re.search(rf"^[ \t]*{END_MARK}[ \t]*$", text, re.MULTILINE)
    place = end.start() if end else len(text)
    return text[:place] + added + text[place:]


def _parse(number: int, fields: re.Match[str]) -> tuple[Pronunciation, LineStyle]:
    output = fields["transparent"] if fields["output"] is None else fields["output"]
    rest, kana, log10 = fields["rest"].split(), fields["name"] or "", 0.0
    numbers = fields["numbers"].split() if rest else []  # alone, it is an id or a count
    if (
        0 < len(numbers) <= 2 and numbers[-1] == "4" and rest[0][0] in "aiMueo"
    ):  # X-SAMPA's ラ, not a probability
        rest.insert(0, numbers.pop())
    if fields["log10"] is not None:
        log10 = max(_number(fields["log10"], -math.inf, 0, "a log probability"), -99.0)
    elif numbers:
        log10 = math.log10(max(_number(numbers[0], 0, 1, "a probability"), 1e-30))
    sounds = "phones" if rest else ""
    if not rest and output is None and (cells := _WITH_KANA(fields["token"])):
        return Pronunciation(number, cells[1], kana=cells[3]), LineStyle(cells[2], sounds="kana")
    if rest and has_kana(rest[0]):
        rest = rest[:1] if any(map(_HAS_KANJI, rest)) else rest  # a part of speech follows
        kana, rest, sounds = "".join(rest), [], "spaced kana" if rest[1:] else "kana"
    style = LineStyle(fields["separator"] or " ", output is not None, len(numbers), sounds)
    return Pronunciation(number, fields["token"], output or "", kana, rest, log10), style


def _number(text: str, low: float, high: float, name: str) -> float:
    try:
        if low <= (value := float(text)) <= high + 1e-4:
            return min(value, high)
    except ValueError:
        pass
    raise ValueError(f"{text[:20]!r} is not {name}")
