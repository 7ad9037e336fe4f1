"""Writing subtitles and recognizers' output back with other words, and every other byte as it was."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jvs.errors import InputError, Kind
from jvs.formats.files.limits import DOCUMENT, LINE
from jvs.formats.files.lines import TextInput, whole_text
from jvs.formats.files.patching import Patch, patched
from jvs.formats.files.streams import ByteInput
from jvs.formats.transcripts.detection import stream_format
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.reader import TranscriptReader
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.segments.excerpts import Excerpt
from jvs.formats.transcripts.segments.rows import Segment

_LINE_END = re.compile(r"\r*\n|\r")
_NOT_ON_ONE_LINE = re.compile(r"[\r\n\t]")


class Edit(NamedTuple):
    """Replace `text[start:end]` of a row, as the reader gives it."""

    start: int
    end: int
    replacement: str


class Rewritable:
    """A whole file in memory. `rows`, `format`, `has_segments` and `notices` are as the reader gives them."""

    def __init__(self, data: bytes, path: str, format: TextFormat, options: ReadOptions) -> None:
        assert format.locate
        text = TextInput(ByteInput(io.BytesIO(data), path), options.encoding)
        self._data, self._path, self._located = data, path, format.locate(text, options)
        self._encoding = text.encoding or "utf-8"
        reader = TranscriptReader(format.name, self._located.source, None)
        self.rows, _ = reader.whole()
        self.format, self.has_segments, self.notices = format.name, reader.has_segments, reader.notices

    def can_edit(self, row: int) -> bool:
        """Not a row with a problem, or one whose text is a number in the JSON."""
        return (
            row not in self.rows.problems
            and self._located.segments[row].text.text == self.rows.texts[row] != ""
        )

    def rewritten(self, edits: Sequence[Sequence[Edit]]) -> bytes:
        """The file with each row's edits, which must not overlap.

        Raises:
            InputError: The file's encoding lacks a character of a replacement.
        """
        patches: list[Patch] = []
        for row, (segment, changes) in enumerate(zip(self._located.segments, edits, strict=True)):
            if changes and not self.can_edit(row):
                raise ValueError(f"row {row} cannot be edited")
            patches += _patches(segment, _narrowed(segment.text.text, changes))
        document, escaped = self._located.document, self._located.escaped
        patches = [
            patch._replace(text=escaped(patch.text))
            for patch in _merged(sorted(patches, key=lambda p: p[:2]))
        ]
        patches = [_with_emptied_line(document, patch) for patch in patches]
        try:
            return patched(self._data, self._encoding, document, patches)
        except UnicodeError as error:
            lacking = error.object[error.start : error.end] if isinstance(error, UnicodeEncodeError) else None
            cause = f"{lacking!r} cannot be written in {self._encoding}" if lacking else "it mixes encodings"
            raise InputError(
                f"{cause}; save the file as UTF-8 first", self._path, kind=Kind.ENCODING
            ) from None


def rewritable(stream: ByteInput, options: ReadOptions) -> Rewritable | None:
    """None if the format is not one of these. The stream is then still unread, for `transcripts_in`."""
    size = 1 << 20
    while len(head := stream.peek(size)) == size and (last_end := _last_line_end(head)) < size // 2:
        if size - last_end > LINE.bytes:
            raise LINE.error(stream.path, (head.count(b"\n") or head.count(b"\r")) + 1)
        size += min(size, LINE.bytes // 8)
    format = stream_format(ByteInput(io.BytesIO(head), stream.path), options)
    if not (isinstance(format, TextFormat) and format.locate):
        return None
    return Rewritable(whole_text(stream, DOCUMENT), stream.path, format, options)


def _last_line_end(data: bytes) -> int:
    return max(data.rfind(b"\n"), data.rfind(b"\r"))


def _narrowed(text: str, edits: Sequence[Edit]) -> Iterator[Edit]:
    """Without the characters at either end that stay."""
    done = 0
    for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
        if not done <= start <= end <= len(text) or _NOT_ON_ONE_LINE.search(new):
            raise ValueError(
                f"the edit {(start, end, new)} overlaps another, leaves the text or breaks its line"
            )
        done = end
        while start < end and new and text[start] == new[0]:
            start, new = start + 1, new[1:]
        while start < end and new and text[end - 1] == new[-1]:
            end, new = end - 1, new[:-1]
        if start < end or new:
            yield Edit(start, end, new)


def _patches(segment: Segment, edits: Iterator[Edit]) -> Iterator[Patch]:
    for edit in edits:
        for parts in ([(0, segment.text)], *segment.copies):
            yield from _applied(edit, parts)


def _applied(edit: Edit, parts: Sequence[tuple[int, Excerpt]]) -> Iterator[Patch]:
    """New characters take the places of the old one by one, so markup and words' times stay where they were.

    A copy that holds only some of the old ones, such as one line of two, gets their share.
    """
    start, end, new = edit
    for offset, excerpt in parts:
        if start == end and (offset < start <= offset + len(excerpt) or start == offset == 0):
            place = excerpt.ends[start - offset - 1] if start else excerpt.starts[0]
            yield Patch(place, place, new)
        for at in range(max(start, offset), min(end, offset + len(excerpt))):
            text = new[at - start : None if at == end - 1 else at - start + 1]
            yield Patch(excerpt.starts[at - offset], excerpt.ends[at - offset], text)


def _merged(patches: Sequence[Patch]) -> list[Patch]:
    merged: list[Patch] = []
    for patch in patches:
        if merged and merged[-1].end == patch.start:
            patch = Patch(merged[-1].start, patch.end, merged.pop().text + patch.text)
        merged.append(patch)
    return merged


def _with_emptied_line(document: str, patch: Patch) -> Patch:
    """An empty line would end its cue, so it goes too."""
    starts_line = not patch.text and patch.start < patch.end and document[patch.start - 1] in "\r\n"
    line_end = _LINE_END.match(document, patch.end) if starts_line else None
    return patch._replace(end=line_end.end()) if line_end else patch
