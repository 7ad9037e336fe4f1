"""Words in kanji or kana that the lexicon lacks, read character by character."""

from jvs.model.dictionary_model import FIRST_EDITION, NAME, NOUN, SYMBOL
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.rules.kanji_readings import Reading, clipped
from jvs.normalization.traits import (
    AFTER_LETTER,
    HIRAGANA,
    INDEPENDENT,
    NOT_AFTER_NUMBER,
    PREDICTING,
    SECOND_PASS,
)
from jvs.text.counters import dependent_words
from jvs.text.kana import KATAKANA, to_hiragana, to_katakana
from jvs.text.sounds import AFTER_VU
from jvs.text.tables import read_table

# A word costs so much that a name stays whole, and a character so much that known words stay out of it.
_NAME_COST, _KANJI_COST = 10000, 4800
_KATAKANA_WORD_COST, _KATAKANA_COST = 10700, 300
_HIRAGANA_WORD_COST, _HIRAGANA_COST = 14000, 2000
_LISTED_COST = 16000  # the lexicon's own words win where they fit
_DRAWN_OUT_COST = 11000
_CHANGE_COST = 1200
_UNWRITTEN_COST = 2500
# Kana that join the kanji of a name, as in 安達ケ原, 三ノ宮 and 四ッ谷.
_JOINTS = {
    "ケヶヵ": ("ガ", "カ", "ケ", "コ"),
    "ガが": ("ガ",),
    "ノ": ("ノ",),
    "ツッ": ("ツ", "ッ", "ッツ", "ズ"),
}
# Spellings of one loan sound that transcribers use for each other.
_LOOSE_PAIRS = (
    ("ウィ", "ウイ"),
    ("ウェ", "ウエ"),
    ("ウォ", "ウオ"),
    ("イェ", "イエ"),
    ("クォ", "クオ"),
    ("クァ", "クア"),
    ("ティ", "チ"),
    ("ディ", "ジ"),
    *((kana + "ウム", kana + "ューム") for kana in "シチニミリ"),
)


def add_kanji_names(grammar: Grammar, readings: dict[str, list[Reading]]) -> None:
    dependent = dependent_words()
    for kanji, ways in readings.items():
        for way in ways:
            is_dependent = (kanji, way.sounds) in dependent
            is_second_half = way.is_voiced or is_dependent or (way.can_end and not way.can_lead)
            if len(kanji) == 1 or not is_dependent:
                _add_kanji(grammar, "second half" if is_second_half else "kanji", kanji, way, is_dependent)
    grammar.start("kanji", NAME, _NAME_COST, needs=SECOND_PASS)
    grammar.start("second half", NAME, _NAME_COST, needs=SECOND_PASS | AFTER_LETTER | NOT_AFTER_NUMBER)
    grammar.include("kanji", "second half")
    for state in ("name", "before kanji", "after unwritten"):
        grammar.include(state, "kanji")
    for spellings, ways_to_say in _JOINTS.items():
        for spelling in spellings:
            for reading, cost in ranked(ways_to_say):
                grammar.add("name", spelling, reading, "before kanji", _CHANGE_COST + cost)
    for particle in "ノガ":
        grammar.add("name", "", particle, "after unwritten", _UNWRITTEN_COST)
    for state in ("name", "name's end"):
        grammar.finish(state, origins.KANJI, NAME)
    grammar.finish("stem", origins.KANJI, NAME, _UNWRITTEN_COST, next_is=HIRAGANA)


def _add_kanji(grammar: Grammar, state: str, kanji: str, way: Reading, is_dependent: bool) -> None:
    cost = _KANJI_COST * len(kanji) + way.cost + _CHANGE_COST * way.is_voiced
    if way.can_lead or way.can_end:
        target = "name's end" if not way.can_lead else "name" if way.can_end else "before kanji"
        grammar.add(state, kanji, way.sounds, target, cost, needs=NOT_AFTER_NUMBER * is_dependent)
    if way.can_lead and is_dependent:  # 三本木 is a name, but 三本 is for the number rules to judge
        grammar.add(state, kanji, way.sounds, "before kanji", cost)
    if not way.can_end:
        grammar.add(state, kanji, way.sounds, "stem", cost)
    if short := clipped(way.sounds):
        grammar.add(state, kanji, short, "before kanji", cost + _CHANGE_COST, is_clipped=True)


def add_listed_words(grammar: Grammar) -> None:
    for row in read_table("words"):
        readings = row["readings"].split()
        for reading, cost in ranked(readings):
            grammar.add("listed", row["spelling"], reading, "listed word", _LISTED_COST + cost)
        if row["predicted"]:
            grammar.add("predicted", row["spelling"], readings[0], "listed word")
    grammar.start("listed", NOUN, 0)
    grammar.start("predicted", NOUN, 0, needs=PREDICTING)
    grammar.finish("listed word", origins.KANJI, NOUN)


def add_kana_words(grammar: Grammar) -> None:
    spellings = {kana: kana for kana in (*KATAKANA, "ー", *("ヴ" + small for small in AFTER_VU))}
    for spelling, reading in spellings.items():
        grammar.add("katakana", spelling, reading, "katakana", _KATAKANA_COST * len(spelling))
        grammar.add("hiragana", to_hiragana(spelling), reading, "hiragana", _HIRAGANA_COST * len(spelling))
    for small in "ぁぃぅぇぉ":  # as in だぜェ
        grammar.add("hiragana", to_katakana(small), to_katakana(small), "hiragana", _HIRAGANA_COST)
        grammar.add("katakana", small, to_katakana(small), "katakana", _HIRAGANA_COST)
    if grammar.edition > FIRST_EDITION:  # as in ズーっと
        grammar.add("katakana", "っ", "ッ", "katakana", _HIRAGANA_COST)
        grammar.add("hiragana", "ッ", "ッ", "hiragana", _HIRAGANA_COST)
        # The ー of ですー is a word of its own, so that です stays one.
        grammar.add("drawn out", "ー", "ー", "drawn out")
        grammar.start("drawn out", SYMBOL, _DRAWN_OUT_COST, needs=PREDICTING)
        grammar.finish("drawn out", origins.KANA, SYMBOL)
    for pair in _LOOSE_PAIRS:
        for spelling, reading in (pair, pair[::-1]):
            grammar.add("katakana", spelling, reading, "katakana", _UNWRITTEN_COST, needs=SECOND_PASS)
    grammar.start("katakana", NOUN, _KATAKANA_WORD_COST, needs=INDEPENDENT)
    grammar.start("hiragana", NOUN, _HIRAGANA_WORD_COST, needs=INDEPENDENT | SECOND_PASS)
    for script in ("katakana", "hiragana"):
        grammar.finish(script, origins.KANA, NOUN)
