"""Units of words as real lexicons and corpora write them."""

import pytest

import jvs
from jvs.units.inventory import load_inventory

JULIUS = """\
<s> [] silB
、+補助記号 [、] sp
明日+名詞 @-0.5 明日+名詞 [明日] a s u
明日+名詞 @-0.2 明日+名詞 [明日] a sh i t a
は+助詞 @-5.6 は+助詞 [は] b a
は+助詞 @-0.0 は+助詞 [は] w a
山+名詞 [山] y a m a
雨+名詞 [雨] a m e
空+名詞 [空] s o r a
海+名詞 [海] u m i
川+名詞 [川] k a w a
"""


@pytest.fixture
def rewritten(tmp_path):
    """Learn from a text and apply it; returns the text and the lexicon."""

    def rewritten(text, lexicon=None, **options):
        (tmp_path / "text").write_text(text)
        model = lexicon and tmp_path / "model"
        if model:
            (tmp_path / "old").write_text(lexicon)
            jvs.build_model(model, lexicon=tmp_path / "old")
        jvs.learn_units(tmp_path / "text", tmp_path / "units", model=model, **{"method": "merge"} | options)
        jvs.apply_units(
            tmp_path / "units", tmp_path / "text", tmp_path / "out", lexicon=tmp_path / "new", model=model
        )
        return (tmp_path / "out").read_text(), (tmp_path / "new").read_text()

    return rewritten


def test_a_compound_has_the_likely_pronunciations_of_its_parts(rewritten):
    text, lexicon = rewritten("明日+名詞 は+助詞\n", JULIUS, start="words", size=1)
    assert text == "明日は:アシタワ\n"
    assert lexicon.removeprefix(JULIUS).splitlines() == [
        "明日は:アシタワ [明日は] a sh i t a w a",
        "明日は:アシタワ [明日は] a s u w a",
    ]


def test_a_compound_keeps_the_lexicons_phones(rewritten):
    _, lexicon = rewritten("ヴィラ です\n", "ヴィラ v i r a\nです d e s U\n", start="words", size=1)
    assert lexicon.endswith(" v i r a d e s U\n")


def test_no_compound_looks_like_a_word_of_the_model(rewritten):
    text = "東京:トーキョー 都:ト\n"
    assert rewritten(text, "東京:トーキョー\n都:ト\n東京都:トーキョート\n", start="words", size=1)[0] == text


def test_sounds_keep_the_lexicons_silences_and_its_format(rewritten):
    _, lexicon = rewritten("は+助詞 、+補助記号\n", JULIUS, size=0)
    assert lexicon.splitlines() == [*JULIUS.splitlines()[:2], "ワ:ワ [ワ] w a"]


def test_punctuation_is_a_pause_in_the_lexicon(rewritten):
    assert rewritten("雨:アメ 。 <unk>\n", start="words", size=0)[1] == "雨:アメ\ta m e\n。\tsp\n"


def test_particles_without_a_reading_are_said_as_particles(rewritten):
    text, _ = rewritten("私+代名詞 は+助詞 東京 へ\n", start="words", size=3)
    assert text == "私は東京へ:ワタシワトーキョーエ\n"


def test_rare_katakana_words_do_not_use_up_the_size(rewritten):
    text, _ = rewritten("ホテル:ホテル バス:バス 雨:アメ 雨:アメ\n", rare=1, size=3)
    assert text == "ホテル:ホテル バス:バス アメ:アメ アメ:アメ\n"


@pytest.mark.parametrize("options", [{"start": "phones"}, {"method": "mdl"}, {"start": "morphemes"}], ids=str)
def test_markers_are_restored(rewritten, tmp_path, options):
    text = "<s> 東京:トーキョー <sp> 天気:テンキ sp [noise] #1 <unk> </s>\n"
    rewritten(text, size=12, **options)
    jvs.restore_units(tmp_path / "units", tmp_path / "out", tmp_path / "words")
    assert (tmp_path / "words").read_text() == text


def test_restoring_notices_other_units_and_refuses_their_lm(rewritten, tmp_path):
    rewritten("東京:トーキョー 天気:テンキ\n", start="phones", size=12)
    (tmp_path / "other").write_text("ky_a_k_u\n")
    summary = jvs.restore_units(tmp_path / "units", tmp_path / "other", tmp_path / "words")
    assert "not units of this inventory, and stay as they are: 1 (ky_a_k_u)" in summary.notices[-1]
    lm = jvs.lm.train(list(load_inventory(tmp_path / "units").units))
    with pytest.raises(jvs.InputError, match="this LM is of the units"):
        jvs.restore_units(tmp_path / "units", tmp_path / "out", lm=lm)


def test_the_oov_rate_counts_spoken_words(rewritten, tmp_path):
    rewritten("雨:アメ 。\n", start="morphemes", size=0)
    (tmp_path / "held").write_text("<s> 東京都庁:トーキョートチョー 雨:アメ 。 </s>\n")
    compared = jvs.compare_units(tmp_path / "text", tmp_path / "units", held_out=tmp_path / "held")
    assert [one.oov_rate for one in compared.inventories] == [0.5, 0.5]


@pytest.mark.parametrize(
    ("text", "notice"),
    [("u1 雨:アメ\nu2 雨:アメ\n", "start with an id"), ("雨:アメ\u3000駅:エキ\n", "full-width space")],
)
def test_text_that_is_not_only_words_gets_a_notice(tmp_path, text, notice):
    (tmp_path / "text").write_text(text)
    summary = jvs.learn_units(tmp_path / "text", tmp_path / "units", method="merge", size=10**20)
    assert notice in summary.notices[0]
