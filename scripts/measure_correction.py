"""Measure what `jvs correct` mends in Whisper's output, and what it spoils in right text.

    .venv/bin/python scripts/measure_correction.py DATA/ [--dev]

DATA/ holds whisper/, recognizer/ and readings/. Settings are tuned on dev and measured on eval. With --dev,
which is for working on the method, nothing is tuned and no eval file or set of sentences is read.
"""

import argparse
import random
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from reading_sets import Row, letters

import jvs

Lists = Mapping[str, list[tuple[str, float]]]
SMALL_TEXT = 500


def read_lists(path: Path) -> Lists:
    lists = defaultdict(list)
    for row in jvs.read_transcripts(path):
        lists[row.id].append((row.text, float(row.extras["score"])))
    return lists


def read_rows(path: Path) -> dict[str, Row]:
    return {row.id: (row.text, row.reading) for row in jvs.read_transcripts(path)}


def only_best(lists: Lists) -> Lists:
    return {name: hypotheses[:1] for name, hypotheses in lists.items()}


def corrected(corrector: jvs.Corrector | None, lists: Lists) -> dict[str, str]:
    if corrector is None:
        return {name: hypotheses[0][0] for name, hypotheses in lists.items()}
    return dict(zip(lists, map(str, corrector.correct_all(lists.values())), strict=True))


def rates(references: Mapping[str, Row], hypotheses: Mapping[str, str]) -> str:
    score = jvs.score(references, hypotheses, metrics="cer,lenient_cer")
    return " / ".join(f"{100 * score.rates[name].value:5.2f}" for name in ("cer", "lenient_cer"))


def tuned(data: Path, size: str, text: list[Row], folder: Path) -> jvs.Corrector:
    dev = data / "recognizer" / "dev" / "reference.tsv"
    lists = data / "whisper" / "requests" / f"{size}-dev.nbest.tsv"
    print("Tuned:", jvs.adapt(text, output=folder, dev=dev, dev_lattices=lists).settings)
    return jvs.Corrector(adapted=folder)


def measure_requests(data: Path, part: str, work: Path) -> None:
    text = list(read_rows(data / "recognizer" / "adapt.tsv.gz").values())
    references = read_rows(data / "recognizer" / part / "reference.tsv")
    right = {"the references": references}
    if part == "eval":
        right |= {name: read_rows(data / "readings" / f"{name}.tsv") for name in ("jsut", "speech")}
    correctors = {
        "as heard": None,
        "defaults": jvs.Corrector(text=text),
        f"{SMALL_TEXT} sentences": jvs.Corrector(text=random.Random(0).sample(text, SMALL_TEXT)),
    }
    print("CER / lenient CER, %")
    for size in ("base", "small"):
        lists = read_lists(data / "whisper" / "requests" / f"{size}-{part}.nbest.tsv")
        own = {f"tuned for {size}": tuned(data, size, text, work / size)} if part == "eval" else {}
        for name, corrector in (correctors | own).items():
            best, whole = (rates(references, corrected(corrector, one)) for one in (only_best(lists), lists))
            print(f"{size:6} {name:16} best {best}   lists {whole}")
        for name, corrector in ((correctors if size == "small" else {}) | own).items():
            for label, rows in right.items() if corrector else ():
                texts = {key: [(sentence, 0.0)] for key, (sentence, _) in rows.items()}
                print(f"right text, {label}, {name}: {rates(rows, corrected(corrector, texts))}")


def measure_words(data: Path, part: str) -> None:
    folder = data / "whisper" / "words"
    listed, said = list(read_rows(folder / "list.tsv").values()), read_rows(folder / f"{part}.tsv")
    lists, answers = read_lists(folder / f"small-{part}.nbest.tsv"), {text for text, _ in said.values()}

    def spelled_right(texts: Mapping[str, str]) -> set[str]:
        return {name for name, text in texts.items() if letters(text) == letters(said[name][0])}

    before = spelled_right(corrected(None, lists))
    print(f"words as heard: {len(before)} of {len(said)} right")
    correctors = {
        "closed": jvs.Corrector(words=listed, closed=True),
        "open": jvs.Corrector(words=listed),
        "open, without the answers": jvs.Corrector(words=[row for row in listed if row[0] not in answers]),
    }
    for name, corrector in correctors.items():
        for label, given in (("best", only_best(lists)), ("lists", lists)):
            after = spelled_right(corrected(corrector, given))
            print(f"words, {name}, {label}: {len(after)} right, {len(before - after)} spoiled")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--dev", action="store_true")
    arguments = parser.parse_args()
    part = "dev" if arguments.dev else "eval"
    with tempfile.TemporaryDirectory() as work:
        measure_requests(arguments.data, part, Path(work))
    measure_words(arguments.data, part)


if __name__ == "__main__":
    main()
