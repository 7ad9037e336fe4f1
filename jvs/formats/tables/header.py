"""Finding a table's header row, below any title, without mistaking data for it."""

import re
from collections.abc import Sequence

from jvs.formats.tables.column_names import ROLES, best_named, fold, positions_of, role_of
from jvs.formats.tables.shapes import has_digit, has_kana, is_id, is_japanese, is_kana, share
from jvs.formats.transcripts.records import ReadOptions

Cells = Sequence[str]

_MOST_TITLE_ROWS = 20
_LONGEST_NAME = 30
# How the names of columns end, as `fold` leaves them: 管理番号, お客様の発言, customer_said.
_NAME_ENDING = re.compile(
    "(番号|コード|名|名称|内容|発言|発話|発声|音声|音|文|文言|表記|テキスト|起こし|結果|話者|担当者?|日時|備考|区分"
    r"|id|no|number|code|name|text|said|speech|speaker|transcript|content|label|audio|clip)\d?(\(.*\))?$"
)


def column_number(column: str | int) -> int | None:
    """The 1-based number that a column option gives, or None if it gives a name."""
    if isinstance(column, int):
        return column
    return int(column) if column.isascii() and column.isdigit() and len(column) < 10 else None


def filled_cells(rows: Sequence[Cells], index: int) -> list[str]:
    """The cells of one column that hold something, trimmed and cut to a length worth looking at."""
    return [cell[:200] for row in rows if index < len(row) and (cell := row[index].strip())]


def find_header(rows: Sequence[Cells], options: ReadOptions) -> int | None:
    """The index of the header among a table's first non-blank rows, if it has one."""
    if options.header is False or not rows:
        return None
    wanted = [str(column) for column in options.columns.values() if column_number(column) is None]
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if wanted and all(positions_of(name, row) for name in wanted):
            return index
    if (named := find_named_header(rows)) is not None:
        return named
    first = _first_table_row(rows)
    row, below = rows[first], rows[first + 1 :]
    return first if options.header or wanted or stands_out(row, below) or are_names(row, below) else None


def find_named_header(rows: Sequence[Cells]) -> int | None:
    """The index of a header that has one of the usual column names."""
    first = _first_table_row(rows)
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        roles = {role_of(cell) for cell in row} - {None}
        if len(roles) > 1 and not any(
            _is_data(above, rows[index + 1 :] or [above]) for above in rows[:index]
        ):
            return index
    return first if rows and _has_one_name(rows[first], rows[first + 1 :]) else None


def _count_filled(row: Cells) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _first_table_row(rows: Sequence[Cells]) -> int:
    """Titles fill one cell, where the table below them fills several."""
    if share(lambda row: _count_filled(row) > 1, rows) < 0.3:
        return 0
    if (
        len(rows[0]) == 2 and not rows[0][0] and role_of(rows[0][1]) == "text"
    ):  # pandas leaves its index unnamed
        return 0
    return next((index for index, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _count_filled(row) > 1), 0)


def _is_data(row: Cells, below: Sequence[Cells]) -> bool:
    """Does the row have a reading in the column of readings, or an id in the column of ids?"""
    return _count_filled(row) > 1 and any(
        looks_like(cell.strip()[:200]) and share(looks_like, filled_cells(below, index)) > 0.6
        for index, cell in enumerate(row)
        if role_of(cell) != "reading"
        for looks_like in ((is_kana, is_id) if index == 0 else (is_kana,))
    )


def _has_one_name(row: Cells, below: Sequence[Cells]) -> bool:
    """One usual name is weak evidence: 表記 ヒョウキ and 読み ヨミ are rows of a word list."""
    if _count_filled(row) == 1:
        return any(role_of(cell) == "text" for cell in row)
    roles = [role_of(cell) for cell in row if cell.strip()]
    if roles.count("reading") > 1 and len(roles) <= 3:
        return False
    if any(roles):
        return not _is_data(row, below or [row])
    # 駅名カナ is a name, but the reading サカナ is not.
    compounds = [row[index] for role in ROLES for index in best_named(role, row)]
    return bool(below) and any(not is_kana(name) for name in compounds) and not _is_data(row, below)


def stands_out(row: Cells, below: Sequence[Cells]) -> bool:
    """Unknown names: distinct labels, one of them with no kana above a column of readings."""
    labels = [cell.strip() for cell in row if cell.strip()]
    if len(below) < 2 or len(set(labels)) < max(2, len(labels)) or _is_data(row, below):
        return False
    return not any(len(label) > _LONGEST_NAME or has_digit(label) for label in labels) and any(
        cell.strip() and not has_kana(cell) and share(is_kana, filled_cells(below, index)) > 0.9
        for index, cell in enumerate(row)
        if index > 0
    )


def are_names(row: Cells, below: Sequence[Cells]) -> bool:
    """Unknown names by other signs. It takes two, since a row that is taken for a header is lost."""
    labels = [cell.strip() for cell in row if cell.strip()]
    if not below or len(set(labels)) < max(2, len(labels)) or max(map(len, labels)) > _LONGEST_NAME:
        return False
    odd_cells = count_odd_cells(row, below)
    # A text may end as names do, as お問い合わせ内容 and 電話番号 do. An id hardly can.
    named = [index for index, cell in enumerate(row) if _NAME_ENDING.search(fold(cell.strip()))]
    names_ids = any(share(is_id, filled_cells(below, index)) > 0.9 for index in named)
    return odd_cells > 1 or (odd_cells > 0 and names_ids)


def count_odd_cells(row: Cells, below: Sequence[Cells]) -> int:
    """Those that are no id above ids, no kana above readings, or no Japanese above Japanese.

    None counts in a row that has an id above ids, or a reading above readings and no name above the ids.
    """
    count, has_reading, names_ids = 0, False, False
    for index, cell in enumerate(row):
        label, cells = cell.strip()[:200], filled_cells(below, index)
        kind = next((test for test in (is_id, is_kana, is_japanese) if share(test, cells) > 0.9), None)
        if not (label and kind):
            continue
        is_name = bool(_NAME_ENDING.search(fold(label)))
        if kind is is_id and is_id(label) and (has_digit(label) or not is_name):
            return 0
        names_ids |= kind is is_id and is_name
        has_reading |= kind is is_kana and is_kana(label)
        count += kind is is_id or not kind(label)
    return 0 if has_reading and not names_ids else count
