"""Write corrected utterances as they come, in each of the formats that they go back in."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import BinaryIO, TypeVar

from jvs.correction.records import Correction
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.column_names import fold
from jvs.formats.tables.rows_out import json_line
from jvs.formats.transcripts.rewriting import Edit, Rewritable
from jvs.jobs.hypothesis_input import Hypothesis
from jvs.jobs.rereading import Opener
from jvs.jobs.table_output import table_in

T = TypeVar("T")
#: Each utterance's best hypothesis, with its result.
Corrected = Iterable[tuple[Hypothesis, Correction]]
_BATCH_UTTERANCES = 512


def in_batches(items: Iterable[T]) -> Iterator[list[T]]:
    remaining = iter(items)
    return iter(lambda: list(islice(remaining, _BATCH_UTTERANCES)), [])


def write_itself(file: Rewritable, corrected: Corrected, stream: BinaryIO) -> None:
    edits = [[Edit(*change[:2], change.new) for change in result.changes] for _, result in corrected]
    stream.write(file.rewritten(edits))


def write_table(path: StrPath, columns: Sequence[str], corrected: Corrected, stream: BinaryIO) -> None:
    """A kept column may be called `text`, as the references beside `pred_text` are."""
    header = ["id", "text", *(f"input_{name}" if fold(name) in ("id", "text") else name for name in columns)]
    with table_in(stream, path, header) as write_rows:
        for batch in in_batches(corrected):
            write_rows([(best.id, result.text, *best.cells) for best, result in batch])


def write_lines(blank_lines_after: int, corrected: Corrected, stream: BinaryIO) -> None:
    _write((result.text for _, result in corrected), stream)
    stream.write(b"\n" * blank_lines_after)


def write_json_lines(
    opener: Opener, encoding: str | None, key: str, corrected: Corrected, stream: BinaryIO
) -> None:
    with opener() as given:
        pairs = zip(corrected, TextInput(given, encoding).numbered_lines(), strict=True)
        _write((_with_text(line, key, one) if one.changes else line for (_, one), (_, line) in pairs), stream)


def _write(lines: Iterable[str], stream: BinaryIO) -> None:
    for batch in in_batches(lines):
        stream.write("".join(f"{line}\n" for line in batch).encode("utf-8", "replace"))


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
