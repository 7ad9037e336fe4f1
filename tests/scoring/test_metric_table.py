import json
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import jvs
from jvs.scoring.metrics import METRICS
from jvs.scoring.utterance_scores import COLUMNS

ROOT = Path(__file__).parents[2]
FILES = [ROOT / "examples" / name for name in ("reference.tsv", "system-a.txt", "system-b.trn")]
# Its name starts like SER's and ends like CER's, and must get the denominator of neither.
LINE = '    Metric("ser_length_cer", "length error", Per.OWN_UNIT, is_default=True),\n'
MODULE = """
from jvs.scoring.edits import lengths
from jvs.scoring.pairs import PairCounts

def count(pairs):
    references, hypotheses = lengths(pairs.references.texts), lengths(pairs.hypotheses.texts)
    return PairCounts(abs(references - hypotheses), 2 * references)
"""


def test_a_new_metric_is_one_module_and_one_line(run, tmp_path):
    shutil.copytree(ROOT / "jvs", tmp_path / "jvs")
    shutil.copytree(ROOT / "dictionaries", tmp_path / "dictionaries")
    table = tmp_path / "jvs" / "scoring" / "metrics" / "__init__.py"
    table.write_text(table.read_text("utf-8").replace("METRICS = (\n", f"METRICS = (\n{LINE}"), "utf-8")
    table.with_name("ser_length_cer.py").write_text(MODULE)

    def score(*arguments):
        return run("score", *arguments, cwd=tmp_path).stdout

    assert score("--help").count("ser_length_cer") == 2  # a choice and a default
    arguments = (*FILES, "--metrics", "ser_length_cer")
    assert score(*arguments, "--html", "page.html", "--utterances", "rows.tsv").count("length error") == 3
    assert (tmp_path / "page.html").read_text("utf-8").count("length error") == 2
    header = (tmp_path / "rows.tsv").read_text("utf-8").splitlines()[0]
    assert header.endswith("\tser_length_cer_errors\tser_length_cer_total")
    result = json.loads(score(*arguments, "--json"))
    assert result["systems"][1]["ser_length_cer"] == 8 / 168
    assert [one["metric"] for one in result["differences"]] == ["ser_length_cer"]
    program = "import jvs; print(jvs.score(['abcd'], ['ab'], metrics='ser_length_cer').ser_length_cer)"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True) == "0.25\n"


def test_no_metric_takes_a_name_that_is_in_use():
    columns = [*COLUMNS, *(name for metric in METRICS for name in metric.column_names)]
    keys = [field.name for field in fields(jvs.Score)] + ["errors", "totals", "intervals", "all"]
    keys += [metric.name for metric in METRICS]
    assert len(set(columns)) == len(columns) and len(set(keys)) == len(keys)


def test_a_metric_does_not_depend_on_which_others_are_measured():
    together = jvs.score(FILES[0], FILES[2], metrics="all").rates
    assert {name: jvs.score(FILES[0], FILES[2], metrics=name).rates[name] for name in together} == together
