import random

import pytest

import jvs
from jvs.decoding.pronouncing import spoken_words
from jvs.formats.vocabularies.lexicons import parse_lexicon
from jvs.text.mfa_phones import from_mfa
from jvs.text.phones import PhoneSet, to_kana, to_phones
from jvs.text.tables import read_table

# Those of japanese_mfa 3.0.0, which has all of 2.0.0's.
PHONES = """a aː b bʲ bʲː bː c cː d dz dzː dʑ dʑː dʲ dʲː dː e eː h hː i iː i̥ j k kː m mʲ mʲː mː n nː o oː p pʲ
pʲː pː s sː t ts tsː tɕ tɕː tʲ tʲː tː v vʲ w wː z ç çː ŋ ɕ ɕː ɟ ɟː ɡ ɡː ɨ ɨː ɨ̥ ɯ ɯː ɯ̥ ɰ̃ ɲ ɲː ɴ ɴː ɸ ɸʲ ɸʲː ɸː
ɾ ɾʲ ɾʲː ɾː ʑ ʔ"""
MFA = """<unk>\t0.99\t0.3\t1.8\t0.7\tspn
[bracketed]\t0.99\t0.3\t1.0\t1.0\tspn
東京\t0.99\t0.1\t1.2\t0.9\tt oː c oː
日本\t0.3\t0.1\t1.2\t0.9\tɲ i pː o ɴ
日本\t0.01\t0.1\t1.2\t0.9\tɲ i h o m
日本\t0.99\t0.1\t1.2\t0.9\tɲ i h o ɴ
山\t0.99\t0.1\t1.0\t1.0\tj a m a
"""
CAREFUL = {
    "ヤマ": "j a m a",
    "ジャマ": "dʑ a m a",
    "カジ": "k a ʑ i",
    "ユーキ": "j ɨː c i",
    "ギューニュー": "ɟ ɨː ɲ ɨː",
    "ヒャク": "ç a k ɯ",
    "ザッシ": "dz a ɕː i",
    "グッズ": "ɡ ɯ dzː ɨ",
    "ショッピング": "ɕ o pʲː i ŋ ɡ ɯ",
    "アッ": "a ʔ",
    "サンマ": "s a mː a",
    "コンニャク": "k o ɲː a k ɯ",
    "シンブン": "ɕ i m b ɯ ɴ",
    "カンジ": "k a ɲ dʑ i",
    "ベンリ": "b e n ɾʲ i",
    "レンアイ": "ɾ e ɰ̃ a i",
    "コンヤ": "k o ɰ̃ j a",
    "ティッシュ": "tʲ i ɕː ɨ",
    "トゥー": "t ɯː",
    "フィルム": "ɸʲ i ɾ ɯ m ɯ",
    "ウェブ": "w e b ɯ",
}


def readings(*lines):
    parsed = parse_lexicon(MFA + "\n".join(lines), "lexicon")
    return [to_kana(line.phones) for line, _ in parsed][MFA.count("\n") :]


@pytest.mark.parametrize("kana", CAREFUL)
def test_mfa_both_ways(kana):
    assert readings(f"語\t{CAREFUL[kana]}") == [kana]
    assert " ".join(to_phones(kana, PhoneSet(is_mfa=True))) == CAREFUL[kana]


@pytest.mark.parametrize(
    ("phones", "kana"),
    [
        ("s ɨ̥ c i̥", "スキ"),
        ("ɕ t a", "シタ"),
        ("i k ts", "イクツ"),
        ("s t a ɸː", "スタッフ"),
        ("s a i ɲ", "サイン"),
        ("s a i ŋ", "サイン"),
        ("ɴː", "ンー"),
        ("vʲ i ɾ a", "ヴィラ"),
        ("dʲ ɨ o", "デュオ"),
        ("j_B a_I m_I a_E", "ヤマ"),
        ("c\u0327 i g e", "ヒゲ"),
        ("ɡ d a", None),
        ("θ a", None),
    ],
)
def test_mfa_as_said_quickly(phones, kana):
    assert readings(f"語\t{phones}") == [kana]


def test_a_dropped_vowel_is_found_in_other_lines_or_the_spelling():
    lines = "宿\tɕ k ɯ", "宿\tɕ ɨ̥ k ɯ", "敷く\tɕ k ɯ", "ダッシュ\td a ɕː"
    assert readings(*lines) == ["シュク", "シュク", "シク", "ダッシュ"]


@pytest.mark.parametrize("phone", PHONES.split())
def test_every_mfa_phone_is_read(phone):
    assert all(readings(f"語\ta {phone} {vowel}" + "\n山\tj a m a" * 9)[0] for vowel in "aiɯo")


def test_whatever_is_written_in_mfa_phones_reads_back():
    table = [row[vowel].split()[0] for row in read_table("syllables") for vowel in "aiueo" if row[vowel]]
    phone_set, chance = PhoneSet(table, is_mfa=True), random.Random(0)
    for _ in range(3000):
        kana = "".join(chance.choice(table) + chance.choice(["", "ー", "ン", "ッ"]) for _ in range(3))
        phones = to_phones(kana, phone_set)
        assert set(phones) <= set(PHONES.split())
        assert [to_kana(way) for way in from_mfa(phones)] == [kana]


def test_a_model_of_mfas_dictionary(recognizer):
    built = recognizer(MFA)
    normalizer, own = jvs.Normalizer(built.model), built.model.recognizer
    assert normalizer.normalize("山", "ヤマ").status == "exact"
    assert normalizer.normalize("山", "ジャマ").status != "exact"
    assert [word.reading for word in normalizer.normalize("日本").words] == ["ニホン"]
    assert (built.model.facts["recognizer"]["pronunciations"], built.notices) == (4, [])
    assert spoken_words(own)[-1][2:4] == ("ヤマ", ["j", "a", "m", "a"])
    assert own.conventions.lexicon_line("露天", "露天", "ロテン") == "露天\t1.0\t0.5\t1.0\t1.0\tɾ o t e ɴ"


def test_a_word_that_is_only_noise_is_reported(recognizer):
    assert recognizer(MFA + "露天\tspn\n").notices == [
        "Left out, since their phones are only noise: 1 (露天)"
    ]


@pytest.mark.parametrize(
    ("name", "phones"),
    [
        ("X-SAMPA", ["t o: k' o:", "4 o t e N\\", "j a m a"]),
        ("ARPAbet", ["T OW1 K Y OW0", "R OW T EH N", "N"]),
        ("IPA other than MFA's", ["t o̞ː kʲ o̞ː", "ɾ o̞ t ẽ̞ ɴ", "j a m a"]),
        ("IPA other than MFA's", ["t oː k j oː", "r o t e ɴ", "j a m a"]),
        ("Kunrei romaji", ["t o: sy o:", "t u t i", "t i"]),
        ("a set that jvs does not know", ["p1 p2", "p3", "p4 p5"]),
    ],
)
def test_other_phone_sets_are_named_and_give_no_readings(recognizer, name, phones):
    built = recognizer("".join(map("{} {}\n".format, ["東京", "露天", "時間"], phones)))
    assert f"phones are in {name}, so they give no readings" in built.notices[0]
    words = spoken_words(built.model.recognizer)
    assert [(word.kana, " ".join(word.phones)) for word in words] == [("", said) for said in phones]
    assert jvs.Normalizer(built.model).normalize("時間", "ジカン").status == "exact"
    with pytest.raises(jvs.InputError, match=f"its phones are in {name}"):
        recognizer("".join(map("{} {}\n".format, "甲乙丙", phones)))


def test_a_few_foreign_words_leave_julius_phones_alone(recognizer):
    built = recognizer("東京 t o: ky o:\n邪魔 j a m a\n山 y a m a\n時間 T AY1 M\n")
    assert jvs.Normalizer(built.model).normalize("邪魔", "ジャマ").status == "exact"
    assert "not Japanese syllables: 1 (時間 on line 4)" in built.notices[0]


def test_iarpa_is_not_a_lexicon(recognizer):
    with pytest.raises(jvs.InputError, match="an ARPA model, not a lexicon"):
        recognizer("iARPA\n\n\\data\\\nngram 1=\t4\n")


@pytest.mark.parametrize(("other", "phone_set"), [("j o", "japanese_mfa"), ("j u N", "Julius")])
def test_words_that_fit_both_sets_go_by_their_columns(other, phone_set):
    text = f"山\t0.99\t0.1\t1.0\t1.0\tj a m a\n夜\t0.99\t0.1\t1.2\t0.9\t{other}\n"
    (first, _), _ = parse_lexicon(text, "lexicon")
    assert phone_set == getattr(first.phones, "phone_set", "Julius")


def test_a_model_of_other_phones_is_stored_as_before(example_model):
    assert "is_mfa" not in (example_model / "jvs.json").read_text("utf-8")
