"""One side of a comparison: the references, or one system's hypotheses."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.column_names import HYPOTHESIS_NAMES, REFERENCE_NAMES, fold, positions_of, role_of
from jvs.formats.transcripts.memory.cells import RowsError, as_strings
from jvs.formats.transcripts.memory.kinds import is_table, refuse_columns_as_ids, refuse_non_rows
from jvs.formats.transcripts.memory.order import Order, check_same_order, order_of
from jvs.formats.transcripts.reader import (
    ReadOptions,
    Rows,
    Sentence,
    Transcript,
    TranscriptBatch,
    TranscriptReader,
    open_transcripts,
    rows_in_memory,
)
from jvs.formats.transcripts.registry import FORMATS
from jvs.formats.transcripts.side_options import for_side
from jvs.formats.transcripts.trn import ALTERNATIVES
from jvs.formats.vocabularies.tokens import join_tokens, split_token

Sentences = StrPath | Iterable[Sentence] | Mapping[str, Sentence] | Rows
_AUDIO_NAMES = "audiofilepath audiopath audiofile audio wavpath wav"  # what names a manifest's rows
_SAMPLE_ROWS = 200


@dataclass
class Side:
    """Rows without ids are numbered from 1; the rows of one N-best list share their id."""

    name: str
    rows: TranscriptBatch
    has_ids: bool
    format: str = ""
    blank_lines_after: int = 0
    #: The rows' columns by name, with the text and the reading.
    columns: dict[str, list[Any]] = field(default_factory=dict)
    ranks: list[int] | None = None
    notices: list[str] = field(default_factory=list)
    prefix: str = "ref"  # of this side's options
    is_chosen: bool = False  # an option or a column's name says which is the text
    is_table: bool = False  # in memory, with named columns
    order: Order = field(default_factory=Order)
    has_segments: bool = False  # its format holds the cues of longer recordings
    encoding: str | None = None  # as given

    def by_rank(self) -> list[Transcript]:
        rows = list(self.rows)
        return (
            [rows[at] for at in sorted(range(len(rows)), key=self.ranks.__getitem__)] if self.ranks else rows
        )

    @property
    def alternatives(self) -> list[Any] | None:
        has_alternatives = self.format in FORMATS and FORMATS[self.format].has_alternatives
        return self.rows.extras.get(ALTERNATIVES) if has_alternatives else None


def load_references(source: Sentences, options: ReadOptions) -> Side:
    return _as_references(_load(source, options, "ref"), options)


def load_hypotheses(source: Sentences, options: ReadOptions) -> Side:
    side = _load(source, options, "hyp")
    return _as_hypotheses(side, _choose(side, HYPOTHESIS_NAMES, REFERENCE_NAMES, options))


def hypotheses_in(reader: TranscriptReader, name: str, options: ReadOptions) -> tuple[Side, str]:
    """For a command without references, whose options name no side. Also names the text's column."""
    side = _side_of(reader, name, options, "")
    own = _named(side, HYPOTHESIS_NAMES["text"]) if options.text_column is None else ""
    hypotheses = _as_hypotheses(side, _choose(side, HYPOTHESIS_NAMES, REFERENCE_NAMES, options))
    hypotheses.notices = [f"{name}: " + notice for notice in reader.notices]  # without those on scoring
    return hypotheses, own or reader.column_names.get("text", "")


def load_both(source: Sentences, reference: ReadOptions, hypothesis: ReadOptions) -> tuple[Side, Side]:
    """From one table that holds both sides, such as a NeMo manifest with `pred_text`."""
    side = _load(source, reference, "ref")
    names = list(side.columns)
    chosen = {}
    for role in ("text", "reading"):
        if (given := hypothesis.columns.get(role)) is not None:
            found = positions_of(str(given), names) or positions_of(f"column_{given}", names)
            if not found:
                raise InputError(f"there is no column {given!r}; name one of {', '.join(names)}", side.name)
            chosen[role] = side.columns[names[found[0]]]
        elif name := _named(side, HYPOTHESIS_NAMES[role]):
            chosen[role] = side.columns[name]
    references = _as_references(side, reference, is_ranked=True)
    if "text" not in chosen or (
        chosen["text"] is side.rows.texts and not _named(side, REFERENCE_NAMES["text"])
    ):
        raise InputError(
            "it does not hold both references and hypotheses; name a second file, "
            "or the two columns with "
            + for_side(option("text_column"), "ref")
            + " and "
            + for_side(option("text_column"), "hyp"),
            side.name,
        )
    hypotheses = _as_hypotheses(side, _with_cells(side, chosen["text"], chosen.get("reading")))
    hypotheses.notices = []  # the references have told them
    return references, hypotheses


def as_compared(name: str, reader: TranscriptReader, rows: TranscriptBatch, blank_lines: int) -> Side:
    """For a caller that has read the rows, and uses their texts as they are. `rows` is not changed."""
    rows = replace(rows)
    side = Side(name, rows, reader.has_ids, reader.format, blank_lines, _named_columns(reader, rows))
    side.is_chosen, side.has_segments = True, reader.has_segments
    _name_by_audio(side)
    if ranks := _ranks(side):
        side.ranks, rows.ids = ranks, _list_ids(side, ranks)
    return side


def check_pairing(references: Side, side: Side) -> None:
    """Refuses to pair rows in order where they show that their orders differ. May add a notice."""
    if not (references.has_ids and side.has_ids):
        side.notices += check_same_order(references.order, side.order)


def _load(source: Sentences, options: ReadOptions, prefix: str) -> Side:
    if isinstance(source, str | os.PathLike):
        try:
            return _read(source, options, prefix)
        except InputError as error:
            error.reword(for_side(error.detail, prefix))
            raise
    name = "the references" if prefix == "ref" else "the hypotheses"
    try:
        return _from_memory(source, options, name, prefix)
    except RowsError as error:
        error.reword(f"{name}: " + for_side(error.detail, prefix))
        raise


def _from_memory(source: Rows, options: ReadOptions, name: str, prefix: str) -> Side:
    refuse_non_rows(source)
    is_by_id = isinstance(source, Mapping) and not is_table(source)
    if is_by_id:
        refuse_columns_as_ids(source)
    given = list(source.values()) if is_by_id else source
    with rows_in_memory(given, options, numbers_sentences=False, numbers_records=False) as reader:
        rows, _ = reader.whole()
    if is_by_id:
        rows.ids = list(map(str, source))
    if "id" in reader.column_names and any(rows.ids) and not all(rows.ids):
        number = [bool(one) for one in rows.ids].index(False) + 1
        raise RowsError(f"row {number} has no id; give every row one, or drop the column to pair in order")
    has_ids = bool(rows.ids) and all(rows.ids)
    if not has_ids:
        rows.ids = list(map(str, range(1, len(rows) + 1)))
    side = Side(name, rows, has_ids, columns=_named_columns(reader, rows), prefix=prefix)
    side.notices = [f"{name}: " + for_side(notice, prefix) for notice in reader.notices]
    side.is_chosen = options.text_column is not None or not reader.column_names
    side.order, side.is_table = order_of(source), bool(reader.column_names)
    if side.is_table:
        _name_by_audio(side)
    return side


def _named_columns(reader: TranscriptReader, rows: TranscriptBatch) -> dict[str, list[Any]]:
    main = {"id": rows.ids, "text": rows.texts, "reading": rows.readings}
    return {**{column: main[role] for role, column in reader.column_names.items()}, **rows.extras}


def _read(path: StrPath, options: ReadOptions, prefix: str) -> Side:
    name = os.fspath(path)
    if isinstance(path, str) and not path.isascii() and "." not in path and not os.path.lexists(path):
        raise InputError("no such file; in Python, sentences go in a list", name)
    with open_transcripts(path, options) as reader:
        return _side_of(reader, name, options, prefix)


def _side_of(reader: TranscriptReader, name: str, options: ReadOptions, prefix: str) -> Side:
    rows, blank_lines = reader.whole()
    side = Side(name, rows, reader.has_ids, reader.format, blank_lines, _named_columns(reader, rows))
    side.notices = [f"{name}: " + for_side(notice, prefix) for notice in reader.notices]
    side.prefix, side.is_chosen = prefix, options.text_column is not None or options.format == "kaldi"
    side.has_segments, side.encoding = reader.has_segments, options.encoding
    _name_by_audio(side)
    return side


def _name_by_audio(side: Side) -> None:
    paths = side.columns.get(_named(side, _AUDIO_NAMES))
    if side.has_ids or not paths or not all(paths):
        return
    offsets = side.columns.get("offset") or [None] * len(paths)
    ids = [
        f"{path}@{offset:.15g}" if offset and isinstance(offset, int | float) else path
        for path, offset in zip(paths, offsets, strict=True)
    ]
    if set(map(type, ids)) == {str} and len(set(ids)) == len(ids):
        side.rows.ids, side.has_ids = ids, True


def _as_references(side: Side, options: ReadOptions, *, is_ranked: bool = False) -> Side:
    _refuse_problems(side, (Kind.MISSING_READING, Kind.ONLY_NOISE))
    rows = _choose(side, REFERENCE_NAMES, HYPOTHESIS_NAMES, options)
    if is_ranked and (ranks := _ranks(side)):  # the reference is repeated beside each of its N best
        ids, whole, rows = _list_ids(side, ranks), rows, TranscriptBatch()
        for index in {name: index for index, name in enumerate(ids)}.values():
            rows.extend(whole.part(index, index + 1))
            rows.ids[-1] = ids[index]
    return replace(side, rows=rows, notices=list(side.notices))


def _as_hypotheses(side: Side, rows: TranscriptBatch) -> Side:
    _refuse_problems(side, (Kind.MISSING_READING, Kind.ONLY_NOISE, Kind.MISSING_TEXT))
    notices = list(side.notices)
    if side.alternatives:
        notices.append(
            f"{side.name}: scored the first of each set of alternatives; only references may list them"
        )
    if ranks := _ranks(side):
        rows.ids = _list_ids(side, ranks)
    return replace(side, rows=rows, ranks=ranks, notices=notices, prefix="hyp")


def _refuse_problems(side: Side, harmless: tuple[Kind, ...]) -> None:
    """A rate over damaged rows would look as sound as any other, so they stop the job."""
    problems = [text for text in side.rows.problems.values() if kind_of(text) not in harmless]
    if problems:
        others = f" ({len(problems) - 1:,} more rows cannot be used)" * (len(problems) > 1)
        raise InputError(for_side(problems[0], side.prefix) + others, side.name)


def _choose(
    side: Side, own: Mapping[str, str], other: Mapping[str, str], options: ReadOptions
) -> TranscriptBatch:
    """A table may hold both sides; then the columns with this side's names are the ones."""
    rows = side.rows
    texts, readings = rows.texts, rows.readings
    if options.text_column is None and (name := _named(side, own["text"])):
        side.is_chosen = True
        if side.columns[name] is not texts:
            texts = side.columns[name]
            side.notices.append(f"{side.name}: scored the column {name!r}")
    if options.reading_column is None and options.readings is None:
        # A plain `reading` beside two texts is the reference's.
        has_other_text = any(
            role_of(name) == "text" and cells is not texts for name, cells in side.columns.items()
        )
        is_others = has_other_text and own is HYPOTHESIS_NAMES
        if name := _named(side, own["reading"]):
            readings = side.columns[name]
        elif is_others or side.columns.get(_named(side, other["reading"])) is readings:
            return _with_cells(side, texts, None)
    return _with_cells(side, texts, readings)


def _named(side: Side, names: str) -> str:
    folded = {fold(name): name for name in side.columns}
    return next((folded[name] for name in names.split() if name in folded), "")


def _with_cells(side: Side, texts: list[Any], readings: list[Any] | None) -> TranscriptBatch:
    rows = side.rows
    texts, readings = (list(_strings(side, cells or [""] * len(rows))) for cells in (texts, readings))
    if side.format and not any(readings) and _are_tokens(texts[:_SAMPLE_ROWS]):
        texts, readings = map(list, zip(*(join_tokens(text.split()) for text in texts), strict=True))
    for index, problem in rows.problems.items():
        if kind_of(problem) is Kind.MISSING_READING:
            readings[index] = ""
    return TranscriptBatch(list(rows.ids), texts, readings, rows.extras)


def _strings(side: Side, cells: list[Any]) -> list[str]:
    if side.is_table:
        return as_strings(cells, f"{side.name}: the column that is scored")
    kinds = set(map(type, cells))
    if not kinds.isdisjoint((list, dict)):
        wrong = next(cell for cell in cells if isinstance(cell, list | dict))
        raise InputError(f"a sentence must be a string, not {wrong!r:.60}", side.name)
    return cells if kinds == {str} else ["" if cell is None else str(cell) for cell in cells]


def _are_tokens(texts: list[str]) -> bool:
    tokens = " ".join(texts).split()
    return 2 * sum(split_token(token)[0] != token for token in tokens) > len(tokens)


def _ranks(side: Side) -> list[int] | None:
    if not (name := _named(side, "rank 順位")):
        return None
    cells = [str(cell).strip() for cell in side.columns[name]]
    return list(map(int, cells)) if all(cell.isdecimal() and len(cell) < 10 for cell in cells) else None


def _list_ids(side: Side, ranks: list[int]) -> list[str]:
    """Without ids, a list ends where the rank stops rising."""
    if side.has_ids:
        return list(side.rows.ids)
    return list(map(str, accumulate(map(int.__le__, ranks, [ranks[0], *ranks]), initial=0)))[1:]
