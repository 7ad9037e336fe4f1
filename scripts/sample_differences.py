"""Draw differences that lenient CER forgives and differences that it counts, to be judged by reading them.

    .venv/bin/python scripts/sample_differences.py --lists REF.tsv HYP.tsv [--lists ...] > sample.tsv

Every rank of an N-best list takes part. A difference is a run of the reference's words with what the
hypothesis has there. It is drawn once however often it occurs, and shown in the first sentence that has it.
"""

import argparse
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import jvs
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import Pairs

_CONTEXT = 5


class Difference(NamedTuple):
    verdict: str
    errors: int
    lenient_errors: int
    before: str
    reference: str
    hypothesis: str
    after: str
    pronunciation: str


def differences(
    model: ScoringModel, references: Path, hypotheses: Path, *, bare: bool
) -> Iterator[Difference]:
    said, heard = list(jvs.read_transcripts(references)), list(jvs.read_transcripts(hypotheses))
    numbers = {row.id: number for number, row in enumerate(said)}
    columns = [row.text for row in said], ["" if bare else row.reading or "" for row in said]
    rows = np.array([numbers[row.id] for row in heard])
    pairs = Pairs(columns, rows, ([row.text for row in heard], [""] * len(heard)), raw=False)
    model.judge(pairs, np.flatnonzero(~pairs.is_spelled_alike))
    compared = model.compared
    text, other = compared.references, compared.hypotheses
    found = compared.differences[["start", "end", "hypothesis_start", "hypothesis_end", "errors", "share"]]
    for start, end, other_start, other_end, errors, counted in found.tolist():
        first, last = text.around(start, end, _CONTEXT)
        parts = text.folded[first:start], text.folded[start:end], other.folded[other_start:other_end]
        verdict = "counted" if counted else "forgiven"
        yield Difference(
            verdict, errors, counted, *parts, text.folded[end:last], compared.pronunciation(start, end)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lists", nargs=2, type=Path, action="append", required=True, metavar=("REF", "HYP"))
    parser.add_argument("--count", type=int, default=200, help="of each verdict")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-readings", action="store_true", help="leave out the references' readings")
    arguments = parser.parse_args()
    model = ScoringModel(None, identical_kana=False, needs_respellings=True)
    distinct: dict[tuple[str, str, str], Difference] = {}
    for files in arguments.lists:
        for one in differences(model, *files, bare=arguments.no_readings):
            distinct.setdefault((one.verdict, one.reference, one.hypothesis), one)
    print(*Difference._fields, sep="\t")
    for verdict in ("forgiven", "counted"):
        pool = [one for one in distinct.values() if one.verdict == verdict]
        print(f"{len(pool):,} distinct differences are {verdict}", file=sys.stderr)
        for one in random.Random(arguments.seed).sample(pool, min(arguments.count, len(pool))):
            print(*one, sep="\t")


if __name__ == "__main__":
    main()
