import json
import random
from itertools import product

import pytest
from rapidfuzz.distance.Levenshtein import distance

import jvs

REFERENCE = (
    "id\ttext\treading\tspeaker\nu1\t東京駅\tトウキョウエキ\tA\nu2\t林檎\tリンゴ\tB\nu3\t天気\tテンキ\tA\n"
)
JULIUS = """STAT: include config: main.jconf
Stat: adin_file: input speechfile: wav/u1.wav
pass1_best:  東京
sentence1:  東京 駅
wseq1: <s> 東京:トーキョー 駅:エキ </s>
Stat: adin_file: input speechfile: wav/u2.wav
sentence1:  りんご
wseq1: <s> りんご:リンゴ </s>
sentence2:  林檎
wseq2: <s> 林檎:リンゴ </s>
Stat: adin_file: input speechfile: wav/u3.wav
<search failed>
"""


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.fixture
def score(tmp_path):
    def score(*contents, **options):
        for number, content in enumerate(contents):
            (tmp_path / f"file{number}").write_bytes(content.encode())
        return jvs.score(*(tmp_path / f"file{number}" for number in range(len(contents))), **options)

    return score


@pytest.mark.parametrize(
    ("hypotheses", "way"),
    [
        ("東京駅\nりんご\n\n", "inferred"),
        ("text\r\n東京駅\r\nりんご\r\n\r\n\r\n", "inferred"),
        ("u2 りんご\nu1 東京 駅\nu3\n", "inferred"),
        ("u2\tりんご\nu1\t東京駅\nu3\n", "inferred"),
        ("u1 東京+名詞 駅+名詞\nu2 <sil> りんご+名詞\n", "inferred"),
        ("u1 東京:トーキョー 駅:エキ\nu2 <s> りんご:リンゴ </s>\nu3\n", "pronunciation"),
        ("id\twords\nu1\t東京+名詞+トーキョー 駅+名詞+エキ\nu2\tりんご+名詞+リンゴ\n", "pronunciation"),
        (";; a comment\n東京 駅 (u1)\nりんご:リンゴ (u2)\n(u3)\n", "pronunciation"),
        (";; a comment\nu1 1 0.5 0.2 駅 0.9\nu2 1 0.1 0.4 りんご\nu1 1 0.1 0.4 東京 1.0\n", "inferred"),
        (JULIUS, "pronunciation"),
        ("".join(line for line in JULIUS.splitlines(True) if "speechfile" not in line), "pronunciation"),
        ("u1-1 東京 駅\nu2-2 林檎\nu2-1 りんご\n", "inferred"),
        (
            lines(
                {"audio_filepath": "a/u2.wav", "text": "林檎", "pred_text": "りんご"},
                {"audio_filepath": "a/u1.wav", "text": "東京駅", "pred_text": "東京駅"},
            ),
            "inferred",
        ),
    ],
)
def test_every_format_gives_the_same_counts(score, hypotheses, way):
    result = score(REFERENCE, hypotheses)
    assert (result.utterances, result.rates["cer"].errors, result.rates["cer"].total) == (3, 5, 7)
    assert {name: count for name, count in result.matched.items() if count} == {"spelling": 1, way: 1}


def test_one_manifest_holds_both_sides(score):
    rows = [
        {"audio_filepath": "a.wav", "offset": at, "text": "東京", "pred_text": text}
        for at, text in enumerate(["東京", "", "京"])
    ]
    assert score(lines(*rows), metrics="cer").cer == 0.5
    options = {
        "reference_options": jvs.ReadOptions(text_column="人"),
        "hypothesis_options": jvs.ReadOptions(text_column="機械"),
    }
    assert score("人,機械\n東京,京\n", metrics="cer", **options).cer == 0.5


def test_a_hypothesis_reading_is_never_taken_for_the_references(score):
    result = score("ref_text\thyp_text\thyp_reading\n東京\t京都\tキョウト\n")
    assert (result.ser, result.cer) == (1, 1)


def test_short_and_blank_lines_keep_their_places(score):
    result = score("\n蚊\n木\n目\n", "あ\n蚊\n\n目", metrics="cer")
    assert (result.utterances, result.insertions, result.deletions, result.substitutions) == (4, 1, 1, 0)
    assert "empty references" in result.notices[0]


def test_a_cell_of_several_lines_is_one_row(score):
    assert score('text,speaker\n"東\n京",A\n駅,B\n', "東京\n駅\n", metrics="cer").cer == 0


def test_ids_that_look_like_words_are_found_from_the_other_side(score):
    assert score("id\ttext\nfoo\t東京\nbar\t駅\n", "bar 駅\nfoo 東京\n", metrics="cer").cer == 0


def test_missing_and_unused_hypotheses_are_reported(score):
    result = score(REFERENCE, "u1 東京駅\nu9 雨\n", metrics="cer")
    assert (result.missing, result.unused, result.deletions) == (["u2", "u3"], ["u9"], 4)
    assert (
        sum("missing hypotheses" in notice or "without a reference" in notice for notice in result.notices)
        == 2
    )


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ((REFERENCE, "u1 東京\nu1 駅\nu2 雨\n"), "the id 'u1' occurs 2 times"),
        ((REFERENCE + "u1\t駅\tエキ\tA\n", "u1 駅\n"), "the id 'u1' occurs 2 times"),
        ((REFERENCE, "x1 東京\nx2 駅\n"), "none of its ids"),
        (("東京\n\n駅\n", "東京\n駅\n"), "there are 3 in .* and 2 in"),
        (("", ""), "no references"),
        ((REFERENCE,), "does not hold both"),
        ((lines({"pred_text": "駅"}),), "does not hold both"),
        ((REFERENCE, lines({"id": "u1", "text": "駅"}) + '{"id": "u2", "te\n'), "line 2 is not valid JSON"),
        (("{ 東京 / 京都 (u1)\n", "u1 駅\n"), "line 1 has a { that no } closes"),
        ((REFERENCE, "u1 1 0.1 0.4 東京\n" * 9 + "u1 1 * * 駅\n"), "line 10 is not: file channel"),
    ],
)
def test_unusable_input_names_its_cause(score, contents, message):
    with pytest.raises(jvs.InputError, match=message):
        score(*contents, metrics="cer")


def test_nbest_lists_give_oracle_rates(score):
    result = score(
        REFERENCE, "id\trank\ttext\nu1\t2\t東京駅\nu1\t1\t京都駅\nu2\t1\t林檎\nu3\t1\t電気\nu3\t2\t電池\n"
    )
    errors = {name: rate.errors for name, rate in result.rates.items()}
    assert (errors["cer"], errors["oracle_cer"], errors["ser"], errors["oracle_ser"]) == (3, 1, 2, 1)


def test_the_breakdown_adds_up(score):
    groups = score(REFERENCE, "東京\n林檎\n電気\n", by="speaker", metrics="cer").breakdown["speaker"]
    assert {name: (group.utterances, group.cer) for name, group in groups.items()} == {
        "A": (2, 0.4),
        "B": (1, 0),
    }
    with pytest.raises(jvs.InputError, match=r"no column 'domain'.*speaker"):
        score(REFERENCE, "東京\n林檎\n電気\n", by="domain")


def test_a_reference_takes_the_alternatives_that_fit(score):
    reference = "{ えー / あの { ね / @ } / @ } 東京 {駅/えき} (u1)\n"
    for heard, characters in (("東京駅", 3), ("あのね東京えき", 7), ("えー 東京 駅", 5)):
        rate = score(reference, f"{heard} (u1)\n").rates["cer"]
        assert (rate.errors, rate.total) == (0, characters)


@pytest.mark.parametrize("raw", [False, True])
def test_very_many_alternatives_agree_with_brute_force(score, raw):
    rng = random.Random(0)
    for _ in range(15):
        slots = [rng.sample(["あ", "いう", "あ い", "え", "うえお", "@"], 2) for _ in range(8)]
        heard = (" " * raw).join(rng.choices("あいうえお", k=9))
        ways = ((" " * raw).join(" ".join(way).replace("@", "").split()) for way in product(*slots))
        reference = " ".join(f"{{ {' / '.join(slot)} }}" for slot in slots)
        result = score(f"{reference} (u1)\n", f"{heard} (u1)\n", metrics="cer", raw=raw)
        assert result.rates["cer"].errors == min(distance(way, heard) for way in ways)


def test_python_takes_lists_and_mappings():
    assert jvs.score(
        {"a": "東京", "b": ("駅", "エキ")}, {"b": "駅", "a": "京"}, metrics="cer"
    ).cer == pytest.approx(1 / 3)
    assert jvs.score(iter(["東京"]), ("東京",), metrics=["cer"]).ser is None
    with pytest.raises(jvs.InputError, match="sentences go in a list"):
        jvs.score("東京", "京都")


@pytest.mark.parametrize(
    ("reference", "hypothesis", "ser"),
    [
        (REFERENCE, "id\ttext\treading\tpred\nu1\t東京駅\tトウキョウエキ\t京都駅\n", 1),
        ("u1 今日+名詞+キョー は+助詞+ワ\n", "u1 今日+名詞+キョー は+助詞+ワ <unk>\n", 1),
        ("u1 今日 は\n", "u1 silB 今日 は !SIL silE\n", 0),
        ("100円です\n3時です\n", "100 円 です\n3 時 です\n", 0),
        ("雨(spk_u1)\n駅 (田中_1)\n", "駅 (田中_1)\n雨(spk_u1)\n", 0),
        (",text\n0,東京\n1,駅\n", "東京\n駅\n", 0),
        (
            "".join(f"会議{n} {n}番\n" for n in range(30)),
            "".join(f"会議{29 - n} {29 - n}番\n" for n in range(30)),
            0,
        ),
        (
            lines({"wav": "a", "text": "雨"}, {"wav": "b", "text": "駅"}),
            lines({"wav": "b", "text": "駅"}, {"wav": "a", "text": "雨"}),
            0,
        ),
    ],
)
def test_files_that_could_be_misread(score, reference, hypothesis, ser):
    assert score(reference, hypothesis).ser == ser


@pytest.mark.parametrize(
    ("reference", "hypothesis", "notice"),
    [
        (
            "会議1\tはい\n会議2\tいいえ\n",
            "会議1\tいや\n会議2\tええ\n",
            "hypothesis_options.text_column= chooses another",
        ),
        (
            "alice 今日は晴れ\nbob 明日は雨\n",
            "bob 明日は雨\nalice 今日は晴れ\n",
            "give reference_options.format='kaldi'",
        ),
        (REFERENCE, "id\ttext\twhisper\nu1\t東京都\t京都駅\n", "did not score the column 'whisper'"),
        (REFERENCE, "u1 東京\n", "give hypothesis_options.format='text'"),
    ],
)
def test_a_guess_is_told(score, reference, hypothesis, notice):
    assert notice in " ".join(score(reference, hypothesis, metrics="cer").notices)


def test_references_are_not_scored_against_their_copy(score):
    with pytest.raises(jvs.InputError, match="such as 'whisper'"):
        score(REFERENCE, "id\ttext\twhisper\nu1\t東京駅\t京都駅\n", metrics="cer")
