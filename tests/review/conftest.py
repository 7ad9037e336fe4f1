import csv
import json

import openpyxl
import pytest

import jvs


class Desk:
    """Does what a user and a reviewer do, in one folder."""

    def __init__(self, folder):
        self.folder = folder

    def input(self, rows, header="id text reading", name="in.tsv"):
        lines = ["\t".join(row) + "\n" for row in [header.split(), *rows]]
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text("".join(lines), "utf-8")
        return self.folder / name

    def sheet(self, source, name="sheet.csv", **options):
        jvs.normalize_file(source, self.folder / "unused", review=self.folder / name, **options)
        return self.folder / name

    def lines(self, sheet):
        with sheet.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def save(self, sheet, lines, encoding="utf-8-sig"):
        with sheet.open("w", encoding=encoding, errors="replace", newline="") as file:
            writer = csv.DictWriter(file, list(lines[0]))
            writer.writeheader()
            writer.writerows(lines)
        return sheet

    def edit(self, sheet, edits):
        """`edits` has new cells by column name, for rows counted from 0."""
        if sheet.suffix == ".xlsx":
            workbook = openpyxl.load_workbook(sheet)
            names = [cell.value for cell in workbook.active[1]]
            for row, cells in edits.items():
                for name, value in cells.items():
                    workbook.active.cell(row + 2, names.index(name) + 1, value)
            workbook.save(sheet)
            return sheet
        return self.save(sheet, [line | edits.get(at, {}) for at, line in enumerate(self.lines(sheet))])

    def run(self, source, *sheets, **options):
        """The text and reading of each row, or None if it is dropped. The rest is left in attributes."""
        output = self.folder / "out.jsonl"
        self.summary = jvs.normalize_file(source, output, corrections=sheets, **options)
        self.records = [json.loads(line) for line in output.read_text("utf-8").splitlines()]
        self.statuses = [record["status"] for record in self.records]
        return [
            None if record["reason"] == "dropped in review" else (record["text"], record["reading"])
            for record in self.records
        ]


@pytest.fixture
def desk(tmp_path, normalizer):
    return Desk(tmp_path)
