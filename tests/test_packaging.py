import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parent.parent


def test_the_wheel_does_the_same_job(run, queries, tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    assert (tmp_path / "site" / "jvs" / "py.typed").exists()
    program = "import jvs.cli, jvs.text.tables as t; print(t.FOLDER); jvs.cli.main()"
    command = [sys.executable, "-c", program, "normalize", queries, "--html", "page.html"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site"), "PYTHONUNBUFFERED": "1"}
    folder, output = subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8").split(
        "\n", 1
    )
    assert Path(folder) == tmp_path / "site" / "jvs" / "dictionaries"
    assert output == run("normalize", queries).stdout
