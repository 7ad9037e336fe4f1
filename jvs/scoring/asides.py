"""What only a model can tell from speech: ruby in round brackets, and a speaker's name before a line."""

import re
from collections.abc import Sequence

import numpy as np

from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.markup import GUESSED, find_marks
from jvs.normalization.styles import NO_ENTRY
from jvs.scoring.analysis import analyze, can_read
from jvs.scoring.respellings import Respellings
from jvs.scoring.unspoken import spoken_text
from jvs.text.pools import one_a_line

may_have_aside = re.compile(r"[(（【\[:：]").search
_NAME = r"((?:[^\W\d_]{1,12} )?[^\W\d_]{1,12}?)(?:さん|氏|先生|くん|ちゃん)?"
_LABEL = re.compile(rf" *(?:{_NAME} ?:|[(【\[]{_NAME}[)】\]] ?:?)(?= *[^ ])")
_KANA = re.compile("[ぁ-ヺー ]+")


def may_have_asides(texts: Sequence[str]) -> list[int]:
    if not may_have_aside("".join(texts)):
        return []
    return [row for row, text in enumerate(texts) if may_have_aside(text)]


def without_asides(engine: BatchNormalizer, table: Respellings, texts: Sequence[str]) -> dict[int, str]:
    """The texts that have any, by their numbers."""
    rows = spoken_text(one_a_line(texts)).split("\n")[:-1]
    spans = [*_rubies(engine, rows), *_names(engine, table, rows)]
    changed: dict[int, str] = {}
    for row, start, end in sorted(set(spans), reverse=True):
        text = changed.get(row, rows[row])
        changed[row] = text[:start] + text[end:]
    return changed


def _rubies(engine: BatchNormalizer, rows: list[str]) -> list[tuple[int, int, int]]:
    """Kana in brackets that read the end of the words before them."""
    tried = [
        (
            text[start : mark.rubies[0].end],
            mark.rubies[0].kana,
            (row, mark.closers[0].start, mark.closers[0].stop),
        )
        for row, text in enumerate(rows)
        for mark in find_marks(text)
        if mark.kind == GUESSED
        for start in range(mark.rubies[0].start, mark.rubies[0].end)
        if not _KANA.fullmatch(text, start, mark.rubies[0].end)
    ]
    is_read = can_read(engine, [base for base, _, _ in tried], [kana for _, kana, _ in tried])
    return [tried[number][2] for number in np.flatnonzero(is_read).tolist()]


def _names(engine: BatchNormalizer, table: Respellings, rows: list[str]) -> list[tuple[int, int, int]]:
    labels = [(row, label) for row, text in enumerate(rows) if (label := _LABEL.match(text))]
    words = analyze(engine, [label[1] or label[2] for _, label in labels], [""] * len(labels)).words
    others = set(words["row"][(words["entry"] != NO_ENTRY) & ~table.is_name[words["entry"]]].tolist())
    return [(row, *label.span()) for number, (row, label) in enumerate(labels) if number not in others]
