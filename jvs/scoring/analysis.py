"""Cut sentences into a model's words, to learn their sounds and their other spellings."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.normalization import origins, outcomes
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.outcomes import MAX_READING, MAX_TEXT
from jvs.normalization.styles import NO_ENTRY, SPAN
from jvs.text.pools import as_lines

_NOT_KANA = re.compile("[^\nァ-ヺー]")
#: Whether the search takes a clean reading.
is_searched = re.compile(f"[ァ-ヺー]{{1,{MAX_READING}}}").fullmatch
_SPAN_FIELDS = SPAN.names or ()
_FIELDS, _ORIGIN, _ENTRY = len(_SPAN_FIELDS), _SPAN_FIELDS.index("origin"), _SPAN_FIELDS.index("entry")
_FEW_ROWS = 40  # so many are searched one by one in less time than it takes to set up a batch


class Analysis(NamedTuple):
    words: Array  # of SPAN, in order; `row` is the sentence, and places count from its start
    pronunciation_bytes: bytes  # what the words point into
    #: With particles as they sound. Where the text does not explain a given reading, that stays as it is.
    pronunciations: list[str]
    is_explained: Array


class RowAnalysis(NamedTuple):
    """An Analysis of one sentence."""

    words: bytes
    pronunciation_bytes: bytes
    pronunciation: str
    is_explained: bool


def analyze(engine: BatchNormalizer, texts: Sequence[str], readings: Sequence[str]) -> Analysis:
    """`texts` are searchable, and `readings` clean. A reading that the search cannot take is done without."""
    usable = _searchable(readings)
    if max(map(len, texts), default=0) <= MAX_TEXT:
        row_outcomes, words, encoded = engine.spans(as_lines(texts), as_lines(usable))
        analysis = Analysis(words, encoded, encoded.decode().split("\n")[:-1], row_outcomes < outcomes.REVIEW)
    else:
        usable = [reading * (len(text) <= MAX_TEXT) for text, reading in zip(texts, usable, strict=True)]
        analysis = _analyze_in_pieces(engine, texts, usable)
    for row, (given, used, pronounced) in enumerate(
        zip(readings, usable, analysis.pronunciations, strict=True)
    ):
        if given and not (used and pronounced):
            analysis.pronunciations[row] = given
    return analysis


def analyze_one(engine: BatchNormalizer, text: str, reading: str) -> RowAnalysis:
    """As `analyze`, without the fixed cost of a batch."""
    if len(text) > MAX_TEXT:
        whole = analyze(engine, [text], [reading])
        return RowAnalysis(
            whole.words.tobytes(), whole[1], whole.pronunciations[0], bool(whole.is_explained[0])
        )
    used = reading if reading and is_searched(reading) else ""
    outcome, words, encoded = engine.row_spans().search(text, used)
    pronunciation = reading if reading and not used else encoded[:-1].decode() or reading
    return RowAnalysis(words, encoded, pronunciation, outcome < outcomes.REVIEW)


def can_read(engine: BatchNormalizer, texts: Sequence[str], readings: Sequence[str]) -> list[bool]:
    """Whether lexicon words, numbers and plain kana give each text its reading.

    The rules for names and Latin words are left out: they are made to accept what may be right.
    """
    if len(texts) <= _FEW_ROWS:
        return [can_read_one(engine, text, reading) for text, reading in zip(texts, readings, strict=True)]
    usable = _searchable(readings)
    tried = [text if reading else "" for text, reading in zip(texts, usable, strict=True)]
    row_outcomes, words, _ = engine.spans(as_lines(tried), as_lines(usable), first_pass_only=True)
    is_read = row_outcomes <= outcomes.EXTENDED
    is_read[words["row"][(words["origin"] == origins.LATIN) & (words["entry"] == NO_ENTRY)]] = False
    return is_read.tolist()  # type: ignore[no-any-return]


def can_read_one(engine: BatchNormalizer, text: str, reading: str) -> bool:
    if not is_searched(reading):
        return False
    outcome, words, _ = engine.row_spans().search(text, reading, True)
    if outcome != outcomes.EXTENDED:  # only such a row has a word that the lexicon lacks
        return outcome == outcomes.EXACT
    fields = memoryview(words).cast("i")
    found = zip(fields[_ORIGIN::_FIELDS], fields[_ENTRY::_FIELDS], strict=True)
    return (origins.LATIN, NO_ENTRY) not in found


def words_of(analysis: Analysis, rows: Array) -> Array:
    """The words of these sentences, with `row` as the place in `rows`."""
    if np.array_equal(rows, np.arange(len(analysis.pronunciations))):
        return analysis.words
    firsts, lasts = np.searchsorted(analysis.words["row"], [rows, rows + 1])
    sizes = lasts - firsts
    words: Array = analysis.words.take(np.repeat(lasts - np.cumsum(sizes), sizes) + np.arange(sizes.sum()))
    words["row"] = np.repeat(np.arange(len(rows)), sizes)
    return words


def cut(engine: BatchNormalizer, texts: Sequence[str], searchable: Sequence[str]) -> list[list[str]]:
    """Each text's words. What lies between words counts as a word too, unless it is white space."""
    words = analyze(engine, searchable, [""] * len(texts)).words
    edges = np.column_stack([words["start"], words["end"]]).ravel().tolist()
    firsts = (2 * np.searchsorted(words["row"], np.arange(len(texts) + 1))).tolist()
    sentences = []
    for text, first, last in zip(texts, firsts, firsts[1:], strict=False):
        cuts = edges[first:last]
        sentences.append(
            " ".join([text[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]).split()
        )
    return sentences


def _searchable(readings: Sequence[str]) -> Sequence[str]:
    if max(map(len, readings), default=0) <= MAX_READING and not _NOT_KANA.search(as_lines(readings)):
        return readings
    return [reading * (len(reading) <= MAX_READING and not _NOT_KANA.search(reading)) for reading in readings]


def _analyze_in_pieces(engine: BatchNormalizer, texts: Sequence[str], readings: Sequence[str]) -> Analysis:
    pieces = [(row, *piece) for row, text in enumerate(texts) for piece in _pieces(text)]
    rows, offsets, parts = zip(*pieces, strict=True)
    row_outcomes, words, encoded = engine.spans(as_lines(parts), as_lines([readings[row] for row in rows]))
    words = words.copy()
    for edge in ("start", "end"):
        words[edge] += np.array(offsets, np.int32)[words["row"]]
    words["row"] = np.array(rows)[words["row"]]
    pronunciations = [""] * len(texts)
    for row, line in zip(rows, encoded.decode().split("\n"), strict=False):
        pronunciations[row] += line
    is_explained = np.ones(len(texts), bool)
    is_explained[np.array(rows)[row_outcomes >= outcomes.REVIEW]] = False
    return Analysis(words, encoded, pronunciations, is_explained)


def _pieces(text: str) -> Iterator[tuple[int, str]]:
    """Parts that the search can take, cut at a pause where there is one, each with its place."""
    start = place = 0
    while len(text) - start > MAX_TEXT:
        pause = text.rfind(" ", start + MAX_TEXT // 2, start + MAX_TEXT)
        piece = text[start : pause if pause > 0 else start + MAX_TEXT]
        yield place, piece
        start, place = start + len(piece), place + len(piece) - piece.count(" ")
    yield place, text[start:]
