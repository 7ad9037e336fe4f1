"""Text that is no list of sentences is refused by name, and sentences never are."""

import pytest

import jvs
from jvs.errors import Kind, for_command_line


def lines(pattern):
    return "".join(
        pattern.format(n=n, text=text) + "\n" for n, text in enumerate(["東京", "京都の雨", "地図"], 1)
    )


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ("[Script Info]\n" + lines("Dialogue: 0,0:00:0{n}.00,0:00:09.00,Default,,0,0,0,,{text}"), "ASS"),
        ('<?xml version="1.0"?>\n<tt xmlns="x">\n' + lines('<p begin="{n}s">{text}</p>'), "TTML"),
        (lines("0:00:0{n}.000,0:00:09.000\n{text}\n"), "SBV"),
        ("[by:whisper.cpp]\n" + lines("[00:0{n}.00]{text}"), "LRC"),
        ('File type = "ooTextFile"\n' + lines('text = "{text}"'), "TextGrid"),
        (lines("{{{n}}}{{9}}{text}"), "MicroDVD"),
        ("<SAMI>\n" + lines("<SYNC Start={n}><P>{text}"), "SAMI"),
        (lines("[00:0{n}] {text}"), "time stamps"),
        (lines("00:00:0{n} {text}"), "time stamps"),
        (lines("0:0{n} {text}"), "time stamps"),
        (lines("0:0{n}\n{text}"), "time stamps"),
        (lines("話者 {n}  0:0{n}\n{text}\n"), "time stamps"),
        (lines("{n}.00 9.00 {text}"), "time stamps"),
        (lines("u{n} {n}.00 9.00 {text}"), "time stamps"),
        (lines("talk SPEAKER_00 {n}.00 9.00 {text}"), "time stamps"),
        (lines("00:00:0{n}:00 - 00:00:09:00\n{text}\n"), "time stamps"),
        (lines("u{n} [0.00s -> 2.00s] {text}"), "time stamps"),
        (lines("u{n}\t[0.00s -> 2.00s] {text}"), "time stamps"),
        (lines("2024-04-20 12:00:0{n} INFO {text}"), "log"),
        (lines("[{n}.0秒 - 9.0秒] {text}"), "time stamps"),
        (lines("{n}.0秒〜9.0秒 {text}"), "time stamps"),
        (lines("clip{n}.wav\n{text}"), "audio files"),
        (lines("{n}：{text}"), "one label"),
        (lines("INFO:root:{text}"), "log"),
        (lines("結果 {{'text': '{text}'}}"), "JSON"),
        (lines("<p>{text}</p>"), "markup"),
        ("<html><body>" + "東京" * 9999, "markup"),
        (lines("Segment {n}: {text}"), "one label"),
        (lines("u{n} 出力：{text}"), "one label"),
        ("Transcription: 東京\n", "one label"),
    ],
    ids=lambda value: value[:12],
)
def test_a_lookalike_is_named_and_can_be_forced(read, content, what):
    with pytest.raises(jvs.InputError, match=f"this looks like .*{what}") as raised:
        read(content)
    message = for_command_line(raised.value.detail)
    assert raised.value.kind == Kind.FORMAT and "--format text" in message and len(message) < 250
    assert [text for _, text, _ in read(content, format="text")] == list(filter(None, content.splitlines()))


@pytest.mark.parametrize(
    "content",
    [
        "9:30\n10:00\n12:15\n",
        "0:00\n0:30\n1:00\n",
        "12:30:45\n1:02:03\n",
        "9:30\n会議\n10:00\n休憩\n12:15\n昼食\n",
        lines("9:3{n}に{text}"),
        lines("9:3{n} {text}"),
        lines("9:00-1{n}:00の{text}"),
        lines("東京 {text}"),
        lines("OK Google {text}"),
        lines("アレクサ、{text}"),
        lines("Re:ゼロ{text}"),
        lines("【速報】{text}"),
        lines("<s> {text} </s>"),
        lines("[noise] {text} <unk>"),
        lines("<ruby>{text}<rt>あ</rt></ruby>"),
        lines("utt{n}: {text}"),
        "田中: はい\n佐藤: いいえ\n田中: では\n",
        '["引用"] と言った\n東京\n',
        "[00:01] 東京\n京都\n大阪\n",
    ],
)
def test_sentences_are_not_refused(read, content):
    assert len(read(content)) == content.count("\n")
