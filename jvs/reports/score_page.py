"""The page that `jvs score --html` writes."""

import base64
import hashlib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.reports import score_tables
from jvs.reports.pages import render_page
from jvs.reports.utterances import alignments, clock
from jvs.scoring.counts import Place
from jvs.scoring.edits import Chunk, confusions
from jvs.scoring.kinds import kinds_in
from jvs.scoring.metrics import title
from jvs.scoring.pairs import MATCHES
from jvs.scoring.scorer import Scored

_SHOWN_ROWS = 5000
_SHOWN_CONFUSIONS = 20
_SHOWN_GROUPS = 200


class _Row(NamedTuple):
    order: int
    id: str
    system: int
    match: str
    errors: int
    characters: int
    chunks: list[Chunk]
    place: Place | None


def render_score_page(scored: Scored) -> str:
    comparison, ids = scored.comparison, scored.references.rows.ids
    errors = np.array([counts.character_errors for counts in scored.counts.values()])
    worst = np.argsort(-errors.sum(axis=0), kind="stable")[: max(_SHOWN_ROWS // len(errors), 1)]
    shown, rows, confused = set(worst.tolist()), [], []
    for system, counts in enumerate(scored.counts.values()):
        found: Counter[tuple[str, str]] = Counter()
        for row, chunks in enumerate(alignments(counts, scored.raw)):
            found.update(confusions(chunks))
            if row in shown:
                numbers = int(errors[system, row]), int(counts.characters[row])
                place = counts.places[row] if counts.places else None
                rows.append(
                    _Row(row, ids[row], system, MATCHES[counts.matches[row]], *numbers, chunks, place)
                )
        confused.append(found.most_common(_SHOWN_CONFUSIONS))
    script = Path(__file__).with_name("templates").joinpath("score.js").read_text(encoding="utf-8")
    rates = [rate for score in comparison.systems for rate in score.rates.values()]
    ends = [rate.interval[1] if rate.interval else rate.value for rate in rates]
    kinds = [counts.error_kinds for counts in scored.counts.values()]
    return render_page(
        "score.html",
        references=Path(scored.references.name).name,
        comparison=comparison,
        metrics=list(dict.fromkeys(metric for score in comparison.systems for metric in score.rates)),
        scale=max(*ends, 1e-9),
        confusions=confused,
        rows=sorted(rows, key=lambda row: (row.order, row.system)),
        shown_utterances=len(shown),
        shown_groups=_SHOWN_GROUPS,
        has_times=any(row.place and row.place.start is not None for row in rows),
        has_recordings=len({row.place.recording for row in rows if row.place}) > 1,
        clock=clock,
        title=title,
        has_kinds=any(map(score_tables.kind_rows, comparison.systems)),
        kinds_of=lambda row: kinds_in(kinds[row.system], row.order),
        text=score_tables,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
