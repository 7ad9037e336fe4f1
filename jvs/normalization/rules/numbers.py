"""Numbers, in digits and in kanji, and the counters that bind to them."""

from collections.abc import Hashable, Iterator
from itertools import combinations, product

from jvs.model.dictionary_model import COUNTER, NUMBER
from jvs.normalization import origins
from jvs.normalization.rules.grammar import ALTERNATIVE_COST, Grammar, ranked
from jvs.normalization.rules.units import units
from jvs.normalization.traits import (
    AFTER_FIGURE,
    AFTER_MONTH,
    AFTER_NUMBER,
    LETTER,
    NOT_AFTER_NUMBER,
    SECOND_PASS,
)
from jvs.text import numerals
from jvs.text.counters import Counter, counters
from jvs.text.kana import half_voiced, voiced
from jvs.text.numerals import DIGIT_NAMES, KANJI_DIGITS, MAX_DIGITS, UNITS, Said

# In UniDic's units, in which a common noun costs about 5,000.
NUMBER_COST = 3500
COUNTER_COST = 5500
BOUND_COUNTER_ADJUSTMENT = (
    -2300
)  # a little less than COUNTER_COST plus the connection from a number to a counter
UNUSUAL_COST = 4000
_LATIN_UNIT_DISCOUNT = 1500  # the lexicon matches in any case, and its CM is very cheap
_AFTER_KANJI_COST = 3000
_LONGEST_RANGE = 12
_FIGURES = "0123456789"
_POINTS = {".": _FIGURES, "・": KANJI_DIGITS}
_MAX_KANJI_DIGITS = 5
_CURRENCIES = {"¥": "円", "\\": "円", "$": "$", "€": "€", "£": "ポンド"}
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx".split()  # noqa: SIM905


def add_numbers(grammar: Grammar, counter_costs: dict[str, int]) -> "Cardinals":
    """`counter_costs` has what the lexicon asks for a counter on its own, which its bound forms must beat."""
    plain = Cardinals(grammar, None)
    _add_kanji_numerals(grammar, plain)
    _add_numeral_signs(grammar, plain)
    for sign, name in _CURRENCIES.items():
        grammar.add("numbers", sign, "", Cardinals(grammar, counters()[name]).first)
    grammar.include("numbers", plain.first)
    grammar.start("numbers", NUMBER, NUMBER_COST)
    _add_counters(grammar, counter_costs)
    _add_ranges(grammar)
    _add_mistakes(grammar)
    grammar.finish("number", origins.NUMBER, NUMBER)
    grammar.finish("counted", origins.NUMBER, COUNTER)
    grammar.finish("binding", origins.NUMBER, NUMBER, UNUSUAL_COST, next_is=LETTER, binds=True)
    return plain


def digit_groups(digits: int, commas: bool, figures: str) -> Iterator[tuple[str, Said, int, int]]:
    """Each first digit with the zeros after it: its spelling and sounds, the digits left, and a cost."""
    place = digits - 1
    for digit, left in product(range(1, 10), range(digits)):
        spelling = "".join(
            figures[digit if at == place else 0] + ("," if commas and at and at % 3 == 0 else "")
            for at in range(place, left - 1, -1)
        )
        ways = numerals.say_digit(digit, place % 4)
        if place >= 4 and digit == 1:
            ways = ways[::-1]  # イッセンマン, but セン
        if place >= 4 and (left - 1) // 4 < place // 4:
            ways = [whole for said in ways for whole in numerals.with_myriad(said, place // 4 - 1)]
        for rank, said in enumerate(ways):
            yield spelling, said, left, rank * ALTERNATIVE_COST


class Cardinals:
    """Numbers in digits, with commas, decimals and 万. After a currency sign they end in its name."""

    def __init__(self, grammar: Grammar, currency: Counter | None) -> None:
        self._grammar = grammar
        self._currency = currency
        self._name = currency and currency.spelling
        self.first = ("first digit", self._name)
        for digits, commas in product(range(1, MAX_DIGITS + 1), (False, True)):
            if digits > 3 or not commas:
                self._add_digits(digits, commas)
                grammar.include(self.first, self._remaining(digits, commas))
        if not currency:
            self._add_positional_kanji()
        self.add_last(self.first, "0", ("", UNITS[0]))
        grammar.add(self.first, "0", "", self._remaining(1, False))  # as in 08時
        for ending in numerals.ENDINGS:
            self._add_point(ending)
            for myriad, spelling in enumerate(numerals.MYRIADS):
                for said in numerals.with_myriad(("", ending), myriad):
                    self.add_last(("ending", ending, self._name), spelling, said)
        for figures in _POINTS.values():
            self._add_decimals(figures)

    def add_last(self, source: Hashable, spelling: str, said: Said, cost: int = 0) -> None:
        """The piece that ends a number. Its ending is said here, or left for a counter to say."""
        stem, ending = said
        add = self._grammar.add
        add(source, spelling, stem, ("ending", ending, self._name), cost)
        if self._currency:
            for form, extra in ranked(self._currency.after(ending)):
                add(source, spelling, stem + form, "counted", cost + extra)
            return
        for form, extra in ranked(ending.plain, UNUSUAL_COST // 2):
            add(source, spelling, stem + form, "number", cost + extra)
        for form in ending.clipped:
            add(source, spelling, stem + form, "binding", cost, is_clipped=True)
        if ending is UNITS[4]:
            add(source, spelling, stem + "ヨ", "binding", cost)

    def _remaining(self, digits: int, commas: bool, figures: str = _FIGURES) -> Hashable:
        """The state before a digit other than zero, with `digits` left, counting that one."""
        return "digits", digits, commas and digits > 3, figures, self._name

    def _add_positional_kanji(self) -> None:
        """二〇二四. Two digits are more often a range, as in 二三日."""
        for digits in range(1, _MAX_KANJI_DIGITS + 1):
            self._add_digits(digits, False, KANJI_DIGITS)
            if digits > 1:
                cost = 2 * UNUSUAL_COST * (digits == 2)
                self._grammar.include(self.first, self._remaining(digits, False, KANJI_DIGITS), cost)

    def _add_digits(self, digits: int, commas: bool, figures: str = _FIGURES) -> None:
        source = self._remaining(digits, commas, figures)
        for spelling, (stem, ending), left, cost in digit_groups(digits, commas, figures):
            if left:
                target = self._remaining(left, commas, figures)
                self._grammar.add(source, spelling, stem + ending.plain[0], target, cost)
            else:
                self.add_last(source, spelling, (stem, ending), cost)

    def _add_point(self, ending: numerals.Ending) -> None:
        clipped = ending.clipped if ending.value in ("1", "8", "10") else ()
        held = {"0": ("レー",), "2": ("ニー",), "5": ("ゴー",)}.get(ending.value, ())
        forms = [form + point for point in ("テン", "コンマ") for form in (*clipped, *ending.plain, *held)]
        if ending.value == "0":
            forms.insert(0, "レーテン")
        for form, cost in ranked(forms):
            for point, figures in _POINTS.items():
                self._grammar.add(
                    ("ending", ending, self._name), point, form, ("decimals", figures, self._name), cost
                )

    def _add_decimals(self, figures: str) -> None:
        state = ("decimals", figures, self._name)
        for digit, names in enumerate(DIGIT_NAMES):
            self.add_last(state, figures[digit], ("", UNITS[digit]))
            for name, cost in ranked(names):
                self._grammar.add(state, figures[digit], name, state, cost)
                if not self._currency:
                    self._grammar.add(state, figures[digit], name, "number", cost + 100)


def _add_kanji_numerals(grammar: Grammar, plain: Cardinals) -> None:
    """As in UniDic, each place is a word: 二十 四."""
    digits = {**{kanji: digit for digit, kanji in enumerate(KANJI_DIGITS)}, **numerals.FORMAL_DIGITS}
    for kanji, digit in digits.items():
        plain.add_last("numbers", kanji, ("", UNITS[digit]), ALTERNATIVE_COST)
    for place, sign in enumerate(numerals.PLACES, 1):
        plain.add_last("numbers", sign, numerals.say_digit(1, place)[0], ALTERNATIVE_COST * place)
        plain.add_last("numbers", "何" + sign, ("ナン", numerals.say_digit(3, place)[0][1]))
        for digit in range(1, 10):
            ways = numerals.say_digit(digit, place)
            if digit == 1:
                ways = [("イッ", ending) for _, ending in ways if place == 3]
            for spelling, (rank, said) in product((KANJI_DIGITS[digit], str(digit)), enumerate(ways)):
                plain.add_last("numbers", spelling + sign, said, rank * ALTERNATIVE_COST)
    for sign, ending in zip(numerals.MYRIADS, numerals.MYRIAD_ENDINGS, strict=True):
        plain.add_last("numbers", sign, ("", ending), 3000)
    grammar.add("numbers", "何", "", ("ending", numerals.HOW_MANY, None), ALTERNATIVE_COST)
    for digit, native in ((1, "ヒト"), (2, "フタ")):
        for spelling in (str(digit), KANJI_DIGITS[digit]):
            grammar.add("numbers", spelling, native, "binding", needs=NOT_AFTER_NUMBER)


def _add_numeral_signs(grammar: Grammar, plain: Cardinals) -> None:
    """Ⅲ, III and ③."""
    for number, roman in enumerate(_ROMAN, 1):
        said = numerals.say_number(number)
        circled = chr(ord("①") + number - 1)
        spellings = {roman: 14000 if len(roman) == 1 else 0, circled: 0}
        if number <= 12:
            spellings[chr(ord("ⅰ") + number - 1)] = 0
        for spelling, cost in spellings.items():
            plain.add_last("numbers", spelling, said, cost)
            for reading in numerals.in_english(number):
                grammar.add("numbers", spelling, reading, "number", cost + ALTERNATIVE_COST)
        grammar.add("numbers", circled, "マル" + said[0] + said[1].plain[0], "number", ALTERNATIVE_COST)


def _add_counters(grammar: Grammar, counter_costs: dict[str, int]) -> None:
    for counter, needs, own_cost in units(grammar.edition):
        spelling = counter.spelling
        discount = max(COUNTER_COST - counter_costs.get(spelling, COUNTER_COST), 0) - own_cost
        discount += _LATIN_UNIT_DISCOUNT * ("a" <= spelling[0].lower() <= "z")
        # After a kanji numeral a counter costs what the lexicon asks, or 四国 and 十分 would be counts.
        after_kanji = min(
            max(counter_costs.get(spelling, 2 * COUNTER_COST) - COUNTER_COST, 0), _AFTER_KANJI_COST
        )
        for reading, cost in ranked(counter.readings, UNUSUAL_COST // 2):
            grammar.add("counters", spelling, reading, "counted", cost - discount, needs=AFTER_FIGURE | needs)
            grammar.add("counters", spelling, reading, "counted", cost - discount + after_kanji, needs=needs)
            if spelling.isascii():
                grammar.add("units", spelling, reading, "counted", cost, needs=needs)
        for ending in numerals.ENDINGS:
            for form, cost in ranked(counter.after(ending), UNUSUAL_COST // 2):
                if not counter.is_unchanged(ending, form):
                    state, cost = ("ending", ending, None), BOUND_COUNTER_ADJUSTMENT + cost - discount
                    grammar.add(state, spelling, form, "counted", cost, needs=AFTER_FIGURE | needs)
                    grammar.add(state, spelling, form, "counted", cost + after_kanji, needs=needs)
        for number, forms in counter.wholes.items():
            for written in (str(number), f"{number:02}", numerals.in_kanji(number)):
                for form, cost in ranked(forms, UNUSUAL_COST // 2):
                    grammar.add("wholes", written + spelling, form, "counted", cost - discount)
    for written in ("1日", "01日", "一日"):
        grammar.add("wholes", written, "ツイタチ", "counted", -UNUSUAL_COST, needs=AFTER_MONTH)
    grammar.start("counters", COUNTER, COUNTER_COST, needs=AFTER_NUMBER)
    grammar.start("units", COUNTER, 5 * UNUSUAL_COST, needs=SECOND_PASS)  # named without a number
    grammar.start("wholes", NUMBER, NUMBER_COST + BOUND_COUNTER_ADJUSTMENT - 500, needs=NOT_AFTER_NUMBER)


def _add_ranges(grammar: Grammar) -> None:
    """In 3〜4日 the counter may be said twice: ミッカカラヨッカ."""
    for spelling, (low, high) in product("日人時月分泊回つ", combinations(range(1, _LONGEST_RANGE + 1), 2)):
        for sign, first, second in product("〜-", *map(counters()[spelling].say, (low, high))):
            grammar.add("ranges", f"{low}{sign}{high}{spelling}", f"{first}カラ{second}", "counted")
    grammar.start("ranges", NUMBER, 5 * UNUSUAL_COST, needs=NOT_AFTER_NUMBER | SECOND_PASS)


def _add_mistakes(grammar: Grammar) -> None:
    """What numbers and words would spell between them: 4月 as ヨンガツ, 三百 as サンピャク."""
    for spelling, counter in counters().items():
        for number in counter.irregular:
            stem, ending = numerals.say_number(number)
            for written in (str(number), numerals.in_kanji(number)):
                grammar.add(
                    "mistakes", written + spelling, stem + ending.plain[0] + counter.readings[0], "number"
                )
    for (place, sign), digit in product(enumerate(numerals.PLACES, 1), range(2, 10)):
        right = {stem + ending.plain[0] for stem, ending in numerals.say_digit(digit, place)}
        usual = numerals.say_digit(1, place)[0][1].plain[0]
        if UNITS[digit].plain[0] + usual not in right:
            stems = (UNITS[digit].plain[0], *UNITS[digit].clipped)
            for stem, form in product(stems, (usual, voiced(usual), half_voiced(usual))):
                if (wrong := stem + form) not in right:
                    for written in (str(digit), KANJI_DIGITS[digit]):
                        grammar.add("mistakes", written + sign, wrong, "number")
