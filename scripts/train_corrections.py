"""Make the network that judges each change of `jvs correct`: dictionaries/weights/corrections.npz.

    .venv/bin/python scripts/train_corrections.py DATA/

DATA/ holds whisper/, recognizer/ and readings/. The changes that help come from Whisper's dev output. Those
that harm come from there too, and from right text in and out of the domain. No eval file is read, and no
sentence of JSUT or the speech set is used. The table at the end is by cross-validation over utterances.
"""

import argparse
import random
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from machine_labels import read_lines
from rapidfuzz.distance import Levenshtein
from reading_sets import Row, letters, read_set
from train_general_lm import is_held_out

import jvs
from jvs.correction.building import Transcripts, build_domain
from jvs.correction.choosing import Judged, changes_by_row, row_signals
from jvs.correction.cutting import Cutter
from jvs.correction.domain import Domain
from jvs.correction.evidence import describe
from jvs.correction.judge import JUDGE, Judge
from jvs.correction.listing import list_words
from jvs.correction.lists import Hypotheses, as_lists
from jvs.correction.records import MIN_CONFIDENCE, corrected
from jvs.correction.searcher import Searcher
from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.search.confusions import default_costs

UNITS, STEPS, DECAY, FOLDS = 12, 400, 3e-3, 4
RANKING_DECAY = 10.0
# Spoiling a right hypothesis is so many times worse than leaving a wrong one. With only a list of words,
# nearly all that is said is outside it.
RIGHT_LISTS, RIGHT_LISTS_WITHOUT_TEXT = 2, 6
RIGHT_ROWS = 1500
# A sentence of the domain about a place that its text lacks is the easiest to spoil.
ABOUT_A_PLACE = (
    "のホテルを探しています",
    "の近くの旅館がいいです",
    "に泊まりたいです",
    "から近い宿はありますか",
    "にある温泉がいいです",
)


class Sample(NamedTuple):
    """Texts to correct, with what was said and how much each counts."""

    name: str
    texts: Sequence[str]
    references: Sequence[str]
    weights: Sequence[float]
    lists: Sequence[tuple[Hypotheses, str]] = ()  # the N-best lists that the texts are of, with what was said


class Examples(NamedTuple):
    name: str
    signals: dict[str, Array]
    gains: Array  # in characters
    weights: Array
    folds: Array
    errors: float  # before any change, weighed like the gains
    letters: float


def right(name: str, texts: Sequence[str], weight: float) -> Sample:
    return Sample(name, texts, texts, [weight / len(texts)] * len(texts))


def heard(name: str, lists: Path, references: Path, weight: float) -> Sample:
    """Lower ranks show more errors of the same kinds, and count for less."""
    said, weights = {row.id: row.text for row in jvs.read_transcripts(references)}, Counter[tuple[str, str]]()
    by_id = defaultdict(list)
    for row in jvs.read_transcripts(lists):
        weights[row.text.rstrip("。?!"), said[row.id]] += 1 if row.extras["rank"] == "1" else 0.07
        by_id[row.id].append((row.text, float(row.extras["score"])))
    shares = [weight * one / weights.total() for one in weights.values()]
    return Sample(name, *zip(*weights, strict=True), shares, [(by_id[one], said[one]) for one in by_id])


def terms_of(rows: Sequence[Row], count: int) -> list[Row]:
    """Frequent nouns, such as a user might list."""
    words = (word for row in jvs.Normalizer(max_doubt=1).normalize_all(rows) for word in row.words)
    counts = Counter(
        (word.surface, word.reading) for word in words if len(word.surface) > 1 and word.surface[-1] > "ァ"
    )
    return [word for word, _ in counts.most_common(count)]


def settings(data: Path) -> Iterator[tuple[str, Sequence[Row], Sequence[Row], list[Sample]]]:
    """A domain's text and list, and what is corrected with them."""
    rng = random.Random(0)

    def shuffled(rows: Sequence[Row]) -> list[Row]:
        return rng.sample(rows, len(rows))

    hotels = shuffled(read_set_at(data / "recognizer" / "adapt.tsv.gz"))
    wikipedia, titles, stations, surnames = (
        shuffled(read_set(data / "readings", name))
        for name in ("wikipedia", "titles", "stations", "surnames")
    )
    taken = {letters(text) for name in ("jsut", "speech") for text, _ in read_set(data / "readings", name)}
    lines = read_lines(data / "recognizer" / "written.txt.gz")
    written = [line for line in lines if is_held_out(line) and letters(line) not in taken]
    dev = data / "recognizer" / "dev" / "reference.tsv"
    whisper = [
        heard(size, data / "whisper" / "requests" / f"{size}-dev.nbest.tsv", dev, 1)
        for size in ("base", "small")
    ]
    own = right("right, in the domain", [text for text, _ in hotels[:RIGHT_ROWS]], 1)
    references = right("right, dev's references", [text for text, _ in read_set_at(dev)], 0.5)
    others = [
        right("right, written", written, 3),
        right("right, Wikipedia", [text for text, _ in wikipedia[:400]], 1),
        right("right, titles", [text for text, _ in titles[:500]], 0.5),
    ]
    about_places = [name + rng.choice(ABOUT_A_PLACE) for name, _ in stations[: 2 * RIGHT_ROWS]]
    places = right("right, about other places", about_places, 0.5)
    for size in (150, 500, 4000, len(hotels)):
        yield f"{size} requests", hotels[RIGHT_ROWS:][:size], [], [*whisper, own, references, places, *others]
    yield "Wikipedia", wikipedia[400:], [], [*whisper, own, others[1]]
    for size in (60, 600):
        yield f"{size} terms", [], terms_of(hotels[RIGHT_ROWS:][:8000], size), [*whisper, own, others[0]]
    yield "names", [], stations + surnames, [whisper[1], own, *others]
    words = data / "whisper" / "words"
    spoken, listed = (
        heard("words", words / "small-dev.nbest.tsv", words / "dev.tsv", 1),
        read_set_at(words / "list.tsv"),
    )
    yield "words", [], listed, [spoken, own, others[0]]
    answers = set(spoken.references)
    yield "other words", [], [row for row in listed if row[0] not in answers], [spoken]
    unlisted = right("right, words", [text for text, _ in listed[::3]], 2)
    yield "two thirds of the words", [], [row for at, row in enumerate(listed) if at % 3], [unlisted]


def read_set_at(path: Path) -> list[Row]:
    return [(row.text, row.reading) for row in jvs.read_transcripts(path)]


def gather(data: Path) -> tuple[list[Examples], list[tuple[Domain, Judged, list[str]]]]:
    """The changes; and the N-best lists with their references, before any change has its confidence."""
    cutter, every, searched = Cutter(BatchNormalizer()), [], []
    for name, text, words, samples in settings(data):
        batches = [Transcripts(*zip(*text, strict=True))] if text else []
        domain = build_domain(
            cutter, batches, list_words(cutter, [tuple(zip(*words, strict=True))] if words else [])
        )
        searcher = Searcher(domain, cutter.normalizer.model.lexicon.table, default_costs())
        every += (examples(f"{name}: {sample.name}", searcher, cutter, sample) for sample in samples)
        for sample in (sample for sample in samples if sample.lists):
            lists = as_lists(hypotheses for hypotheses, _ in sample.lists)
            proposals = searcher.propose(cutter.cut(lists.texts))
            judged = Judged(lists, proposals, describe(domain, proposals), np.zeros(0))
            searched.append((domain, judged, [said for _, said in sample.lists]))
    return every, searched


def examples(name: str, searcher: Searcher, cutter: Cutter, sample: Sample) -> Examples:
    cut = cutter.cut(sample.texts)
    found, texts = describe(searcher.domain, searcher.propose(cut)), cut.text.split("\n")
    firsts, said = np.cumsum([0, *(len(text) + 1 for text in texts)]), list(map(letters, sample.references))
    errors = np.array(
        [Levenshtein.distance(letters(text), one) for text, one in zip(texts, said, strict=False)]
    )
    changed = (
        Levenshtein.distance(
            letters(cut.text[firsts[row] : start] + new + cut.text[end : firsts[row + 1]]), said[row]
        )
        for row, start, end, new in zip(found.rows, found.starts, found.ends, found.new, strict=True)
    )
    kept, weights = found.is_allowed, np.array(sample.weights)
    gains = errors[found.rows] - np.fromiter(changed, int)
    # Wrong words that are merely shorter than the old ones are no help.
    is_luck = [
        gain <= len(old) - len(new) and letters(new) not in said[row]
        for gain, old, new, row in zip(gains, found.old, found.new, found.rows, strict=True)
    ]
    gains = np.where(is_luck, np.minimum(gains, 0), gains)
    folds = np.array([zlib.crc32(one.encode()) % FOLDS for one in said])[found.rows]
    signals = {signal: values[kept] for signal, values in found.signals.items()}
    lengths = np.array(list(map(len, said)))
    return Examples(
        name,
        signals,
        gains[kept],
        weights[found.rows][kept],
        folds[kept],
        errors @ weights,
        lengths @ weights,
    )


def fit(every: Sequence[Examples], without_fold: int = -1) -> Judge:
    """By Adam on all the examples at once. A change counts by the characters that it mends or spoils."""
    names = list(every[0].signals)
    kept = np.concatenate([one.folds for one in every]) != without_fold
    inputs = np.concatenate([np.column_stack([one.signals[name] for name in names]) for one in every])[kept]
    gains = np.concatenate([one.gains for one in every])[kept]
    weights = np.concatenate([one.weights for one in every])[kept] * np.clip(abs(gains), 1, 4)
    means, scales = inputs.mean(0), inputs.std(0) + 1e-6
    inputs, weights = ((inputs - means) / scales).astype(np.float32), weights / weights.sum()
    rng = np.random.default_rng(0)
    sizes = len(names), (len(names), UNITS), UNITS, UNITS + 1
    direct, hidden, biases, outputs = parameters = [
        rng.normal(0, 0.1, size).astype(np.float32) for size in sizes
    ]
    moments = [np.zeros((2, *one.shape)) for one in parameters]
    for step in range(1, STEPS + 1):
        units = np.tanh(inputs @ hidden + biases)
        odds = inputs @ direct + units @ outputs[:-1] + outputs[-1]
        misses = (weights * (1 / (1 + np.exp(-odds)) - (gains > 0))).astype(np.float32)
        inner = np.outer(misses, outputs[:-1]) * (1 - units**2)
        gradients = misses @ inputs, inputs.T @ inner, inner.sum(0), np.append(misses @ units, misses.sum())
        for parameter, gradient, moment in zip(parameters, gradients, moments, strict=True):
            gradient = gradient + DECAY * parameter
            moment[0], moment[1] = 0.9 * moment[0] + 0.1 * gradient, 0.99 * moment[1] + 0.01 * gradient**2
            size = 0.05 * (1 - step / STEPS) + 0.002
            parameter -= size * moment[0] / (1 - 0.9**step) / (np.sqrt(moment[1] / (1 - 0.99**step)) + 1e-8)
    return Judge(np.array(names), means, scales, *parameters, np.zeros(0))


def fit_ranking(judge: Judge, searched: Sequence[tuple[Domain, Judged, list[str]]]) -> Array:
    """By Newton's method, so that each list's corrected hypotheses with the fewest errors are likeliest."""
    lists = []
    for domain, unjudged, references in searched:
        judged = unjudged._replace(confidences=judge.confidences(unjudged.described.signals))
        is_taken = judged.described.is_allowed & (judged.confidences >= MIN_CONFIDENCE)
        signals, changes = row_signals(domain, judged, is_taken), changes_by_row(judged, is_taken)
        texts = [
            letters(corrected(text, changes[row]).text)
            for row, text in enumerate(judged.proposals.cut.text.split("\n"))
        ]
        for (first, end), said in zip(pairwise(judged.lists.firsts), references, strict=True):
            errors = np.array([Levenshtein.distance(text, letters(said)) for text in texts[first:end]])
            if 2 * errors.min() >= len(letters(said)):  # none is near enough to be of use
                errors[0] = -1
            is_right = texts[first] == letters(said)
            copies = (RIGHT_LISTS if domain.has_text else RIGHT_LISTS_WITHOUT_TEXT) if is_right else 1
            lists += [(signals[first:end] - signals[first], errors == errors.min())] * copies
    ranking = np.zeros(lists[0][0].shape[1])
    for _ in range(15):
        slope, bend = -RANKING_DECAY * ranking, RANKING_DECAY * np.eye(len(ranking))
        for signals, is_best in lists:
            chances = np.exp(signals @ ranking - (signals @ ranking).max())
            chances /= chances.sum()
            centred = signals - chances @ signals
            slope += (chances * is_best) @ centred / (chances @ is_best)
            bend += centred.T * chances @ centred
        ranking += np.linalg.solve(bend, slope)
    return ranking


def show(every: Sequence[Examples]) -> None:
    judges, limits = [fit(every, fold) for fold in range(FOLDS)], (0.4, MIN_CONFIDENCE, 0.8)
    print(f"{'CER, %':45} before", *(f"{limit:6}" for limit in limits), "  best")
    for one in every:
        confidences = np.choose(one.folds, [judge.confidences(one.signals) for judge in judges])
        choices = [*(confidences >= limit for limit in limits), one.gains > 0]
        errors = [one.errors, *(one.errors - (one.gains * one.weights)[chosen].sum() for chosen in choices)]
        print(f"{one.name:45}", *(f"{100 * count / one.letters:6.2f}" for count in errors))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    every, searched = gather(parser.parse_args().data)
    judge = fit(every)
    np.savez(JUDGE, **judge._replace(ranking=fit_ranking(judge, searched))._asdict())
    print(f"Wrote {JUDGE}, from {sum(len(one.gains) for one in every):,} changes")
    show(every)


if __name__ == "__main__":
    main()
