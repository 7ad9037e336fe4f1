"""Cut texts into sentences of tokens, each with its place, its sounds and what kind of word it is."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jvs.correction.keys import NUMBER_KEY, Strings, keys_of
from jvs.correction.morae import as_morae
from jvs.jit import Array
from jvs.model.dictionary_model import EDITION, PARTS_OF_SPEECH
from jvs.model.knowledge import CATEGORY, OTHER
from jvs.normalization import origins
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.outcomes import MAX_TEXT, REVIEW
from jvs.normalization.styles import NO_ENTRY
from jvs.text.cleaning import clean_reading, clean_text, fold_case
from jvs.text.counters import counters
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.pools import code_points, one_a_line

MOST_TOKENS = 96  # in a sentence; a longer one is searched in parts
MOST_LETTERS = MOST_MORAE = 32  # a longer token is left as it is
# A token's class is its part of speech, or for a derived word, these many more than its origin.
DERIVED = len(PARTS_OF_SPEECH)
CLASS_COUNT = DERIVED + len(origins.ORIGINS)
HIRAGANA, KATAKANA, KANJI, DIGIT, NUMERAL, COUNTER, FULL_STOP = (1 << bit for bit in range(7))
TOKEN = np.dtype(
    [
        ("key", "<i8"),
        *[(name, "<i4") for name in ("row", "start", "end", "morae_start", "morae_end")],
        ("cost", "<i2"),  # in the lexicon
        ("length", "<i2"),
        ("word_class", "u1"),
        ("scripts", "u1"),  # the kinds of its letters
        ("is_fixed", "u1"),  # a number, its counter, or a token without sounds
        ("category", "u1"),  # of a word of the lexicon: a common noun, a place and so on
        ("follows_mark", "u1"),  # punctuation or markup stands before it, which no change may cross
    ],
    align=True,
)
# Tags, markup, ruby and addresses are not speech. Each becomes as many commas.
_MARKUP = re.compile(
    r"<rt>.*?</rt>|<[^<>\n]{1,200}>|\[[^\[\]\n]{1,60}\]|\{[^{}\n]{1,60}\}|《[^《》\n]{1,60}》|https?://[!-~]+"
)
_PIECE = re.compile(f".{{1,{MAX_TEXT}}}(?:$|(?<=[。?!、]))|.{{1,{MAX_TEXT}}}")
_SPACE, _LINE_FEED = map(ord, " \n")
_LAST_ASCII, _LONGEST_MEAN_WORD = 127, 3
_LAST_LETTERS = code_points("すかねよたいんだう")  # of a sentence, where a pause follows


class Cut(NamedTuple):
    text: str  # cleaned, with a line feed after each row
    letters: Array  # its code points in lower case, without spaces. Tokens count in these
    places: Array  # of each letter in `text`
    tokens: Array
    morae: Array
    sentences: Array  # each one's first token, and then the number of tokens
    unfit: Array  # the rows whose readings do not fit, which have no tokens

    def row_starts(self) -> Array:
        return np.flatnonzero(code_points("\n" + self.text) == _LINE_FEED)

    def spelling(self, start: int, end: int) -> str:
        """Of these letters."""
        return self.text[self.places[start] : self.places[end - 1] + 1]


class Cutter:
    def __init__(self, normalizer: BatchNormalizer) -> None:
        self.normalizer, self.kinds = normalizer, _letter_kinds()

    def cut(self, texts: Sequence[str], readings: Sequence[str] = ()) -> Cut:
        """A row with a reading is at most MAX_TEXT long."""
        text = clean_text(one_a_line(texts))
        pieces = [_pieces(row) for row in _MARKUP.sub(_as_commas, text).split("\n")[:-1]]
        lines = "".join([piece + "\n" for row in pieces for piece in row])
        rows = np.repeat(np.arange(len(pieces)), [len(row) for row in pieces])
        said = clean_reading(one_a_line(readings)) if any(readings) else "\n" * len(rows)
        outcomes, spans, pronunciations = self.normalizer.spans(lines, said)
        has_reading = np.diff(np.flatnonzero(code_points("\n" + said) == _LINE_FEED)) > 1
        is_unfit = has_reading & (outcomes >= REVIEW)
        spans = spans[~is_unfit[spans["row"]]]
        codes = code_points(fold_case(text))
        places = np.flatnonzero((codes != _SPACE) & (codes != _LINE_FEED))
        lengths = [len(piece) - piece.count(" ") for row in pieces for piece in row]
        tokens, firsts = np.zeros(len(spans), TOKEN), np.cumsum([0, *lengths])[spans["row"]]
        tokens["row"], tokens["start"], tokens["end"] = (
            rows[spans["row"]],
            firsts + spans["start"],
            firsts + spans["end"],
        )
        letters, morae = codes[places], _morae_of(spans, pronunciations)
        tokens["morae_start"], tokens["morae_end"] = morae.starts, morae.ends
        kinds = self.kinds[np.minimum(letters, len(self.kinds) - 1)]
        self._describe(tokens, spans, letters, kinds)
        is_paused = _follow_pauses(tokens, codes, places)
        tokens["follows_mark"] |= is_paused
        is_ended = is_paused & np.isin(letters[tokens["start"] - 1], _LAST_LETTERS)
        sentences = _sentences(tokens, kinds, is_ended)
        return Cut(text, letters, places, tokens, morae.data, sentences, rows[is_unfit])

    def _describe(self, tokens: Array, spans: Array, letters: Array, kinds: Array) -> None:
        model, starts, ends = self.normalizer.model, tokens["start"], tokens["end"]
        entries, is_derived = model.lexicon.table.entries[spans["entry"]], spans["entry"] == NO_ENTRY
        tokens["cost"], tokens["length"] = np.where(is_derived, 0, entries["cost"]), ends - starts
        tokens["word_class"] = np.where(
            is_derived, DERIVED + spans["origin"], model.parts_of_speech[entries["left"]]
        )
        if model.knowledge:
            categories = model.knowledge.word_keys["profile"][spans["entry"]] & CATEGORY
            tokens["category"] = np.where(is_derived, OTHER, categories)
        kinds = np.append(kinds, np.uint8(0))
        scripts = (
            np.bitwise_or.reduceat(kinds, np.column_stack([starts, ends]).ravel())[::2] if len(tokens) else 0
        )
        is_counted = (ends - starts == 1) | (kinds[starts + 1] & (COUNTER | NUMERAL) > 0)
        is_number = (spans["origin"] == origins.NUMBER) | (scripts & DIGIT > 0)
        is_number |= (kinds[starts] & NUMERAL > 0) & is_counted
        is_counter = np.roll(is_number, 1) & (np.roll(ends, 1) == starts) & (kinds[starts] & COUNTER > 0)
        morae = tokens["morae_end"] - tokens["morae_start"]
        is_odd = (spans["origin"] == origins.UNEXPLAINED) | (morae == 0) | (morae > MOST_MORAE)
        tokens["scripts"] = scripts & (HIRAGANA | KATAKANA | KANJI)
        tokens["is_fixed"] = is_number | is_counter | is_odd | (ends - starts > MOST_LETTERS)
        tokens["follows_mark"] = np.roll(ends, 1) != starts
        tokens["key"] = np.where(is_number, NUMBER_KEY, keys_of(Strings(letters, starts, ends)))


def _as_commas(markup: re.Match[str]) -> str:
    return re.sub("[^ ]", "、", markup[0])


def _pieces(row: str) -> list[str]:
    return [row] if len(row) <= MAX_TEXT else _PIECE.findall(row)


def _morae_of(spans: Array, pronunciations: bytes) -> Strings:
    is_first_byte = np.frombuffer(pronunciations, np.uint8) & 0xC0 != 0x80
    characters = np.append(0, np.cumsum(is_first_byte))
    starts, ends = characters[spans["pronunciation_start"]], characters[spans["pronunciation_end"]]
    return as_morae(Strings(code_points(pronunciations.decode()), starts, ends))


def _follow_pauses(tokens: Array, codes: Array, places: Array) -> Array:
    """Whisper writes a space for a pause. Others write one after every word, which says nothing."""
    firsts, rows = places[tokens["start"]], tokens["row"]
    is_spaced = (codes[firsts - 1] == _SPACE) & (np.diff(rows, prepend=-1) == 0)
    is_spaced &= (codes[firsts] > _LAST_ASCII) | (codes[firsts - 2] > _LAST_ASCII)
    is_phrased = np.bincount(rows, tokens["length"]) > _LONGEST_MEAN_WORD * (np.bincount(rows, is_spaced) + 1)
    return is_spaced & is_phrased[rows]  # type: ignore[no-any-return]


def _sentences(tokens: Array, kinds: Array, is_ended: Array) -> Array:
    stops = np.append(0, np.cumsum(kinds & FULL_STOP > 0))[tokens["start"]]
    opens = (np.diff(tokens["row"] + stops, prepend=-1) != 0) | is_ended
    numbers = np.arange(len(tokens))
    in_sentence = numbers - np.maximum.accumulate(np.where(opens, numbers, 0))
    return np.append(np.flatnonzero(in_sentence % MOST_TOKENS == 0), len(tokens))


def _letter_kinds() -> Array:
    """By code point. The last stands for all that follow it."""
    kinds = np.zeros(0x20001, np.uint8)
    for kind, ranges in (
        (HIRAGANA, ["ぁゟ"]),
        (KATAKANA, ["ァヺ"]),
        (KANJI, ["㐀鿿", "々々", "\U00020000" * 2]),
    ):
        for ends in ranges:
            kinds[ord(ends[0]) : ord(ends[1]) + 1] = kind
    counted = "".join(spelling[0] for spelling in counters(EDITION))
    for kind, letters in (
        (DIGIT, "0123456789"),
        (NUMERAL, "".join(NUMERAL_CHARACTERS)),
        (COUNTER, counted),
        (FULL_STOP, "。?!"),
    ):
        kinds[code_points(letters)] |= kind
    return kinds
