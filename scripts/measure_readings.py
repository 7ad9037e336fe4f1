"""Measure predicted readings against other tools', and what jvs makes of the readings that people gave.

    .venv/bin/pip install haqumei==0.12.3
    .venv/bin/python scripts/measure_readings.py READINGS/ [--weights FILE] [--learn wikipedia]

READINGS/ holds the sets that reading_sets.py names. Predictions are measured on the fifth that is set aside.
"""

import argparse
import re
from collections.abc import Iterable, Sequence
from itertools import accumulate
from pathlib import Path

import fugashi
import numpy as np
from peers import READERS
from reading_sets import SETS, Row, comparable, is_set_aside, read_set

import jvs
from jvs.formats.transcripts.reader import as_batch
from jvs.model.build import base_model
from jvs.model.dictionary_model import Model
from jvs.normalization.default_model import default_model
from jvs.normalization.learning import learn
from jvs.text.cleaning import clean_text
from jvs.text.numerals import NUMERAL_CHARACTERS


def predictions(model: Model, rows: Sequence[Row]) -> list[str]:
    results = jvs.Normalizer(model).normalize_all(text for text, _ in rows)
    return ["".join(word.reading for word in result.words) for result in results]


def are_right(rows: Sequence[Row], readings: Iterable[str]) -> list[bool]:
    return [comparable(given) == comparable(found) for (_, given), found in zip(rows, readings, strict=True)]


def boundaries(surfaces: Iterable[str]) -> list[int]:
    return list(accumulate(len(clean_text(surface)) for surface in surfaces if surface.strip()))


def agree_with_fugashi(model: Model, rows: Sequence[Row], *, with_readings: bool) -> list[bool]:
    tagger = fugashi.Tagger()
    results = jvs.Normalizer(model).normalize_all(rows if with_readings else [text for text, _ in rows])
    return [
        cuts(result)
        == boundaries(word.surface for word in tagger(result.text) if any(map(str.isalnum, word.surface)))
        for result in results
    ]


def cuts(result: jvs.Normalized) -> list[int]:
    return boundaries(word.surface for word in result.words)


def kept_boundaries(model: Model, rows: Sequence[Row], *, with_readings: bool) -> list[bool]:
    """Of the rows that fugashi reads rightly and UniDic alone cuts alike: whether the model does too."""
    tagger = fugashi.Tagger()
    said = ("".join(word.feature.kana or word.surface for word in tagger(text)) for text, _ in rows)
    plain = [
        row
        for row, is_right in zip(rows, are_right(rows, said), strict=True)
        if is_right and NUMERAL_CHARACTERS.isdisjoint(clean_text(row[0])) and re.search(r"\w", row[0])
    ]
    before, after = (
        agree_with_fugashi(one, plain, with_readings=with_readings) for one in (base_model(), model)
    )
    return [now for then, now in zip(before, after, strict=True) if then]


def show(label: str, marks: Iterable[Sequence[bool]]) -> None:
    print(f"{label:28}", *(f"{100 * np.mean(one):9.1f}" for one in marks))


def show_learning(model: Model, rows: Sequence[Row]) -> None:
    aside, rest = (
        [row for row in rows if is_set_aside(row[0])],
        [row for row in rows if not is_set_aside(row[0])],
    )
    taught = learn(model, [as_batch(rest)]).model
    before, after = (are_right(aside, predictions(one, aside)).count(False) for one in (model, taught))
    print(f"Wrong of {len(aside):,}: {before}, and {after} after learning from {len(rest):,} others")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readings", type=Path)
    parser.add_argument("--weights", type=Path, help="from train_readings.py, in place of the shipped ones")
    parser.add_argument("--learn", choices=SETS, help="also learn from four fifths of this set")
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    model = default_model().with_weights(np.load(arguments.weights)) if arguments.weights else default_model()
    sets = [read_set(arguments.readings, name) for name in SETS]
    aside = [[row for row in rows if is_set_aside(row[0])] for rows in sets]
    print(" " * 28, *(f"{name:>9}" for name in SETS))
    print(f"{'rows set aside':28}", *(f"{len(rows):9,}" for rows in aside))
    for label, one in (("jvs", model), ("UniDic alone", base_model())):
        show(f"right: {label}", (are_right(rows, predictions(one, rows)) for rows in aside))
    for name, open_reader in {} if arguments.no_peers else READERS.items():
        read = open_reader()
        show(f"right: {name}", (are_right(rows, (read(text) for text, _ in rows)) for rows in aside))
    for label, one in (("jvs", model), ("UniDic alone", base_model())):
        normalizer = jvs.Normalizer(one)
        show(
            f"accepted: {label}", ([row.accepted for row in normalizer.normalize_all(rows)] for rows in sets)
        )
    for label, with_readings in (("read", True), ("predicted", False)):
        show(
            f"boundaries kept: {label}",
            (kept_boundaries(model, rows, with_readings=with_readings) for rows in sets),
        )
    if arguments.learn:
        show_learning(model, sets[SETS.index(arguments.learn)])


if __name__ == "__main__":
    main()
