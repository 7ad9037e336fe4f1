"""From a word to the acoustic model's units, which may be phones, kana or the letters of its spelling."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from jvs.decoding.pieces import piece_trie
from jvs.formats.vocabularies.byte_tokens import STRAY_BYTES, as_stray_bytes, token_texts
from jvs.formats.vocabularies.lexicons import parse_lexicon
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.model.lexicon import surface_list
from jvs.model.recognizer import Recognizer
from jvs.text.cleaning import clean_text, fold_case
from jvs.text.kana import COLUMNS, is_katakana, to_katakana
from jvs.text.phones import SILENT_PHONES, OtherPhones, PhoneSet, bare_phone, to_kana, to_phones
from jvs.text.pools import string_at

Units = Literal["phones", "kana", "characters"]
_WORD_START = "▁"  # SentencePiece's
_UNVOICED = tuple("AIUEO")  # Open JTalk's
_MOST_CUTS = 4
_LONGEST_PIECE = 100  # letters; the trie takes the square of that


class Spoken(NamedTuple):
    token: str
    surface: str
    kana: str
    phones: Sequence[str] = ()
    log10: float = 0.0


class Pronouncer:
    """Units that are written or said alike are one, which is the first of them.

    A neural model says kana and characters letter by letter. `spellings` has its units of several letters,
    and `pieces` is their trie. `letters` names the letters that are no unit, numbered after the units.
    An HTK model's units have contexts, so there a word is cut into whole units.
    """

    def __init__(
        self, units: Sequence[str], kind: Units, blank: int | None = None, *, is_neural: bool
    ) -> None:
        self.kind, self._blank, self._is_neural = kind, blank, is_neural
        texts = units if kind == "phones" else token_texts(units)
        self.names = [
            "" if number == blank else self._plain(text, units) for number, text in enumerate(texts)
        ]
        strays = [name for name in self.names if STRAY_BYTES.search(name)]
        self._has_bytes = bool(strays)
        # Byte fallback splits only the characters that have no token, but byte-level BPE may split any.
        self._whole = set() if any(name[1:] for name in strays) else set(self.names)
        spelled = {
            number: self._spelled(name)
            for number, name in enumerate(self.names)
            if is_neural
            and kind != "phones"
            and (not is_silence(name) or (kind == "characters" and name.isalpha()))
        }
        self.names = [spelled.get(number, name) for number, name in enumerate(self.names)]
        self._numbers = {name: number for number, name in reversed(list(enumerate(self.names)))}
        self._long = [name for name in dict.fromkeys(spelled.values()) if 1 < len(name) <= _LONGEST_PIECE]
        self.letters = sorted({letter for name in self._long for letter in name} - self._numbers.keys())
        self._numbers |= {letter: number for number, letter in enumerate(self.letters, len(units))}
        self.spellings = {
            tuple(self._numbers[letter] for letter in name): self._numbers[name] for name in self._long
        }
        self.pieces = piece_trie(self.spellings, len(units), len(units) + len(self.letters))
        closure = next((name for name in ("q", "cl", "Q") if name in units), "q")
        self._phone_set = PhoneSet((), "o:" not in map(bare_phone, units), closure)
        self._has_julius_phones = "y" in map(bare_phone, units)

    def merges(self) -> list[tuple[int, int]]:
        """Columns whose scores go to another. Under CTC, what spells nothing goes to the blank."""
        into = [
            self._blank if self._blank is not None and _spells_nothing(name) else self._numbers[name]
            for name in self.names
        ]
        return [(column, other) for column, other in enumerate(into) if column != other]

    def units_of(self, word: Spoken) -> list[tuple[int, ...]]:
        """Each way in which the model can say it."""
        if self.kind == "phones":
            ways = (
                [self._numbers.get(self._plain(name, self._numbers)) for name in way]
                for way in self._phones(word)
            )
            return [tuple(way) for way in ways if way and None not in way][:1]  # type: ignore[return-value]
        spellings = _kana_spellings(word) if self.kind == "kana" else [fold_case(word.surface), word.surface]
        spellings = [self._spelled("".join(filter(str.isalnum, spelling))) for spelling in spellings]
        if not self._is_neural:
            return list(
                dict.fromkeys(cut for spelling in spellings if spelling for cut in self._cuts(spelling))
            )
        return [
            tuple(self._numbers[letter] for letter in spelling)
            for spelling in dict.fromkeys(spellings)
            if spelling and self._can_say(spelling)
        ]

    def _plain(self, name: str, units: Collection[str]) -> str:
        name = name.removeprefix(_WORD_START)
        if self.kind == "phones":
            return name.lower() if name in _UNVOICED and name.lower() in units else name
        if is_silence(name):
            return name
        parts = STRAY_BYTES.split(name)
        parts[::2] = ["".join(filter(str.isalnum, fold_case(clean_text(part)))) for part in parts[::2]]
        return to_katakana("".join(parts)) if self.kind == "kana" else "".join(parts)

    def _spelled(self, text: str) -> str:
        """With bytes for the characters that the model says so. Those keep their case."""
        if not self._has_bytes:
            return fold_case(text)
        return "".join(
            folded if folded in self._whole or folded.isascii() else as_stray_bytes(letter)
            for letter, folded in zip(text, fold_case(text), strict=True)
        )

    def _can_say(self, spelling: str) -> bool:
        """Whether tokens cover it. The first may start before it, and the last may end after it."""
        numbers = [self._numbers.get(letter, -1) for letter in spelling]
        if min(numbers) < 0 or max(numbers) < len(self.names):
            return min(numbers) >= 0
        reached = {0}
        for end in range(1, len(spelling) + 1):
            for start in [start for start in reached if end - start <= _LONGEST_PIECE]:
                part = "\n" * (start > 0) + spelling[start:end] + "\n" * (end < len(spelling))
                if part in self._lines:
                    reached.add(end)
                    break
        return len(spelling) in reached

    @cached_property
    def _lines(self) -> str:
        return "\n".join(["", *self._long, *(name for name in self.names if len(name) == 1), ""])

    def _phones(self, word: Spoken) -> Iterator[Sequence[str]]:
        """The lexicon's own if the model has them; else those that it has for the same sounds."""
        if isinstance(word.phones, OtherPhones) and word.kana and self._has_julius_phones:
            word = word._replace(phones=())  # IPA's j is not this model's
        yield word.phones
        for phones in (list(map(bare_phone, word.phones)), to_phones(word.kana, self._phone_set)):
            yield phones
            places = "B" + "I" * len(phones[2:]) + "E" if phones[1:] else "S"
            yield [f"{phone}_{place}" for phone, place in zip(phones, places, strict=False)]

    def _cuts(self, spelling: str) -> list[tuple[int, ...]]:
        """Those with the fewest units."""
        cuts: list[list[tuple[int, ...]]] = [[()]]
        for end in range(1, len(spelling) + 1):
            starts = (at for at in range(end) if spelling[at:end] in self._numbers)
            longer = [(*cut, self._numbers[spelling[at:end]]) for at in starts for cut in cuts[at]]
            cuts.append(sorted(longer, key=len)[:_MOST_CUTS])
        return cuts[-1]


def _spells_nothing(name: str) -> bool:
    is_spelled = any(map(str.isalnum, name)) or STRAY_BYTES.search(name)
    return name not in SILENT_PHONES and (is_silence(name) or not is_spelled)


def _kana_spellings(word: Spoken) -> list[str]:
    """As it is said, with either vowel for ー, and with the kana that it is written with."""
    spellings, written = [word.kana], to_katakana(word.surface)
    for vowels in ("アイウイウ", "アイウエオ"):
        spelled = word.kana
        for column, vowel in zip(COLUMNS, vowels, strict=True):
            spelled = re.sub(f"(?<=[{column}])ー", vowel, spelled)
        spellings.append(spelled)
    return [*spellings, written] if is_katakana(written) else spellings


def kind_of(units: Sequence[str]) -> Units:
    """A few stray kanji do not make a list of kana one of characters."""
    written = "".join(text for text in token_texts(units) if not is_silence(text))
    kanji, kana = (len(re.findall(letters, written)) for letters in ("[一-龥]", "[ぁ-ゖァ-ヺ]"))
    if (
        kanji > 20
        or 2 * kanji > kana > 0
        or 2 * kanji > len(units)
        or (kana < 40 and STRAY_BYTES.search(written))
    ):
        return "characters"
    return "kana" if kana else "phones"


def spoken_words(recognizer: Recognizer) -> list[Spoken]:
    """Each line of the lexicon that has phones, and each reading that jvs has for the other words."""
    lexicon, read = recognizer.lexicon, dict[str, list[Spoken]]()
    entries = lexicon.table.entries
    surfaces = dict(zip(entries["target"].tolist(), surface_list(lexicon), strict=True))
    for word in sorted(surfaces):
        token = string_at(lexicon.tokens, word)
        read.setdefault(token, []).append(
            Spoken(token, surfaces[word], string_at(lexicon.pronunciations, word))
        )
    words = []
    for line, _ in parse_lexicon(recognizer.source.tobytes().decode(), "the model's lexicon"):
        if is_silence(line.token) and line.token not in read:
            continue
        known = read.get(line.token, [])
        surface = parse_token(line.output or line.token).surface
        if line.phones or line.kana:
            kana = to_kana(line.phones) or to_katakana(line.kana)
            words.append(Spoken(line.token, clean_text(surface), kana, line.phones, line.log10))
        else:
            words += known
    return words
