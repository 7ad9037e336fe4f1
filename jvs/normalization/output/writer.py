"""Write results as tsv, csv, xlsx, jsonl, text, kaldi or Parquet."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.rows_out import json_line, tsv_bytes
from jvs.formats.transcripts import parquet
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.normalization.output.columns import RESULT_COLUMNS, result_columns
from jvs.normalization.output.spreadsheets import as_csv, csv_header
from jvs.normalization.records import ACCEPTED, parse_words
from jvs.normalization.results import Results
from jvs.normalization.styles import FIELDS, PAIRS, TOKENS
from jvs.text.pools import as_lines

Format = Literal["tsv", "jsonl", "text", "kaldi", "parquet", "csv", "xlsx"]
_TABLES = ("tsv", "csv", "xlsx")
_STYLES = {
    **dict.fromkeys(_TABLES, PAIRS),
    "jsonl": FIELDS,
    "text": TOKENS,
    "kaldi": TOKENS,
    "parquet": FIELDS,
}
# Not .csv: that name has always been given tabs, and programs may read it so.
_BY_EXTENSION: dict[str, Format] = {
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
}
_COLUMNS = ("id", "text", "reading", "status", "words", "reason")
_WHITE_SPACE = re.compile(r"\s")


def format_for(path: StrPath) -> Format:
    if _extension(path) == ".xls":
        raise InputError("jvs does not write the old kind of workbook; name it .xlsx", path)
    return _BY_EXTENSION.get(_extension(path), "tsv")


def name_notices(path: StrPath) -> list[str]:
    """For an output whose format was left to its name."""
    if _extension(path) != ".csv":
        return []
    return [f"{os.fspath(path)} is tab-separated, despite its name; for commas, give " + option("to", "csv")]


def _extension(path: StrPath) -> str:
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix


class BatchOutline(NamedTuple):
    """What the writer must know of a batch, wherever that was rendered."""

    columns: list[str]
    outer_ids: list[str]
    is_sorted: bool


class Writer:
    """Turns each batch of results into bytes.

    `ranked` is for N-best lists, which add rank and cost. JSON lines always have the doubt.
    """

    def __init__(
        self,
        to: Format,
        extra_columns: Sequence[str],
        *,
        ranked: bool,
        include_predicted: bool,
        with_doubt: bool = False,
    ) -> None:
        if to not in _STYLES:
            raise InputError(f"there is no output format {to!r}; choose one of {', '.join(_STYLES)}")
        if with_doubt and to in ("text", "kaldi"):
            cause = f"the {to} format has no column for " + option("with_doubt", True, flag="--doubt")
            raise InputError(cause + "; leave it out, or give " + option("to", "tsv"))
        self._has_doubt = with_doubt or to == "jsonl"
        self.style = _STYLES[to]
        self._kept_statuses = (*ACCEPTED, "predicted") if include_predicted else ACCEPTED
        self._to = to
        self._own_columns = (
            *_COLUMNS[:3],
            *(RESULT_COLUMNS if to == "parquet" else _COLUMNS[3:]),
            *(("rank", "cost") if ranked else ()),
            *(("doubt",) if self._has_doubt else ()),
        )
        self._extra_columns = list(extra_columns)
        self._late_columns: dict[str, None] = {}
        self._last_id = ""
        self._is_sorted = True

    def columns(self) -> list[str]:
        return [*self._own_columns, *map(self._carried_name, self._extra_columns)]

    def header(self) -> bytes:
        if self._to not in ("tsv", "csv"):
            return b""
        names = tsv_bytes([[name] for name in self.columns()])
        return csv_header(names) if self._to == "csv" else names

    def render(self, results: Results, ranking: Sequence[list[Any]] = ()) -> bytes:
        """`ranking` is the columns rank and cost, if there are any.

        For Parquet it gives an Arrow batch, and for a workbook TSV.
        """
        if self._to == "parquet":
            rows = results.rows
            cells = (
                rows.ids,
                rows.texts,
                rows.readings,
                *result_columns(results).values(),
                *ranking,
                *self._doubt_columns(results),
                *map(rows.extras.__getitem__, self._extra_columns),
            )
            return parquet.as_bytes(parquet.string_batch(dict(zip(self.columns(), cells, strict=True))))
        if self._to in _TABLES:
            table = self._tsv(results, ranking)
            return as_csv(table) if self._to == "csv" else table
        lines = (
            self._json_lines(results, ranking)
            if self._to == "jsonl"
            else self._corpus_lines(results, ranking)
        )
        return as_lines(lines).encode("utf-8", "replace")

    def outline(self, rows: TranscriptBatch) -> BatchOutline:
        is_sorted = self._to != "kaldi" or all(map(str.__lt__, rows.ids, rows.ids[1:]))
        return BatchOutline(list(rows.extras), rows.ids[:1] + rows.ids[-1:], is_sorted)

    def watch(self, batch: BatchOutline) -> None:
        """Look at each batch, in order, for what the format cannot hold."""
        if self._to in (*_TABLES, "parquet"):
            self._late_columns.update(
                dict.fromkeys(name for name in batch.columns if name not in self._extra_columns)
            )
        if self._to == "kaldi" and batch.outer_ids:
            self._is_sorted &= batch.is_sorted and self._last_id < batch.outer_ids[0]
            self._last_id = batch.outer_ids[-1]

    def notices(self) -> Iterator[str]:
        if late := ", ".join(self._late_columns):
            remedy = option("to", "jsonl") + " keeps them."
            yield f"The first rows lack the keys {late}, so the table leaves them out; " + remedy
        if not self._is_sorted:
            yield "Kaldi needs unique ids in byte order, and these are not; LC_ALL=C sort puts them in order."

    def left_out(self, counts: Mapping[str, int]) -> int:
        is_corpus = self._to in ("text", "kaldi")
        return sum(
            count for status, count in counts.items() if is_corpus and status not in self._kept_statuses
        )

    def _doubt_columns(self, results: Results) -> list[list[float | None]]:
        return [results.doubts] if self._has_doubt else []

    def _tsv(self, results: Results, ranking: Sequence[list[Any]]) -> bytes:
        rows = results.rows
        reasons = [""] * len(rows)
        for index, reason in results.reasons.items():
            reasons[index] = reason
        added = (
            *ranking,
            *self._doubt_columns(results),
            *(rows.extras[name] for name in self._extra_columns),
        )
        return tsv_bytes(
            [rows.ids, rows.texts, rows.readings, results.statuses, results.output.words, reasons, *added]
        )

    def _json_lines(self, results: Results, ranking: Sequence[list[Any]]) -> list[str]:
        rows, lines = results.rows, []
        # Keys that the first rows lack are sorted, or their order would depend on where a batch starts.
        late = sorted(rows.extras.keys() - {*self._extra_columns})
        names = [name for name in (*self._extra_columns, *late) if name in rows.extras]
        extras = {self._carried_name(name): rows.extras[name] for name in names}
        for index, line in enumerate(results.lines):
            record = {
                "id": rows.ids[index],
                "text": rows.texts[index],
                "reading": rows.readings[index],
                "status": results.statuses[index],
                "reason": results.reasons.get(index),
                "doubt": results.doubts[index],
                "words": [word._asdict() for word in parse_words(line)],
                **{name: column[index] for name, column in zip(("rank", "cost"), ranking, strict=False)},
                **{name: cells[index] for name, cells in extras.items() if cells[index] is not None},
            }
            lines.append(json_line(record))
        return lines

    def _corpus_lines(self, results: Results, ranking: Sequence[list[Any]]) -> list[str]:
        is_kept = [status in self._kept_statuses for status in results.statuses]
        if self._to == "text":
            return list(compress(results.lines, is_kept))
        ids = [_WHITE_SPACE.sub("_", name) for name in results.rows.ids]
        if ranking:
            ids = [f"{name}-{rank}" for name, rank in zip(ids, ranking[0], strict=True)]
        return list(map(" ".join, compress(zip(ids, results.lines, strict=True), is_kept)))

    def _carried_name(self, name: str) -> str:
        """An input column keeps its name, unless jvs writes one of that name."""
        fold = str.casefold if self._to == "parquet" else str  # Spark's names have no case
        if fold(name) not in self._own_columns:
            return name
        while fold(name) in self._own_columns or name in self._extra_columns:
            name = f"input_{name}"
        return name
