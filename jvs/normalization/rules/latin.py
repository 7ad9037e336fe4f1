"""Words in Latin letters: spelled out, known loanwords, or checked against the kana sound by sound."""

import re
from collections.abc import Iterable, Iterator

from jvs.model.dictionary_model import NAME, NOUN
from jvs.model.sources.source import SourceWord
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.traits import ACRONYM
from jvs.text.sounds import sound_key
from jvs.text.tables import read_table

_WORD_COST = 12000
_LOANWORD_COST = 1100
_SHORT_LOANWORD = 4  # letters; such words turn up by chance inside others, as hat and sun do in hatsune
_LETTER_COST, _ACRONYM_LETTER_COST = 3000, 500
_SYLLABLE_COST = 1200
_LONE_CONSONANT_COST = 1400
_SELDOM_COST = 1500
_STEP = 300
_COLUMN = re.compile("(y?[aiueo])(.*)")
# Letters that add little or nothing after a vowel, as in car, care, oh, night, walk and sign.
_AFTER_VOWEL = {
    "r": ("ー", "ア", "", "アー", "ヤー"),
    "re": ("ア", "ー", "アー", "ヤー", "ヤ", ""),
    "h": ("", "ー"),
    "gh": ("",),
    "w": ("", "ウ"),
}
_SILENT_LETTERS = {
    "lk": "ク",
    "lf": "フ",
    "lm": "ム",
    "gn": "ン",
    "ld": "ド",
    "sl": "ル",
    "st": "ス",
    "ng": "ン",
}
_DOUBLED = ("ck", "kk", "pp", "tt", "tch", "cch", "tts", "dg", "x")
_SILENT_BEFORE_END = ("s", "t", "x", "p")  # French endings, after a vowel


def add_latin(grammar: Grammar, loanwords: dict[str, list[str]]) -> None:
    _add_letter_names(grammar)
    _add_syllables(grammar)
    for spelling, readings in loanwords.items():
        for reading, cost in ranked(readings, _STEP):
            if len(spelling) <= _SHORT_LOANWORD:
                grammar.add("whole loanword", spelling, reading, "word's end", _LOANWORD_COST + cost)
                cost += _SYLLABLE_COST * (_SHORT_LOANWORD + 1 - len(spelling)) // 2
            grammar.add("latin", spelling, reading, "latin", _LOANWORD_COST + cost)
    for state in ("latin", "whole loanword"):
        grammar.start(state, NAME, _WORD_COST)
    grammar.include("joined", "latin")
    _add_joints(grammar)
    _add_vowel_tails(grammar)
    for state in ("latin", "after vowel", "word's end"):
        grammar.finish(state, origins.LATIN, NOUN)


def collect_loanwords(words: Iterable[SourceWord]) -> dict[str, list[str]]:
    """UniDic gives each loanword's foreign spelling in its lemma: コミック-comic."""
    found: dict[str, list[tuple[int, str]]] = {}
    for word in words:
        spelling = re.sub("[ .-]", "", word.lemma.partition("-")[2].partition("（")[0]).lower()
        is_usual = sound_key(word.kana) == sound_key(word.lemma_reading)
        if is_usual and len(spelling) > 1 and spelling.isascii() and spelling.isalpha():
            found.setdefault(spelling, []).append((word.cost, word.pronunciation))
    return {spelling: [reading for _, reading in sorted(ways)] for spelling, ways in found.items()}


def _add_letter_names(grammar: Grammar) -> None:
    for row in read_table("letters"):
        for name, cost in ranked(row["names"].split()):
            grammar.add("latin", row["letter"], name, "latin", _LETTER_COST + cost)
            grammar.add("latin", row["letter"], name, "latin", _ACRONYM_LETTER_COST + cost, needs=ACRONYM)
            for count, word in ((2, "ダブル"), (3, "トリプル")):
                grammar.add(
                    "latin", row["letter"] * count, word + name, "latin", count * _LETTER_COST + _STEP + cost
                )


def _add_syllables(grammar: Grammar) -> None:
    """A consonant's letters say nothing until the vowel's letters choose the kana."""
    vowels = {row["spelling"]: row["heard"].split() for row in read_table("vowels")}
    for number, row in enumerate(read_table("consonants")):
        onset = ("onset", number) if row["spellings"] else "latin"
        for spelling, reading, cost in _syllables(row, vowels):
            grammar.add(onset, spelling, reading, "after vowel", _SYLLABLE_COST + cost)
        alone = list(ranked(filter(None, row["alone"].split("/")), _STEP))
        for reading, cost in alone:
            for silent in ("e", "ue"):
                grammar.add(onset, silent, reading, "latin", _SYLLABLE_COST + 2 * _STEP + cost)
        for marked in row["spellings"].split():
            spelling, seldom = marked.rstrip("?"), _SELDOM_COST * marked.endswith("?")
            # ッ is unwritten in "cat" and expected in "kitte".
            doubling = -2 * _STEP * (spelling in _DOUBLED)
            for state, extra in (("latin", seldom), ("doubled", seldom + doubling)):
                grammar.add(state, spelling, "", onset, extra)
                for reading, cost in alone:
                    grammar.add(state, spelling, reading, "latin", _LONE_CONSONANT_COST + extra + cost)
    for spelling, reading in _SILENT_LETTERS.items():
        grammar.add("latin", spelling, reading, "latin", 2 * _LONE_CONSONANT_COST + _SELDOM_COST)


def _syllables(row: dict[str, str], vowels: dict[str, list[str]]) -> Iterator[tuple[str, str, int]]:
    for spelling, ways in vowels.items():
        for way, cost in ranked(ways, _STEP):
            column, rest = _COLUMN.findall(way)[0]
            for kana, extra in ranked(row[column].split("/"), _STEP):
                yield spelling, kana + rest, cost + extra


def _add_joints(grammar: Grammar) -> None:
    """Marks inside a word: Lady's, Wi-Fi, U.S.A, H&M."""
    for mark, readings in {"'": ("",), "-": ("",), ".": ("", "ドット"), "&": ("アンド", "")}.items():
        for reading, cost in ranked(readings):
            grammar.add("latin", mark, reading, "joined", cost)


def _add_vowel_tails(grammar: Grammar) -> None:
    grammar.include("after vowel", "latin")
    for spelling, readings in _AFTER_VOWEL.items():
        for reading, cost in ranked(readings, _STEP):
            grammar.add("after vowel", spelling, reading, "latin", _STEP + cost)
    for spelling in _SILENT_BEFORE_END:
        grammar.add("after vowel", spelling, "", "word's end", 2 * _SELDOM_COST)
    grammar.add("after vowel", "", "ッ", "doubled", _STEP)
