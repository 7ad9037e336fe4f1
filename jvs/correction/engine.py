"""Correct N-best lists, a batch at a time."""

from collections.abc import Iterable
from typing import NamedTuple

from jvs.correction.choosing import Judged, choose
from jvs.correction.closed import choose_listed
from jvs.correction.cutting import Cutter
from jvs.correction.domain import Domain
from jvs.correction.evidence import describe
from jvs.correction.judge import shipped_judge
from jvs.correction.lists import Hypotheses, Lists, as_lists
from jvs.correction.records import MIN_CONFIDENCE, Correction
from jvs.correction.searcher import Searcher
from jvs.search.confusions import default_costs


class Settings(NamedTuple):
    closed: bool = False
    min_confidence: float = MIN_CONFIDENCE
    score_weight: float = 1.0  # of the recognizer's scores


class CorrectionEngine:
    """Safe to share between threads."""

    def __init__(self, cutter: Cutter, domain: Domain) -> None:
        self.cutter, self.domain = cutter, domain
        self._searcher = Searcher(domain, cutter.normalizer.model.lexicon.table, default_costs())

    def correct(self, utterances: Iterable[Hypotheses], settings: Settings) -> list[Correction]:
        lists = as_lists(utterances)
        if not lists.texts:
            return []
        if settings.closed:
            return choose_listed(self._searcher, lists, self.cutter.cut(lists.texts), settings.score_weight)
        return self.choose(self.judge(lists), settings)

    def judge(self, lists: Lists) -> Judged:
        proposals = self._searcher.propose(self.cutter.cut(lists.texts))
        described = describe(self.domain, proposals)
        return Judged(lists, proposals, described, shipped_judge().confidences(described.signals))

    def choose(self, judged: Judged, settings: Settings) -> list[Correction]:
        ranking = shipped_judge().ranking.copy()
        ranking[0] *= settings.score_weight
        return choose(self.domain, judged, ranking, settings.min_confidence)
