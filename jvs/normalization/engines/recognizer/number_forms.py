"""The ways to write in kanji a word that has digits. Its reading then says which is right."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.text.kana import SMALL
from jvs.text.numerals import DIGIT_NAMES, KANJI_DIGITS, MAX_DIGITS, MYRIADS, PLACES

Part = tuple[str, str]  # some of the word as it is written, and what takes its place
_NUMBER = r"\d{1,3}(?:,\d{3})+(?!\d)|\d+"
_RUNS = re.compile(rf"(?<=\d\.)\d+(?![\d.])|{_NUMBER}|.", re.ASCII)
_CURRENCIES = {"¥": "円", "\\": "円", "$": "ドル", "€": "ユーロ", "£": "ポンド"}
# What the signs between and after the numbers of a time or a date stand for.
_DATE = ("月日", "年月日", "年月")
_UNITS = {":": ("時分", "時", "時分秒", "分秒"), "/": _DATE, "-": _DATE, ".": _DATE}
# What is written after a number and said before it, and what is then left after it.
_FRONTED = {
    **dict.fromkeys(("am", "a.m."), ("午前", "")),
    **dict.fromkeys(("pm", "p.m."), ("午後", "")),
    "km/h": ("時速", "キロ"),
    "m/s": ("秒速", "メートル"),
}
_MOST_RUNS = 12
_DIGITS = "0123456789" + KANJI_DIGITS


class Form(NamedTuple):
    text: str
    widths: Array  # how many of the word's own characters each of these stands for


@lru_cache(maxsize=1 << 14)
def kanji_forms(word: str) -> tuple[Form, ...]:
    runs = _RUNS.findall(word)
    if len(runs) > _MOST_RUNS:
        return ()
    forms = {form.text: form for form in map(_form, chain(_spellings(runs), _fronted(word)))}
    return tuple(form for text, form in forms.items() if text != word)


def as_it_is(word: str) -> Form:
    return _form([(part, part[0]) for part in re.findall("[^ ] *", word)])


def ways_to_part(word: str, reading: str) -> list[list[Part]]:
    """Spellings with their sounds: of the digits one by one, or of a numeral and its counter."""
    digits = [_DIGITS.find(figure) % len(KANJI_DIGITS) for figure in word if figure in _DIGITS]
    if len(digits) == len(word) <= _MOST_RUNS:
        match = re.fullmatch("".join(f"({'|'.join(DIGIT_NAMES[digit])})" for digit in digits), reading)
        return [list(zip(word, match.groups(), strict=True))] if match and word[1:] else []
    numeral, counter = re.findall(f"([{_DIGITS}{PLACES}{MYRIADS},.]*)(.*)", word)[0]
    cuts = (at for at in range(1, len(reading)) if reading[at] not in SMALL + "ーン")
    return [[(numeral, reading[:at]), (counter, reading[at:])] for at in cuts] if numeral and counter else []


def without_commas(word: str) -> tuple[Form, ...]:
    parts = [(part, part[0]) for part in re.findall("[^, ][, ]*", word)]
    return (_form(parts),) if "," in word[1:] else ()


def _spellings(runs: list[str]) -> Iterator[list[Part]]:
    suffix = [("", _CURRENCIES[runs[0]])] if runs[0] in _CURRENCIES else []
    for style in [(False, place) for place in (MAX_DIGITS, 4, 0)] + [(True, 0)]:
        yield [part for at in range(len(runs)) for part in _spell(runs, at, *style)] + suffix
    numbers, signs = runs[::2], runs[1::2]
    if len(set(signs)) != 1 or len(numbers) <= len(signs) or not all(map(str.isdecimal, numbers)):
        return
    counted = [_cardinal(number) for number in numbers]
    for units in _UNITS.get(signs[0], ()):
        if len(units) == len(numbers):
            ends = zip(counted, [*signs, ""], units, strict=True)
            yield [part for number, sign, unit in ends for part in (*number, (sign, unit))]
    if signs == [":"]:
        yield from ([*counted[0], (":", "時"), (numbers[1], rest)] for rest in ("", "半"))
    if signs == ["/"]:
        yield [
            ("".join(runs), "分の".join("".join(kanji for _, kanji in number) for number in counted[::-1]))
        ]


def _fronted(word: str) -> Iterator[list[Part]]:
    """9:00AM as 午前九時. The order changes, so all of it is one part."""
    for suffix, (front, back) in _FRONTED.items():
        number = word[: -len(suffix)].rstrip()
        if number and word.lower().endswith(suffix):
            for form in kanji_forms(number):
                for ending in (back, back + "メートル") if back else ("", "時"):
                    yield [(word, front + form.text + ending)]


def _spell(runs: list[str], at: int, one_by_one: bool, says_one: int) -> list[Part]:
    run = runs[at]
    if run.isascii() and run[0].isdecimal():
        if one_by_one or (at > 1 and runs[at - 1] == "."):
            return [(figure, "" if figure == "," else KANJI_DIGITS[int(figure)]) for figure in run]
        return _cardinal(run, says_one)
    if unicodedata.category(run) in ("No", "Nl") and run != "〇":  # ① and Ⅲ
        value = unicodedata.numeric(run, 0.5)
        if value.is_integer():
            return [(run, "".join(kanji for _, kanji in _cardinal(str(int(value)))))]
    return [(run, "点" if run == "." else "" if run in _CURRENCIES or run == " " else run)]


def _cardinal(written: str, says_one: int = MAX_DIGITS) -> list[Part]:
    """A part for each digit, with the zeros after it. From the place `says_one` up, 千 is 一千."""
    parts, left = [], len(written.replace(",", ""))
    if left > MAX_DIGITS or not written.strip("0,"):
        return [(written, KANJI_DIGITS[0])]
    for part in re.findall("[0,]*[1-9][0,]*", written):
        figures = part.replace(",", "")
        place, left = left - len(figures.rstrip("0")), left - len(figures)
        digit = int(figures.strip("0"))
        is_said = digit > 1 or place % 4 == 0 or (place % 4 == 3 and place >= says_one)
        ends_myriad = place >= 4 and (left - 1) // 4 < place // 4
        kanji = (KANJI_DIGITS[digit] if is_said else "") + ("", *PLACES)[place % 4]
        parts.append((part, kanji + (MYRIADS[place // 4 - 1] if ends_myriad else "")))
    return parts


def _form(parts: list[Part]) -> Form:
    """Each new character stands for one old one, and the last of a part for the rest."""
    widths, waiting = list[int](), 0
    for written, spelled in parts:
        if not spelled:
            waiting += len(written)
            continue
        shares = [int(place < len(written)) for place in range(len(spelled))]
        shares[-1] += len(written) - sum(shares)
        shares[0] += waiting
        widths, waiting = widths + shares, 0
    if widths:
        widths[-1] += waiting
    return Form("".join(spelled for _, spelled in parts), np.array(widths, np.int32))
