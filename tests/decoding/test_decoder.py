"""Decoding arrays in memory."""

import csv
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import soundfile

import jvs
from jvs import Decoder
from jvs.decoding.recordings import find_recordings


class Tensor:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        if self.array is None:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad")
        return self.array


@pytest.fixture(scope="module")
def ctc_graph(example, example_model, tmp_path_factory):
    pytest.importorskip("pynini")
    folder = tmp_path_factory.mktemp("ctc") / "graph"
    jvs.build_graph(folder, model=example_model, tokens=example.parent / "decode" / "tokens.txt")
    return folder


@pytest.fixture(scope="module")
def matrices(example):
    return [found.load() for found in find_recordings([example.parent / "decode" / "scores.ark"], None)]


def assert_as_written(result, source, graph, folder, **settings):
    summary = jvs.decode(source, folder / "out.tsv", graph=graph, ctm=folder / "out.ctm", **settings)
    rows = list(csv.reader((folder / "out.tsv").read_text().splitlines(), delimiter="\t"))[1:]
    assert [row[2:] for row in rows] == [
        [one.text, one.reading, f"{one.acoustic:.4f}", f"{one.lm:.4f}", " ".join(one.tokens)]
        for one in result.nbest
    ]
    assert [line.split()[2:] for line in (folder / "out.ctm").read_text().splitlines()] == [
        [f"{word.start:.3f}", f"{word.end - word.start:.3f}", word.token] for word in result.words
    ]
    assert result.seconds == summary.seconds


@pytest.mark.parametrize(("rate", "channels"), [(16000, 1), (44100, 2)])
def test_samples_give_what_their_file_gives(voice, audio_graph, tmp_path, rate, channels):
    path = voice.say("キョーノアメ", tmp_path / "u.wav", rate)
    soundfile.write(path, np.outer(soundfile.read(path)[0], [1.2, 0.8][:channels]), rate)
    decoder = Decoder(audio_graph, nbest=3)
    floats, integers = soundfile.read(path)[0], soundfile.read(path, dtype="int16")[0]
    result = decoder.decode(floats, sample_rate=rate)
    assert (str(result), result.reading, result.is_complete) == ("今日の雨", "キョーノアメ", True)
    assert [(word.surface, word.reading) for word in result.words][::2] == [
        ("今日", "キョー"),
        ("雨", "アメ"),
    ]
    assert_as_written(result, path, audio_graph, tmp_path, nbest=3)
    others = [integers, integers.astype(">i2"), floats.tolist(), Tensor(np.asfortranarray(floats, "f4"))]
    for same in others if channels > 1 else [*others, floats[None], floats[:, None]]:
        assert decoder.decode(same, sample_rate=rate) == result


def test_scores_give_what_their_file_gives(ctc_graph, matrices, tmp_path):
    settings = {"nbest": 4, "frame_seconds": 0.06, "lm_scale": 0.7, "word_penalty": -0.5, "lattice_beam": 9}
    decoder, matrix = Decoder(ctc_graph, **settings), matrices[0].copy()
    result = decoder.decode(matrix)
    assert result.text == "今日の雨" and len(result.nbest) > 1
    assert (matrix == matrices[0]).all()
    np.save(tmp_path / "u.npy", matrix)
    assert_as_written(result, tmp_path / "u.npy", ctc_graph, tmp_path, **settings)
    assert decoder.decode(Tensor(matrix[None])) == decoder.decode(matrix.tolist()) == result
    probabilities = np.exp(matrix) / np.exp(matrix).sum(axis=1, keepdims=True)
    assert decoder.decode(probabilities).words == result.words


NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, 4000)
STEREO = NOISE.reshape(-1, 2)


@pytest.mark.parametrize(
    ("given", "rate", "problem"),
    [
        (NOISE, None, "give their sample_rate"),
        (STEREO, None, "give their sample_rate"),
        (STEREO.T, 16000, "transpose it if its rows are channels"),
        (STEREO[None], 16000, "decode a batch one by one"),
        (NOISE * 32768, 16000, "divide 16-bit values by 32768"),
        ((NOISE * 32768).astype(np.int32), 16000, "scale of int32 samples"),
        (NOISE * np.nan, 16000, "not numbers"),
        (NOISE * 1j, 16000, "holds complex128"),
        (NOISE * 0, 16000, "it is silent"),
        (NOISE[:50], 16000, "shorter than one frame"),
        (NOISE[:0], 16000, "is empty"),
        (np.ma.masked_less(NOISE, 0), 16000, "masked"),
        *[(NOISE, rate, "whole number of hertz") for rate in (0, 16, 16000.5, "16000", np.nan, True)],
        ("u.wav", None, "for files, there is jvs.decode"),
        ({"array": NOISE}, 16000, "not this dict"),
        ([NOISE, NOISE[1:]], 16000, "one utterance at a time"),
        (Tensor(None), None, "requires grad.*detach"),
    ],
)
def test_malformed_audio_is_refused(audio_graph, given, rate, problem):
    with pytest.raises(jvs.InputError, match=problem):
        Decoder(audio_graph).decode(given, sample_rate=rate)


def test_malformed_scores_are_refused(ctc_graph, matrices):
    decoder, matrix = Decoder(ctc_graph), matrices[0]
    for given, rate, problem in [
        (matrix.T, None, "transpose it"),
        (matrix[:, 1:], None, "check the graph's tokens"),
        (np.stack([matrix, matrix]), None, "is a batch"),
        (matrix * np.nan, None, "not numbers"),
        (np.exp(matrix), 16000, "leave out sample_rate"),
        (NOISE, 16000, "score matrices, not audio"),
    ]:
        with pytest.raises(jvs.InputError, match=problem):
            decoder.decode(given, sample_rate=rate)


def test_stereo_is_not_taken_for_the_scores_of_two_classes(tmp_path):
    pytest.importorskip("pynini")
    (tmp_path / "lexicon").write_text("絵:エ\n")
    (tmp_path / "tokens").write_text("<blk>\nエ\n")
    jvs.lm.train([["絵:エ"]]).save(tmp_path / "lm.arpa")
    jvs.build_model(tmp_path / "model", lexicon=tmp_path / "lexicon", lm=tmp_path / "lm.arpa")
    decoder = Decoder(
        jvs.build_graph(tmp_path / "g", model=tmp_path / "model", tokens=tmp_path / "tokens").path
    )
    assert decoder.decode(np.eye(2)).text == "絵"
    for stereo in (STEREO, np.abs(STEREO), (STEREO * 32768).astype(np.int16), STEREO * 32768):
        with pytest.raises(jvs.InputError, match="2 channels of audio or 2 scores"):
            decoder.decode(stereo)


@pytest.mark.parametrize(
    "setting",
    [
        {"beam": 0},
        {"beam": "9"},
        {"max_active": -1},
        {"lm_scale": np.inf},
        {"nbest": 1.5},
        {"frame_seconds": 40},
    ],
)
def test_a_bad_setting_is_named_by_its_keyword(ctc_graph, setting):
    with pytest.raises(jvs.InputError, match=f"^{next(iter(setting))}= cannot be"):
        Decoder(ctc_graph, **setting)


def test_threads_and_spawned_processes_get_the_same(ctc_graph, matrices, tmp_path, monkeypatch):
    monkeypatch.chdir(ctc_graph.parent)
    decoder = Decoder("graph", nbest=2, frame_seconds=0.06)
    monkeypatch.chdir(tmp_path)
    assert (
        repr(pickle.loads(pickle.dumps(decoder)))
        == f"Decoder({str(ctc_graph)!r}, nbest=2, frame_seconds=0.06)"
    )
    expected = [decoder.decode(matrix) for matrix in matrices]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(decoder.decode, matrices * 20)) == expected * 20
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        assert list(process.map(decoder.decode, matrices)) == expected
