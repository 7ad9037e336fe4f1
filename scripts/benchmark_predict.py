"""Time predicting readings against MeCab and haqumei, whole process, from a file to a file.

.venv/bin/pip install haqumei==0.12.3
.venv/bin/python scripts/benchmark_predict.py chat.txt.gz
"""

import argparse
import gzip
import shutil
import sys
import tempfile
from pathlib import Path

from timing import JVS, compare, machine, run

_EACH_LINE = """
with open(sys.argv[1], encoding="utf-8") as rows, open(sys.argv[2], "w", encoding="utf-8") as out:
    for number, row in enumerate(rows, 1):
        text = row.rstrip("\\n")
        out.write(f"{number}\\t{text}\\t{read(text)}\\n")
"""
PEERS = {
    "MeCab": r"""
import sys, fugashi, unidic_lite
folder = unidic_lite.DICDIR
formats = r'-O "" -F "%m:%f[17]\s" -U "%m:\s" -E ""'
read = fugashi.GenericTagger(f'-r "{folder}/mecabrc" -d "{folder}" {formats}').parse
""",
    "haqumei": "import sys, haqumei\nread = haqumei.Haqumei().g2k\n",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("text", type=Path, help="one sentence a line")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        text, output = Path(name, "text.txt"), Path(name, "output.tsv")
        with (
            (gzip.open if arguments.text.suffix == ".gz" else open)(arguments.text, "rb") as source,
            text.open("wb") as copy,
        ):
            shutil.copyfileobj(source, copy)
        run([*JVS, "normalize", "--text", "東京"])  # fill the cache
        commands = {
            peer: [sys.executable, "-c", PEERS[peer] + _EACH_LINE, text, output] for peer in arguments.peers
        }
        commands["jvs"] = [*JVS, "normalize", text, "--format", "text", "-o", output, "--jobs", "1"]
        results = compare(commands, arguments.repeats)
    print(machine())
    for label, (seconds, peak) in results.items():
        ratio = seconds / results["jvs"].seconds
        print(f"{label:8} {seconds:6.2f} s  {peak:4.0f} MB  jvs's rate is {ratio:.2f} times")


if __name__ == "__main__":
    main()
