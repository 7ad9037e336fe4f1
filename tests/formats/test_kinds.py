"""The reader's errors, problems and notices: their kinds, and their wording for each caller."""

import pytest

import jvs
from jvs.errors import Kind, for_command_line, kind_of, option
from jvs.formats.transcripts.reader import open_transcripts
from jvs.formats.transcripts.side_options import for_side
from jvs.lattice.reading import LatticeReader
from jvs.model.user_dictionary import read_user_dictionary

UNCLEAR = "id|名前|住所\n1|山田|東京\n"
DAMAGED = "text\treading\n東京\tトウキョウ\n京都\tキョウト\n大阪\tオオサカ\n".encode() + b"\xff\t\xff\n"


@pytest.mark.parametrize(
    ("content", "options", "kind", "python", "command_line"),
    [
        (UNCLEAR, {}, "columns", "with text_column=", "with --text-column"),
        (UNCLEAR, {"id_column": "x"}, "columns", "give id_column= one", "give --id-column one"),
        ('{"a": 1}\n', {}, "columns", "give text_column= one", "give --text-column one"),
        ("東京\n", {"sheet": 1}, "format", "leave out sheet=", "leave out --sheet"),
        ("東京\n", {"format": "parquet"}, "format", "Parquet; leave out format=", "leave out --format"),
        ("東京\n", {"format": "x"}, "format", "give format= one of csj,", "give --format one of csj,"),
        ("東京\n", {"encoding": "x"}, "encoding", "give encoding='utf-8',", "give --encoding utf-8,"),
    ],
)
def test_an_error_has_a_kind_and_two_wordings(read, content, options, kind, python, command_line):
    with pytest.raises(jvs.InputError) as raised:
        read(content, **options)
    error = raised.value
    assert error.kind == kind and python in str(error) and command_line in for_command_line(error.message)


@pytest.mark.parametrize(
    ("content", "options", "kind"),
    [
        (DAMAGED, {}, Kind.ENCODING),
        ("id\ttext\nq1\t東京\nq2\n", {}, Kind.MISSING_TEXT),
        ("東京:トウキョウ 都\n", {"format": "words"}, Kind.MISSING_READING),
        ("id\ttext\nq1\t東京:トウキョウ 都:ト 庁\n", {}, Kind.MISSING_READING),
        ("0001 00000.250-00001.900 L:<雑音>\n", {}, Kind.ONLY_NOISE),
        ("id\ttext\nq1\t東京\nq2\t京都\nq3\t大阪\tonly noise\n", {}, None),
    ],
)
def test_a_rows_problem_has_a_kind(write, content, options, kind):
    *_, last = jvs.read_transcripts(write(content), **options)
    assert last.problem.startswith("line ") and kind_of(last.problem) is kind


def test_problems_of_a_readings_file_keep_their_kinds_out_of_order(write):
    readings = write("q3 オオサカ\nq4 キョウト\nq5 ナラ\n".encode() + b"q1 \xff\n", "readings")
    rows = list(jvs.read_transcripts(write("q1 東京\nq2 京都\nq3 大阪\n"), readings=readings))
    assert [kind_of(row.problem) for row in rows] == [Kind.ENCODING, Kind.MISSING_READING, None]
    assert (
        rows[0].problem == f"{readings}: line 4 has bytes that are not UTF-8; retype it, or check --encoding"
    )


def test_a_reason_is_the_same_from_python_and_the_command_line(write, run, tmp_path):
    jvs.normalize_file(write(DAMAGED), tmp_path / "out.tsv")
    written = (tmp_path / "out.tsv").read_text(encoding="utf-8")
    assert "retype it, or check --encoding" in written and run("normalize", write(DAMAGED)).stdout == written


def test_the_command_line_shows_flags_and_leaves_names_alone(write, run):
    path = write(UNCLEAR.replace("住所", "sheet="), "text_column= --format")
    done = run("normalize", path, "--text-column", "header=False", status=2)
    assert f"{path}, line 1: there is no column 'header=False'; give --text-column one of " in done.stderr
    assert "'sheet='" in done.stderr


@pytest.mark.parametrize("command", ["normalize", "corpus"])
def test_a_notice_has_two_wordings(write, run, tmp_path, command):
    path = write("q1 東京+名詞+トーキョー\nq2 京都+名詞+キョート\n")
    with open_transcripts(path) as reader:
        (notice,) = reader.notices
    assert notice.endswith("give format='text'") and kind_of(notice) is Kind.GUESSED_IDS
    assert "give --format text\n" in run(command, path, "-o", tmp_path / "out").stderr


def test_each_side_of_a_score_has_its_own_options():
    message = (
        "--format: " + option("format", "text") + ", " + option("header", False) + ", " + option("model")
    )
    sided = for_side(message, "hyp")
    assert sided == "--format: hypothesis_options.format='text', hypothesis_options.header=False, model="
    assert for_command_line(sided) == "--format: --hyp-format text, --no-header, --model"


def test_a_missing_user_dictionary_is_missing_whatever_its_name(tmp_path, write):
    with pytest.raises(jvs.InputError, match="no such file") as raised:
        read_user_dictionary(tmp_path / "two-column.tsv", None)
    assert raised.value.kind == "missing_file"
    with pytest.raises(jvs.InputError, match="cannot tell the spellings and readings"):
        read_user_dictionary(write("東京\t首都\n"), None)


def test_only_a_models_encoding_brings_advice_on_converting_it(tmp_path, write):
    with pytest.raises(jvs.InputError) as raised:
        jvs.lm.load(write("no model\n", "--encoding"))
    assert "load takes that keyword" not in str(raised.value)
    with pytest.raises(jvs.InputError, match="load takes that keyword"):
        jvs.lm.load(write("café\nthé\n".encode("cp1252")))


def test_an_unreadable_lattice_is_one_fault_whatever_its_name(tmp_path, write):
    write(b"\x1f\x8b cut short", "a--words.slf")
    (fault,) = LatticeReader(tmp_path)
    assert fault.id == "a--words" and "gzip data is damaged" in fault.problem
