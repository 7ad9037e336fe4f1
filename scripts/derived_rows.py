"""Rows that the trainer makes for itself, from the dictionaries, the rules and the machine-made labels."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from machine_labels import Words
from reading_sets import Row

from jvs.model import knowledge
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.phrases.evidence import Listed
from jvs.text.counters import counters
from jvs.text.numerals import in_kanji
from jvs.text.phones import to_phones

Entries = Mapping[str, list[Listed]]
_NOUN = re.compile("[々一-鿿ァ-ー]+").fullmatch
_HAS_KANJI = re.compile("[一-鿿]").search
_PLAIN_FORM = re.compile("[一-鿿]+[ぁ-ゖ]*[うくぐすつぬぶむるい]").fullmatch
_LONGEST_ALONE, _LEAST_USES, _LEAST_SHARE = 6, 2, 0.7
_COUNTED = (*range(1, 12), 20, 100)


def words_alone(lines: Iterable[Words]) -> list[Row]:
    """Each compound and plain verb as a row of its own, with its usual reading.

    Otherwise the only short rows would be names, and an everyday word on its own would be taken for one.
    """
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for words in lines:
        text = reading = ""
        for surface, said in (*words, ("", "")):
            if _NOUN(surface):
                text, reading = text + surface, reading + said
                continue
            for word, its_reading in ((text, reading), (surface, said) if _PLAIN_FORM(surface) else ("", "")):
                if len(word) <= _LONGEST_ALONE and _HAS_KANJI(word):
                    uses[word][its_reading] += 1
            text = reading = ""
    usual = ((text, *counts.most_common(1)[0], counts.total()) for text, counts in uses.items())
    return [
        (text, said)
        for text, said, count, total in usual
        if count >= _LEAST_USES and count > _LEAST_SHARE * total
    ]


def common_words(entries: Entries) -> Iterator[Row]:
    """Nouns that all the dictionaries list, and plain verbs, as the last of them would read them."""
    source_count = 1 + max(entry.source for listed in entries.values() for entry in listed)
    for spelling, listed in entries.items():
        best = min(listed, key=lambda entry: (-entry.source, entry.cost))
        is_agreed = (
            best.category == knowledge.COMMON_NOUN and len({one.source for one in listed}) == source_count
        )
        if len(spelling) > 1 and (is_agreed or (best.category == knowledge.OTHER and _PLAIN_FORM(spelling))):
            yield best.surface, best.kana


def latin_words(entries: Entries) -> Iterator[Row]:
    for spelling, listed in entries.items():
        if len(spelling) > 3 and re.fullmatch("[a-z][-a-z'.]+", spelling):
            best = min(listed, key=lambda entry: entry.cost)
            yield best.surface.lower(), best.kana


def romanized_names(entries: Entries) -> Iterator[Row]:
    """In Hepburn's spelling, which the phones nearly are."""
    names = (
        entry.kana for listed in entries.values() for entry in listed if entry.category == knowledge.PERSON
    )
    for kana in dict.fromkeys(names):
        if len(kana) > 2 and not re.search("[ァィゥェォーヂヅヲヴヮヵヶヰヱ]", kana):
            yield re.sub("q(.)", r"\1\1", "".join(to_phones(kana))).lower(), kana


def counted_things(model: BatchNormalizer, entries: Entries) -> Iterator[Row]:
    """What the rules say of numbers and counters, so that training does not wear it away."""
    for spelling, counter in counters().items():
        for number in _COUNTED:
            yield f"{number}{spelling}", counter.say(number)[0]
            text = in_kanji(number) + spelling
            if not (spelling.isascii() or text in entries or model.lexicon_readings(text)):  # 四国, 十分
                yield text, counter.say(number)[0]
