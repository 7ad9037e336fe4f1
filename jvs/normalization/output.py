"""Write results as tsv, jsonl, text or kaldi."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any, Literal

from jvs.errors import InputError
from jvs.formats.transcripts import TranscriptBatch
from jvs.normalization.batches import Results
from jvs.normalization.records import ACCEPTED, parse_words
from jvs.normalization.spelling import FIELDS, PAIRS, TOKENS

Format = Literal["tsv", "jsonl", "text", "kaldi"]
_STYLES = {"tsv": PAIRS, "jsonl": FIELDS, "text": TOKENS, "kaldi": TOKENS}
_COLUMNS = ("id", "text", "reading", "status", "words", "reason")
_LINE_BREAKS = "\n\r\x0b\x0c\x1c\x1d\x1e\x85\u2028\u2029"
_BREAKS_A_CELL = re.compile(f"[\t{_LINE_BREAKS}]")
_WHITE_SPACE = re.compile(r"\s")
_to_json = json.JSONEncoder(ensure_ascii=False, default=str).encode


class Writer:
    """Turns each batch of results into bytes. `ranked` is for N-best lists, which add rank and cost."""

    def __init__(
        self, to: Format, extra_columns: Sequence[str], *, ranked: bool, include_predicted: bool
    ) -> None:
        if to not in _STYLES:
            raise InputError(f"there is no output format {to!r}; choose tsv, jsonl, text or kaldi")
        self.style = _STYLES[to]
        self._kept_statuses = (*ACCEPTED, "predicted") if include_predicted else ACCEPTED
        self._to = to
        self._own_columns = (*_COLUMNS, "rank", "cost") if ranked else _COLUMNS
        self._extra_columns = list(extra_columns)
        self._late_columns: dict[str, None] = {}
        self._last_id = ""
        self._is_sorted = True

    def header(self) -> bytes:
        names = (*self._own_columns, *map(self._carried_name, self._extra_columns))
        return ("\t".join(map(_cell, names)) + "\n").encode() if self._to == "tsv" else b""

    def render(self, results: Results, ranking: Sequence[list[Any]] = ()) -> bytes:
        """`ranking` is the columns rank and cost, if there are any."""
        if self._to in ("text", "kaldi"):
            lines = self._corpus_lines(results, ranking)
        else:
            lines = (
                self._json_lines(results, ranking)
                if self._to == "jsonl"
                else self._tsv_lines(results, ranking)
            )
        return ("\n".join(lines) + "\n").encode("utf-8", "replace") if lines else b""

    def watch(self, rows: TranscriptBatch) -> None:
        """Look at each batch, in order, for what the format cannot hold."""
        if self._to == "tsv":
            self._late_columns.update(
                dict.fromkeys(name for name in rows.extras if name not in self._extra_columns)
            )
        if self._to == "kaldi" and self._is_sorted:
            self._is_sorted = all(map(str.__lt__, [self._last_id, *rows.ids], rows.ids))
            self._last_id = rows.ids[-1]

    def notices(self) -> Iterator[str]:
        if late := ", ".join(self._late_columns):
            yield f"The first rows lack the keys {late}, so the TSV has no column for them; --to jsonl keeps them."
        if not self._is_sorted:
            yield "Kaldi needs unique ids in byte order, and these are not; LC_ALL=C sort puts them in order."

    def left_out(self, counts: Mapping[str, int]) -> int:
        is_corpus = self._to in ("text", "kaldi")
        return sum(
            count for status, count in counts.items() if is_corpus and status not in self._kept_statuses
        )

    def _tsv_lines(self, results: Results, ranking: Sequence[list[Any]]) -> list[str]:
        rows = results.rows
        reasons = [""] * len(rows)
        for index, row in results.flagged.items():
            reasons[index] = _cell(row.reason)
        given = (_cells(column) for column in (rows.ids, rows.texts, rows.readings))
        added = (*ranking, *(rows.extras[name] for name in self._extra_columns))
        columns = (
            *given,
            results.statuses,
            results.lines,
            reasons,
            *(map(_cell, column) for column in added),
        )
        return list(map("\t".join, zip(*columns, strict=True)))

    def _json_lines(self, results: Results, ranking: Sequence[list[Any]]) -> list[str]:
        rows, lines = results.rows, []
        extras = {self._carried_name(name): cells for name, cells in rows.extras.items()}
        for index, line in enumerate(results.lines):
            record = {
                "id": rows.ids[index],
                "text": rows.texts[index],
                "reading": rows.readings[index],
                "status": results.statuses[index],
                "reason": results.flagged[index].reason if index in results.flagged else None,
                "words": [word._asdict() for word in parse_words(line)],
                **{name: column[index] for name, column in zip(("rank", "cost"), ranking, strict=False)},
                **{name: cells[index] for name, cells in extras.items() if cells[index] is not None},
            }
            # JSON allows these raw, but many readers of lines would cut the record there.
            lines.append(_BREAKS_A_CELL.sub(lambda found: f"\\u{ord(found[0]):04x}", _to_json(record)))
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
        if name not in self._own_columns:
            return name
        while name in self._own_columns or name in self._extra_columns:
            name = f"input_{name}"
        return name


def _cells(column: list[str]) -> list[str]:
    whole = "".join(column)
    return (
        list(map(_cell, column)) if any(character in whole for character in "\t" + _LINE_BREAKS) else column
    )


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return _BREAKS_A_CELL.sub(" ", value if isinstance(value, str) else _to_json(value))
