"""Compare readings and word boundaries with those of other analyzers.

    .venv/bin/pip install sudachipy sudachidict-core pyopenjtalk-plus
    .venv/bin/python scripts/measure_readings.py READINGS.tsv...

The files have `text` and `reading` columns. A system carries a row's reading if its words' readings,
joined, are equivalent to it. Every system gets the same allowances: a word may be taken in its kana or
its pronunciation, は and へ as particles either way, and a word without a reading as it is written.
"""

import argparse
import re
from collections.abc import Callable, Iterable
from itertools import accumulate
from pathlib import Path

import fugashi

import jvs
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.sounds import sound_key

Words = list[tuple[str, list[str]]]  # each surface with its readings
_PARTICLES = {"は": ("ハ", "ワ"), "へ": ("ヘ", "エ")}


def fugashi_analyzer() -> Callable[[str], Words]:
    tagger = fugashi.Tagger()
    return lambda text: [(word.surface, [word.feature.kana, word.feature.pron]) for word in tagger(text)]


def sudachi_analyzer() -> Callable[[str], Words]:
    import sudachipy

    tokenizer = sudachipy.Dictionary().create(sudachipy.SplitMode.C)
    return lambda text: [(word.surface(), [word.reading_form()]) for word in tokenizer.tokenize(text)]


def openjtalk_analyzer() -> Callable[[str], Words]:
    import pyopenjtalk

    return lambda text: [
        (word["string"], [word["read"], word["pron"]]) for word in pyopenjtalk.run_frontend(text)
    ]


def predicted_words(normalizer: jvs.Normalizer, text: str) -> Words:
    """A predicted word has its pronunciation; its other reading is any that gives the same token."""
    words = []
    for word in normalizer.normalize(text).words:
        spelled = (
            word.reading.replace("ユー", "イウ") if word.surface.endswith(("いう", "言う")) else word.reading
        )
        words.append((word.surface, [word.reading, spelled]))
    return words


def ways_to_say(surface: str, readings: list[str]) -> set[str]:
    ways = {clean_reading(reading) for reading in readings if reading and reading != "*"} or {
        clean_reading(surface)
    }
    for particle, forms in _PARTICLES.items():
        if surface.endswith(particle):
            ways |= {way[:-1] + form for way in ways if way.endswith(forms) for form in forms}
    is_punctuation = not any(character.isalnum() for character in surface)
    return ways | {""} if is_punctuation else ways


def carries(words: Words, reading: str) -> bool:
    wanted, said = sound_key(clean_reading(reading)), {""}
    for surface, readings in words:
        longer = {sound_key(before + way) for before in said for way in ways_to_say(surface, readings)}
        said = {start for start in longer if wanted.startswith(start)}
    return wanted in said


def boundaries(surfaces: Iterable[str]) -> list[int]:
    return list(accumulate(len(clean_text(surface)) for surface in surfaces if surface.strip()))


def is_plain(text: str) -> bool:
    return not re.search(r"[^\w\s]", text) and NUMERAL_CHARACTERS.isdisjoint(clean_text(text))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument(
        "--fugashi-only", action="store_true", help="leave out the peers that need installing"
    )
    arguments = parser.parse_args()
    normalizer, peers = jvs.Normalizer(), {"fugashi": fugashi_analyzer()}
    if not arguments.fugashi_only:
        peers |= {"Sudachi": sudachi_analyzer(), "pyopenjtalk-plus": openjtalk_analyzer()}
    for path in arguments.files:
        results = list(normalizer.normalize_all(jvs.read_transcripts(path)))
        shares = {
            "jvs": [row.accepted for row in results],
            "jvs, reading withheld": [
                carries(predicted_words(normalizer, row.text), row.reading) for row in results
            ],
            **{
                name: [carries(analyze(row.text), row.reading) for row in results]
                for name, analyze in peers.items()
            },
        }
        agreed = [
            row for row, same in zip(results, shares["fugashi"], strict=True) if same and is_plain(row.text)
        ]
        analyses = [peers["fugashi"](row.text) for row in agreed]
        same = [
            boundaries(word.surface for word in row.words) == boundaries(surface for surface, _ in words)
            for row, words in zip(agreed, analyses, strict=True)
        ]
        shares["fugashi's boundaries"] = same
        shares["the same, where fugashi knows every word"] = [
            is_same
            for is_same, words in zip(same, analyses, strict=True)
            if all(ways[0] for _, ways in words)
        ]
        print(path.name)
        for name, marks in shares.items():
            print(f"  {name:42} {sum(marks) / max(len(marks), 1):7.2%} of {len(marks):,}")


if __name__ == "__main__":
    main()
