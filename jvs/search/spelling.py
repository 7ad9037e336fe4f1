"""The forms in which search compares spellings and sounds."""

from jvs.normalization.normalizer import Normalizer
from jvs.normalization.records import Normalized
from jvs.text.cleaning import clean_reading, clean_text, fold_case
from jvs.text.kana import is_katakana
from jvs.text.phones import PhoneSet, to_kana, to_phones
from jvs.text.sounds import sound_key
from jvs.units.sounds import Phones

_DOUBLING = PhoneSet(doubles_vowels=True)
_COSTS_PER_NAT = 800  # of the default model's
_PATHS_A_READING = 4


def letters_of(text: str) -> str:
    """Without width, case, spaces and punctuation."""
    return "".join(filter(str.isalnum, fold_case(clean_text(text))))


def cased_letters_of(text: str) -> str:
    return "".join(filter(str.isalnum, clean_text(text)))


def phones_of(reading: str) -> Phones:
    """A long vowel is two phones, however it is written."""
    return tuple(to_phones(sound_key(reading), _DOUBLING))


def even_phones(phones: Phones) -> Phones:
    return phones_of(to_kana(phones) or "") or tuple(_DOUBLING.written(phones))


def pronunciation_of(result: Normalized) -> str:
    """With particles as they are pronounced, if the reading fits the text."""
    if result.reason is None:
        return "".join(word.token.rpartition(":")[2] for word in result.words)
    reading = clean_reading(result.reading)
    return reading if is_katakana(reading) else ""


def likely_readings(normalizer: Normalizer, text: str, reading: str | None, count: int) -> dict[str, float]:
    """Each with its cost above the best, as a natural log."""
    if reading or count == 1:
        pronunciation = pronunciation_of(normalizer.normalize(text, reading))
        return {pronunciation: 0.0} if pronunciation else {}
    results, costs = normalizer.nbest(text, n=_PATHS_A_READING * count), dict[str, float]()
    for result in results:
        if len(costs) < count and (pronunciation := sound_key(pronunciation_of(result))):
            costs.setdefault(pronunciation, ((result.cost or 0) - (results[0].cost or 0)) / _COSTS_PER_NAT)
    return costs
