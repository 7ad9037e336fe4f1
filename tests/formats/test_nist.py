"""stm, and the alternatives and times of ctm."""

import pytest

import jvs
from jvs.formats.transcripts.ctm import TimedWord, timed_words
from jvs.formats.transcripts.reader import open_transcripts

STM = """;; LABEL "M" "Male" "Male talkers"
m1 A spk1 0.00 2.00 <o,f0,M> (えー) 東京 { の / を / @ } 天気
m1 B spk2 2.00 4.50 ignore_time_segment_in_scoring
m2 A spk1 0 1.5 明日 は 雨
m2 A gap 1.5 2.0 <o>
"""
CTM = """u1 1 0.7 0.5 天気 0.5
u1 1 * * <ALT_BEGIN>
u1 1 0.5 0.25 の 1.0
u1 1 * * <ALT>
u1 1 0.5 0.25 を 0.0
u1 1 * * <ALT>
u1 1 * * <ALT_END>
u1 1 0.0 0.5 東京 0.9
u1 1 1.2 0.5 <sil>
"""


@pytest.mark.parametrize("name", ["a.stm", "a.txt"])
def test_stm_has_a_row_for_each_segment(write, name):
    with open_transcripts(write(STM, name)) as reader:
        rows = list(reader.whole()[0])
    assert (reader.format, reader.has_segments) == ("stm", True)
    assert [(row.id, row.text) for row in rows] == [
        ("m1-1", "(えー) 東京 の 天気"),
        ("m1-2", ""),
        ("m2-1", "明日 は 雨"),
        ("m2-2", ""),
    ]
    assert rows[0].extras == {
        **{"recording": "m1", "channel": "A", "speaker": "spk1", "start": 0, "end": 2, "labels": "o,f0,M"},
        "alternatives": [["(えー)"], ["東京"], ["の", "を", ""], ["天気"]],
    }
    assert [row.extras.get("ignored") for row in rows] == [None, True, None, None]


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("m1 A 0.0 2.0 雨", "is not: file"),
        ("m1 A s 5.0 2.0 雨", "ends before"),
        ("m1 A s 0 1 { 雨", "has a {"),
    ],
)
def test_a_bad_stm_line_is_named(write, line, problem):
    *_, row = jvs.read_transcripts(write(f"{STM}{line}\n", "a.stm"))
    assert row.problem.startswith(f"line 6 {problem}")


@pytest.mark.parametrize("name", ["a.ctm", "a.txt"])
def test_ctm_keeps_its_alternatives(write, name):
    (row,) = jvs.read_transcripts(write(CTM, name))
    assert (row.text, row.problem, row.extras["confidence"]) == ("東京 の 天気", None, 0.8)
    assert row.extras["alternatives"][:3] == [["東京"], ["の", "を", ""], ["天気"]]


def test_any_alternative_of_a_ctm_reference_is_right(write):
    assert jvs.score(write(CTM, "a.ctm"), {"u1": "東京を天気"}, metrics="cer").cer == 0


@pytest.mark.parametrize("mark", ["<ALT_BEGIN>", "<ALT>", "<ALT_END>"])
def test_a_stray_mark_is_a_problem(write, mark):
    path = write(f"{CTM}u1 1 * * {mark}\n", "a.ctm")
    assert next(jvs.read_transcripts(path)).problem.startswith("line 10 has ")
    with pytest.raises(jvs.InputError, match="line 10"):
        list(timed_words(path))


def test_timed_words_are_in_order(write):
    assert list(timed_words(write(CTM))) == [
        TimedWord("u1", "1", 0, 0.5, "東京"),
        TimedWord("u1", "1", 0.5, 0.75, "の"),
        TimedWord("u1", "1", 0.7, 1.2, "天気"),
    ]
