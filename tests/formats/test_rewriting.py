"""Writing a file back with other words."""

import io
import json
import random

import pytest

import jvs
from jvs.formats.files.streams import ByteInput
from jvs.formats.transcripts.reader import ReadOptions, transcripts_in
from jvs.formats.transcripts.rewriting import Edit, rewritable
from tests.formats.recognizers import OUTPUTS, TEXTS, WHISPER, cpp_lines, srt, vtt

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932", "euc_jp", "iso2022_jp"]


def opened(content):
    data = content.encode() if isinstance(content, str) else content
    return rewritable(ByteInput(io.BytesIO(data), "input"), ReadOptions())


def applied(text, edits):
    for start, end, replacement in reversed(edits):
        text = text[:start] + replacement + text[end:]
    return text


def random_edits(text, rng):
    edges = sorted(rng.choices(range(len(text) + 1), k=2 * rng.randrange(3)))
    spans = [(start, min(end, start + 3)) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return [Edit(*span, "".join(rng.choices("犬猫鳥ネコ", k=rng.randrange(5)))) for span in spans]


@pytest.mark.parametrize("tool", OUTPUTS)
def test_only_the_words_change(tool):
    for encoding in ENCODINGS[: 7 - ("\x1b" in OUTPUTS[tool][1])]:
        content = OUTPUTS[tool][1].replace("\n", "\r\n")
        file = opened(content.encode(encoding))
        assert file.rewritten([[], [], []]) == content.encode(encoding)
        expected = content.replace("雨", "飴").replace("\\u96e8", "\\u98f4")
        assert file.rewritten([[], [], [Edit(2, 5, "は飴に")]]) == expected.encode(encoding)


@pytest.mark.parametrize("tool", OUTPUTS)
def test_any_edits_are_read_back(tool):
    file, rng = opened(OUTPUTS[tool][1]), random.Random(0)
    for _ in range(12):
        edits = [random_edits(text, rng) for text in TEXTS]
        rows = opened(file.rewritten(edits)).rows
        assert rows.texts == list(map(applied, TEXTS, edits)), edits
        assert rows.extras == file.rows.extras and not rows.problems


def test_the_whole_text_and_the_words_follow_the_segments():
    file, rng = opened(OUTPUTS["openai-api"][1]), random.Random(0)
    for _ in range(50):
        edits = [random_edits(text, rng) for text in TEXTS]
        result, texts = json.loads(file.rewritten(edits)), list(map(applied, TEXTS, edits))
        assert result["text"] == "".join(texts) == "".join(word["word"] for word in result["words"])
        assert ["".join(word["word"] for word in one["words"]) for one in result["segments"]] == texts


def test_words_that_lack_the_punctuation_still_follow():
    result = {"text": "はい、機械です。", "words": [{"word": word} for word in ("はい", "機", "械", "です")]}
    changed = json.loads(opened(json.dumps(result, indent=1)).rewritten([[Edit(3, 5, "機会")]]))
    assert changed["text"] == "はい、機会です。" and changed["words"][2] == {"word": "会"}


def test_a_result_that_is_one_row_keeps_its_segments_in_step():
    file = opened(json.dumps([WHISPER | {"id": "a"}]))
    (result,) = json.loads(file.rewritten([[Edit(10, 12, "飼料")]]))
    assert (
        result["segments"][1]["text"][:3] == "飼料を" and result["segments"][1]["words"][0]["word"] == "飼料"
    )


@pytest.mark.parametrize(
    ("before", "edit", "after"),
    [
        ("<i>機</i><00:00.500>械です", Edit(0, 2, "きかい"), "<i>き</i><00:00.500>かいです"),
        ("A&amp;Bの機\n械", Edit(4, 6, "<R&D>"), "A&amp;Bの&lt;\nR&amp;D&gt;"),
        ("えー\nはい", Edit(0, 2, ""), "はい"),
        ("i\nphone", Edit(0, 7, "iPhone"), "iP\nhone"),
    ],
)
def test_markup_and_line_breaks_stay(before, edit, after):
    assert opened(vtt([(before, 0, 1)])).rewritten([[edit]]).decode() == vtt([(after, 0, 1)])


@pytest.mark.parametrize("tool", ["whisper", "cpp-json", "cpp-csv", "transformers-printed", "vtt", "srt"])
def test_new_text_is_escaped(tool):
    new = "a\"b'c&<d>𠮷"
    assert opened(opened(OUTPUTS[tool][1]).rewritten([[Edit(1, 2, new)], [], []])).rows.texts[0][1:11] == new


def test_bytes_that_decoding_loses_are_kept():
    nec = (
        srt([("X橋です", 0, 1), ("そうです", 1, 2)]).rstrip().encode("cp932").replace(b"X", b"\xfb\xfc")
        + b"\x1a"
    )
    damaged = srt([("X", 0, 1), ("橋です", 1, 2), ("そうです", 2, 3)]).encode().replace(b"X", b"\xe3\x81\xff")
    seam = (srt([("あ", 0, 1)]) + "\ufeff" + srt([("橋です", 0, 1)])).encode("utf-8-sig")
    cut = cpp_lines([("X橋です", 0, 1)]).encode().replace(b"X", b"\x1b[1m\xe8\xad\x1b[0m\x1b[2m\xb0\x1b[0m")
    for data, encoding in ((nec, "cp932"), (damaged, "utf-8"), (seam, "utf-8"), (cut, "utf-8")):
        file = opened(data)
        edits = [[Edit(at, at + 1, "箸")] if (at := text.find("橋")) >= 0 else [] for text in file.rows.texts]
        assert file.rewritten(edits) == data.replace("橋".encode(encoding), "箸".encode(encoding)) != data


def test_a_character_that_the_encoding_lacks_is_an_error():
    with pytest.raises(jvs.InputError, match="'𠮷' cannot be written in cp932"):
        opened(OUTPUTS["srt"][1].encode("cp932")).rewritten([[Edit(0, 1, "𠮷")], [], []])


@pytest.mark.parametrize(
    "edits", [[Edit(0, 99, "")], [Edit(0, 2, "あ"), Edit(1, 3, "い")], [Edit(0, 1, "\n")]]
)
def test_impossible_edits_are_refused(edits):
    with pytest.raises(ValueError, match="the edit"):
        opened(OUTPUTS["srt"][1]).rewritten([edits, [], []])


def test_other_formats_are_left_unread():
    stream = ByteInput(io.BytesIO("q1\t東京\n".encode()), "-")
    assert rewritable(stream, ReadOptions()) is None
    with transcripts_in(stream, ReadOptions()) as reader:
        assert reader.whole()[0].texts == ["東京"]
