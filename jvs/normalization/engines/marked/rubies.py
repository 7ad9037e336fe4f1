"""Settle which characters each ruby reads, and share it out among their words."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.markup import EXPLICIT, GUESSED, QUOTED, Mark, Ruby
from jvs.normalization.outcomes import EXTENDED
from jvs.text.kana import to_katakana
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key

_NEEDS_READING = re.compile(r"[^\W_ぁ-ヿ]|ヶ").search
_WORD_START = re.compile(r"(?<![A-Za-z0-9])[A-Za-z0-9]|[^\W_A-Za-z0-9]")
_ENDING = re.compile("[ぁ-ゖ]{1,3}").match
Cuts = dict[tuple[str, str], list[Ruby]]  # for a base and kana that can read it: a ruby for each word


def settle_rubies(
    dictionary: DictionaryEngine, texts: Sequence[str], marks: Sequence[list[Mark]]
) -> list[list[Mark]]:
    """Each row's marks, without the plain brackets whose kana are an aside."""
    pairs = {
        pair: None
        for text, own in zip(texts, marks, strict=True)
        for mark in own
        for ruby in _choices(text, mark)
        for pair in ((text[ruby.start : ruby.end], ruby.kana), *_with_endings(text, mark, ruby))
    }
    cuts = _cut(dictionary, list(pairs))
    return [
        [settled for mark in own for settled in _settled(text, mark, cuts)]
        for text, own in zip(texts, marks, strict=True)
    ]


def _choices(text: str, mark: Mark) -> Iterator[Ruby]:
    """Plain brackets do not show where their base starts. The longest comes first."""
    if mark.kind != GUESSED:
        yield from mark.rubies
        return
    (ruby,) = mark.rubies
    for letter in _WORD_START.finditer(text, ruby.start, ruby.end):
        if _NEEDS_READING(text, letter.start(), ruby.end):
            yield ruby._replace(start=letter.start())


def _with_endings(text: str, mark: Mark, ruby: Ruby) -> Iterator[tuple[str, str]]:
    """In 行(い)く the kana can be a reading only together with the ending that follows the brackets."""
    if mark.kind == GUESSED and (ending := _ENDING(text, mark.closers[0].stop)):
        for length in range(1, len(ending[0]) + 1):
            kana = ending[0][:length]
            yield text[ruby.start : ruby.end] + kana, ruby.kana + to_katakana(kana)


def _settled(text: str, mark: Mark, cuts: Cuts) -> Iterator[Mark]:
    rubies: list[Ruby] = []
    for ruby in _choices(text, mark):
        words = cuts.get((text[ruby.start : ruby.end], ruby.kana))
        if words is not None:
            rubies += (Ruby(ruby.start + start, ruby.start + end, kana) for start, end, kana in words)
            if mark.kind == GUESSED:
                yield mark._replace(rubies=tuple(rubies))
                return
            mark = mark._replace(kind=EXPLICIT if mark.kind == QUOTED else mark.kind)  # so it is no title
        elif mark.kind != GUESSED:
            rubies.append(ruby)
        elif any(pair in cuts for pair in _with_endings(text, mark, ruby)):
            yield mark._replace(rubies=(ruby,))
            return
    if mark.kind != GUESSED:
        yield mark._replace(rubies=tuple(rubies))


def _cut(dictionary: DictionaryEngine, pairs: list[tuple[str, str]]) -> Cuts:
    if not pairs:
        return {}
    # The search counts ヴァ as one kana, and so does a sound key.
    readings = [sound_key(kana) if "ヴ" in kana else kana for _, kana in pairs]
    spans = dictionary.spans(as_lines([base for base, _ in pairs]), as_lines(readings))
    words = spans.words[spans.outcomes[spans.words["row"]] <= EXTENDED]
    cuts: Cuts = defaultdict(list)
    for row, start, end, first, last in words[
        ["row", "start", "end", "reading_start", "reading_end"]
    ].tolist():
        base, rubies = pairs[row][0], cuts[pairs[row]]
        places = [place for place, character in enumerate(base) if character != " "]
        word = Ruby(places[start], places[end - 1] + 1, readings[row][first:last])
        if word.kana and _NEEDS_READING(base, word.start, word.end):  # は may still be given as ハ or ワ
            rubies.append(word)
    return dict(cuts)
