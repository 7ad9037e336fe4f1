import random
import re
import unicodedata

import pytest

from jvs.text.cleaning import clean_reading, clean_text, fold_case


@pytest.mark.parametrize(
    ("given", "cleaned"),
    [
        ("ｶﾞｿﾘﾝ", "ガソリン"),
        ("カ゛ス", "ガス"),
        ("ハ゜ン", "パン"),
        ("か\u3099", "が"),
        ("ＮＨＫ１２", "NHK12"),
        ("①②", "①②"),
        ("10²", "10²"),
        ("Ⅲ", "Ⅲ"),
        ("3～5人", "3〜5人"),
        ("3~5人", "3〜5人"),
        ("葛\U000e0100飾", "葛飾"),
        ("\ufeff髙\u200b島", "髙島"),
        ("a\u3000b\tc\u2028d", "a b c d"),
        ("㈱", "(株)"),
        ("e\u0301", "é"),
        ("a\n゛b", "a\n\u3099b"),
    ],
)
def test_text(given, cleaned):
    assert clean_text(given) == cleaned


@pytest.mark.parametrize(
    ("given", "cleaned"),
    [
        ("しんじゅく", "シンジュク"),
        ("ﾗｰﾒﾝ ｶﾞｲ", "ラーメンガイ"),
        ("ラ-メン", "ラーメン"),
        ("ら〜〜めん", "ラーーメン"),
        ("-ア、イ・ウ。", "アイウ"),
        ("いすゞ", "イスズ"),
        ("う゛ぃ", "ヴィ"),
        ("ア\nイ", "ア\nイ"),
        ("アb", "アb"),
    ],
)
def test_reading(given, cleaned):
    assert clean_reading(given) == cleaned


def test_a_dash_can_be_taken_for_punctuation():
    assert clean_reading("サン〜ゴ", dashes_lengthen=False) == "サンゴ"


def letters(text):
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text))


def test_cleaning_keeps_every_letter_and_works_row_by_row():
    rng = random.Random(0)
    pool = [chr(code) for code in (*range(0x20, 0x3400), *range(0xF900, 0xFFF0)) if chr(code) not in "゛゜´"]
    pool = [character for character in pool if not 0x1100 <= ord(character) < 0x1200]  # jamo would compose
    rows = ["あ".join(rng.choices(pool, k=4)) for _ in range(3000)]
    cleaned = clean_text("\n".join(rows)).split("\n")
    assert cleaned == [clean_text(row) for row in rows]
    assert [letters(row) for row in cleaned] == [letters(row) for row in rows]
    assert clean_reading("\n".join(rows)).split("\n") == [clean_reading(row) for row in rows]


def test_case_folding_keeps_the_length():
    everything = "".join(map(chr, range(0x20000)))
    assert fold_case(everything) == "".join(map(fold_case, everything))
    assert len(fold_case(everything)) == len(everything)
