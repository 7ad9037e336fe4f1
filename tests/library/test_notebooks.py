from types import SimpleNamespace

import pytest

import jvs


def test_a_score_shows_a_line_for_each_metric():
    shown = []
    score = jvs.Scorer(metrics=["cer", "ser_orthographic"]).pair("東京の天気", "東京の電気")
    score._repr_pretty_(SimpleNamespace(text=shown.append), cycle=False)
    assert [line.split() for line in shown[0].splitlines()[1:]] == [
        [name, f"{rate.value:.2%}", "(1", "of", f"{rate.total})"] for name, rate in score.rates.items()
    ]
    assert "20.00%" in shown[0]


def test_a_column_given_to_normalize_is_sent_to_normalize_all(normalizer):
    with pytest.raises(TypeError, match="call normalize_all"):
        normalizer.normalize(["東京", "京都"])
