"""Measure the rescoring of Whisper's N-best lists: a grid of weights on dev, or the defaults on eval.

    .venv/bin/python scripts/measure_rescoring.py RECOGNIZER LISTS TOKENIZER dev|eval

RECOGNIZER has adapt.tsv.gz, and dev/ and eval/ with reference.tsv. LISTS has base-dev.nbest.tsv and the
like, for base and small. TOKENIZER is Whisper's tokenizer.json.
"""

import argparse
import csv
import tempfile
from itertools import groupby, product
from pathlib import Path
from statistics import mean

import jvs
from jvs.reports.score_tables import describe

SCALES, PENALTIES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0, 1.5), (0.0, 0.5, 1.0, 2.0)
Lists = dict[str, list[dict[str, str]]]


def models(text: Path, tokenizer: Path, folder: Path) -> dict[str, tuple[jvs.lm.LanguageModel, Path | None]]:
    jvs.normalize_file(text, folder / "corpus.txt", to="text")
    return {
        "words": (jvs.lm.train(folder / "corpus.txt"), None),
        "characters": (jvs.lm.train(text, tokenizer="characters", order=5), None),
        "tokens": (jvs.lm.train(text, tokenizer=tokenizer, order=4), tokenizer),
    }


def read_lists(path: Path) -> Lists:
    with path.open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {name: list(group) for name, group in groupby(rows, lambda row: row["id"])}


def best_texts(lists: Lists, scale: float, penalty: float) -> dict[str, str]:
    def total(row: dict[str, str]) -> float:
        return (
            float(row["recognizer_score"]) + scale * float(row["lm"]) + penalty * len(row["tokens"].split())
        )

    return {name: max(rows, key=total)["text"] for name, rows in lists.items()}


def first_texts(lists: Lists) -> dict[str, str]:
    return {name: rows[0]["text"] for name, rows in lists.items()}


def show_grid(reference: Path, rescored: dict[str, Lists]) -> None:
    print("scale", "penalty", *rescored, "mean", sep="\t")
    for scale, penalty in [(0.0, 0.0), *product(SCALES, PENALTIES)]:
        chosen = (best_texts(lists, scale, penalty) for lists in rescored.values())
        rates = [100 * jvs.score(reference, texts, metrics=["cer"], resamples=0).cer for texts in chosen]
        print(scale, penalty, *(f"{rate:.2f}" for rate in (*rates, mean(rates))), sep="\t")


def show_defaults(reference: Path, rescored: dict[str, Lists], sources: dict[str, Lists]) -> None:
    scorer = jvs.Scorer(metrics=["cer", "lenient_cer"])
    for name, lists in rescored.items():
        before, after = first_texts(sources[name]), first_texts(lists)
        print(f"{name}: changed {sum(before[key] != after[key] for key in lists)} of {len(lists)}")
        systems = {"before": before, "after": after}
        print(describe(scorer.compare(reference, systems)), end="\n\n")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("recognizer", "lists", "tokenizer"):
        parser.add_argument(name, type=Path)
    parser.add_argument("part", choices=["dev", "eval"])
    arguments, rescored, sources = parser.parse_args(), {}, {}
    with tempfile.TemporaryDirectory() as folder:
        trained = models(arguments.recognizer / "adapt.tsv.gz", arguments.tokenizer, Path(folder))
        for size, (name, (lm, tokenizer)) in product(("base", "small"), trained.items()):
            source, output = arguments.lists / f"{size}-{arguments.part}.nbest.tsv", Path(folder, "out.tsv")
            jvs.rescore(source, lm, output, nbest=10, tokenizer=tokenizer)
            label = f"{size}, {name}"
            rescored[label], sources[label] = read_lists(output), read_lists(source)
    reference = arguments.recognizer / arguments.part / "reference.tsv"
    if arguments.part == "dev":
        show_grid(reference, rescored)
    else:
        show_defaults(reference, rescored, sources)


if __name__ == "__main__":
    main()
