"""Finding the rows in a recognizer's JSON: its segments, their times, and the words that they repeat."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from jvs.formats.tables.column_names import best_named
from jvs.formats.transcripts.segments.literals import Object
from jvs.formats.transcripts.segments.times import seconds

# Those of Whisper and most of its ports, of transformers, and of whisper.cpp.
_SEGMENT_LISTS = ("segments", "chunks", "transcription")
# Whisper's and WhisperX's, Vosk's, and whisper.cpp's. WhisperX also lists the words of all segments.
_WORD_LISTS = ("words", "word_segments", "chars", "result", "tokens")
_TIME_KEYS = ("start", "end", "timestamp", "timestamps", "offsets")
_NAMES_A_CLIP = re.compile("audio|wav|record|file|path|utt")
#: Not carried through as extra columns, since they repeat the text or the times, or only number the segment.
SPENT_KEYS = frozenset((*_WORD_LISTS, *_TIME_KEYS, "id", "seek", "speaker", "alternatives", "spk"))


def objects_in(value: object) -> list[Object]:
    return [item for item in value if isinstance(item, Object)] if isinstance(value, list) else []


def named(role: str, record: Object) -> Any:
    """The string or number that is the record's id, text or reading, by the usual names. Else None."""
    key = _key_for(role, tuple(key for key, value in record.items() if isinstance(value, str | int)))
    return None if key is None else record[key]


@lru_cache(maxsize=256)
def _key_for(role: str, keys: tuple[str, ...]) -> str | None:
    return next((keys[index] for index in best_named(role, keys)), None)


def segment_list(result: Object) -> list[Object] | None:
    """None if it has none. A silent recording has an empty one."""
    for key in _SEGMENT_LISTS:
        items = result.get(key)
        if isinstance(items, list) and len(objects_in(items)) == len(items):
            has_texts = any(named("text", item) is not None for item in items)
            if has_texts or not named("text", result):
                return items
    return None


def are_from_vosk(records: Sequence[Object]) -> bool:
    return any(
        named("id", record) is None
        and (
            "partial" in record or objects_in(record.get("result")) or objects_in(record.get("alternatives"))
        )
        for record in records
    )


def final_results(records: Sequence[Object]) -> list[Object]:
    """Vosk's best alternatives. Partial results are drafts of the next one, which may never have come."""
    finals = [record for record in records if "partial" not in record]
    if records and records[-1].get("partial"):
        finals.append(draft := Object(text=records[-1]["partial"], result=records[-1].get("partial_result")))
        draft.place = records[-1].place
    return [next(iter(objects_in(record.get("alternatives"))), record) for record in finals]


def are_segments(records: Sequence[Object]) -> bool:
    """Whether a bare list is one recording's segments, rather than rows that happen to have times."""
    if all("seek" in record and "avg_logprob" in record for record in records):
        return True
    if any(isinstance(named("id", one), str) or _NAMES_A_CLIP.search(" ".join(one)) for one in records):
        return False
    starts = [start for start, _ in map(times_of, records) if start is not None]
    rises = sum(before < after for before, after in pairwise(starts))
    return bool(starts) and len(starts) >= 0.6 * len(records) and rises >= 0.8 * (len(starts) - 1)


def times_of(record: Object) -> tuple[float | None, float | None]:
    """transformers leaves the last end out if the audio stops in a word. Vosk times only words."""
    if isinstance(pair := record.get("timestamp"), list) and len(pair) == 2:
        return seconds(pair[0]), seconds(pair[1])
    for key, unit in (("offsets", 1000), ("timestamps", 1)):
        if isinstance(span := record.get(key), Object):
            start, end = seconds(span.get("from")), seconds(span.get("to"))
            return start and start / unit, end and end / unit
    words = objects_in(record.get("result")) or objects_in(record.get("words"))
    first, last = (words[0], words[-1]) if words and "start" not in record else (record, record)
    return seconds(first.get("start")), seconds(last.get("end"))


def speaker_of(record: Object) -> str | None:
    speaker = record.get("speaker")
    return str(speaker) if isinstance(speaker, str | int) and speaker not in ("", "?") else None


def confidence_of(record: Object) -> dict[str, float]:
    """The mean over the words, by Vosk's, Whisper's or WhisperX's name for it."""
    words = objects_in(record.get("result")) or objects_in(record.get("words"))
    cells = (word.get(key) for word in words for key in ("conf", "probability", "score"))
    values = [cell for cell in cells if isinstance(cell, int | float) and 0 <= cell <= 1]
    return {"confidence": round(sum(values) / len(values), 4)} if values else {}


def word_lists(record: Object) -> Iterator[list[str]]:
    """Each list of strings in the record that spells its text again."""
    for key in _WORD_LISTS:
        if words := _strings(objects_in(record.get(key))):
            yield words


def spellings_within(result: Object) -> Iterator[list[str]]:
    """For a result that is one row: its word lists, its segments' texts, and their word lists end to end."""
    yield from word_lists(result)
    segments = segment_list(result) or []
    yield _strings(segments)
    for key in _WORD_LISTS:
        yield _strings(word for segment in segments for word in objects_in(segment.get(key)))


def _strings(items: Iterable[Object]) -> list[str]:
    cells = (item.get("word") or item.get("char") or item.get("text") for item in items)
    return [cell for cell in cells if isinstance(cell, str)]
