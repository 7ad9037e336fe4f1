"""Find what a cleaned row holds besides its words: ruby, noise tags and an editor's notes.

The search gets the row without them. Ruby goes with it as Unicode's interlinear annotation, whose three
characters cleaning removes from any text that a user gives: ANCHOR, base, SEPARATOR, sounds, TERMINATOR.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from jvs.text.cleaning import clean_reading
from jvs.text.kana import is_katakana
from jvs.text.tables import read_table

ANCHOR, SEPARATOR, TERMINATOR = "\ufff9\ufffa\ufffb"
ANNOTATION = re.compile(f"{ANCHOR}|{SEPARATOR}[^{TERMINATOR}]*{TERMINATOR}")
# A tag parts the words on its two sides, and a note does not. Of ruby, GUESSED is what has plain brackets,
# QUOTED what has 《》 and no bar, and EXPLICIT the rest.
TAG, NOTE, GUESSED, QUOTED, EXPLICIT = range(5)

OPENER = re.compile("[(\\[<{《【〈]")
_KANA = "[ぁ-ゖァ-ヺ][ぁ-ゖァ-ヺーゝゞヽヾ・ ]{0,59}"
_KANJI = "㐀-鿿豈-﫿\U00020000-\U0003ffff々〆〇ヶ"
_NOTE = r"\[#(?=[^\]\n]*[ぁ-鿿])[^\]\n]{1,200}\]"
_BARRED_BASE = re.compile(r"\|([^|《》]+)$")
_BARE_BASE = re.compile(f"(?:(?:[{_KANJI}※]|{_NOTE})+|[A-Za-zÀ-ÖØ-öø-ɏΑ-ω]+)$")
_WORDS_BEFORE = re.compile(r"[^\W_](?:[^\W_]|[ ・&.,'-])*$")
_HTML_PART = re.compile(r"(?i)<rt\b[^<>]*>([^<]*)(?:</rt>)?|<rp\b[^<>]*>[^<]*(?:</rp>)?|<[^<>]*>|([^<]+)")
_WRAPPED_PART = re.compile("[();]")
_LONGEST_BASE = 120  # with the notes in it
_LONGEST_GUESSED_BASE = 24


class Ruby(NamedTuple):
    start: int  # of its base
    end: int
    kana: str


class Mark(NamedTuple):
    """One piece of markup. Its slices of the row are not spoken."""

    kind: int
    openers: tuple[range, ...]  # these stand before the word that they belong to
    closers: tuple[range, ...]
    rubies: tuple[Ruby, ...] = ()


def rows_with_markup(texts: str) -> list[int]:
    """The numbers of the lines that may have some."""
    rows, row, counted = dict[int, None](), 0, 0
    for opener in OPENER.finditer(texts):
        if _markup().match(texts, opener.start()):
            row, counted = row + texts.count("\n", counted, opener.start()), opener.start()
            rows[row] = None
    return list(rows)


def find_marks(text: str) -> list[Mark]:
    """A GUESSED mark has the longest base that it could have, of which the kana may read only the end."""
    marks: list[Mark] = []
    free = 0  # a base starts no earlier
    for found in _markup().finditer(text):
        whole = range(*found.span())
        if found["note"]:
            marks.append(Mark(NOTE, (), (whole,)))
            continue
        if found["noise"]:
            marks.append(Mark(TAG, (), (whole,)))
        elif found["wrapper"]:
            marks += _wrapper(text, whole)
        elif found["html"]:
            marks.append(_html_ruby(text, whole))
        elif found["quoted"]:
            marks += _aozora_ruby(text, free, whole, clean_reading(found["quoted"]))
        elif base := _WORDS_BEFORE.search(text, max(free, whole.start - _LONGEST_GUESSED_BASE), whole.start):
            ruby = Ruby(*base.span(), clean_reading(found["guessed"]))
            marks.append(Mark(GUESSED, (), (whole,), (ruby,)))
        free = whole.stop
    return marks


@cache
def _markup() -> re.Pattern[str]:
    noises, wrappers = [], []
    for row in read_table("tags"):
        names = "|".join(_name_pattern(name) for name in row["names"].split())
        for opener, closer in (map(re.escape, pair) for pair in row["brackets"].split()):
            if row["kind"] == "noise":
                noises.append(f"{opener} ?(?i:{names}) ?{closer}")
            else:
                wrappers.append(f"{opener}(?:{names}) (?=[ぁ-鿿(<])")
    kinds = {
        "note": _NOTE,
        "noise": "|".join(noises),
        "wrapper": "|".join(wrappers),
        "html": r"(?i:<ruby\b[^<>\n]*>.{1,1000}?</ruby>)",
    }
    rubies = f"《(?P<quoted>{_KANA})》", rf"\((?P<guessed>{_KANA})\)"
    return re.compile("|".join([*(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()), *rubies]))


def _name_pattern(name: str) -> str:
    return re.escape(name).replace("_", "[ _-]").replace(r"\*", "[!-;=?-~]{1,40}")


def _wrapper(text: str, opener: range) -> Iterator[Mark]:
    """In (W ギーツ;ギジュツ), what follows the semicolon only explains what was said."""
    depth, semicolon = 0, None
    for sign in _WRAPPED_PART.finditer(text, opener.stop):
        if sign[0] == "(":
            depth += 1
        elif depth:
            depth -= sign[0] == ")"
        elif sign[0] == ";":
            semicolon = semicolon or sign.start()
        else:
            yield Mark(TAG, (opener,), (range(semicolon or sign.start(), sign.end()),))
            return
    yield Mark(TAG, (opener,), ())  # it closes in a later row


def _html_ruby(text: str, whole: range) -> Mark:
    """Each <rt> reads the first base that has none yet. One that is not kana is only left out."""
    hidden, rubies, bases, first_base = list[range](), list[Ruby](), list[tuple[int, int]](), whole.stop
    for part in _HTML_PART.finditer(text, whole.start, whole.stop):
        if part[2] and part[2].strip():
            bases.append(part.span())
            first_base = min(first_base, part.start())
            continue
        hidden.append(range(*part.span()))
        if part[1] is not None and bases:
            base, kana = bases.pop(0), clean_reading(part[1])
            if is_katakana(kana):
                rubies.append(Ruby(*base, kana))
    openers = tuple(part for part in hidden if part.start < first_base)
    return Mark(EXPLICIT, openers, tuple(hidden[len(openers) :]), tuple(rubies))


def _aozora_ruby(text: str, free: int, whole: range, kana: str) -> Iterator[Mark]:
    limits = max(free, whole.start - _LONGEST_BASE), whole.start
    if base := _BARRED_BASE.search(text, *limits):
        yield Mark(EXPLICIT, (range(base.start(), base.start(1)),), (whole,), (Ruby(*base.span(1), kana),))
    elif base := _BARE_BASE.search(text, *limits):
        yield Mark(QUOTED, (), (whole,), (Ruby(*base.span(), kana),))
