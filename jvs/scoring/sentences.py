"""Whether a sentence is right: by its characters, or else by its sound."""

import re
from collections.abc import Sequence
from operator import eq

import numpy as np

from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import analyze, can_read, is_searched
from jvs.scoring.contradictions import without_contradictions
from jvs.scoring.folding import as_text, map_characters
from jvs.scoring.number_spellings import ESTIMATE, in_figures
from jvs.scoring.pairs import INFERRED, PRONUNCIATION, SPELLING, WRONG, Pairs, picked
from jvs.text.pools import as_lines, code_points
from jvs.text.sounds import SAME_SOUND, sound_keys

# The kana in which two equivalent readings can differ, the particles は and へ included.
_UNSTABLE = frozenset("アイウエオァィゥェォーハワヘバビブベボ")
#: For `str.translate`: what equivalent readings must share.
STABLE_FORMS = {
    ord(kana): None if same in _UNSTABLE else same
    for kana in map(chr, range(ord("ァ"), ord("ー") + 1))
    for same in [SAME_SOUND.get(kana, kana)]
}
_DIGITS = "[0-9〇一二三四五六七八九十百千]+"
_PARTED = re.compile(f"{_DIGITS}(?:[-、・〜:/.<>≦≧→*]{_DIGITS})+|{ESTIMATE.pattern}")


def match_by_sound(
    engine: BatchNormalizer, pairs: Pairs, is_respelled: Array, *, identical_kana: bool
) -> Array:
    """How each pair matches: SPELLING, PRONUNCIATION, INFERRED or WRONG.

    A respelled pair may be left WRONG, if `accept_same_words` is sure to take it.
    """
    matches = _match_as_given(
        engine, pairs, identical_kana, _sure_without_search(engine, pairs, is_respelled)
    )
    pairs.rejudged = without_contradictions(engine, pairs, matches)
    if pairs.rejudged:
        rows, again = pairs.rejudged
        retried = _match_as_given(engine, again, identical_kana, np.zeros(len(rows), bool))
        matches[rows] = np.where(retried == WRONG, WRONG, INFERRED)
    return matches


def _sure_without_search(engine: BatchNormalizer, pairs: Pairs, is_respelled: Array) -> Array:
    """Those that are INFERRED whether or not their hypotheses, if bare, can be read as the references are."""
    is_sure, rows = is_respelled.copy(), np.flatnonzero(is_respelled)
    if len(given := rows[np.flatnonzero(list(map(bool, picked(pairs.reference_readings, rows))))]):
        is_taken = np.array(list(map(bool, map(is_searched, picked(pairs.reference_readings, given)))))
        is_sure[given] = is_taken & pairs.analyzed_references(engine, given)[1]
    return is_sure


def _match_as_given(engine: BatchNormalizer, pairs: Pairs, identical_kana: bool, is_sure: Array) -> Array:
    matches = np.where(pairs.is_spelled_alike, SPELLING, WRONG)
    targets = list(pairs.reference_readings)
    is_given = np.array(list(map(bool, targets)), bool)
    has_reading = np.array(list(map(bool, pairs.hypothesis_readings)), bool)
    if len(predicted := np.flatnonzero((matches == WRONG) & ~is_given)):
        analysis = pairs.analysis(engine)
        for pair, row in zip(predicted.tolist(), pairs.analyzed_rows[predicted].tolist(), strict=True):
            targets[pair] = analysis.pronunciations[row] if analysis.is_explained[row] else ""
    is_open = (matches == WRONG) & np.array(list(map(bool, targets)), bool)
    text_only = np.flatnonzero(is_open & ~has_reading & ~is_sure)
    is_readable = can_read(engine, picked(pairs.hypotheses.searchable, text_only), picked(targets, text_only))
    matches[text_only[is_readable]] = INFERRED
    read = np.flatnonzero(is_open & has_reading)
    alike = _same_readings(engine, pairs, targets, read, is_given & identical_kana)
    matches[alike] = np.where(is_given[alike], PRONUNCIATION, INFERRED)
    return matches


def _same_readings(
    engine: BatchNormalizer, pairs: Pairs, targets: list[str], chosen: Array, is_strict: Array
) -> Array:
    """Those of the chosen pairs whose readings are equivalent, or where `is_strict`, identical."""
    sides = (targets, pairs.hypothesis_readings)
    near = chosen[_are_equal(*(_stable_kana(picked(side, chosen)) for side in sides))]
    is_alike = _are_equal(*(picked(side, near) for side in sides))
    undecided = np.flatnonzero(~is_alike & ~is_strict[near])
    is_alike[undecided] = _are_equal(*(sound_keys(picked(side, near[undecided])) for side in sides))
    undecided = np.flatnonzero(~is_alike & ~is_strict[near])
    # Only the text can say whether ハ is a particle.
    rows = near[undecided]
    said = pairs.analyzed_references(engine, rows)[0]
    if len(predicted := np.flatnonzero([not one for one in picked(pairs.reference_readings, rows)])):
        texts, readings = (
            picked(column, rows[predicted]) for column in (pairs.references.searchable, targets)
        )
        for place, pronunciation in zip(
            predicted, analyze(engine, texts, readings).pronunciations, strict=True
        ):
            said[place] = pronunciation
    heard = analyze(engine, picked(pairs.hypotheses.searchable, rows), picked(sides[1], rows)).pronunciations
    is_alike[undecided] = _are_equal(sound_keys(said), sound_keys(heard))
    return near[is_alike]


def _are_equal(first: Sequence[str], second: Sequence[str]) -> Array:
    return np.fromiter(map(eq, first, second), bool, len(first))


def _stable_kana(readings: Sequence[str]) -> list[str]:
    """What equivalent readings must share; a quick way to rule most pairs out."""
    codes = map_characters(code_points(as_lines(readings)), _stable_form)
    return as_text(codes[codes > 0]).split("\n")[:-1]


def _stable_form(kana: str) -> str:
    return kana.translate(STABLE_FORMS) or "\0"


def refuse_fused_numbers(pairs: Pairs, matches: Array) -> None:
    """Read digit by digit, 23 sounds like 2、3. That is no reason to infer that it was said so."""
    for pair in np.flatnonzero(matches == INFERRED).tolist():
        if fuses_numbers(pairs.references.texts[pair], pairs.hypotheses.texts[pair]):
            matches[pair] = WRONG


def fuses_numbers(said: str, heard: str) -> bool:
    return _fuses(said, heard) or _fuses(heard, said)


def _fuses(text: str, other: str) -> bool:
    found = _PARTED.findall(text)
    fused = [re.sub(r"\W", "", one) for one in (*found, *map(in_figures, found))]
    return any(other.count(number) > text.count(number) for number in fused)


def accept_same_words(engine: BatchNormalizer, pairs: Pairs, matches: Array, respelled: Array) -> None:
    """A respelling is right, unless both sides give readings or the reference's contradicts its text."""
    for pair in respelled[matches[respelled] == WRONG].tolist():
        if not pairs.reference_readings[pair] or (
            not pairs.hypothesis_readings[pair]
            and pairs.analysis(engine).is_explained[pairs.analyzed_rows[pair]]
        ):
            matches[pair] = INFERRED
