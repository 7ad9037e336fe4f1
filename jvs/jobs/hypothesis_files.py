"""A recognizer's output files, each with the way to write it back corrected."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from jvs.errors import option
from jvs.formats.files.limits import MEGABYTE
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.transcripts.clips.listing import PLAIN, list_clips
from jvs.formats.transcripts.detection import binary_format, path_format
from jvs.formats.transcripts.folder import is_folder
from jvs.formats.transcripts.reader import (
    ReadOptions,
    TranscriptReader,
    can_be_read_again,
    open_transcripts,
    transcripts_in,
)
from jvs.formats.transcripts.records import CHANNEL, END, RECORDING, SPEAKER, START
from jvs.formats.transcripts.rewriting import Rewritable, rewritable
from jvs.jobs.hypothesis_input import Hypothesis, load_system, orders_a_list
from jvs.jobs.hypothesis_output import Corrected, write_itself, write_json_lines, write_lines, write_table
from jvs.jobs.hypothesis_rows import HypothesisRows, ReaderOpener, held_rows, rows_of_side, streamed_rows
from jvs.jobs.rereading import Opener, replayed
from jvs.jobs.table_output import SPREADSHEETS, extension_of
from jvs.lattice.reading import holds_lattices

TABLE = "tsv"
_WITHIN_A_RESULT = re.compile(rb'"(?:words|segments|chunks)"\s*:\s*\[')
_TIMING = (RECORDING, CHANNEL, SPEAKER, START, END)
_SHOWN_COLUMNS = 8


class Wanted(NamedTuple):
    """What is asked of the output."""

    path: StrPath = "-"
    keep_columns: bool = False


class HypothesisFile(NamedTuple):
    #: Each one's hypotheses, the best first. They can be gone through once.
    utterances: Iterable[list[Hypothesis]]
    size: int  # in utterances
    notices: list[str]
    #: The format that it comes back in, and what writes that, given every utterance with its result.
    format: str
    write: Callable[[Corrected, BinaryIO], None]
    clip: str | None = None  # its id in a folder

    def label(self, name: str) -> str:
        """What the utterance of this id is called among those of all the files."""
        if self.clip is None:
            return name
        return self.clip if self.size == 1 else f"{self.clip}-{name}"


def read_hypothesis_file(
    path: StrPath, options: ReadOptions, wanted: Wanted, resources: ExitStack
) -> HypothesisFile:
    """Any fault of the input is raised here, before the first utterance. `resources` keeps a pipe open."""
    name = os.fspath(path)
    if holds_lattices(path):
        return _as_table(rows_of_side(load_system(path, options)), name, wanted)
    if path_format(path):
        read = _held if is_folder(path) else _streamed
        return _as_table(read(partial(open_transcripts, path, options), name, options), name, wanted)
    opener: Opener = partial(open_input, path)
    if not can_be_read_again(path):
        opener = replayed(resources.enter_context(opener()), resources)
    extension = extension_of(wanted.path)
    with opener() as stream:
        is_workbook, has_tabs = binary_format(stream) is not None, b"\t" in stream.peek(100)
        file = rewritable(stream, options)
    is_own_csv = file and (file.format, extension, has_tabs) == ("whisper-table", "csv", False)
    needs_table = extension in SPREADSHEETS and not is_own_csv
    if file and not needs_table:
        return _as_itself(file, name)
    # These are parsed whole anyway, or too slowly to do it twice.
    read = _held if file or is_workbook else _streamed
    rows = read(partial(_transcripts, opener, options), name, options)
    return (None if needs_table else _as_lines(rows, opener, name, options)) or _as_table(rows, name, wanted)


def read_folder(
    folder: Path, options: ReadOptions, wanted: Wanted, resources: ExitStack, notices: list[str]
) -> Iterator[tuple[str, HypothesisFile]]:
    """Each clip's file, with its name in the corrected folder."""
    named = None if options.format == "folder" else options.format
    clips, skipped = list_clips(folder, named)
    notices += (f"{folder}: " + notice for notice in skipped)
    for clip in clips:
        path, own = folder / clip.name, replace(options, format=named)
        if named is None and clip.extension in PLAIN and not _is_rewritable(path, own):
            own = replace(own, format="text")  # a line or two would pass for a table's header
        file = read_hypothesis_file(path, own, Wanted(keep_columns=wanted.keep_columns), resources)
        yield f"{clip.id}.{TABLE}" if file.format == TABLE else clip.name, file._replace(clip=clip.id)


def _is_rewritable(path: Path, options: ReadOptions) -> bool:
    with open_input(path) as stream:
        return rewritable(stream, options) is not None


@contextmanager
def _transcripts(opener: Opener, options: ReadOptions) -> Iterator[TranscriptReader]:
    with opener() as stream, transcripts_in(stream, options) as reader:
        yield reader


def _held(opener: ReaderOpener, name: str, options: ReadOptions) -> HypothesisRows:
    with opener() as reader:
        return held_rows(reader, name, options)


def _streamed(opener: ReaderOpener, name: str, options: ReadOptions) -> HypothesisRows:
    can_stream = options.readings is None or can_be_read_again(options.readings)
    return (streamed_rows if can_stream else _held)(opener, name, options)


def _as_itself(file: Rewritable, name: str) -> HypothesisFile:
    rows, notices = file.rows, [f"{name}: " + notice for notice in file.notices]
    utterances = [
        [Hypothesis(rows.ids[row], text if file.can_edit(row) else "", None, None, ())]
        for row, text in enumerate(rows.texts)
    ]
    if left := [row for row, text in enumerate(rows.texts) if text and not file.can_edit(row)]:
        why = rows.problems.get(left[0], f"row {rows.ids[left[0]]} cannot be written back")
        count = f"{len(left):,} rows are unchanged; the first: " if len(left) > 1 else "1 row is unchanged: "
        notices.append(f"{name}: {count}" + why)
    return HypothesisFile(utterances, len(utterances), notices, file.format, partial(write_itself, file))


def _as_lines(rows: HypothesisRows, opener: Opener, name: str, options: ReadOptions) -> HypothesisFile | None:
    """For JSON lines and plain lines."""
    if rows.format == "jsonl" and not rows.is_nbest:
        # Read as a document, a result's words and segments are corrected along with its text.
        if rows.key == "text" and _has_whole_results(opener):
            with opener() as stream:
                if document := rewritable(stream, replace(options, format="json")):
                    return _as_itself(document, name)
        write = partial(write_json_lines, opener, options.encoding, rows.key)
    elif rows.format == "text" and not rows.has_ids:
        write = partial(write_lines, rows.blank_lines_after)
    else:
        return None
    return HypothesisFile(rows.utterances(()), rows.utterance_count, rows.notices, rows.format, write)


def _has_whole_results(opener: Opener) -> bool:
    with opener() as stream:
        while block := stream.read(MEGABYTE):
            if _WITHIN_A_RESULT.search(block + stream.peek(1024)):
                return True
    return False


def _as_table(rows: HypothesisRows, name: str, wanted: Wanted) -> HypothesisFile:
    """Segments keep what `score --join` needs to put them in order."""
    kept = [column for column in _TIMING if column in rows.columns and not rows.is_nbest]
    # A rank or a score is that of one hypothesis, and says nothing of its list's result.
    spent = list(filter(orders_a_list, rows.columns)) if rows.is_nbest or rows.is_ranked else []
    others = [column for column in rows.columns if column not in (*kept, *spent)]
    notices = list(rows.notices)
    if wanted.keep_columns:
        kept += others
    elif others:
        shown = ", ".join(repr(one[:30]) for one in others[:_SHOWN_COLUMNS])
        shown += " and more" * (len(others) > _SHOWN_COLUMNS)
        notices.append(
            f"{name}: the output leaves out {shown}; " + option("keep_columns", True) + " keeps every column"
        )
    write = partial(write_table, wanted.path, kept)
    return HypothesisFile(rows.utterances(kept), rows.utterance_count, notices, TABLE, write)
