"""Teach a model a user's new words and reading habits, from their own transcripts."""

import difflib
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from jvs.formats.transcripts.reader import TranscriptBatch, as_batch
from jvs.model.build import with_words
from jvs.model.dictionary_model import NOUN, Model
from jvs.model.knowledge import OTHER, USERS
from jvs.model.lexicon import Entry
from jvs.model.table import MAX_SOUNDS
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.confirmations import CONFIRMED
from jvs.normalization.markup import rows_with_markup
from jvs.normalization.records import ACCEPTED, Word, parse_words
from jvs.normalization.styles import FIELDS
from jvs.normalization.training import Example, Steps, Trainer
from jvs.progress import report_progress
from jvs.text.cleaning import clean_text
from jvs.text.kana import SMALL
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.pools import as_lines, one_a_line
from jvs.text.sounds import sound_key, sound_keys

# The general weights came from far more text than a user has, so they move little. A habit mostly holds
# in any context, and a few rows must be enough to teach it.
_STEPS = Steps(word=300, general=30, noise=5000, bias_factor=8)
_ROWS_SHOWN = 400_000  # in all the epochs together, unless one epoch is more
_MOST_EPOCHS, _LEAST_BATCHES, _MOST_BATCH_ROWS = 8, 64, 128
_MOST_ROWS = 1_000_000  # of a larger corpus, this many distinct rows train the weights
_NEW_WORD_COST = 3000  # that of a very common noun
_RARE_READING_COST = 12000  # that of a rare one
_DERIVED = ("kanji", "latin", "ruby")
_LEAST_USES = 2
_MAX_DOUBT = 0.9  # higher than usual, since a habit that is new to the model looks doubtful
_SLIP_LIKENESS = 0.6


class Lesson(NamedTuple):
    model: Model
    rows: int  # that had a reading
    unread: int
    unused: int  # whose reading does not fit, even with the new words
    new_words: list[Entry]
    dropped: int  # in review


class _Transcripts:
    """What the model, as it is, makes of the rows."""

    def __init__(self, normalizer: BatchNormalizer, batches: Iterable[TranscriptBatch]) -> None:
        self.rows = self.unread = self.rejected = self.dropped = 0
        self.examples: dict[Example, None] = {}
        self.flagged: Counter[Example] = Counter()
        self.uses: Counter[str] = Counter()  # by spelling
        self.derived: Counter[tuple[str, str]] = Counter()
        self.unexplained: Counter[tuple[str, str]] = Counter()
        self.confirmed: dict[tuple[str, str], list[Example]] = {}  # the rows in which each is used
        self.confirmed_rows: dict[Example, None] = {}
        for rows in batches:
            dropped = set(rows.dropped())
            read = [at for at, reading in enumerate(rows.readings) if reading.strip() and at not in dropped]
            self.rows, self.dropped = self.rows + len(read), self.dropped + len(dropped)
            self.unread += len(rows) - len(read) - len(dropped)
            self._add(normalizer, rows.picked(read))
            report_progress("Reading the transcripts", None, self.rows)

    def _add(self, normalizer: BatchNormalizer, rows: TranscriptBatch) -> None:
        results = normalizer.normalize(rows, FIELDS)
        texts = clean_text(one_a_line(rows.texts))
        marked = set(rows_with_markup(texts))
        for index, (text, line) in enumerate(zip(texts.split("\n"), results.lines, strict=False)):
            if not (words := parse_words(line)):
                self.rejected += 1
                continue
            # The trainer's search knows neither ruby nor tags, nor text that was confirmed to be unsaid.
            if index in marked or index in rows.confirmed:
                text = "".join(map(_spelling, words))
            example = Example(text, "".join(word.reading for word in words))
            if len(self.examples) < _MOST_ROWS:
                self.examples[example] = None
            self.uses.update(map(_spelling, words))
            if index in results.reasons:
                self.flagged[example] += 1
                for spelling, reading in _unexplained(words):
                    self.unexplained[spelling, sound_key(reading)] += 1
            elif index in rows.confirmed:
                self.confirmed_rows[example] = None
                for word in _confirmed(words):
                    self.confirmed.setdefault(word, []).append(example)
            else:
                derived = (word for word in words if word.origin in _DERIVED)
                self.derived.update((_spelling(word), word.token.rpartition(":")[2]) for word in derived)


def _spelling(word: Word) -> str:
    """A surface may hold ruby or a tag."""
    return word.token.rpartition(":")[0]


def _unexplained(words: Sequence[Word]) -> Iterator[tuple[str, str]]:
    """With the lone kanji beside each span, which mostly fit by chance: 光宙 is one name."""
    for is_fragment, group in groupby(
        words, lambda word: word.origin == "unexplained" or _is_lone_kanji(word)
    ):
        run = list(group)
        if is_fragment and any(word.origin == "unexplained" for word in run):
            spelling, reading = "".join(map(_spelling, run)), "".join(word.reading for word in run)
            if _can_be_word(spelling, reading) and spelling[0] not in NUMERAL_CHARACTERS:
                yield spelling, reading


def _confirmed(words: Sequence[Word]) -> Iterator[tuple[str, str]]:
    """The spelling and sounds of each new word in a confirmed row.

    A confirmed span of one kanji takes in the lone kanji beside it. Sounds that the text lacks are no word.
    """
    for are_lone_kanji, group in groupby((word for word in words if word.surface), _is_lone_kanji):
        run = list(group)
        if are_lone_kanji and any(word.origin == CONFIRMED for word in run):
            new_words = [run]
        else:
            new_words = [[word] for word in run if word.origin in (CONFIRMED, *_DERIVED)]
        for parts in new_words:
            spelling, reading = "".join(map(_spelling, parts)), "".join(word.reading for word in parts)
            if _can_be_word(spelling, reading):
                yield spelling, sound_key(reading)


def _can_be_word(spelling: str, reading: str) -> bool:
    return bool(spelling and reading) and reading[0] not in SMALL + "ーン"


def _is_lone_kanji(word: Word) -> bool:
    return len(word.surface) == 1 and "㐀" <= word.surface <= "鿿"


def learn(model: Model, batches: Iterable[TranscriptBatch]) -> Lesson:
    normalizer = BatchNormalizer(model, max_doubt=_MAX_DOUBT)
    transcripts = _Transcripts(normalizer, batches)
    new_words = list(_new_words(normalizer, transcripts))
    usual, rare = _confirmed_words(normalizer, transcripts, new_words)
    model = with_words(with_words(model, new_words + usual, NOUN, USERS), rare, NOUN, OTHER)
    new_words += usual + rare
    flagged = transcripts.flagged
    texts, readings = [row.text for row in flagged], [row.reading for row in flagged]
    statuses = (
        BatchNormalizer(model, max_doubt=_MAX_DOUBT)
        .normalize(TranscriptBatch([""] * len(texts), texts, readings), FIELDS)
        .statuses
    )
    slips = {row for row, status in zip(flagged, statuses, strict=True) if status not in ACCEPTED}
    # Training on a rare reading's few rows would make it the usual one after all.
    untrained = slips.union(*(transcripts.confirmed[word.surface, word.readings[0]] for word in rare))
    model = _trained(model, [row for row in transcripts.examples if row not in untrained])
    doubted = list(_still_doubted(model, transcripts.confirmed_rows))
    model, new_words = with_words(model, doubted, NOUN, OTHER), new_words + doubted
    unused = transcripts.rejected + sum(flagged[row] for row in slips)
    facts = {"rows": transcripts.rows - unused, "new_words": len(new_words)}
    model = replace(model, facts={**model.facts, "learned": facts})
    return Lesson(model, transcripts.rows, transcripts.unread, unused, new_words, transcripts.dropped)


def _new_words(normalizer: BatchNormalizer, transcripts: _Transcripts) -> Iterator[Entry]:
    """Those that the model would misread. One use will do for a name that a rule accepts and UniDic lacks.

    Any other reading must recur, be its spelling's usual one, and not look like a slip of a known one.
    """
    words = transcripts.derived + transcripts.unexplained
    spans = normalizer.spans(as_lines([spelling for spelling, _ in words]), "\n" * len(words))
    predicted = sound_keys(spans.pronunciations.decode().split("\n")[:-1])
    for ((spelling, reading), uses), usual in zip(words.items(), predicted, strict=True):
        if sound_key(reading) == usual or max(len(spelling), len(reading)) > MAX_SOUNDS:
            continue
        known = sound_keys(normalizer.lexicon_readings(spelling))
        is_name = (spelling, reading) in transcripts.derived and len(spelling) > 1 and not known
        is_habit = uses >= _LEAST_USES and 2 * uses > transcripts.uses[spelling]
        is_near = difflib.get_close_matches(sound_key(reading), [usual, *known], 1, _SLIP_LIKENESS)
        if is_name or (is_habit and not is_near):
            yield Entry(spelling, (reading,), _NEW_WORD_COST)


def _confirmed_words(
    normalizer: BatchNormalizer, transcripts: _Transcripts, added: list[Entry]
) -> tuple[list[Entry], list[Entry]]:
    """One use makes a confirmed reading a word. Returns those that become the usual reading, and the others.

    One row must not change how a kanji or a number is read everywhere, nor outvote the other transcripts.
    """
    usual, rare = list[Entry](), list[Entry]()
    known = {(entry.surface, sound_key(entry.readings[0])) for entry in added}
    for (spelling, reading), rows in transcripts.confirmed.items():
        if (spelling, reading) in known or max(len(spelling), len(reading)) > MAX_SOUNDS:
            continue
        is_known_character = len(spelling) == 1 and normalizer.lexicon_readings(spelling)
        is_common = is_known_character or spelling[0].isdecimal()
        if 2 * len(rows) > transcripts.uses[spelling] and not is_common:
            usual.append(Entry(spelling, (reading,), _NEW_WORD_COST))
        else:
            rare.append(Entry(spelling, (reading,), _RARE_READING_COST))
    return usual, rare


def _still_doubted(model: Model, confirmed: Iterable[Example]) -> Iterator[Entry]:
    """A confirmed reading that known words can spell has made no word yet, and must not be flagged again."""
    results = BatchNormalizer(model).normalize(
        as_batch([(row.text, row.reading) for row in confirmed]), FIELDS
    )
    spans = (word for _, row in results.flagged() for word in row.words if word.origin == "unexplained")
    for spelling, reading in dict.fromkeys((word.surface, sound_key(word.reading)) for word in spans):
        if _can_be_word(spelling, reading) and max(len(spelling), len(reading)) <= MAX_SOUNDS:
            yield Entry(spelling, (reading,), _RARE_READING_COST)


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
