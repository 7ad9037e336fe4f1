"""What CONTRIBUTING.md cites exists, and its examples fit today's code."""

import ast
import re
from pathlib import Path

import pytest

import jvs
from jvs.formats.transcripts.registry import FORMATS
from jvs.normalization.rules.grammar import Grammar
from jvs.scoring import metrics

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
EXAMPLES = dict(re.findall(r"[Ww]rite\s+`(\S+)`:\n\n```python\n(.*?)```", PAGE, re.DOTALL))
CITED = sorted(set(re.findall(r"`((?:jvs|tests|docs|dictionaries)/[^`\s]*)`", PAGE)) - EXAMPLES.keys())


def definitions(scope):
    found = {node.name: node for node in scope.body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    assignments = (node for node in scope.body if isinstance(node, ast.Assign))
    return found | {ast.unparse(node.targets[0]): node for node in assignments}


def test_cited_files_and_names_exist():
    assert len(CITED) > 50
    for cited in CITED:
        path, _, name = cited.partition("::")
        assert (ROOT / path).exists(), cited
        if name:
            scope = ast.parse((ROOT / path).read_bytes())
            for part in name.split("."):
                assert (scope := definitions(scope).get(part)), cited


def test_the_lines_that_a_recipe_edits_are_there():
    edits = re.findall(r"`([\w/.]+)::\w+`(?:(?!```|::).)*((?:```diff\n[^`]*```\s*)+)", PAGE, re.DOTALL)
    assert len(edits) == len(EXAMPLES) == 4
    for path, diff in edits:
        lines = (ROOT / path).read_text("utf-8").splitlines()
        assert [line for line in re.findall(r"(?m)^[ -](.*)", diff) if line not in lines] == []


def example(name):
    (path,) = (path for path in EXAMPLES if Path(path).stem == name)
    assert (ROOT / path).parent.is_dir()
    names = {}
    exec(EXAMPLES[path], names)
    return names


def test_the_format_reads_its_lines(monkeypatch, tmp_path):
    monkeypatch.setitem(FORMATS, "festival", example("festival")["FORMAT"])
    (tmp_path / "prompts").write_text('( a1 "東京都" )\n地図\n', "utf-8")
    good, bad = jvs.read_transcripts(tmp_path / "prompts", format="festival")
    assert good == jvs.Transcript("a1", "東京都")
    assert bad.problem.startswith("line 2 is not a prompt")


def test_the_metric_counts(monkeypatch):
    monkeypatch.setattr("jvs.scoring.metrics.ser_orthographic.count", example("length_error")["count"])
    assert eval(re.search(r"\+ +(Metric\(.*\)),", PAGE)[1], vars(metrics)).name == "length_error"
    score = jvs.score(["東京都", "駅"], ["京", "駅前"], metrics="ser_orthographic")
    assert score.rates["ser_orthographic"].errors == 3


@pytest.mark.parametrize(("is_wanted", "count"), [(None, 2), (lambda surface, *_: surface == "月見里", 1)])
def test_the_dictionary_gives_its_words(is_wanted, count):
    words = list(example("places")["SOURCE"].read(is_wanted))
    assert (len(words), words[0].surface, words[0].pronunciation) == (count, "月見里", "ツキナシノサト")


def test_the_rule_compiles():
    grammar = Grammar()
    example("laughter")["add_laughter"](grammar)
    assert grammar.first_characters() == {"w"}
    assert len(grammar.compile()[0].entries) == 10
