import pytest

import jvs

FREE = """\
(F えー)今日は(D か)会議があります|今日は会議があります
(F えー)今日は(D か)会議があります|えー今日はか会議があります
(F あの)資料を|あの資料を
(F あのー)資料を|あの資料を
(F えーと)資料を|えっと、資料を
えーと、今日は晴れ|今日は晴れ
えーと今日は晴れ|今日は晴れ
えーとそれは晴れ|それは晴れ
えーっとですね|ですね
えっと明日は|明日は
ええと、明日は|明日は
今日はえー会議です|今日は会議です
それでえー会議です|それで会議です
あのー、すみません|すみません
あの、すみません|すみません
これはそのー難しい|これは難しい
うーん、どうかな|どうかな
まあ、いいです|いいです
まあいいです|いいです
あー、そうですか|そうですか
んー難しい|難しい
えー、今日は|あのー今日は
エート、今日は|今日は
えぇと、今日は|今日は
え〜、今日は|今日は
え、今日は|今日は
なんか、変です|変です
%HESITATION 明日 は 雨|明日 は 雨
か- 会議 です|会議 です
(F (? えー))今日は|今日は
(D2 を)に行く|に行く
えー|"""
COUNTED = """\
あの人です|人です
その本です|本です
ねえーちょっと|ちょっと
まあまあです|です
エースです|スです
エーアイです|アイです
東京(品川)に着く|東京に着く
(F えー)今日は晴れ|えー今日は雨
(D か)会議です|き会議です
何か食べる|食べる
考えと違う|考違う
はい|"""


def errors(lines, **options):
    """Of each pair, in both directions."""
    first, second = zip(*(line.split("|") for line in lines.splitlines()), strict=True)
    score = jvs.score(first + second, second + first, metrics="cer", resamples=0, **options)
    return [(one.errors, one.reference, one.hypothesis) for one in score.per_utterance()]


def test_fillers_and_fragments_are_free():
    assert [case for case in errors(FREE, ignore_fillers=True) if case[0]] == []


def test_words_still_count():
    assert [case for case in errors(COUNTED, ignore_fillers=True) if not case[0]] == []


def test_without_the_option_they_count():
    assert [case[0] for case in errors("(F えー)今日は(D か)会議|今日は会議")] == [3, 3]


@pytest.mark.parametrize(
    ("heard", "count"), [("今日 は 晴れ", 0), ("今日 は とても 晴れ", 0), ("今日 は 少し 晴れ", 2)]
)
def test_optional_words_are_free_and_add_no_length(tmp_path, heard, count):
    (tmp_path / "ref.trn").write_text("(%HESITATION) 今日 は (とても) { 晴れ / 雨 } (u1)\n", "utf-8")
    rate = jvs.score(tmp_path / "ref.trn", {"u1": heard}, metrics="cer", ignore_fillers=True).rates["cer"]
    assert (rate.errors, rate.total) == (count, 5)


def test_a_reading_loses_its_fillers_too():
    said, heard = ("えー放出です", "エーハナテンデス"), ("はなてんです", "ハナテンデス")
    assert jvs.Scorer(ignore_fillers=True).pair(said, heard).matched["pronunciation"] == 1


def test_a_fragment_does_not_take_the_next_words_kana():
    assert jvs.Scorer(ignore_fillers=True).pair("(D か)会議です", "かいぎです").lenient_cer == 0


def test_it_signs_the_score_and_cannot_be_raw():
    assert "|fillers:ignored|" in jvs.score(["駅"], ["駅"], metrics="cer", ignore_fillers=True).signature
    with pytest.raises(jvs.InputError, match="leave one out"):
        jvs.score(["駅"], ["駅"], raw=True, ignore_fillers=True)
