"""Make the weights that choose among readings: dictionaries/weights/readings.npy.

    .venv/bin/pip install haqumei==0.12.3
    .venv/bin/python scripts/train_readings.py READINGS/ --written written.txt.gz --dialogue chat.txt.gz

READINGS/ holds the sets that reading_sets.py names, with `text` and `reading` columns. A fifth of each is set
aside. The two texts get machine-made readings. The same inputs give the same weights.

`--folds` trains four more times, each without another fifth of the sets. train_doubt.py needs those weights,
to see how rows are read that were not trained on.
"""

import argparse
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import derived_rows
import machine_labels
import numpy as np
from reading_sets import (
    SENTENCES,
    SETS,
    TRAINING_FOLDS,
    Row,
    comparable,
    fold_of,
    is_set_aside,
    letters,
    read_set,
)

import jvs
from jvs.model.dictionary_model import Model
from jvs.model.sources.registry import evidence_sources
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.default_model import WEIGHTS, default_model
from jvs.normalization.phrases.evidence import read_entries
from jvs.normalization.training import Example, Steps, Trainer
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.tables import read_table

EPOCHS, BATCH_ROWS = 8, 128
STEPS = Steps(word=300, general=200, noise=5000)
MOST_WEIGHTS = 400_000  # the largest are kept; the rest changed nothing on rows kept for tuning
_PREFERRED = {row["spelling"]: comparable(row["reading"]) for row in read_table("preferred")}


class Group(NamedTuple):
    rows: list[Row]
    importance: float = 1.0
    per_epoch: int | None = None  # all, unless given
    without_phrases: bool = False


def gather(model: Model, arguments: argparse.Namespace) -> dict[str, Group]:
    sets = {name: read_set(arguments.readings, name) for name in SETS}
    people = {
        name: [row for row in rows if not is_set_aside(row[0])]
        for name, rows in sets.items()
        if name not in arguments.without
    }
    sentences = [row for name in SENTENCES for row in people.get(name, ())]
    groups = {name: Group(usual(rows) if name in SENTENCES else rows) for name, rows in people.items()}
    normalizer, batches = jvs.Normalizer(model, max_doubt=1), BatchNormalizer(model)
    wins = machine_labels.sudachis_wins(normalizer, usual(sentences))
    # The written text shares sentences with the sets, those set aside included.
    taken, lines = {letters(text) for rows in sets.values() for text, _ in rows}, []
    for name, path in (("written", arguments.written), ("dialogue", arguments.dialogue)):
        kept = arguments.keep_labels and arguments.keep_labels / f"{name}.tsv"
        labelled = machine_labels.label(machine_labels.read_lines(path), kept)
        labelled = [row for row in labelled if letters(row[0]) not in taken]
        cuts = list(machine_labels.arbitrated(normalizer, labelled, wins))
        if name == "dialogue":
            cuts = machine_labels.one_reading_a_dialogue(batches, cuts)
        rows = {
            row[0]: "".join(said for _, said in words)
            for row, words in zip(labelled, cuts, strict=True)
            if words
        }
        groups[name] = Group(usual(rows.items()), 0.5, 50_000 if name == "written" else 70_000)
        lines += cuts
    entries = {
        spelling: listed for part in read_entries(evidence_sources()) for spelling, listed in part.items()
    }
    respelled = machine_labels.respelled_homographs(batches, lines)
    return groups | {
        "respelled": Group(usual(map(machine_labels.as_row, respelled)), 0.5, 2_500),
        "words alone": Group(usual(derived_rows.words_alone(lines))),
        "common words": Group(usual(derived_rows.common_words(entries)), 0.5, 35_000),
        "counted things": Group(list(derived_rows.counted_things(batches, entries))),
        "Latin words": Group(
            in_any_case(derived_rows.latin_words(entries)), 0.5, 10_000, without_phrases=True
        ),
        "listed Latin words": Group(in_any_case(derived_rows.latin_words(entries)), 0.5, 10_000),
        "romanized names": Group(in_any_case(derived_rows.romanized_names(entries)), 0.5, 3_000),
    }


def usual(rows: Iterable[Row]) -> list[Row]:
    """Without those that choose otherwise than preferred.tsv. That is a corpus's habit, not its context."""
    return [
        (text, reading)
        for text, reading in rows
        if all(sound in comparable(reading) for word, sound in _PREFERRED.items() if word in text)
    ]


def in_any_case(rows: Iterable[Row]) -> list[Row]:
    cases = cycle((str.lower, str.capitalize, str.upper))
    return [(case(text), reading) for (text, reading), case in zip(rows, cases, strict=False)]


def without_fold(groups: dict[str, Group], fold: int) -> list[Group]:
    return [
        group._replace(rows=[row for row in group.rows if name not in SETS or fold_of(row[0]) != fold])
        for name, group in groups.items()
    ]


def train(model: Model, groups: Sequence[Group], seed: int) -> Trainer:
    trainer, rng = Trainer(model, STEPS, seed), random.Random(seed)
    streams = [endless(group, rng) for group in groups]
    # A large group is seen about once in all, so a row that was misread comes again in the next epoch.
    misread: dict[bool, list[Example]] = {False: [], True: []}
    for epoch in range(1, EPOCHS + 1):
        examples, misread = misread, {False: [], True: []}
        for group, stream in zip(groups, streams, strict=True):
            examples[group.without_phrases] += islice(stream, group.per_epoch or len(group.rows))
        batches = []
        for without_phrases, rows in examples.items():
            rng.shuffle(rows)
            batches += (
                (rows[at : at + BATCH_ROWS], without_phrases) for at in range(0, len(rows), BATCH_ROWS)
            )
        rng.shuffle(batches)
        for rows, without_phrases in batches:
            misread[without_phrases] += trainer.learn(rows, without_phrases=without_phrases)
        wrong, shown = (sum(map(len, rows.values())) for rows in (misread, examples))
        print(f"epoch {epoch}: {wrong:,} of {shown:,} misread", file=sys.stderr)
    return trainer


def endless(group: Group, rng: random.Random) -> Iterator[Example]:
    while True:
        for text, reading in rng.sample(group.rows, len(group.rows)):
            yield Example(clean_text(text), clean_reading(reading), group.importance)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readings", type=Path)
    parser.add_argument("--written", type=Path, required=True, help="sentences, one a line")
    parser.add_argument("--dialogue", type=Path, required=True, help="turns, one a line, in order")
    parser.add_argument("--without", nargs="+", default=[], choices=SETS, help="sets to leave out whole")
    parser.add_argument("--keep-labels", type=Path, help="a folder for the peers' readings, to use again")
    parser.add_argument("--folds", type=Path, help="a folder for the weights without each fifth")
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS)
    arguments = parser.parse_args()
    model = default_model().with_weights(np.zeros(0, np.int64))
    groups = gather(model, arguments)
    for name, group in groups.items():
        print(f"{name}: {len(group.rows):,} rows", file=sys.stderr)
    weights = train(model, list(groups.values()), seed=0).weights(MOST_WEIGHTS)
    np.save(arguments.output, weights)
    print(f"Wrote {arguments.output}: {len(weights):,} weights", file=sys.stderr)
    for fold in TRAINING_FOLDS if arguments.folds else ():
        arguments.folds.mkdir(parents=True, exist_ok=True)
        np.save(
            arguments.folds / f"without-{fold}.npy",
            train(model, without_fold(groups, fold), seed=fold).weights(),
        )


if __name__ == "__main__":
    main()
