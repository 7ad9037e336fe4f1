"""The lexicon of a recognizer that has the new units."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, product

from jvs.decoding.pronouncing import Spoken
from jvs.formats.vocabularies.lexicons import LineStyle, parse_lexicon, with_lines
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.model.recognizer import Conventions
from jvs.text.phones import bare_phone, to_kana, to_phones
from jvs.units.inventory import Inventory
from jvs.units.sounds import Dictionary, Phones, is_spoken

_PLAIN = LineStyle("\t", sounds="phones")
_PAUSE = "sp"
_MOST_PRONUNCIATIONS = 4
_LIKELY_LOG10 = -1  # against a word's likeliest pronunciation


def lexicon_text(inventory: Inventory, phones: Mapping[str, Phones], dictionary: Dictionary) -> str:
    """Joined words are added to the model's lexicon. Sounds replace its words, and leave it its silences."""
    if not dictionary.recognizer:
        return _lines(
            _PLAIN.line(token, "", said or [_PAUSE])
            for token, said in phones.items()
            if said or not (is_spoken(token) or is_silence(token))
        )
    text, conventions = dictionary.recognizer.source.tobytes().decode(), dictionary.recognizer.conventions
    listed = [line for line, _ in parse_lexicon(text, "the model's lexicon")]
    if inventory.is_of_sounds:
        style = conventions.line_style if conventions.line_style.sounds == "phones" else _PLAIN
        source = text.split("\n")
        silent = (
            source[line.line - 1] for line in listed if not (is_spoken(line.token) or phones.get(line.token))
        )
        return _lines(silent) + _lines(
            style.line(token, parse_token(token).surface, conventions.phone_set.written(said))
            for token, said in phones.items()
            if said
        )
    new = phones.keys() - {line.token for line in listed}
    return with_lines(
        text,
        _lines(
            line
            for token, said in phones.items()
            if said and token in new
            for line in _joined_lines(
                token,
                [_ways(leaf, phones[leaf], dictionary) for leaf in inventory.leaves(token)],
                conventions,
            )
        ),
    )


def _ways(word: str, phones: Phones, dictionary: Dictionary) -> list[Spoken]:
    own = dictionary.own.get(word) or [Spoken(word, "", to_kana(phones) or "")]
    return [way for way in own if way.log10 >= own[0].log10 + _LIKELY_LOG10]


def _joined_lines(token: str, parts: list[list[Spoken]], conventions: Conventions) -> Iterator[str]:
    """Each part keeps the phones that the lexicon gives it."""
    style, phone_set = conventions.line_style, conventions.phone_set
    for ways in islice(product(*parts), _MOST_PRONUNCIATIONS if style.sounds else 1):
        sounds = (
            [bare_phone(phone) for way in ways for phone in way.phones or to_phones(way.kana, phone_set)]
            if style.sounds == "phones"
            else "".join(way.kana for way in ways)
        )
        yield style.line(token, parse_token(token).surface, sounds)


def _lines(lines: Iterable[str]) -> str:
    return "".join(line + "\n" for line in dict.fromkeys(lines))
