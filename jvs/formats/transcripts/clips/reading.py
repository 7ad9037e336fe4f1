"""One file of a folder as rows: a clip's sentence, a recording's segments, or a table with its own ids."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from jvs.errors import InputError, Kind, Problem
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.files.streams import open_input
from jvs.formats.tables.shapes import audio_name, is_japanese, share
from jvs.formats.transcripts.clips.listing import PLAIN, ClipFile
from jvs.formats.transcripts.detection import open_source
from jvs.formats.transcripts.records import RECORDING, START, ReadOptions, Row, Source
from jvs.formats.transcripts.registry import FORMATS
from jvs.formats.transcripts.trn import ALTERNATIVES
from jvs.formats.transcripts.words import are_cut_into_words
from jvs.formats.vocabularies.tokens import TAGGED_WORD, is_silence

_MOST_BYTES = 1 << 26
# The lines of a file up to this size are one utterance. Those of a longer one are a recording's segments.
_CLIP_CHARACTERS = 500
# These formats take a sentence such as "100 円" or "はい,そうです" for columns.
_GUESSERS = ("csv", "kaldi", "ruby", "trn")
_TIMED_LABEL = re.compile(r"\s*\d+(?:\.\d+)?\s+\d+(?:\.\d+)?\s+(\S.*)").fullmatch
_LOOKS_STRUCTURED = re.compile(r"^\s*[ -~]|[\t|]|-->").search


@dataclass
class Clip:
    file: str
    id: str
    #: Each with its line.
    rows: list[tuple[int, Row]] = field(default_factory=list)
    has_segments: bool = False
    encoding: str | None = None
    column_names: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    #: Why the whole file is unusable. It is also the problem of the file's one row.
    error: InputError | None = None


def read_clips(folder: Path, files: Sequence[ClipFile], options: ReadOptions) -> list[Clip]:
    """A few characters may not show their encoding. Such a file is taken to be like the others."""
    clips = [_attempt(folder, file, options, is_alone=len(files) == 1) for file in files]
    legacy = Counter(clip.encoding for clip in clips if clip.encoding in ("cp932", "euc_jp"))
    if options.encoding is None and legacy:
        usual = replace(options, encoding=legacy.most_common(1)[0][0])
        for at, clip in enumerate(clips):
            if clip.error and clip.error.kind is Kind.ENCODING:
                clips[at] = _attempt(folder, files[at], usual, is_alone=False)
    return clips


def _attempt(folder: Path, file: ClipFile, options: ReadOptions, *, is_alone: bool) -> Clip:
    path, clip = folder / file.name, Clip(file.name.encode("utf-8", "replace").decode(), file.id)
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise InputError("it is not a file of one recording's words; move it, or name it by itself", path)
        if file.extension not in PLAIN or options.columns or options.format not in (None, "text"):
            _read_detected(clip, path, options, is_alone=is_alone)
        else:
            _read_plain(clip, path, options, is_alone=is_alone)
    except InputError as error:
        problem = Problem(f"line {error.line}: " if error.line else "", error.detail)
        clip.rows, clip.error = [(error.line or 1, Row(file.id, "", problem=problem))], error
    clip.rows = clip.rows or [(1, Row(file.id, ""))]  # nothing was recognized
    return clip


def _read_plain(clip: Clip, path: Path, options: ReadOptions, *, is_alone: bool) -> None:
    """A .txt file holds the words, unless it clearly is in some format."""
    with open_input(path) as stream:
        text = TextInput(stream, options.encoding)
        lines = list(text.numbered_lines())
    clip.encoding = text.encoding
    if path.suffix.lower() == ".lab" and lines and all(_TIMED_LABEL(line) for _, line in lines):
        lines = _labelled_words(lines, path)
    elif (
        options.format is None
        and _may_have_format(text.sample)
        and _read_detected(clip, path, options, is_alone=is_alone, spares_sentences=True)
    ):
        return
    rows = [
        (
            number,
            Row("", repaired(line).strip(), problem=text.damage_problem(number) if DAMAGE in line else None),
        )
        for number, line in lines
    ]
    if len(rows) == 1 and (parts := rows[0][1].text.split(None, 1)) and _is_own_name(parts, clip):
        rows = [(rows[0][0], rows[0][1]._replace(text="".join(parts[1:])))]
    if len(rows) > 1 and sum(len(row.text) for _, row in rows) <= _CLIP_CHARACTERS:
        problem = next((row.problem for _, row in rows if row.problem), None)
        rows = [(rows[0][0], Row("", " ".join(row.text for _, row in rows), problem=problem))]
    _name_rows(clip, rows, are_segments=len(rows) > 1)


def _is_own_name(parts: list[str], clip: Clip) -> bool:
    """A clip may be named for its words, or be 100.txt and say 100 円."""
    name = audio_name(parts[0])
    return (
        name == audio_name(clip.id)
        and len(parts) > 1
        and not name.isalpha()
        and not is_japanese(name)
        and (not name.isdecimal() or name.startswith("0"))
    )


def _may_have_format(lines: Sequence[str]) -> bool:
    """Most clips start with a Japanese word, and need no detection."""
    words = " ".join(lines[:3]).split()[:3]
    return (
        any(map(_LOOKS_STRUCTURED, lines))
        or are_cut_into_words(lines)
        or any(map(TAGGED_WORD.fullmatch, words))
    )


def _labelled_words(lines: list[tuple[int, str]], path: Path) -> list[tuple[int, str]]:
    """From HTK's or Audacity's `start end label`."""
    labels = [(number, line.split(None, 2)[2].strip()) for number, line in lines]
    words = [(number, label) for number, label in labels if not is_silence(label)]
    if words and share(lambda word: is_japanese(word[1]), words) < 0.5:
        raise InputError(
            "it holds the times of phones, not words; give the transcripts", path, kind=Kind.FORMAT
        )
    return words


def _read_detected(
    clip: Clip, path: Path, options: ReadOptions, *, is_alone: bool, spares_sentences: bool = False
) -> bool:
    """With `spares_sentences`, False if the lines are better taken as they are."""
    with ExitStack() as resources:
        format, source = open_source(resources.enter_context(open_input(path)), options, resources)
        rows = [
            (line, Row(row.id, row.text, row.reading, row.extras, row.problem))
            for piece in source.pieces
            for line, row in zip(piece.lines, piece.rows, strict=True)
        ]
    if spares_sentences and _is_mistaken(format, {row.id for _, row in rows}, clip):
        return False
    if not FORMATS[format].has_alternatives:
        rows = [(line, row._replace(extras=_without(row, ALTERNATIVES))) for line, row in rows]
    clip.encoding, clip.column_names, clip.notices = source.encoding, source.column_names, source.notices
    _take_rows(clip, source, rows, is_alone=is_alone)
    return True


def _is_mistaken(format: str, ids: set[str], clip: Clip) -> bool:
    """Whether detection took sentences for a header or for columns. Real ids show that it did not."""
    if format not in _GUESSERS:
        return format == "text" or (format == "tsv" and not ids)
    names = {name for name in ids if name and not (name.isdecimal() and name[0] != "0")}
    return len(names) < 2 and set(map(audio_name, names)) != {audio_name(clip.id)}


def _take_rows(clip: Clip, source: Source, rows: list[tuple[int, Row]], *, is_alone: bool) -> None:
    """The file's name is the id of one utterance or N-best list. The rows of a list keep their own."""
    is_ranked = any(str(row.extras.get("rank", 1)) != "1" for _, row in rows)
    is_timed = any(START in row.extras for _, row in rows)
    has_one_id = len({row.id for _, row in rows}) == 1
    if source.has_segments or (not source.has_ids and len(rows) > 1 and not is_ranked):
        _name_rows(clip, rows, are_segments=True)
    elif not source.has_ids or (has_one_id and not is_alone and not is_timed):
        _name_rows(clip, rows, are_segments=False)
    else:
        own = {RECORDING: clip.id} if is_timed else {}
        clip.rows = [
            (line, row._replace(id=row.id or f"{clip.id}-{line}", extras={**own, **row.extras}))
            for line, row in rows
        ]


def _without(row: Row, column: str) -> dict[str, object]:
    return {name: value for name, value in row.extras.items() if name != column}


def _name_rows(clip: Clip, rows: list[tuple[int, Row]], *, are_segments: bool) -> None:
    clip.has_segments = are_segments
    if not are_segments:
        clip.rows = [(line, row._replace(id=clip.id)) for line, row in rows]
    elif len({str(row.extras.get(RECORDING)) for _, row in rows}) > 1:  # as an stm of several recordings
        clip.rows = rows
    else:
        clip.rows = [
            (line, row._replace(id=f"{clip.id}-{number}", extras={**row.extras, RECORDING: clip.id}))
            for number, (line, row) in enumerate(rows, 1)
        ]
