"""From a word to the acoustic model's units, which may be phones, kana or pieces of its spelling."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

from jvs.formats.vocabularies.lexicons import parse_lexicon
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.model.lexicon import surface_list
from jvs.model.recognizer import Recognizer
from jvs.text.cleaning import clean_text, fold_case
from jvs.text.kana import COLUMNS, is_katakana, to_katakana
from jvs.text.phones import SILENT_PHONES, PhoneSet, bare_phone, to_kana, to_phones
from jvs.text.pools import string_at

Units = Literal["phones", "kana", "characters"]
_WORD_START = "▁"  # SentencePiece's
_UNVOICED = tuple("AIUEO")  # Open JTalk's
_MOST_CUTS = 4


class Spoken(NamedTuple):
    token: str
    surface: str
    kana: str
    phones: Sequence[str] = ()
    log10: float = 0.0


class Pronouncer:
    """Units that are written or said alike are one, which is the first of them."""

    def __init__(self, units: Sequence[str], kind: Units) -> None:
        self.kind = kind
        self.names = [self._plain(name, units) for name in units]
        self._numbers = {name: number for number, name in reversed(list(enumerate(self.names)))}
        self._longest = max(map(len, self.names))
        closure = next((name for name in ("q", "cl", "Q") if name in units), "q")
        self._phone_set = PhoneSet((), "o:" not in map(bare_phone, units), closure)

    def merges(self, blank: int | None) -> list[tuple[int, int]]:
        """Columns whose scores go to another. Under CTC, what spells nothing goes to the blank."""
        is_silent = (
            blank is not None
            and name not in SILENT_PHONES
            and (is_silence(name) or not any(map(str.isalnum, name)))
            for name in self.names
        )
        into = [
            blank or 0 if silent else self._numbers[name]
            for name, silent in zip(self.names, is_silent, strict=True)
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
        spellings = _kana_spellings(word) if self.kind == "kana" else [fold_case(word.surface)]
        spellings = ["".join(filter(str.isalnum, spelling)) for spelling in spellings]
        return list(dict.fromkeys(cut for spelling in spellings if spelling for cut in self._cuts(spelling)))

    def _plain(self, name: str, units: Collection[str]) -> str:
        name = name.removeprefix(_WORD_START)
        if self.kind == "phones":
            return name.lower() if name in _UNVOICED and name.lower() in units else name
        if is_silence(name):
            return name
        name = "".join(filter(str.isalnum, fold_case(clean_text(name))))
        return to_katakana(name) if self.kind == "kana" else name

    def _phones(self, word: Spoken) -> Iterator[Sequence[str]]:
        """The lexicon's own if the model has them; else those that it has for the same sounds."""
        yield word.phones
        for phones in (list(map(bare_phone, word.phones)), to_phones(word.kana, self._phone_set)):
            yield phones
            places = "B" + "I" * len(phones[2:]) + "E" if phones[1:] else "S"
            yield [f"{phone}_{place}" for phone, place in zip(phones, places, strict=False)]

    def _cuts(self, spelling: str) -> list[tuple[int, ...]]:
        """Those with the fewest pieces."""
        cuts: list[list[tuple[int, ...]]] = [[()]]
        for end in range(1, len(spelling) + 1):
            starts = (
                at for at in range(max(end - self._longest, 0), end) if spelling[at:end] in self._numbers
            )
            longer = [(*cut, self._numbers[spelling[at:end]]) for at in starts for cut in cuts[at]]
            cuts.append(sorted(longer, key=len)[:_MOST_CUTS])
        return cuts[-1]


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
    written = "".join(units).replace(_WORD_START, "")
    if len(re.findall("[一-龥]", written)) > 20:
        return "characters"
    return "kana" if re.search("[ぁ-ゖァ-ヺ]", written) else "phones"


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
