"""Make the model of doubt: doubt.npy and frequencies.npy in dictionaries/weights/.

    .venv/bin/pip install scikit-learn==1.9.1
    .venv/bin/python scripts/train_doubt.py READINGS/ --folds FOLDS/ --text written.txt.gz chat.txt.gz

READINGS/ is as for train_readings.py, with kanji.tsv, and FOLDS/ is what that script wrote. Each fifth of the
rows is checked with the weights that never saw it, as it stands and with made slips. The rows that are set
aside are not used. The table at the end is by cross-validation, for choosing the default limit.
"""

import argparse
import random
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from made_slips import KANA_PER_SLIP, Slip, SlipMaker, read_kanji
from reading_sets import SENTENCES, SETS, TRAINING_FOLDS, Row, fold_of, read_set
from word_counts import count_spellings

import jvs
from jvs.jit import Array
from jvs.model.dictionary_model import Model
from jvs.normalization.default_model import default_model
from jvs.normalization.engines.checked import FREQUENCIES, TREES
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.kernels.doubt import DEPTH, FORKS, TREE, DoubtModel
from jvs.normalization.kernels.signals import SIGNALS
from jvs.normalization.outcomes import EXTENDED, REVIEW
from jvs.normalization.rules.store import load_rules
from jvs.normalization.styles import TOKENS
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.pools import as_lines, code_pool

NAMES = "given"  # rare names, which the sets hardly have. They count as a fraction of a set
NAMES_WEIGHT = 0.25
SLIPS_A_KIND = 2  # for each row
LIMITS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.9)
_OPENS = re.compile("[のにをはがでとも][一-鿿]").match
RISING = ("excess cost", "window's excess cost")


class Sample(NamedTuple):
    """One fifth of one set: right, or with one kind of slip."""

    name: str
    fold: int
    kind: str | None
    kana: Array  # in each row's reading
    outcomes: Array
    findings: Array
    is_example: Array  # by finding; in a row with a slip, only if it is at the slip


def samples(
    model: Model, name: str, fold: int, rows: Sequence[Row], maker: SlipMaker, frequencies: Array
) -> Iterator[Sample]:
    engine = DictionaryEngine(model, load_rules(model.edition))

    def check(pairs: Sequence[Row]) -> tuple[Array, Array]:
        texts, readings = (as_lines([pair[side] for pair in pairs]) for side in (0, 1))
        output, findings = engine.check(
            code_pool(clean_text(texts)),
            code_pool(clean_reading(readings)),
            TOKENS,
            DoubtModel(np.zeros(0, TREE), frequencies),
        )
        return output.outcomes, findings.copy()

    outcomes, findings = check(rows)
    yield Sample(name, fold, None, _lengths(rows), outcomes, findings, np.ones(len(findings), bool))
    results = jvs.Normalizer(model, max_doubt=1).normalize_all(rows)
    accepted = [
        row for row, outcome in zip(results, outcomes, strict=True) if row.accepted and outcome <= EXTENDED
    ]
    for kind in maker.kinds:
        made: list[tuple[Row, Slip]] = [
            ((row.text, slip.applied("".join(word.reading for word in row.words))), slip)
            for row in accepted
            for slip in maker.pick(kind, row.words, SLIPS_A_KIND)
        ]
        if made:
            outcomes, findings = check([row for row, _ in made])
            starts, ends = np.array([(slip.start, slip.start + len(slip.kana)) for _, slip in made])[
                findings["row"]
            ].T
            is_at_slip = (findings["reading_start"] <= ends) & (starts <= findings["reading_end"])
            yield Sample(name, fold, kind, _lengths([row for row, _ in made]), outcomes, findings, is_at_slip)


def _lengths(rows: Sequence[Row]) -> Array:
    return np.array([len(reading) for _, reading in rows])


def fit(every: Sequence[Sample]) -> Any:
    """Each set counts the same, and within it each kind of slip."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    signals, labels, weights = [], [], []
    for sample in every:
        siblings = [other for other in every if other.name == sample.name]
        kinds = len({other.kind for other in siblings}) - 1
        share = NAMES_WEIGHT if sample.name == NAMES else 1
        if sample.kind:
            length = np.concatenate([other.kana for other in siblings if other.kind is None]).mean()
            share *= length / KANA_PER_SLIP / kinds
        rows = sum(len(other.outcomes) for other in siblings if other.kind == sample.kind)
        signals.append(sample.findings["signals"][sample.is_example])
        labels.append(np.full(len(signals[-1]), sample.kind is not None))
        weights.append(np.full(len(signals[-1]), 10_000 * share / rows))
    trees = HistGradientBoostingClassifier(
        learning_rate=0.1,
        max_iter=300,
        max_depth=DEPTH,
        min_samples_leaf=100,
        l2_regularization=15,
        max_features=0.3,
        monotonic_cst=[int(name in RISING) for name in SIGNALS],
        early_stopping=False,
        random_state=0,
    )
    return trees.fit(np.concatenate(signals), np.concatenate(labels), np.concatenate(weights))


def as_full_trees(classifier: Any) -> Array:
    """scikit-learn has no public view of these trees, so `main` checks the copy."""
    trees = np.zeros(len(classifier._predictors), TREE)
    for tree, (predictor,) in zip(trees, classifier._predictors, strict=True):
        nodes = [predictor.nodes[0]]  # in the full tree's order; an early leaf is repeated below itself
        for place in range(FORKS):
            node = nodes[place]
            tree["signals"][place], tree["limits"][place] = (
                node["feature_idx"],
                np.floor(node["num_threshold"]),
            )
            nodes += [node, node] if node["is_leaf"] else list(predictor.nodes[[node["left"], node["right"]]])
        tree["leaves"] = [node["value"] for node in nodes[FORKS:]]
    trees["leaves"][0] += classifier._baseline_prediction.item()
    return trees


def row_doubts(trees: Any, sample: Sample) -> Array:
    """Above any limit for a row that is flagged anyway."""
    doubts = np.where(sample.outcomes >= REVIEW, 2.0, 0)
    if len(sample.findings):
        np.maximum.at(doubts, sample.findings["row"], trees.predict_proba(sample.findings["signals"])[:, 1])
    return doubts


def cross_validate(every: Sequence[Sample]) -> dict[str, dict[str | None, Array]]:
    doubts: dict[str, dict[str | None, Array]] = {sample.name: {} for sample in every}
    for fold in TRAINING_FOLDS:
        trees = fit([sample for sample in every if sample.fold != fold])
        for sample in (sample for sample in every if sample.fold == fold):
            by_kind = doubts[sample.name]
            by_kind[sample.kind] = np.append(by_kind.get(sample.kind, []), row_doubts(trees, sample))
    return doubts


def show(doubts: dict[str, dict[str | None, Array]]) -> None:
    print("accepted/slips let through, %\nlimit", *(f"{name:>11}" for name in doubts))
    for limit in LIMITS:
        cells = []
        for by_kind in doubts.values():
            passed = {
                kind: 100 * np.mean(values <= limit)
                for kind, values in by_kind.items()
                if kind not in ("typo", "whole word")
            }
            cells.append(f"{passed.pop(None):6.1f}/{np.mean(list(passed.values())):4.1f}")
        print(f"{limit:5}", *cells)


def short_phrases(model: Model, sentences: Sequence[Row]) -> list[Row]:
    """Up to three words from where kanji follow kana. Otherwise every short row would be a noun."""
    rng, phrases = random.Random(0), []
    for row in jvs.Normalizer(model, max_doubt=1).normalize_all(sentences):
        words = row.words if row.accepted else ()
        starts = [at for at in range(1, len(words)) if _OPENS(words[at - 1].surface[-1] + words[at].surface)]
        for start in rng.sample(starts, min(len(starts), 2)):
            taken = words[start : start + rng.randint(1, 3)]
            text, following = "".join(word.surface for word in taken), words[start + len(taken) :]
            if len(text) > 1 and text in row.text and not (following and _OPENS("の" + following[0].surface)):
                phrases.append((text, "".join(word.reading for word in taken)))
    return phrases


def gather(readings: Path, folds: Path, frequencies: Array) -> list[Sample]:
    maker, every = SlipMaker(read_kanji(readings / "kanji.tsv"), seed=0), []
    for fold in TRAINING_FOLDS:
        model = default_model().with_weights(np.load(folds / f"without-{fold}.npy"))
        sets = {
            name: [row for row in read_set(readings, name) if fold_of(row[0]) == fold]
            for name in (*SETS, NAMES)
        }
        sets["queries"] = short_phrases(model, [row for name in SENTENCES for row in sets[name]])
        for name, rows in sets.items():
            every += samples(model, name, fold, rows, maker, frequencies)
    return every


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("readings", type=Path)
    parser.add_argument("--folds", type=Path, required=True, help="from train_readings.py")
    parser.add_argument("--text", type=Path, nargs="+", required=True, help="lines to count words in")
    arguments = parser.parse_args()
    model = default_model()
    frequencies = count_spellings(model, arguments.text, arguments.readings)
    every = gather(arguments.readings, arguments.folds, frequencies)
    trees = fit(every)
    copy = as_full_trees(trees)
    _, found = DictionaryEngine(model, load_rules(model.edition)).check(
        code_pool("料金\n明日\n"), code_pool("リョウコン\nアス\n"), TOKENS, DoubtModel(copy, frequencies)
    )
    if not np.allclose(found["doubt"], trees.predict_proba(found["signals"])[:, 1], atol=1e-4):
        raise SystemExit("this version of scikit-learn holds its trees in another way")
    np.save(TREES, copy)
    np.save(FREQUENCIES, frequencies)
    print(f"Wrote {len(copy):,} trees and {len(frequencies):,} frequencies to {TREES.parent}")
    show(cross_validate(every))


if __name__ == "__main__":
    main()
