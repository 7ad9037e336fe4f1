"""Measure how doubt trades right rows flagged against slips let through, and whether it is a probability.

    .venv/bin/python scripts/measure_doubt.py READINGS/ [--model DIR] [--chart docs/doubt.svg]

READINGS/ is as for train_doubt.py, with misreadings.tsv. Only the rows that are set aside are used.
"""

import argparse
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from made_slips import KANA_PER_SLIP, SlipMaker, read_kanji
from reading_sets import SENTENCES, SETS, Row, is_set_aside, read_set

import jvs
from jvs.jit import Array
from jvs.normalization.records import MAX_DOUBT
from jvs.reports.charts import Axis, Series, line_chart

LIMITS = (0.1, 0.2, 0.3, 0.4, 0.5, MAX_DOUBT, 0.7, 0.8, 0.9)
BANDS = (0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1)
CURVES = {
    "sentences": SENTENCES,
    "words": ("words",),
    "places": ("stations", "towns"),
    "surnames": ("surnames",),
}
REALISTIC = ("voicing", "long vowel", "small kana", "particle", "kanji")
UNEXPLAINED = 2.0  # above any limit


class Doubts(NamedTuple):
    """Of one set's rows."""

    right: Array
    slips: dict[str, Array]  # by kind
    kana: int  # in all the right rows

    def accepted(self, limit: float) -> float:
        return 100 * np.mean(self.right <= limit)

    def let_through(self, limit: float, kinds: Sequence[str] = REALISTIC) -> float:
        return 100 * np.mean([np.mean(self.slips[kind] <= limit) for kind in kinds if kind in self.slips])


def doubts_of(normalizer: jvs.Normalizer, rows: Sequence[Row]) -> Array:
    return np.array([row.doubt if row.accepted else UNEXPLAINED for row in normalizer.normalize_all(rows)])


def measure(normalizer: jvs.Normalizer, maker: SlipMaker, rows: Sequence[Row]) -> Doubts:
    accepted = [row for row in normalizer.normalize_all(rows) if row.accepted and row.doubt <= MAX_DOUBT]
    slips = {}
    for kind in maker.kinds:
        made = [
            (row.text, slip.applied("".join(word.reading for word in row.words)))
            for row in accepted
            for slip in maker.pick(kind, row.words, 1)
        ]
        if made:
            slips[kind] = doubts_of(normalizer, made)
    return Doubts(doubts_of(normalizer, rows), slips, sum(len(reading) for _, reading in rows))


def in_band(sets: Sequence[Doubts], low: float, high: float) -> tuple[float, int]:
    """How many slips have such a doubt, if they are as frequent as in training; and how many right rows."""

    def count(doubts: Array) -> int:
        return int(np.sum((low < doubts) & (doubts <= high)))

    slips = sum(
        one.kana / KANA_PER_SLIP * np.mean([count(doubts) / len(doubts) for doubts in one.slips.values()])
        for one in sets
    )
    return slips, sum(count(one.right) for one in sets)


def curve(name: str, sets: Sequence[Doubts]) -> Series:
    def point(limit: float) -> tuple[float, float]:
        flagged = np.average(
            [100 - one.accepted(limit) for one in sets], weights=[len(one.right) for one in sets]
        )
        return np.mean([one.let_through(limit) for one in sets]), flagged

    return Series(name, list(map(point, LIMITS)), point(MAX_DOUBT)[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readings", type=Path)
    parser.add_argument("--model", help="a recognizer's model, in place of the default")
    parser.add_argument("--chart", type=Path, help="where to write the trade as SVG")
    arguments = parser.parse_args()
    normalizer = jvs.Normalizer(arguments.model, max_doubt=1)
    maker = SlipMaker(read_kanji(arguments.readings / "kanji.tsv"), seed=1)
    sets = {
        name: measure(
            normalizer, maker, [row for row in read_set(arguments.readings, name) if is_set_aside(row[0])]
        )
        for name in SETS
    }
    misreadings = doubts_of(normalizer, read_set(arguments.readings, "misreadings"))
    print("accepted/slips let through, %\nlimit", *(f"{name:>11}" for name in (*SETS, "misreadings")))
    for limit in (*LIMITS, 1):
        cells = (f"{one.accepted(limit):6.1f}/{one.let_through(limit):4.1f}" for one in sets.values())
        print(f"{limit:5}", *cells, f"{100 * np.mean(misreadings <= limit):11.1f}")
    print("typos", *(f"{one.let_through(MAX_DOUBT, ['typo']):11.1f}" for one in sets.values()))
    for low, high in pairwise(BANDS):
        slips, right = in_band(list(sets.values()), low, high)
        shares = (
            f"{times * slips / (times * slips + right):.0%} at one in {KANA_PER_SLIP // times} kana"
            for times in (1, 2)
        )
        print(f"doubt {low} to {high}: {right} right rows; slips are", " and ".join(shares))
    if arguments.chart:
        curves = [curve(name, [sets[one] for one in names]) for name, names in CURVES.items()]
        axes = Axis("Slips let through, %", is_log=True), Axis("Right rows flagged, %")
        arguments.chart.write_text(line_chart(curves, *axes), "utf-8")


if __name__ == "__main__":
    main()
