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

_SIGNS = "(（【[:："
_SIGN = re.compile(f"[{re.escape(_SIGNS)}]")
_NAME = r"((?:[^\W\d_]{1,12} )?[^\W\d_]{1,12}?)(?:さん|氏|先生|くん|ちゃん)?"
_LABEL = re.compile(rf" *(?:{_NAME} ?:|[(【\[]{_NAME}[)】\]] ?:?)(?= *[^ ])")
_KANA = re.compile("[ぁ-ヺー ]+")


def may_have_asides(texts: Sequence[str]) -> list[int]:
    whole = "".join(texts)
    if not any(sign in whole for sign in _SIGNS):
        return []
    return [row for row, text in enumerate(texts) if _SIGN.search(text)]


def may_have_aside(text: str) -> bool:
    """For one text. It looks closer, since a time such as 10:30 has one of the signs too."""
    if not _SIGN.search(text):
        return False
    row = spoken_text(one_a_line([text]))[:-1]
    return bool(_LABEL.match(row)) or any(mark.kind == GUESSED for mark in find_marks(row))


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
