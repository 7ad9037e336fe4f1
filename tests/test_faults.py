"""Every command that writes is killed, interrupted, and given a full disk or a truncated gzip file."""

import gzip
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import jvs

pytestmark = [pytest.mark.skipif(sys.platform == "win32", reason="forks"), pytest.mark.xdist_group("faults")]
FIXTURES = Path(__file__).parent / "fixtures"
# One process that forks for each command, since starting Python takes longer than these do. A limit on
# the size of files makes the fault strike in the middle of a write.
SERVER = """
import json, os, resource, signal, sys
import jvs, jvs.cli
for name in jvs.__all__:
    getattr(jvs, name)
HANDLERS = {"killed": signal.SIG_DFL, "full": signal.SIG_IGN, "interrupted": signal.default_int_handler}
for line in sys.stdin:
    folder, arguments, fault = json.loads(line)
    reader, writer = os.pipe()
    if not (child := os.fork()):
        os.dup2(writer, 1), os.dup2(writer, 2), os.chdir(folder)
        if fault in HANDLERS:
            signal.signal(signal.SIGXFSZ, HANDLERS[fault])
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40))
        sys.argv[1:] = arguments
        jvs.cli.main()
        sys.exit()
    os.close(writer)
    with open(reader) as said:
        print(json.dumps([said.read(), os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])]), flush=True)
"""
# The input that is cut short is marked with @.
COMMANDS = [
    "normalize @transcripts.tsv --review out.csv --html out.html",
    "normalize @transcripts.tsv --to parquet",
    "model build --lexicon lexicon.txt --lm @baseline.arpa",
    "corpus @transcripts.tsv --model model",
    "adapt @transcripts.tsv --model model",
    "adapt @transcripts.tsv",
    "correct @eval.nbest.tsv --text transcripts.tsv --changes out.tsv --html out.html",
    "correct eval.tsv --text @transcripts.tsv",
    "score eval.tsv @eval.tsv --metrics cer --utterances",
    "rescore @eval.nbest.tsv --lm baseline.arpa --lattices out.lattices",
    "lm train @lexicon.txt",
    "lm mix baseline.arpa @baseline.arpa",
    "lm prune @baseline.arpa",
    "lm convert @baseline.arpa -o out.jvslm",
    "graph build --model model --tokens @tokens.txt",
    "decode @scores.ark --graph graph --ctm out.ctm",
    "align scores.ark @eval.tsv --graph graph",
    "units learn @lexicon.txt --method mdl --size 70",
    "units apply units @lexicon.txt --lexicon out.lexicon",
    "units restore @units lexicon.txt",
    "kws index @eval.nbest.tsv",
    "kws search index @keywords.tsv --no-edits",
    "kws confusions eval.tsv @eval.tsv",
    "catalog index @transcripts.tsv",
    "catalog search catalog @eval.tsv",
]


@pytest.fixture(scope="module")
def server(normalizer):
    with subprocess.Popen(
        [sys.executable, "-c", SERVER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:

        def run(folder, arguments, fault=None):
            print(json.dumps([str(folder), arguments, fault]), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield run


@pytest.fixture
def inputs(example, example_model, tmp_path):
    stored = {"index": "keywords", "catalog": "catalog", "units": "units"}
    files = {
        path.name: path for folder in (example, example.with_name("decode")) for path in folder.iterdir()
    }
    for name, path in (
        files | {name: FIXTURES / f"{kind}-format-1" for name, kind in stored.items()}
    ).items():
        (tmp_path / name).symlink_to(path)
    (tmp_path / "model").symlink_to(example_model)
    return tmp_path


def outputs(folder):
    """A file that was replaced, even by the same bytes, has another inode."""
    paths = (path for top in folder.glob("out*") for path in (top, *top.rglob("*")))
    return {path: (path.stat().st_ino, path.stat().st_size, path.stat().st_mtime_ns) for path in paths}


@pytest.mark.parametrize("command", COMMANDS)
def test_earlier_outputs_survive_and_the_cause_is_named(server, inputs, command):
    if "graph" in command or "parquet" in command:
        pytest.importorskip("pynini" if "graph" in command else "pyarrow")
    if "--graph" in command:
        jvs.build_graph(inputs / "graph", model=inputs / "model", tokens=inputs / "tokens.txt")
    words = command.split()
    words += ["out"] if words[-1] == "--utterances" else [] if "-o" in words else ["-o", "out"]
    arguments, (cut,) = [word.lstrip("@") for word in words], (word for word in words if word[0] == "@")
    packed = gzip.compress((inputs / cut[1:]).read_bytes())
    (inputs / cut).write_bytes(packed[: len(packed) * 3 // 4])
    said, code = server(inputs, arguments)
    assert code == 0, said
    earlier, names = outputs(inputs), {*inputs.iterdir()}
    for fault, status, message in (
        ("gzip", 2, "gzip data is cut short"),
        ("full", 2, "jvs: error: cannot write"),
        ("interrupted", 128 + signal.SIGINT, "jvs: interrupted"),
        ("killed", -signal.SIGXFSZ, ""),
    ):
        said, code = server(inputs, words if fault == "gzip" else arguments, fault)
        assert (code, message in said, "Traceback" in said) == (status, True, False), said
        assert earlier and outputs(inputs) == earlier
        assert all(fault == "killed" and path.name[0] == "." for path in {*inputs.iterdir()} - names)


@pytest.mark.parametrize(
    ("name", "opener"),
    [
        ("model-format-1", jvs.model_info),
        ("model-format-2", jvs.model_info),
        ("lm-format-1.jvslm", jvs.lm.load),
        ("graph-format-1", jvs.graph_info),
        ("graph-format-2", jvs.graph_info),
        ("keywords-format-1", jvs.KeywordIndex),
        ("catalog-format-1", jvs.Catalog),
    ],
)
def test_damage_to_any_stored_array_is_found(tmp_path, name, opener):
    folder = shutil.copytree(FIXTURES / name, tmp_path / name)
    for path in (*folder.glob("*.npy"), folder / "jvs.json"):
        data = path.read_bytes()
        for damaged in (data[:-3], data[:-4] + bytes([data[-4] ^ 1]) + data[-3:], b""):
            path.write_bytes(damaged)
            with pytest.raises(jvs.ModelError, match=f"{path.name} is missing or damaged"):
                opener(folder)
        path.write_bytes(data)
    opener(folder)
