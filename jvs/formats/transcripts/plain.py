"""Plain text: one utterance a line, with no id and no reading."""

from collections.abc import Iterator

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired, split_lines
from jvs.formats.tables.shapes import is_japanese, is_kana, is_katakana, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import Piece, ReadOptions, Row, Source, TranscriptBatch, gather


def open_plain(text: TextInput, options: ReadOptions) -> Source:
    source = Source(_pieces(text), first_line=1)
    if options.format is None and share(_ends_with_reading, text.sample) > 0.8:
        source.notices.append(
            "read each line as text with no reading; if the lines end with readings, put a tab before them"
        )
    return source


def _ends_with_reading(line: str) -> bool:
    *before, last = line.split()
    return bool(before) and (is_katakana(last) or (is_kana(last) and is_japanese(before[-1])))


def _pieces(text: TextInput) -> Iterator[Piece]:
    first = 1
    for chunk in text.chunks():
        lines = split_lines(chunk)
        if lines and DAMAGE not in chunk and all(map(str.strip, lines)):
            batch = TranscriptBatch([""] * len(lines), lines, [""] * len(lines))
            yield Piece(batch, len(chunk), range(first, first + len(lines)))
        else:
            filled = ((number, line) for number, line in enumerate(lines, first) if line.strip())
            yield from gather((number, _row(text, number, line), len(line)) for number, line in filled)
        first += len(lines)


def _row(text: TextInput, number: int, line: str) -> Row:
    return Row("", repaired(line), problem=text.damage_problem(number) if DAMAGE in line else None)


FORMAT = TextFormat(name="text", recognises=lambda lines: True, open=open_plain, splits_by_lines=True)
