"""Apply the changes that are likely enough, and choose among a list's corrected hypotheses."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from jvs.correction.cutting import DERIVED, KANJI
from jvs.correction.domain import Domain
from jvs.correction.evidence import Described
from jvs.correction.general import general_model
from jvs.correction.keys import ABSENT, numbers_of
from jvs.correction.lists import Lists, letters_of
from jvs.correction.numbers import numbers_by_row
from jvs.correction.placing import differences, in_original
from jvs.correction.records import Change, Correction, Reason, corrected
from jvs.correction.searcher import Proposals
from jvs.jit import Array

_SAME_SOUND = 1.0  # the edits' cost, below which they only respell


class Judged(NamedTuple):
    """Lists with every proposed change and its confidence. Settings can be tried on this without a search."""

    lists: Lists
    proposals: Proposals
    described: Described
    confidences: Array


def row_signals(domain: Domain, judged: Judged, is_taken: Array) -> Array:
    """What is known of each hypothesis after its changes. The first column is the recognizer's score."""
    (lists, (cut, sentences, changes, _), described, confidences), count = judged, len(judged.lists.texts)
    rows = cut.tokens["row"][cut.sentences[:-1]]

    def of_changes(values: Array, are_such: Array) -> Array:
        return np.bincount(described.rows, values * are_such, count)

    cost, general_cost = (
        np.bincount(rows, sentences[name], count)
        + of_changes(changes[f"old_{name}"] - changes[f"new_{name}"], ~is_taken)
        for name in ("cost", "general_cost")
    )
    is_first, topicality = np.zeros(count), general_cost - cost
    is_first[lists.firsts[:-1]] = 1
    morae = np.bincount(cut.tokens["row"], cut.tokens["morae_end"] - cut.tokens["morae_start"], count)
    signals = np.column_stack(
        [
            is_first,
            is_first * (np.bincount(cut.tokens["row"], _are_odd(cut.tokens), count) == 0),
            general_cost,
            np.maximum(topicality, 0),
            np.minimum(topicality, 0),
            morae,
            of_changes(np.ones(len(changes)), is_taken),
            of_changes(changes["sound_cost"], is_taken),
            of_changes(1 - confidences, is_taken),
        ]
    )
    # A list of words says less than a text does, so it has weights of its own.
    return np.column_stack([lists.scores, signals * domain.has_text, signals * (not domain.has_text)])


def _are_odd(tokens: Array) -> Array:
    """How a recognizer writes what it does not know: in no word of the lexicon, or in stray letters."""
    is_stray = (
        (tokens["length"] == 1)
        & (tokens["scripts"] == KANJI)
        & (np.bincount(tokens["row"])[tokens["row"]] > 1)
    )
    is_rare_kana = (tokens["scripts"] & KANJI == 0) & (
        numbers_of(general_model().keys, tokens["key"]) == ABSENT
    )
    return (tokens["word_class"] >= DERIVED) & (tokens["is_fixed"] == 0) | is_stray | is_rare_kana  # type: ignore[no-any-return]


def changes_by_row(judged: Judged, is_taken: Array) -> dict[int, list[Change]]:
    """In the cleaned texts."""
    cut, described, by_row = judged.proposals.cut, judged.described, defaultdict[int, list[Change]](list)
    row_starts, edits = cut.row_starts(), judged.proposals.changes["edits"]
    for index in np.flatnonzero(is_taken).tolist():
        row = int(described.rows[index])
        reason: Reason = "same sound" if edits[index] < _SAME_SOUND else "near sound"
        start, old = int(described.starts[index] - row_starts[row]), described.old[index]
        reason, confidence = (
            "listed word" if described.is_listed[index] else reason,
            float(judged.confidences[index]),
        )
        by_row[row].append(
            Change(start, start + len(old), old, described.new[index], reason, round(confidence, 3))
        )
    return by_row


def choose(domain: Domain, judged: Judged, ranking: Array, min_confidence: float) -> list[Correction]:
    """`ranking` weighs the columns of `row_signals`."""
    lists, cut = judged.lists, judged.proposals.cut
    is_taken = judged.described.is_allowed & (judged.confidences >= min_confidence)
    by_row, cleaned = changes_by_row(judged, is_taken), cut.text.split("\n")
    if len(lists.texts) > len(lists.firsts) - 1:
        scores, numbers = (row_signals(domain, judged, is_taken) * ranking).sum(1), numbers_by_row(cut)
        for first, end in pairwise(lists.firsts.tolist()):
            rows = [row for row in range(first, end) if numbers.get(row) == numbers.get(first)]
            texts = [corrected(cleaned[row], by_row[row]).text for row in rows]
            best, confidence = _least_risk(texts, scores[rows])
            if best and confidence >= min_confidence and letters_of(cleaned[first]):
                by_row[first] = _changes_to(
                    judged, first, cleaned[first], texts[best], by_row[first], confidence
                )
    return [
        corrected(
            lists.texts[row],
            in_original(lists.texts[row], cleaned[row], by_row[row]) if row in by_row else (),
        )
        for row in lists.firsts[:-1].tolist()
    ]


def _least_risk(texts: list[str], scores: Array) -> tuple[int, float]:
    """The text with the fewest expected errors, and how likely it is to have fewer than the first."""
    letters, chances = list(map(letters_of, texts)), np.exp(scores - scores.max())
    distances = cdist(letters, letters, scorer=Levenshtein.distance)
    best = int((distances * chances).sum(1).argmin())
    better, worse = (
        chances[distances[best] < distances[0]].sum(),
        chances[distances[best] > distances[0]].sum(),
    )
    return best, round(float(better / (better + worse)), 3) if best and letters[best] else 0.0


def _changes_to(
    judged: Judged, row: int, text: str, other: str, own: list[Change], confidence: float
) -> list[Change]:
    """Those that the best hypothesis would have had by itself keep their reasons."""
    cut, known = judged.proposals.cut, {(change.start, change.end, change.new): change for change in own}
    tokens = cut.tokens[slice(*np.searchsorted(cut.tokens["row"], [row, row + 1]))]
    row_start = cut.text.rfind("\n", 0, cut.places[tokens["start"][0]]) + 1 if len(tokens) else 0
    cuts = (cut.places[tokens["start"]] - row_start).tolist()
    cuts = [at for at in cuts if not any(change.start < at < change.end for change in own)]
    return [
        known.get((start, end, new))
        or Change(start, end, text[start:end], new, "another hypothesis", confidence)
        for start, end, new in differences(text, other, cuts)
    ]
