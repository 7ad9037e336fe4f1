"""A recognizer's output files, each with the way to write it back corrected."""

import io
import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from jvs.correction.lists import Hypotheses
from jvs.correction.records import Correction
from jvs.formats.files.lines import TextInput, whole_text
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.tables.rows_out import json_line, tsv_bytes
from jvs.formats.transcripts.clips.listing import PLAIN, list_clips
from jvs.formats.transcripts.detection import binary_format, path_format
from jvs.formats.transcripts.reader import ReadOptions, open_transcripts, transcripts_in
from jvs.formats.transcripts.records import CHANNEL, END, RECORDING, SPEAKER, START
from jvs.formats.transcripts.rewriting import Edit, Rewritable, rewritable
from jvs.jobs.hypothesis_input import load_system, utterances_of
from jvs.lattice.reading import holds_lattices
from jvs.scoring.sides import Side, hypotheses_in

TABLE = "tsv"
_WITHIN_A_RESULT = re.compile(rb'"(?:words|segments|chunks)"\s*:\s*\[')


class HypothesisFile(NamedTuple):
    ids: list[str]
    lists: Sequence[Hypotheses]
    notices: list[str]
    #: The format that it comes back in, and its bytes for a result of each list.
    format: str
    written: Callable[[Sequence[Correction]], bytes]


def read_hypothesis_file(path: StrPath, options: ReadOptions) -> HypothesisFile:
    name = os.fspath(path)
    if holds_lattices(path):
        return _as_table(load_system(path, options))
    if path_format(path):
        with open_transcripts(path, options) as reader:
            return _as_table(hypotheses_in(reader, name, options)[0])
    with open_input(path) as stream:
        if file := rewritable(stream, options):
            return _as_itself(file, name)
        data = stream.rest() if binary_format(stream) else whole_text(stream)  # JSON lines are read twice
    with transcripts_in(ByteInput(io.BytesIO(data), name), options) as reader:
        side, key = hypotheses_in(reader, name, options)
    file_of_rows = _as_table(side)
    if side.format == "jsonl" and len(file_of_rows.lists) == len(side.rows):
        # Read as a document, a result's words and segments are corrected along with its text.
        if key == "text" and _WITHIN_A_RESULT.search(data):
            as_document = rewritable(ByteInput(io.BytesIO(data), name), replace(options, format="json"))
            if as_document:
                return _as_itself(as_document, name)
        text = TextInput(ByteInput(io.BytesIO(data), name), options.encoding)
        return file_of_rows._replace(format=side.format, written=partial(_json_lines, text, key))
    if side.format == "text" and not side.has_ids:
        return file_of_rows._replace(format=side.format, written=partial(_lines, side.blank_lines_after))
    return file_of_rows


def read_folder(
    folder: Path, options: ReadOptions, notices: list[str]
) -> Iterator[tuple[str, HypothesisFile]]:
    """Each clip's file, with its name in the corrected folder."""
    named = None if options.format == "folder" else options.format
    clips, skipped = list_clips(folder, named)
    notices += (f"{folder}: " + notice for notice in skipped)
    for clip in clips:
        path, own = folder / clip.name, replace(options, format=named)
        if named is None and clip.extension in PLAIN and not _is_rewritable(path, own):
            own = replace(own, format="text")  # a line or two would pass for a table's header
        file = read_hypothesis_file(path, own)
        ids = [clip.id] if len(file.ids) == 1 else [f"{clip.id}-{name}" for name in file.ids]
        yield f"{clip.id}.{TABLE}" if file.format == TABLE else clip.name, file._replace(ids=ids)


def _is_rewritable(path: Path, options: ReadOptions) -> bool:
    with open_input(path) as stream:
        return rewritable(stream, options) is not None


def _as_itself(file: Rewritable, name: str) -> HypothesisFile:
    def written(results: Sequence[Correction]) -> bytes:
        return file.rewritten([[Edit(*change[:2], change.new) for change in one.changes] for one in results])

    rows, notices = file.rows, [f"{name}: " + notice for notice in file.notices]
    lists = [[(text if file.can_edit(row) else "", None)] for row, text in enumerate(rows.texts)]
    if left := [row for row, text in enumerate(rows.texts) if text and not file.can_edit(row)]:
        why = rows.problems.get(left[0], f"row {rows.ids[left[0]]} cannot be written back")
        notices.append(f"{name}: rows left as they are: {len(left):,}; the first: " + why)
    return HypothesisFile(rows.ids, lists, notices, file.format, written)


def _as_table(side: Side) -> HypothesisFile:
    """Segments keep what `score --join` needs to put them in order."""
    ids, lists = utterances_of(side)
    timing = (RECORDING, CHANNEL, SPEAKER, START, END) if len(ids) == len(side.rows) else ()
    kept = [[name, *side.rows.extras[name]] for name in timing if name in side.rows.extras]

    def written(results: Sequence[Correction]) -> bytes:
        return tsv_bytes([["id", *ids], ["text", *(one.text for one in results)], *kept])

    return HypothesisFile(ids, lists, side.notices, TABLE, written)


def _lines(blank_lines_after: int, results: Sequence[Correction]) -> bytes:
    return ("".join(f"{one.text}\n" for one in results) + "\n" * blank_lines_after).encode("utf-8", "replace")


def _json_lines(text: TextInput, key: str, results: Sequence[Correction]) -> bytes:
    lines = (
        _with_text(line, key, result) if result.changes else line
        for (_, line), result in zip(text.numbered_lines(), results, strict=True)
    )
    return "".join(f"{line}\n" for line in lines).encode("utf-8", "replace")


def _with_text(line: str, key: str, result: Correction) -> str:
    """Records may differ in their keys, and Lhotse nests users' own."""
    record = holder = json.loads(line, strict=False)
    outer, _, inner = key.partition(".")
    if key not in record and isinstance(record.get(outer), dict):
        holder, key = record[outer], inner
    if key not in holder:
        key = next((name for name, value in holder.items() if value == result.original), key)
    holder[key] = result.text
    return json_line(record)
