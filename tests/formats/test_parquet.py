"""Parquet on one machine."""

import pytest

import jvs
from jvs.formats.transcripts.reader import open_transcripts

arrow = pytest.importorskip("pyarrow")
parquet = pytest.importorskip("pyarrow.parquet")


def write(path, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    parquet.write_table(arrow.table(columns), path)
    return path


def test_a_folders_parts_are_one_table_with_its_partitions(tmp_path):
    write(tmp_path / "day=1" / "a.parquet", text=["雨"])
    write(tmp_path / "day=2%2F3" / "000000_0", text=["山"])
    (tmp_path / "_SUCCESS").write_text("done")
    assert [(row.text, row.extras["day"]) for row in jvs.read_transcripts(tmp_path)] == [
        ("雨", "1"),
        ("山", "2/3"),
    ]
    with pytest.raises(jvs.InputError, match="is in the input"):
        jvs.normalize_file(tmp_path, tmp_path / "day=1" / "a.parquet")
    (tmp_path / "README.md").write_text("logs")
    with pytest.raises(jvs.InputError, match=r"README\.md: it is among Parquet files"):
        list(jvs.read_transcripts(tmp_path))


def test_text_may_start_with_the_letters_of_the_magic(tmp_path):
    (tmp_path / "text").write_text("PAR1 東京\nPAR2 大阪\n")
    assert [row.id for row in jvs.read_transcripts(tmp_path / "text", format="kaldi")] == ["PAR1", "PAR2"]


def test_bytes_that_are_not_utf8_flag_a_row_and_stop_training(normalizer, tmp_path):
    path = write(tmp_path / "a.parquet", text=arrow.array(["雨".encode(), b"\x93\x8c"]).view(arrow.string()))
    assert [row.reason is None for row in normalizer.normalize_all(jvs.read_transcripts(path))] == [
        True,
        False,
    ]
    with pytest.raises(jvs.InputError, match="not all UTF-8"):
        jvs.lm.train(path)


def test_training_takes_lists_of_tokens_and_whole_floats(tmp_path):
    path = write(
        tmp_path / "a.parquet", tokens=[["雨", None], ["山"]], count=[2e10, 1], status=["review", "ok"]
    )
    assert (jvs.lm.train(path).training.sentences, jvs.lm.train(path, counts=False).training.words) == (
        2e10 + 1,
        2,
    )
    with pytest.raises(jvs.InputError, match="whole number of at most 15 digits, not null"):
        jvs.lm.train(write(path, text=["雨", "山"], count=[1, None]))
    with pytest.raises(jvs.InputError, match="is named count"):
        jvs.lm.train(write(path, text=["雨"]), counts=True)


def test_audio_names_its_rows_and_is_never_read(tmp_path):
    clips = [{"bytes": b"RIFF" * 999, "path": f"u{number}.wav"} for number in (1, 2)]
    path = write(tmp_path / "a.parquet", audio=clips, transcription=["雨", "駅"], wav=[b"\xff", b"\xfe"])
    # Spoil the sound's pages: reading them would fail.
    sound, data = parquet.ParquetFile(path).metadata.row_group(0).column(0), bytearray(path.read_bytes())
    data[5 : sound.total_compressed_size] = b"\xff" * (sound.total_compressed_size - 5)
    path.write_bytes(data)
    for options in ({}, {"id_column": "audio"}):
        rows = jvs.read_transcripts(path, **options)
        assert [(row.id, row.text, row.extras) for row in rows] == [
            ("u1.wav", "雨", {}),
            ("u2.wav", "駅", {}),
        ]


def test_audio_without_paths_or_beside_ids_names_nothing(tmp_path):
    path = write(tmp_path / "a.parquet", audio=[{"bytes": b"RIFF", "path": None}], text=["雨"])
    with open_transcripts(path) as reader:
        assert not reader.has_ids
    path = write(path, id=["q"], audio=[{"array": [0.5], "path": "a.wav"}], text=["雨"])
    assert [(row.id, row.extras) for row in jvs.read_transcripts(path)] == [("q", {"audio.path": "a.wav"})]
