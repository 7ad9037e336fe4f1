"""Adapt a recognizer's LM to transcripts, and measure the gain."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from jvs.adaptation.corpus import Sentence
from jvs.adaptation.corpus_files import NEW_LEXICON, REVIEW
from jvs.adaptation.references import load_side
from jvs.adaptation.results import Adaptation, curve_rows
from jvs.adaptation.selection import HeldOut, Selection, Selector
from jvs.adaptation.trial import Experiment, TestSet, Trial
from jvs.errors import InputError, option
from jvs.formats.corrections.applying import Corrections
from jvs.formats.corrections.keeping import replacing_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.transcripts.reader import ReadOptions, Rows, as_batch, name_of, path_of
from jvs.formats.vocabularies.lexicons import with_lines
from jvs.jobs.adapt_text import adapt_text
from jvs.jobs.build_model import BUILD_RECOGNIZER
from jvs.jobs.corpus import CorpusJob, CorpusSummary
from jvs.jobs.domain_input import as_sources
from jvs.jobs.paths import as_inputs, as_paths, check_distinct, check_outside
from jvs.lattice.hypotheses import hypothesis_header, hypothesis_rows
from jvs.lattice.reading import LatticeReader
from jvs.lattice.rescorer import Rescorer
from jvs.lm.mixing import mix, shares_of
from jvs.lm.smoothing import Smoothing
from jvs.lm.training import check_options
from jvs.model.recognizer import Recognizer
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import MAX_DOUBT
from jvs.normalization.styles import TOKENS
from jvs.progress import report_progress
from jvs.reports.adapt_page import render_adapt_page
from jvs.scoring.sides import Side, load_references

_MOST_HALVINGS, _SMALLEST_SAMPLE = 7, 10


def adapt(
    sources: StrPath | Sequence[StrPath] | Rows,
    output: StrPath,
    *,
    model: StrPath | None = None,
    dev: StrPath | Rows | None = None,
    dev_lattices: StrPath | None = None,
    eval: StrPath | Rows | None = None,
    eval_lattices: StrPath | None = None,
    weight: float | None = None,
    order: int = 3,
    smoothing: Smoothing = "kneser-ney",
    curve: bool = False,
    lm_scale: float | None = None,
    word_penalty: float | None = None,
    words: StrPath | Rows | None = None,
    closed: bool = False,
    exclude: StrPath | Sequence[StrPath] | Rows = (),
    exclude_text: bool = False,
    include_predicted: bool = False,
    count_column: str | int | None = None,
    min_confidence: float | None = None,
    confidence_column: str | int | None = None,
    sample: int | None = None,
    seed: int = 0,
    large_kana: bool = False,
    jobs: int = 1,
    read_options: ReadOptions | None = None,
    max_doubt: float = MAX_DOUBT,
    corrections: StrPath | Sequence[StrPath] | None = (),
    agree: StrPath | Rows | None = None,
    max_error: float = 0,
) -> Adaptation:
    """Adapt a recognizer to transcripts, and measure the gain, as `jvs adapt` does.

    With a model, it builds a corpus, trains an LM on it, and mixes that with the recognizer's at the best
    weight. Without one, it makes a folder for `Corrector(adapted=...)`, with hotwords and a prompt, and takes
    no option of the LM or of lattices. Rows with the id of a dev or eval utterance stay out.

    Args:
        sources: A file of transcripts, a table in memory as for `Normalizer.normalize_all`, or a list of
            those.
        output: The folder for `adapted.arpa`, `lexicon.txt`, `results.json`, the reports and the corpus.
        model: A folder made by `build_model` with an LM, or None for a recognizer such as Whisper.
        dev: Transcripts to choose the weight on, as a file or a table. Default: a tenth of the corpus.
        dev_lattices: Their lattices or N-best lists. With them CER chooses the weight, and without,
            perplexity.
        eval: Transcripts to measure the gain on, as a file or a table.
        eval_lattices: Their lattices or N-best lists, which `eval` needs.
        weight: The new LM's weight, from 0 to 1, instead of the best.
        order: The new LM's order, from 1 to 6.
        smoothing: Its smoothing, as for `jvs.lm.train`.
        curve: Also adapt on a half, a quarter and so on of the corpus.
        lm_scale: The weight of the LM's score against the acoustic score. Default: the lattices' own.
        word_penalty: Added for each word, in the lattices' logarithm. Default: their own.
        words: With a model, the `words.txt` of Kaldi's lattices; the default is the one beside them.
            Without, names and terms, as for `Corrector`.
        closed: Without a model: each utterance is one of `words`.
        exclude: Transcripts or lists of ids, as files or tables. Rows with their ids are left out.
        exclude_text: Also leave out the rows that have the text of a held-out utterance.
        include_predicted: Keep the rows that have no reading.
        count_column: The column of a query log's counts, by its name or its number from 1, if it is not
            detected.
        min_confidence: Keep automatic transcripts only from this confidence.
        confidence_column: The column of those confidences, if it is not detected.
        sample: Keep this many accepted rows, drawn at random.
        seed: Of that draw, of the held-out tenth and of the intervals.
        large_kana: Accept readings without small kana, as in トウキヨウ.
        jobs: How many threads search. The output is the same for any number.
        read_options: How to read `sources`, where that is not detected. Those that fit `dev`, `eval` and
            `exclude` are used for them too.
        max_doubt: Flag a row whose reading is a slip with a higher probability than this. 1 turns the check
            off. Dev and eval references are never checked.
        corrections: A reviewed sheet to apply to `sources`, or a list of them, of which the later wins.
        agree: A second system's transcripts of the same speech, or its subtitles, as a file or a table. Only
            rows that agree with them up to spelling are kept, and no repetition loop or stock hallucination.
        max_error: The lenient CER, from 0 to 1, up to which a row still agrees.

    Returns:
        An `Adaptation`.

    Raises:
        InputError: An input cannot be read, the arguments do not go together, the model has no LM, or no row
            is left.
        ModelError: The model is missing, damaged, or from a later release.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    given, options = as_inputs(sources), read_options or ReadOptions()
    selection = Selection(
        as_inputs(exclude),
        exclude_text,
        include_predicted,
        count_column,
        min_confidence,
        confidence_column,
        sample,
        seed,
        agree,
        max_error,
    )
    _check_pairs(dev, dev_lattices, eval, eval_lattices)
    lists = as_sources(words)
    transcripts = map(path_of, [*given, *selection.exclude, agree, dev, eval, *lists])
    sheets = [] if corrections is None else as_paths(corrections)
    inputs = [*transcripts, options.readings, dev_lattices, eval_lattices, model, *sheets]
    check_distinct(inputs, {})
    check_outside(inputs, output, option("output"))
    if model is None:
        for_lm = {"weight": weight, "lm_scale": lm_scale, "word_penalty": word_penalty}
        for_lm |= {"order": order != 3 or None, "smoothing": smoothing != "kneser-ney" or None}
        _refuse_without_model(
            for_lm | {"large_kana": large_kana or None, "max_doubt": max_doubt != MAX_DOUBT or None}
        )
        held_out = HeldOut(given)
        sides = [_references(path, held_out, options) for path in (dev, eval)]
        reviewed = Corrections(sheets, list(map(name_of, given)))
        selector = Selector(replace(selection, include_predicted=True), held_out, options, reviewed)
        return adapt_text(
            given,
            output,
            lists,
            selector,
            [(sides[0], dev_lattices), (sides[1], eval_lattices)],
            closed=closed,
        )
    if closed or not given:
        cause = option("closed", True) + " is for correcting; leave out " + option("model")
        raise InputError(cause if closed else "there are no transcripts to adapt to; name a file of them")
    check_distinct([words], {})  # refuses rows: with a model, `words` is Kaldi's file
    check_options(order, smoothing)
    shares_of(2, weight)
    rescorer = Rescorer(None, lm_scale, word_penalty)
    with replacing_folder(output, "adaptation", REVIEW) as folder:
        reviewed = Corrections(sheets, list(map(name_of, given)))
        normalizer = BatchNormalizer(model, large_kana=large_kana, max_doubt=max_doubt)
        recognizer = _recognizer(normalizer, model)
        rescorer.old_lm, held_out, notices = recognizer.lm, HeldOut(given), list[str]()
        dev_side, eval_side = (_references(path, held_out, options) for path in (dev, eval))
        tests = (
            _test_set(dev_side, dev_lattices, words, notices),
            _test_set(eval_side, eval_lattices, words, notices),
        )
        sentences: list[Sentence] = []
        corpus = CorpusJob(normalizer, selection, held_out, options, reviewed).run(
            given, folder, "corpus.html", jobs, sentences.append
        )
        trusting = BatchNormalizer(normalizer.model, large_kana=large_kana, max_doubt=1)
        experiment = Experiment(
            recognizer.lm, order, smoothing, rescorer, _tokens(trusting, dev_side), *tests, seed
        )
        trials = [experiment.run(part, weight) for part in (_samples(sentences) if curve else [sentences])]
        chosen_by = "user" if weight is not None else "cer" if dev_lattices else "perplexity"
        result = _summarize(trials, chosen_by, corpus, rescorer, notices, curve)
        _write(folder, recognizer, trials[-1], result)
    return result


def _refuse_without_model(given: Mapping[str, object]) -> None:
    for name, value in given.items():
        if value is not None:
            raise InputError(
                option(name) + " is for a recognizer's own LM; leave it out, or give " + option("model")
            )


def _check_pairs(
    dev: StrPath | Rows, dev_lattices: StrPath | None, test: StrPath | Rows, lattices: StrPath | None
) -> None:
    if dev_lattices and dev is None:
        raise InputError(option("dev_lattices") + " needs their references; give " + option("dev"))
    if (test is not None) != bool(lattices):
        remedy = "to only keep utterances out, give " + option("exclude")
        raise InputError(option("eval") + " and " + option("eval_lattices") + " go together; " + remedy)


def _recognizer(normalizer: BatchNormalizer, model: StrPath) -> Recognizer:
    recognizer = normalizer.model.recognizer
    if not recognizer or not recognizer.has_lm:
        raise InputError("this model has no LM to adapt; build it with: " + BUILD_RECOGNIZER, model)
    return recognizer


def _references(path: StrPath | Rows | None, held_out: HeldOut, options: ReadOptions) -> Side | None:
    if path is None:
        return None
    side = load_side(path, held_out.reading(options), load_references)
    if not side.rows:
        raise InputError("there are no references", path_of(path))
    held_out.add(side.rows.ids if side.has_ids else [], side.rows.texts)
    return side


def _test_set(
    references: Side | None, source: StrPath | None, words: StrPath | None, notices: list[str]
) -> TestSet | None:
    if references is None or source is None:
        return None
    reader = LatticeReader(source, words)
    test = TestSet(references, list(reader))
    notices += reader.notices
    return test


def _tokens(normalizer: BatchNormalizer, references: Side | None) -> list[str]:
    rows = zip(references.rows.texts, references.rows.readings, strict=True) if references else ()
    results = normalizer.normalize(as_batch(list(rows)), TOKENS)
    return [line for index, line in enumerate(results.lines) if index not in results.reasons]


def _samples(sentences: list[Sentence]) -> list[list[Sentence]]:
    """Each holds the one before it, and is twice its size."""
    shuffled = sorted(sentences)
    sizes = (-(len(sentences) // -(1 << halvings)) for halvings in range(_MOST_HALVINGS, 0, -1))
    return [*(shuffled[:size] for size in sizes if size >= _SMALLEST_SAMPLE), sentences]


def _summarize(
    trials: list[Trial],
    chosen_by: str,
    corpus: CorpusSummary,
    rescorer: Rescorer,
    notices: list[str],
    curve: bool,
) -> Adaptation:
    trial, figures = trials[-1], asdict(corpus)
    comparison = trial.scored.comparison if trial.scored else None
    all_notices = [*figures.pop("notices"), *notices, *rescorer.notices(), *trial.notices]
    if not trial.weight:
        all_notices.append(
            "At weight 0 the transcripts change nothing, and their new words have no probability"
        )
    if trial.weight == 1 and chosen_by != "user":
        remedy = "to keep other topics, give " + option("weight", 0.9)
        all_notices.append("At weight 1 nothing is left of the baseline; " + remedy)
    return Adaptation(
        trial.weight,
        chosen_by,
        trial.ser_weight,
        figures,
        [point._asdict() for point in trial.sweep],
        trial.fit._asdict() if trial.fit else None,
        comparison,
        curve_rows(trials) if curve else [],
        rescorer.faults,
        list(dict.fromkeys(all_notices)),
    )


def _write(folder: Path, recognizer: Recognizer, trial: Trial, result: Adaptation) -> None:
    report_progress("Mixing", None)
    trial.model.save(folder / "domain.arpa")
    mix(recognizer.lm, trial.model, weight=trial.weight).save(folder / "adapted.arpa")
    lexicon = with_lines(recognizer.source.tobytes().decode(), (folder / NEW_LEXICON).read_text("utf-8"))
    files = {
        "lexicon.txt": lexicon.encode(),
        "results.json": (json.dumps(result.to_dict(), ensure_ascii=False, indent=1) + "\n").encode(),
        "report.html": render_adapt_page(result, trial.scored).encode("utf-8", "replace"),
    }
    if trial.hypotheses:
        rows = hypothesis_rows({name: [path] for name, path in trial.hypotheses.items()}, is_ranked=False)
        files["eval.hyp.tsv"] = hypothesis_header(is_ranked=False) + rows
    for name, data in files.items():
        with open_output(folder / name) as stream:
            stream.write(data)
