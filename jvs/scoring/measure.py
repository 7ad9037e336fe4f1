"""Count every system's errors, utterance by utterance."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.scoring.alternatives import versions
from jvs.scoring.chains import Chain, cheapest_path
from jvs.scoring.counts import EDITS, Counts
from jvs.scoring.edits import lengths
from jvs.scoring.joining import Joined
from jvs.scoring.kinds import KINDS
from jvs.scoring.metrics import ORACLE, Metric, Per
from jvs.scoring.pairs import WRONG, Pairs, picked
from jvs.scoring.sides import Side

if TYPE_CHECKING:
    from jvs.scoring.fillers import Fillers
    from jvs.scoring.model_metrics import ScoringModel

_BATCH_PAIRS = 4096
_BATCH_CHARACTERS = 200_000
#: From each pair's errors, and what they are counted over, to the pair that each utterance takes.
_Chooser = Callable[[Array, Per], Array]


class _Plan(NamedTuple):
    """Every pair to be measured, in the order of the utterances."""

    utterances: Array
    systems: Array
    is_best: Array
    reference_rows: Array  # places in `references`, which alternatives add to
    hypothesis_rows: Array
    references: tuple[list[str], list[str]]  # texts and readings
    hypotheses: tuple[list[str], list[str]]


class _Measured(NamedTuple):
    """Each array has an element for every pair."""

    errors: dict[str, Array]  # by metric
    totals: dict[str, Array]  # for the metrics that are Per.OWN_UNIT
    common: dict[str, Array]  # what is counted whatever the metrics are


def measure(
    references: Side,
    systems: Mapping[str, Joined],
    metrics: Sequence[Metric],
    model: "ScoringModel | None",
    *,
    raw: bool,
    jobs: int,
    fillers: "Fillers | None" = None,
) -> dict[str, Counts]:
    plan = _plan(references, list(systems.values()), raw)
    compared = _without_fillers(plan, fillers) if fillers else plan
    measured = _measure_pairs(compared, metrics, model, raw, jobs)
    common, counts, offset = measured.common, {}, 0
    for number, (name, system) in enumerate(systems.items()):
        own = plan.systems == number
        first_ranked = own & plan.is_best
        choose = _chooser(plan, measured, first_ranked, system.chain, offset)
        errors, totals = _by_utterance(measured, metrics, choose)
        if not system.is_best.all():
            oracle_errors, oracle_totals = _by_utterance(measured, metrics, _chooser(plan, measured, own))
            for metric in metrics:
                errors[ORACLE + metric.name] = oracle_errors[metric.name]
                totals[ORACLE + metric.name] = oracle_totals[metric.name]
        nearest = choose(common["character_errors"], Per.CHARACTER)
        counts[name] = Counts(
            system=name,
            raw=raw,
            has_ids=references.has_ids,
            ids=references.rows.ids,
            errors=errors,
            totals=totals,
            edits={edit: common[edit][nearest] for edit in EDITS},
            character_errors=common["character_errors"][nearest],
            characters=common["characters"][nearest],
            error_kinds={kind: common[kind][nearest] for kind in KINDS if kind in common} or None,
            references=picked(compared.references[0], compared.reference_rows[nearest]),
            hypotheses=picked(compared.hypotheses[0], compared.hypothesis_rows[nearest]),
            matches=common["matches"][choose(common["matches"], Per.UTTERANCE)],
            places=system.places and picked(system.places, plan.hypothesis_rows[nearest] - offset),
        )
        offset += len(system.texts)
    return counts


def _plan(references: Side, systems: Sequence[Joined], raw: bool) -> _Plan:
    utterances = np.concatenate([system.utterances for system in systems])
    numbers = np.repeat(np.arange(len(systems)), [len(system.texts) for system in systems])
    is_best = np.concatenate([system.is_best for system in systems])
    hypotheses = (
        [text for system in systems for text in system.texts],
        [reading for system in systems for reading in system.readings],
    )
    rows = np.argsort(utterances, kind="stable")
    texts, readings, chosen = list(references.rows.texts), list(references.rows.readings), utterances[rows]
    if slots := references.alternatives:
        added: dict[tuple[str, str], int] = {}  # each version of a reference, with its place after the rows
        places = []
        for row, utterance in zip(rows.tolist(), chosen.tolist(), strict=True):
            if slots[utterance]:
                found = versions(slots[utterance], hypotheses[0][row], raw=raw)
                places.append([len(texts) + added.setdefault(version, len(added)) for version in found])
            else:
                places.append([utterance])
        rows, chosen = np.repeat(rows, lengths(places)), np.array([one for each in places for one in each])
        texts += [text for text, _ in added]
        readings += [reading for _, reading in added]
    return _Plan(utterances[rows], numbers[rows], is_best[rows], chosen, rows, (texts, readings), hypotheses)


def _without_fillers(plan: _Plan, fillers: "Fillers") -> _Plan:
    """What is free depends on both sides, so each pair gets texts of its own."""
    from jvs.scoring.fillers import without_fillers

    references, hypotheses = (
        zip(picked(texts, rows), picked(readings, rows), strict=True)
        for (texts, readings), rows in (
            (plan.references, plan.reference_rows),
            (plan.hypotheses, plan.hypothesis_rows),
        )
    )
    formats = ((fillers.references, is_sclite) for is_sclite in picked(fillers.systems, plan.systems))
    pairs = list(map(without_fillers, references, hypotheses, formats))
    said, heard = (([pair[side][0] for pair in pairs], [pair[side][1] for pair in pairs]) for side in (0, 1))
    rows = np.arange(len(pairs))
    return plan._replace(references=said, hypotheses=heard, reference_rows=rows, hypothesis_rows=rows)


def _measure_pairs(
    plan: _Plan, metrics: Sequence[Metric], model: "ScoringModel | None", raw: bool, jobs: int
) -> _Measured:
    def measure_batch(part: slice) -> _Measured:
        texts, readings = (picked(column, plan.hypothesis_rows[part]) for column in plan.hypotheses)
        pairs = Pairs(plan.references, plan.reference_rows[part], (texts, readings), raw=raw)
        counts = {metric.name: metric.count(pairs, model) for metric in metrics}
        return _Measured(
            {name: one.errors for name, one in counts.items()},
            {name: one.totals for name, one in counts.items() if one.totals is not None},
            {
                **dict(zip(EDITS, pairs.edits, strict=True)),
                "character_errors": pairs.character_errors,
                "characters": lengths(pairs.references.texts),
                "matches": pairs.matches,
                **pairs.error_kinds,
            },
        )

    parts, batches = list(_batches(plan)), []
    # One batch stays on this thread, since a new thread would have to make its workspace.
    for part, batch in zip(parts, in_order(measure_batch, parts, min(jobs, len(parts))), strict=True):
        report_progress("Scoring", part.start / len(plan.utterances), part.start)
        batches.append(batch)
    return _Measured(*map(_concatenated, zip(*batches, strict=True)))


def _batches(plan: _Plan) -> Iterator[slice]:
    sizes = lengths(plan.references[0])[plan.reference_rows]
    sizes += lengths(plan.hypotheses[0])[plan.hypothesis_rows]
    reached, start = np.cumsum(sizes), 0
    while start < len(sizes):
        end = min(int(np.searchsorted(reached, reached[start] + _BATCH_CHARACTERS)) + 1, start + _BATCH_PAIRS)
        yield slice(start, end)
        start = end


def _concatenated(batches: Sequence[dict[str, Array]]) -> dict[str, Array]:
    """A metric that counts in fractions fails here, rather than being rounded down."""
    return {name: np.concatenate([batch[name] for batch in batches], dtype=np.int64) for name in batches[0]}


def _by_utterance(
    measured: _Measured, metrics: Sequence[Metric], choose: _Chooser
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Errors and totals. Of an utterance's allowed pairs, each metric takes the one that suits it."""
    nearest = choose(measured.common["character_errors"], Per.CHARACTER)
    errors, totals = {}, {}
    for metric in metrics:
        best = choose(measured.errors[metric.name], metric.per)
        errors[metric.name] = measured.errors[metric.name][best]
        if metric.per is Per.UTTERANCE:
            totals[metric.name] = np.ones(len(best), np.int64)
        elif metric.per is Per.CHARACTER:
            totals[metric.name] = measured.common["characters"][nearest]
        else:
            totals[metric.name] = measured.totals[metric.name][best]
    return errors, totals


def _chooser(
    plan: _Plan, measured: _Measured, allowed: Array, chain: Chain | None = None, offset: int = 0
) -> _Chooser:
    """In a chain, neighbours must agree on the cut between them. `offset` is its first hypothesis's row."""
    if chain is None:
        return lambda errors, _: _fewest(plan, errors, allowed)
    pairs = np.flatnonzero(allowed)
    links = Chain(*(column[plan.hypothesis_rows[pairs] - offset] for column in chain))
    matches, edits = measured.common["matches"][pairs], measured.common["character_errors"][pairs]
    # A pause is passed over only to make both neighbours right, not to hand a wrong word on to a wrong one.
    wrong = 2 * (matches == WRONG) + 3 * links.off_pause
    by_sentence = pairs[cheapest_path(links, [wrong, matches, edits])]
    # Of cuts with equally few errors, that which leaves a respelled word whole.
    respelled = measured.errors.get("lenient_cer", measured.common["character_errors"])[pairs]

    def choose(errors: Array, per: Per) -> Array:
        if per is Per.UTTERANCE:
            path = by_sentence
        else:
            path = pairs[cheapest_path(links, [errors[pairs], respelled, links.off_pause, matches])]
        return np.sort(path)  # pairs are in the order of the utterances

    return choose


def _fewest(plan: _Plan, errors: Array, allowed: Array) -> Array:
    """For each utterance, the first of its allowed pairs with the fewest errors."""
    pairs = np.flatnonzero(allowed)
    if len(pairs) == plan.utterances[-1] + 1:
        return pairs
    pairs = pairs[np.lexsort((errors[pairs], plan.utterances[pairs]))]
    return pairs[np.diff(plan.utterances[pairs], prepend=-1) > 0]
