"""Measure what `jvs corpus --agree` keeps, and what its filters take for loops and hallucinations.

    .venv/bin/python scripts/measure_agreement.py --systems REF.tsv FIRST.tsv SECOND.tsv --text REAL.txt ...

`--systems` takes references and two systems' output, with ids. `--text` takes text that people wrote or said,
so that every row that is left out is a false alarm; `--show` prints those.
"""

import argparse
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmark_recordings import recut, write_srt

import jvs
from jvs.adaptation.automatic.agreement import Agreement, best_of, find_faults
from jvs.formats.transcripts.reader import open_transcripts
from jvs.scoring.folding import fold
from jvs.scoring.sides import Side, as_compared

_LIMITS = (0, 0.05, 0.1, 0.2)
_METRICS = ("cer", "lenient_cer")


def read(path: str) -> Side:
    """Of N-best lists, the first hypotheses."""
    with open_transcripts(path) as reader:
        return best_of(as_compared(path, reader, *reader.whole()))[0]


def texts_of(path: str) -> dict[str, str]:
    return {row.id: row.text for row in read(path).rows}


def kept_ids(first: str, second: str, max_error: float = 0) -> list[str]:
    side = read(first)
    reasons = Agreement(second, max_error, encoding=None, jobs=1, inputs=1).reasons(side)
    return [name for name, reason in zip(side.rows.ids, reasons, strict=True) if not reason]


def measure_kept(references: str, first: str, second: str) -> None:
    said, own, other = (
        {row.id: row for row in jvs.read_transcripts(references)},
        *map(texts_of, (first, second)),
    )
    choices = {
        "all": list(own),
        "spelled alike": [name for name in own if len(set(fold([own[name], other[name]]).texts)) == 1],
        **{f"`--max-error {limit}`": kept_ids(first, second, limit) for limit in _LIMITS},
    }
    print(f"\n{first}, where {second} agrees\n")
    print("| Rows | Kept | CER | Lenient CER |\n|---|---|---|---|")
    for label, names in choices.items():
        sides = ({name: side[name] for name in names} for side in (said, own))
        score = jvs.score(*sides, metrics=_METRICS)
        rates = " | ".join(with_interval(score, metric) for metric in _METRICS)
        print(f"| {label} | {len(names)} ({len(names) / len(own):.1%}) | {rates} |")


def with_interval(score: jvs.Score, metric: str) -> str:
    rate = score.rates[metric]
    low, high = rate.interval
    return f"{100 * rate.value:.1f} ({100 * low:.1f} to {100 * high:.1f})"


def measure_subtitles(first: str, second: str) -> None:
    """The same output as one recording. The second side is cut anywhere, even inside words."""
    own, other = texts_of(first), texts_of(second)
    ids = list(own)
    cues = list(own.values()), recut("。".join(other[name] for name in ids), Random(0))
    with TemporaryDirectory() as folder:
        paths = [str(write_srt(Path(folder, f"{side}.srt"), cues[side])) for side in (0, 1)]
        aligned = {ids[int(number) - 1] for number in kept_ids(paths[0], paths[1])}
    both = aligned.intersection(kept_ids(first, second))
    print(f"\nAs subtitles: {len(aligned)} kept, of which {len(both)} are kept by id too")


def measure_false_alarms(paths: list[str], *, show: bool) -> None:
    print("\n| Text | Rows | Loops | Hallucinations |\n|---|---|---|---|")
    for path in paths:
        side = read(path)
        faults = find_faults(side)
        counts = Counter(faults)
        print(f"| {path} | {len(faults):,} | {counts['loop']} | {counts['hallucination']} |")
        for text, fault in zip(side.rows.texts, faults, strict=True):
            if show and fault:
                print(f"    {fault}: {text[:100]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--systems", nargs=3, metavar=("REF", "FIRST", "SECOND"))
    parser.add_argument("--text", nargs="+", default=[])
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    if arguments.systems:
        references, first, second = arguments.systems
        measure_kept(references, first, second)
        measure_kept(references, second, first)
        measure_subtitles(second, first)
    if arguments.text:
        measure_false_alarms(arguments.text, show=arguments.show)


if __name__ == "__main__":
    main()
