"""Differences that no table of respellings foresees, and that are one word all the same."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import compress

from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import can_read
from jvs.scoring.compared import Arc, Compared, Text
from jvs.scoring.kernels.workspace import ASK_LOANWORD, LONGEST_WORD, Question
from jvs.scoring.word_forms import forms_of, is_one_loanword
from jvs.text.kana import to_katakana
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key

_KATAKANA_RUN = re.compile("[ァ-ヺー]{2,}")
_NOT_KANA, _KANJI = re.compile("[^ぁ-ゖァ-ヺー]"), re.compile("[々㐀-鿿]")
_KANA_OF_KANJI = re.compile("[ァ-ヱンー]{1,5}")  # not ヲ
_HIRAGANA_RUN = re.compile("[ぁ-ゖ]{3,}")
_COUNT = re.compile("(?:[0-9]+|[一二三四五六七八九十百千何]+)[人日時分本個回歳円]")
_AS_PARTICLES = str.maketrans("ハヘ", "ワエ")
_CONTEXT = 3  # as far as the weights look
_LIKELY = 5000  # how much more than the predicted reading a likely one may cost


def loanword_arcs(compared: Compared, questions: list[Question]) -> Iterator[Arc]:
    """Runs of katakana that are variants of each other."""
    references, hypotheses = compared.references, compared.hypotheses
    for one in questions:
        if one.asks & ASK_LOANWORD:
            for said in _KATAKANA_RUN.finditer(references.folded, one.start, one.end):
                for heard in _KATAKANA_RUN.findall(
                    hypotheses.folded, one.hypothesis_start, one.hypothesis_end
                ):
                    if is_one_loanword(said[0], heard):
                        yield Arc(*said.span(), heard)
        else:  # an unlisted variant may have been cut into single letters, as バリ ヤ フリー
            first, whole = _run_around(references, one.start)
            _, other = _run_around(hypotheses, one.hypothesis_start)
            if min(len(whole), len(other)) > 1 and is_one_loanword(whole, other):
                yield Arc(first, first + len(whole), other)


def _run_around(text: Text, place: int) -> tuple[int, str]:
    """The run of katakana that holds a place, and where it starts."""
    runs = _KATAKANA_RUN.finditer(text.folded, *text.around(place, place + 1, LONGEST_WORD))
    return next(((run.start(), run[0]) for run in runs if run.start() <= place < run.end()), (place, ""))


def compound_arcs(compared: Compared, questions: list[Question]) -> Iterator[Arc]:
    """Of differences that sound alike, those that have kana for kanji, or that SudachiDict lists as one."""
    for one in questions:
        said = compared.references.folded[one.start : one.end]
        heard = compared.hypotheses.folded[one.hypothesis_start : one.hypothesis_end]
        sounds = sound_key(compared.pronunciation(one.start, one.end))
        if (
            (_has_kana_for_kanji(said, heard) and _says(heard, sounds))
            or _is_in_kanji(said, heard)
            or any(form[1] == sounds and form in forms_of(said) for form in forms_of(heard))
        ):
            yield Arc(one.start, one.end, heard)


def _is_in_kanji(said: str, heard: str) -> bool:
    """Hiragana that may have been cut wrongly, as にほんじん. Shorter ones, as したい, fit too much."""
    if not _HIRAGANA_RUN.fullmatch(said):
        return False
    forms = forms_of(heard) if len(said) > 3 and len(_KANJI.findall(heard)) > 1 else ()
    return any(sounds == sound_key(to_katakana(said)) for _, sounds in forms) or bool(_COUNT.fullmatch(heard))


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
    if len(said) > LONGEST_WORD or not set(_NOT_KANA.findall(heard)) <= set(said):
        return False
    heard, reached = to_katakana(heard), {0}
    for letter in to_katakana(said):
        runs = [_KANA_OF_KANJI.match(heard, place) for place in reached if _KANJI.match(letter)]
        reached = {place + 1 for place in reached if heard.startswith(letter, place)}
        reached.update(*(range(run.start() + 1, run.end() + 1) for run in runs if run))
    return len(heard) in reached


def reading_arcs(engine: BatchNormalizer, compared: Compared, questions: list[Question]) -> Iterator[Arc]:
    """Kana that are a likely reading of a reference that gave none, though not the predicted one."""
    if not engine.model.knowledge:
        return
    references, hypotheses = compared.references, compared.hypotheses.folded
    texts = [references.searchable(one.start, one.end) for one in questions]
    kana = [to_katakana(hypotheses[one.hypothesis_start : one.hypothesis_end]) for one in questions]
    read = compress(zip(questions, kana, strict=True), can_read(engine, texts, kana))
    if arcs := [Arc(one.start, one.end, reading) for one, reading in read]:
        rows = zip(*(_in_context(compared, arc) for arc in arcs), strict=True)
        yield from compress(arcs, engine.excess_costs(*map(as_lines, rows)) <= _LIKELY)


def _in_context(compared: Compared, arc: Arc) -> tuple[str, str]:
    """An arc's text and reading, with the whole words around it."""
    first, last = compared.references.around(arc.start, arc.end, _CONTEXT)
    if starts := compared.starts:
        first = min(starts[min(bisect_right(compared.ends, first), len(starts) - 1)], arc.start)
        last = max(compared.ends[max(bisect_left(starts, last) - 1, 0)], arc.end)
    before, after = compared.pronunciation(first, arc.start), compared.pronunciation(arc.end, last)
    return compared.references.searchable(first, last), before + arc.spellings + after
