"""One call takes a shorter way than a batch, and must give the same."""

import copy
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import jvs
from jvs.normalization.engines.one_row import OneRowSearch

FIXTURES = Path(__file__).parents[1] / "fixtures"
ODD = [
    *" \n\t\u3000ー-〜、。ｱﾞ髙𠮷5Ａ(《\ufff9\ufffb\ud800\u200bのノガ",
    "(あめ)",
    "[笑]",
    "雨" * 1100,
    "ア" * 1100,
]


def rows_to_try(queries):
    rows, rng = [(row.text, row.reading) for row in jvs.read_transcripts(queries)], random.Random(0)

    def changed(text):
        at = rng.randrange(len(text) + 1)
        return text[:at] + rng.choice([*ODD, "", "", ""]) + text[at + rng.randrange(2) :]

    mutated = [rng.choice([(changed(t), r), (t, changed(r)), (changed(t), None)]) for t, r in rows * 12]
    return [
        *rows,
        *mutated,
        ("", ""),
        ("。", None),
        ("雨", "、"),
        ("日本と明日と" * 40, "ニッポントアスト" * 40),
    ]


@pytest.mark.parametrize(
    "options",
    [{}, {"max_doubt": 0.01}, {"max_doubt": 1, "large_kana": True}, {"model": FIXTURES / "model-format-1"}],
)
def test_one_call_equals_a_batch(queries, options):
    normalizer, rows = jvs.Normalizer(**options), rows_to_try(queries)
    with ThreadPoolExecutor(3) as threads:
        singly = list(threads.map(lambda row: normalizer.normalize(*row), rows))
    assert singly == list(normalizer.normalize_all(rows))


def test_plain_rows_take_the_short_way(normalizer):
    search = OneRowSearch(normalizer._batches._dictionary, 0.6)
    assert str(search.normalize("東京都", "とうきょうと")) == "東京:トウキョウ 都:ト"
    assert search.normalize("大阪", "キョート") is None


def test_a_copy_of_the_tables_does_not_keep_their_addresses(normalizer):
    normalizer.nbest("雨")
    names = normalizer._batches._dictionary.names
    assert vars(names) and not vars(copy.deepcopy(names))
