"""The lists that speech synthesizers train on: `path|speaker|language|text` and its kin, never quoted."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import partial

from jvs.errors import Kind, Problem
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.reading_fit import are_labels
from jvs.formats.tables.shapes import is_audio_path, is_id, is_japanese, is_kana, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import SPEAKER, ReadOptions, Row, Source, parse_lines

Fields = tuple[str, ...]

_SOVITS: Fields = ("id", SPEAKER, "language", "text")  # GPT-SoVITS, Bert-VITS2, Style-Bert-VITS2, MeloTTS
_CLEANED: Fields = (*_SOVITS, "phones", "tones", "word2ph")  # what Bert-VITS2 makes of that
_VITS: Fields = ("id", SPEAKER, "text")
_LJSPEECH: Fields = ("id", "text", "normalized")
_LANGUAGE = re.compile(r"(?i)(?:all_)?(?:ja|jp|jpn|zh|en|ko|kr|yue|es|fr)(?:[-_]\w+)?|japanese|日[文本]語?")
_SAMPLE_ROWS = 50


def _fields(lines: Sequence[str]) -> Fields | None:
    """What the cells between the bars are. Other tables with bars, such as id|text|reading, are csv."""
    rows = [[cell.strip() for cell in line.split("|")] for line in lines[:_SAMPLE_ROWS]]
    if not rows or not _is_name(rows[0][0]) or share(lambda row: row[2:] and _is_name(row[0]), rows) < 0.6:
        return None
    if share(lambda row: row[3:] and _LANGUAGE.fullmatch(row[2]), rows) >= 0.6:
        if share(lambda row: len(row) == len(_CLEANED), rows) > 0.5:
            return _CLEANED
        return _SOVITS if share(lambda row: len(row) == len(_SOVITS), rows) >= 0.5 else None
    pairs = [(row[1], row[2]) for row in rows if len(row) == 3]
    if len(pairs) < 0.6 * len(rows):
        return None
    if share(_is_rewritten, pairs) > 0.5 and share(is_kana, (second for _, second in pairs)) < 0.5:
        return _LJSPEECH
    firsts, seconds = zip(*pairs, strict=True)
    is_numbered = all(map(str.isdecimal, firsts)) and share(is_audio_path, (row[0] for row in rows)) > 0.5
    return _VITS if (is_numbered and any(map(is_japanese, seconds))) or are_labels(firsts, seconds) else None


def _is_name(cell: str) -> bool:
    return "\t" not in cell and (is_id(cell) or "/" in cell or "\\" in cell)


def _is_rewritten(pair: tuple[str, str]) -> bool:
    return SequenceMatcher(None, pair[0][:100], pair[1][:100]).ratio() > 0.5


def is_filelist(lines: Sequence[str]) -> bool:
    return _fields(lines) is not None


def open_filelist(text: TextInput, options: ReadOptions) -> Source:
    width = text.sample[0].count("|") + 1 if text.sample else 0
    fields = _fields(text.sample) or {2: ("id", "text"), 3: _VITS}.get(width, _SOVITS)
    extras = [name for name in fields if name not in ("id", "text")]
    return Source(parse_lines(text, partial(_parse, fields)), has_ids=True, extra_columns=extras)


def _parse(fields: Fields, line: str) -> Row:
    cells = dict(zip(fields, line.rstrip().split("|", len(fields) - 1), strict=False))
    identifier = cells.pop("id").strip()
    if "text" not in cells:
        return Row(identifier, line, problem=Problem(f"is not {'|'.join(fields)}; mend it", kind=Kind.FORMAT))
    text = cells.pop("text")
    return Row(identifier, text, "", {name: cell.strip() for name, cell in cells.items()})


FORMAT = TextFormat(
    name="filelist",
    recognises=is_filelist,
    open=open_filelist,
    borrowed_extensions=(".csv",),
    splits_by_lines=True,
)
