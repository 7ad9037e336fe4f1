import json
import random
import re
import shutil
import subprocess
from itertools import pairwise

import pytest
from rapidfuzz.distance import Levenshtein

import jvs

A, B, C = SENTENCES = ["今日は会議があります", "資料を三部用意してください", "午後は雨になるそうです"]
WHOLE = A + B + C
RECUT = [A + "資料を", "三部用意して", "ください" + C]
PLAIN = {"metrics": "cer,ser_orthographic", "resamples": 0}


@pytest.fixture
def write(tmp_path):
    def write(name, *lines):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("".join(line + "\n" for line in lines), "utf-8")
        return tmp_path / name

    return write


def srt(cues, gap=0):
    return [
        f"{n + 1}\n00:00:{5 * n:02},000 --> 00:00:{5 * n + 5 - gap:02},000\n{cue}\n"
        for n, cue in enumerate(cues)
    ]


def errors(references, hypotheses, **options):
    return jvs.score(references, hypotheses, **PLAIN | options).rates["cer"].errors


def test_subtitles_are_joined_unasked(write):
    reference = write("ref.srt", *srt(SENTENCES))
    score = jvs.score(reference, write("hyp.srt", *srt(RECUT)), **PLAIN)
    assert (score.cer, score.ser_orthographic, score.utterances) == (0, 0, 3)
    assert "|join:text|" in score.signature and "joined 3 rows into 1 recording" in score.notices[0]
    assert jvs.score(reference, write("wrong.srt", *srt("犬猫鳥")), **PLAIN).cer == 1
    for other in (
        write("ref.txt", *SENTENCES),
        write("one.txt", WHOLE),
        dict(zip("xyz", SENTENCES, strict=True)),
    ):
        assert errors(other, reference) == errors(reference, other) == 0
    assert "join" not in jvs.score([A], [A], **PLAIN).signature


@pytest.mark.parametrize(
    "lines",
    [
        [f"m1-1 {A}", f"m1-2 {B}", f"m1-3 {C}"],
        [f"m1_10 {C}", f"m1_2 {A}", f"m1_9 {B}"],
        [f"M1-0000400-0000600 {C}", f"M1-0000000-0000200 {A}", f"M1-0000200-0000400 {B}"],
        [f"ann-m1-0000-0200 {A}", f"ann-m1-0400-0600 {C}", f"bob-m1-0200-0400 {B}"],
        ["id\ttext", f"m1\t{A}", f"m1\t{B}", f"m1\t{C}"],
        ["id\tstart\ttext", f"m1\t10\t{C}", f"m1\t0\t{A}", f"m1\t2.5\t{B}"],
        ["id\trecording\tbegin\ttext", f"p\tm1\t1:00:00\t{C}", f"q\tm1\t0:59\t{A}", f"r\tm1\t2:00,5\t{B}"],
        [
            json.dumps({"audio_filepath": "a/m1.wav", "offset": at, "text": t})
            for at, t in [(9.5, C), (0, A), (2, B)]
        ],
        RECUT,
    ],
)
def test_join_finds_the_recording_and_the_order(write, lines):
    whole, cut = write("whole.tsv", "id\ttext", f"m1\t{WHOLE}"), write("cut.txt", *lines)
    assert errors(whole, cut, join=True) == errors(cut, whole, join=True) == 0
    assert errors(cut, write("hyp.srt", *srt(RECUT))) == 0


def test_the_same_ids_may_be_cut_elsewhere():
    for ids in (["t-1", "t-2", "t-3"], ["1", "2", "3"], ["seg1", "seg2", "seg3"]):
        sides = (dict(zip(ids, texts, strict=True)) for texts in (SENTENCES, RECUT))
        assert errors(*sides, join=True) == 0


def test_the_command_joins(run, write):
    done = run("score", write("r.txt", *SENTENCES), write("h.txt", *RECUT), "--join", "--json")
    assert json.loads(done.stdout)["cer"] == json.loads(done.stdout)["ser"] == 0


def test_recordings_are_kept_apart_and_the_unpaired_are_reported():
    references = {"talk-1": A, "talk-2": B, "news-1": C, "show-1": A}
    score = jvs.score(references, {"news": C, "talk": A + B, "film": B}, join=True, **PLAIN)
    assert (score.missing, score.unused, score.deletions, score.insertions) == (
        ["show-1"],
        ["film"],
        len(A),
        0,
    )
    with pytest.raises(jvs.InputError, match="none of its recordings"):
        jvs.score(references, {"play": A, "film": B}, join=True, **PLAIN)


def test_one_subtitle_file_is_the_recording_of_its_name(write):
    score = jvs.score({"talk": WHOLE, "news": C}, write("talk.srt", *srt(RECUT)), **PLAIN)
    assert (score.missing, score.rates["cer"].errors) == (["news"], len(C))


def test_a_folder_has_a_recording_in_each_file(write):
    write("said/a.srt", *srt([A, B]))
    write("heard/a.srt", *srt([A + B]))
    said, heard = write("said/b.srt", *srt([C])).parent, write("heard/b.srt", *srt([C[:3], C[3:]])).parent
    assert errors(said, heard) == errors({"b": C, "a": A + B}, heard) == 0
    assert [row.recording for row in jvs.score(said, heard, **PLAIN).per_utterance()] == ["a", "a", "b"]
    with pytest.raises(jvs.InputError, match="one, unnamed"):
        errors([A + B, C], heard)


def test_rows_that_cannot_be_paired_suggest_joining(write):
    for heard in ([A, B], write("h.tsv", "id\ttext", f"m\t{A}", f"m\t{B}")):
        with pytest.raises(jvs.InputError, match="join=True"):
            errors({"m": A + B}, heard)
    assert "join=True" in jvs.score({"m": A + B}, {"m-1": A, "m-2": B}, **PLAIN).notices[0]


def test_a_bad_time_is_refused(write):
    with pytest.raises(jvs.InputError, match="the start of 'm1' is 'soon'"):
        jvs.score([A], write("h.tsv", "id\tstart\ttext", f"m1\tsoon\t{A}"), join=True, **PLAIN)


def test_only_the_first_of_an_nbest_list_is_joined(write):
    nbest = write("n.tsv", "id\trank\ttext", f"t-1\t2\t{C}", f"t-1\t1\t{A}", f"t-2\t1\t{B}")
    assert errors([A + B], nbest, join=True) == 0


def test_cer_is_that_of_the_whole_texts_however_they_are_cut():
    rng = random.Random(0)

    def cut(text):
        edges = sorted(rng.choices(range(len(text) + 1), k=rng.randint(0, 8)))
        return [text[start:end] for start, end in pairwise([0, *edges, len(text)])]

    for _ in range(100):
        said, heard = ("".join(rng.choices("あい東京", k=rng.randint(least, 40))) for least in (1, 0))
        score = jvs.score(cut(said), cut(heard), join=True, raw=rng.random() < 0.3, **PLAIN)
        rows = score.per_utterance()
        assert (score.rates["cer"].errors, score.rates["cer"].total) == (
            Levenshtein.distance(said, heard),
            len(said),
        )
        assert "".join(row.hypothesis for row in rows) == heard


@pytest.mark.parametrize(
    ("heard", "wrong"),
    [
        ([A + C], [B]),
        ([C], [A, B]),
        ([A], [B, C]),
        ([A, B + "ご視聴ありがとう" * 9, C], [B]),
        ([A, "ね" + B + C], [B]),
    ],
)
def test_a_lost_or_inserted_stretch_costs_only_its_segments(heard, wrong):
    rows = jvs.score(SENTENCES, heard, join=True, **PLAIN).per_utterance()
    assert (
        [row.reference for row in rows if row.errors]
        == [row.reference for row in rows if row.match == "wrong"]
        == wrong
    )


def test_each_metric_takes_the_cut_that_suits_it(normalizer):
    score = jvs.score(["赤い林檎", "みかんを買う"], ["赤いりん", "ご蜜柑を買う"], join=True, metrics="all")
    assert (score.ser, score.lenient_cer, score.kana_error_rate, score.rates["cer"].errors) == (0, 0, 0, 5)


@pytest.mark.parametrize(
    ("said", "said_gap", "heard", "heard_gap", "is_right"),
    [
        (["今年は2024年"], 0, ["今年は20", "24年"], 0, True),
        (["今年は20", "24年"], 0, ["今年は2024年"], 0, True),
        (["気温は3.5度"], 0, ["気温は3.", "5度"], 0, True),
        (["料金は1,000円"], 0, ["料金は1,", "000円"], 0, True),
        (["客は5、6人"], 0, ["客は5", "6人"], 0, True),
        (["答えは5", "6人来た"], 2, ["答えは5", "6人来た"], 0, True),
        (["答えは5", "6人来た"], 2, ["答えは5。6人来た"], 0, True),
        (["答えは5", "6人来た"], 2, ["答えは56人来た"], 0, False),
        (["答えは5。", "6人来た"], 0, ["答えは56人来た"], 0, False),
        (["客は56人"], 0, ["客は5", "6人"], 2, False),
        (["客は56人"], 0, ["客は5。", "6人"], 0, False),
    ],
)
def test_numbers_at_a_boundary(write, said, said_gap, heard, heard_gap, is_right):
    files = write("r.srt", *srt(said, said_gap)), write("h.srt", *srt(heard, heard_gap))
    assert (errors(*files) == 0) == is_right


def test_a_word_that_the_reference_cuts_keeps_its_spellings(normalizer, write):
    cues, heard = ["赤い林", "檎を20", "24個買う"], ["赤いりんごを二千二十四個買う"]
    score = jvs.score(write("r.srt", *srt(cues)), heard, resamples=0)
    assert (score.ser, score.lenient_cer, score.utterances) == (0, 0, 3)
    assert "".join(row.reference for row in score.per_utterance()) == "".join(cues)
    paused = jvs.score(write("r.srt", *srt(cues, gap=2)), heard, resamples=0)
    assert [row.reference for row in paused.per_utterance()] == cues


def test_raw_does_not_count_a_space_at_a_boundary():
    assert errors(["good day"], ["good", "day"], join=True, raw=True) == 0
    assert errors(["good", "day"], ["good day"], join=True, raw=True) == 0
    assert errors(["はい、そう"], ["はい", "そう"], join=True, raw=True) == 1


def test_tags_in_a_cut_cue_are_still_not_text():
    assert errors(SENTENCES, [f"<|ja|>{A}[noise]{B}", f"<sil>{C}"], join=True) == 0


@pytest.mark.parametrize("mark", ["。", ""])
def test_a_reference_without_segments_is_cut_into_sentences(mark):
    reference = mark.join(SENTENCES * 20) + mark
    systems = {"right": [WHOLE] * 20, "wrong": [WHOLE.replace("雨", "雪"), WHOLE * 19]}
    right, wrong = jvs.compare_systems([reference], systems, join=True, metrics="ser_orthographic").systems
    assert right.utterances == wrong.utterances == 60 if mark else 7 <= right.utterances <= 34
    assert "".join(row.reference for row in right.per_utterance()) == reference
    assert (right.ser_orthographic, wrong.rates["ser_orthographic"].errors) == (0, 1)
    assert "into sentences" in right.notices[0] and wrong.rates["ser_orthographic"].interval[1] < 0.5


def test_reports_give_the_times_of_either_side(write, tmp_path):
    heard = [A, B.replace("三", "四"), C]
    table, blocks = tmp_path / "u.tsv", tmp_path / "a.txt"
    for sides in ([write("r.srt", *srt(SENTENCES)), [heard]], [SENTENCES, [write("h.srt", *srt(heard))]]):
        score = jvs.compare_systems(*sides, utterances=table, alignments=blocks, **PLAIN).systems[0]
        header, _, second, _ = (line.split("\t") for line in table.read_text("utf-8").splitlines())
        row = score.per_utterance()[1]
        assert (row.start, row.end) == (5, 10) and list(row.to_dict()) == header
        assert second[-2:] == ["5.0", "10.0"] and "0:00:05.0 to 0:00:10.0]: 1 of" in blocks.read_text("utf-8")


def test_stm_takes_a_ctms_words_by_time(write):
    stm = write(
        "r.stm",
        "m A ann 1.00 2.00 東京 { 都 / @ }",
        "m A ann 3.00 4.00 天気",
        "m A gap 4.00 6.00 IGNORE_TIME_SEGMENT_IN_SCORING",
        "m A ann 6.00 7.00 雨",
        "m B bob 1.00 7.00 はい",
    )
    words = [
        "A 0.10 0.20 東京",
        "A 2.20 0.20 の",
        "A 3.00 0.50 天気",
        "A 5.00 0.50 雑音",
        "A 9.00 0.50 雨",
        "B 1.00 0.50 はい",
    ]
    score = jvs.score(stm, write("h.ctm", *(f"M {word}" for word in words)), by="speaker", **PLAIN)
    assert [row.hypothesis for row in score.per_utterance()] == ["東京", "の 天気", "雨", "はい"]
    assert score.rates["cer"].errors == 1 and score.breakdown["speaker"]["bob"].cer == 0
    assert "|join:time|" in score.signature


def test_an_ignored_segment_takes_out_the_cues_in_it(write):
    lines = [
        f"m 1 s 0.00 5.00 {A}",
        "m 1 s 5.00 10.00 ignore_time_segment_in_scoring",
        f"m 1 s 10.00 15.00 {C}",
    ]
    assert errors(write("r.stm", *lines), write("h.srt", *srt(SENTENCES))) == 0


@pytest.mark.skipif(not shutil.which("sctk"), reason="needs Debian's sctk")
def test_stm_with_ctm_has_sclites_counts(write):
    rng, segments, words = random.Random(0), [], []
    for channel in ("f A", "f B", "g 1"):
        for number in range(40):
            text = " ".join(rng.choices("あいう", k=rng.randint(0, 2)))
            text = text if rng.random() < 0.9 else "IGNORE_TIME_SEGMENT_IN_SCORING"
            segments.append(f"{channel} s {number:.2f} {number + rng.randint(3, 10) / 10:.2f} {text}")
        words += [
            f"{channel} {at / 10:.2f} 0.20 {rng.choice('あいう')}"
            for at in sorted(rng.sample(range(420), 90))
        ]
    stm, ctm = write("r.stm", *segments), write("h.ctm", *words)
    command = ["sctk", "sclite", "-r", stm, "stm", "-h", ctm, "ctm", "-e", "utf-8", "-o", "pra", "stdout"]
    found = re.findall(r"Scores: \(.*\) \d+ ([\d ]+)", subprocess.check_output(command, encoding="utf-8"))
    rows = jvs.score(stm, ctm, **PLAIN).per_utterance()
    assert [row.errors for row in rows] == [sum(map(int, counts.split())) for counts in found]
