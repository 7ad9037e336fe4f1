"""Have Julius and Kaldi compute the features that tests/decoding/test_features.py expects.

    .venv/bin/python scripts/make_expected_features.py JULIUS tests/fixtures/expected-features.npz

JULIUS is the program, version 4.6. It cannot write features, but can write each state's score. So it gets a
model with two states for each dimension, whose means there are +1 and -1 and whose variance is 1. Their
log likelihoods differ by twice the feature.

Kaldi's front end, which has the window that Julius lacks, comes from `pip install kaldi-native-fbank`.
"""

import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import kaldi_native_fbank as kaldi
import numpy as np
import soundfile

TEST = runpy.run_path(str(Path(__file__).parent.parent / "tests" / "decoding" / "test_features.py"))
_WIDE = 1e8  # a variance that hides the other dimensions
_HEADER_BYTES = 12  # of an HTK parameter file


def probes(kind: str, size: int) -> str:
    lines = [f"~o <STREAMINFO> 1 {size} <VECSIZE> {size} <NULLD> <{kind}> <DIAGC>"]
    for number in range(2 * size):
        axis = np.eye(size)[number // 2]
        mean, variance = (
            " ".join(map(str, row)) for row in (axis * (-1) ** number, np.where(axis, 1, _WIDE))
        )
        lines += (
            f'~h "p{number}" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 <SID> {number}',
            f"<MEAN> {size} {mean}\n<VARIANCE> {size} {variance}\n<GCONST> 0",
            "<TRANSP> 3 0 1 0 0 0.5 0.5 0 0 0 <ENDHMM>",
        )
    return "\n".join(lines) + "\n"


def julius_features(julius: str, kind: str, size: int, config: str, rate: int) -> np.ndarray:
    files = {"hmmdefs": probes(kind, size), "config": config, "words": "word p0\n", "list": "in.wav\n"}
    options = "-h hmmdefs -w words -wsil p0 p0 NULL -input rawfile -filelist list -nostrip"
    options += " -htkconf config" * bool(config)
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        soundfile.write(Path(folder, "in.wav"), TEST["signal"](rate), rate)
        command = [Path(julius).resolve(), *options.split(), "-outprobout", "out"]
        log = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
        if not Path(folder, "out").exists():
            raise SystemExit(log)
        scores = np.fromfile(Path(folder, "out"), ">f4", offset=_HEADER_BYTES).reshape(-1, size, 2)
    return ((scores[..., 0] - scores[..., 1]) * np.log(10) / 2).astype(np.float32)


def kaldi_features(kind: str, window: str) -> np.ndarray:
    options = kaldi.FbankOptions() if "FBANK" in kind else kaldi.MfccOptions()
    options.htk_compat, options.use_energy = True, kind.endswith("_E")
    frames, bands = options.frame_opts, options.mel_opts
    frames.dither, frames.remove_dc_offset, frames.window_type = 0, False, window
    bands.num_bins, bands.low_freq = 20, 0
    computer = kaldi.OnlineFbank(options) if "FBANK" in kind else kaldi.OnlineMfcc(options)
    computer.accept_waveform(16000, TEST["signal"](16000).tolist())
    computer.input_finished()
    return np.array([computer.get_frame(frame) for frame in range(computer.num_frames_ready)], np.float32)


if __name__ == "__main__":
    expected = {
        name: julius_features(sys.argv[1], case.kind, case.size, case.config(), case.rate)
        for name, case in TEST["CASES"].items()
    }
    expected |= {
        f"kaldi-{kind}-{window}": kaldi_features(kind, window) for kind, window in TEST["KALDI_CASES"]
    }
    np.savez_compressed(sys.argv[2], **expected)
