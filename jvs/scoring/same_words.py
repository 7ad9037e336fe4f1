"""Differences that no table of respellings foresees, and that are one word all the same."""

import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import can_read
from jvs.scoring.compared import FIGURE, HIRAGANA, KANJI, KATAKANA, Arc, Compared
from jvs.scoring.differences import Differences
from jvs.scoring.word_forms import forms_of, is_one_loanword
from jvs.text.kana import to_katakana
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key

_KATAKANA_RUN = re.compile("[ァ-ヺー]{2,}")
_NOT_KANA, _KANJI = re.compile("[^ぁ-ゖァ-ヺー]"), re.compile("[々㐀-鿿]")
_KANA_OF_KANJI = re.compile("[ァ-ヱンー]{1,5}")  # not ヲ
_HIRAGANA_RUN, _COUNT = (
    re.compile("[ぁ-ゖ]{3,}"),
    re.compile("[一二三四五六七八九十百千何]+[人日時分本個回歳円]"),
)
_AS_PARTICLES = str.maketrans("ハヘ", "ワエ")
_LONGEST = 24
_CONTEXT = 3  # as far as the weights look
_LIKELY = 5000  # how much more than the predicted reading a likely one may cost


def loanword_arcs(compared: Compared, differences: Differences) -> Iterator[Arc]:
    """Runs of katakana that are variants of each other."""
    references, hypotheses = compared.references, compared.hypotheses
    _, starts, ends, other_starts, other_ends, _ = differences
    chosen = references.count(KATAKANA, starts, ends) > 1
    chosen &= hypotheses.count(KATAKANA, other_starts, other_ends) > 1
    for start, end, other_start, other_end in _spans(differences, chosen & (ends - starts <= _LONGEST)):
        for said in _KATAKANA_RUN.finditer(references.folded, start, end):
            for heard in _KATAKANA_RUN.findall(hypotheses.folded, other_start, other_end):
                if is_one_loanword(said[0], heard):
                    yield Arc(*said.span(), heard)


def compound_arcs(compared: Compared, differences: Differences, sounds: list[str]) -> Iterator[Arc]:
    """Of differences that sound alike, those that have kana for kanji, or that SudachiDict lists as one."""
    spans = _spans(differences, slice(None))
    for (start, end, other_start, other_end), pronunciation in zip(spans, sounds, strict=True):
        said, heard = compared.references.folded[start:end], compared.hypotheses.folded[other_start:other_end]
        shared = forms_of(heard) and forms_of(heard) & forms_of(said)
        is_spelled_out = _has_kana_for_kanji(said, heard) and _says(heard, sound_key(pronunciation))
        if (
            is_spelled_out
            or _is_in_kanji(said, heard)
            or any(sound == sound_key(pronunciation) for _, sound in shared)
        ):
            yield Arc(start, end, heard)


def _is_in_kanji(said: str, heard: str) -> bool:
    """Hiragana that may have been cut wrongly, as にほんじん. Shorter ones, as したい, fit too much."""
    if not _HIRAGANA_RUN.fullmatch(said) or len(_KANJI.findall(heard)) < 2:
        return False
    is_listed = any(sounds == sound_key(to_katakana(said)) for _, sounds in forms_of(heard))
    return (is_listed and len(said) > 3) or bool(_COUNT.fullmatch(heard))


def _says(text: str, sounds: str) -> bool:
    """Whether its kana are those sounds as they stand. The search also reads たつ as a compound's ダツ."""
    runs = _NOT_KANA.split(to_katakana(text))
    for way in (runs, [run.translate(_AS_PARTICLES) for run in runs]):
        first, *others = map(sound_key, way)
        if not others and first == sounds:
            return True
        if others and sounds.startswith(first) and sounds.endswith(others[-1]):
            return all(run in sounds for run in others)
    return False


def _has_kana_for_kanji(said: str, heard: str) -> bool:
    """As しょう油 and ショーユ have for 醤油. The kana that were there stay, so は is not わ."""
    if len(said) > _LONGEST or not set(_NOT_KANA.findall(heard)) <= set(said):
        return False
    heard, reached = to_katakana(heard), {0}
    for letter in to_katakana(said):
        runs = [_KANA_OF_KANJI.match(heard, place) for place in reached if _KANJI.match(letter)]
        reached = {place + 1 for place in reached if heard.startswith(letter, place)}
        reached.update(*(range(run.start() + 1, run.end() + 1) for run in runs if run))
    return len(heard) in reached


def reading_arcs(engine: BatchNormalizer, compared: Compared, differences: Differences) -> Iterator[Arc]:
    """Kana that are a likely reading of a reference that gave none, though not the predicted one."""
    references, hypotheses = compared.references, compared.hypotheses
    pairs, starts, ends, other_starts, other_ends, _ = differences
    sizes = other_ends - other_starts
    chosen = compared.lacks_reading[pairs] & (references.count(KANJI + FIGURE, starts, ends) > 0)
    chosen &= (hypotheses.count(HIRAGANA + KATAKANA, other_starts, other_ends) == sizes) & (sizes <= _LONGEST)
    spans = _spans(differences, chosen & (sizes > 0))
    if not (spans and engine.model.knowledge):
        return
    arcs = [Arc(start, end, to_katakana(hypotheses.folded[a:b])) for start, end, a, b in spans]
    is_read = can_read(engine, [references.searchable(*arc[:2]) for arc in arcs], [arc[2] for arc in arcs])
    if arcs := list(compress(arcs, is_read)):
        yield from compress(arcs, engine.excess_costs(*_in_context(compared, arcs)) <= _LIKELY)


def _spans(differences: Differences, chosen: Array | slice) -> list[list[int]]:
    return np.column_stack(differences[1:5])[chosen].tolist()  # type: ignore[no-any-return]


def _in_context(compared: Compared, arcs: list[Arc]) -> tuple[str, str]:
    """A line of text and one of reading for each arc, with the whole words around it."""
    references = compared.references
    starts, ends = np.array([arc[:2] for arc in arcs]).T
    firsts, lasts = np.array([references.around(*arc[:2], _CONTEXT) for arc in arcs]).T
    firsts = np.minimum(
        compared.starts.take(np.searchsorted(compared.ends, firsts, "right"), mode="clip"), starts
    )
    lasts = np.maximum(compared.ends.take(np.searchsorted(compared.starts, lasts) - 1, mode="clip"), ends)
    texts = list(map(references.searchable, firsts.tolist(), lasts.tolist()))
    before, after = compared.pronunciations(firsts, starts), compared.pronunciations(ends, lasts)
    return as_lines(texts), as_lines(
        [a + arc.spellings + b for a, arc, b in zip(before, arcs, after, strict=True)]
    )
