"""Read what a recognizer wrote: transcripts, N-best lists or lattices."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple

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


class Hypothesis(NamedTuple):
    id: str
    text: str
    score: float | None
    rank: int | None
    cells: tuple[Any, ...]  # of the columns that were asked for


def utterances_of(side: Side) -> tuple[list[str], list[ScoredTexts]]:
    """Each utterance's id and its list, the best first."""
    groups = grouped(side)
    if len(groups) < len(side.rows) and None in scores_of(side):
        side.notices.append(unscored_notice(side.name))
    return [group[0].id for group in groups], list(map(scored_texts, groups))


def grouped(side: Side, columns: Sequence[str] = ()) -> list[list[Hypothesis]]:
    """The rows of each utterance, wherever they stand."""
    rows = rows_of(side, columns)
    if not has_lists(side):
        return [[row] for row in rows]
    members: dict[str, list[Hypothesis]] = {}
    for row in rows:
        members.setdefault(row.id, []).append(row)
    return list(map(best_first, members.values()))


def has_lists(side: Side) -> bool:
    """Without ranks or scores, or with times, rows of one id are segments, and none may be dropped."""
    is_scored = START not in side.columns and any(score is not None for score in scores_of(side))
    return bool(side.ranks or is_scored) and not side.has_segments


def rows_of(side: Side, columns: Sequence[str]) -> Iterator[Hypothesis]:
    cells = zip(*(side.columns.get(name) or repeat(None) for name in columns), strict=False)
    ranks: Iterable[int | None] = side.ranks or repeat(None)
    return map(
        Hypothesis, side.rows.ids, side.rows.texts, scores_of(side), ranks, cells if columns else repeat(())
    )


def best_first(group: Iterable[Hypothesis]) -> list[Hypothesis]:
    """By rank, or else by score."""
    rows = list(group)
    if rows[0].rank is not None:
        rows.sort(key=attrgetter("rank"))
    elif all(row.score is not None for row in rows):
        rows.sort(key=attrgetter("score"), reverse=True)
    return rows


def scored_texts(group: Sequence[Hypothesis]) -> ScoredTexts:
    return [(row.text, row.score) for row in group]


def unscored_notice(name: str) -> str:
    return f"{name}: lists without a number in a `score` column are weighed by their order"


def orders_a_list(column: str) -> bool:
    return fold(column) in (*_SCORE_NAMES, "rank", "順位")


def scores_of(side: Side) -> list[float | None]:
    columns = {fold(name): cells for name, cells in side.columns.items()}
    cells = next((columns[name] for name in _SCORE_NAMES if name in columns), None)
    return list(map(_as_score, cells)) if cells else [None] * len(side.rows)


def _as_score(cell: Any) -> float | None:
    try:
        score = float(cell)
    except (TypeError, ValueError):
        return None
    return score if math.isfinite(score) else None
