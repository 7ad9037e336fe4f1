"""A folder with a working recognizer and its test sets, for the benchmarks that decode."""

import argparse
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import soundfile
from timing import JVS, Command, Run, machine, run


@dataclass
class Recognizer:
    """What is built goes into `work`, and is used again."""

    folder: Path
    work: Path

    def __post_init__(self) -> None:
        self.work.mkdir(parents=True, exist_ok=True)

    def reference(self, part: str) -> Path:
        return self.folder / part / "reference.tsv"

    def seconds(self, part: str) -> float:
        return sum(soundfile.info(path).duration for path in (self.folder / part / "audio").iterdir())

    def model(self) -> Path:
        if not (self.work / "model").exists():
            files = "--lexicon", self.folder / "lexicon.htkdic.gz", "--lm", self.folder / "baseline.arpa.gz"
            run([*JVS, "model", "build", "-o", self.work / "model", *files])
        return self.work / "model"

    def graph(self) -> Path:
        if not (self.work / "graph").exists():
            self.build_graph(self.model(), "graph")
        return self.work / "graph"

    def build_graph(self, model: Path, name: str, *options: object, program: Command = JVS) -> Run:
        am = self.folder / "acoustic" / "triphone"
        given = "--model", model, "--am", f"{am}.hmmdefs.gz", "--hmm-list", f"{am}.hmmlist", *options
        return run([*program, "graph", "build", "-o", self.work / name, *map(str, given)])

    def decode(self, part: str, graph: Path, *options: object, program: Command = JVS) -> tuple[Path, Run]:
        """On one core."""
        output = Path(tempfile.mkdtemp(prefix=f"{part}-", dir=self.work)) / "hypotheses.tsv"
        given = self.folder / part / "audio", "--graph", graph, "-o", output, *options
        return output, run([*program, "decode", *map(str, given)])


def run_steps(about: str, steps: Sequence[Callable[..., None]], files: Sequence[str] = ()) -> None:
    """Each step takes the recognizer, and then the paths that `files` names."""
    named = {step.__name__.rstrip("_"): step for step in steps}
    parser = argparse.ArgumentParser(description=about, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("recognizer", "work", *files):
        parser.add_argument(name, type=Path)
    parser.add_argument("--only", nargs="+", choices=named, default=list(named))
    given = parser.parse_args()
    print(machine())
    for name in given.only:
        print(name)
        named[name](Recognizer(given.recognizer, given.work), *(getattr(given, file) for file in files))
