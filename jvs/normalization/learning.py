"""Teach a model a user's new words and reading habits, from their own transcripts."""

import difflib
import random
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.model.build import with_words
from jvs.model.dictionary_model import NOUN, Model
from jvs.model.knowledge import COMMON_NOUN
from jvs.model.lexicon import Entry
from jvs.model.table import MAX_SOUNDS
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import ACCEPTED, parse_words
from jvs.normalization.styles import FIELDS
from jvs.normalization.training import Example, Steps, Trainer
from jvs.progress import report_progress
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key, sound_keys

# The general weights came from far more text than a user has, so they move little.
_STEPS = Steps(word=500, general=30, noise=5000)
_ROWS_SHOWN = 400_000  # in all the epochs together, unless one epoch is more
_MOST_EPOCHS, _LEAST_BATCHES, _MOST_BATCH_ROWS = 8, 64, 128
_MOST_ROWS = 1_000_000  # of a larger corpus, this many distinct rows train the weights
_NEW_WORD_COST = 7000
_DERIVED = ("kanji", "latin", "ruby")
_LEAST_USES = 2  # of a reading that nothing explains, or of a new reading of one character
_SLIP_LIKENESS = 0.6


class Lesson(NamedTuple):
    model: Model
    rows: int  # that had a reading
    unread: int
    unused: int  # whose reading does not fit, even with the new words
    new_words: list[Entry]


class _Transcripts:
    """What the model, as it is, makes of the rows."""

    def __init__(self, normalizer: BatchNormalizer, batches: Iterable[TranscriptBatch]) -> None:
        self.rows = self.unread = 0
        self.examples: list[Example] = []
        self.flagged: Counter[Example] = Counter()
        self.uses: Counter[str] = Counter()  # by spelling
        self.derived: Counter[tuple[str, str]] = Counter()
        self.unexplained: Counter[tuple[str, str]] = Counter()
        self._seen: set[Example] = set()
        for rows in batches:
            read = [index for index, reading in enumerate(rows.readings) if reading.strip()]
            self.rows, self.unread = self.rows + len(read), self.unread + len(rows) - len(read)
            self._add(normalizer, rows.picked(read))
            report_progress("Reading the transcripts", None, self.rows)

    def _add(self, normalizer: BatchNormalizer, rows: TranscriptBatch) -> None:
        results = normalizer.normalize(rows, FIELDS)
        for text, given, status, line in zip(
            rows.texts, rows.readings, results.statuses, results.lines, strict=True
        ):
            words = parse_words(line)
            reading = (
                "".join(word.reading for word in words) if words else clean_reading(" ".join(given.split()))
            )
            example = Example(clean_text(text.replace("\n", " ")), reading)
            if status not in ACCEPTED:
                self.flagged[example] += 1
            if words and example not in self._seen and len(self._seen) < _MOST_ROWS:
                self._seen.add(example)
                self.examples.append(example)
            for word in words:
                spelling, _, pronunciation = word.token.rpartition(":")  # a surface may hold ruby or a tag
                self.uses[spelling] += 1
                if word.origin in _DERIVED and status in ACCEPTED:
                    self.derived[spelling, pronunciation] += 1
                elif word.origin == "unexplained" and spelling and word.reading:
                    self.unexplained[spelling, sound_key(word.reading)] += 1


def learn(model: Model, batches: Iterable[TranscriptBatch]) -> Lesson:
    normalizer = BatchNormalizer(model)
    transcripts = _Transcripts(normalizer, batches)
    new_words = list(_new_words(normalizer, transcripts))
    model = with_words(model, new_words, NOUN, COMMON_NOUN)
    flagged = transcripts.flagged
    texts, readings = [row.text for row in flagged], [row.reading for row in flagged]
    statuses = (
        BatchNormalizer(model).normalize(TranscriptBatch([""] * len(texts), texts, readings), FIELDS).statuses
    )
    slips = {row for row, status in zip(flagged, statuses, strict=True) if status not in ACCEPTED}
    model = _trained(model, [row for row in transcripts.examples if row not in slips])
    unused = sum(flagged[row] for row in slips)
    facts = {"rows": transcripts.rows - unused, "new_words": len(new_words)}
    model = replace(model, facts={**model.facts, "learned": facts})
    return Lesson(model, transcripts.rows, transcripts.unread, unused, new_words)


def _new_words(normalizer: BatchNormalizer, transcripts: _Transcripts) -> Iterator[Entry]:
    """Those that the model would misread. What no rule explains must recur, and not look like a slip."""
    derived = [word for word, uses in transcripts.derived.items() if len(word[0]) > 1 or uses >= _LEAST_USES]
    unexplained = [
        (surface, reading)
        for (surface, reading), uses in transcripts.unexplained.items()
        if uses >= _LEAST_USES
        and 2 * uses > transcripts.uses[surface]
        and surface[0] not in NUMERAL_CHARACTERS
    ]
    words = derived + unexplained
    spans = normalizer.spans(as_lines([surface for surface, _ in words]), "\n" * len(words))
    predicted = sound_keys(spans.pronunciations.decode().split("\n")[:-1])
    for number, ((surface, reading), usual) in enumerate(zip(words, predicted, strict=True)):
        if sound_key(reading) == usual or max(len(surface), len(reading)) > MAX_SOUNDS:
            continue
        fitting = [usual, *map(sound_key, normalizer.lexicon_readings(surface))]
        if number < len(derived) or not difflib.get_close_matches(reading, fitting, 1, _SLIP_LIKENESS):
            yield Entry(surface, (reading,), _NEW_WORD_COST)


def _trained(model: Model, examples: list[Example]) -> Model:
    if not examples:
        return model
    trainer, rng = Trainer(model, _STEPS), random.Random(0)
    epochs = min(max(_ROWS_SHOWN // len(examples), 1), _MOST_EPOCHS)
    size = min(max(len(examples) // _LEAST_BATCHES, 1), _MOST_BATCH_ROWS)
    for epoch in range(epochs):
        rng.shuffle(examples)
        for start in range(0, len(examples), size):
            report_progress("Learning", (epoch + start / len(examples)) / epochs)
            trainer.learn(examples[start : start + size])
    return model.with_weights(trainer.weights())
