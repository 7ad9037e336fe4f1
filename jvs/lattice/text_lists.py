"""N-best lists of plain text, as Whisper and other end-to-end recognizers give them."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from jvs.errors import InputError, Kind
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.column_names import fold, positions_of
from jvs.formats.tables.shapes import is_japanese, share
from jvs.formats.transcripts.reader import TranscriptBatch, transcripts_of_text
from jvs.formats.vocabularies.tokens import parse_token
from jvs.lattice.lattice import LN10, Fault
from jvs.lattice.lists import ACOUSTIC_NAMES

# The first is in lists that were rescored before, where `score` holds an LM's too.
_SCORE_NAMES = ("recognizerscore", "score", "logprob", "sumlogprob", "loglikelihood")
_BETWEEN_NAMES = re.compile("[\t,;:{}]")


class TextList(NamedTuple):
    """The scores are natural logs, whatever `log_unit` the file had."""

    id: str
    texts: list[str]
    scores: list[float]
    log_unit: float


def names_a_score(lines: Sequence[str]) -> bool:
    """In the header of a table, or in the first of JSON lines."""
    return bool(lines) and not set(map(fold, _BETWEEN_NAMES.split(lines[0]))).isdisjoint(_SCORE_NAMES)


def has_uncut_text(lines: Sequence[str], is_word: Callable[[str], bool]) -> bool:
    """Whether a table with acoustic scores holds whole sentences, and not a hybrid recognizer's words."""

    def is_uncut(cell: str) -> bool:
        return " " not in cell and parse_token(cell).surface == cell and not is_word(cell)

    cells = [cell.strip() for line in lines[1:] for cell in line.split("\t") if is_japanese(cell)]
    return {"words", "tokens"}.isdisjoint(map(fold, lines[0].split("\t"))) and share(is_uncut, cells) > 0.5


def read_text_lists(text: TextInput, notices: list[str]) -> list[TextList | Fault]:
    reader = transcripts_of_text(text)
    rows, _ = reader.whole()
    if not rows:
        return []
    names = list(rows.extras)
    found = [names[at] for name in (*ACOUSTIC_NAMES, *_SCORE_NAMES) for at in positions_of(name, names)]
    if not (reader.has_ids and found):
        raise InputError(
            "an N-best list of text needs the columns id, score and text", text.path, kind=Kind.COLUMNS
        )
    places: dict[str, list[int]] = {}
    for index, name in enumerate(rows.ids):
        places.setdefault(name, []).append(index)
    unit = LN10 if fold(found[0]) in ACOUSTIC_NAMES else 1.0
    lists = [_as_list(name, rows, indices, found[0], unit) for name, indices in places.items()]
    notices += [f"{text.path}: " + notice for notice in (*reader.notices, *_doubts(lists))]
    return lists


def _as_list(
    name: str, rows: TranscriptBatch, indices: list[int], column: str, unit: float
) -> TextList | Fault:
    scores = []
    for index in indices:
        if index in rows.problems:
            return Fault(name, rows.problems[index])
        cell = rows.extras[column][index]
        try:
            scores.append(float(cell) * unit)
        except (TypeError, ValueError, OverflowError):
            scores.append(math.nan)
        if not scores[-1] < math.inf:
            return Fault(name, f"it has {str(cell or 'nothing')[:40]} where a score should be")
    return TextList(name, [rows.texts[index] for index in indices], scores, unit)


def _doubts(lists: Sequence[TextList | Fault]) -> list[str]:
    scores = [one.scores for one in lists if isinstance(one, TextList)]
    if scores and max(map(len, scores)) == 1:
        return ["each id has one hypothesis, so there is nothing to choose from"]
    if scores and min(map(min, scores)) >= 0 and max(map(max, scores)) > 0:
        return ["no score is negative; they must be log probabilities, and not probabilities or costs"]
    return []
