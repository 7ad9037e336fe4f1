import random
import re

import pytest

from jvs.text.phones import PhoneSet, find_phone_set, stands_for, to_kana, to_phones


@pytest.mark.parametrize(
    ("kana", "phones"),
    [
        ("トーキョー", "t o: ky o:"),
        ("オモウ", "o m o u"),
        ("イッポン", "i q p o N"),
        ("ファックス", "f a q k u s u"),
        ("シンヨー", "sh i N y o:"),
        ("ティッシュ", "t i q sh u"),
    ],
)
def test_both_ways(kana, phones):
    assert (" ".join(to_phones(kana)), to_kana(phones.split())) == (phones, kana)


@pytest.mark.parametrize(
    ("kana", "phones"),
    [
        ("ヴィラ", "b i r a"),
        ("デュオ", "d u o"),
        ("ヲヂヅ", "o j i z u"),
        ("イェール", "i e: r u"),
        ("ンー", "N"),
    ],
)
def test_what_julius_has_no_phones_for(kana, phones):
    assert " ".join(to_phones(kana)) == phones


@pytest.mark.parametrize("phones", ["k_B i_I cl_I t_I e:_E", "sp-k+I k-I+cl cl t e: sp", "k i q t e:"])
def test_other_names_for_phones(phones):
    assert to_kana(phones.split()) == "キッテー"


@pytest.mark.parametrize("phones", ["k", "k t a", "AH0 B", "l a"])
def test_phones_that_are_not_syllables(phones):
    assert to_kana(phones.split()) is None


def test_a_lexicons_own_way_is_kept():
    lines = ["t o o ky o o", "dy u e cl t o"]
    phone_set = find_phone_set(
        set(" ".join(lines).split()), "\n".join(to_kana(line.split()) for line in lines)
    )
    assert phone_set == PhoneSet(["デュ"], True, "cl")
    assert " ".join(to_phones("デューッ", phone_set)) == "dy u u cl"


def test_phones_always_stand_for_their_kana():
    rng = random.Random(0)
    written = "アカシツヅヲキャジュファティデュテュスィヴァヴクォイェトーンッ"
    syllables = re.findall(".[ァィェォャュー]?", written)
    for _ in range(500):
        kana = "".join(rng.choices(syllables, k=rng.randint(1, 4)))
        assert stands_for(to_kana(to_phones(kana)), kana), kana
