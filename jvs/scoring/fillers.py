"""Make fillers, word fragments and sclite's optional words free, by taking them out of both sides.

Some are sure by their tag or their shape, and always go. Others, as あの without a pause, may be words. Those
go only where the other side lacks them, and what the other side marked as free goes from this one likewise.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from operator import eq
from typing import NamedTuple

from rapidfuzz.distance.Levenshtein import distance, opcodes

from jvs.scoring.sides import Side
from jvs.scoring.unspoken import spoken_text
from jvs.text.cleaning import clean_text
from jvs.text.kana import COLUMNS, to_hiragana, to_katakana

_KANA = "ぁ-ゖァ-ヺー"
_LONG = "[ー〜ぁぇぉ]"
_PAUSE = "(?=[、,。.…‥・!?]|$)"
_AFTER_A, _AFTER_E = (to_hiragana(COLUMNS[column]) for column in (0, 3))
_TAGGED = (
    r"\((?:F|D2?) (?P<tagged>(?:[^()]|\([^()]*\))*)\)|<(?:F|D|filler) (?P<angled>[^<>]*)>"
    r"|\(?%(?i:hesitation|uh|um|ah|er)\)?|[\[<](?i:filler|hesitation|フィラー)[\]>]"
    rf"|(?<![^ ])(?P<fragment>[{_KANA}]{{1,6}})-(?![^ ])"
)
_OPTIONAL = r"(?<![^ ])\((?P<optional>[^ ()]+)\)(?![^ ])"
_PLAIN = (
    rf"(?:え{_LONG}+っ?|(?<![一-鿿])えっ|ええっ?(?=と{_LONG}*{_PAUSE})|うー+んっ?|んー+っ?)と{_LONG}*(?=[^{_KANA}]|$)"
    rf"|(?:え{_LONG}+っ|(?<![一-鿿])えっ)と{_LONG}*|[あそ]の{_LONG}+|(?<![^\W\d])(?:う{_LONG}+ん|[あそ]のう{_PAUSE})"
    rf"|(?<![^\W\d])(?:[あえま]{_LONG}+|[うん]ー+)(?!と|ん)|(?<![^\W\d])(?:[あそ]の|まあ|なんか|え)(?=[、,…‥])"
    rf"|(?<![{_AFTER_E}一-鿿])えー+(?!と)|(?<![{_AFTER_A}])あー+"
    rf"|(?<![{_KANA}])(?:エーッ?ト|エット|アノー|ソノー|ウーン|エー)ー*(?=[^{_KANA}a-zA-Z]|[ぁ-ゖ]|$)(?<!エー(?=\w))"
)
_UNSURE = re.compile(
    rf"(?:え{_LONG}+っ?|ええ|うー+んっ?|んー+)と{_LONG}*|う{_LONG}+ん|[あえまん]{_LONG}+|[あそ]のう|(?<!まあ)まあ(?!まあ)"
    rf"|(?:[あそ]の|なんか)(?=[、,…‥])|(?<![a-z])(?:uh|um)(?![a-z])"
)
_BESIDE_A_FILLER = re.compile("[あそ]の|ええ|ああ|えと|うん|なんか|[あえまん]")
_SURE = {False: re.compile(f"{_TAGGED}|{_PLAIN}"), True: re.compile(f"{_TAGGED}|{_OPTIONAL}|{_PLAIN}")}
_UNSPOKEN = re.compile(r"[\W_]+")
_PLACE_HOLDER = "\ufdd0"  # a noncharacter
_REACH = 12
_SCLITE = ("trn", "stm", "ctm")


class Fillers(NamedTuple):
    """Which sides are in sclite's formats, where a word in round brackets is optional."""

    references: bool
    systems: list[bool]

    @classmethod
    def of(cls, references: Side, systems: Iterable[Side]) -> "Fillers":
        return cls(references.format in _SCLITE, [side.format in _SCLITE for side in systems])


class _Stripped(NamedTuple):
    text: str
    removed: list[tuple[int, str]]  # where something stood, and its words


def without_fillers(
    reference: tuple[str, str], hypothesis: tuple[str, str], has_optional_words: Sequence[bool]
) -> tuple[tuple[str, str], tuple[str, str]]:
    """Each side is a text and its reading."""
    said, heard = map(_stripped, (reference[0], hypothesis[0]), has_optional_words)
    heard_text, from_heard = _without_spare(heard.text, said, said.text)
    said_text, from_said = _without_spare(said.text, heard, heard_text)
    return (
        _with_reading(reference, said_text, [words for _, words in said.removed] + from_said),
        _with_reading(hypothesis, heard_text, [words for _, words in heard.removed] + from_heard),
    )


def _stripped(text: str, has_optional_words: bool) -> _Stripped:
    removed = []

    def take(found: re.Match[str]) -> str:
        words = found[found.lastgroup] if found.lastgroup else found[0]
        removed.append(_UNSPOKEN.sub("", spoken_text(words)))
        return _PLACE_HOLDER

    marked = _SURE[has_optional_words].sub(take, clean_text(text.replace("\n", " ")))
    parts = spoken_text(marked).split(_PLACE_HOLDER)
    places = accumulate(map(len, parts[:-1]))
    return _Stripped("".join(parts), list(zip(places, removed, strict=False)))


def _without_spare(text: str, other: _Stripped, target: str) -> tuple[str, list[str]]:
    """Without the candidates whose every character is an insertion. Also returns those.

    `target` is what is left of the other side by now.
    """
    candidates = [found.span() for found in _UNSURE.finditer(text)]
    if other.removed:
        here = _places(other.text, text)
        for place, words in other.removed:
            spans = _near(text, here[place], words)
            candidates += (span for span in spans if _has_same_neighbour(text, span, other.text, place))
    if not candidates:
        return text, []
    there, kept, taken = _places(text, target), list(text), []
    for start, end in sorted(set(candidates), key=lambda span: (span[0] - span[1], span)):
        first, last = max(start - _REACH, 0), min(end + _REACH, len(text))
        said = _letters(target[there[first] if first else 0 : there[last] if last < len(text) else None])
        before, words, after = (_letters("".join(kept[a:b])) for a, b in pairwise((first, start, end, last)))
        saved = distance(said, before + words + after) - distance(said, before + after)
        if all(kept[start:end]) and saved == len(words):
            taken.append(text[start:end])
            kept[start:end] = [""] * (end - start)
    return "".join(kept), taken


def _near(text: str, place: int, words: str) -> Iterator[tuple[int, int]]:
    """What may be the other side's words for something that was removed."""
    first, last = max(place - 2 * len(words) - 3, 0), place + 2 * len(words) + 3
    patterns = [re.compile(r"\W*".join(map(re.escape, to_hiragana(words))), re.IGNORECASE)] if words else []
    if not words or _UNSURE.match(words) or _BESIDE_A_FILLER.match(to_hiragana(words)) or words.isascii():
        patterns.append(_BESIDE_A_FILLER)
    nearby = to_hiragana(text[first:last])
    for pattern in patterns:
        yield from ((first + found.start(), first + found.end()) for found in pattern.finditer(nearby))


def _has_same_neighbour(text: str, span: tuple[int, int], other: str, place: int) -> bool:
    """One kana is too easily the start of the next word, as か is of かいぎ, so there the next must agree."""
    before = (
        _letters(one[max(end - _REACH, 0) : end])[-1:] for one, end in ((text, span[0]), (other, place))
    )
    after = (_letters(one[start : start + _REACH])[:1] for one, start in ((text, span[1]), (other, place)))
    return eq(*after) or (span[1] - span[0] > 1 and eq(*before))


def _places(text: str, other: str) -> list[int]:
    """For each place in the text, the end included, about the same place in the other."""
    places = []
    for _, start, end, other_start, other_end in opcodes(text, other).as_list():
        places += [min(other_start + step, other_end) for step in range(end - start)]
    return [*places, len(other)]


def _letters(text: str) -> str:
    return _UNSPOKEN.sub("", text).lower()


def _with_reading(given: tuple[str, str], text: str, removed: list[str]) -> tuple[str, str]:
    """A reading loses the same kana if it has them just once, and otherwise is done without."""
    if not removed:
        return given
    reading = to_katakana(spoken_text(given[1].replace("\n", " ")))
    for kana in map(to_katakana, removed):
        reading = reading.replace(kana, "") if reading.count(kana) == 1 else ""
    return text, reading
