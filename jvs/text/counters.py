"""Counters, and the sound changes that bind them to a number (dictionaries/counters.tsv)."""

from functools import cache
from typing import NamedTuple

from jvs.text.kana import half_voiced, is_katakana, voiced
from jvs.text.numerals import Ending, in_kanji, say_number
from jvs.text.sounds import sound_key
from jvs.text.tables import read_table

_ENDS_IN_N = ("3", "1000", "10000", "何")
# By a counter's first kana: the endings that are clipped before it in a native word, and those
# that are usually clipped in a loanword, where the others only may be.
_CLIPPING = {
    "カキクケコ": (("1", "6", "8", "10", "100", "億"), ("6", "10", "100")),
    "パピプペポ": (("1", "6", "8", "10", "100"), ("6", "10", "100")),
    "ハヒフヘホ": (("1", "6", "8", "10", "100"), ()),
    "サシスセソタチツテト": (("1", "8", "10"), ("10",)),
}


class Counter(NamedTuple):
    spelling: str
    readings: list[str]
    after_n: list[str]
    endings: dict[str, list[str]]
    wholes: dict[int, list[str]]
    is_loanword: bool
    irregular: list[int]  # the numbers for which the regular form is a mistake

    def after(self, ending: Ending) -> list[str]:
        """The ways to say the ending and this counter together; the usual one comes first."""
        if ending.value in self.endings:
            return self.endings[ending.value]
        changed = self.after_n if ending.value in _ENDS_IN_N else []
        forms = [ending.plain[0] + reading for reading in changed]
        for reading in self.readings:
            forms += self._regular(ending, reading)
        return forms

    def say(self, number: int) -> list[str]:
        """The ways to say a number below 10,000 with this counter."""
        stem, ending = say_number(number)
        return self.wholes.get(number) or [stem + form for form in self.after(ending)]

    def is_unchanged(self, ending: Ending, form: str) -> bool:
        """Whether the form is just the ending and then the counter, and so two words."""
        return any(sound_key(ending.plain[0] + reading) == sound_key(form) for reading in self.readings)

    def _regular(self, ending: Ending, reading: str) -> list[str]:
        plain = [ending.plain[0] + reading]
        native, loan = next((rule for kana, rule in _CLIPPING.items() if reading[0] in kana), ((), ()))
        if ending.value not in native:
            return plain
        if self.is_loanword and not loan:  # its h stays an h
            return plain + [form + reading for form in ending.clipped if ending.value == "10"]
        clipped = [form + half_voiced(reading) for form in ending.clipped]
        return plain + clipped if self.is_loanword and ending.value not in loan else clipped + plain


@cache
def counters(edition: int = 1) -> dict[str, Counter]:
    """Those that an edition of the rules has. The base lexicon is built with the first's."""
    table = {}
    for row in read_table("counters"):
        if int(row["since"] or 1) > edition:
            continue
        for spelling in row["spellings"].split():
            readings = row["readings"].split()
            is_loanword = is_katakana(spelling) or not any(
                "ぁ" <= character <= "鿿" for character in spelling
            )
            wholes = {int(number): forms for number, forms in _listed(row["wholes"]).items()}
            endings = _listed(row["endings"])
            table[spelling] = Counter(
                spelling,
                readings,
                row["after_n"].split(),
                endings,
                wholes,
                is_loanword,
                list(map(int, row["irregular"].split())),
            )
    return table


def dependent_words() -> set[tuple[str, str]]:
    """Words that would be wrong after just any number: 本 as ポン, or 二人 as フタリ."""
    words = {("日", "カ"), ("日間", "カカン"), ("人", "リ")}
    for spelling, counter in counters().items():
        changed = {change(reading) for reading in counter.readings for change in (voiced, half_voiced)}
        words |= {(spelling, reading) for reading in changed - set(counter.readings)}
        words |= {
            (in_kanji(number) + spelling, form) for number, forms in counter.wholes.items() for form in forms
        }
    return words


def _listed(cell: str) -> dict[str, list[str]]:
    """Parse `4=ヨジ 7=シチジ/ナナジ`."""
    return {key: forms.split("/") for key, forms in (part.split("=") for part in cell.split())}
