"""A file cut at any lines gives the rows of the whole file. This needs no Spark."""

import random
from contextlib import ExitStack
from itertools import pairwise

import pytest

import jvs
from jvs.cluster.blocks import Run, Size, _cut_apart
from jvs.cluster.sources import SparkSource
from jvs.cluster.text_blocks import line_count, open_text, shift_lines
from jvs.formats.transcripts.reader import open_transcripts

pyarrow = pytest.importorskip("pyarrow")
CELLS = [
    "雨",
    "雨",
    "表",
    '"a\nb"',
    '"\n\n\n""\n"',
    '"駅',
    '駅"',
    '""',
    ' "山\r\n" ',
    "\udcff\udcfe",
    "",
    "a\rb",
]
LINES = {
    "csv": ("id,text,reading\n", "u{0},{1},{2}\r\n"),
    "tsv": ("id\ttext\treading\tnote\n", "u{0}\t{1}\tアメ\t{2}\n"),
    "txt": ("\ntext\n", "{1}\n"),
    "jsonl": ('{"text": "雨"}\n', '{{"text": "{1}", "key{0}": 1}}\n'),
    "trn": (";; a note\n", "{1} (u{0})\n"),
}


def described(batches):
    placed = (pair for rows in batches for pair in zip(rows.lines, rows, strict=True))
    return [(line, row.text, row.reading, row.extras, row.problem) for line, row in placed]


def in_runs(path, runs):
    source = SparkSource(None, pyarrow.record_batch([runs[:1]], names=["value"]), None, False, str(path))
    with ExitStack() as resources:
        _, parser = open_text(source, jvs.ReadOptions(encoding="utf-8"), str(path), resources)
    sizes = [Size(Run("", 0, at), 0, 0, 0, parser.edges(data)) for at, data in enumerate(runs)]
    for first, *others in _cut_apart(sizes):
        for other in others:
            runs[first.number] += runs[other.number]
            runs[other.number] = b""
    lines = 0
    for at, data in enumerate(runs):
        for rows in parser.parse(data, str(path), at == 0):
            shift_lines(rows, lines)
            yield rows
        lines += line_count(data)


@pytest.mark.parametrize("extension", LINES)
def test_any_cut_gives_the_same_rows(tmp_path, extension):
    (header, line), path = LINES[extension], tmp_path / f"in.{extension}"
    for seed in range(25):
        rng = random.Random(seed)
        cells = ["雨"] * 4 + rng.sample(CELLS, 4)
        text = header + "".join(line.format(at, *rng.choices(cells, k=2)) for at in range(30))
        path.write_bytes(data := text.encode("utf-8", "surrogateescape"))
        lines = [one + b"\n" for one in data.split(b"\n")[:-1]]
        cuts = [0, *sorted(rng.sample(range(2, len(lines)), rng.randint(1, 28))), len(lines)]
        runs = [b"".join(lines[start:end]) for start, end in pairwise(cuts)]
        with open_transcripts(path, jvs.ReadOptions(encoding="utf-8")) as reader:
            assert described(in_runs(path, runs)) == described(reader.batches()), seed
