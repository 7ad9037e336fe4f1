"""Measure keyword search on synthetic speech.

    .venv/bin/pip install pyopenjtalk-plus
    .venv/bin/python scripts/benchmark_kws.py RECOGNIZER WORK SENTENCES [--only dev eval speed]

RECOGNIZER and WORK are those of benchmark_decode.py. SENTENCES has ids, texts and readings.
Every fourth is for dev, and the rest for eval.
"""

import time
from collections import Counter
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from recognizer import Recognizer, run_steps
from speech import synthesize
from timing import latency

import jvs
from jvs.lattice.first_pass import own_scores
from jvs.lattice.reading import LatticeReader
from jvs.search.speech_index import IndexBuilder, save_index
from jvs.search.spelling import phones_of
from jvs.units.sounds import Dictionary

FEWEST_PHONES, KNOWN_KEYWORDS, MANY_UTTERANCES = 5, 500, 100_000


def prepared(data: Recognizer, sentences: Path, part: str) -> Path:
    """Speech, lattices, the times of the words said, and keywords."""
    folder = data.work / "kws" / part
    if not (folder / "keywords.txt").exists():
        rows = [
            row for at, row in enumerate(jvs.read_transcripts(sentences)) if (at % 4 == 0) == (part == "dev")
        ]
        synthesize(rows, folder / "audio")
        jvs.decode(folder / "audio", folder / "hyp.tsv", graph=data.graph(), lattices=folder / "lattices")
        jvs.align(folder / "audio", sentences, folder / "said.ctm", graph=data.graph())
        (folder / "keywords.txt").write_text(
            "".join(f"{word}\n" for word in keywords_of(data, folder / "said.ctm"))
        )
    return folder


def keywords_of(data: Recognizer, said: Path) -> list[str]:
    """Of the words of two letters and five phones or more: all that the recognizer cannot spell, and the
    first 500 that are words of its lexicon."""
    listed = {token.rpartition(":")[0] for token in (data.folder / "lexicon.txt").read_text().split()}
    tokens = (line.split()[4].rsplit(":", 1) for line in said.read_text().splitlines())
    words = Counter(
        text
        for text, reading in tokens
        if text[1:] and text.isalpha() and len(phones_of(reading)) >= FEWEST_PHONES
    )
    results = jvs.Normalizer(data.model()).normalize_all(words)
    unknown = [
        result.text
        for result in results
        if any(word.origin not in ("lexicon", "variant") for word in result.words)
    ]
    return [*unknown, *islice(filter(listed.__contains__, words), KNOWN_KEYWORDS)]


def conditions(data: Recognizer, sentences: Path, part: str) -> None:
    folder, other = prepared(data, sentences, part), prepared(data, sentences, "dev")
    jvs.estimate_confusions(sentences, other / "hyp.tsv", learned := other / "confusions.tsv")
    jvs.index_lattices(folder / "lattices", folder / "index", phones=True)
    jvs.index_lattices(folder / "lattices", folder / "no-lm", lm=False)
    for name, index, options in (
        ("no proxies", "index", {"proxies": "none"}),
        ("phone index", "index", {"proxies": "phones", "edits": False}),
        ("phone index, confusions", "index", {"proxies": "phones", "confusions": learned}),
        ("word index", "index", {"edits": False}),
        ("word index, default confusions", "index", {}),
        ("word index, confusions, no LM", "no-lm", {"confusions": learned}),
        ("word index, confusions", "index", {"confusions": learned}),
    ):
        jvs.search_keywords(
            folder / index, folder / "keywords.txt", folder / "hits.tsv", model=data.model(), **options
        )
        score = jvs.score_keywords(folder / "hits.tsv", folder / "said.ctm", html=folder / "report.html")
        shown = (
            f"{group} {one.atwv:.3f} {np.round(one.interval, 3)}, MTWV {one.mtwv:.3f}"
            for group, one in score.groups.items()
        )
        print(f"  {name}: {' | '.join(shown)}")
    print(f"  {score.seconds:,.0f} s, {[one.keywords for one in score.groups.values()]}")
    heard = {row.id: row for row in jvs.read_transcripts(folder / "hyp.tsv")}
    said = {row.id: row for row in jvs.read_transcripts(sentences) if row.id in heard}
    print(f"  CER {jvs.score(said, heard).cer:.1%}")


def speed(data: Recognizer, sentences: Path) -> None:
    folder, builder = prepared(data, sentences, "eval"), IndexBuilder()
    lattices = list(LatticeReader(folder / "lattices", keeps_lm=True))
    for number, lattice in enumerate(islice(cycle(lattices), MANY_UTTERANCES)):
        builder.add(
            replace(lattice, id=str(number)), own_scores(lattice, lattice.weights) / lattice.weights.lm_scale
        )
    save_index(builder.finish(Dictionary(), with_phones=False), folder / "large")
    index = jvs.KeywordIndex(
        folder / "large", model=data.model(), confusions=prepared(data, sentences, "dev") / "confusions.tsv"
    )
    times: dict[bool, list[float]] = {False: [], True: []}
    for keyword in (folder / "keywords.txt").read_text().split():
        start = time.perf_counter()
        index.search(keyword)
        times[index.is_oov(keyword)].append(1000 * (time.perf_counter() - start))
    print(f"  {sum(path.stat().st_size for path in (folder / 'large').iterdir()) / 1e6:,.0f} MB")
    for is_oov, own in times.items():
        print(f"  {'OOV' if is_oov else 'known'}: {latency(own)}")


def dev(data: Recognizer, sentences: Path) -> None:
    conditions(data, sentences, "dev")


def eval_(data: Recognizer, sentences: Path) -> None:
    conditions(data, sentences, "eval")


if __name__ == "__main__":
    run_steps(__doc__, [dev, eval_, speed], ["sentences"])
