import random

import numpy as np
import pytest

from jvs.jit import kernel
from jvs.text.hearing import KANA_BASE, fitting_table, hear, plain_sound
from jvs.text.pools import code_pool
from jvs.text.sounds import sound_key


@pytest.mark.parametrize(
    "same",
    [
        "トウキョウ トーキョー トオキョウ",
        "センセイ センセー",
        "ハナヂ ハナジ",
        "ツヅク ツズク",
        "ヲ オ",
        "ヴィトン ビトン",
        "ヴュー ビュー",
        "マァ マア マー",
    ],
)
def test_equivalent_readings_have_one_key(same):
    assert len({sound_key(reading) for reading in same.split()}) == 1


@pytest.mark.parametrize(
    "pair",
    [
        "ビール ビル",
        "オバアサン オバサン",
        "ハ ワ",
        "ヘ エ",
        "ビョウイン ビヨウイン",
        "アイ アー",
        "カッタ カタ",
        "ティー テーー",
        "トゥ トー",
    ],
)
def test_different_readings_stay_apart(pair):
    assert len({sound_key(reading) for reading in pair.split()}) == 2


@kernel
def hear_plainly(reading, heard, offsets, plain) -> int:
    count = hear(reading, heard, offsets)
    for index in range(count):
        plain[index] = plain_sound(heard[index])
    return count


def test_compiled_hearing_agrees_with_the_key_wherever_a_word_starts():
    rng, fits = random.Random(0), fitting_table()
    for _ in range(2000):
        words = [
            "".join(rng.choices("アイウエオーァィェォョヴヲヂケトキンッ", k=rng.randint(1, 4)))
            for _ in range(2)
        ]
        if words[0].endswith("ヴ"):
            continue  # it would take the next word's small kana
        reading = "".join(words)
        heard, plain, offsets = np.zeros(9, np.uint8), np.zeros(9, np.uint8), np.zeros(10, np.int32)
        count = hear_plainly(code_pool(reading).data, heard, offsets, plain)
        assert "".join(chr(KANA_BASE + sound) for sound in plain[:count].tolist()) == sound_key(reading)
        sounds = [ord(kana) - KANA_BASE for word in words for kana in sound_key(word)]
        if words[1][0] != "ー":
            assert fits[heard[:count], sounds].all(), words
