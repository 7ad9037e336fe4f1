"""Signs and the words that they stand for: 2024/4/1, 1/3, 3〜5, ¥500, 5kg and 090-1234-5678.

Each rule looks at folded references, and offers other spellings for a span of them.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from itertools import product

from jvs.model.dictionary_model import EDITION
from jvs.normalization.rules.units import units
from jvs.scoring.number_spellings import (
    NUMBER,
    estimate_spellings,
    in_figures,
    is_estimate,
    number_spellings,
    time_spellings,
)
from jvs.text.numerals import KANJI_DIGITS, MYRIADS
from jvs.text.tables import read_table

Offer = tuple[int, int, list[str]]
_NUMERALS = f"0-9{KANJI_DIGITS}十百千"
_SMALL, _YEAR, _END = f"([{_NUMERALS}]{{1,3}})", f"([{_NUMERALS}]{{4,7}})", f"(?![{_NUMERALS}]|[./-][0-9])"
_CHAIN = re.compile(f"[{_NUMERALS}][{_NUMERALS}万億兆]*(?:[.・点][0-9{KANJI_DIGITS}]+(?![.・]))?")
_TIME = re.compile(f"{_SMALL}(?:時(?:{_SMALL}分|(半)|(?![間{_NUMERALS}]))|:([0-9]{{2}}))")
_DATE = re.compile(rf"{_YEAR}(?:年{_SMALL}月(?:{_SMALL}日)?|([/.-]){_SMALL}(?:\4{_SMALL})?{_END})")
_DAY = re.compile(f"{_SMALL}(?:月{_SMALL}日|/{_SMALL}{_END})")
_FRACTION = re.compile(f"([{_NUMERALS}]+)(分の|/)([{_NUMERALS}]+){_END}")
_GLYPHS = {unicodedata.normalize("NFKC", glyph).replace("⁄", "/"): glyph for glyph in "½⅓⅔¼¾⅕⅛"}
_GLYPH = re.compile(f"[{''.join(_GLYPHS.values())}](?<![0-9].)")  # 1½ is not 11/2
_NUMERAL_OR_GLYPH = re.compile(f"[{_NUMERALS}{''.join(_GLYPHS.values())}]")
_ESTIMATE = re.compile(
    f"([1-9{KANJI_DIGITS}])[、・〜-]([1-9{KANJI_DIGITS}])(?![0-9{KANJI_DIGITS}]|[、・〜-][0-9])"
)
_RANGE = re.compile(f"[^\nぁ-ん{_NUMERALS}]{{0,3}}(〜|から|-(?=[¥$€£₩]))(?=[¥$€£₩]?[{_NUMERALS}])")
_DIGIT, _BREAK = f"[0-9{KANJI_DIGITS}]", "[-の、・.]"
_TELEPHONE = re.compile(f"(?:[0〇]|(?<=[+])[1-9][0-9]{{0,2}})(?:{_BREAK}?{_DIGIT}){{9,10}}(?!{_DIGIT})")
_POSTAL_CODE = re.compile(
    f"{_DIGIT}{{3}}-{_DIGIT}{{4}}(?!{_DIGIT})|(?:(?<=〒)|(?<=郵便番号)|(?<=郵便番号は))[0-9]{{7}}"
)
_DECIMAL_MYRIADS = re.compile(f"([0-9]{{1,4}}[.][0-9]{{1,4}})([{MYRIADS}])(?![{_NUMERALS}])")
_JOINT = re.compile(f"(?:[-の:.・]|対)(?=[{_NUMERALS}])")
_JOINTS = {"-": ["の", "〜", "から", "対"], "の": ["-"], ":": ["対"], "対": [":", "-"], ".": [], "・": ["、"]}
_CURRENCIES = {"¥": "円", "$": "ドル", "€": "ユーロ", "£": "ポンド", "₩": "ウォン"}
_CURRENCY_NAME = re.compile("|".join(_CURRENCIES.values()))
# Words in the readings of units, and their kanji.
_IN_KANJI = {
    "ヘイホウ": "平方",
    "リッポウ": "立方",
    "ヘイベイ": "平米",
    "ビョウ": "秒",
    "ジカン": "時間",
    "マイジ": "毎時",
}
_WHOLE_IN_KANJI = {"ド": "度", "カイ": "階"}
_HALF_DAYS = {"am": "午前", "pm": "午後"}
_EXTRA_SIGNS = {"×": ["掛ける"], "÷": ["割る"], "+": ["足す"], "〒": ["郵便番号"]}


def may_have_notations(text: str) -> bool:
    """Whether it has a numeral or a sign. Most sentences have neither."""
    return bool(_NUMERAL_OR_GLYPH.search(text) or _signs()[0].search(text))


def notations(text: str) -> Iterator[Offer]:
    for number in _CHAIN.finditer(text):
        for rule in _RULES:
            yield from rule(text, *number.span())
    pattern, spellings = _signs()
    for sign in pattern.finditer(text):
        yield *sign.span(), spellings[sign[0]]
    for glyph in _GLYPH.finditer(text):
        above, below = unicodedata.normalize("NFKC", glyph[0]).split("\N{FRACTION SLASH}")
        yield *glyph.span(), _fraction_spellings(below, above)


def _time(text: str, start: int, end: int) -> Iterator[Offer]:
    if (half := _HALF_DAYS.get(text[end : end + 2])) and NUMBER.fullmatch(text, start, end):
        yield start, end + 2, [f"{half}{hour}時" for hour in number_spellings(text[start:end])]
    if text[end] not in "時:" or not (time := _TIME.match(text, start)):
        return
    spellings = time_spellings(time[1], time[2] or time[4] or ("30" if time[3] else "0"))
    yield *time.span(), spellings
    for letters, word in _HALF_DAYS.items():
        if text.endswith(word, 0, start):
            short = [*spellings, time[1]] if time[0].endswith("時") else spellings
            yield start - 2, time.end(), [way for one in short for way in (one + letters, letters + one)]
        elif text.endswith(letters, 0, start):
            yield start - 2, start, [word]
        elif text.startswith(letters, time.end()):
            yield start, time.end() + 2, [word + one for one in spellings]


def _date(text: str, start: int, end: int) -> Iterator[Offer]:
    if text[end] not in "年月/.-" and "." not in text[start:end]:
        return
    if date := _DATE.match(text, start):
        parts = [date[1], date[2] or date[5], date[3] or date[6]]
        if parts[2] or date[4] in (None, "/"):
            yield *date.span(), _date_spellings(list(filter(None, parts)), "年月日")
    elif (day := _DAY.match(text, start)) and text[start - 1] != "/":
        yield *day.span(), _date_spellings([day[1], day[2] or day[3]], "月日")


def _date_spellings(parts: list[str], counters: str) -> list[str]:
    forms = [number_spellings(part.lstrip("0") or "0") for part in parts]
    limits = {"年": 2999, "月": 12, "日": 31}
    if not all(
        f[0].isdecimal() and 0 < int(f[0]) <= limits[c] for f, c in zip(forms, counters, strict=False)
    ):
        return []
    figures = [one[0] for one in forms]
    padded = [figure.zfill(2) for figure in figures]
    kanji = [next(form for form in one if not re.search("[0-9]", form)) for one in forms]
    digit_for_digit = [forms[0][-1], *kanji[1:]] if counters[0] == "年" else kanji  # 二〇二四年
    with_counters = [
        "".join(map(str.__add__, way, counters)) for way in (figures, padded, kanji, digit_for_digit)
    ]
    marks = "/-." if len(parts) == 3 else "/"
    return [*with_counters, *(mark.join(way) for mark in marks for way in (figures, padded))]


def _fraction(text: str, start: int, end: int) -> Iterator[Offer]:
    if text[end] in "分/" and text[start - 1] != "/" and (fraction := _FRACTION.match(text, start)):
        below, above = fraction.group(3, 1) if fraction[2] == "/" else fraction.group(1, 3)
        yield *fraction.span(), _fraction_spellings(below, above)


def _fraction_spellings(below: str, above: str) -> list[str]:
    ways = list(product(number_spellings(below), number_spellings(above)))
    with_slash = f"{ways[0][1]}/{ways[0][0]}"
    return [*(f"{b}分の{a}" for b, a in ways), with_slash, *_GLYPHS.get(with_slash, "")]


def _range(text: str, start: int, end: int) -> Iterator[Offer]:
    if (estimate := _ESTIMATE.match(text, start)) and is_estimate(estimate[1] + estimate[2]):
        yield *estimate.span(), estimate_spellings(estimate[1], estimate[2])
    if found := _RANGE.match(text, end):
        yield *found.span(1), ["〜", "から", "-"]
    elif joint := _JOINT.match(text, end):
        yield *joint.span(), _JOINTS[joint[0]]


def _digit_string(text: str, start: int, _: int) -> Iterator[Offer]:
    """A telephone number or a postal code is the same however its digits are grouped."""
    if not (found := _TELEPHONE.match(text, start) or _POSTAL_CODE.match(text, start)):
        return
    for digit in re.finditer(f"({_DIGIT}){_BREAK}?", found[0]):
        forms = [figure := in_figures(digit[1]), KANJI_DIGITS[int(figure)]]
        breaks = ["", *"-の、"] if digit.end() < len(found[0]) else [""]
        yield start + digit.start(), start + digit.end(), list(map("".join, product(forms, breaks)))


def _decimal_myriads(text: str, start: int, end: int) -> Iterator[Offer]:
    """1.5万 is 15000."""
    if found := _DECIMAL_MYRIADS.match(text, start):
        value = Decimal(found[1]) * 10000 ** (MYRIADS.index(found[2]) + 1)
        yield *found.span(), list(number_spellings(str(int(value))))
    elif NUMBER.fullmatch(text, start, end) and (figures := number_spellings(text[start:end])[0]).isdecimal():
        power = (len(figures) - 1) // 4
        whole, decimals = figures[: -4 * power], figures[-4 * power :].rstrip("0")
        if 0 < power <= len(MYRIADS) and 0 < len(decimals) <= 2 and figures[0] != "0":
            yield start, end, [f"{whole}.{decimals}{MYRIADS[power - 1]}"]


def _currency(text: str, start: int, end: int) -> Iterator[Offer]:
    name, named = _CURRENCIES.get(text[start - 1]), _CURRENCY_NAME.match(text, end)
    if not (name or named) or not NUMBER.fullmatch(text, start, end):
        return
    amounts = number_spellings(text[start:end])
    if name:
        yield start - 1, end, [amount + name for amount in amounts]
    elif named:
        sign = next(sign for sign, name in _CURRENCIES.items() if name == named[0])
        yield start, named.end(), [sign + amount for amount in amounts if amount[0].isdecimal()]


def _unit(text: str, _: int, end: int) -> Iterator[Offer]:
    pattern, spellings = _unit_spellings()
    if unit := pattern.match(text, end):
        yield *unit.span(), spellings[unit[0]]


@cache
def _unit_spellings() -> tuple[re.Pattern[str], dict[str, list[str]]]:
    """A symbol and the ways to say it. キロ is kg or km, but those two are not each other."""
    table: dict[str, list[str]] = defaultdict(list)
    by_name = defaultdict(list)
    for unit in units(EDITION):
        symbol = unit.counter.spelling.lower().replace("/", "")
        if not re.search("[ぁ-鿿]", symbol):
            names = [name for reading in unit.counter.readings for name in _unit_names(reading)]
            by_name[names[0], re.sub("[0-9²³]", "", symbol)].append(symbol)
            table[symbol] += names
            for name in names:
                table[name].append(symbol)
    for symbols in by_name.values():  # m² and m2
        for symbol in symbols:
            table[symbol] += symbols
    names = sorted(table, key=len, reverse=True)
    return re.compile(f"(?:{'|'.join(map(re.escape, names))})(?!(?<=[a-z])[a-z]|(?<=[ァ-ー])[ァ-ー])"), table


def _unit_names(reading: str) -> list[str]:
    if reading in _WHOLE_IN_KANJI:
        return [_WHOLE_IN_KANJI[reading], reading]
    written = re.sub("|".join(_IN_KANJI), lambda word: _IN_KANJI[word[0]], reading)
    return list(dict.fromkeys([written, reading]))


@cache
def _signs() -> tuple[re.Pattern[str], dict[str, list[str]]]:
    """The signs that folding keeps, with their names. A short name counts only between numbers."""
    table: dict[str, list[str]] = defaultdict(list)
    for row in read_table("symbols"):
        if row["spelling"] in "&+=±×÷@#∞√〒<>≦≧" and row["said"] != "rarely":
            names = [name for name in row["readings"].split() if len(name) > 1]
            table[row["spelling"]] += names + _EXTRA_SIGNS.get(row["spelling"], [])
    table["-"].append("マイナス")
    for sign, names in list(table.items()):
        for name in names:
            table[name] = [sign]
    table |= {"かける": ["×", "x", "*"], "わる": ["÷"], "たす": ["+"], "*": ["×", "かける"]}
    table["×"] += ["x", "*"]
    patterns = [
        f"{re.escape(name)}(?=[{_NUMERALS}])" if name in "-マイナス" or len(name) == 2 else re.escape(name)
        for name in sorted(table, key=len, reverse=True)
    ]
    return re.compile("|".join(patterns)), table


_RULES: tuple[Callable[[str, int, int], Iterator[Offer]], ...] = (
    *(_time, _date, _fraction, _range),
    *(_digit_string, _decimal_myriads, _currency, _unit),
)
