"""Applying reviewed sheets to the whole input."""

import json

import openpyxl
import pytest

import jvs
from jvs.formats.tables.decisions import parse_decision

GOOD, SLIP, MENDED = (
    ("東京都", "トウキョウト"),
    ("大阪の天気", "キョートノテンキ"),
    ("大阪の天気", "オオサカノテンキ"),
)
NAME, JUNK, OTHER = ("強敵が来た", "トモガキタ"), ("東京タワー", "tokyo"), ("京都の地図", "ナラノチズ")
CONTENTS = [GOOD, SLIP, NAME, JUNK, OTHER]
ROWS = [(f"q{number}", *row) for number, row in enumerate(CONTENTS, 1)]
EDITS = {0: {"reading": MENDED[1]}, 1: {"decision": "confirm"}, 2: {"decision": "drop"}}
INTENDED = [GOOD, MENDED, NAME, None, OTHER]


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
def test_rows_are_corrected_confirmed_dropped_or_left(desk, name):
    source = desk.input(ROWS)
    sheet = desk.edit(desk.sheet(source, name), EDITS)
    again, page = desk.folder / "again.csv", desk.folder / "page.html"
    assert desk.run(source, sheet, review=again, html=page, jobs=2) == INTENDED
    assert desk.statuses == ["exact", "exact", "extended", "rejected", "review"]
    summary = desk.summary
    assert summary.corrections == {"corrected": 1, "confirmed": 1, "dropped": 1, "still_flagged": 0}
    assert (summary.rows, summary.flagged, summary.dropped, summary.notices) == (5, 1, 1, [])
    assert [line["id"] for line in desk.lines(again)] == ["q5"]
    assert "tokyo" not in page.read_text("utf-8")


def test_a_dropped_row_does_not_fail_a_strict_run(desk, run):
    source = desk.input(ROWS[:4])
    sheet = desk.edit(desk.sheet(source), EDITS)
    out = desk.folder / "out"
    done = run("normalize", source, "--corrections", sheet, "--strict", "--json", "-o", out, "--to", "text")
    assert "1 corrected, 1 confirmed, 1 dropped" in done.stderr and "include-predicted" not in done.stderr
    assert json.loads(done.stdout)["dropped"] == 1 and len(out.read_text("utf-8").splitlines()) == 3
    run("corpus", source, "--corrections", sheet, "--strict", "-o", desk.folder / "corpus")


@pytest.mark.parametrize(
    ("decision", "words"),
    {
        "correct": ["Correct", " ＣＯＲＲＥＣＴ　", "修正", "訂正済み", "fixed"],
        "confirm": ["ok", "ＯＫ", "確認", "確認済", "正しい", "○", "ｿﾉﾏﾏ", "問題なしです。", "修正不要"],
        "drop": ["DROP", "削除", "除外する", "不要", "さくじょ"],
        None: ["", "　"],
    }.items(),
)
def test_the_words_for_decisions(decision, words):
    assert [parse_decision(word, "sheet", 2) for word in words] == [decision] * len(words)


@pytest.mark.parametrize("word", ["NG", "×", "保留", "削除しない", "未確認", "?"])
def test_an_unknown_decision_names_its_line(desk, word):
    source = desk.input(ROWS)
    sheet = desk.edit(desk.sheet(source), {2: {"decision": word}})
    for arguments in [(source, sheet), (sheet,)]:
        with pytest.raises(jvs.InputError, match=r"sheet\.csv, line 4: .* is not a decision; write correct"):
            desk.run(*arguments)
    assert not (desk.folder / "out.jsonl").exists()


def test_a_row_that_changed_or_went_is_reported_and_left(desk):
    sheet = desk.edit(desk.sheet(desk.input(ROWS)), EDITS)
    changed = ("大阪の天気予報", "キョートノテンキヨホー")
    assert desk.run(desk.input([("q2", *changed), ROWS[2]]), sheet) == [changed, NAME]
    assert desk.summary.unapplied == {
        f"{sheet}, line 2": "the row q2 has changed",
        f"{sheet}, line 4": "the row q4 has gone",
    }
    assert desk.summary.notices[0].startswith(f"Corrections that were not applied: 2 ({sheet}, line 2: the")


def test_a_sheet_can_be_applied_to_rows_that_have_its_edits(desk):
    sheet = desk.edit(
        desk.sheet(desk.input(ROWS)), EDITS | {0: {"reading": "ナニワガタノテンキ", "decision": "ok"}}
    )
    first = desk.run(desk.input(ROWS), sheet)
    merged = desk.input([(row["id"], row["text"], row["reading"]) for row in desk.records])
    assert desk.run(merged, sheet) == first and not desk.summary.unapplied and desk.summary.flagged == 1


def test_ids_tell_like_rows_apart_and_content_tells_like_ids_apart(desk):
    source = desk.input([("a", *SLIP), ("b", *SLIP), ("a", *OTHER), ("a", *GOOD), ("a", *SLIP)])
    sheet = desk.edit(desk.sheet(source), {0: {"reading": MENDED[1]}, 2: {"decision": "drop"}})
    assert desk.run(source, sheet) == [MENDED, SLIP, None, GOOD, MENDED]
    with pytest.raises(jvs.InputError, match="line 5: line 2 is about the same id, text and reading"):
        desk.run(source, desk.edit(sheet, {3: {"decision": "drop"}}))


def test_rows_without_ids_are_found_after_they_move(desk):
    sheet = desk.edit(desk.sheet(desk.input(CONTENTS, "text reading")), EDITS)
    assert desk.run(desk.input([OTHER, GOOD, *CONTENTS], "text reading"), sheet) == [OTHER, GOOD, *INTENDED]
    assert desk.summary.notices == [
        "Rows that were matched by their text and reading alone, not by id or number: 3"
    ]
    assert desk.run(desk.input([GOOD, MENDED], "text reading"), sheet) == [GOOD, MENDED]
    assert desk.summary.unapplied[f"{sheet}, line 2"] == "the row of '大阪の天気' has changed or gone"


def test_like_rows_without_ids_keep_their_own_decisions(desk):
    rows = [SLIP, GOOD, SLIP, GOOD, SLIP]
    source = desk.input(rows, "text reading")
    sheet = desk.edit(desk.sheet(source), {0: {"decision": "drop"}, 1: {"reading": MENDED[1]}})
    assert desk.run(source, sheet) == [None, GOOD, MENDED, GOOD, SLIP]
    assert desk.run(desk.input([GOOD, *rows], "text reading"), sheet) == [GOOD, *rows]
    assert ["has moved" in why for why in desk.summary.unapplied.values()] == [True, True]


def test_rows_in_memory(desk):
    assert desk.run(CONTENTS, desk.edit(desk.sheet(CONTENTS), EDITS)) == INTENDED


@pytest.mark.parametrize("has_ids", [True, False])
def test_rounds_of_review(desk, has_ids):
    rows = [SLIP, NAME, NAME, OTHER]
    source = desk.input(rows, "text reading")
    if has_ids:
        source = desk.input([(f"q{at}", *row) for at, row in enumerate(rows)])
    edits = {0: {"reading": "ナラノテンキ"}, 1: {"decision": "confirm"}, 3: {"reading": "ミエノチズ"}}
    first = desk.edit(desk.sheet(source), edits)
    desk.run(source, first)
    assert desk.summary.corrections["still_flagged"] == 2
    second = desk.sheet(source, "second.csv", corrections=first)
    line = desk.lines(second)[0]
    assert (line["reading"], line["decision"], line["original_reading"]) == (
        "ナラノテンキ",
        "correct",
        SLIP[1],
    )
    assert desk.run(source, first, second) == desk.run(source, first)
    desk.edit(second, {0: {"reading": MENDED[1]}, 1: {"decision": "drop"}, 2: {"reading": OTHER[1]}})
    assert desk.run(source, first, second) == [MENDED, NAME, None, OTHER]
    assert desk.statuses[1] == "extended" and not desk.summary.unapplied


def test_a_later_sheet_takes_back_a_decision_but_not_by_silence(desk):
    source = desk.input(ROWS)
    first = desk.edit(desk.sheet(source), EDITS)
    second = desk.edit(
        desk.sheet(source, "2.csv"), {1: {"decision": "drop"}, 2: {"reading": "トーキョータワー"}}
    )
    assert desk.run(source, first, second) == [GOOD, MENDED, None, ("東京タワー", "トーキョータワー"), OTHER]


def test_a_sheet_as_input_and_the_sheet_that_comes_of_it(desk):
    source = desk.input([(*row, "A") for row in ROWS], "id text reading speaker")
    first = desk.edit(desk.sheet(source), EDITS | {3: {"reading": "ミエノチズ"}})
    assert desk.run(first) == [MENDED, NAME, None, ("京都の地図", "ミエノチズ")]
    assert desk.statuses == ["exact", "extended", "rejected", "review"] and desk.summary.flagged == 1
    assert list(desk.records[0]) == ["id", "text", "reading", "status", "reason", "doubt", "words", "speaker"]
    assert [
        row.status for row in jvs.Normalizer().normalize_all(jvs.read_transcripts(first))
    ] == desk.statuses
    second = desk.edit(desk.sheet(first, "second.csv"), {0: {"reading": "キョウトノチズ"}})
    assert desk.run(source, first, second) == [*INTENDED[:4], ("京都の地図", "キョウトノチズ")]


def test_the_sheet_that_the_page_saves(desk):
    names = ["id", "text", "reading", "decision", "original_text", "original_reading"]
    lines = [["'007", *MENDED, "correct", *SLIP], ["'008", "'=1", "ア", "drop", "'=1", "ア"]]
    sheet = desk.save(desk.folder / "page.csv", [dict(zip(names, line, strict=True)) for line in lines])
    assert desk.run(desk.input([("006", *SLIP), ("007", *SLIP), ("008", "=1", "ア")]), sheet) == [
        SLIP,
        MENDED,
        None,
    ]
    assert desk.run(sheet) == [MENDED, None] and desk.records[0]["id"] == "007"


def test_the_inputs_own_columns_keep_their_names_and_places(desk):
    source = desk.input([("q", *SLIP, "yes", "元")], "id text reading decision original_text")
    sheet = desk.edit(desk.sheet(source), {0: {"jvs_decision": "drop"}})
    assert list(desk.lines(sheet)[0])[5:10] == [
        "suggestion",
        "decision",
        "original_text",
        "jvs_doubt",
        "jvs_decision",
    ]
    for arguments in [(source, sheet), (sheet,)]:
        assert desk.run(*arguments) == [None]
        assert (desk.records[0]["decision"], desk.records[0]["original_text"]) == ("yes", "元")


def test_a_workbook_offers_the_decisions(desk):
    sheet = openpyxl.load_workbook(desk.sheet(desk.input(ROWS), "sheet.xlsx")).active
    (offered,) = sheet.data_validations.dataValidation
    assert (sheet["H1"].value, "H2" in offered, offered.formula1) == (
        "decision",
        True,
        '"correct,confirm,drop"',
    )
    assert not offered.showErrorMessage


def test_a_correction_mends_a_broken_line(desk):
    source = desk.input([*ROWS[:1] * 3, ("q2", *MENDED, "stray")])
    assert desk.run(source, desk.edit(desk.sheet(source), {0: {"decision": "confirm"}}))[3] == MENDED
    assert desk.statuses[3] == "exact"


def test_sheets_that_change_nothing_say_so(desk):
    source = desk.input(ROWS)
    sheet = desk.sheet(source)
    assert desk.run(source, sheet) == CONTENTS and "check that the sheet was saved" in desk.summary.notices[0]
    assert desk.run(source, desk.edit(sheet, {0: {"decision": "correct"}})) == CONTENTS
    assert "write confirm if the row was right" in desk.summary.notices[0]


@pytest.mark.parametrize(
    "content", ["", "東京\n", "q1,東京,トウキョウ\n", "id,text\nq1,東京\n", "id,decision\nq1,drop\n"]
)
def test_other_files_are_refused(desk, content):
    (desk.folder / "other.csv").write_text(content, "utf-8")
    with pytest.raises(jvs.InputError, match=r"other\.csv: this is not a review sheet"):
        desk.run(desk.input(ROWS), desk.folder / "other.csv")


def test_a_reviewed_sheet_is_never_written_over(desk):
    source = desk.input(ROWS)
    sheet = desk.sheet(source)
    with pytest.raises(jvs.InputError, match="choose another path for review"):
        desk.run(source, sheet, review=sheet)
    jvs.build_corpus(source, desk.folder / "corpus")
    with pytest.raises(jvs.InputError, match="replaced whole"):
        jvs.build_corpus(source, desk.folder / "corpus", corrections=desk.folder / "corpus" / "review.csv")


def test_a_corpus_of_several_files(desk):
    sources = [desk.input([ROWS[0], ROWS[1], ROWS[2]], name=name) for name in ("a.tsv", "b.tsv")]
    jvs.build_corpus(sources, desk.folder / "first")
    edits = {
        0: {"reading": MENDED[1]},
        1: {"decision": "drop"},
        2: {"decision": "drop"},
        3: {"decision": "ok"},
    }
    sheet = desk.edit(desk.folder / "first" / "review.csv", edits)
    moved = [desk.input(ROWS[:3], name=f"moved/{name}") for name in ("a.tsv", "b.tsv")]
    for given in (sources, moved):
        summary = jvs.build_corpus(given, desk.folder / "second", corrections=sheet)
        lines = (desk.folder / "second" / "corpus.txt").read_text("utf-8").splitlines()
        assert [line.split()[0] for line in lines] == [
            "東京:トーキョー",
            "大阪:オーサカ",
            "東京:トーキョー",
            "強敵:トモ",
        ]
        assert summary.corrections == {"corrected": 1, "confirmed": 1, "dropped": 2, "still_flagged": 0}
        assert "flagged" not in summary.left_out and not desk.lines(desk.folder / "second" / "review.csv")
        assert "強敵:トモ\t強敵\tトモ\t1\tconfirmed" in (desk.folder / "second" / "new-words.tsv").read_text(
            "utf-8"
        )


def test_a_log_whose_counts_have_changed(desk):
    log = desk.folder / "log.tsv"
    log.write_text("90\t東京の天気\n80\t彁の天気\n", "utf-8")
    jvs.build_corpus(log, desk.folder / "first")
    sheet = desk.edit(desk.folder / "first" / "review.csv", {0: {"text": "大阪の天気"}})
    log.write_text("95\t東京の天気\n85\t彁の天気\n", "utf-8")
    jvs.build_corpus(log, desk.folder / "second", corrections=sheet)
    assert "大阪:オーサカ の:ノ 天気:テンキ\t85" in (desk.folder / "second" / "corpus.txt").read_text("utf-8")


def test_adapting(desk, example_model):
    source = desk.input(ROWS)
    sheet = desk.edit(desk.sheet(source), EDITS)
    result = jvs.adapt(source, desk.folder / "out", model=example_model, weight=0.5, corrections=sheet)
    assert result.corpus["sentences"] == 3 and result.corpus["corrections"]["dropped"] == 1
    assert "強敵:トモ" in (desk.folder / "out" / "lexicon.txt").read_text("utf-8")
