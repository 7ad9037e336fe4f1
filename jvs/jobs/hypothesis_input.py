"""Read what a recognizer wrote: transcripts, N-best lists or lattices."""

import math
import os
from typing import Any

from jvs.formats.tables.column_names import fold
from jvs.formats.transcripts.reader import ReadOptions
from jvs.formats.transcripts.records import START
from jvs.lattice.first_pass import best_words
from jvs.lattice.hypotheses import as_sentence
from jvs.lattice.lattice import Fault
from jvs.lattice.reading import LatticeReader, holds_lattices
from jvs.scoring.sides import Sentences, Side, load_hypotheses

_SCORE_NAMES = ("score", "logprob", "sumlogprob", "logp", "スコア")
ScoredTexts = list[tuple[str, float | None]]


def load_system(source: Sentences, options: ReadOptions) -> Side:
    """Of lattices, the best paths under their own scores."""
    if not (isinstance(source, str | os.PathLike) and holds_lattices(source)):
        return load_hypotheses(source, options)
    reader, best = LatticeReader(source, None, options.encoding, keeps_lm=True), {}
    for item in reader:
        if isinstance(item, Fault):
            best[item.id] = ("", "")
            reader.notices.append(f"{item.id} has an empty hypothesis: " + item.problem)
        else:
            best[item.id] = as_sentence(best_words(item))
    side = load_hypotheses(best, options)
    side.name, side.notices = os.fspath(source), reader.notices
    return side


def utterances_of(side: Side) -> tuple[list[str], list[ScoredTexts]]:
    """Each utterance's id and its list, the best first: by rank, or else by score.

    Without either, or with times, rows of one id are a recording's segments, and none may be dropped.
    """
    rows, scores = side.rows, _scores(side)
    is_listed = side.ranks or (any(score is not None for score in scores) and START not in side.columns)
    if side.has_segments or not is_listed:
        return list(rows.ids), [[(text, None)] for text in rows.texts]
    members: dict[str, list[int]] = {}
    for row, name in enumerate(rows.ids):
        members.setdefault(name, []).append(row)
    for group in members.values():
        if side.ranks:
            group.sort(key=side.ranks.__getitem__)
        elif all(scores[row] is not None for row in group):
            group.sort(key=lambda row: -(scores[row] or 0))
    lists = [[(rows.texts[row], scores[row]) for row in group] for group in members.values()]
    if len(lists) < len(rows) and None in scores:
        side.notices.append(
            f"{side.name}: lists without a number in a `score` column are weighed by their order"
        )
    return list(members), lists


def _scores(side: Side) -> list[float | None]:
    columns = {fold(name): cells for name, cells in side.columns.items()}
    cells = next((columns[name] for name in _SCORE_NAMES if name in columns), [None] * len(side.rows))
    return list(map(_as_score, cells))


def _as_score(cell: Any) -> float | None:
    try:
        score = float(cell)
    except (TypeError, ValueError):
        return None
    return score if math.isfinite(score) else None
