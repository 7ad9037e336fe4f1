"""The references' segments, which are the utterances that SER and the intervals count."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.scoring.recordings.cues import Cue, time_within
from jvs.scoring.sides import Side

#: A longer reference is no segment, and is cut into sentences.
LONGEST_SEGMENT = 200
LONGEST_SENTENCE = 100
_SHORTEST_PIECE = 20
_SENTENCE_END = re.compile(r"(?:[。｡！？!?\n]|(?<![0-9０-９A-Za-z])[．.](?![0-9０-９]))[。！？!?．.」』”\s]*")
_TAG = re.compile(r"<[^<>]{1,40}>|\[[^][]{1,40}\]|[(（][^()（）]{1,40}[)）]|【[^【】]{1,40}】")
_WORD_START = "(?=[一-龥ァ-ヺ])"
# Where a sentence that runs on is cut, the best first. Each is the likely end of a word.
_BREAKS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?:です|ます|ました|でした|ません|ください)[かねよ]? ?{_WORD_START}",
        r"(?<![0-9０-９〇一二三四五六七八九十])[、，,]",
        rf"を|[はがにでともの] ?{_WORD_START}",
        rf"[ぁ-ん] ?{_WORD_START}|(?<=[A-Za-z]) ",
        r"[^0-9０-９](?![0-9０-９])",
    )
)


class Segments(NamedTuple):
    side: Side  # with a row for each segment
    #: For each row that was given, its segments. Their `row` is in `side`.
    of_row: dict[int, list[Cue]]
    cut_rows: int  # how many were too long to be one


def make_segments(references: Side, cues: Sequence[Cue], *, cuts_long: bool) -> Segments:
    """Ignored rows have no segment, and blank lines have none."""
    alternatives, of_row = references.alternatives, {}
    sources: list[int] = []
    is_blank_kept = references.has_ids or not any(cue.text.strip() for cue in cues)
    for cue in cues:
        if cue.is_ignored or not (is_blank_kept or cue.text.strip()):
            continue
        is_cut = (
            cuts_long and len(cue.text) > LONGEST_SEGMENT and not (alternatives and alternatives[cue.row])
        )
        parts = list(_parts(cue)) if is_cut else [cue]
        of_row[cue.row] = [part._replace(row=len(sources) + number) for number, part in enumerate(parts)]
        sources += [cue.row] * len(parts)
    segments = [segment for parts in of_row.values() for segment in parts]
    rows = TranscriptBatch(
        _unique([segment.id for segment in segments]),
        [segment.text for segment in segments],
        [segment.reading for segment in segments],
        {name: [cells[row] for row in sources] for name, cells in references.rows.extras.items()},
    )
    side = replace(references, rows=rows, has_ids=True)
    return Segments(side, of_row, sum(len(parts) > 1 for parts in of_row.values()))


def _unique(ids: list[str]) -> list[str]:
    counts, seen, names = Counter(ids), Counter[str](), []
    for name in ids:
        seen[name] += 1
        names.append(f"{name}-{seen[name]}" if counts[name] > 1 else name)
    return names


def _parts(cue: Cue) -> Iterator[Cue]:
    """The reading is left out, since nothing says where to cut it."""
    edges = [0, *sentence_ends(cue.text)]
    for start, end in itertools.pairwise(edges):
        times = [time_within(cue, edge / len(cue.text)) for edge in (start, end)]
        yield cue._replace(text=cue.text[start:end], reading="", start=times[0], end=times[1])


def sentence_ends(text: str) -> list[int]:
    """They depend on the reference alone, so that every system is scored on the same sentences."""
    text = _TAG.sub(lambda tag: "0" * len(tag[0]), text)  # like a number, a tag is never cut
    ends, start = [], 0
    for end in [*(match.end() for match in _SENTENCE_END.finditer(text)), len(text)]:
        while end - start > LONGEST_SENTENCE:
            start = _break(
                text, start + _SHORTEST_PIECE, min(start + LONGEST_SENTENCE, end - _SHORTEST_PIECE)
            )
            ends.append(start)
        if any(map(str.isalpha, text[start:end])):
            ends.append(start := end)
    return [*ends[:-1], len(text)]


def _break(text: str, first: int, last: int) -> int:
    found = (pattern.search(text, first, last) for pattern in _BREAKS)
    return next((match.end() for match in found if match), last)
