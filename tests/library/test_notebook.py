"""A notebook's standard output takes text, and has no buffer for bytes."""

import io
from contextlib import redirect_stdout

import pytest

import jvs


def test_results_are_printed(run, queries):
    with redirect_stdout(io.StringIO()) as shown:
        jvs.normalize_file(queries)
    assert shown.getvalue() == run("normalize", queries).stdout


def test_a_workbook_is_refused(normalizer, queries):
    with redirect_stdout(io.StringIO()), pytest.raises(jvs.OutputError, match="only text"):
        jvs.normalize_file(queries, to="xlsx")
