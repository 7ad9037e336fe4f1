"""The kinds of character error, and what helps against each."""

from typing import NamedTuple

from jvs.jit import Array


class Kind(NamedTuple):
    label: str
    hint: str  # what helps


KINDS = {
    "spelling": Kind("spelling only", "the right words; lenient CER forgives these"),
    "homophone": Kind("homophone", "the right sounds; text of your domain helps"),
    "number": Kind("number", "check these where amounts and dates matter"),
    "name": Kind("name", "a word list helps"),
    "misheard": Kind("misheard", "a better recognizer or cleaner audio helps"),
    "inserted": Kind("stretch inserted", "loops or invented text; cut out silence and music"),
    "lost": Kind("stretch lost", "skipped speech; check how the audio was cut"),
}


def kinds_in(error_kinds: dict[str, Array] | None, row: int) -> str:
    """One utterance's, the commonest first: "3 misheard, 1 name"."""
    counts = [(int(errors[row]), KINDS[kind].label) for kind, errors in (error_kinds or {}).items()]
    return ", ".join(
        f"{count:,} {label}" for count, label in sorted(counts, key=lambda one: -one[0]) if count
    )
