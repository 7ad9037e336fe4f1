"""All that `correct` keeps of its results, which does not grow with their number."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from jvs.correction.records import Correction
from jvs.jobs.hypothesis_input import Hypothesis
from jvs.jobs.table_output import RowWriter
from jvs.reports.correction_pages import ChangesPage


class CorrectedBatch(NamedTuple):
    labels: Sequence[str]
    best: list[Hypothesis]
    results: list[Correction]
    unlisted: list[int]  # the results that a closed list had no word for


@dataclass
class Tally:
    page: ChangesPage | None
    list_changes: RowWriter | None = None
    utterances: int = 0
    changed: int = 0
    reasons: Counter[str] = field(default_factory=Counter)
    unlisted: int = 0
    first_unlisted: str = ""

    def add(self, batch: CorrectedBatch) -> None:
        changed = [pair for pair in zip(batch.labels, batch.results, strict=True) if pair[1].changes]
        self.utterances += len(batch.results)
        self.changed += len(changed)
        self.reasons.update(change.reason for _, result in changed for change in result.changes)
        if batch.unlisted and not self.unlisted:
            self.first_unlisted = batch.labels[batch.unlisted[0]]
        self.unlisted += len(batch.unlisted)
        if self.list_changes:
            self.list_changes([(label, *change) for label, result in changed for change in result.changes])
        if self.page:
            self.page.add(changed)

    def notices(self) -> list[str]:
        if not self.unlisted:
            return []
        if self.unlisted == 1:
            return [
                f"1 utterance sounds like no listed word, and is unchanged; its id is {self.first_unlisted}"
            ]
        cause = f"{self.unlisted:,} utterances sound like no listed word, and are unchanged"
        return [f"{cause}; the first has the id {self.first_unlisted}"]
