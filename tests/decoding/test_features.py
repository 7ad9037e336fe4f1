"""The expected features are what Julius 4.6 and kaldi-native-fbank 1.23.0 make of `signal`.

After a change to it or to the cases, run scripts/make_expected_features.py.
"""

from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import jvs
from jvs.decoding.features import FeatureSettings, compute_features, read_settings

EXPECTED = Path(__file__).parent.parent / "fixtures" / "expected-features.npz"


class Case(NamedTuple):
    kind: str
    size: int
    settings: str | None = ""  # None for no configuration file, and so Julius's defaults
    rate: int = 16000

    def config(self):
        if self.settings is None:
            return ""
        lines = [f"SOURCERATE={1e7 / self.rate}", "TARGETRATE=100000", *self.settings.split()]
        return "".join(line.replace("=", " = ") + "\n" for line in lines)


CASES = {
    "julius": Case("MFCC_E_N_D_Z", 25, None),
    "julius-energy": Case("MFCC_E_D_A", 39, None),
    "htk": Case("MFCC_E_D_A", 39),
    "c0": Case("MFCC_0_D_A_Z", 39, "NUMCHANS=26 WINDOWSIZE=250000"),
    "c0-and-energy": Case("MFCC_E_0_Z", 14),
    "c0-without-energy": Case("MFCC_E_0_N_D", 27),
    "c0-suppressed": Case("MFCC_0_N_D", 25),  # with _Z, Julius would take the first delta for c0
    "raw-energy": Case("MFCC_E", 13, "ENORMALISE=F"),
    "energy-floor": Case("MFCC_E", 13, "RAWENERGY=F SILFLOOR=20 ESCALE=0.5"),
    "power": Case("MFCC_0", 13, "USEPOWER=T"),
    "no-offset": Case("MFCC_E", 13, "ZMEANSOURCE=T ENORMALISE=F"),
    "emphasis": Case("MFCC_0", 13, "PREEMCOEF=0.5"),
    "no-emphasis": Case("MFCC_0", 13, "PREEMCOEF=0"),
    "lifter": Case("MFCC", 16, "CEPLIFTER=10 NUMCHANS=40 NUMCEPS=16"),
    "no-lifter": Case("MFCC", 12, "CEPLIFTER=0"),
    "windows": Case("MFCC_D_A", 36, "DELTAWINDOW=3 ACCWINDOW=1"),
    "long-frames": Case("MFCC_0", 13, "WINDOWSIZE=400000 TARGETRATE=150000"),
    "whole-fft": Case("MFCC_0", 13, "WINDOWSIZE=320000"),
    "band": Case("MFCC_0", 13, "LOFREQ=80 HIFREQ=7500"),
    "telephone": Case("MFCC_0", 13, "LOFREQ=300 HIFREQ=3400 WINDOWSIZE=250000", 8000),
    "20-khz": Case("MFCC_0", 13, "", 20000),
    "fbank": Case("FBANK", 24, "NUMCHANS=24"),
    "fbank-band": Case("FBANK", 40, "NUMCHANS=40 LOFREQ=20 HIFREQ=7610 USEPOWER=T"),
    "fbank-deltas": Case("FBANK_D_A_Z", 60),
}
KALDI_CASES = list(product(["FBANK", "FBANK_E", "MFCC_0", "MFCC_E"], ["hamming", "rectangular"]))


def signal(rate):
    """0.2 s of a rising buzz that swells, in noise and off centre, so that every setting matters."""
    time = np.arange(rate // 5) / rate
    buzz = sum(np.sin(2 * np.pi * k * (120 * time + 300 * time**2)) / k for k in range(1, 16))
    noise = np.random.RandomState(0).uniform(-1, 1, len(time))  # this generator's stream never changes
    return np.rint((buzz + 0.1 * noise) * 12000 * (0.002 + (5 * time) ** 4) + 20).astype(np.int16)


def settings_of(case, folder):
    settings = FeatureSettings(case.kind, case.size)
    (folder / "config").write_text(case.config())
    return settings if case.settings is None else read_settings(folder / "config", settings)


def computed(case, folder):
    return compute_features(signal(case.rate).astype(float), settings_of(case, folder))


@pytest.mark.parametrize("name", CASES)
def test_features_are_those_of_julius(name, tmp_path):
    with np.load(EXPECTED) as expected:
        np.testing.assert_allclose(computed(CASES[name], tmp_path), expected[name], rtol=0, atol=2e-3)


@pytest.mark.parametrize(("kind", "window"), KALDI_CASES)
def test_features_are_those_of_kaldi(kind, window, tmp_path):
    settings = f"WINDOWSIZE=250000 USEPOWER=T ENORMALISE=F USEHAMMING={window == 'hamming'}"
    ours = computed(Case(kind, {"FBANK": 20, "FBANK_E": 21}.get(kind, 13), settings), tmp_path)
    with np.load(EXPECTED) as expected:
        np.testing.assert_allclose(ours, expected[f"kaldi-{kind}-{window}"], rtol=0, atol=2e-3)


@pytest.mark.parametrize("window", [2, 3])
def test_third_differences_are_the_slopes_of_julius_accelerations(window, tmp_path):
    """Neither tool has them."""
    with np.load(EXPECTED) as expected:
        padded = np.pad(expected["htk"][:, 26:], ((window, window), (0, 0)), "edge")
    steps = np.arange(2 * window + 1)
    slopes = [np.polyfit(steps, padded[at + steps], 1)[0] for at in range(len(padded) - 2 * window)]
    ours = computed(Case("MFCC_E_D_A_T", 52, "THIRDWINDOW=3" * (window == 3)), tmp_path)
    np.testing.assert_allclose(ours[:, 39:], slopes, rtol=0, atol=2e-3)


@pytest.mark.parametrize(
    ("harmless", "other"),
    [
        ("WARPFREQ=1.0", "WARPFREQ=1.06"),
        ("CEPSCALE=1", "CEPSCALE=10"),
        ("DOUBLEFFT=F", "DOUBLEFFT=T"),
        ("SIMPLEDIFFS=false", "SIMPLEDIFFS=TRUE"),
        ("V1COMPAT=F", "V1COMPAT=T"),
        ("SAVECOMPRESSED=T", "VARSCALEFN=global"),
        ("ADDDITHER=0.5", "MATTRANFN=hlda"),
    ],
)
def test_settings_that_jvs_cannot_follow_are_named(harmless, other, tmp_path):
    assert settings_of(Case("MFCC", 12, harmless), tmp_path) == settings_of(Case("MFCC", 12), tmp_path)
    with pytest.raises(
        jvs.InputError, match=f"line 3: jvs cannot compute features with {other.split('=')[0]}"
    ):
        settings_of(Case("MFCC", 12, other), tmp_path)
