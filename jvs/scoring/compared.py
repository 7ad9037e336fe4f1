"""Pairs that differ, laid out as two long texts with the references' words, for the rules and the kernels.

Nothing here calls numpy once the arrays exist, since each such call would cost as much as a kernel does
for one pair. They are filled and read through memoryviews.
"""

import sys
from array import array
from bisect import bisect_left, bisect_right
from codecs import utf_32_le_decode, utf_32_le_encode
from collections.abc import Sequence
from functools import cache, partial
from struct import Struct
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, prepared
from jvs.normalization.styles import SPAN
from jvs.scoring.kernels.classification import count_errors, count_kinds
from jvs.scoring.kernels.differences import find_differences
from jvs.scoring.kernels.layout import UNKNOWN_SCRIPT, lay_out
from jvs.scoring.kernels.workspace import (
    FIGURE,
    HIRAGANA,
    KANJI,
    KATAKANA,
    LATIN,
    NO_GROUP,
    Question,
    Sentences,
    Tables,
    Workspace,
    new_workspace,
    room_for_arcs,
)
from jvs.scoring.kinds import KINDS
from jvs.scoring.letters import letter_changes
from jvs.scoring.respellings import Respellings

_FIRST_ROOM = 1024
_SPAN_BYTES, _KIND_COUNT = SPAN.itemsize, len(KINDS)
_QUESTION = Struct(f"{len(Question._fields)}i")
_as_question = partial(tuple.__new__, Question)  # a third of the time of Question._make


class Arc(NamedTuple):
    """A span of the references, all as one text, and its other spellings."""

    start: int
    end: int
    spellings: str  # with SEPARATOR between them


#: One side: its folded lines, MATCHED or UNMATCHED for each of their places, and each searchable sentence.
Lines = tuple[str, str, Sequence[str]]


class Text:
    """One side. Places count through `folded`, which has a line feed after each sentence."""

    def __init__(self, side: Sentences) -> None:
        self._letters, self._traits, self._starts = (
            _bytes_of(side.letters),
            side.traits.data,
            side.starts.data,
        )

    def load(self, lines: Lines) -> None:
        self.folded, marks, self._searchable = lines
        self._letters[: 4 * len(marks)] = utf_32_le_encode(self.folded, "surrogatepass")[0]
        self._traits[: len(marks)] = marks.encode()

    def searchable(self, start: int, end: int) -> str:
        """A span of one sentence, with its case and its pauses."""
        row = bisect_right(self._starts, start, 0, len(self._searchable)) - 1
        sentence, start, end = self._searchable[row], start - self._starts[row], end - self._starts[row]
        if start == end or " " not in sentence:
            return sentence[start:end]
        places = [place for place, character in enumerate(sentence) if character != " "]
        return sentence[places[start] : places[end - 1] + 1]

    def around(self, start: int, end: int, reach: int) -> tuple[int, int]:
        """A wider span, inside its sentence."""
        first, last = max(start - reach, 0), min(end + reach, len(self.folded))
        before, after = self.folded.rfind("\n", first, start), self.folded.find("\n", end, last)
        return max(first, before + 1), last if after < 0 else after


class Compared:
    """For one thread, and one batch after another: `load`, `questions`, `count_errors`, `count_kinds`.

    The next batch overwrites what they return.
    """

    def __init__(self, table: Respellings) -> None:
        self._tables = Tables(*table, letter_changes(), _scripts())
        self._use(new_workspace(_FIRST_ROOM, _FIRST_ROOM, _FIRST_ROOM, _FIRST_ROOM))
        self._new_texts()

    def load(
        self,
        references: Lines,
        hypotheses: Lines,
        readings: Sequence[str],
        words: bytes,
        pronunciations: bytes,
    ) -> None:
        """`readings` were given for the references. `words` are SPANs in order, whose `row` is the pair."""
        places, count = max(len(references[0]), len(hypotheses[0])), len(words) // _SPAN_BYTES
        if places > len(self._has_reading) or count > len(self._groups):
            self._use(new_workspace(2 * places, 2 * max(places, count), _FIRST_ROOM, _FIRST_ROOM))
            self._new_texts()
        self.references.load(references)
        self.hypotheses.load(hypotheses)
        self.readings, self.pronunciation_bytes = readings, pronunciations
        self._arcs: list[Arc] = []
        self._pair_count[0], self._word_count[0], self._added_count[0] = len(readings), count, 0
        self._words[: len(words)] = words
        self._has_reading[: len(readings)] = bytes(map(bool, readings))
        while (derived := self._lay_out()) == UNKNOWN_SCRIPT:
            for character in set(references[0] + hypotheses[0]):
                self._tables.scripts[ord(character)] = _script(character) + 1
        #: The numbers of the words that are unlisted or in a number.
        self.derived = self._derived[:derived]
        self.starts, self.ends = self._starts[:count], self._ends[:count]

    def is_edge(self, place: int) -> bool:
        """Whether a word starts or ends there."""
        return any(
            bisect_left(edges, place) < bisect_right(edges, place) for edges in (self.starts, self.ends)
        )

    def pronunciation(self, start: int, end: int) -> str:
        """Of the words in a span of the references."""
        first, last = bisect_left(self.starts, start), bisect_left(self.starts, end) - 1
        if first > last:
            return ""
        return self.pronunciation_bytes[self._sound_starts[first] : self._sound_ends[last]].decode()

    def numbers(self) -> str:
        """The references, with NUL for each character that cannot be part of a number."""
        return utf_32_le_decode(self._numbers[: 4 * len(self.references.folded)], "surrogatepass")[0]

    def is_listed(self, word: int) -> bool:
        return self._groups[word] != NO_GROUP

    def unlist(self, word: int) -> None:
        """Take away a word's spellings in the table."""
        self._groups[word] = NO_GROUP

    def questions(self, arcs: list[Arc]) -> list[Question]:
        """Find the differences, with these arcs beside the words' own."""
        if arcs:
            self._add(arcs)
        count = self._find_differences()
        return list(map(_as_question, _QUESTION.iter_unpack(self._questions[: count * _QUESTION.size])))

    def count_errors(self, arcs: list[Arc], alike: list[Question]) -> memoryview:
        """Each pair's lenient errors, with more arcs. `alike` are the differences that sound alike."""
        for question in alike:
            self._sounds_alike[question.difference] = 1
        if arcs:
            self._add(arcs)
        (self._count_errors_anew if arcs else self._count_errors)()
        return self._counted[: len(self.readings)]

    def count_kinds(self, sounds_right: bytes) -> memoryview:
        """Each pair's errors of each of the KINDS. `sounds_right` says which whole pairs match by sound."""
        self._sounds_right[: len(sounds_right)] = sounds_right
        self._count_kinds()
        return self._kinds[: len(sounds_right) * _KIND_COUNT]

    @property
    def differences(self) -> Array:
        """Of DIFFERENCE, in order."""
        return self._work.differences[: self._work.sizes["differences"][0]]

    def _add(self, new: list[Arc]) -> None:
        arcs = self._arcs = sorted(self._arcs + new, key=lambda arc: arc.end)
        numbers = [one for group, (start, end, _) in enumerate(arcs, 1) for one in (start, end, -group)]
        lines = "\n".join([arc.spellings for arc in arcs]) + "\n"
        if len(arcs) > len(self._work.added) or 4 * len(lines) > len(self._added_spellings):
            self._use(self._work._replace(**room_for_arcs(len(self._groups), 2 * len(arcs), 2 * len(lines))))
        self._added[: len(numbers)], self._added_count[0] = array("i", numbers), len(arcs)
        self._added_spellings[: 4 * len(lines)] = utf_32_le_encode(lines, "surrogatepass")[0]

    def _new_texts(self) -> None:
        self.references, self.hypotheses = Text(self._work.references), Text(self._work.hypotheses)

    def _use(self, work: Workspace) -> None:
        self._work, sizes, words = work, work.sizes, work.words
        self._lay_out = prepared(lay_out, self._tables, work)
        self._find_differences = prepared(find_differences, self._tables, work)
        self._count_errors = prepared(count_errors, self._tables, work, False)
        self._count_errors_anew = prepared(count_errors, self._tables, work, True)
        self._count_kinds, self._counted = prepared(count_kinds, work), work.counted.data
        self._pair_count, self._word_count = sizes["pairs"].data, sizes["words"].data
        self._has_reading, self._sounds_right = work.has_reading.data, work.sounds_right.data
        self._words, self._groups, self._derived = _bytes_of(words), work.groups.data, work.derived.data
        self._starts, self._ends, self.origins = words["start"].data, words["end"].data, words["origin"].data
        self._sound_starts, self._sound_ends = (
            words["pronunciation_start"].data,
            words["pronunciation_end"].data,
        )
        self._numbers, self._questions = _bytes_of(work.numbers), _bytes_of(work.questions)
        self._added, self._added_count = work.added.view(np.int32).data, sizes["added"].data
        self._added_spellings = _bytes_of(work.added_spellings.data)
        self._sounds_alike, self._kinds = work.differences["sounds_alike"].data, work.kinds.ravel().data


def _bytes_of(values: Array) -> memoryview:
    return values.view(np.uint8).data


@cache
def _scripts() -> Array:
    """Rare characters are added as they are met."""
    scripts = np.zeros(sys.maxunicode + 1, np.uint8)
    scripts[ord("一") : ord("鿿") + 1] = KANJI + 1
    for code in (*range(128), *range(ord("、"), ord("ヿ"))):
        scripts[code] = _script(chr(code)) + 1
    return scripts


def _script(character: str) -> int:
    if "ぁ" <= character <= "ゖ":
        return HIRAGANA
    if "ァ" <= character <= "ヺ" or character == "ー":
        return KATAKANA
    if character.isascii():
        return LATIN if character.isalpha() else FIGURE if character.isdigit() else 0
    return KANJI if character >= "々" and character.isalnum() else 0
