"""Compare `jvs lm` with KenLM, in its results and in whole-process time and memory.

    .venv/bin/pip install kenlm kaldilm
    .venv/bin/python scripts/benchmark_lm.py WRITTEN CHAT --kenlm BIN [--only agree speed scale grow size]

WRITTEN is tokenized text, and CHAT plain text that fugashi cuts into words. BIN holds `lmplz` and `query`.
"""

import argparse
import gzip
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

from timing import JVS, Run, compare, machine, run

LM = [*JVS, "lm"]
OPEN = "import sys, jvs.lm; print(jvs.lm.load(sys.argv[1]).score('w7 w8'))"
FLOOR = "import numpy, llvmlite.binding"
_PAPER_COUNTS = (1_000_000, 21_600_000, 13_200_000)


def lines_of(path: Path) -> Iterator[str]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        yield from file


def hold_out(lines: Iterator[str], train: Path, test: Path) -> None:
    """Every 20th line is for testing."""
    with train.open("w", encoding="utf-8") as most, test.open("w", encoding="utf-8") as rest:
        for number, line in enumerate(lines, 1):
            (most if number % 20 else rest).write(line)


def apart(function: Any, *arguments: Any) -> Any:
    """In another process, so that this one stays small."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


@contextmanager
def one_core() -> Iterator[None]:
    """The processes that start meanwhile inherit it."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def lmplz_command(programs: Path, order: str, text: Path, model: Path) -> list[str | Path]:
    return [programs / "lmplz", "-o", order, "-S", "1G", "-T", model.parent, "--text", text, "--arpa", model]


def perplexity(model: Path, text: Path) -> dict[str, float]:
    return json.loads(subprocess.check_output([*LM, "ppl", model, text, "--json"]))


def show(results: dict[str, Run], peer: str | None = None) -> None:
    for label, (seconds, peak) in results.items():
        ratio = ""
        if peer and label != peer:
            rate, memory = results[peer].seconds / seconds, peak / results[peer].peak_megabytes
            ratio = f"  rate {rate:.2f} x, memory {memory:.2f} x {peer}"
        print(f"  {label:28} {seconds:6.2f} s  {peak:5.0f} MB{ratio}")


def check_with_peers(path: Path, test: Path) -> float:
    """Loads the model in both; returns the largest difference from KenLM in a sentence's score."""
    import kaldilm
    import kenlm

    import jvs.lm

    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # Kaldi logs each section
    kaldilm.arpa2fst(str(path), str(path.with_suffix(".fst")), max_arpa_warnings=0)
    quiet = kenlm.Config()
    quiet.show_progress, quiet.arpa_complain = False, kenlm.ARPALoadComplain.NONE
    peer, scores = kenlm.Model(str(path), quiet), jvs.lm.load(path).sentence_scores(test)
    pairs = zip(lines_of(test), scores, strict=True)
    return max(abs(sum(word[0] for word in peer.full_scores(line)) - score) for line, score in pairs)


def agree(arguments: argparse.Namespace, folder: Path) -> None:
    train, test, small, made = (folder / name for name in ("written", "written-test", "small", "made.arpa"))
    hold_out(lines_of(arguments.written), train, test)
    small.write_text("東京 の 天気\n大阪 の 天気\n東京 の 地図\n", encoding="utf-8")
    ours, theirs = folder / "jvs.arpa", folder / "lmplz.arpa"
    for order in ("5", "3"):
        run(lmplz_command(arguments.kenlm, order, train, theirs))
        run([*LM, "train", train, "--order", order, "-o", ours])
        for path in (theirs, ours):
            print(f"  order {order}, {path.stem:5}", perplexity(path, test))
    run([*LM, "train", small, "--order", "2", "-o", folder / "small.arpa"])
    recipes = [
        *(["train", train, "--order", order] for order in "236"),
        *(["train", train, "--smoothing", name] for name in ("absolute", "good-turing", "witten-bell")),
        ["train", train, "--order", "4", "--min-counts", "2,2,3", "--vocabulary-size", "5000"],
        ["train", train, "--order", "4", "--grow-size", "200000"],
        ["train", small, "--order", "6"],
        ["prune", ours, "--size", "100000"],
        ["prune", ours, "--threshold", "10"],
        ["mix", ours, folder / "small.arpa", "--weight", "0.3"],
    ]
    for recipe in recipes:
        run([*LM, *recipe, "-o", made])
        label = " ".join(Path(part).name for part in recipe)
        print(f"  {label:70} loads; scores within {apart(check_with_peers, made, test):.1e}")


def cut_into_words(source: Path, target: Path) -> None:
    import fugashi

    tagger = fugashi.Tagger()
    with target.open("w", encoding="utf-8") as file:
        for line in lines_of(source):
            words = (f"{word.surface}:{word.feature.pron or ''}" for word in tagger(line.strip()))
            file.write(" ".join(words) + "\n")


def large_text(arguments: argparse.Namespace, folder: Path) -> tuple[Path, Path]:
    train, test, chat = folder / "large", folder / "large-test", folder / "chat"
    if not train.exists():
        apart(cut_into_words, arguments.chat, chat)
        hold_out((line for path in (chat, arguments.written) for line in lines_of(path)), train, test)
        print(f"  {sum(line.count(' ') + 2 for line in lines_of(train)):,} tokens, with each sentence's end")
    return train, test


def speed(arguments: argparse.Namespace, folder: Path) -> None:
    (train, test), ours, theirs = large_text(arguments, folder), folder / "jvs.arpa", folder / "lmplz.arpa"
    lmplz = lmplz_command(arguments.kenlm, "3", train, theirs)
    show(
        compare({"lmplz": lmplz, "jvs lm train": [*LM, "train", train, "-o", ours]}, arguments.repeats),
        "lmplz",
    )
    print("  on one core:")
    with one_core():
        for text in (test, train):
            query = ["sh", "-c", 'exec "$0" -v summary "$1" <"$2"', arguments.kenlm / "query", theirs, text]
            commands = {"query": query, f"jvs lm ppl, {text.name}": [*LM, "ppl", theirs, text]}
            compare(commands, 1)  # so that the kernels are compiled
            show(compare(commands, arguments.repeats), "query")
        show(compare({"Python, numpy and llvmlite": [sys.executable, "-c", FLOOR]}, arguments.repeats))


def scale(arguments: argparse.Namespace, folder: Path) -> None:
    """Each further copy swaps a fifth of the words for others of like frequency, so its n-grams are new."""
    train, tenfold = large_text(arguments, folder)[0], folder / "tenfold"
    apart(write_tenfold, train, tenfold)
    commands = {
        path.name: [*LM, "train", path, "--memory", "1G", "-o", folder / "jvs.arpa"]
        for path in (train, tenfold)
    }
    results = compare(commands, 1)
    show(results)
    counts = [line.strip() for line, _ in zip(lines_of(folder / "jvs.arpa"), range(4), strict=False)][1:]
    print(f"  {results['tenfold'].seconds / results['large'].seconds:.1f} times as long; {', '.join(counts)}")


def write_tenfold(source: Path, target: Path) -> None:
    from collections import Counter

    rng, frequencies = random.Random(0), Counter(word for line in lines_of(source) for word in line.split())
    words = [word for word, _ in frequencies.most_common()]
    with target.open("w", encoding="utf-8") as file:
        for copy in range(10):
            chosen = (rank for rank in range(len(words)) if copy and rng.random() < 0.2)
            swaps = {
                words[rank]: words[min(rng.randint(rank, 2 * rank + 1), len(words) - 1)] for rank in chosen
            }
            file.writelines(
                " ".join([swaps.get(word, word) for word in line.split()]) + "\n" for line in lines_of(source)
            )


def grow(arguments: argparse.Namespace, folder: Path) -> None:
    (train, test), full, made = large_text(arguments, folder), folder / "full.arpa", folder / "made.arpa"
    show({"train in full": run([*LM, "train", train, "--smoothing", "absolute", "-o", full])})
    for size in ("200000", "500000", "1000000"):
        for name, recipe in {
            "prune": ["prune", full, "--size"],
            "grow": ["train", train, "--grow-size"],
        }.items():
            show({f"{name} to {size}": run([*LM, *recipe, size, "-o", made])})
            print(f"    perplexity without OOVs {perplexity(made, test)['perplexity_without_oov']:.3f}")


def size(arguments: argparse.Namespace, folder: Path) -> None:
    path = folder / "paper.jvslm"
    counts = apart(write_paper_sized, path)
    print(f"  {counts}: {sum(file.stat().st_size for file in path.iterdir()) / 1e6:.0f} MB")
    command = [sys.executable, "-c", OPEN, path]
    run(command)
    show(compare({"start, open and score": command}, arguments.repeats))


def write_paper_sized(path: Path) -> tuple[int, ...]:
    """Random n-grams, with words as long as real `surface:reading` ones."""
    import numpy as np

    from jvs.lm import LanguageModel
    from jvs.lm.building import Builder
    from jvs.lm.vocabulary import SPECIAL_WORDS, make_vocabulary

    random, words = np.random.default_rng(0), _PAPER_COUNTS[0]
    builder, first = Builder(np.full(words, -6.0)), 0
    for histories, count in pairwise(_PAPER_COUNTS):
        keys = np.sort(random.choice(histories * words, count, replace=False))
        builder.begin_order()
        builder.add(first + keys // words, keys % words, -random.random(count))
        builder.end_order()
        first += histories
    names = (f"単語{number}:タンゴノヨミ".encode() for number in range(words - len(SPECIAL_WORDS)))
    model = LanguageModel(make_vocabulary([*SPECIAL_WORDS, *names]), builder.finish())
    model.save(path)
    return model.counts


def main() -> None:
    parts = {part.__name__: part for part in (agree, speed, scale, grow, size)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("written", type=Path)
    parser.add_argument("chat", type=Path)
    parser.add_argument("--kenlm", type=Path, required=True, metavar="BIN")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the files here, and use the text again")
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        for part in arguments.only:
            print(part)
            parts[part](arguments, arguments.folder or Path(name))


if __name__ == "__main__":
    main()
