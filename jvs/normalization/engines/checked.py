"""Give another engine's rows their doubt, and put those with too much under review."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.protocol import Engine, Lattice, SearchOutput
from jvs.normalization.kernels.doubt import LONGEST_USUAL, DoubtModel
from jvs.normalization.markup import ANNOTATION
from jvs.normalization.outcomes import EXTENDED, REVIEW
from jvs.normalization.records import OWN_ORIGINS, Word, format_words, parse_words
from jvs.normalization.styles import ENTRIES, FIELDS, NOTHING
from jvs.text.hearing import KANA_BASE
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key
from jvs.text.tables import FOLDER

# Both are made by scripts/train_doubt.py.
TREES, FREQUENCIES = FOLDER / "weights" / "doubt.npy", FOLDER / "weights" / "frequencies.npy"
_NEGLIGIBLE = 0.05  # below this, it is not worth asking whether a recognizer lists the word
_AS_KATAKANA = {sound: KANA_BASE + sound for sound in range(128)}


class _Finding(NamedTuple):
    start: int
    end: int
    reading_start: int
    reading_end: int
    doubt: float
    usual: str  # empty if it is very long


class _Place(NamedTuple):
    word: Word
    start: int
    end: int
    reading_start: int
    reading_end: int

    def overlaps(self, finding: _Finding) -> bool:
        return (self.start < finding.end and finding.start < self.end) or (
            self.reading_start < finding.reading_end and finding.reading_start < self.reading_end
        )


@cache
def shipped_doubt_model() -> DoubtModel:
    return DoubtModel(*(np.load(path, allow_pickle=False) for path in (TREES, FREQUENCIES)))


class CheckedEngine:
    """`dictionary` judges the readings, whichever engine finds the words."""

    def __init__(self, base: Engine, dictionary: DictionaryEngine, max_doubt: float) -> None:
        self._base, self._dictionary, self._max_doubt = base, dictionary, max_doubt

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        if not readings.strip("\n"):
            return self._base.search(texts, readings, style)
        if self._base is self._dictionary:
            output, findings = self._dictionary.check(texts, readings, style, shipped_doubt_model())
        else:
            output = self._base.search(texts, readings, style)
            _, findings = self._dictionary.check(texts, readings, NOTHING, shipped_doubt_model())
        findings = findings[output.outcomes[findings["row"]] <= REVIEW]
        doubts = np.where(output.outcomes <= EXTENDED, 0, np.nan)
        np.fmax.at(doubts, findings["row"], findings["doubt"].astype(float).round(3))
        least = min(self._max_doubt, _NEGLIGIBLE) if self._dictionary.model.recognizer else self._max_doubt
        rows = np.flatnonzero((doubts > least) | (output.outcomes == REVIEW))
        output = output._replace(doubts=doubts)
        return self._flagged(output, findings, rows, texts, readings, style) if len(rows) else output

    def lattice(self, text: str, reading: str) -> Lattice:
        return self._base.lattice(text, reading)

    def _flagged(
        self,
        output: SearchOutput,
        findings: Array,
        rows: Array,
        all_texts: str,
        all_readings: str,
        style: int,
    ) -> SearchOutput:
        """`rows` are all that may be, or already are, under review."""
        texts, readings = all_texts.split("\n"), all_readings.split("\n")
        accepted = [row for row in rows.tolist() if row not in output.under_review]
        fields = dict(output.under_review)
        if accepted:
            again = (as_lines([lines[row] for row in accepted]) for lines in (texts, readings))
            fields.update(zip(accepted, self._base.search(*again, FIELDS).lines, strict=True))
        by_row, changed = _by_row(findings[np.isin(findings["row"], rows)]), {}
        for row in (row for row in rows.tolist() if readings[row]):
            letters = ANNOTATION.sub("", texts[row]).replace(" ", "")
            places = list(_places(parse_words(fields[row]), letters))
            own = [one for one in by_row.get(row, ()) if not self._is_own_word(places, one)]
            output.doubts[row] = max((one.doubt for one in own), default=float(row in output.under_review))
            faults = [one for one in own if one.doubt > self._max_doubt or _is_unexplained(places, one)]
            if faults:
                changed[row] = _merged(places, faults, letters, readings[row])
        lines = {
            row: (REVIEW, format_words(words, FIELDS if style == ENTRIES else style))
            for row, (words, _) in changed.items()
        }
        return output.replacing(lines)._replace(
            under_review=output.under_review
            | {row: format_words(words, FIELDS) for row, (words, _) in changed.items()},
            usual={row: usual for row, (_, usual) in changed.items()},
        )

    def _is_own_word(self, places: Sequence[_Place], finding: _Finding) -> bool:
        """A recognizer's lexicon vouches for a whole word that the default model does not know."""
        if not self._dictionary.model.recognizer:
            return False
        words = [place.word for place in places if place.overlaps(finding)]
        if len(words) != 1 or words[0].origin not in OWN_ORIGINS or len(words[0].surface) < 2:
            return False
        known = map(sound_key, self._dictionary.lexicon_readings(words[0].surface))
        return sound_key(words[0].reading) not in known


def _by_row(findings: Array) -> dict[int, list[_Finding]]:
    found: dict[int, list[_Finding]] = {}
    columns = findings[
        ["row", "start", "end", "reading_start", "reading_end", "doubt", "usual_length"]
    ].tolist()
    for (row, *ends, doubt, length), sounds in zip(columns, findings["usual"], strict=True):
        usual = sounds[:length].tobytes().decode().translate(_AS_KATAKANA) if length <= LONGEST_USUAL else ""
        found.setdefault(row, []).append(_Finding._make((*ends, round(doubt, 3), usual)))
    return found


def _places(words: Sequence[Word], letters: str) -> Iterator[_Place]:
    end = reading_end = 0
    for word in words:
        surface = ANNOTATION.sub("", word.surface)
        start, reading_start = letters.index(surface, end), reading_end
        end, reading_end = start + len(surface), reading_start + len(word.reading)
        yield _Place(word, start, end, reading_start, reading_end)


def _is_unexplained(places: Sequence[_Place], finding: _Finding) -> bool:
    return any(place.word.origin == "unexplained" and place.overlaps(finding) for place in places)


def _merged(
    places: Sequence[_Place], faults: Sequence[_Finding], letters: str, reading: str
) -> tuple[list[Word], dict[tuple[str, str], str]]:
    """The words with each fault's made one that is unexplained; and how each of those is usually read."""
    groups = [-1 - index for index in range(len(places))]  # words of one group are merged
    for number, fault in enumerate(faults):
        inside = [index for index, place in enumerate(places) if place.overlaps(fault)]
        for index in inside:
            groups[index] = groups[inside[0]] if groups[inside[0]] >= 0 else number
    words, usual = [], {}
    for group, members in groupby(zip(groups, places, strict=True), lambda pair: pair[0]):
        run = [place for _, place in members]
        if group < 0:
            words.append(run[0].word)
            continue
        start, end = run[0].reading_start, run[-1].reading_end
        surface, given = letters[run[0].start : run[-1].end], reading[start:end]
        words.append(Word(surface, given, f"{surface}:{given}", "unexplained"))
        own = [fault for fault in faults if any(place.overlaps(fault) for place in run)]
        if all(fault.usual for fault in own):
            usual[surface, given] = _mended(reading, start, end, own)
    return words, usual


def _mended(reading: str, start: int, end: int, faults: Sequence[_Finding]) -> str:
    parts = []
    for fault in faults:
        parts += reading[start : fault.reading_start], fault.usual
        start = fault.reading_end
    return "".join(parts) + reading[start:end]
