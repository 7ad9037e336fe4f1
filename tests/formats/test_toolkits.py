"""The files of icefall, Lhotse, Julius's module mode, CSJ, FunASR and speech synthesizers."""

import gzip
import json
import random

import pytest

import jvs
from jvs.formats.transcripts.reader import open_transcripts


def rows_of(path, **options):
    return list(jvs.read_transcripts(path, **options))


def recogs(*cuts):
    return "".join(f"{name}:\tref={ref}\n{name}:\thyp={hyp}\n" for name, ref, hyp in cuts)


@pytest.mark.parametrize(
    ("tokens", "text"),
    [
        (list("10時"), "10時"),
        (["東京", "の", "it's"], "東京 の it's"),
        (["▁東京", "都", "▁の"], "東京都 の"),
        (["雨", "<unk>", "だ"], "雨<unk>だ"),
        ("[笑]東京", "[笑]東京"),
        ([], ""),
    ],
)
def test_icefalls_tokens(write, tokens, text):
    content = recogs(("a-0", tokens, tokens)) + "a-0:\ttimestamp_hyp=[(0.000, 0.040)]\n"
    assert [(row.id, row.text, row.extras, row.problem) for row in rows_of(write(content))] == [
        ("a-0", text, {"hyp": text}, None)
    ]


def test_icefalls_lists_are_read_as_python_prints_them(read):
    rng = random.Random(0)
    texts = [
        "雨" + "".join(rng.choices("駅'\"\\\u3000\u200b\x7f, ]𠮷\U000e0100", k=8)) + "雨" for _ in range(100)
    ]
    content = recogs(*((f"u{at}", ["山"], list(text)) for at, text in enumerate(texts)))
    assert [text for _, text, _ in read(content, text_column="hyp")] == texts


@pytest.mark.parametrize("line", ["a:;{}=['雨']", "a:  {}=['雨']", 'a:,"{}=[""雨""]"', '"a:"\t"{}=[\'雨\']"'])
def test_icefalls_results_after_a_spreadsheet(read, line):
    assert read(f"{line.format('ref')}\r\n{line.format('hyp')}\r\n") == [("a", "雨", "")]


def test_a_damaged_result_of_icefall_is_named(write):
    content = recogs(("a", ["雨"], ["雨"]), ("b", ["駅"], "['駅")) + "c:\tref=['山']\n"
    assert [(row.problem or "")[:16] for row in rows_of(write(content))] == [
        "",
        "line 4 has a lis",
        "line 5 has no hy",
    ]
    with pytest.raises(jvs.InputError, match="only ref and hyp"):
        rows_of(write(content), text_column="words")


def cut(name, *supervisions):
    return {"id": name, "start": 9, "duration": 5, "supervisions": list(supervisions), "type": "MonoCut"}


def said(name, text, start=0, **fields):
    return {"id": name, "recording_id": "r", "start": start, "duration": 1, "text": text, **fields}


def mixed(name, *tracks):
    return {"id": name, "tracks": [{"cut": one, **rest} for one, rest in tracks], "type": "MixedCut"}


def manifest(*cuts):
    return "".join(json.dumps(one) + "\n" for one in cuts)


PADDING = {"id": "pad", "duration": 1, "sampling_rate": 16000, "type": "PaddingCut"}


def test_a_cut_is_a_row(write):
    first = cut("c1", said("s1", "雨", speaker="A", custom={"reading": "アメ", "fluent": "雨だ"}))
    padded = mixed("c2", (cut("x", said("s2", "駅")), {}), (PADDING, {"offset": 5}), (first, {"mute": True}))
    path = write(gzip.compress(manifest(first, padded, PADDING).encode()), "cuts.jsonl.gz")
    rows = rows_of(path)
    assert [(row.id, row.text, row.reading) for row in rows] == [
        ("c1", "雨", "アメ"),
        ("c2", "駅", ""),
        ("pad", "", ""),
    ]
    assert rows[0].extras == {"speaker": "A", "fluent": "雨だ"}
    assert rows[2].problem.startswith("line 3 is a cut with no supervisions")
    assert rows_of(path, text_column="custom.fluent")[0].text == "雨だ"
    with pytest.raises(jvs.InputError, match=r"no supervision has the key 'kana'.*fluent"):
        rows_of(path, reading_column="kana")


def test_several_supervisions_are_segments_in_order_of_time(write):
    both = mixed("m", (cut("x", said("b", "駅", 0.5)), {"offset": 2}), (cut("y", said("a", "雨", 1)), {}))
    with open_transcripts(write(manifest(both), "cuts.jsonl")) as reader:
        assert reader.has_segments
        assert [(row.id, row.text, row.extras) for row in reader.whole()[0]] == [
            ("a", "雨", {"recording": "m", "start": 1, "end": 2}),
            ("b", "駅", {"recording": "m", "start": 2.5, "end": 3.5}),
        ]
    late = rows_of(write(manifest(*[cut("c", said("s", "山"))] * 500, both) + '{"id": 1, "tracks": [7]}\n'))
    assert (late[-2].id, late[-2].text) == ("m", "雨 駅")
    assert late[-1].problem.startswith("line 502 is not a cut")


MODULE = """<STARTPROC/>
.
<INPUT STATUS="LISTEN" TIME="1"/>
.
<RECOGOUT>
  <SHYPO PASS="1">
    <WHYPO WORD="京都"/>
  </SHYPO>
</RECOGOUT>
.
<RECOGOUT>
  <SHYPO RANK="1" SCORE="-5139.4">
    <WHYPO WORD="" CLASSID="<s>" PHONE="silB" CM="0.100"/>
    <WHYPO WORD="東京" CLASSID="東京:トーキョー" PHONE="t o: ky o:" CM="0.900"/>
    <WHYPO WORD="。" CLASSID="&lt;/s&gt;" PHONE="silE" CM="1.000"/>
  </SHYPO>
  <SHYPO RANK="2" SCORE="-5200.0">
    <WHYPO WORD="R&amp;B" CLASSID="R&amp;B+名詞" CM="0.500"/>
  </SHYPO>
</RECOGOUT>
.
<REJECTED REASON="too short input"/>
.
"""


@pytest.mark.parametrize("prefix", ["", "> "])
def test_julius_in_module_mode(write, prefix):
    content = "".join(prefix + line for line in MODULE.splitlines(keepends=True))
    assert [(row.text, row.reading, row.extras, row.problem) for row in rows_of(write(content))] == [
        ("東京 。", "トーキョー", {"rank": 1, "confidence": 0.9}, None),
        ("R&B", "", {"rank": 2, "confidence": 0.5}, None),
        ("", "", {"rank": 1}, None),
    ]
    assert "line 12 starts a result" in rows_of(write(MODULE[: MODULE.index('<WHYPO WORD="。')]))[0].problem


def test_both_forms_of_csj_are_named_trn(read):
    first = "%講演ID:A01M9999\n0001 00000.250-00001.900 L:\n(F えー) & (F エー)\n東京の & トーキョーノ\n"
    assert read(first.encode("cp932"), "a.trn") == [("A01M9999_0001", "えー 東京の", "エー トーキョーノ")]
    second = (
        "0001 00000.250-00001.900 L:(F えー)(A エヌエイチケー;ＮＨＫ)です\n0002 00002.2-00003.9 R:雨(笑)\n"
    )
    assert read(second.encode("cp932"), "D01F0002.trn") == [
        ("D01F0002_0001", "えーＮＨＫです", ""),
        ("D01F0002_0002", "雨", ""),
    ]


@pytest.mark.parametrize(
    ("line", "name", "extras"),
    [
        ("u#.wav|あおい|JP|@", "u1.wav", {"speaker": "あおい", "language": "JP"}),
        ("D:\\声 優\\#.wav|田中|ja|@", "D:\\声 優\\1.wav", {"speaker": "田中", "language": "ja"}),
        (
            "u#|a|JP|@|_ a _|0 1|1",
            "u1",
            {"speaker": "a", "language": "JP", "phones": "_ a _", "tones": "0 1", "word2ph": "1"},
        ),
        ("wavs/#.wav|0|@", "wavs/1.wav", {"speaker": "0"}),
        ("wavs/#.wav|あおい|@", "wavs/1.wav", {"speaker": "あおい"}),
        ("声/#.wav|@", "声/1.wav", {}),
        ("LJ00#|@|@", "LJ001", {"normalized": "犬が3匹走る"}),
        ("/a/u#.wav u# @", "u1", {"path": "/a/u1.wav"}),
        ("utt_# /a/#.flac @", "utt_1", {"path": "/a/1.flac"}),
        ("u#\tあおい\t@", "u1", {"column_2": "あおい"}),
        ("u#,@,アオイ", "u1", {"column_3": "アオイ"}),
        ("u#\t田中\t@", "u1", {"column_2": "田中"}),
        ("あおい\t@", "1", {"column_1": "あおい"}),
    ],
)
def test_lists_of_clips_and_their_speakers(write, line, name, extras):
    texts = ["犬が3匹走る", "今日は会議です", "駅まで歩きます"]
    content = "".join(
        line.replace("#", str(at)).replace("@", text) + "\n" for at, text in enumerate(texts, 1)
    )
    rows = rows_of(write(content))
    assert [(row.text, row.reading, row.problem) for row in rows] == [(text, "", None) for text in texts]
    assert (rows[0].id, rows[0].extras) == (name, extras)


def test_what_only_looks_like_such_a_list(read):
    assert read("u1|東京都|トウキョウト\nu2|雨|アメ\n")[1] == ("u2", "雨", "アメ")
    assert read("a.wav 100 円\nb.wav 200 円\n")[0] == ("a.wav", "100 円", "")
    content = "a.wav|あおい|JP|雨です\nb.wav|あおい|JP|駅です\n"
    assert read(content, text_column=4)[0] == ("a.wav", "雨です", "")


@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("あおい\t犬が走ります\nみどり\t今日は会議です\nさくら\t駅まで歩きます\n", ("1", "犬が走ります", "")),
        ("u1\t田中\tこんにちは\nu2\t田中\tありがとう\nu3\t田中\tさようなら\n", ("u1", "田中", "こんにちは")),
        (
            "u1\tあおい\tおはようございます\nu2\tあおい\tありがとうございます\n",
            ("u1", "おはようございます", ""),
        ),
        (
            "u1\tあおい\t犬が走る\tイヌガハシル\nu2\tあおい\t猫が寝る\tネコガネル\n",
            ("u1", "犬が走る", "イヌガハシル"),
        ),
        ("橋\tハシ\n箸\tハシ\n端\tハシ\n", ("1", "橋", "ハシ")),
        ("明日\tアシタ\n明日\tアス\n明日\tミョウニチ\n", ("1", "明日", "アシタ")),
        ("犬が走る\tアメ\n猫が寝る\tネコガネル\n", ("1", "犬が走る", "アメ")),
    ],
)
def test_a_guessed_reading_fits_its_texts(read, content, row):
    assert read(content)[0] == row


def test_kana_that_fit_nothing_are_refused_unless_named(read):
    content = "そこから見える\tアメガフッテイマス\n"
    content += "猫の手も借りたい\tソコカラミエル\n雨が降っています\tネコノテモカリタイ\n"
    with pytest.raises(jvs.InputError, match="do not show which"):
        read(content)
    assert read(content, reading_column=2)[0] == ("1", "そこから見える", "アメガフッテイマス")
