"""Synthetic speech for the benchmarks, in the voice that pyopenjtalk-plus ships."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import soundfile
import soxr

import jvs
from jvs.text.cleaning import clean_reading
from jvs.text.sounds import sound_key

RATE, NOISE_DECIBELS = 16000, 35


def synthesize(rows: Iterable[jvs.Transcript], folder: Path) -> list[Path]:
    """From the text, for its accents, if the voice reads that as the row does; else from the reading."""
    import pyopenjtalk

    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for row in rows:
        paths.append(folder / f"{row.id}.flac")
        if not paths[-1].exists():
            keys = {
                sound_key(clean_reading(said)) for said in (row.reading, pyopenjtalk.g2p(row.text, kana=True))
            }
            samples, rate = pyopenjtalk.tts(row.text if len(keys) == 1 else row.reading)
            samples = soxr.resample(samples / (2 * np.abs(samples).max()), rate, RATE)
            noise = np.random.default_rng(0).normal(
                0, samples.std() / 10 ** (NOISE_DECIBELS / 20), len(samples)
            )
            soundfile.write(paths[-1], samples + noise, RATE)
    return paths
