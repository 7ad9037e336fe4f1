"""What the other dictionaries say of each reading."""

import marshal
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from jvs.model import knowledge
from jvs.model.sources.source import Source, SourceWord
from jvs.model.table import MAX_SOUNDS
from jvs.text.cleaning import fold_case
from jvs.text.sounds import sound_keys

# A letter other than kana. Without one, a spelling leaves no choice of reading.
_LEAVES_CHOICE = re.compile(r"[^\W_ぁ-ゟァ-ヿ]").search
_HAS_BRACKET = re.compile(r"[()\[\]]").search  # (月) is a weekday only after a date, as the rules know
# A dictionary's grade for a reading. MUCH_CHEAPER is added if it costs far less there than in the lexicon.
UNKNOWN_SPELLING, UNLISTED, FAR_BEHIND, CLOSE_BEHIND, CHEAPEST, ONLY_READING = range(6)
MUCH_CHEAPER = 8
_CLOSE = 2000
_CATEGORIES = {
    "名詞-固有名詞-人名": knowledge.PERSON,
    "名詞-固有名詞-地名": knowledge.PLACE,
    "名詞-固有名詞": knowledge.OTHER_NAME,
    "名詞": knowledge.COMMON_NOUN,
    "接尾辞": knowledge.AFFIX,
    "接頭": knowledge.AFFIX,
}
PARTS = 16
_BLOCK = 1 << 16


class Listed(NamedTuple):
    """An entry of a dictionary."""

    surface: str
    kana: str
    sound: str
    category: int
    cost: int
    left: int
    right: int
    source: int


@cache
def category_of(part_of_speech: str) -> int:
    return next(
        (number for name, number in _CATEGORIES.items() if part_of_speech.startswith(name)), knowledge.OTHER
    )


def part_of(spelling: str) -> int:
    return ord(spelling[0]) % PARTS


def read_entries(sources: Sequence[Source]) -> Iterator[dict[str, list[Listed]]]:
    """By spelling, in lower case and without spaces, in `PARTS` parts.

    Each part waits as bytes until its turn, since all the entries as objects would take a gigabyte.
    """
    packed: list[list[bytes]] = [[] for _ in range(PARTS)]
    for number, source in enumerate(sources):
        words = source.read(lambda surface, *_: bool(_LEAVES_CHOICE(surface)))
        while block := list(islice(words, _BLOCK)):
            for part, entries in zip(packed, _in_parts(block, number), strict=True):
                part.append(marshal.dumps(entries))
    while packed:
        by_spelling: dict[str, list[Listed]] = {}
        for spelling, entry in chain.from_iterable(map(marshal.loads, packed.pop(0))):
            by_spelling.setdefault(spelling, []).append(Listed._make(entry))
        yield by_spelling


def _in_parts(words: list[SourceWord], source: int) -> list[list[tuple[str, tuple[str | int, ...]]]]:
    parts: list[list[tuple[str, tuple[str | int, ...]]]] = [[] for _ in range(PARTS)]
    for word, sound in zip(words, sound_keys([word.kana for word in words]), strict=True):
        spelling = fold_case(word.surface).replace(" ", "")
        if spelling and not _HAS_BRACKET(spelling) and 0 < len(sound) <= MAX_SOUNDS >= len(word.surface):
            category = category_of(word.part_of_speech)
            entry = word.surface, word.kana, sound, category, word.cost, word.left, word.right, source
            parts[part_of(spelling)].append((spelling, entry))
    return parts


def grades(entries: Sequence[Listed], sound: str, cost: int) -> int:
    """The `GRADES` of a profile, for a reading with this cost, from the entries of its spelling."""
    if len(entries) == 1:  # most, so it is worth a short cut
        (only,) = entries
        return _shifted(_grade(only.cost if only.sound == sound else None, None, cost), only.source)
    own: dict[int, int] = {}
    rivals: dict[int, int] = {}
    for entry in entries:
        costs = own if entry.sound == sound else rivals
        costs[entry.source] = min(entry.cost, costs.get(entry.source, entry.cost))
    return sum(_shifted(_grade(own.get(source), rivals.get(source), cost), source) for source in own | rivals)


def _grade(own: int | None, rival: int | None, cost: int) -> int:
    if own is None:
        return UNLISTED
    if rival is None:
        grade = ONLY_READING
    elif own < rival:
        grade = CHEAPEST
    else:
        grade = CLOSE_BEHIND if own <= rival + _CLOSE else FAR_BEHIND
    return grade + MUCH_CHEAPER if own < cost - _CLOSE else grade


def _shifted(grade: int, source: int) -> int:
    return grade << knowledge.GRADES_SHIFT + knowledge.GRADE_BITS * source
