"""SRT and WebVTT."""

import pytest

import jvs
from tests.formats.recognizers import TEXTS, TIMED, srt, vtt


@pytest.fixture
def texts(read):
    return lambda content, name="input": [text for _, text, _ in read(content, name)]


def in_a_row(*texts):
    return [(text, at, at + 1) for at, text in enumerate(texts)]


def test_only_the_cues_of_webvtt_are_text(write):
    content = """WEBVTT 会議の字幕
Kind: captions

STYLE
::cue(v[voice="田中"]) { color: red }

REGION
id:下 width:40%

NOTE これは注釈
二行目

はじめの挨拶
00:01.000 --> 00:02.500 align:start position:10%,line-left region:下
<v.loud 田中 太郎><c.red><ruby>今日<rt>きょう</rt></ruby></c>は<00:02.000><b>A&amp;B</b> &lt;社&gt;&#x3067;す

NOTE
00:03 のあたりは聞き取れない

2
100:00:03.000 --> 100:00:04.000
<v 佐藤>NOTE です</v>
<v 鈴木>&lrm;はい&nbsp;
"""
    assert [(row.text, dict(row.extras), row.problem) for row in jvs.read_transcripts(write(content))] == [
        ("今日はA&B <社>です", {"speaker": "田中 太郎", "start": 1.0, "end": 2.5}, None),
        ("NOTE ですはい", {"speaker": "佐藤, 鈴木", "start": 360003.0, "end": 360004.0}, None),
    ]


@pytest.mark.parametrize(
    ("cue", "text"),
    [
        ("東京\n都", "東京都"),
        ("New\nYork", "New York"),
        ("5\n6人", "5 6人"),
        ("100", "100"),
        ("番号は\n2", "番号は2"),
        ('<font color="#fff">東京</font>{\\an8}', "東京"),
        ("1<2 と <unk> と A&B", "1<2 と <unk> と A&B"),
        ("[SPEAKER_01]: 東京", "東京"),
        ("東京\n\n都", "東京都"),
        ("右 --> 左", "右 --> 左"),
    ],
)
def test_the_text_of_a_cue(texts, cue, text):
    for writer in (srt, vtt):
        assert texts(writer(in_a_row(cue, "次", cue))) == [text, "次", text]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n\n", "\n"),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("\n", "\r\r\n"),
        lambda text: text.replace("\n", " \n"),
        lambda text: text.replace("\n", "\n\t"),
        lambda text: text.replace(" --> ", "->"),
        lambda text: "\n\n" + text.rstrip(),
        lambda text: "".join(line for line in text.splitlines(True) if not line.strip().isdigit()),
    ],
)
@pytest.mark.parametrize("name", ["a.srt", "a.vtt", "a.txt"])
def test_loosely_written_files(texts, change, name):
    assert texts(change(srt(TIMED)), name) == texts(change(vtt(TIMED)), name) == TEXTS


@pytest.mark.parametrize("times", ["00:00:02,500 --> 0", "00:00:02，500 → 00:00:04，000", "00:00:02,5", ""])
def test_a_cue_with_broken_times_is_a_row_with_a_problem(write, times):
    content = srt(TIMED).replace("00:00:02,500 --> 00:00:04,000\n", times + "\n" * bool(times))
    first, second, third = jvs.read_transcripts(write(content))
    assert (first.text, first.problem, third.text, third.problem) == (TEXTS[0], None, TEXTS[2], None)
    assert second.problem.startswith(("line 5 ", "line 6 ")) and second.text.endswith(TEXTS[1])


def test_sentences_named_srt_are_refused(read):
    with pytest.raises(jvs.InputError, match="no cue has times"):
        read("東京\n京都\n", "a.srt")


def rolling(*lines):
    """As YouTube's captions are once they are converted to SRT, with no times inside the lines."""
    for at, line in enumerate(lines):
        yield "\n".join(lines[max(at - 1, 0) : at + 1]), at, at + 0.99
        yield line, at + 0.99, at + 1


@pytest.mark.parametrize(
    ("cues", "said"),
    [
        (rolling("はい", "はい", "そうです", "はい"), ["はい", "はい", "そうです", "はい"]),
        (in_a_row("あ", "あ\nい", "あ\nい\nう", "い\nう\nう", "う\nう\nえ"), list("あいううえ")),
        (in_a_row("はい", "はい", "はい"), ["はい"] * 3),
        (in_a_row("はい", "はい\nそうです"), ["はい", "はいそうです"]),
        (in_a_row(*["はい\nはい"] * 4), ["はいはい"] * 4),
        ([("ご視聴", 5, 5)] * 4, ["ご視聴"] * 4),
        (in_a_row(*["<u>は</u>い", "は<u>い</u>"] * 2, "はい"), ["はい"] * 3),
        (in_a_row("<u>は</u> い", "はい", "は <u>い</u>"), ["は い"]),
        (in_a_row("<b>はい</b>", "<b>はい</b>"), ["はい"] * 2),
    ],
)
def test_a_line_counts_as_often_as_it_was_said(texts, cues, said):
    assert texts(srt(cues)) == said


@pytest.mark.parametrize("writer", [srt, vtt])
def test_files_put_end_to_end_stay_in_order(write, writer):
    rows = jvs.read_transcripts(write(writer(in_a_row("あ", "い")) + "\ufeff" + writer(in_a_row("う", "え"))))
    assert [(row.text, row.extras["start"]) for row in rows] == [("あ", 0), ("い", 1), ("う", 2), ("え", 3)]


def test_cues_out_of_order_keep_their_times(write):
    rows = jvs.read_transcripts(write(srt([("い", 9, 10), ("あ", 0, 1)])))
    assert [row.extras["start"] for row in rows] == [9, 0]
