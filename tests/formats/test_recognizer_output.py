"""The JSON, tables and console output of end-to-end recognizers."""

import gzip
import json

import pytest

import jvs
from jvs.formats.transcripts.reader import open_transcripts
from tests.formats.recognizers import CPP, CPP_LOG, OUTPUTS, TEXTS, TIMED, VOSK, WHISPER, cpp_lines

SAVINGS = {
    "as-written": str.encode,
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp932": lambda text: text.replace("\n", "\r\n").encode("cp932") + b"\x1a",
    "padded": lambda text: ("\n" + text.replace("\n", " \r").rstrip()).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.fixture
def opened(write):
    def opened(content, name="input"):
        with open_transcripts(write(content, name)) as reader:
            return reader, list(reader.whole()[0])

    return opened


@pytest.mark.parametrize("tool", OUTPUTS)
def test_every_output_gives_the_same_segments(opened, tool):
    format, content = OUTPUTS[tool]
    for saving, save in SAVINGS.items():
        reader, rows = opened(save(content))
        assert (reader.format, reader.has_segments, reader.has_ids) == (format, True, False), saving
        assert [(row.text, row.extras["start"], row.extras["end"]) for row in rows] == TIMED, saving
        assert not any(row.problem for row in rows)


@pytest.mark.parametrize(
    ("tool", "name", "extras"),
    [
        ("whisper", "a.json", {"avg_logprob": -0.2, "confidence": 0.5}),
        ("vosk-alternatives", "a.json", {"confidence": 1.0}),
        ("cpp-csv", "a.csv", {"speaker": "0"}),
        ("cpp-colours", "a.log", {"speaker": "1"}),
        ("whisperx-labels", "a.aud", {"speaker": "SPEAKER_00"}),
    ],
)
def test_extra_columns(opened, tool, name, extras):
    assert opened(OUTPUTS[tool][1], name)[1][0].extras == {"start": 0, "end": 2.5, **extras}


@pytest.mark.parametrize(
    "content",
    [
        "".join(f'{{\n  "text" : "{" ".join(text)}"\n}}\n' for text in TEXTS),
        '{"text": "今日 は 会議 が あり ます"}{"partial": "資"}{"text": "資料を三部用意してください"}'
        '{"partial": "午後 は"}{"partial": "午後 は 雨 に なる そう です"}',
        CPP_LOG.format("\n".join(TEXTS)),
        "".join(f"[SPEAKER_00]: {text}\n" for text in TEXTS),
    ],
)
def test_segments_without_times(opened, content):
    reader, rows = opened(content)
    assert reader.has_segments and [row.text for row in rows] == TEXTS


def test_vosk_keeps_the_spaces_between_latin_words(read):
    assert read(json.dumps(VOSK[0] | {"text": "new york の 二 十 五"})) == [("1", "new yorkの二十五", "")]


def test_a_long_text_may_come_before_the_segments(opened):
    reader, rows = opened(json.dumps(WHISPER | {"text": "あ" * 5000}))
    assert [row.text for row in rows] == TEXTS and "whole text" in reader.notices[0]


@pytest.mark.parametrize("segments", [None, []])
def test_a_result_without_segments_is_its_text(read, segments):
    assert read(json.dumps({"text": "東京", "segments": segments}, indent=1)) == [("1", "東京", "")]


def test_silence_has_no_rows(read):
    assert read('{"text": "", "segments": [], "language": "ja"}') == read("[]") == read("WEBVTT\n") == []


def test_tokens_that_are_half_a_character_spoil_nothing(read):
    full = json.dumps(CPP, ensure_ascii=False, indent=1).encode().replace('"議が"'.encode(), b'"\xe8\xad"')
    assert [text for _, text, _ in read(full)] == TEXTS
    cut = b"\x1b[38;5;71m\xe8\xad\x1b[0m\x1b[38;5;196m\xb0\x1b[0m"
    assert read(cpp_lines([("会X", 0, 1)]).encode().replace(b"X", cut)) == [("1", "会議", "")]


def test_several_recordings_in_one_log(opened):
    log = CPP_LOG.format(cpp_lines(TIMED[:2]))
    _, rows = opened(log + log.replace("会議.wav", "b.wav"))
    found = [(row.extras["recording"], row.extras["start"]) for row in rows]
    assert found == [("会議.wav", 0), ("会議.wav", 2.5), ("b.wav", 0), ("b.wav", 2.5)]


def test_chunks_whose_clock_starts_again_stay_in_order(opened):
    times = [(0, 20), (20, 29), (0, 4), (4, None)]
    reader, rows = opened(json.dumps({"chunks": [{"timestamp": pair, "text": "あ"} for pair in times]}))
    assert [(row.extras["start"], row.extras.get("end")) for row in rows[2:]] == [(29, 33), (33, None)]
    assert "start again" in reader.notices[0]


def test_a_stray_line_of_japanese_is_neither_dropped_nor_trusted(opened):
    _, rows = opened(cpp_lines(TIMED) + "処理時間は3秒でした\n")
    assert [row.problem and row.problem[:7] for row in rows] == [None, None, None, "line 4 "]


ROWS = [{"id": "a", "text": "東", "reading": "ヒガシ"}, {"id": "b", "text": "西", "reading": "ニシ"}]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ROWS),
        json.dumps(ROWS, indent=2),
        json.dumps({"data": ROWS}),
        json.dumps({"version": 1, "data": ROWS}, indent=2),
        json.dumps({row["id"]: {"text": row["text"], "yomi": row["reading"]} for row in ROWS}, indent=2),
        "".join(json.dumps(row, indent=2) for row in ROWS),
        json.dumps([row | {"start": at, "end": at + 1} for at, row in enumerate(ROWS)]),
        json.dumps([WHISPER | row for row in ROWS]),
        "".join(json.dumps(WHISPER | row) + "\n" for row in ROWS),
    ],
)
def test_rows_in_json(opened, content):
    reader, rows = opened(content, "a.json")
    assert (reader.has_ids, reader.has_readings, reader.has_segments) == (True, True, False)
    assert [(row.id, row.text, row.reading) for row in rows] == [("a", "東", "ヒガシ"), ("b", "西", "ニシ")]


def test_strings_and_named_keys(read):
    assert read('["東", "西"]') == read('[\n"東",\n"西"\n]') == [("1", "東", ""), ("2", "西", "")]
    assert read('{\n"a": "東",\n"b": "西"\n}') == [("a", "東", ""), ("b", "西", "")]
    assert read('[{"text": "東", "p": "西"}]', text_column="p") == [("1", "西", "")]
    assert len(read(json.dumps(WHISPER), text_column="text")) == 3


def test_a_bad_row_of_an_array_names_its_line(opened):
    _, rows = opened('[\n{"text": "東"},\n{"id": 2},\n{"text": [1]},\n{"text": "\\ud800"}]')
    assert [row.problem and row.problem[:7] for row in rows] == [None, "line 3 ", "line 4 ", "line 5 "]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps(WHISPER)[:-200], "line 1: the JSON stops before its end"),
        ('{\n"text": "東"\n"x": "' + "あ" * 9999 + '"}', "line 3: this is not valid JSON"),
        ('{\n"error": {"message": "no"}}', "no record has a key for the text"),
        ('[\n["a", "東"]]', "write each row as"),
        ("[\n" * 5000, "nesting"),
    ],
    ids=range(5),
)
def test_unusable_json_is_refused_in_a_line(read, content, message):
    with pytest.raises(jvs.InputError, match=message) as raised:
        read(content)
    assert len(raised.value.detail) < 200


def test_other_tables_with_times_stay_tables(opened):
    for content in ("start\tend\ttext\n0\t3\t東\n0\t2\t西\n", "id\tstart\tend\ttext\na\t0\t3\t東\n"):
        assert opened(content)[0].format == "tsv"
    assert opened("start,end,text\n0,3,東\n3,5,西\n")[1][1].extras == {"start": 3, "end": 5}


def test_an_empty_object_is_refused(write):
    with pytest.raises(jvs.InputError, match="text"):
        list(jvs.read_transcripts(write("{}", "a.json")))


def test_a_confidence_too_large_to_add_is_left_out(write):
    log = f"sentence1: 雨 駅\nwseq1: 雨 駅\ncmscore1: {'9' * 400} 0.5\n"
    assert [row.extras["confidence"] for row in jvs.read_transcripts(write(log))] == [0.5]
