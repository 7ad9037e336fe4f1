"""No input is read without bound, and gzip's damage is placed."""

import gzip
import io
import json
import random
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import jvs
from jvs.decoding.hmmdefs import read_hmmdefs
from jvs.formats.files.limits import DEEPEST_JSON, MEGABYTE, Limit
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import open_input
from jvs.jobs.hypothesis_files import Wanted, read_hypothesis_file
from jvs.units.inventory import load_inventory

FIXTURES = Path(__file__).parents[1] / "fixtures"
ROWS = "".join(f"u{number}\t東京の天気\tトウキョウノテンキ\n" for number in range(9000))
CUE = "1\n00:00:01,000 --> 00:00:02,000\n東京\n\n"


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(Limit, "bytes", property(lambda limit: MEGABYTE))


def rows(path):
    return list(jvs.read_transcripts(path))


def to_correct(path):
    with ExitStack() as resources:
        return read_hypothesis_file(path, jvs.ReadOptions(), Wanted(), resources)


def as_utf8(path):
    with open_input(path) as stream:
        return list(TextInput(stream).utf8_chunks())


def error_of(read, path):
    with pytest.raises(jvs.InputError) as raised:
        read(path)
    return raised.value


@pytest.mark.parametrize("read", [rows, to_correct, as_utf8, read_hmmdefs, load_inventory])
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "\n"), ("cp932", "\r\n"), ("utf-8", "\r"), ("utf-16", "\n")]
)
def test_a_long_line_is_named(write, small_limits, read, encoding, line_end):
    text = ROWS.replace("\n", line_end) + "雨" * 3 * MEGABYTE + line_end + ROWS
    error = error_of(read, write(gzip.compress(text.encode(encoding), 1)))
    assert (error.kind, error.line) == ("too_large", 9001)
    assert "longer than 1 MB" in str(error)


def test_a_day_on_one_line_passes(write):
    day = "東京の天気は雨です。" * 100_000
    assert [row.text for row in rows(write(day + "\n"))] == [day]


def test_the_variable_raises_limits_and_never_lowers_them(monkeypatch):
    limit = Limit(128, "", "")
    for value, megabytes in (("500", 500), ("1", 128), ("", 128)):
        monkeypatch.setenv("JVS_INPUT_LIMIT_MB", value)
        assert limit.bytes == megabytes * MEGABYTE
    monkeypatch.setenv("JVS_INPUT_LIMIT_MB", "2GB")
    with pytest.raises(jvs.InputError, match="whole number of megabytes"):
        _ = limit.bytes


@pytest.mark.parametrize("read", [rows, to_correct])
@pytest.mark.parametrize(
    ("start", "line"),
    [
        ("[\n", '{"text": "東京"},\n'),
        ("", CUE),
        ("WEBVTT\n\n", CUE.replace(",", ".")),
        ("", "[00:01.000 --> 00:02.500] 東京\n"),
    ],
)
def test_what_is_read_whole_is_bounded(write, small_limits, read, start, line):
    error = error_of(read, write(start + line * 100_000))
    assert error.kind == "too_large" and "read whole" in str(error)
    assert error.line == pytest.approx(MEGABYTE / len(line.encode()) * line.count("\n"), rel=0.15)


def test_a_table_has_no_limit(write, small_limits):
    assert len(rows(write(ROWS * 4))) == to_correct(write(ROWS * 4)).size == 36000


def nested(levels):
    return "[" * levels + "]" * levels


@pytest.mark.parametrize("levels", [DEEPEST_JSON, 900, 100_000])
@pytest.mark.parametrize(
    "start", ['{"text": "雨"', '{"id": "c", "supervisions": [{"id": "s", "text": "雨"}]']
)
def test_a_deep_json_line_is_a_problem_of_its_row(write, levels, start):
    first, second = rows(
        write(f'{start}, "x": {nested(DEEPEST_JSON - 1)}}}\n{start}, "x": {nested(levels)}}}\n')
    )
    assert first.problem is None and second.problem.startswith("line 2 ")
    json.dumps(first.extras)


@pytest.mark.parametrize("read", [rows, to_correct])
@pytest.mark.parametrize("levels", [DEEPEST_JSON - 1, 900, 100_000])
def test_a_deep_json_document_is_refused(write, read, levels):
    document = '[\n{"text": "雨"},\n{"text": "駅", "x": %s}\n]\n'
    read(write(document % nested(DEEPEST_JSON - 2)))
    error = error_of(read, write(document % nested(levels)))
    assert error.line == 3 and "at most 100 levels" in str(error)


def workbook_with(old, new):
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["text", "reading"], ["東京", "トウキョウ"], ["雨", "アメ"]):
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old in data for data in parts.values())
        for name, data in parts.items():
            target.writestr(name, data.replace(old, new))
    return changed.getvalue()


def test_a_workbook_is_measured_before_it_is_unpacked(write, small_limits):
    path = write(
        workbook_with(b">reading<", b">" + random.Random(0).randbytes(MEGABYTE).hex().encode() + b"<")
    )
    assert "this workbook unpacks to more than 1 MB" in str(error_of(rows, path))


def test_one_endless_cell_is_refused(write):
    path = write(workbook_with(b">reading<", b">" + b"a" * 33 * MEGABYTE + b"<"))
    assert "packs over 100 to 1" in str(error_of(rows, path))


def test_a_row_number_beyond_excel_is_refused(write):
    error = error_of(rows, write(workbook_with(b'<row r="3"', b'<row r="2000000000"')))
    assert error.line == 3 and "beyond Excel's last" in str(error)


def test_a_huge_parquet_cell_is_refused(tmp_path, small_limits):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    table = arrow.table({"text": ["雨", "駅" * MEGABYTE]})
    parquet.write_table(table, tmp_path / "a.parquet", row_group_size=1)
    assert error_of(rows, tmp_path / "a.parquet").kind == "too_large"


def test_scores_are_bounded(tmp_path, write, small_limits):
    def fault(path):
        (why,) = jvs.decode(path, tmp_path / "out", graph=FIXTURES / "graph-format-1").faults.values()
        return why

    np.savez_compressed(tmp_path / "a.npz", u=np.zeros((MEGABYTE, 6), np.float32))
    assert "unpacks to more than 1 MB" in fault(tmp_path / "a.npz")
    assert "over 1 MB of text" in fault(write("u [\n" + "0 0 0 0 0 0\n" * MEGABYTE, "a.ark"))
    for content in (b"u [ " + b"0 " * MEGABYTE, b"RIFF" + bytes(3 * MEGABYTE)):
        assert error_of(fault, write(gzip.compress(content), "a.gz")).kind == "too_large"


def test_a_cut_gzip_file_names_the_first_line_that_is_lost(write):
    packed = gzip.compress(ROWS.encode())[:9000]
    left = zlib.decompressobj(31).decompress(packed)
    error = error_of(rows, write(packed))
    assert error.line == left.count(b"\n") + 1 and f"cut short after {len(left):,} bytes" in str(error)


def test_what_follows_gzip_data_is_placed(write):
    error = error_of(rows, write(gzip.compress(ROWS.encode()) + b"u\t\xe9\x9b\xa8\n"))
    assert error.line == 9001 and "followed by something else" in str(error)


def test_any_changed_byte_of_a_gzipped_lm_is_blamed_on_gzip(write, example):
    packed, rng = (
        gzip.compress((example / "baseline.arpa").read_bytes() + b"\n" * 2 * MEGABYTE),
        random.Random(0),
    )
    for at in rng.sample(range(10, len(packed) - 3000), 25):
        damaged = packed[:at] + bytes([packed[at] ^ 0x10]) + packed[at + 1 :]
        assert "the gzip data" in str(error_of(jvs.lm.load, write(damaged)))
