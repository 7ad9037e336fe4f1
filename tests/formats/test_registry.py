"""A format's record is all that detection, the command line and Spark need to know of it."""

import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

import jvs
from jvs.cli import app
from jvs.formats import transcripts
from jvs.formats.transcripts.detection import path_format
from jvs.formats.transcripts.format_types import BinaryFormat, PathFormat, TextFormat
from jvs.formats.transcripts.records import Row, Source, gather, parse_lines
from jvs.formats.transcripts.registry import FORMATS


@pytest.fixture
def register():
    """Put a format ahead of the others, for one test."""
    before = dict(FORMATS)

    def register(format):
        FORMATS.clear()
        FORMATS.update({format.name: format} | before)

    yield register
    FORMATS.clear()
    FORMATS.update(before)


def test_every_format_is_registered_and_documented():
    modules = pkgutil.iter_modules(transcripts.__path__, f"{transcripts.__name__}.")
    declared = [getattr(importlib.import_module(module.name), "FORMAT", None) for module in modules]
    assert sorted(format.name for format in declared if format) == sorted(FORMATS)
    page = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf-8")
    assert [name for name in FORMATS if f"\n| `{name}` |" not in page] == []
    assert list(FORMATS)[-1] == "text"


def test_a_new_text_format_is_detected_named_and_offered(register, read):
    def open_arrows(text, options):
        return Source(parse_lines(text, lambda line: Row(*line.split("→"))), has_ids=True)

    register(
        TextFormat(
            name="arrows", recognises=lambda lines: "→" in lines[0], open=open_arrows, extensions=(".arr",)
        )
    )
    assert read("a→東京\n") == [("a", "東京", "")]
    assert read("a→東京\n", "a.csv") == [("1", "a→東京", "")]
    assert read("a→東京\n", "a.csv", format="arrows") == read("a→東京\n", "a.arr") == [("a", "東京", "")]
    with pytest.raises(jvs.InputError, match="the arrows format has no columns"):
        read("a→東京\n", "a.arr", text_column=1)
    command = app.commands["normalize"]
    assert "arrows," in command.get_help(click.Context(command))


def test_a_new_binary_format_is_detected(register, read):
    def open_packed(stream, options, resources):
        return Source(gather([(1, Row("", stream.read(100)[2:].decode()), 0)]))

    register(
        BinaryFormat(name="packed", recognises=lambda stream: stream.peek(2) == b"\1\2", open=open_packed)
    )
    assert read(b"\1\2" + "東京".encode()) == [("1", "東京", "")]
    with pytest.raises(jvs.InputError, match="not a workbook"):
        read(b"\1\2", sheet=1)


def test_a_new_format_may_be_a_folder(register, read, tmp_path):
    folder = PathFormat(
        name="shelf",
        description="a folder",
        recognises=lambda path: Path(path).is_dir(),
        open=lambda path, options, resources: Source(iter(())),
    )
    register(folder)
    assert (path_format(tmp_path), path_format("-")) == (folder, None)
    with pytest.raises(jvs.InputError, match="this is not a folder"):
        read("東京\n", format="shelf")


@pytest.mark.parametrize(
    ("arguments", "loads_formats"), [(["--help"], False), (["normalize", "--help"], True)]
)
def test_help_loads_no_heavy_library(arguments, loads_formats):
    script = f"import sys, jvs.cli; jvs.cli.app({arguments}, standalone_mode=False); print(*sys.modules)"
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    modules = set(shown.splitlines()[-1].decode().split())
    assert not modules & {"numpy", "pyarrow", "openpyxl"}
    assert ("jvs.formats.transcripts.registry" in modules) is loads_formats
