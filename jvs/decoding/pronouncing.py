"""From a word to the acoustic model's units, which may be phones, kana or pieces of its spelling."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from jvs.formats.lexicons import parse_lexicon
from jvs.formats.tokens import is_silence, parse_token
from jvs.model.lexicon import surface_list
from jvs.model.recognizer import Recognizer
from jvs.text.cleaning import clean_text, fold_case
from jvs.text.kana import to_katakana
from jvs.text.phones import PhoneSet, bare_phone, to_kana, to_phones
from jvs.text.pools import string_at

Units = Literal["phones", "kana", "characters"]
_WORD_START = "▁"  # SentencePiece's


class Spoken(NamedTuple):
    token: str
    surface: str
    kana: str
    phones: Sequence[str] = ()
    log10: float = 0.0


class Pronouncer:
    def __init__(self, units: Sequence[str], kind: Units) -> None:
        self.kind = kind
        names = [name if kind == "phones" else fold_case(clean_text(name)) for name in units]
        names = list(map(to_katakana, names)) if kind == "kana" else names
        self._numbers = {name: number for number, name in reversed(list(enumerate(names)))}
        pieces = sorted(filter(None, self._numbers), key=len, reverse=True)
        self._piece = re.compile("|".join([*map(re.escape, pieces), "."]))
        closure = next((name for name in ("q", "cl", "Q") if name in units), "q")
        self._phone_set = PhoneSet((), "o:" not in units, closure)

    def units_of(self, word: Spoken) -> tuple[int, ...] | None:
        for names in self._ways(word):
            if names and all(name in self._numbers for name in names):
                return tuple(self._numbers[name] for name in names)
        return None

    def _ways(self, word: Spoken) -> Iterator[Sequence[str]]:
        """The lexicon's own phones if the model has them; else those that it has for the same sounds."""
        if self.kind == "phones":
            yield word.phones
            yield list(map(bare_phone, word.phones))
            yield to_phones(word.kana, self._phone_set)
        else:
            yield self._piece.findall(word.kana if self.kind == "kana" else fold_case(word.surface))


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
