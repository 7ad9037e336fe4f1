"""Accept the rows that a reviewer confirmed, whatever the model makes of their readings."""

from collections.abc import Callable, Sequence

from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.formats.vocabularies.tokens import parse_token
from jvs.model.recognizer import Conventions, Recognizer
from jvs.normalization.engines.protocol import SearchOutput
from jvs.normalization.outcomes import EXTENDED
from jvs.normalization.records import Word, format_words, parse_words
from jvs.normalization.styles import ENTRIES, FIELDS
from jvs.text.sounds import sound_key

CONFIRMED = "confirmed"  # the origin of a word that only a reviewer vouches for
Search = Callable[[TranscriptBatch, int, float], SearchOutput]  # with a style and the most doubt


def with_confirmations(
    rows: TranscriptBatch, output: SearchOutput, style: int, search: Search, recognizer: Recognizer | None
) -> SearchOutput:
    """A row without a reading stays under review, since there is nothing to confirm."""
    confirmed = sorted(
        index for index in rows.confirmed & output.under_review.keys() if _has_reading(rows.readings[index])
    )
    if not confirmed:
        return output
    again = search(rows.picked(confirmed), style, 1.0)
    conventions = recognizer.conventions if recognizer else Conventions()
    accepted = {}
    for at, (outcome, line) in enumerate(zip(again.outcomes.tolist(), again.lines, strict=True)):
        if at in again.under_review:
            words = parse_words(line if style == ENTRIES else again.under_review[at])
            words = _confirmed_words(words, conventions, are_entries=style == ENTRIES)
            accepted[confirmed[at]] = EXTENDED, format_words(words, FIELDS if style == ENTRIES else style)
        elif outcome <= EXTENDED:
            accepted[confirmed[at]] = outcome, line
    return output.replacing(accepted)


def _has_reading(reading: str) -> bool:
    return any(map(str.isalnum, reading))


def _confirmed_words(
    words: Sequence[Word], conventions: Conventions, *, are_entries: bool
) -> tuple[Word, ...]:
    """Text that was not said is no word and has no token. Like a tag, it stays in a neighbour's surface."""
    said: list[Word] = []
    unsaid = ""
    for word in words:
        if word.origin == "unexplained" and not word.reading:
            if not are_entries:  # an entry's spelling is no slice of the row
                unsaid += word.surface
            continue
        if word.origin == "unexplained":
            word = _new_word(word, conventions, is_entry=are_entries)
        said.append(word._replace(surface=unsaid + word.surface))
        unsaid = ""
    said[-1] = said[-1]._replace(surface=said[-1].surface + unsaid)
    return tuple(said)


def _new_word(span: Word, conventions: Conventions, *, is_entry: bool) -> Word:
    """Sounds that the text lacks, such as a filler, are spelled as they are said."""
    pronunciation = sound_key(span.reading)
    # The token has the spelling without its ruby, and in the recognizer's width.
    spelling = parse_token(span.token).surface if span.surface else pronunciation
    token = spelling
    if conventions.has_tags:
        token += "+名詞"
    if conventions.reading_mark:
        token += conventions.reading_mark + pronunciation
    if is_entry:
        return Word(spelling, pronunciation, token, CONFIRMED)
    return Word(span.surface, span.reading, token, CONFIRMED)
