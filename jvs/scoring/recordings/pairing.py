"""Pair each segment of the references with its stretch of each system's hypothesis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.formats.vocabularies.tokens import join_tokens
from jvs.scoring import joining
from jvs.scoring.chains import Chain
from jvs.scoring.counts import Place
from jvs.scoring.input_checks import prepare_pairing
from jvs.scoring.joining import Joined
from jvs.scoring.recordings.by_text import CutText, cut_by_text
from jvs.scoring.recordings.by_time import count_strays, without_ignored, word_cues, words_by_segment
from jvs.scoring.recordings.cues import Cue, are_timed, cues_of
from jvs.scoring.recordings.grouping import Recording, find_recordings, other_names
from jvs.scoring.recordings.segments import LONGEST_SEGMENT, LONGEST_SENTENCE, Segments, make_segments
from jvs.scoring.recordings.shifts import shifted_rows
from jvs.scoring.recordings.word_edges import with_whole_words
from jvs.scoring.sides import Side

if TYPE_CHECKING:
    from jvs.scoring.model_metrics import ScoringModel


class Paired(NamedTuple):
    references: Side  # with a row for each utterance
    systems: list[Joined]
    joined_by: str  # for the signature; "" if no segments were joined


class _Candidate(NamedTuple):
    segment: int
    text: str
    reading: str
    place: Place
    link: tuple[int, int, bool] = (0, 0, False)  # as in Chain


@dataclass
class _System:
    """One system's candidates, recording by recording."""

    segments: Segments
    candidates: list[_Candidate] = field(default_factory=list)
    last_cut: int = 0

    def segments_of(self, recording: Recording) -> list[Cue]:
        return [one for cue in recording.references for one in self.segments.of_row.get(cue.row, ())]

    def add_by_time(self, recording: Recording) -> None:
        found = words_by_segment(recording.references, recording.hypotheses)
        for cue, words in zip(recording.references, found, strict=True):
            for segment in self.segments.of_row.get(cue.row, ()):
                place = Place(recording.name, segment.start, segment.end)
                self.candidates.append(_Candidate(segment.row, *join_tokens(w.text for w in words), place))

    def add_by_text(self, name: str, segments: Sequence[Cue], cut: CutText) -> None:
        for segment, starts, ends in zip(segments, cut.cuts, cut.cuts[1:], strict=False):
            times = segment.start, segment.end
            if segment.start is None:
                times = cut.text.times(starts[0].place, ends[0].place)
            place, first_end = Place(name, *times), self.last_cut + len(starts)
            self.candidates += [
                _Candidate(
                    segment.row, *cut.text.between(start.place, end.place), place, (a, b, end.off_pause)
                )
                for a, start in enumerate(starts, self.last_cut)
                for b, end in enumerate(ends, first_end)
                if start.place <= end.place
            ]
            self.last_cut = first_end

    def joined(self, recordings: Sequence[Recording]) -> Joined:
        ids = self.segments.side.rows.ids
        lost = [one for found in recordings if not found.hypotheses for one in self.segments_of(found)]
        segments, texts, readings, places, links = zip(*self.candidates, strict=True)
        return Joined(
            np.array(segments),
            np.ones(len(segments), bool),
            list(texts),
            list(readings),
            [ids[segment.row] for segment in lost],
            [recording.name for recording in recordings if not recording.references],
            Chain(*np.array(links, np.int64).T) if self.last_cut else None,
            list(places),
        )


def pair_sides(
    references: Side,
    systems: Sequence[Side],
    *,
    join: bool,
    raw: bool,
    load_model: Callable[[], "ScoringModel | None"],
) -> Paired:
    """Row by row, unless `join` or a format says that the rows are segments. May add notices to any side."""
    if not (join or any(_needs_joining(references, side) for side in systems)):
        joined = joining.join(references, systems)
        for side, pairs in zip(systems, joined, strict=True):
            side.notices += [f"{side.name}: " + notice for notice in shifted_rows(references, pairs)]
        return Paired(references, joined, "")
    # A system must score the same beside one that is joined as it does alone.
    by_row: list[Joined | None] = []
    for side in systems:
        if join or _needs_joining(references, side):
            prepare_pairing(references, side)
            by_row.append(None)
        else:
            by_row += joining.join(references, [side])
    cues = cues_of(references)
    by_time = [_is_matched_by_time(references, side) for side in systems]
    may_cut_words = references.has_segments and not (raw or any(by_time) or references.alternatives)
    if may_cut_words and (model := load_model()):
        cues, moved = with_whole_words(cues, model.words)
        if moved:
            references.notices.append(
                f"{references.name}: moved the ends of {_count(moved, 'word')} back from the next cue"
            )
    segments = make_segments(references, cues, cuts_long=not any(by_time))
    if not segments.of_row:
        raise InputError("there are no references to score against", references.name)
    if segments.cut_rows:
        segments.side.notices.append(
            f"{references.name}: cut {_count(segments.cut_rows, 'text')} of more than {LONGEST_SEGMENT} "
            f"characters into sentences or stretches of at most {LONGEST_SENTENCE}; "
            "SER and the intervals count those"
        )
    joined = [
        _keep_pairs(cues, segments, pairs, raw=raw)
        if pairs
        else _pair(references, cues, segments, side, by_time=is_timed, raw=raw)
        for side, is_timed, pairs in zip(systems, by_time, by_row, strict=True)
    ]
    methods = dict.fromkeys("time" if is_timed else "text" for is_timed in by_time)
    return Paired(segments.side, joined, "+".join(methods))


def _needs_joining(references: Side, side: Side) -> bool:
    """A table with the ids of the other side's segments was cut where they are."""
    if references.has_segments == side.has_segments:
        return side.has_segments
    segmented, table = (side, references) if side.has_segments else (references, side)
    return not (segmented.has_ids and table.has_ids and set(segmented.rows.ids) == set(table.rows.ids))


def _is_matched_by_time(references: Side, side: Side) -> bool:
    if (references.format, side.format) != ("stm", "ctm"):
        return False
    if not Path(side.name).is_file():  # its words' times are read in a second pass
        raise InputError(
            "a ctm that is matched by time cannot come from a pipe; save it as a file", side.name
        )
    return True


def _pair(
    references: Side, cues: list[Cue], segments: Segments, side: Side, *, by_time: bool, raw: bool
) -> Joined:
    recordings = find_recordings(references, cues, side, word_cues(side) if by_time else cues_of(side))
    system, is_exact = _System(segments), True
    for recording in recordings:
        if not (found := system.segments_of(recording)):
            continue
        if by_time:
            system.add_by_time(recording)
        else:
            cut = cut_by_text(found, without_ignored(recording.references, recording.hypotheses), raw=raw)
            system.add_by_text(recording.name, found, cut)
            is_exact &= cut.is_exact
    said = _what_was_done(recordings, segments, side, by_time=by_time, is_exact=is_exact)
    side.notices += [f"{side.name}: {notice}" for notice in said]
    return system.joined(recordings)


def _keep_pairs(cues: list[Cue], segments: Segments, pairs: Joined, *, raw: bool) -> Joined:
    """Each row of the references is a recording, since it may have been cut into several segments."""
    system, best, recordings = _System(segments), np.flatnonzero(pairs.is_best), []
    for cue in cues:
        heard = cue._replace(text=pairs.texts[best[cue.row]], reading=pairs.readings[best[cue.row]])
        recordings.append(Recording(cue.recording or cue.id, [cue], [heard]))
        if found := system.segments_of(recordings[-1]):
            system.add_by_text(recordings[-1].name, found, cut_by_text(found, [heard], raw=raw))
    return replace(system.joined(recordings), missing=pairs.missing, unused=pairs.unused)


def _what_was_done(
    recordings: Sequence[Recording], segments: Segments, side: Side, *, by_time: bool, is_exact: bool
) -> Iterator[str]:
    shared = [recording for recording in recordings if recording.references and recording.hypotheses]
    whole, parts = _count(len(shared), "recording"), _count(len(segments.side.rows), "segment")
    if len(shared) == 1 and (names := other_names(shared[0])):
        yield "took its recording {!r} for the references' {!r}".format(*names)
    if not shared:
        return
    if by_time:
        yield f"matched the words of {whole} to the references' {parts} by time"
        words = sum(len(one.hypotheses) for one in shared)
        if 4 * (strays := sum(count_strays(one.references, one.hypotheses) for one in shared)) > words:
            yield (
                f"{strays:,} of its {words:,} words lie in no segment; "
                "check that both sides count seconds from the start of the recording"
            )
        return
    rows = _count(sum(len(recording.hypotheses) for recording in shared), "row")
    yield f"joined {rows} into {whole}, and aligned the text to the references' {parts}"
    if side.ranks:
        yield "took the first hypothesis of each N-best list"
    if any(any(cue.is_ignored for cue in one.references) and not are_timed(one.hypotheses) for one in shared):
        yield "it has no times, so what was said in the references' ignored segments counts as inserted"
    if not is_exact:
        yield "so long a text with so many errors is aligned in blocks, which may count a few more"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
