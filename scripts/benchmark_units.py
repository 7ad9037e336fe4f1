"""Measure learning units, and decode real audio with them.

    .venv/bin/pip install morfessor
    .venv/bin/python scripts/benchmark_units.py RECOGNIZER WORK [--only speed morfessor compounds sounds]

RECOGNIZER and WORK are those of benchmark_decode.py. A system that WORK already has is not built again.
"""

import json
import math
import random
import shutil
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from recognizer import Recognizer, run_steps
from timing import JVS, run

import jvs
from jvs.scoring.edits import distances, lengths
from jvs.scoring.statistics import Sampling, difference_interval, interval
from jvs.text.phones import to_phones
from jvs.text.sounds import sound_key
from jvs.units.inventory import load_inventory
from jvs.units.sounds import Phones
from jvs.units.subwords import learn_subwords, phone_costs

WORDS = "compound --size 0"
SAMPLING = Sampling(1000, 0)
FAMILIES = {
    "merge --start phones": (300, 1000, 5000, 20000),
    "merge --start words": (1000, 5000, 20000),
    "mdl --start phones": (500, 2000, 5000, 10000),
}
VARIANTS = ("--criterion cc", "--criterion mcc", "--search local", "--rare 1", "--start morae")


def learn(data: Recognizer, system: str, output: Path) -> float:
    return run(
        [*JVS, "units", "learn", data.folder / "written.txt.gz", "-o", output, "--method", *system.split()]
    ).seconds


def speed(data: Recognizer) -> None:
    merges = [
        f"merge --start {start} --criterion {name}"
        for start in ("phones", "words")
        for name in ("frequency", "cc", "mcc")
    ]
    others = ["merge --start morae", "merge --start morphemes", "merge --start phones --rare 3", "mdl"]
    for system in ("compound", "compound --criterion mutual-information", *merges, *others):
        print(f"  {system}: {learn(data, f'{system} --size 5000', data.work / 'timed.units'):.1f} s")


def description_length(
    cuts: Mapping[Phones, Iterable[Phones]], words: Counter[Phones], weight: float
) -> tuple[float, int]:
    units, costs = Counter[Phones](), phone_costs(words)
    for word, count in words.items():
        for unit in cuts[word]:
            units[unit] += count
    total = units.total()
    corpus = sum(count * math.log(total / count) for count in units.values())
    return weight * corpus + (1 - weight) * sum(costs[phone] for unit in units for phone in unit), len(units)


def morfessor(data: Recognizer) -> None:
    import morfessor as peer

    learn(data, WORDS, data.work / "timed.units")
    words = Counter[Phones]()
    for entry in load_inventory(data.work / "timed.units").words.values():
        words[entry.phones] += entry.times
    learn_subwords({("a", "i"): 1}, "phones", None, 0.5, 0)  # compiles
    for weight in (0.2, 0.5):
        start = time.perf_counter()
        ours = learn_subwords(words, "phones", None, weight, 0).cuts
        middle = time.perf_counter()
        random.seed(0)
        peer.utils.show_progress_bar, model = False, peer.BaselineModel(corpusweight=weight / (1 - weight))
        model.load_data([(count, word) for word, count in words.items()])
        model.train_batch()
        seconds = middle - start, time.perf_counter() - middle
        costs = [
            description_length(cuts, words, weight)
            for cuts in (ours, {word: model.segment(word) for word in words})
        ]
        print(f"  λ = {weight}, {len(words):,} words: {seconds[0]:.1f} s against {seconds[1]:.1f} s")
        print(
            f"    length {costs[0][0] / costs[1][0] - 1:+.2%}; {costs[0][1]:,} units against {costs[1][1]:,}"
        )


def built(data: Recognizer, system: str) -> dict[str, Any]:
    """Every LM is a Kneser-Ney 3-gram without the 3-grams seen once, as the baseline is."""
    folder = data.work / "units" / system.replace("--", "").replace(" ", "-")
    if not (folder / "facts.json").exists():
        folder.mkdir(parents=True, exist_ok=True)
        units, text, lexicon, lm = (folder / name for name in ("units", "text", "lexicon", "lm.arpa"))
        learn(data, system, units)
        size = jvs.apply_units(units, data.folder / "written.txt.gz", text, lexicon=lexicon).size
        run([*JVS, "lm", "train", text, "-o", lm, "--vocabulary", lexicon, "--min-counts", "1,1,2"])
        run([*JVS, "model", "build", "-o", folder / "model", "--lexicon", lexicon, "--lm", lm])
        data.build_graph(folder / "model", "units-graph")
        facts = {"size": size, "ngrams": sum(jvs.lm.load(lm).counts)}
        for part in ("dev", "eval"):
            output, cost = data.decode(part, data.work / "units-graph")
            shutil.move(output, folder / f"{part}.units.tsv")
            jvs.restore_units(
                units,
                folder / f"{part}.units.tsv",
                folder / f"{part}.tsv",
                lm=data.folder / "baseline.arpa.gz",
            )
            facts[part] = jvs.score(data.reference(part), folder / f"{part}.tsv", metrics="cer").cer
            facts["factor"] = cost.seconds / data.seconds(part)
        shutil.rmtree(folder / "model")
        (folder / "facts.json").write_text(json.dumps(facts))
    return json.loads((folder / "facts.json").read_text()) | {"folder": folder}


def phone_errors(data: Recognizer, folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """Of the units as they were decoded. A long vowel is one phone, however it is written."""
    inventory = load_inventory(folder / "units")
    rows = (line.split("\t") for line in (folder / "eval.units.tsv").read_text().splitlines()[1:])
    heard = {
        row[0]: [phone for token in row[3].split() for phone in inventory.units[token].phones] for row in rows
    }
    pairs = [
        (lengthened(to_phones(sound_key(row.reading))), lengthened(heard[row.id]))
        for row in jvs.read_transcripts(data.reference("eval"))
    ]
    said, found = zip(*pairs, strict=True)
    return distances(said, found), lengths(said)


def lengthened(phones: list[str]) -> list[str]:
    text = f" {' '.join(phones)} "
    for pair in ("a a", "i i", "u u", "e e", "e i", "o o", "o u"):
        text = text.replace(f" {pair} ", f" {pair[0]}: ")
    return text.split()


def show(data: Recognizer, system: str) -> None:
    facts, base = built(data, system), built(data, WORDS)
    both = jvs.compare_systems(
        data.reference("eval"), [one["folder"] / "eval.tsv" for one in (base, facts)], metrics="cer"
    )
    errors = [phone_errors(data, one["folder"]) for one in (base, facts)]
    cells = [
        f"{facts['size']:,}",
        f"dev {100 * facts['dev']:.2f}",
        "eval {:.2f} ({:.1f} to {:.1f})".format(
            *100 * np.array([facts["eval"], *both.systems[1].rates["cer"].interval])
        ),
        "{:+.2f} ({:+.1f} to {:+.1f})".format(
            *100 * np.array([facts["eval"] - base["eval"], *both.differences[0].interval])
        ),
        "phones {:.2f} ({:.1f} to {:.1f})".format(
            *100 * np.array([errors[1][0].sum() / errors[1][1].sum(), *interval(*errors[1], SAMPLING)])
        ),
        "({:+.1f} to {:+.1f})".format(*100 * np.array(difference_interval(*errors, SAMPLING))),
        f"{facts['factor']:.3f} of real time",
        f"{facts['ngrams']:,} n-grams",
    ]
    print(f"  {system}: {' | '.join(cells)}")


def compounds(data: Recognizer) -> None:
    show(data, WORDS)
    for criterion in ("both", "prediction", "history", "mutual-information"):
        for size in (1000, 5000, 20000):
            show(data, f"compound --criterion {criterion} --size {size}")


def sounds(data: Recognizer) -> None:
    chosen = []
    for family, sizes in FAMILIES.items():
        systems = [f"{family} --size {size}" for size in sizes]
        for system in systems:
            show(data, system)
        chosen.append(min(systems, key=lambda system: built(data, system)["dev"]))
        print(f"  chosen on dev: {chosen[-1]}")
    for system in (*(f"{chosen[0]} {variant}" for variant in VARIANTS), f"{chosen[2]} --start morae"):
        show(data, system)


if __name__ == "__main__":
    run_steps(__doc__, [speed, morfessor, compounds, sounds])
