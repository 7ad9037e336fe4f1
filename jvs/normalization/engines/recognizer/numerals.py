"""Write a batch's numbers as the recognizer does: 24時間 as 二十四時間, for one that has no digits."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.recognizer import Conventions
from jvs.normalization import origins, outcomes
from jvs.normalization.engines.dictionary import DictionaryEngine, Spans
from jvs.normalization.engines.recognizer.number_forms import (
    Form,
    as_it_is,
    kanji_forms,
    ways_to_part,
    without_commas,
)
from jvs.normalization.kernels.workspace import NONE
from jvs.normalization.markup import ANCHOR, SEPARATOR, TERMINATOR
from jvs.text.pools import Pool, as_lines, code_pool

_IS_FIGURE = np.zeros(ord("⑳") + 2, bool)
for _first, _last in ("09", "Ⅰⅻ", "①⑳"):
    _IS_FIGURE[ord(_first) : ord(_last) + 1] = True
_EXTENTS = (("start", "end"), ("reading_start", "reading_end"), ("pronunciation_start", "pronunciation_end"))
CanSpell = Callable[[str, str], Array]  # for lines of texts and of readings: whether own words do


class Rewritten(NamedTuple):
    texts: Pool
    shown: Array
    fallbacks: Array
    pronunciations: bytes


def as_written(texts: Pool, fallbacks: Array, pronunciations: bytes) -> Rewritten:
    return Rewritten(texts, np.arange(len(texts.data) + 1, dtype=np.int32), fallbacks, pronunciations)


class NumberWriter:
    def __init__(self, default: DictionaryEngine, conventions: Conventions, can_spell: CanSpell) -> None:
        self._default, self._conventions, self._can_spell = default, conventions, can_spell

    def rewrite(self, pool: Pool, spans: Spans) -> Rewritten:
        """The texts with their numbers rewritten, and with fallbacks for them."""
        fallbacks, pronunciations = spans.words, spans.pronunciations
        unchanged = as_written(pool, fallbacks, pronunciations)
        numbers, starts, ends = _find_numbers(pool.data, fallbacks)
        if not len(numbers):
            return unchanged
        texts = pool.data.tobytes().decode("utf-32-le", "surrogatepass")
        words = [
            (texts[start:end], pronunciations[first:last])
            for start, end, (first, last) in zip(
                starts,
                ends,
                fallbacks[["pronunciation_start", "pronunciation_end"]][numbers].tolist(),
                strict=True,
            )
        ]
        forms, cuts, chosen = self._choose(list(dict.fromkeys(words)))
        choices = np.array([chosen.get(word, NONE) for word in words])
        if not len(changed := np.flatnonzero(choices != NONE)):
            return unchanged
        edits = [(starts[word], ends[word], forms[choices[word]]) for word in changed.tolist()]
        growth = np.array([len(form.text) for _, _, form in edits])
        respelled = _with_cuts(
            fallbacks, numbers[changed], growth, cuts.words, choices[changed], len(pronunciations)
        )
        return Rewritten(*_edited(texts, edits), respelled, pronunciations + cuts.pronunciations)

    def _choose(
        self, words: list[tuple[str, bytes]]
    ) -> tuple[list[Form], Spans, dict[tuple[str, bytes], int]]:
        """Forms, the default model's cuts of them, and the number of the form for each word that needs one.

        A form must have the word's reading. Digits stay if the recognizer has them, unless its words
        spell only the other form.
        """
        has_digits, has_kanji = self._conventions.has_digits, self._conventions.has_kanji_numerals
        tried = [
            (word, form)
            for word in words
            for form in (
                *(without_commas(word[0]) if has_digits else ()),
                *(kanji_forms(word[0]) if has_kanji else ()),
                as_it_is(word[0]),
            )
        ]
        texts = as_lines([form.text for _, form in tried])
        readings = as_lines([word[1].decode() for word, _ in tried])
        cuts = self._default.spans(texts, readings, first_pass_only=True)
        fits, is_own = cuts.outcomes <= outcomes.EXTENDED, self._can_spell(texts, readings)
        is_settled = self._can_spell(as_lines([word[0] for word, _ in tried]), readings)
        chosen: dict[tuple[str, bytes], int] = {}
        is_unchanged = np.array([form.text == word[0].replace(" ", "") for word, form in tried])
        for allowed in (is_own, is_unchanged | (not has_digits)):
            for number in np.flatnonzero(allowed & fits & ~is_settled).tolist():
                chosen.setdefault(tried[number][0], number)
        forms = [form for _, form in tried]
        return forms, cuts._replace(words=self._parted(cuts, forms, ~is_own)), chosen

    def _parted(self, cuts: Spans, forms: list[Form], is_wanted: Array) -> Array:
        """Cut 四時間 into 四:ヨ and 時間 if the recognizer has that, and 五六 into its digits."""
        words = cuts.words
        places = np.flatnonzero(
            (words["origin"] == origins.NUMBER) & (words["entry"] == NONE) & is_wanted[words["row"]]
        )
        ways = [
            (place, parts)
            for place, (row, start, end, first, last) in zip(
                places.tolist(),
                words[["row", "start", "end", "pronunciation_start", "pronunciation_end"]][places].tolist(),
                strict=True,
            )
            for parts in ways_to_part(forms[row].text[start:end], cuts.pronunciations[first:last].decode())
        ]
        lasts = (as_lines([parts[-1][side] for _, parts in ways]) for side in (0, 1))
        fitting = dict(reversed(list(compress(ways, self._can_spell(next(lasts), next(lasts)).tolist()))))
        counts = np.ones(len(words), np.int64)
        counts[list(fitting)] = list(map(len, fitting.values()))
        parted, firsts = words.repeat(counts), counts.cumsum() - counts
        for place, parts in fitting.items():
            own = parted[firsts[place] :][: len(parts)]
            for (start, end), sizes in zip(
                _EXTENTS,
                zip(*((len(t), len(s), len(s.encode())) for t, s in parts), strict=True),
                strict=True,
            ):
                own[end] = own[start] + np.cumsum(sizes)
                own[start] = own[end] - sizes
        return parted


def _find_numbers(codes: Array, fallbacks: Array) -> tuple[Array, list[int], list[int]]:
    """Derived numbers and fallbacks with figures, and their places in the batch, which has spaces."""
    is_ruby = _is_ruby(codes)
    characters = np.flatnonzero((codes != ord(" ")) & ~is_ruby)
    codes = codes[characters]
    starts = np.append(0, np.flatnonzero(codes == ord("\n")) + 1)[fallbacks["row"]] + fallbacks["start"]
    ends = starts + fallbacks["end"] - fallbacks["start"]
    is_number = (fallbacks["origin"] == origins.NUMBER) & (fallbacks["entry"] == NONE)
    figures = np.flatnonzero(_IS_FIGURE.take(codes, mode="clip"))[: len(codes) * len(fallbacks)]
    holders = np.maximum(np.searchsorted(starts, figures, "right") - 1, 0)
    is_held = (starts[holders] <= figures) & (figures < ends[holders])
    is_number[holders[is_held & (fallbacks["origin"][holders] != origins.UNEXPLAINED)]] = True
    numbers = np.flatnonzero(is_number & (fallbacks["origin"] != origins.RUBY))
    starts, ends, rubies = (
        characters[starts[numbers]],
        characters[ends[numbers] - 1] + 1,
        np.flatnonzero(is_ruby),
    )
    is_plain = np.searchsorted(rubies, starts) == np.searchsorted(rubies, ends)
    return numbers[is_plain], starts[is_plain].tolist(), ends[is_plain].tolist()


def _is_ruby(codes: Array) -> Array:
    """By character: whether it belongs to an annotation, and not to the text."""
    is_ruby: Array = codes == ord(ANCHOR)
    if is_ruby.any():
        closes = codes == ord(TERMINATOR)
        is_ruby |= closes | ((codes == ord(SEPARATOR)).cumsum() > closes.cumsum())
    return is_ruby


def _edited(texts: str, edits: Sequence[tuple[int, int, Form]]) -> tuple[Pool, Array]:
    parts, widths, done = list[str](), [np.zeros(1, np.int32)], 0
    ones = np.ones(len(texts), np.int32)
    for start, end, form in edits:
        parts += texts[done:start], form.text
        widths += ones[done:start], form.widths
        done = end
    return code_pool("".join(parts) + texts[done:]), np.concatenate([*widths, ones[done:]]).cumsum(
        dtype=np.int32
    )


def _with_cuts(
    fallbacks: Array, changed: Array, lengths: Array, cuts: Array, forms: Array, pronunciations: int
) -> Array:
    """Replace each changed fallback by the cuts of its form, which has that length; move the later ones."""
    growth = np.zeros(len(fallbacks), np.int32)
    growth[changed] = lengths - (fallbacks["end"][changed] - fallbacks["start"][changed])
    shifts, row_starts = growth.cumsum() - growth, np.flatnonzero(np.diff(fallbacks["row"], prepend=-1))
    shifts -= shifts[row_starts].repeat(np.diff(row_starts, append=len(fallbacks)))
    firsts, lasts = np.searchsorted(cuts["row"], [forms, forms + 1])
    counts = np.ones(len(fallbacks), np.int64)
    counts[changed] = lasts - firsts
    new, shifts = (
        fallbacks.view(f"V{fallbacks.itemsize}").repeat(counts).view(fallbacks.dtype),
        shifts.repeat(counts),
    )
    new["start"] += shifts
    new["end"] += shifts
    within = np.arange((lasts - firsts).sum()) - ((lasts - firsts).cumsum() - (lasts - firsts)).repeat(
        lasts - firsts
    )
    places = (counts.cumsum() - counts)[changed].repeat(lasts - firsts) + within
    whole, parts = new[places], cuts[firsts.repeat(lasts - firsts) + within]
    has_reading = whole["reading_end"] > whole["reading_start"]
    for field in ("start", "end"):
        parts[field] += whole["start"]
    for field in ("reading_start", "reading_end"):
        parts[field] = whole["reading_start"] + np.where(has_reading, parts[field], 0)
    for field in ("pronunciation_start", "pronunciation_end"):
        parts[field] += pronunciations
    parts["row"] = whole["row"]
    new[places] = parts
    return new
