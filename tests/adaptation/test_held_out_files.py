"""The transcripts' read options reach dev, eval and excluded files where they fit."""

import io
import sys

import pytest

import jvs
from jvs.adaptation.held_out_files import HeldOutReading
from jvs.adaptation.references import load_side
from jvs.errors import for_command_line
from jvs.scoring.sides import load_references

NAMED = "clip\ttext\tclean\nq1\t雨だ\t雨です\nq2\t駅だ\t駅です\n"
USUAL = "id\ttext\nq1\t雨です\nq2\t駅です\n"
BARE = "s1\tq1\t雨です\ns1\tq2\t駅です\n"
WANTED = (["q1", "q2"], ["雨です", "駅です"])


def loaded(dev, transcripts, **options):
    side = load_side(dev, HeldOutReading(jvs.ReadOptions(**options), transcripts), load_references)
    return side.rows.ids, side.rows.texts


@pytest.mark.parametrize(
    ("transcripts", "dev", "options"),
    [
        (NAMED, NAMED, {"id_column": "clip", "text_column": "clean"}),
        (NAMED, NAMED, {"id_column": 1, "text_column": 3}),
        (NAMED, "clean,clip\n雨です,q1\n駅です,q2\n", {"id_column": 1, "text_column": 3, "format": "tsv"}),
        (NAMED, USUAL.replace("id", "clip"), {"id_column": "clip", "text_column": "clean"}),
        (NAMED, USUAL, {"id_column": "clip", "text_column": "clean", "reading_column": "x", "sheet": "a"}),
        (NAMED, "id\ttext\tnote\nq1\t雨です\t甲\nq2\t駅です\t乙\n", {"text_column": 3}),
        (NAMED, "q1 雨です\nq2 駅です\n", {"id_column": "clip", "header": True, "format": "tsv"}),
        (BARE, BARE, {"id_column": 2, "text_column": 3}),
        (BARE, USUAL, {"id_column": 2, "text_column": 1, "header": False}),
        ("a1\t文\nq3\t山\n", "q1\t雨です\nq2\t駅です\n", {"header": True}),
        ("山です\n川です\n", USUAL, {"format": "text", "encoding": "cp932"}),
        ("甲 山です\n乙 川です\n", "q1 雨です\nq2 駅です\n", {"format": "kaldi"}),
    ],
)
def test_an_option_reaches_the_files_that_it_fits(tmp_path, transcripts, dev, options):
    (tmp_path / "in").write_text(transcripts, options.get("encoding", "utf-8"))
    (tmp_path / "dev").write_text(dev, "utf-8")
    assert loaded(tmp_path / "dev", tmp_path / "in", **options) == WANTED


def test_a_sheet_is_taken_unless_the_workbook_is_the_transcripts(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for sheet, texts in ((book.active, ["山", "川"]), (book.create_sheet("発話"), WANTED[1])):
        for row in [("id", "text"), *zip(WANTED[0], texts, strict=True)]:
            sheet.append(row)
    book.save(dev := tmp_path / "dev.xlsx")
    assert loaded(dev, None, sheet="発話") == WANTED
    assert loaded(dev, dev, sheet="発話")[1] == ["山", "川"]


def test_what_can_be_read_only_once(monkeypatch):
    options = {"id_column": "clip", "text_column": "clean", "reading_column": "kana"}
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(NAMED.encode())))
    assert loaded("-", None, **options) == WANTED
    rows = ({"clip": name, "clean": text} for name, text in zip(*WANTED, strict=True))
    assert loaded(rows, None, **options) == WANTED
    assert loaded(dict(zip(*WANTED, strict=True)), None, **options) == WANTED


@pytest.mark.parametrize("has_model", [True, False])
def test_the_id_column_keeps_dev_and_eval_out(example, example_model, tmp_path, has_model):
    def renamed(name):
        text = (example / name).read_text("utf-8")
        assert text.startswith("id\t")
        (tmp_path / name).write_text("clip" + text[2:], "utf-8")
        return tmp_path / name

    sources = list(map(renamed, ("transcripts.tsv", "dev.tsv", "eval.tsv")))
    given = {"dev": sources[1], "eval": sources[2], "read_options": jvs.ReadOptions(id_column="clip")}
    header, *lines = sources[2].read_text("utf-8").splitlines()
    (tmp_path / "heard").write_text("\n".join([header, *lines[::-1]]), "utf-8")
    lists = example / "eval.nbest.tsv" if has_model else tmp_path / "heard"
    model = example_model if has_model else None
    result = jvs.adapt(sources, tmp_path / "out", model=model, eval_lattices=lists, **given)
    assert result.corpus["sentences"] == 30 and list(result.corpus["left_out"]) == ["excluded_by_id"]
    assert has_model or result.baseline.cer == 0
    summary = jvs.build_corpus(
        sources, tmp_path / "c", exclude=sources[2], read_options=given["read_options"]
    )
    assert summary.left_out["excluded_by_id"] == 10


@pytest.mark.parametrize(
    ("dev", "heard", "cause"),
    [
        ("id\tx\ty\nq1\ta\tb\n", USUAL, "name it with --text-column; a table with the columns id and text"),
        (USUAL, "id\tx\ty\nq1\ta\tb\n", "is the text; a table with the columns id and text"),
        (USUAL, "id\ttext\nz\t雨\n", "name the ids' column with --id-column"),
        (USUAL + "q1\t山\n", USUAL, "needs a rank column)"),
    ],
)
def test_errors_name_only_the_options_of_adapt(example, tmp_path, dev, heard, cause):
    (tmp_path / "dev").write_text(dev, "utf-8")
    (tmp_path / "heard").write_text(heard, "utf-8")
    with pytest.raises(jvs.InputError) as raised:
        jvs.adapt(
            example / "dev.tsv", tmp_path / "out", dev=tmp_path / "dev", dev_lattices=tmp_path / "heard"
        )
    both = f"{for_command_line(raised.value.message)} {raised.value}"
    assert cause in both and not any(name in both for name in ("--ref", "--hyp", "--join", "_options"))
