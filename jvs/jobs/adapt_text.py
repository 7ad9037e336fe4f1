"""Adapt without a recognizer's model: make a domain for correcting, tune on dev, and measure on eval."""

import json
import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jvs.adaptation.held_out_files import HeldOutReading
from jvs.adaptation.references import for_adapt, in_adapts_words, load_side, score_test_set
from jvs.adaptation.results import Adaptation
from jvs.adaptation.selection import Selector
from jvs.adaptation.trial import ADAPTED, BASELINE
from jvs.correction.building import Transcripts
from jvs.correction.cutting import Cutter
from jvs.correction.domain import KIND, Domain, save_domain
from jvs.correction.engine import CorrectionEngine, Settings
from jvs.correction.listing import Listed
from jvs.correction.lists import Hypotheses
from jvs.correction.terms import MOST_HOTWORDS, as_prompt, telling_terms
from jvs.correction.tuning import Heard, Point, tune
from jvs.errors import InputError, option
from jvs.formats.files.array_folder import check_replaceable
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.transcripts.reader import ReadOptions, Rows
from jvs.jobs.domain_input import make_domain_of, read_text, read_words
from jvs.jobs.hypothesis_input import load_system, utterances_of
from jvs.normalization.batches import BatchNormalizer
from jvs.progress import report_progress
from jvs.reports.correction_pages import render_adapted_page
from jvs.scoring import scorer
from jvs.scoring.joining import join
from jvs.scoring.sides import Side, load_hypotheses

_BATCH_ROWS = 8192
_CURVE_STEP, _SMALLEST_SAMPLE = 4, 100
_METRICS = ("ser", "cer", "lenient_cer")
Row = tuple[str, str, int]  # a text, its reading and its count


class TestSet(NamedTuple):
    references: Side
    heard: Heard


class Trial(NamedTuple):
    sentences: int
    domain: Domain
    settings: Settings
    sweep: list[Point]
    texts: list[str]  # of eval, corrected
    scored: scorer.Scored | None


def adapt_text(
    sources: Sequence[StrPath | Rows],
    output: StrPath,
    lists: Sequence[StrPath | Rows],
    selector: Selector,
    tests: Sequence[tuple[Side | None, StrPath | None]],
    *,
    closed: bool,
) -> Adaptation:
    """`tests` has the references and the N-best lists of dev, and then of eval."""
    if output == "-":
        raise InputError("the output is a folder, so it cannot be standard output; name one")
    if closed and not lists:
        raise InputError(option("closed", True) + " needs the list; give " + option("words"))
    if not (sources or lists):
        raise InputError("there is no domain to adapt to; give its transcripts, or " + option("words"))
    check_replaceable(Path(output), KIND)
    notices, seed = list[str](), selector.selection.seed
    # The lists must have the ids of their references, but their other columns are their own.
    reading = HeldOutReading(
        ReadOptions(id_column=selector.options.id_column, encoding=selector.options.encoding)
    )
    with in_adapts_words():
        dev, test = (_test_set(*pair, reading, notices) for pair in tests)
    cutter = Cutter(BatchNormalizer())
    listed = read_words(cutter, lists, ReadOptions(encoding=selector.options.encoding), notices)
    rows = [row for batch in read_text(selector, sources) for row in _as_rows(batch)]
    random.Random(seed).shuffle(rows)
    del rows[selector.selection.sample or len(rows) :]
    sizes = [len(rows)]
    while test and not closed and sizes[0] // _CURVE_STEP >= _SMALLEST_SAMPLE:
        sizes.insert(0, sizes[0] // _CURVE_STEP)
    trials = [_trial(cutter, rows[:size], listed, dev, test, Settings(closed), seed) for size in sizes]
    notices += [*selector.notices, *(trials[-1].scored.comparison.notices if trials[-1].scored else ())]
    terms = _terms(cutter, [] if closed else rows, listed)
    result = _summarize(trials, dict(selector.left_out), terms, list(dict.fromkeys(notices)))
    _write(Path(output), trials[-1], test, result)
    return result


def _as_rows(batch: Transcripts) -> list[Row]:
    return list(zip(batch.texts, batch.readings, batch.counts or [1] * len(batch.texts), strict=True))


def _batches(rows: Sequence[Row]) -> list[Transcripts]:
    return [
        Transcripts(*zip(*rows[at : at + _BATCH_ROWS], strict=True))
        for at in range(0, len(rows), _BATCH_ROWS)
    ]


def _test_set(
    references: Side | None, source: StrPath | None, reading: HeldOutReading, notices: list[str]
) -> TestSet | None:
    if references is None or source is None:
        return None
    side = load_side(source, reading, load_system)
    if side.has_segments or references.has_segments:
        raise InputError(
            "tuning needs a row for each utterance, not subtitles; give tables of ids and texts", source
        )
    ids, lists = utterances_of(side)
    if len(set(ids)) < len(ids):
        raise InputError("an id occurs twice; an N-best list needs a column `rank` or `score`", side.name)
    # Each list goes as its number, to be paired with its reference as in scoring.
    numbers = list(map(str, range(len(lists))))
    numbered = load_hypotheses(
        dict(zip(ids, numbers, strict=True)) if side.has_ids else numbers, ReadOptions()
    )
    numbered.name = side.name
    (joined,) = join(references, [numbered])
    paired: list[Hypotheses] = [[] for _ in references.rows.texts]
    for utterance, number in zip(joined.utterances.tolist(), joined.texts, strict=True):
        paired[utterance] = [*paired[utterance], *(lists[int(number)] if number else [("", None)])]
    notices += map(for_adapt, side.notices + numbered.notices)
    if joined.missing:
        notices.append(
            f"{side.name}: references without a hypothesis, which counts as empty: {len(joined.missing):,}"
        )
    return TestSet(references, Heard(references.rows.texts, paired))


def _trial(
    cutter: Cutter,
    rows: Sequence[Row],
    listed: Listed,
    dev: TestSet | None,
    test: TestSet | None,
    start: Settings,
    seed: int,
) -> Trial:
    report_progress("Adapting", None, len(rows) or None)
    engine = CorrectionEngine(cutter, make_domain_of(cutter, _batches(rows), listed, closed=start.closed))
    settings, sweep = tune(engine, dev.heard, start) if dev else (start, [])
    if test is None:
        return Trial(len(rows), engine.domain, settings, sweep, [], None)
    results = engine.correct(test.heard.lists, settings)
    texts = {BASELINE: [one.original for one in results], ADAPTED: [one.text for one in results]}
    ids = test.references.rows.ids
    sides = {
        name: load_hypotheses(
            dict(zip(ids, side, strict=True)) if test.references.has_ids else side, ReadOptions()
        )
        for name, side in texts.items()
    }
    scored = score_test_set(test.references, sides, scorer.Settings(_METRICS, seed=seed))
    return Trial(len(rows), engine.domain, settings, sweep, texts[ADAPTED], scored)


def _terms(cutter: Cutter, rows: Sequence[Row], listed: Listed) -> list[str]:
    """The user's own words come first, unless they would leave no room for the text's."""
    own = [listed.spelling(word) for word in range(min(len(listed.keys), MOST_HOTWORDS))]
    found = telling_terms(cutter, (batch.texts for batch in _batches(rows)))
    terms = [*found, *own] if len(listed.keys) > MOST_HOTWORDS // 2 else [*own, *found]
    return list(dict.fromkeys(terms))[:MOST_HOTWORDS]


def _summarize(
    trials: list[Trial], left_out: dict[str, int], terms: list[str], notices: list[str]
) -> Adaptation:
    trial, facts = trials[-1], trials[-1].domain.facts
    comparison = trial.scored.comparison if trial.scored else None
    curve = []
    if comparison and len(trials) > 1:
        scores = [
            (0, comparison.systems[0]),
            *((one.sentences, one.scored.comparison.systems[1]) for one in trials if one.scored),
        ]
        curve = [
            {"sentences": size, **{name: score.rates[name].value for name in _METRICS}}
            for size, score in scores
        ]
    if trial.settings.min_confidence == 1:
        notices.append(
            "On dev, correcting did no good, so it is turned off. The text may not be of this speech's domain"
        )
    corpus = {
        "sentences": trial.sentences,
        "tokens": facts["tokens"],
        "listed_words": facts["listed"],
        "left_out": left_out,
    }
    return Adaptation(
        weight=1.0,
        chosen_by="cer" if trial.sweep else "default",
        ser_weight=None,
        corpus=corpus,
        sweep=[point._asdict() for point in trial.sweep],
        held_out=None,
        comparison=comparison,
        curve=curve,  # type: ignore[arg-type]
        notices=notices,
        settings=trial.settings._asdict(),
        terms=terms,
    )


def _write(folder: Path, trial: Trial, test: TestSet | None, result: Adaptation) -> None:
    texts = {
        "hotwords.txt": "".join(f"{term}\n" for term in result.terms),
        "prompt.txt": as_prompt(result.terms) + "\n",
        "results.json": json.dumps(result.to_dict(), ensure_ascii=False, indent=1) + "\n",
        "report.html": render_adapted_page(result, trial.scored),
    }
    files = {name: text.encode("utf-8", "replace") for name, text in texts.items()}
    if test:
        files["eval.hyp.tsv"] = tsv_bytes([["id", *test.references.rows.ids], ["text", *trial.texts]])
    save_domain(trial.domain, folder, trial.settings._asdict(), files)
