"""Units with their prefixes (dictionaries/units.tsv), and the letter case that each needs."""

from collections import Counter as Tally
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from jvs.model.dictionary_model import FIRST_EDITION
from jvs.normalization.traits import AFTER_FIGURE, CAPITAL_LETTER, SMALL_LETTER
from jvs.text.counters import Counter, counters
from jvs.text.tables import read_table

_PREFIXES = {
    "n": "ナノ",
    "μ": "マイクロ",
    "m": "ミリ",
    "c": "センチ",
    "d": "デシ",
    "h": "ヘクト",
    "k": "キロ",
    "M": "メガ",
    "G": "ギガ",
    "T": "テラ",
    "P": "ペタ",
}
_RARE_COST = 14000


class Unit(NamedTuple):
    counter: Counter
    needs: int = 0
    cost: int = 0


def loan_counter(spelling: str, readings: list[str]) -> Counter:
    return Counter(spelling, readings, [], {}, {}, True, [])


@cache
def units(edition: int) -> list[Unit]:
    """The counters too. One that both tables have keeps its sound changes, and gains readings and a case."""
    if edition == FIRST_EDITION:
        return [Unit(counter) for counter in counters().values()]
    listed = list(_listed())
    rivals = Tally(symbol.lower() for symbol, _, _ in listed)
    plain, added = dict(counters(edition)), list[Unit]()
    for symbol, readings, said in listed:
        counter = loan_counter(symbol, readings)
        if known := plain.pop(symbol.lower(), None):
            counter = known._replace(readings=list(dict.fromkeys(known.readings + readings)))
        own_case = CAPITAL_LETTER if symbol[0].isupper() else SMALL_LETTER
        if said == "in its case" or rivals[symbol.lower()] > 1:
            added += Unit(counter, own_case), Unit(counter, 0, _RARE_COST)
        else:
            added.append(Unit(counter, 0, _RARE_COST if said == "rarely" else 0))
    # After a kanji numeral, a later counter would break words up: 九州 is not nine states.
    kept = (
        Unit(counter, 0 if spelling in counters() else AFTER_FIGURE) for spelling, counter in plain.items()
    )
    return [*kept, *added]


def _listed() -> Iterator[tuple[str, list[str], str]]:
    for row in read_table("units"):
        for symbol in row["symbols"].split():
            readings = row["readings"].split()
            yield symbol, [reading.replace("+", "") for reading in readings], row["said"]
            for prefix in row["prefixes"].split():
                parts = (reading.rpartition("+") for reading in readings)
                yield (
                    prefix + symbol,
                    [before + _PREFIXES[prefix] + name for before, _, name in parts],
                    "usually",
                )
