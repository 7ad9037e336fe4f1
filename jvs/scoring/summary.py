"""From counts by utterance to rates, breakdowns and differences."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from jvs.errors import InputError
from jvs.formats.tables.column_names import positions_of
from jvs.jit import Array
from jvs.scoring import statistics
from jvs.scoring.counts import Counts, CountTree, Selection
from jvs.scoring.metrics import detail_of
from jvs.scoring.pairs import INFERRED, MATCHES, PRONUNCIATION, SPELLING
from jvs.scoring.rates import resampled_rate
from jvs.scoring.results import Difference, Score
from jvs.scoring.sides import Side
from jvs.scoring.statistics import Sampling

Groups = dict[str, dict[str, Array]]  # for each column, the utterances that have each value


def find_groups(references: Side, columns: Sequence[str]) -> Groups:
    extras, groups = references.rows.extras, {}
    names = [
        name for name in extras if not (references.alternatives and extras[name] is references.alternatives)
    ]
    nested = [name.removeprefix("custom.") for name in names]
    for column in columns:
        if not (found := positions_of(column, names) or positions_of(column, nested)):
            choices = f"choose from {', '.join(names)}" if names else "give them one"
            raise InputError(
                f"the references have no column {column!r} to break down by; {choices}", references.name
            )
        members: dict[str, list[int]] = {}
        for row, cell in enumerate(extras[names[found[0]]]):
            members.setdefault("" if cell is None else str(cell).strip(), []).append(row)
        groups[column] = {value: np.array(members[value]) for value in sorted(members)}
    return groups


def summarize(counts: Counts, groups: Groups, sampling: Sampling, signature: str) -> Score:
    right = [SPELLING]
    if "matches" in map(detail_of, counts.errors):
        right += [PRONUNCIATION, INFERRED]

    def score(name: str, rows: Array | slice, numbered: int) -> Score:
        matches = np.bincount(counts.matches[rows], minlength=len(MATCHES)).tolist()
        rates = {
            metric: resampled_rate(errors[rows], counts.totals[metric][rows], sampling)
            for metric, errors in counts.errors.items()
        }
        substitutions, deletions, insertions = (int(edits[rows].sum()) for edits in counts.edits.values())
        matched = {MATCHES[match]: matches[match] for match in right}
        tree = CountTree([Selection(counts, rows)], numbered)
        kinds = {kind: int(errors[rows].sum()) for kind, errors in (counts.error_kinds or {}).items()}
        figures = name, sum(matches), rates, substitutions, deletions, insertions, matched
        return Score(*figures, signature, error_kinds=kinds or None, _counts=tree)

    breakdown = {
        column: {value: score(value, rows, 0) for value, rows in members.items()}
        for column, members in groups.items()
    }
    return replace(score(counts.system, slice(None), len(counts.ids)), breakdown=breakdown)


def differences(systems: Mapping[str, Counts], sampling: Sampling) -> Iterator[Difference]:
    (baseline, first), *others = systems.items()
    for name, second in others:
        for metric in (metric for metric in first.errors if metric in second.errors):
            before, after = ((counts.errors[metric], counts.totals[metric]) for counts in (first, second))
            rates = [statistics.rate(errors.sum(), totals.sum()) for errors, totals in (before, after)]
            yield Difference(
                baseline,
                name,
                metric,
                float(rates[1] - rates[0]),
                statistics.difference_interval(before, after, sampling) if sampling.resamples else None,
                statistics.p_value(before[0], after[0], sampling) if sampling.resamples else None,
                int(np.count_nonzero(after[0] < before[0])),
                int(np.count_nonzero(after[0] > before[0])),
            )
