"""Only what was said is scored, whichever recognizer's file holds it."""

import pytest

import jvs
from tests.formats.recognizers import OUTPUTS, TEXTS, TIMED, srt, vtt


@pytest.fixture
def cer(tmp_path):
    def cer(reference, hypothesis):
        for name, content in (("reference", reference), ("hypothesis", hypothesis)):
            (tmp_path / name).write_text(content, encoding="utf-8")
        return jvs.score(tmp_path / "reference", tmp_path / "hypothesis", metrics=["cer"]).cer

    return cer


@pytest.mark.parametrize("tool", OUTPUTS)
def test_perfect_output_has_no_errors(cer, tool):
    assert cer("\n".join(TEXTS), OUTPUTS[tool][1]) == 0


def test_numbers_and_times_are_not_right_text(cer):
    assert cer(srt(TIMED), srt(("犬", start, end) for _, start, end in TIMED)) == 1


def test_other_times_are_no_errors(cer):
    assert cer(vtt(TIMED), vtt((text, start + 0.24, end + 0.24) for text, start, end in TIMED)) == 0
