"""The phones of words, and how units are spelled."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Literal

from jvs.decoding.pronouncing import Spoken, spoken_words
from jvs.errors import option
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.model.dictionary_model import Model
from jvs.normalization.default_model import open_model
from jvs.normalization.normalizer import Normalizer
from jvs.text.cleaning import clean_reading
from jvs.text.kana import is_katakana
from jvs.text.phones import to_kana, to_phones

Phones = tuple[str, ...]
Start = Literal["phones", "morae", "morphemes", "words"]
SOUND_STARTS = ("phones", "morae")
_PHONE_JOINER = "_"
_PARTICLES = {"は": "ワ", "へ": "エ"}  # without a sentence, they would be read as they are spelled
_MORA_ENDS = frozenset("aiueoNq")


class Dictionary:
    """A word's phones are those of the model's lexicon, or of the reading in its token, or else predicted."""

    def __init__(self, model: StrPath | None = None, *, default: Model | None = None) -> None:
        self._default_model = default
        self.recognizer = None if model is None else open_model(model).recognizer
        #: The model's pronunciations of each of its words, the likeliest first.
        self.own: dict[str, list[Spoken]] = {}
        for word in sorted(
            spoken_words(self.recognizer) if self.recognizer else (), key=lambda one: -one.log10
        ):
            self.own.setdefault(word.token, []).append(word)
        self._predicted: list[str] = []

    def phones(self, tokens: Iterable[str]) -> dict[str, Phones]:
        """Silences and punctuation have none."""
        readings = {token: self._stated_reading(token) for token in tokens}
        if unread := [token for token, said in readings.items() if not said and is_spoken(token)]:
            self._predicted += unread
            results = self._default.normalize_all(parse_token(token).surface for token in unread)
            for token, result in zip(unread, results, strict=True):
                particle = parse_token(token).tag in ("", "助詞") and _PARTICLES.get(result.text)
                readings[token] = particle or "".join(map(_reading_in, result.tokens))
        return {
            token: tuple(to_phones(said)) if is_katakana(said) else () for token, said in readings.items()
        }

    def morphemes(self, words: dict[str, Phones]) -> dict[str, list[str]]:
        """As the default model cuts each word, if those have the word's phones."""
        rows = [(parse_token(word).surface, reading_of(word, phones)) for word, phones in words.items()]
        return {
            word: result.tokens
            if result.accepted
            and result.tokens[1:]
            and phones_of_kana(map(_reading_in, result.tokens)) == words[word]
            else [word]
            for word, result in zip(words, self._default.normalize_all(rows), strict=True)
        }

    def notices(self) -> list[str]:
        if not self._predicted:
            return []
        some = f"{len(self._predicted):,} ({', '.join(word[:30] for word in self._predicted[:3])})"
        cause = "they show none and no " + option("model") + " has them"
        return ["Words whose readings were predicted, since " + cause + f": {some}"]

    def _stated_reading(self, token: str) -> str:
        return (token in self.own and self.own[token][0].kana) or clean_reading(_reading_in(token))

    @cached_property
    def _default(self) -> Normalizer:
        return Normalizer(self._default_model, max_doubt=1)


def phones_of_kana(readings: Iterable[str]) -> Phones:
    return tuple(phone for reading in readings for phone in to_phones(reading))


def atoms_of(phones: Sequence[str], start: Start) -> list[Phones]:
    """Phones or morae. A long vowel is one phone, and so stays in its mora."""
    atoms, held = [], list[str]()
    for phone in phones:
        held.append(phone)
        if start == "phones" or phone[0] in _MORA_ENDS:
            atoms.append(tuple(held))
            held = []
    return [*atoms, tuple(held)] if held else atoms


@lru_cache(maxsize=1 << 16)
def sound_token(phones: Phones, start: Start) -> str:
    kana = None if start == "phones" else to_kana(phones)
    return f"{kana}:{kana}" if kana else _PHONE_JOINER.join(phones)


def joined_token(parts: Sequence[tuple[str, Phones]], start: Start) -> str:
    if start == "phones":
        return _PHONE_JOINER.join(token for token, _ in parts)
    return (
        "".join(parse_token(token).surface for token, _ in parts)
        + ":"
        + "".join(reading_of(*part) for part in parts)
    )


def reading_of(token: str, phones: Phones) -> str:
    return _reading_in(token) or to_kana(phones) or ""


def _reading_in(token: str) -> str:
    return parse_token(token).reading


def is_spoken(token: str) -> bool:
    return not is_silence(token) and any(map(str.isalnum, parse_token(token).surface))
