"""Give every text input of every command a 1.5 MB gzip file that holds one line of 1.5 GB.

Each run has 4 GB of address space. It must fail with a message that names the line, and leave the output of
an earlier run as it was. Linux only.

    python scripts/measure_limits.py [--start TEXT] [--filling TEXT] [--only WORDS]
"""

import argparse
import gzip
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
# Each argument that is a file is replaced in turn. Some commands make what later ones read.
COMMANDS = [
    "model build --lexicon lexicon.txt --lm baseline.arpa -o model",
    "model build --learn transcripts.tsv --user-dict terms.tsv -o out-learned",
    "normalize transcripts.tsv --corrections corrections.csv -o out.tsv",
    "normalize kaldi.txt --readings kaldi-readings.txt -o out.tsv",
    "corpus transcripts.tsv --exclude eval.tsv -o out-corpus",
    "corpus dev.tsv --agree dev.nbest.tsv -o out-corpus",
    "adapt transcripts.tsv --model model --dev dev.tsv --dev-lattices dev.nbest.tsv -o out-adapted",
    "adapt transcripts.tsv --words terms.tsv --eval eval.tsv --eval-lattices eval.nbest.tsv -o out-domain",
    "correct eval.nbest.tsv --text transcripts.tsv --words terms.tsv -o out.tsv",
    "score eval.tsv eval.nbest.tsv --utterances out.tsv",
    "rescore eval.nbest.tsv --lm baseline.arpa --old-lm baseline.arpa --words words.txt -o out.tsv",
    "lm train corpus.txt --vocabulary words.txt -o out.arpa",
    "lm mix baseline.arpa baseline.arpa --dev corpus.txt -o out.arpa",
    "lm ppl baseline.arpa corpus.txt",
    "lm prune baseline.arpa -o out.arpa",
    "lm convert baseline.arpa -o out.jvslm",
    "graph build --model model --tokens tokens.txt -o graph",
    "graph build --model model --am hmmdefs --hmm-list hmm.list --htk-config htk.conf -o out-graph",
    "decode scores.ark --graph graph -o out.tsv",
    "align scores.ark eval.tsv --graph graph -o out.ctm",
    "units learn corpus.txt --method mdl --size 200 -o units",
    "units apply units corpus.txt -o out.txt",
    "units restore units corpus.txt --lm baseline.arpa -o out.txt",
    "units compare corpus.txt units --held-out corpus.txt",
    "kws index eval.nbest.tsv --words words.txt -o index",
    "kws confusions eval.tsv eval.nbest.tsv -o confusions.tsv",
    "kws search index keywords.tsv --confusions confusions.tsv -o hits.tsv",
    "kws score hits.tsv eval.tsv --keywords keywords.tsv --ecf ecf.xml",
    "catalog index transcripts.tsv --units units -o catalog",
    "catalog search catalog eval.tsv --answers answers.tsv -o out.tsv",
]
SMALL_FILES = {
    "terms.tsv": "星降台\tキララダイ\n",
    "kaldi.txt": "u1 東京\n",
    "kaldi-readings.txt": "u1 トウキョウ\n",
    "words.txt": "<eps> 0\n東京 1\n",
    "answers.tsv": "1\t1\n",
    "ecf.xml": '<ecf><excerpt audio_filename="a" channel="1" tbeg="0" dur="900" source_type="cts"/></ecf>\n',
    "hmmdefs": '~o <VECSIZE> 1<USER><DIAGC>\n~h "a" <BEGINHMM> <NUMSTATES> 3\n'
    "<STATE> 2 <MEAN> 1 0 <VARIANCE> 1 1 <TRANSP> 3 0 1 0 0 0.5 0.5 0 0 0 <ENDHMM>\n",
    "hmm.list": "a\n",
    "htk.conf": "NUMCHANS = 24\n",
}


class Answer(NamedTuple):
    status: int
    seconds: float
    megabytes: float
    message: str


def write_long_line(path: Path, start: str, filling: str) -> None:
    block = gzip.compress(filling.encode() * ((1 << 24) // len(filling.encode())))
    path.write_bytes(gzip.compress(start.encode()) + block * 90 + gzip.compress(b"\n"))


def answer(arguments: list[str], folder: Path) -> Answer:
    started = time.perf_counter()
    process = subprocess.Popen(
        ["sh", "-c", 'ulimit -v 4000000; exec "$@"', "sh", sys.executable, "-m", "jvs", *arguments],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    assert process.stderr
    said = process.stderr.read().splitlines() or [""]
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    message = next((line for line in said if "long.gz" in line), said[-1])
    return Answer(os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss / 1024, message)


def files_in(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--start", default="", help="what comes before the long line's filling")
    parser.add_argument("--filling", default="あ")
    parser.add_argument("--only", default="", help="measure the commands that start with these words")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    answers, failures = [], 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for examples in ("examples", "examples/decode", "examples/adapt"):
            for path in filter(Path.is_file, (ROOT / examples).iterdir()):
                shutil.copy(path, folder)
        for file, text in SMALL_FILES.items():
            (folder / file).write_text(text, encoding="utf-8")
        write_long_line(folder / "long.gz", options.start.replace("\\n", "\n"), options.filling)
        for command in COMMANDS:
            words = command.split()
            answer(words, folder)
            earlier = files_in(folder)
            for at, word in enumerate(words if command.startswith(options.only) else ()):
                if at and (folder / word).is_file() and words[at - 1] not in ("-o", "--utterances"):
                    arguments = [*words[:at], "long.gz", *words[at + 1 :]]
                    answers.append(got := answer(arguments, folder))
                    is_good = got.status == 2 and ", line " in got.message and files_in(folder) == earlier
                    if not (is_good and got.seconds < 15 and got.megabytes < 1000):
                        failures += 1
                        print(" ".join(arguments), got, sep="\n    ", flush=True)
                        earlier = files_in(folder)
    slowest, largest = max(one.seconds for one in answers), max(one.megabytes for one in answers)
    print(f"{len(answers) - failures} of {len(answers)} pass; at most {slowest:.1f} s, {largest:.0f} MB")


if __name__ == "__main__":
    main()
