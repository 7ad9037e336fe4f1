"""Decoding and aligning, from files to files."""

import csv
import os
import struct

import numpy as np
import pytest
import soundfile

import jvs

SAID = {
    "a": ("今日の雨", "キョーノアメ"),
    "b": ("京都の歴史", "キョートノレキシ"),
    "c": ("長い物語", "ナガイモノガタリ"),
}


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def texts_of(path):
    return {row["id"]: row["text"] for row in rows_of(path)}


@pytest.fixture
def audio(voice, tmp_path):
    (tmp_path / "audio").mkdir()
    for name, rate in (("a.wav", 16000), ("b.flac", 44100), ("c.wav", 22050)):
        voice.say(SAID[name[0]][1], tmp_path / "audio" / name, rate)
    return tmp_path / "audio"


def test_audio_at_any_rate_in_a_folder_or_a_list(audio, audio_graph, tmp_path):
    summary = jvs.decode(audio, tmp_path / "out.tsv", graph=audio_graph)
    assert {row["id"]: (row["text"], row["reading"]) for row in rows_of(tmp_path / "out.tsv")} == SAID
    assert summary.seconds == pytest.approx(sum(soundfile.info(path).duration for path in audio.iterdir()))
    (tmp_path / "wav.scp").write_text("one audio/a.wav\r\n\r\naudio/b.flac\r\n")
    jvs.decode(tmp_path / "wav.scp", tmp_path / "out.tsv", graph=audio_graph)
    assert texts_of(tmp_path / "out.tsv") == {"one": "今日の雨", "b": "京都の歴史"}


def test_bad_audio_is_reported_and_counted(audio, audio_graph, run):
    (audio / "empty.wav").touch()
    (audio / "text.wav").write_text("no audio")
    soundfile.write(audio / "silent.wav", np.zeros(8000), 16000)
    soundfile.write(audio / "short.wav", np.linspace(0, 1, 50), 16000)
    done = run("decode", audio, "--graph", audio_graph, "--strict", status=1)
    for problem in ("the file is empty", "it is damaged", "it is silent", "shorter than one frame"):
        assert problem in done.stderr
    assert done.stdout.count("\t\t\t\n") == 4 and "長い物語" in done.stdout


def test_lattices_and_lists_are_read_back_whatever_the_jobs(audio, audio_graph, example, tmp_path):
    for jobs in (1, 3):
        jvs.decode(
            audio,
            tmp_path / f"{jobs}.tsv",
            graph=audio_graph,
            nbest=3,
            lattices=tmp_path / f"{jobs}",
            jobs=jobs,
        )
    assert (tmp_path / "1.tsv").read_bytes() == (tmp_path / "3.tsv").read_bytes()
    assert (tmp_path / "1" / "a.slf").read_bytes() == (tmp_path / "3" / "a.slf").read_bytes()
    rows = rows_of(tmp_path / "1.tsv")
    assert {"今日の雨", "今日の飴"} <= {row["text"] for row in rows}
    lm = jvs.lm.load(example / "baseline.arpa")
    assert float(rows[0]["lm"]) == pytest.approx(lm.score(rows[0]["tokens"].split()), abs=0.05)
    for source in ("1", "1.tsv"):
        assert jvs.score(SAID, tmp_path / source, metrics="cer").cer == 0
        jvs.rescore(tmp_path / source, lm, tmp_path / "again.tsv")
        assert texts_of(tmp_path / "again.tsv") == {name: text for name, (text, _) in SAID.items()}


def test_words_have_their_times_decoded_or_aligned(audio, audio_graph, voice, tmp_path):
    voice.say("ロテンノアメ", audio / "d.wav")
    (tmp_path / "said.tsv").write_text(
        "id\ttext\treading\na\t今日の雨\tキョウノアメ\nd\t露天の雨\tロテンノアメ\n"
    )
    jvs.decode(audio / "a.wav", tmp_path / "out.tsv", graph=audio_graph, ctm=tmp_path / "decoded.ctm")
    summary = jvs.align(audio, tmp_path / "said.tsv", tmp_path / "aligned.ctm", graph=audio_graph)
    assert sorted(summary.faults) == ["b", "c"]
    decoded, aligned = (
        [line.split() for line in (tmp_path / name).read_text().splitlines()]
        for name in ("decoded.ctm", "aligned.ctm")
    )
    assert [line[4] for line in aligned] == [
        "今日:キョー",
        "の:ノ",
        "雨:アメ",
        "露天:ロテン",
        "の:ノ",
        "雨:アメ",
    ]
    assert decoded == aligned[:3]
    times = [float(cell) for line in aligned[3:] for cell in line[2:4]]
    assert times == pytest.approx([0.2, 0.4, 0.6, 0.16, 0.76, 0.24], abs=0.04)


@pytest.mark.parametrize(
    ("topology", "tokens", "frames"),
    [
        ("ctc", "<blk> ア メ エ キ ノ", "ア ア メ <blk> ノ エ <blk> キ"),
        ("ctc", "<pad> あ め え き の", "<pad> あ め の の え き <pad>"),
        ("ctc", "<pad> ▁ ▁ア メ ノ エキ エ キ 。 [PAD]", "▁ア [PAD] メ ▁ ノ エ キ 。"),
        ("ctc", "<blk> a m e k i I n o", "a m e n o e k I"),
        ("hmm", "sil a m e k i n o", "sil a a m e sil n o e k i i sil"),
    ],
)
def test_matrices_in_every_form(tmp_path, topology, tokens, frames):
    pytest.importorskip("pynini")
    (tmp_path / "lexicon").write_text("雨:アメ\n駅:エキ\nの:ノ\n山:ヤマ\n")
    (tmp_path / "tokens").write_text(tokens.replace(" ", "\n"))
    jvs.lm.train([["雨:アメ", "の:ノ"], ["駅:エキ", "山:ヤマ"]]).save(tmp_path / "lm.arpa")
    jvs.build_model(tmp_path / "model", lexicon=tmp_path / "lexicon", lm=tmp_path / "lm.arpa")
    graph = jvs.build_graph(
        tmp_path / "g", model=tmp_path / "model", tokens=tmp_path / "tokens", topology=topology
    )
    assert "山:ヤマ" in graph.notices[0]
    hot = np.eye(len(tokens.split()), dtype="<f4")[[tokens.split().index(name) for name in frames.split()]]
    logs, folder = 12 * hot - 12, tmp_path / "scores"
    folder.mkdir()
    np.save(folder / "logs.npy", logs)
    np.savez(folder / "more.npz", probabilities=hot[None], narrow=logs[:, 1:], nan=logs * np.nan)
    binary = b"binary \0BFM " + struct.pack("<bibi", 4, len(logs), 4, logs.shape[1]) + logs.tobytes()
    small = b"small \0BCM3 " + struct.pack("<ffii", -12, 12, *logs.shape) + (255 * hot).astype("u1").tobytes()
    text = "text  [\n" + "\n".join(" ".join(map(str, row)) for row in logs) + " ]\n"
    (folder / "all.ark").write_bytes(binary + text.encode() + small + b"cut" + binary[6:-3])
    (tmp_path / "list.scp").write_text("listed scores/all.ark:7\n")
    summary = jvs.decode([folder, tmp_path / "list.scp"], tmp_path / "out.tsv", graph=graph.path)
    assert sorted(summary.faults) == ["cut", "nan", "narrow"]
    good = dict.fromkeys(["logs", "probabilities", "binary", "small", "text", "listed"], "雨の駅")
    assert texts_of(tmp_path / "out.tsv") == good | dict.fromkeys(summary.faults, "")


def test_triphones_keep_the_times_of_homophones(audio, voice, example_model, tmp_path):
    pytest.importorskip("pynini")
    (tmp_path / "hmmdefs").write_text(voice.hmmdefs())
    (tmp_path / "list").write_text("a-m+e m\nm-e+sp e\n")
    jvs.build_graph(tmp_path / "g", model=example_model, am=tmp_path / "hmmdefs", hmm_list=tmp_path / "list")
    jvs.decode(audio / "a.wav", tmp_path / "out.tsv", graph=tmp_path / "g", ctm=tmp_path / "out.ctm")
    *_, start, length, word = (tmp_path / "out.ctm").read_text().split()
    assert (float(start), float(length), word) == (
        pytest.approx(0.52, abs=0.03),
        pytest.approx(0.24, abs=0.03),
        "雨:アメ",
    )


def test_speech_goes_on_after_a_long_pause(audio, audio_graph, voice, tmp_path):
    first, second = (
        soundfile.read(voice.say(said, tmp_path / "u.wav"))[0]
        for said in ("キョーノアメ", "ナガイモノガタリ")
    )
    soundfile.write(
        tmp_path / "u.wav", np.concatenate([np.zeros(16000), first, np.zeros(48000), second]), 16000
    )
    jvs.decode(tmp_path / "u.wav", tmp_path / "out.tsv", graph=audio_graph)
    assert texts_of(tmp_path / "out.tsv") == {"u": "今日の雨長い物語"}


def test_no_file_stops_the_batch_or_goes_unmentioned(audio, audio_graph, tmp_path):
    data, folder = (audio / "a.wav").read_bytes(), tmp_path / "odd"
    folder.mkdir()
    (folder / "linked").symlink_to(audio)
    (folder / "loop").symlink_to(folder)
    (folder / os.fsdecode("雨\t.wav".encode("cp932"))).write_bytes(data)
    (folder / "half.wav").write_bytes(data[:-2000])
    (folder / "bare.raw").write_bytes(data[44:])
    np.savez_compressed(tmp_path / "z.npz", z=np.arange(999))
    (folder / "z.npz").write_bytes((tmp_path / "z.npz").read_bytes().replace(b"z.npy", b"z.npy\0", 1))
    (tmp_path / "list").write_text("a audio/a.wav\n")
    summary = jvs.decode(
        [folder, tmp_path / "list"], tmp_path / "out.tsv", graph=audio_graph, lattices=tmp_path / "l"
    )
    assert sorted(summary.faults) == ["a~2", "bare", "z"]
    assert texts_of(tmp_path / "out.tsv").keys() == {*summary.faults, *"abc", "雨_", "half"}
    assert "half is shorter than its header says" in summary.notices[0]


def test_a_ctc_word_ends_before_its_blanks_and_kana_may_be_as_spelled(example_model, tmp_path):
    pytest.importorskip("pynini")
    tokens = [chr(code) for code in range(ord("ぁ"), ord("ん") + 1)]
    (tmp_path / "tokens").write_text("\n".join(tokens))
    graph = jvs.build_graph(tmp_path / "g", model=example_model, tokens=tmp_path / "tokens")
    np.save(
        tmp_path / "u.npy",
        20 * np.eye(len(tokens) + 1)[[[*tokens, "_"].index(kana) for kana in "_こうえん___を__"]] - 20,
    )
    jvs.decode(
        tmp_path / "u.npy", tmp_path / "out.tsv", graph=graph.path, ctm=tmp_path / "ctm", frame_seconds=0.1
    )
    assert [line.split()[2:4] for line in (tmp_path / "ctm").read_text().splitlines()] == [
        ["0.100", "0.400"],
        ["0.800", "0.100"],
    ]
