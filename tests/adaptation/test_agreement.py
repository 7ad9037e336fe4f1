import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import jvs
from jvs.cli.corpus import corpus as command

EXAMPLES = Path(__file__).parents[2] / "examples" / "adapt"
THANKS = "ご視聴ありがとうございました"
A, B, C = "明日の会議は十時からです", "資料を三部用意してください", "場所は本館の二階です"


def table(**texts):
    return "id\ttext\n" + "".join(f"{name}\t{text}\n" for name, text in texts.items())


def srt(*cues):
    """Of (start, end, text), in seconds."""
    return "".join(
        f"{number}\n00:00:{start:02},000 --> 00:00:{end:02},000\n{text}\n\n"
        for number, (start, end, text) in enumerate(cues, 1)
    )


@pytest.fixture
def agreed(tmp_path):
    def as_input(name, given):
        if not isinstance(given, str):
            return given
        (tmp_path / name).write_text(given, "utf-8")
        return tmp_path / name

    def agreed(first, second, **options):
        """The kept texts without punctuation, and the counts of the others."""
        sources, agree = as_input("first", first), as_input("second", second)
        summary = jvs.build_corpus(sources, tmp_path / "out", agree=agree, **options)
        lines = (tmp_path / "out" / "corpus.txt").read_text("utf-8").splitlines()
        return [re.sub(r":\S*| ", "", line) for line in lines], summary.left_out

    return agreed


def test_each_reason_is_counted_in_the_summary_the_json_and_the_report(tmp_path):
    shared = {"c": THANKS, "d": "東京の" * 8, "e": "はいはい、ありがとうございました"}
    (tmp_path / "a.tsv").write_text(table(a="りんごを食べる", b="音線に行く", f="薬局", **shared), "utf-8")
    (tmp_path / "b.tsv").write_text(table(**shared, b="温泉に行く", a="林檎を食べる。", z="京都"), "utf-8")
    arguments = [tmp_path / "a.tsv", "--agree", tmp_path / "b.tsv", "-o", tmp_path / "out", "--json"]
    result = CliRunner().invoke(command, list(map(str, arguments)))
    summary = json.loads(result.stdout)
    assert summary["left_out"] == {"hallucination": 1, "loop": 1, "unmatched": 1, "disagreement": 1}
    assert (summary["sentences"], summary["counts"]["predicted"]) == (2, 2)
    report = (tmp_path / "out" / "report.html").read_text("utf-8")
    for cause in ("stock hallucination", "repetition loop", "missing from the second", "--max-error"):
        assert cause in report


@pytest.mark.parametrize("max_error", [0, 0.1, 0.2, 0.4])
def test_neither_side_is_privileged(agreed, max_error):
    pairs = [
        ("林檎を食べる", "りんごをたべる"),
        ("三人で泊まる", "3人で泊まる"),
        ("橋を渡る", "箸を渡る"),
        ("駅の近くのホテルです", "駅の近くのホテルですね"),
        ("三人で泊まりたいのです", "四人で泊まりたいのです"),
        ("京都", "大阪の天気"),
    ]
    first, second = ({f"u{number}": pair[side] for number, pair in enumerate(pairs)} for side in (0, 1))
    kept = [
        [list(one.values()).index(text) for text in agreed(table(**one), other, max_error=max_error)[0]]
        for one, other in ((first, second), (second, first))
    ]
    expected = {0: [0, 1], 0.1: [0, 1, 3, 4], 0.2: [0, 1, 3, 4], 0.4: [0, 1, 2, 3, 4]}[max_error]
    assert kept == [expected, expected]


def test_lines_are_paired_in_order_and_blank_ones_keep_their_place(agreed):
    assert agreed(f"{A}\n\n{B}\n{C}\n\n", f"{A}\n京都\n\n{C}\n大阪\n") == ([A, C], {"unmatched": 1})


def test_rows_in_memory(agreed):
    assert agreed([{"id": "a", "text": A}, {"id": "b", "text": B}], {"b": B, "a": C})[0] == [B]
    assert agreed([(A, ""), (B, "")], [A, C])[0] == [A]


def test_nbest_lists_count_by_their_best(agreed):
    first = f"id\trank\ttext\na\t2\t{C}\na\t1\t{A}\nb\t1\t{B}\nb\t2\t{C}\n"
    second = f"id\trank\ttext\na\t0\t{A}\na\t1\t{C}\nb\t0\t{C}\nb\t1\t{B}\n"
    assert agreed(first, second) == ([A], {"lower_rank": 2, "disagreement": 1})
    assert agreed(second, first) == ([A], {"lower_rank": 2, "disagreement": 1})


def test_manifests_are_joined_by_their_audio(agreed):
    def manifest(*rows):
        return "".join(json.dumps({"audio_filepath": path, "text": text}) + "\n" for path, text in rows)

    assert agreed(manifest(("a.wav", A), ("b.wav", B)), manifest(("b.wav", B), ("a.wav", A)))[0] == [A, B]


def test_given_readings_are_kept_and_checked(agreed, tmp_path):
    first = "id\ttext\treading\na\t日本\tニホン\nb\t大阪\tキョート\n"
    assert agreed(first, table(a="日本", b="大阪")) == (["日本"], {"flagged": 1})
    assert (tmp_path / "out" / "corpus.txt").read_text("utf-8") == "日本:ニホン\n"


def test_a_reviewer_outranks_the_second_system(agreed, tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("id,text,reading\nb,京都,キョート\n", "utf-8")
    first = "id\ttext\treading\na\t薬局\tヤッキョク\nb\t大阪\tキョート\n"
    assert agreed(first, table(a="薬局", b="奈良"), corrections=sheet)[0] == ["薬局", "京都"]


@pytest.mark.parametrize("delay", [0, 20])
def test_subtitles_that_are_cut_differently(agreed, delay):
    first = srt((0, 3, A), (3, 7, B), (8, 11, "場所は本館の機械です"), (12, 14, THANKS))
    cues = (0, 4, "明日の会議は10時からです。資料を"), (4, 11, "3部用意して下さい。" + C)
    second = srt(*((start + delay, end + delay, text) for start, end, text in cues))
    assert agreed(first, second) == ([A, B], {"hallucination": 1, "disagreement": 1})


def test_what_only_one_side_has_costs_no_neighbour(agreed):
    whole = srt((0, 3, A), (4, 6, "ええと、少し待ってください"), (7, 9, B), (10, 12, THANKS), (13, 15, C))
    part = srt((0, 3, A), (7, 9, B), (13, 15, C))
    assert agreed(part, whole) == ([A, B, C], {})
    assert agreed(whole, part) == ([A, B, C], {"hallucination": 1, "unmatched": 1})


def test_a_loop_over_segments_goes_even_where_both_agree(agreed):
    both = srt((0, 2, A), (2, 4, B), (4, 6, B), (6, 8, B), (8, 10, C), (10, 11, "はい"), (11, 12, "はい"))
    assert agreed(both, both) == ([A, C, "はい", "はい"], {"loop": 3})


@pytest.mark.parametrize(
    ("name", "is_loop"),
    [("spk{}_001", False), ("spk_{}_001.wav", False), ("talk_00{}", True), ("talk/{}.mp3", True)],
)
def test_several_speakers_may_read_one_sentence(agreed, name, is_loop):
    both = table(**{name.format(number): A for number in (1, 2, 3)}, last=B)
    assert agreed(both, both) == (([B], {"loop": 3}) if is_loop else ([A, A, A, B], {}))


def test_tables_of_segments_with_other_times(agreed):
    header = "id\trecording\tstart\tend\ttext\n"
    first = header + f"1\ttalk\t0\t3\t{A}\n2\ttalk\t3\t6\t{B}\n3\ttalk\t6\t9\t{C}\n"
    second = header + f"1\ttalk\t0\t6\t{A}{B}\n2\ttalk\t6\t9\t{C}\n"
    assert agreed(first, second)[0] == [A, B, C]


def test_a_long_row_is_judged_whole(agreed):
    long = "".join(f"{number}番の部屋は空いています。" for number in range(1, 21))
    second = srt((0, 9, long.replace("7番", "8番")), (9, 12, A))
    assert agreed(srt((0, 9, long), (9, 12, A)), second) == ([A], {"disagreement": 1})
    assert agreed(srt((0, 9, long), (9, 12, A)), second, max_error=0.02)[1] == {}


def test_several_inputs_share_one_second_file(agreed, tmp_path):
    (tmp_path / "a").write_text(table(a=A), "utf-8")
    (tmp_path / "b").write_text(table(b=B, c=C), "utf-8")
    assert agreed([tmp_path / "a", tmp_path / "b"], table(a=A, b=B, c=A))[0] == [A, B]
    with pytest.raises(jvs.InputError, match="several inputs cannot be paired in order"):
        agreed([tmp_path / "a", tmp_path / "b"], f"{A}\n")


def test_folders_are_paired_by_the_names_of_their_files(agreed, tmp_path):
    for name, text in {"own/a": A, "own/b": B, "own/c": C, "other/a": A, "other/b": C}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.srt").write_text(srt((0, 3, text)), "utf-8")
    assert agreed(tmp_path / "own", tmp_path / "other") == ([A], {"unmatched": 1, "disagreement": 1})


@pytest.mark.parametrize(
    ("first", "second", "options", "message"),
    [
        (table(a=A), table(b=A), {}, r"none of its ids \(such as 'b'\).*check the files$"),
        (f"{A}\n{B}\n", f"{A}\n", {}, "paired in order.*a blank line for each empty one$"),
        (table(a=A), f"id\tx\ty\na\t{A}\t{B}\n", {}, "is the text; a table with the columns id and text"),
        (table(a=A), table(a=""), {}, "no text to agree with"),
        (table(a=A), table(a=B), {}, "no row is left.*1 unlike the second"),
        (table(a=A), table(a=A), {"max_error": 10}, "for 10%, give 0.1"),
        (table(a=A), table(a=A), {"max_error": float("nan")}, "from 0 to 1"),
        (table(a=A), None, {"max_error": 0.1}, "does nothing without agree="),
        (table(a=A), table(a=A), {"spark": "local"}, "does not run on Spark"),
    ],
)
def test_refusals(agreed, first, second, options, message):
    with pytest.raises(jvs.InputError, match=message):
        agreed(first, second, **options)


def test_adapt_takes_it_too(example_model, tmp_path):
    rows = list(jvs.read_transcripts(EXAMPLES / "transcripts.tsv"))
    second = {row.id: row.text for row in rows[2:]}
    result = jvs.adapt(
        EXAMPLES / "transcripts.tsv", tmp_path / "out", model=example_model, agree=second, weight=0.5
    )
    assert result.corpus["left_out"]["unmatched"] == 2
