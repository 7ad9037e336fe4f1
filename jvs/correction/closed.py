"""Take each utterance for one word of a list, as in voice search over a catalog."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Indel

from jvs.correction.cutting import Cut
from jvs.correction.general import general_model
from jvs.correction.kernels.nearest import NEAR_WORD, find_nearest
from jvs.correction.kernels.workspace import NONE, UNREACHED
from jvs.correction.keys import numbers_of
from jvs.correction.listing import spelling_keys
from jvs.correction.lists import Lists, letters_of
from jvs.correction.numbers import numbers_by_row, numbers_in
from jvs.correction.records import Change, Correction, corrected
from jvs.correction.searcher import Searcher
from jvs.jit import Array
from jvs.text.cleaning import clean_text, fold_case

_NEAREST = 16  # words for each hypothesis
_SCORE_SHARE, _EDIT_SHARE = 0.5, 0.4
# The recognizer favours common words, and a catalog does not. So this share of their lead is taken back.
_RARITY_SHARE, _RAREST = 0.1, 25.0
_LIKE_SPELLING = (
    0.2  # only parts homophones: of those, the recognizer writes the commonest whichever was said
)
_SHARPNESS = 2.5  # makes the scores probabilities
_NO_WORD = 4.0  # the cost of what is not in the list, which only lowers the confidence


def choose_listed(searcher: Searcher, lists: Lists, cut: Cut, score_weight: float) -> list[Correction]:
    """An utterance that sounds like no word at all stays as it is."""
    domain, scores = searcher.domain, _row_scores(lists, cut, score_weight)
    found, numbers = _nearest_words(searcher, lists, cut, -scores / _EDIT_SHARE), numbers_by_row(cut)
    heard = [letters_of(fold_case(text)) for text in cut.text.split("\n")]
    spellings = {word: domain.spelling(word) for word in np.unique(found["word"]).tolist() if word != NONE}
    cleaned = {word: letters_of(fold_case(clean_text(spelling))) for word, spelling in spellings.items()}
    results = []
    for first, end in pairwise(lists.firsts.tolist()):
        chances = defaultdict[int, float](float)
        for row, (word, cost) in (
            (one, pair) for one in range(first, end) for pair in _least_costs(found[one])
        ):
            if not _has_other_numbers(cleaned[word], numbers.get(first)):
                likeness = Indel.normalized_similarity(heard[row], cleaned[word])
                chances[word] += math.exp(scores[row] + _LIKE_SPELLING * likeness - _EDIT_SHARE * cost)
        odds = {
            word: chance**_SHARPNESS * (1 + int(domain.words["count"][word]))
            for word, chance in chances.items()
        }
        text, best = lists.texts[first], max(odds, key=odds.__getitem__, default=NONE)
        if best == NONE or spellings[best] == text:
            results.append(corrected(text, ()))
            continue
        confidence = round(odds[best] / (sum(odds.values()) + math.exp(-_SHARPNESS * _NO_WORD)), 3)
        results.append(
            corrected(text, [Change(0, len(text), text, spellings[best], "nearest listed word", confidence)])
        )
    return results


def _row_scores(lists: Lists, cut: Cut, score_weight: float) -> Array:
    """At most 0 in each list."""
    general = general_model()
    ids, class_costs = general.words_of(cut.tokens)
    costs = class_costs - math.log(10) * general.trie.probabilities[ids]
    rarities = np.minimum(np.bincount(cut.tokens["row"], costs, len(lists.texts)), _RAREST)
    scores = _SCORE_SHARE * score_weight * lists.scores + _RARITY_SHARE * rarities
    return scores - np.maximum.reduceat(scores, lists.firsts[:-1])[lists.owners]


def _nearest_words(searcher: Searcher, lists: Lists, cut: Cut, row_costs: Array) -> Array:
    """Each row's first is the word that it spells, however that one's reading was predicted."""
    spelled, near = (
        np.full((len(lists.texts), size), np.array((NONE, UNREACHED), NEAR_WORD)) for size in (1, _NEAREST)
    )
    firsts = np.searchsorted(cut.tokens["row"], np.arange(len(lists.texts) + 1))
    find_nearest(
        searcher.tables, searcher.sentences(cut, firsts), searcher.workspace, lists.firsts, row_costs, near
    )
    spelled["word"][:, 0], spelled["cost"] = numbers_of(searcher.domain.keys, spelling_keys(lists.texts)), 0
    return np.hstack([spelled, near])


def _least_costs(found: Array) -> Iterable[tuple[int, float]]:
    return dict(found[found["word"] != NONE][::-1].tolist()).items()


def _has_other_numbers(spelling: str, heard: tuple[str, ...] | None) -> bool:
    """2本 may be 日本, but not 3本."""
    return bool(heard) and numbers_in(spelling) not in ((), heard)
