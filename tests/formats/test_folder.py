"""A folder with a file for each clip."""

import unicodedata

import pytest

import jvs
from jvs.formats.transcripts.clips.listing import holds_clips
from jvs.formats.transcripts.reader import open_transcripts


@pytest.fixture
def folder(tmp_path):
    def folder(files):
        for name, content in files.items():
            path = tmp_path / "clips" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "clips"

    return folder


def texts_of(path, **options):
    rows = list(jvs.read_transcripts(path, **options))
    assert [row.problem for row in rows if row.problem] == []
    return [(row.id, row.text) for row in rows]


def test_a_file_is_a_row_named_by_its_path(folder):
    files = {"u10.txt": "雨です\n駅です\n", "u2.wav.txt": "\ufeff山\r\n", "u3.txt": "", "a/u2.lab": "川"}
    others = {"u2.wav": b"RIFF\0", "u4.wav": b"RIFF\0", "README.txt": "説明", ".u2.txt": "x", "u3.json": "{}"}
    path = folder(files | others | {unicodedata.normalize("NFD", "声が.TXT"): "海"})
    assert texts_of(path) == [
        ("u2", "山"),
        ("u3", ""),
        ("u10", "雨です 駅です"),
        ("声が", "海"),
        ("a/u2", "川"),
    ]
    with open_transcripts(path) as reader:
        assert not reader.has_segments
        assert ["u3.json" in reader.notices[0], "u4.wav" in reader.notices[1]] == [True, True]


@pytest.mark.parametrize(
    "text",
    [
        "100 円 です",
        "はい,そうです",
        "1,雨",
        "A1:雨です",
        "文",
        "text",
        "雨 (a1)",
        "[音楽] 雨",
        "Hello, world",
    ],
)
def test_a_sentence_is_not_taken_for_columns(folder, text):
    assert texts_of(folder({"a1x.txt": text, "b.txt": "駅"}))[0] == ("a1x", text)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("u1.txt", "u1 雨\n"),
        ("u1.txt", "clips/u1.wav\t雨\n"),
        ("u1.txt", "雨:アメ\n"),
        ("u1.lab", "0 100 sil\n100 900 雨\n"),
        ("u1.json", '{"id": 0, "text": "雨"}\n'),
        ("u1.ctm", "x 1 0.0 0.5 雨\n"),
    ],
)
def test_a_clips_file_may_be_in_a_format(folder, name, content):
    assert texts_of(folder({name: content, name.replace("1", "2"): content.replace("u1", "u2")})) == [
        ("u1", "雨"),
        ("u2", "雨"),
    ]


def test_a_long_files_lines_are_segments_of_its_recording(folder):
    with open_transcripts(folder({"a.txt": "今日は雨です\n" * 100, "b.txt": "駅"})) as reader:
        rows = list(reader.whole()[0])
    assert (reader.has_segments, len(rows)) == (True, 101)
    assert [(row.id, row.extras["recording"]) for row in rows[-2:]] == [("a-100", "a"), ("b", "b")]


def test_lists_keep_their_ids(folder):
    unit = "0001 00000.250-00001.900 L:雨\n"
    path = folder({"a.trn": unit, "b.trn": unit, "c/list.txt": "V_001:山です\nV_002:川です\n"})
    assert texts_of(path) == [("a-0001", "雨"), ("b-0001", "雨"), ("V_001", "山です"), ("V_002", "川です")]
    assert texts_of(path, format="csj") == [("a-0001", "雨"), ("b-0001", "雨")]


def test_a_short_file_has_the_encoding_of_the_others(folder):
    path = folder({"a.txt": "天気".encode("euc_jp"), "b.txt": "あめですね".encode("euc_jp")})
    assert texts_of(path) == [("a", "天気"), ("b", "あめですね")]


def test_a_bad_file_is_a_row_with_a_problem(folder):
    path = folder({"a.lab": "雨", "b.lab": "0 100 sil\n100 900 a\n", "c.lab": bytes(range(1, 9)) * 9})
    problems = [row.problem for row in jvs.read_transcripts(path)]
    assert problems[0] is None
    assert problems[1].startswith("b.lab: it holds the times of phones")
    assert problems[2].startswith("c.lab: this is not a text file")


@pytest.mark.parametrize(
    ("files", "cause"),
    [({"a.wav": "RIFF"}, "has no transcripts"), ({"a.slf": "N=1", "words.txt": "雨 1"}, "holds lattices")],
)
def test_other_folders_are_refused(folder, files, cause):
    with pytest.raises(jvs.InputError, match=cause):
        texts_of(folder(files))


@pytest.mark.parametrize(
    ("files", "are_clips"),
    [
        ({"a.txt": "雨\n", "b.txt": ""}, True),
        ({"a.txt": "雨\n駅\n", "a.wav": ""}, True),
        ({"a.txt": "雨\n駅\n"}, False),
        ({"part-00000.txt": "雨\n"}, False),
        ({"a.tsv": "雨\tアメ\n"}, False),
    ],
)
def test_spark_tells_clips_from_parts(folder, files, are_clips):
    assert holds_clips(folder(files)) is are_clips


def test_subtitles_are_segments_of_their_files_recording(folder):
    cues = "1\n00:00:01,000 --> 00:00:02,000\n雨\n\n2\n00:00:03,000 --> 00:00:04,000\n駅\n"
    segments = '{"segments": [{"start": 1.0, "end": 2.0, "text": "山"}]}'
    path = folder({"x/a.srt": cues, "x/a.txt": "雨駅", "x/a.json": segments, "b.srt": ""})
    assert texts_of(path) == [("b", ""), ("x/a", "雨駅")]
    assert texts_of(path, format="json") == [("x/a-1", "山")]
    rows = jvs.read_transcripts(path, format="srt")
    assert [(row.text, row.extras["recording"]) for row in rows] == [("", "b"), ("雨", "x/a"), ("駅", "x/a")]
