"""The sets of texts with people's readings, and the fifth of each that is set aside."""

import re
import zlib
from pathlib import Path

import jvs
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.sounds import sound_key

Row = tuple[str, str]  # a text and its reading
SENTENCES = ("jsut", "wikipedia", "speech")
SETS = (*SENTENCES, "words", "entities", "stations", "towns", "surnames", "titles")
_FOLDS = 5
TRAINING_FOLDS = range(1, _FOLDS)
# Only an analysis could tell the particles, and every tool must be judged alike.
_PARTICLES = str.maketrans("ハヘ", "ワエ")


def fold_of(text: str) -> int:
    """By the text, so that it is in the same fifth of every set that has it."""
    return zlib.crc32(text.encode()) % _FOLDS


def is_set_aside(text: str) -> bool:
    return fold_of(text) not in TRAINING_FOLDS


def read_set(folder: Path, name: str) -> list[Row]:
    return [(row.text, row.reading) for row in jvs.read_transcripts(folder / f"{name}.tsv")]


def letters(text: str) -> str:
    """What is the same in two copies of a sentence."""
    return re.sub(r"[\W_]", "", clean_text(text)).lower()


def comparable(reading: str) -> str:
    """One spelling for readings that sound alike."""
    return sound_key(
        clean_reading(reading, dashes_lengthen=False).translate(_PARTICLES).replace("イウ", "ユー")
    )
