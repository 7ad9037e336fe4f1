"""Which column of a table holds what: from the options, then the header, then the content."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from jvs.errors import InputError, Kind, Message, option
from jvs.formats.files.lines import repaired
from jvs.formats.tables.column_guess import fits_as_readings, guess_roles, holds_readings, text_column
from jvs.formats.tables.column_names import ROLES, best_named, positions_of, sheet_columns, written_by_jvs
from jvs.formats.tables.header import (
    Cells,
    column_number,
    count_odd_cells,
    filled_cells,
    find_header,
    find_named_header,
    stands_out,
)
from jvs.formats.tables.shapes import is_japanese
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.words import are_cut_into_words

_MOST_COLUMNS = 1000


class Record(NamedTuple):
    """One row of a table, and the line on which it starts."""

    line: int
    cells: list[str]


@dataclass
class Layout:
    """The meaning of a table's columns, by 0-based position."""

    roles: dict[str, int]
    extras: dict[str, int] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    header: list[str] = field(default_factory=list)
    #: Rows up to and including this line are the title and the header.
    header_line: int = 0
    titles: list[list[str]] = field(default_factory=list)
    #: In a review sheet, the places of its own columns, which are among the ignored ones.
    sheet_columns: dict[str, int] = field(default_factory=dict)
    path: str = ""
    text_is_cut: bool = False
    notices: list[str] = field(default_factory=list)


def is_blank(cells: Cells) -> bool:
    return not "".join(cells).strip()


def usual_width(rows: Sequence[Cells]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=1)


def find_layout(sample: Sequence[Record], options: ReadOptions, path: str) -> Layout:
    """Work out the layout from a table's first non-blank rows."""
    rows = [list(map(repaired, record.cells[:_MOST_COLUMNS])) for record in sample]
    if not rows:
        return Layout({"text": 0})
    position = find_header(rows, options)
    if position is None:
        layout = _headerless_layout(rows, options, path, sample[0].line)
    else:
        header, line = [name.strip() for name in rows[position]], sample[position].line
        # Where only the row's looks made it a header, its names say nothing, and the content still decides.
        is_by_content = (
            options.header is None
            and all(column_number(column) for column in options.columns.values())
            and find_named_header(rows) is None
            and not stands_out(rows[position], rows[position + 1 :])
        )
        titles, rows = rows[:position], rows[position + 1 :]
        if is_by_content:
            layout = _layout_under_unknown_names(header, rows, options, path, line)
        else:
            layout = _named_layout(header, rows, options, path, line)
        layout.header, layout.header_line, layout.titles = header, line, titles
        layout.notices[:0] = [
            f"skipped line {record.line} above the header: {' '.join(title).strip()[:40]!r}"
            for record, title in zip(sample, titles, strict=False)
        ]
    if "reading" not in layout.roles:
        layout.text_is_cut = are_cut_into_words(filled_cells(rows, layout.roles["text"]))
    return layout


def _given_roles(names: Cells, width: int, options: ReadOptions, path: str, line: int) -> dict[str, int]:
    roles: dict[str, int] = {}
    for role, column in options.columns.items():
        number = column_number(column)
        found = positions_of(str(column), names) if number is None else [number - 1]
        if not found or not 0 <= found[0] < width:
            choices = f"one of {_listed(names)}, or " if names else ""
            remedy = "give " + option(f"{role}_column") + f" {choices}a number from 1 to {width}"
            raise InputError(f"there is no column {column!r}; " + remedy, path, line, kind=Kind.COLUMNS)
        if found[0] in roles.values():
            message = f"column {column!r} is given twice; give " + option(f"{role}_column") + " another one"
            raise InputError(message, path, line, kind=Kind.COLUMNS)
        roles[role] = _only(found, role, names, path, line)
    return roles


def _only(found: list[int], role: str, names: Cells, path: str, line: int) -> int:
    # In jvs's own files, a second column of the same name is one that was carried through.
    if len(found) > 1 and not written_by_jvs(names):
        columns = " and ".join(f"{index + 1} ({names[index]})" for index in found)
        remedy = "choose by number with " + option(f"{role}_column")
        raise InputError(
            f"columns {columns} could each be the {role}; " + remedy, path, line, kind=Kind.COLUMNS
        )
    return found[0]


def _listed(names: Cells) -> str:
    return ", ".join(repr(name[:30]) for name in names[:20] if name)


def _named_layout(header: Cells, rows: Sequence[Cells], options: ReadOptions, path: str, line: int) -> Layout:
    roles = _given_roles(header, len(header), options, path, line)
    for role in ROLES:
        if role not in roles and (found := best_named(role, header, roles.values())):
            roles[role] = _only(found, role, header, path, line)
    own = sheet_columns(header)
    layout = Layout(roles, ignored={*written_by_jvs(header), *own.values()}, sheet_columns=own, path=path)
    columns = {
        index: filled_cells(rows, index) for index in range(len(header)) if index not in layout.ignored
    }
    if "text" not in roles:
        _guess_under_header(layout, header, columns, rows, path, line)
    for index, cells in columns.items():
        if index not in layout.roles.values() and (header[index] or cells):
            layout.extras[_unused_name(header[index] or f"column_{index + 1}", layout)] = index
    if "reading" not in layout.roles and options.readings is None:
        layout.notices += [
            f"column {name!r} looks like readings but is unused; to use it, give "
            + option("reading_column", index + 1)
            for name, index in layout.extras.items()
            if holds_readings(columns[index]) and fits_as_readings(rows, layout.roles["text"], index)
        ]
    if len(header) == 1 and options.header is None and not header[0].isascii():
        layout.notices.append(
            f"took {header[0]!r} on line {line} as a header; if it is not, give " + option("header", False)
        )
    return layout


def _guess_under_header(
    layout: Layout, header: Cells, columns: dict[int, list[str]], rows: Sequence[Cells], path: str, line: int
) -> None:
    known = layout.roles
    free = {index: cells for index, cells in columns.items() if index not in known.values() and header[index]}
    if "reading" in known or ("id" in known and len(free) == 1):
        text = text_column(free)
        roles = None if text is None else {**known, "text": text}
    else:
        roles = guess_roles(columns, known, rows)
    # Beside a known name, a column with no Japanese is more likely a speaker or a date than the text.
    if roles is None or (known and (cells := columns[roles["text"]]) and not any(map(is_japanese, cells))):
        message = f"cannot tell which of {_listed(header)} is the text; name it with " + option("text_column")
        raise InputError(message, path, line, kind=Kind.COLUMNS)
    layout.roles = roles
    guessed = ", ".join(f"{header[roles[role]]!r} as the {role}" for role in roles if role not in known)
    notice = f"took line {line} as the header, and {guessed}; " + option("text_column") + " chooses another"
    layout.notices.append(Message(notice, kind=Kind.GUESSED_IDS if "id" in roles.keys() - known else None))


def _layout_under_unknown_names(
    header: Cells, rows: Sequence[Cells], options: ReadOptions, path: str, line: int
) -> Layout:
    known = _given_roles(header, len(header), options, path, line)
    columns = {index: filled_cells(rows, index) for index in range(len(header))}
    if (roles := guess_roles(columns, known, rows)) is None:
        return _named_layout(header, rows, options, path, line)
    if "reading" not in roles and columns.get(roles["text"] + 1) == [] and options.readings is None:
        roles["reading"] = roles["text"] + 1  # Empty so far, but later rows may fill it.
    layout = Layout(roles, path=path)
    for index, cells in columns.items():
        if index not in roles.values() and (header[index] or cells):
            layout.extras[_unused_name(header[index] or f"column_{index + 1}", layout)] = index
    guessed = "".join(
        f", {header[roles[role]]!r} as the {role}" for role in ROLES if role in roles.keys() - known
    )
    notice = f"took line {line} as the header{guessed}; if it is a row, give " + option("header", False)
    layout.notices.append(Message(notice, kind=Kind.GUESSED_IDS if "id" in roles.keys() - known else None))
    return layout


def _unused_name(name: str, layout: Layout) -> str:
    candidate, copy = name, 1
    while candidate in layout.extras:
        copy += 1
        candidate = f"{name}_{copy}"
    return candidate


def _headerless_layout(rows: Sequence[Cells], options: ReadOptions, path: str, line: int) -> Layout:
    known = _given_roles([], max(map(len, rows)), options, path, line)
    width = max([usual_width(rows), *(index + 1 for index in known.values())])
    columns = {index: filled_cells(rows, index) for index in range(width)}
    # Rows without a reading often lack its cell too, and they may be the majority.
    if holds_readings(last := filled_cells(rows, width)) and not holds_readings(columns[width - 1]):
        columns[width] = last
    roles = guess_roles(columns, known, rows)
    if roles is None:
        choices = option("id_column") + ", " + option("text_column") + ", " + option("reading_column")
        raise InputError(
            f"there is no header, and the cells ({_listed(rows[0])}) do not show which is the id, the text "
            "and the reading; add a header, or number them with " + choices,
            path,
            line,
            kind=Kind.COLUMNS,
        )
    if "reading" not in roles and columns.get(roles["text"] + 1) == [] and options.readings is None:
        roles["reading"] = roles["text"] + 1  # Empty so far, but later rows may fill it.
    extras = {f"column_{i + 1}": i for i, cells in columns.items() if cells and i not in roles.values()}
    layout = Layout(roles, extras)
    if len(rows) > 1 and is_blank(rows[0][1:]) and not any(is_blank(row[1:]) for row in rows[-3:]):
        layout.notices.append(
            f"kept line {line} as a row; if it is a title, delete it or add a header below it"
        )
    elif options.header is None and len(rows) > 2 and count_odd_cells(rows[0], rows[1:]):
        notice = f"kept line {line} as a row, though it is unlike the others; if it is a header, give "
        layout.notices.append(notice + option("header", True))
    positions = [roles[role] for role in ROLES if role in roles]
    if roles != known and (extras or positions != sorted(positions)):
        guessed = ", ".join(f"column {roles[role] + 1} as the {role}" for role in ROLES if role in roles)
        notice = f"there is no header; took {guessed}; the column options choose others"
        layout.notices.append(Message(notice, kind=Kind.GUESSED_IDS if "id" in roles else None))
    return layout
