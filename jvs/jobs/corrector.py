"""Correct hypotheses in memory."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Any

from jvs.correction.cutting import Cutter
from jvs.correction.domain import load_domain
from jvs.correction.engine import CorrectionEngine, Settings
from jvs.correction.keys import ABSENT, numbers_of
from jvs.correction.listing import spelling_keys
from jvs.correction.lists import Hypotheses
from jvs.correction.records import Correction
from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.memory.cells import RowsError, is_missing
from jvs.formats.transcripts.memory.kinds import items_of, refuse_non_rows, refuse_table
from jvs.formats.transcripts.reader import ReadOptions
from jvs.jobs.domain_input import (
    Sources,
    as_sources,
    make_domain_of,
    plain_selector,
    read_text,
    read_words,
)
from jvs.jobs.domain_messages import naming_no_options
from jvs.normalization.batches import BatchNormalizer

#: A text, or an N-best list of texts or of (text, score) pairs.
Utterance = str | Sequence[str] | Sequence[tuple[str, float]]
_BATCH_UTTERANCES = 1024


class Corrector:
    """Corrects a recognizer's text towards a domain, by sound. Make one and keep it.

    Threads can share it, and it can be sent to a worker process.

    Args:
        text: The domain's transcripts or query log, with or without readings: a file, a list of files, a list
            of sentences or of (text, reading) pairs, or a table such as a data frame.
        words: Names and terms, with their readings if known, in any of the same forms.
        closed: Each utterance is one of `words`. `text` then only says how often each is asked for.
        adapted: A folder made by `adapt` without a model, in place of those three.
        min_confidence: Make only the changes that are at least this likely to be right. The default is 0.6,
            or that of `adapted`.
        score_weight: Multiplies the scores of an N-best list. The default is 1, or that of `adapted`.
        encoding: That of the files. By default it is detected.

    Attributes:
        notices: Remarks for the user about the text and the words.

    Raises:
        InputError: No domain is given, a file cannot be read, or a setting is out of range.
        ModelError: `adapted` is missing, damaged, or from a later release.
    """

    def __init__(
        self,
        *,
        text: Sources | None = None,
        words: Sources | None = None,
        closed: bool = False,
        adapted: StrPath | None = None,
        min_confidence: float | None = None,
        score_weight: float | None = None,
        encoding: str | None = None,
    ) -> None:
        texts, lists = as_sources(text), as_sources(words)
        _check(bool(texts), bool(lists), closed, adapted, min_confidence, score_weight)
        self.notices: list[str] = []
        stored = None if adapted is None else load_domain(Path(adapted))
        cutter, options = Cutter(BatchNormalizer()), ReadOptions(encoding=encoding)
        if stored is None:
            listed, selector = read_words(cutter, lists, options, self.notices), plain_selector(options)
            with naming_no_options(self.notices):
                domain = make_domain_of(cutter, read_text(selector, texts), listed, closed=closed)
                self.notices += selector.notices
            settings = Settings(closed)
        else:
            domain, settings = stored, Settings(**stored.facts["settings"])
        if closed and not settings.closed:
            raise InputError(
                "it was adapted without " + option("closed", True) + "; adapt again with that", adapted
            )
        given: dict[str, Any] = {"min_confidence": min_confidence, "score_weight": score_weight}
        self._settings = settings._replace(
            **{name: value for name, value in given.items() if value is not None}
        )
        self._engine = CorrectionEngine(cutter, domain)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_engine": self._engine.domain}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _engine=CorrectionEngine(Cutter(BatchNormalizer()), state["_engine"]))

    def correct(self, hypotheses: Utterance) -> Correction:
        """Correct one utterance.

        Args:
            hypotheses: Its text; or its N-best list of texts, the best first, or of (text, score) pairs.
                A score is the natural logarithm of the hypothesis's probability, not divided by its length.

        Returns:
            A `Correction`, with its `text` and its `changes`.

        Raises:
            InputError: `hypotheses` has none of those forms.
        """
        return self._engine.correct([_as_hypotheses(hypotheses)], self._settings)[0]

    def correct_all(self, utterances: Iterable[Utterance]) -> Iterator[Correction]:
        """Correct many utterances, much faster than one by one.

        Args:
            utterances: Each as for `correct`, in a list, a generator or a column of a data frame.

        Returns:
            A `Correction` for each, in order.

        Raises:
            InputError: An utterance has none of the forms that `correct` takes, or a whole table is given.
        """
        refuse_non_rows(utterances)
        refuse_table(utterances, 'the hypotheses alone, such as frame["text"]')
        if isinstance(utterances, Mapping):
            raise RowsError("a mapping cannot be used here; give its values")
        items = map(_as_hypotheses, items_of(utterances))
        batches = iter(lambda: list(islice(items, _BATCH_UTTERANCES)), [])
        return (result for batch in batches for result in self._correct_lists(batch))

    def _correct_lists(self, lists: Sequence[Hypotheses]) -> list[Correction]:
        """They are in their order already, which for a file's may not be that of their scores."""
        return self._engine.correct(lists, self._settings)

    def _unlisted(self, results: Sequence[Correction]) -> list[int]:
        """The numbers of the results that a closed list had no word for."""
        if not self._settings.closed:
            return []
        words = numbers_of(self._engine.domain.keys, spelling_keys([result.text for result in results]))
        return [number for number, word in enumerate(words.tolist()) if word == ABSENT]


def _check(
    has_text: bool,
    has_words: bool,
    closed: bool,
    adapted: StrPath | None,
    least: float | None,
    weight: float | None,
) -> None:
    if adapted is not None and (has_text or has_words):
        raise InputError(
            option("adapted") + " holds its own text and words; leave out the others, or adapt again"
        )
    if adapted is None and closed and not has_words:
        raise InputError(option("closed", True) + " needs the list; give " + option("words"))
    if adapted is None and not (has_text or has_words):
        remedy = "give " + option("text") + ", " + option("words") + " or " + option("adapted")
        raise InputError("there is no domain to correct towards; " + remedy)
    if least is not None and not 0 <= least <= 1:
        raise InputError(option("min_confidence") + f" is a probability from 0 to 1, not {least}")
    if weight is not None and not 0 <= weight < 1e6:
        raise InputError(option("score_weight") + f" is a number from 0, not {weight}")


def _as_hypotheses(given: Any) -> Hypotheses:
    if isinstance(given, str) or is_missing(given):
        return [(given if isinstance(given, str) else "", None)]
    is_list = isinstance(given, Iterable) and not isinstance(given, Mapping | bytes | set)
    items = [(item, None) if isinstance(item, str) else item for item in given] if is_list else [None]
    pairs: list[Any] = [
        (item.get("text"), item.get("score")) if isinstance(item, Mapping) else item for item in items
    ]
    if not all(map(_is_hypothesis, pairs)):
        forms = "a text, a list of texts, or a list of (text, score) pairs"
        raise RowsError(f"an utterance is {forms}, not {given!r:.60}")
    if all(score is not None for _, score in pairs):
        pairs.sort(key=lambda pair: -pair[1])
    return [(text, score if score is None else float(score)) for text, score in pairs] or [("", None)]


def _is_hypothesis(pair: Any) -> bool:
    is_pair = isinstance(pair, tuple | list) and len(pair) == 2
    return is_pair and isinstance(pair[0], str) and (pair[1] is None or isinstance(pair[1], Real))
