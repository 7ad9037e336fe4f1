"""Lines of an audio file's path, an id and the text, as FunASR's scripts write. The id may come first."""

import re
from collections.abc import Sequence

from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import audio_name, is_audio_path, is_id
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, parse_lines

_PATH = "path"
# Such as 100 or 5G, which a sentence that is cut into words may start with.
_NUMBER = re.compile(r"\d[\d.,:]*[A-Za-z%]{0,2}")


def is_funasr(lines: Sequence[str]) -> bool:
    """With a tab after the first word it is a table, whose columns can be chosen."""
    rows = [_parse(line) for line in lines if "\t" not in line[: line.find(" ")]]
    named = [row.id for row in rows if not row.problem and _is_id_of(row.id, row.extras[_PATH])]
    return len(named) > 0.6 * len(lines) and len(set(named)) > len(named) / 2


def _is_id_of(name: str, path: str) -> bool:
    return audio_name(name) == audio_name(path) or (is_id(name) and not _NUMBER.fullmatch(name))


def open_funasr(text: TextInput, options: ReadOptions) -> Source:
    return Source(parse_lines(text, _parse), has_ids=True, extra_columns=[_PATH])


def _parse(line: str) -> Row:
    first, second, text = (*line.rstrip().split(None, 2), "", "", "")[:3]
    path, name = (first, second) if is_audio_path(first) else (second, first)
    if not (is_audio_path(path) and name):
        return Row("", line, problem="is not: path id text")
    return Row(name, text, "", {_PATH: path})


FORMAT = TextFormat(name="funasr", recognises=is_funasr, open=open_funasr, splits_by_lines=True)
