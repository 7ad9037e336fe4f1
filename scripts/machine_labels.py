"""Machine-made readings of plain text, for the trainer.

They are haqumei's, mended in two ways. Where Sudachi reads a word otherwise, the tool wins that people's
readings more often agree with. And in a dialogue, a homograph follows its kanji's other uses nearby.
"""

import gzip
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from peers import haqumei_reader, sudachi_reader
from reading_sets import Row, comparable

import jvs
from jvs.normalization.batches import BatchNormalizer
from jvs.text.kana import to_hiragana, to_katakana, unvoiced

Words = list[tuple[str, str]]  # surfaces and pronunciations; empty if the reading does not fit the text
Labelled = tuple[str, str, str]  # a text, haqumei's reading and Sudachi's
_LEAST_VOTES = 3
_NEARBY_LINES = 6
_MOST_MENDED = 0.3  # of a homograph's uses; beyond it, those without a witness are left out too
_INFLECTED = re.compile("([一-鿿])([ぁ-ゖ]+)").fullmatch


def read_lines(path: Path) -> list[str]:
    """Of plain text, or of `surface:reading` tokens, whose readings are not used."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return [re.sub(":[ァ-ヺー]+(?: |$)", "", " ".join(line.split())) for line in file]


def label(texts: Sequence[str], kept: Path | None = None) -> list[Labelled]:
    """`kept` is a file that saves doing it again."""
    if kept and kept.exists():
        return [tuple(line.split("\t")) for line in kept.read_text(encoding="utf-8").split("\n")]
    first, second = haqumei_reader(), sudachi_reader()
    rows = [(text, first(text), second(text)) for text in texts if text]
    if kept:
        kept.write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
    return rows


def cut(normalizer: jvs.Normalizer, rows: Iterable[Row]) -> Iterator[Words]:
    for row in normalizer.normalize_all(rows):
        yield [(word.surface, word.token.rpartition(":")[2]) for word in row.words] if row.accepted else []


def as_row(words: Words) -> Row:
    return "".join(surface for surface, _ in words), "".join(reading for _, reading in words)


def sudachis_wins(normalizer: jvs.Normalizer, people: Sequence[Row]) -> set[tuple[str, str, str]]:
    """The disagreements (a word, haqumei's reading, Sudachi's) in which people side with Sudachi."""
    rows, lead = label([text for text, _ in people]), Counter[tuple[str, str, str]]()
    votes = lead.copy()
    firsts, seconds = (cut(normalizer, [(row[0], row[side]) for row in rows]) for side in (1, 2))
    for right, first, second in zip(cut(normalizer, people), firsts, seconds, strict=True):
        right_readings = _by_place(right)
        for place, dispute in _disputes(first, second):
            if (reading := right_readings.get(place)) in dispute[1:]:
                votes[dispute] += 1
                lead[dispute] += 1 if reading == dispute[2] else -1
    return {dispute for dispute, count in votes.items() if count >= _LEAST_VOTES and lead[dispute] > 0}


def arbitrated(
    normalizer: jvs.Normalizer, rows: Sequence[Labelled], wins: set[tuple[str, str, str]]
) -> Iterator[Words]:
    firsts = cut(normalizer, [(text, first) for text, first, _ in rows])
    disputed = re.compile("|".join(re.escape(surface) for surface, _, _ in wins) or "$^").search
    seconds = cut(normalizer, [(text, second) for text, _, second in rows if disputed(text)])
    for (text, _, _), words in zip(rows, firsts, strict=True):
        if disputed(text):
            mended = {place: one[2] for place, one in _disputes(words, next(seconds)) if one in wins}
            words = [(place[1], mended.get(place, reading)) for place, reading in _by_place(words).items()]
        yield words


def one_reading_a_dialogue(model: BatchNormalizer, lines: Sequence[Words]) -> list[Words]:
    """A verb or an adjective with two stems takes the one that unambiguous words nearby have."""
    readings_of = cache(model.lexicon_readings)
    stems_of = cache(lambda surface: _stems(surface, readings_of(surface)))
    mended, verdicts = [list(words) for words in lines], defaultdict(list)
    for number, words in enumerate(lines):
        for place, (surface, reading) in enumerate(words):
            if len(stems := stems_of(surface)) > 1:
                nearby = lines[max(number - _NEARBY_LINES, 0) : number + _NEARBY_LINES + 1]
                witnesses = [word for line in nearby for word in line if len(readings_of(word[0])) <= 1]
                attested = [
                    stem for stem in stems if any(_attests(*word, surface, stem) for word in witnesses)
                ]
                if len(attested) == 1:
                    mended[number][place] = surface, stems[attested[0]]
                verdict = (
                    comparable(stems[attested[0]]) != comparable(reading) if len(attested) == 1 else None
                )
                verdicts[surface].append((number, verdict))
    for uses in verdicts.values():
        changes = [verdict for _, verdict in uses if verdict is not None]
        if len(changes) >= _LEAST_VOTES and sum(changes) > _MOST_MENDED * len(changes):
            for number in (number for number, verdict in uses if verdict is None):
                mended[number] = []
    return mended


def respelled_homographs(model: BatchNormalizer, lines: Sequence[Words]) -> Iterator[Words]:
    """Where someone wrote a homograph in kana, its reading is certain. Those lines again, with the kanji."""
    uses = Counter(surface for words in lines for surface, _ in words)
    kanji_of = {}
    for surface, count in sorted(uses.items(), key=lambda use: use[1]):
        if count >= _LEAST_VOTES and len(stems := _stems(surface, model.lexicon_readings(surface))) > 1:
            kanji_of |= {to_hiragana(stem) + surface[1:]: surface for stem in stems}
    for words in lines:
        if any(surface in kanji_of for surface, _ in words):
            yield [(kanji_of.get(surface, surface), reading) for surface, reading in words]


def _stems(surface: str, readings: list[str]) -> dict[str, str]:
    """Each way to read the kanji, with the word's reading. A stem of one kana would be found anywhere."""
    if not (parts := _INFLECTED(surface)):
        return {}
    stems = {unvoiced(reading[: -len(parts[2])]): reading for reading in reversed(readings)}
    return stems if all(len(stem) > 1 for stem in stems) else {}


def _attests(surface: str, reading: str, homograph: str, stem: str) -> bool:
    if homograph[0] in surface:
        return any(unvoiced(reading[start:]).startswith(stem) for start in range(len(reading)))
    return to_katakana(surface) == stem + to_katakana(homograph[1:])


def _by_place(words: Words) -> dict[tuple[int, str], str]:
    readings, start = {}, 0
    for surface, reading in words:
        readings[start, surface] = reading
        start += len(surface)
    return readings


def _disputes(first: Words, second: Words) -> Iterator[tuple[tuple[int, str], tuple[str, str, str]]]:
    others = _by_place(second)
    for place, reading in _by_place(first).items():
        if others.get(place, reading) != reading:
            yield place, (place[1], reading, others[place])
