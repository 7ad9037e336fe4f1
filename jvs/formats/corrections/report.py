"""What applying reviewed sheets did, and what it could not do."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from jvs.formats.corrections.resaving import id_key
from jvs.formats.corrections.sheets import Content, SheetRow

_SHOWN_LINES = 5
_COUNTED = ("corrected", "confirmed", "dropped", "still_flagged")


@dataclass
class Applied:
    """What some rows met with. Batches, threads and executors each fill one, and these are then merged."""

    counts: Counter[str] = field(default_factory=Counter)
    used: set[str] = field(default_factory=set)  # the places of sheets' lines
    used_groups: set[str] = field(default_factory=set)  # of like lines, by the first one's place
    refused: dict[str, str] = field(default_factory=dict)  # why, by place
    seen_ids: set[str] = field(default_factory=set)  # the keys of the sheets' ids that the input has
    has_numbered_rows: bool = False
    # For a line that only its id ties to the input: the rows that it was applied to.
    targets: dict[str, set[Content]] = field(default_factory=dict)

    def merge(self, other: "Applied") -> None:
        self.counts += other.counts
        self.used |= other.used
        self.refused |= other.refused
        self.seen_ids |= other.seen_ids
        self.has_numbered_rows |= other.has_numbered_rows
        for place, contents in other.targets.items():
            self.targets.setdefault(place, set()).update(contents)


class Report(NamedTuple):
    """For a job's summary. Without sheets, all are empty."""

    counts: dict[str, int]
    unapplied: dict[str, str]
    notices: list[str]


def report_of(rows: Sequence[SheetRow], applied: Applied) -> Report:
    unused = [row for row in rows if not row.is_untouched and row.place not in applied.used]
    unapplied = {row.place: applied.refused.get(row.place) or _why_unused(row, applied) for row in unused}
    counts = {name: applied.counts[name] for name in _COUNTED}
    return Report(counts, unapplied, list(_notices(rows, applied, unapplied)))


def _why_unused(row: SheetRow, applied: Applied) -> str:
    if id_key(row.id) in applied.seen_ids:
        return f"the row {row.id} has changed"
    if applied.has_numbered_rows or not row.id:
        return f"the row of {(row.original or row.content).text[:30]!r} has changed or gone"
    return f"the row {row.id} has gone"


def _notices(rows: Sequence[SheetRow], applied: Applied, unapplied: dict[str, str]) -> Iterator[str]:
    if unapplied:
        lines = [f"{place}: {why}" for place, why in unapplied.items()]
        yield f"Corrections that were not applied: {_listed(lines)}"
    if unedited := [row.place for row in rows if row.decision == "correct" and row.content == row.original]:
        remedy = "edit the text or the reading, or write confirm if the row was right"
        yield f"Rows marked correct, but not edited: {_listed(unedited)}; {remedy}"
    if moved := applied.counts["by_content"]:
        yield f"Rows that were matched by their text and reading alone, not by id or number: {moved:,}"
    if not unapplied and not any(applied.counts.values()):
        yield "No row of the corrections is edited or decided; check that the sheet was saved"


def _listed(lines: Sequence[str]) -> str:
    more = "; …" if len(lines) > _SHOWN_LINES else ""
    return f"{len(lines):,} ({'; '.join(lines[:_SHOWN_LINES])}{more})"
