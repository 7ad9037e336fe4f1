"""Count every system's errors, utterance by utterance."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.scoring.alternatives import versions
from jvs.scoring.edits import edit_counts, lengths
from jvs.scoring.joining import Joined
from jvs.scoring.metrics import ORACLE
from jvs.scoring.pairs import SPELLING, WRONG, Pairs, picked
from jvs.scoring.sides import Side

EDITS = ("substitutions", "deletions", "insertions")
_BATCH_PAIRS = 4096
_BATCH_CHARACTERS = 200_000


@dataclass(frozen=True)
class Counts:
    """One system's results, each with an element for every utterance."""

    errors: dict[str, Array]  # by metric
    totals: dict[str, Array]
    edits: dict[str, Array]  # in the order of EDITS
    character_errors: Array
    characters: Array
    matches: Array
    references: list[str]  # as given, with the alternatives that fit best
    hypotheses: list[str]


class _Plan(NamedTuple):
    """Every pair to be measured, in the order of the utterances."""

    utterances: Array
    systems: Array
    is_best: Array
    versions: Array  # places in the references' texts and readings, which alternatives add to
    rows: Array  # places in the hypotheses' texts and readings
    references: tuple[list[str], list[str]]
    hypotheses: tuple[list[str], list[str]]


def measure(
    references: Side,
    systems: Sequence[Joined],
    metrics: Sequence[str],
    with_model: Callable[[Pairs], dict[str, Array]] | None,
    *,
    raw: bool,
    jobs: int,
) -> list[Counts]:
    plan = _plan(references, systems, raw)

    def measure_batch(part: slice) -> dict[str, Array]:
        texts, readings = (picked(column, plan.rows[part]) for column in plan.hypotheses)
        pairs = Pairs(plan.references, plan.versions[part], (texts, readings), raw=raw)
        return _by_characters(pairs) | (with_model(pairs) if with_model else {})

    batches, done = [], 0
    for batch in in_order(measure_batch, _batches(plan), jobs):
        report_progress("Scoring", done / len(plan.rows), done)
        batches.append(batch)
        done += len(batch["cer"])
    counts = {
        name: np.concatenate([batch[name] for batch in batches]).astype(np.int64) for name in batches[0]
    }
    return [_reduced(plan, counts, metrics, number, system) for number, system in enumerate(systems)]


def _plan(references: Side, systems: Sequence[Joined], raw: bool) -> _Plan:
    utterances = np.concatenate([system.utterances for system in systems])
    numbers = np.repeat(np.arange(len(systems)), [len(system.texts) for system in systems])
    is_best = np.concatenate([system.is_best for system in systems])
    heard = [text for system in systems for text in system.texts]
    rows = np.argsort(utterances, kind="stable")
    texts, readings, chosen = list(references.rows.texts), list(references.rows.readings), utterances[rows]
    if slots := references.alternatives:
        places: dict[tuple[str, str], int] = {}
        ways = [
            [
                len(texts) + places.setdefault(way, len(places))
                for way in versions(slots[one], heard[row], raw=raw)
            ]
            if slots[one]
            else [one]
            for row, one in zip(rows.tolist(), chosen.tolist(), strict=True)
        ]
        rows, chosen = np.repeat(rows, lengths(ways)), np.array([way for each in ways for way in each])
        texts += [text for text, _ in places]
        readings += [reading for _, reading in places]
    hypotheses = heard, [reading for system in systems for reading in system.readings]
    return _Plan(utterances[rows], numbers[rows], is_best[rows], chosen, rows, (texts, readings), hypotheses)


def _batches(plan: _Plan) -> Iterator[slice]:
    sizes = lengths(plan.references[0])[plan.versions] + lengths(plan.hypotheses[0])[plan.rows]
    reached, start = np.cumsum(sizes), 0
    while start < len(sizes):
        end = min(int(np.searchsorted(reached, reached[start] + _BATCH_CHARACTERS)) + 1, start + _BATCH_PAIRS)
        yield slice(start, end)
        start = end


def _by_characters(pairs: Pairs) -> dict[str, Array]:
    edits = edit_counts(pairs.references.texts, pairs.hypotheses.texts)
    return {
        **dict(zip(EDITS, edits, strict=True)),
        "cer": np.sum(edits, axis=0),
        "characters": lengths(pairs.references.texts),
        "ser_orthographic": ~pairs.is_spelled_alike,
        "match": np.where(pairs.is_spelled_alike, SPELLING, WRONG),
    }


def _reduced(
    plan: _Plan, counts: dict[str, Array], metrics: Sequence[str], number: int, system: Joined
) -> Counts:
    """From pairs to utterances: a metric takes the alternatives, and an oracle the rank, that suit it."""
    own = plan.systems == number
    choices = {"": own & plan.is_best} | ({} if system.is_best.all() else {ORACLE: own})
    errors, totals = {}, {}
    for prefix, allowed in choices.items():
        nearest = _fewest(plan, counts["cer"], allowed)
        for name in metrics:
            best = _fewest(plan, counts[name], allowed)
            errors[prefix + name] = counts[name][best]
            totals[prefix + name] = (
                np.ones(len(best), np.int64)
                if name.startswith("ser")
                else counts["characters"][nearest]
                if name.endswith("cer")
                else counts[f"{name}_total"][best]
            )
    nearest = _fewest(plan, counts["cer"], choices[""])
    return Counts(
        errors,
        totals,
        {name: counts[name][nearest] for name in EDITS},
        counts["cer"][nearest],
        counts["characters"][nearest],
        counts["match"][_fewest(plan, counts["match"], choices[""])],
        picked(plan.references[0], plan.versions[nearest]),
        picked(plan.hypotheses[0], plan.rows[nearest]),
    )


def _fewest(plan: _Plan, errors: Array, allowed: Array) -> Array:
    """For each utterance, the first of its allowed pairs with the fewest errors."""
    pairs = np.flatnonzero(allowed)
    if len(pairs) == plan.utterances[-1] + 1:
        return pairs
    pairs = pairs[np.lexsort((errors[pairs], plan.utterances[pairs]))]
    return pairs[np.diff(plan.utterances[pairs], prepend=-1) > 0]
