"""A toy voice, in which each phone is a chord, and an HTK model of it."""

import numpy as np
import pytest
import soundfile

import jvs
from jvs.decoding.features import FeatureSettings, compute_features
from jvs.text.phones import to_phones

SETTINGS = FeatureSettings("MFCC_E_N_D", 25)
PHONE_SECONDS, SILENCE_SECONDS = 0.08, 0.2
TRANSITIONS = "<TRANSP> 4\n0 1 0 0\n0 0.7 0.3 0\n0 0 0.7 0.3\n0 0 0 0"


class Voice:
    def __init__(self, readings):
        self.phones = sorted({phone for reading in readings for phone in to_phones(reading)})
        self.pitches = dict(
            zip(self.phones, np.random.default_rng(0).uniform(200, 6000, (len(self.phones), 3)), strict=True)
        )

    def sound(self, phone, seconds, rate):
        times = np.arange(round(seconds * rate)) / rate
        chord = sum(np.sin(2 * np.pi * pitch * times) for pitch in self.pitches.get(phone, ()))
        return 0.1 * chord + np.random.default_rng(1).normal(0, 0.002 * (rate / 16000) ** 0.5, len(times))

    def say(self, reading, path, rate=16000):
        silence = self.sound("", SILENCE_SECONDS, rate)
        sounds = [self.sound(phone, PHONE_SECONDS, rate) for phone in to_phones(reading)]
        soundfile.write(path, np.concatenate([silence, *sounds, silence]), rate)
        return path

    def hmmdefs(self):
        lines = ["~o <STREAMINFO> 1 25 <VECSIZE> 25<NULLD><MFCC_E_N_D><DIAGC>", '~t "t"', TRANSITIONS]
        for name in (*self.phones, "silB", "silE", "sp"):
            mean = compute_features(32768 * self.sound(name, 0.3, 16000), SETTINGS).mean(axis=0)
            lines += (
                f'~s "{name}"',
                "<MEAN> 25",
                " ".join(map(str, mean)),
                "<VARIANCE> 25",
                "9 " * 12 + "100 " * 13,
            )
            lines += (
                f'~h "{name}" <BEGINHMM> <NUMSTATES> 4 <STATE> 2 ~s "{name}" <STATE> 3 ~s "{name}"',
                '~t "t" <ENDHMM>',
            )
        return "\n".join(lines) + "\n"


@pytest.fixture(scope="session")
def voice(example):
    return Voice([line.split(":")[1] for line in (example / "lexicon.txt").read_text().split()] + ["ロテン"])


@pytest.fixture(scope="session")
def audio_graph(voice, example_model, tmp_path_factory):
    pytest.importorskip("pynini")
    folder = tmp_path_factory.mktemp("audio")
    (folder / "hmmdefs").write_text(voice.hmmdefs())
    jvs.build_graph(folder / "graph", model=example_model, am=folder / "hmmdefs")
    return folder / "graph"
