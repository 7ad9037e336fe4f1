"""A user's names and terms, each as one word with its sounds."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from jvs.correction.cutting import HIRAGANA, KANJI, KATAKANA, Cutter
from jvs.correction.keys import EMPTY_KEY, Strings, keys_of
from jvs.correction.morae import as_morae
from jvs.jit import Array
from jvs.text.cleaning import clean_reading, clean_text, fold_case
from jvs.text.kana import is_katakana
from jvs.text.pools import Pool, chosen, code_pool, one_a_line, string_at, utf8_pool


class Listed(NamedTuple):
    """The first three are by word, and the next two by pronunciation."""

    keys: Array
    spellings: Pool  # UTF-8, as the user wrote them
    scripts: Array
    words: Array
    morae: Strings
    unsaid: list[str]  # some of the rows that could not be given sounds
    unsaid_count: int

    def spelling(self, word: int) -> str:
        return string_at(self.spellings, word)


def list_words(cutter: Cutter, batches: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Listed:
    """From batches of spellings and readings. A reading is trusted, and a missing one is predicted."""
    parts: list[tuple[Array, ...]] = []
    unsaid: list[str] = []
    unsaid_count = 0
    for texts, readings in batches:
        spellings = one_a_line([text.strip() for text in texts])
        letters, keys = code_pool(clean_text(spellings)), spelling_keys(texts)
        kinds = cutter.kinds[np.minimum(letters.data, len(cutter.kinds) - 1)] & (HIRAGANA | KATAKANA | KANJI)
        morae, lengths = _sounds(cutter, texts, readings)
        is_said = (lengths > 0) & (keys != EMPTY_KEY)
        missing = [texts[row] for row in np.flatnonzero(~is_said & (keys != EMPTY_KEY)).tolist()]
        unsaid, unsaid_count = (unsaid + missing)[:3], unsaid_count + len(missing)
        if is_said.any():
            scripts, spelled = (
                np.bitwise_or.reduceat(kinds, letters.starts[:-1]),
                chosen(utf8_pool(spellings), is_said),
            )
            parts.append(
                (
                    keys[is_said],
                    scripts[is_said],
                    spelled.data,
                    morae[is_said.repeat(lengths)],
                    lengths[is_said],
                )
            )
    empty = [np.zeros(0, kind) for kind in (np.int64, np.uint8, np.uint8, np.uint8, np.int64)]
    keys, scripts, data, morae, lengths = map(np.concatenate, zip(empty, *parts, strict=True))
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    is_first = np.zeros(len(keys), bool)
    is_first[firsts] = True
    spelled, ends = Pool(data, np.append(0, np.flatnonzero(data == ord("\n")) + 1)), np.cumsum(lengths)
    words = (np.cumsum(is_first) - 1)[firsts][which]
    sounds = Strings(morae, ends - lengths, ends)
    return Listed(
        keys[is_first], chosen(spelled, is_first), scripts[is_first], words, sounds, unsaid, unsaid_count
    )


def spelling_keys(texts: Sequence[str]) -> Array:
    letters = code_pool(fold_case(clean_text(one_a_line(texts))).replace(" ", ""))
    return keys_of(Strings(letters.data, letters.starts[:-1], letters.starts[1:] - 1))


def _sounds(cutter: Cutter, texts: Sequence[str], readings: Sequence[str]) -> tuple[Array, Array]:
    """Every row's morae, and how many each has."""
    said = [one if is_katakana(one) else "" for one in clean_reading(one_a_line(readings)).split("\n")[:-1]]
    kana = code_pool(one_a_line(said))
    given = as_morae(Strings(kana.data, kana.starts[:-1], kana.starts[1:] - 1))
    lengths = given.ends - given.starts
    rows, morae = np.arange(len(texts)).repeat(lengths), given.data[: lengths.sum()]
    if len(unread := np.flatnonzero(lengths == 0)):
        cut = cutter.cut([texts[row] for row in unread.tolist()])
        predicted = unread[cut.tokens["row"]].repeat(cut.tokens["morae_end"] - cut.tokens["morae_start"])
        rows, morae = np.append(rows, predicted), np.append(morae, cut.morae[: len(predicted)])
    return morae[np.argsort(rows, kind="stable")], np.bincount(rows, minlength=len(texts))
