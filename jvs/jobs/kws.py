"""Index lattices, search them for keywords, and score the hits."""

import math
import os
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from jvs.errors import InputError, option
from jvs.formats.files.array_folder import check_replaceable
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.reader import ReadOptions, Rows, path_of
from jvs.jobs.paths import check_distinct, check_outside
from jvs.lattice.first_pass import own_scores
from jvs.lattice.lattice import Fault
from jvs.lattice.reading import LatticeReader
from jvs.lattice.rescorer import Rescorer
from jvs.normalization.normalizer import Normalizer
from jvs.progress import report_progress
from jvs.reports.kws_page import kws_page
from jvs.scoring.sides import check_pairing, load_hypotheses, load_references
from jvs.search import files
from jvs.search.confusions import as_table, estimate_costs
from jvs.search.hit_lists import read_hits
from jvs.search.references import read_reference
from jvs.search.speech_index import DENSITY, KIND, MIN_POSTERIOR, IndexBuilder, save_index
from jvs.search.spelling import phones_of, pronunciation_of
from jvs.search.spotting import Hit, KeywordIndex
from jvs.search.trials import Trials, keywords_of
from jvs.search.values import TermValue, term_value
from jvs.units.sounds import Dictionary


@dataclass(frozen=True)
class IndexSummary:
    """What `index_lattices` or `index_catalog` did.

    Attributes:
        entries: How many utterances or items there were, with the faults.
        faults: By id, why one of them cannot be found.
        notices: Remarks for the user, which the command prints on standard error.
    """

    entries: int
    faults: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class KeywordSummary:
    """What `search_keywords` found.

    Attributes:
        keywords: How many keywords there were.
        oov: How many of them are out of the vocabulary.
        hits: How many hits they have together.
        accepted: How many of those have the decision YES.
        notices: Remarks for the user, which the command prints on standard error.
    """

    keywords: int
    oov: int
    hits: int
    accepted: int
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class KeywordScore:
    """What `score_keywords` measured.

    Attributes:
        groups: A `TermValue` for "all" keywords, and for the known ("iv") and unknown ("oov") if any occur.
        seconds: The length of the speech.
        notices: Remarks for the user, which the command prints on standard error.
    """

    groups: dict[str, TermValue]
    seconds: float
    notices: list[str] = field(default_factory=list)


def index_lattices(
    source: StrPath,
    output: StrPath,
    *,
    model: StrPath | None = None,
    phones: bool = False,
    lm: bool = True,
    min_posterior: float = MIN_POSTERIOR,
    density: float = DENSITY,
    lm_scale: float | None = None,
    word_penalty: float | None = None,
    words: StrPath | None = None,
    frame_seconds: float = 0.01,
    encoding: str | None = None,
) -> IndexSummary:
    """Index lattices for keyword search, as `jvs kws index` does.

    Their scores are divided by the LM scale before they become posteriors.

    Args:
        source: A file or a folder of HTK SLF, Kaldi's text lattices, N-best TSV, or what Julius prints.
        output: The folder to write.
        model: A recognizer's model, for its lexicon's pronunciations. Otherwise they come from the tokens, or
            are predicted.
        phones: Also make a phone index, for `proxies="phones"`.
        lm: Whether the LM's scores count.
        min_posterior: Leave out the arcs that are less likely than this.
        density: The most arcs to keep for each second.
        lm_scale: The weight of the LM's score against the acoustic score. Default: the lattices' own.
        word_penalty: Added for each word, in the lattices' logarithm. Default: their own.
        words: The `words.txt` of Kaldi's lattices. Default: the one beside them.
        frame_seconds: The frame shift of Kaldi's lattices.
        encoding: That of the lattices. By default it is detected.

    Returns:
        An `IndexSummary`. A lattice that cannot be used is among its `faults`.

    Raises:
        InputError: No lattice can be used, or a setting is out of range.
        ModelError: The model is missing, damaged, or from a later release.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    if not (0 <= min_posterior < 1 and 0 < frame_seconds <= 1):
        limits = option("min_posterior") + " is from 0 to below 1, and "
        raise InputError(limits + option("frame_seconds") + " a time such as 0.03")
    if not density > 0:
        raise InputError(option("density") + f" must be above 0, not {density}")
    check_replaceable(Path(output), KIND)
    check_outside([source], output, option("output"))
    reader = LatticeReader(source, words, encoding, keeps_lm=True, frame_seconds=frame_seconds)
    dictionary, builder, scales = (
        Dictionary(model),
        IndexBuilder(min_posterior, density),
        Rescorer(None, lm_scale, word_penalty),
    )
    faults = {}
    for item in reader:
        if isinstance(item, Fault):
            faults[item.id] = item.problem
        else:
            weights = scales.weights(item)
            builder.add(
                item,
                own_scores(item, weights if lm else weights._replace(lm_scale=0)) / (weights.lm_scale or 1),
            )
    if not builder.utterances:
        raise InputError("no lattice can be used (" + next(iter(faults.values())) + ")", source)
    report_progress("Indexing", None)
    save_index(builder.finish(dictionary, with_phones=phones), Path(output))
    notices = [
        *reader.notices,
        *scales.notices(),
        *dictionary.notices(),
        *(f"{name} is left out: " + why for name, why in faults.items()),
    ]
    if builder.untimed:
        notices.append(
            f"{builder.untimed:,} have no times, so each gives at most one hit, and its length is a guess"
        )
    return IndexSummary(len(builder.utterances) + len(faults), faults, notices)


def search_keywords(
    index: StrPath,
    keywords: StrPath | Rows,
    output: StrPath = "-",
    *,
    to: Literal["tsv", "kwslist"] | None = None,
    read_options: ReadOptions | None = None,
    **options: Any,
) -> KeywordSummary:
    """Search an index for a list of keywords, and write the hits, as `jvs kws search` does.

    To get the hits in memory, use `KeywordIndex`.

    Args:
        index: A folder made by `index_lattices`.
        keywords: Texts, perhaps with readings, in a file or a table in memory; or NIST's kwlist.
        output: The file of hits, or "-" for standard output.
        to: "tsv", or "kwslist" for NIST's XML. By default it is "tsv", unless the output's name ends in
            `.xml`.
        read_options: How to read the keywords, where that is not detected.
        **options: The keywords of `KeywordIndex`.

    Returns:
        A `KeywordSummary`.

    Raises:
        InputError: The keywords cannot be read or repeat an id, or `KeywordIndex` refuses an option.
        ModelError: The index is missing, damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    if to not in (None, "tsv", "kwslist"):
        raise InputError(f"there is no format {to!r}; choose tsv or kwslist")
    check_distinct([path_of(keywords), options.get("confusions")], {option("output"): output})
    check_outside([output], index, "the index")
    opened = KeywordIndex(index, **options)
    listed, notices = files.read_keywords(keywords, read_options or ReadOptions())
    totals = [0, 0, 0]

    def results() -> Iterator[tuple[files.Keyword, list[Hit]]]:
        for done, keyword in enumerate(listed):
            report_progress("Searching", done / len(listed), done, is_writing=output == "-")
            hits, notice = opened._search(keyword.text, keyword.reading)
            if notice:
                notices.append(f"Keyword {keyword.id}: {notice}")
            counts = (
                opened.is_oov(keyword.text, keyword.reading),
                len(hits),
                sum(hit.is_accepted for hit in hits),
            )
            totals[:] = map(sum, zip(totals, counts, strict=True))
            yield keyword._replace(is_oov=counts[0]), hits

    with open_output(output) as stream:
        if to == "kwslist" or (to is None and os.fspath(output).removesuffix(".gz").endswith(".xml")):
            name = "" if path_of(keywords) is None else os.path.relpath(keywords, Path(output).parent)
            stream.writelines(
                line.encode("utf-8", "replace") for line in files.kwslist_lines(results(), name)
            )
        else:
            stream.write(tsv_bytes([[name] for name in files.COLUMNS]))
            stream.writelines(files.hit_rows(keyword, hits, opened.seconds) for keyword, hits in results())
    return KeywordSummary(len(listed), totals[0], totals[1], totals[2], notices)


def score_keywords(
    hits: StrPath,
    reference: StrPath | Rows,
    *,
    keywords: StrPath | Rows | None = None,
    seconds: float | None = None,
    ecf: StrPath | None = None,
    html: StrPath | None = None,
    read_options: ReadOptions | None = None,
) -> KeywordScore:
    """Measure the term-weighted value of hits, as `jvs kws score` does.

    Args:
        hits: The file that `search_keywords` wrote, or a kwslist.
        reference: What was said: RTTM, CTM, or transcripts with ids, which may be a table in memory.
        keywords: Texts for the hits' keyword ids, as a file or a table. Default: those in a table of hits,
            or the file that a kwslist names.
        seconds: The length of the speech. Default: what `ecf`, the hits or the reference show.
        ecf: NIST's list of the speech to score.
        html: Where to write the table and a DET chart as one page.
        read_options: How to read the reference, where that is not detected.

    Returns:
        A `KeywordScore`.

    Raises:
        InputError: A file cannot be read, no keyword occurs, or the length of the speech is too short or
            unknown.
        OutputError: An output cannot be written.
    """
    if not (seconds is None or 0 < seconds < math.inf):
        raise InputError(option("seconds") + f" must be above 0, not {seconds}")
    check_distinct([hits, path_of(reference), path_of(keywords), ecf], {option("html"): html})
    with open_output(html) if html else nullcontext() as page:
        found, truth = read_hits(hits), read_reference(reference, read_options or ReadOptions())
        listed, trials = keywords_of(found, hits, keywords), Trials(found, hits, truth, ecf)
        notices = found.notices + truth.notices
        seconds, judged = seconds or trials.seconds(notices), trials.judged(listed)
        notices += trials.notices()
        if not judged:
            place = "in it within the ecf's excerpts" if ecf else "in it"
            raise InputError(
                f"none of the keywords occurs {place}, so there is nothing to score", path_of(reference)
            )
        if len(judged) < len(listed):
            notices.append(f"Keywords that do not occur, and so do not count: {len(listed) - len(judged):,}")
        groups = {"all": list(judged.values())} | {
            name: [one for keyword, one in judged.items() if keyword.is_oov is is_oov]
            for name, is_oov in (("iv", False), ("oov", True))
        }
        values = {name: term_value(group, seconds) for name, group in groups.items() if group}
        if page:
            page.write(kws_page(values, Path(hits).name, seconds).encode("utf-8", "replace"))
    return KeywordScore(values, seconds, notices)


def estimate_confusions(
    references: StrPath | Rows,
    hypotheses: StrPath | Rows,
    output: StrPath = "-",
    *,
    encoding: str | None = None,
) -> int:
    """Learn which phones a recognizer confuses, as `jvs kws confusions` does.

    Args:
        references: Transcripts of held-out speech, as a file or a table in memory.
        hypotheses: The recognizer's output for it, likewise.
        output: The file of costs for `confusions=` of `KeywordIndex`, or "-" for standard output.
        encoding: That of the text files. By default it is detected.

    Returns:
        How many utterances were aligned.

    Raises:
        InputError: A side cannot be read, or the two have no utterance in common.
        OutputError: An output cannot be written.
    """
    check_distinct([path_of(references), path_of(hypotheses)], {option("output"): output})
    normalizer, sides = Normalizer(max_doubt=1), list[dict[str, str]]()
    truth = load_references(references, ReadOptions(encoding=encoding))
    recognized = load_hypotheses(hypotheses, ReadOptions(encoding=encoding))
    check_pairing(truth, recognized)
    for side in (truth, recognized):
        results = normalizer.normalize_all(side.by_rank()[::-1])  # so that rank 1 is last, and stays
        sides.append({audio_name(result.id or ""): pronunciation_of(result) for result in results})
    pairs = [
        (phones_of(reading), phones_of(sides[1][name]))
        for name, reading in sides[0].items()
        if reading and sides[1].get(name)
    ]
    if not pairs:
        raise InputError(f"{truth.name} and {recognized.name} have no utterance in common; check their ids")
    with open_output(output) as stream:
        stream.write(as_table(estimate_costs(pairs)).encode())
    return len(pairs)
