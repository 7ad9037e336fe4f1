"""Measure models of users' recognizers, and adaptation, on real data.

    .venv/bin/pip install sudachipy sudachidict-core
    .venv/bin/python scripts/measure_adaptation.py RECOGNIZER KIT JSUT [--only tokens kit adapt peers]

RECOGNIZER is a folder with lexicon.htkdic.gz, baseline.arpa.gz, written.txt.gz, adapt.tsv.gz, and dev/ and
eval/, each with reference.tsv and lattices/. KIT is the Julius Dictation Kit's lexicon.
"""

import argparse
import gzip
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from timing import JVS, machine, run

import jvs
from jvs.adaptation.corpus import Sentence
from jvs.adaptation.trial import Experiment, TestSet
from jvs.formats.vocabularies.lexicons import read_lexicon
from jvs.lattice.hypotheses import as_sentence
from jvs.lattice.reading import LatticeReader
from jvs.lattice.rescorer import Rescorer
from jvs.reports.score_tables import describe
from jvs.scoring.sides import load_references
from jvs.text.phones import find_phone_set, to_kana, to_phones
from jvs.text.sounds import sound_key

Cut = Callable[[str], list[str]]


def built(data: Path, folder: Path) -> Path:
    if not (folder / "model").exists():
        jvs.build_model(folder / "model", lexicon=data / "lexicon.htkdic.gz", lm=data / "baseline.arpa.gz")
    return folder / "model"


def show_accepted(results: list[jvs.Normalized]) -> None:
    share = sum(result.accepted for result in results) / len(results)
    print(f"  accepted {share:.2%}: {dict(Counter(result.status for result in results))}")


def tokens(arguments: argparse.Namespace, folder: Path) -> None:
    data = arguments.recognizer
    normalizer, lm = jvs.Normalizer(built(data, folder)), jvs.lm.load(data / "baseline.arpa.gz")
    show_accepted(list(normalizer.normalize_all(jvs.read_transcripts(data / "adapt.tsv.gz"))))
    with gzip.open(data / "written.txt.gz", "rt", encoding="utf-8") as file:
        lines = [line.split() for line in file]
    rows = [tuple(map("".join, zip(*(word.rsplit(":", 1) for word in line), strict=True))) for line in lines]
    for name, given in (("with readings", rows), ("without", [text for text, _ in rows])):
        results = list(normalizer.normalize_all(given))
        scores = zip(
            lm.sentence_scores(result.tokens or ["?"] for result in results),
            lm.sentence_scores(lines),
            strict=True,
        )
        gains = Counter(
            "higher" if new > old + 1e-6 else "lower" if new < old - 1e-6 else "same" for new, old in scores
        )
        print(f"  written text {name}: {dict(gains)}; {dict(Counter(result.status for result in results))}")


def kit(arguments: argparse.Namespace, folder: Path) -> None:
    lines = read_lexicon(arguments.kit).pronunciations
    jvs.build_model(folder / "kit", lexicon=arguments.kit)
    results = list(jvs.Normalizer(folder / "kit").normalize_all(jvs.read_transcripts(arguments.jsut)))
    show_accepted(results)
    exact = {token for result in results if result.status == "exact" for token in result.tokens}
    print(
        f"  exact tokens outside the lexicon: {len(exact - {line.token for line in lines})} of {len(exact):,}"
    )
    phones = [line.phones for line in lines]
    phone_set = find_phone_set(set().union(*phones), "\n".join(filter(None, map(to_kana, phones))))
    both = [line for line in lines if line.kana]
    differing = [line for line in both if to_phones(line.kana, phone_set) != line.phones]
    print(f"  lines with kana and phones: {len(both):,}; our phones differ on {len(differing)}")
    for line in differing:
        print("   ", line.token, line.kana, line.phones, to_phones(line.kana, phone_set))
    changed = [(line.kana, back) for line in both if (back := to_kana(line.phones)) != line.kana]
    print(f"  read back as other kana: {len(changed)}", changed[:40])


def adapt(arguments: argparse.Namespace, folder: Path) -> None:
    data, model = arguments.recognizer, built(arguments.recognizer, folder)
    command = [*JVS, "adapt", data / "adapt.tsv.gz", "--model", model, "-o", folder / "adapted"]
    for name in ("dev", "eval"):
        command += f"--{name}", data / name / "reference.tsv", f"--{name}-lattices", data / name / "lattices"
    run(command)  # fill the cache
    print("  jvs adapt: {:.1f} s, {:.0f} MB".format(*run(command)))
    systems = {"exact mixture": folder / "adapted" / "eval.hyp.tsv"}
    for name, lm in (
        ("baseline", data / "baseline.arpa.gz"),
        ("adapted.arpa", folder / "adapted" / "adapted.arpa"),
    ):
        jvs.rescore(data / "eval" / "lattices", lm, systems.setdefault(name, folder / f"{name}.tsv"))
    print(describe(jvs.compare_systems(data / "eval" / "reference.tsv", systems, metrics="ser,cer")))


def peer_cuts(words: list[str]) -> Iterator[tuple[str, Cut]]:
    """Sudachi gives spelling-style kana, so both peers' words take the LM's token where it has one."""
    import fugashi
    import sudachipy

    def key(surface: str, reading: str) -> tuple[str, str]:
        return surface, sound_key(
            reading.translate(str.maketrans("ハヘ", "ワエ")) if surface[-1:] in "はへ" else reading
        )

    known = {key(*word.rsplit(":", 1)): word for word in sorted(words, reverse=True) if ":" in word}
    known |= {key("は", "ワ"): "は:ワ", key("へ", "エ"): "へ:エ"}

    def as_tokens(pairs: Iterator[tuple[str, str]]) -> list[str]:
        spoken = ((surface, reading) for surface, reading in pairs if any(map(str.isalnum, surface)))
        return [known.get(key(surface, reading), f"{surface}:{reading}") for surface, reading in spoken]

    tagger, tokenizer = fugashi.Tagger(), sudachipy.Dictionary().tokenizer(sudachipy.SplitMode.C)
    yield (
        "fugashi",
        lambda text: as_tokens((word.surface, word.feature.pron or word.surface) for word in tagger(text)),
    )
    yield (
        "Sudachi C",
        lambda text: as_tokens((word.surface(), word.reading_form()) for word in tokenizer.tokenize(text)),
    )


def peers(arguments: argparse.Namespace, folder: Path) -> None:
    """The same training, sweep and lattices for each cut."""
    data = arguments.recognizer
    base, rows = jvs.lm.load(data / "baseline.arpa.gz"), list(jvs.read_transcripts(data / "adapt.tsv.gz"))
    results = jvs.Normalizer(built(data, folder)).normalize_all(rows)
    texts = {"jvs": [result.tokens for result in results if result.accepted]}
    texts |= {name: [cut(row.text) for row in rows] for name, cut in peer_cuts(base.words)}
    dev, test = (
        TestSet(
            load_references(data / name / "reference.tsv", jvs.ReadOptions()),
            list(LatticeReader(data / name / "lattices")),
        )
        for name in ("dev", "eval")
    )
    systems, words = {}, set(base.words)
    for name, lines in texts.items():
        sentences = [Sentence(0, place, " ".join(line), None, ()) for place, line in enumerate(lines) if line]
        trial = Experiment(base, 3, "kneser-ney", Rescorer(), [sentences[0].tokens], dev, test, 0).run(
            sentences
        )
        systems[name] = {key: as_sentence(path.words) for key, path in (trial.hypotheses or {}).items()}
        outside = sum(word not in words for line in lines for word in line) / sum(map(len, lines))
        print(f"  {name}: weight {trial.weight}; {outside:.2%} of its tokens are outside the lexicon")
    print(describe(jvs.compare_systems(data / "eval" / "reference.tsv", systems, metrics="ser,cer")))


def main() -> None:
    steps = {step.__name__: step for step in (adapt, tokens, kit, peers)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("recognizer", "kit", "jsut"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--only", nargs="+", choices=steps, default=list(steps))
    arguments = parser.parse_args()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.only:
            print(name)
            steps[name](arguments, Path(folder))


if __name__ == "__main__":
    main()
