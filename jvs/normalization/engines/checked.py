"""Give another engine's rows their doubt, and put those with too much under review."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from jvs.jit import Array
from jvs.normalization.engines.dictionary import BuildsOnSpans, DictionaryEngine
from jvs.normalization.engines.findings import Finding, PlacedWord, is_unexplained, merge_faults, place_words
from jvs.normalization.engines.protocol import Engine, Lattice, SearchOutput
from jvs.normalization.kernels.doubt import LONGEST_USUAL, DoubtModel
from jvs.normalization.markup import ANNOTATION
from jvs.normalization.outcomes import EXTENDED, REVIEW
from jvs.normalization.records import OWN_ORIGINS, format_words, parse_words
from jvs.normalization.styles import ENTRIES, FIELDS, NOTHING
from jvs.text.hearing import KANA_BASE
from jvs.text.pools import as_lines, code_pool, string_at
from jvs.text.sounds import sound_key
from jvs.text.tables import FOLDER

# Both are made by scripts/train_doubt.py.
TREES, FREQUENCIES = FOLDER / "weights" / "doubt.npy", FOLDER / "weights" / "frequencies.npy"
_NEGLIGIBLE = 0.05  # below this, it is not worth asking whether a recognizer lists the word
_AS_KATAKANA = {sound: KANA_BASE + sound for sound in range(128)}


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
        pools = code_pool(texts), code_pool(readings)
        if self._base is self._dictionary:
            output, findings = self._dictionary.check(*pools, style, shipped_doubt_model())
        elif isinstance(self._base, BuildsOnSpans):
            spans, findings = self._dictionary.check_spans(*pools, shipped_doubt_model())
            output = self._base.search_with(*pools, style, spans)
        else:
            output = self._base.search(texts, readings, style)
            _, findings = self._dictionary.check(*pools, NOTHING, shipped_doubt_model())
        is_searched = output.outcomes[findings["row"]] <= REVIEW
        doubts = np.where(output.outcomes <= EXTENDED, 0, np.nan)
        np.fmax.at(
            doubts, findings["row"][is_searched], findings["doubt"][is_searched].astype(float).round(3)
        )
        least = min(self._max_doubt, _NEGLIGIBLE) if self._dictionary.model.recognizer else self._max_doubt
        is_open = (doubts > least) | ((output.outcomes == REVIEW) & (np.diff(pools[1].starts) > 1))
        rows = {
            row: (string_at(pools[0], row), string_at(pools[1], row))
            for row in np.flatnonzero(is_open).tolist()
        }
        output = output._replace(doubts=doubts)
        return self._flagged(output, findings[is_open[findings["row"]]], rows, style) if rows else output

    def lattice(self, text: str, reading: str) -> Lattice:
        return self._base.lattice(text, reading)

    def _flagged(
        self, output: SearchOutput, findings: Array, rows: dict[int, tuple[str, str]], style: int
    ) -> SearchOutput:
        """`rows` has the text and reading of all that may be, or already are, under review."""
        fields = dict(output.under_review)
        if accepted := [row for row in rows if row not in fields]:
            texts, readings = (as_lines([rows[row][side] for row in accepted]) for side in (0, 1))
            fields.update(zip(accepted, self._base.search(texts, readings, FIELDS).lines, strict=True))
        by_row = _by_row(findings)
        lines, under_review, usual = {}, dict(output.under_review), {}
        entries = output.lines if style == ENTRIES else []  # merged words would not be a lexicon's
        for row, (text, reading) in rows.items():
            letters = ANNOTATION.sub("", text).replace(" ", "")
            places = list(place_words(parse_words(fields[row]), letters))
            own = [one for one in by_row.get(row, ()) if not self._is_own_word(places, one)]
            output.doubts[row] = max((one.doubt for one in own), default=float(row in under_review))
            if faults := [one for one in own if one.doubt > self._max_doubt or is_unexplained(places, one)]:
                words, usual[row] = merge_faults(places, faults, letters, reading)
                under_review[row] = format_words(words, FIELDS)
                lines[row] = REVIEW, entries[row] if style == ENTRIES else format_words(words, style)
        return output.replacing(lines)._replace(under_review=under_review, usual=usual)

    def _is_own_word(self, places: Sequence[PlacedWord], finding: Finding) -> bool:
        """A recognizer's lexicon vouches for a whole word that the default model does not know."""
        if not self._dictionary.model.recognizer:
            return False
        words = [place.word for place in places if place.overlaps(finding)]
        if len(words) != 1 or words[0].origin not in OWN_ORIGINS or len(words[0].surface) < 2:
            return False
        known = map(sound_key, self._dictionary.lexicon_readings(words[0].surface))
        return sound_key(words[0].reading) not in known


def _by_row(findings: Array) -> dict[int, list[Finding]]:
    found: dict[int, list[Finding]] = {}
    columns = findings[
        ["row", "start", "end", "reading_start", "reading_end", "doubt", "usual_length"]
    ].tolist()
    for (row, *ends, doubt, length), sounds in zip(columns, findings["usual"], strict=True):
        usual = sounds[:length].tobytes().decode().translate(_AS_KATAKANA) if length <= LONGEST_USUAL else ""
        found.setdefault(row, []).append(Finding._make((*ends, round(doubt, 3), usual)))
    return found
