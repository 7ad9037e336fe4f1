"""Finding the lines of one reviewed sheet that are about a row of the input."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import NamedTuple

from jvs.formats.corrections.old_sheets import fits_reason
from jvs.formats.corrections.resaving import cell_key, id_key, is_converted_id, is_same_cell
from jvs.formats.corrections.sheets import Content, SheetRow


class InputRow(NamedTuple):
    file: str
    id: str
    has_own_id: bool  # rather than its number
    versions: list[Content]  # as given, and then as earlier sheets corrected it


class Sheet:
    """`inputs` are the names of the job's input files."""

    def __init__(self, rows: Sequence[SheetRow], inputs: Sequence[str]) -> None:
        self.rows = rows
        self.ids = {id_key(row.id) for row in rows}
        self.has_converted_ids = any(is_converted_id(row.id) for row in rows)
        self._files = {source: _files_named(source, inputs) for source in {row.source for row in rows}}
        # A key has None for a text where the sheet does not say what the input's is.
        self._by_id: dict[tuple[str, str | None], list[SheetRow]] = defaultdict(list)
        # Lines that differ only in their places are one group, since a log may repeat a row many times.
        self._by_cell: dict[str, dict[SheetRow, list[SheetRow]]] = defaultdict(dict)
        for row in rows:
            texts = {cell_key(one.text) for one in (row.original, row.content)} if row.original else {None}
            for text in texts:
                self._by_id[id_key(row.id), text].append(row)
            alike = row._replace(line=0, id="")
            for cell in {row.original.text} if row.original else set(filter(None, row.content)):
                self._by_cell[cell_key(cell)].setdefault(alike, []).append(row)

    @property
    def cells(self) -> set[str]:
        """The keys of the texts and readings by which `by_content` can find a row."""
        return set(self._by_cell)

    def by_id(self, given: InputRow) -> list[SheetRow]:
        """The lines with the row's id or number that still describe it."""
        key, texts = id_key(given.id), dict.fromkeys(cell_key(version.text) for version in given.versions)
        named = {row.line: row for text in (*texts, None) for row in self._by_id.get((key, text), ())}
        ours = [row for row in named.values() if self._is_from(row, given)]
        found = [row for row in ours if _describes(row, given, is_named=True)]
        if not found and given.has_own_id:  # the input may have these corrections already
            kept = (row for row in ours if row.decision != "drop")
            found = [row for row in kept if is_same_content(row.content, given.versions[-1])]
        return [row for row in found if row.id == given.id] or found

    def by_content(self, given: InputRow) -> list[list[SheetRow]]:
        """Groups of like lines that describe the row, for one whose number moved or whose id was lost."""
        keys = dict.fromkeys(cell_key(cell) for version in given.versions for cell in version)
        groups = {alike: rows for key in keys for alike, rows in self._by_cell.get(key, {}).items()}
        found = [
            rows
            for alike, rows in groups.items()
            if self._is_from(alike, given) and _describes(alike, given, is_named=False)
        ]
        if given.has_own_id:
            found = [[row for row in rows if is_converted_id(row.id)] for rows in found]
        return list(filter(None, found))

    def _is_from(self, row: SheetRow, given: InputRow) -> bool:
        return given.file in self._files[row.source]


def is_same_content(saved: Content, given: Content) -> bool:
    return all(map(is_same_cell, saved, given))


def _describes(row: SheetRow, given: InputRow, *, is_named: bool) -> bool:
    """Whether the reviewer saw this row. `is_named` says that the line has the row's id or number."""
    if row.original:
        return any(is_same_content(row.original, version) for version in given.versions)
    for version in given.versions:
        fits = fits_reason(row, version)
        # Two empty readings do not show that two rows are one.
        shares_a_cell = any(
            saved and is_same_cell(saved, cell) for saved, cell in zip(row.content, version, strict=True)
        )
        if not is_named:
            is_described = bool(fits) and shares_a_cell
        elif row.id == given.id and given.has_own_id:
            is_described = fits is not False
        elif fits and row.suggestion:  # which pins down the whole reading
            is_described = True
        else:
            is_described = fits is not False and shares_a_cell
        if is_described:
            return True
    return False


def _files_named(source: str, inputs: Sequence[str]) -> set[str]:
    """The inputs that a sheet's source file may be. They may have been moved, renamed or joined since."""
    if not source:
        return set(inputs)
    same_path = {name for name in inputs if os.path.normpath(name) == os.path.normpath(source)}
    # A Windows path is cut at either kind of slash.
    same_name = {name for name in inputs if PureWindowsPath(name).name == PureWindowsPath(source).name}
    return same_path or same_name or set(inputs)
