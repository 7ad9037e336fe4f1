"""jvs score."""

import json
from collections.abc import Callable
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.options import F
from jvs.cli.output_names import misnamed
from jvs.cli.terminal import quiet_on_closed_pipe, say, show
from jvs.scoring.metrics import BY_NAME, DEFAULT_METRICS

_SIDE_OPTIONS = {
    "format": ("NAME", "format, if not detected"),
    "text-column": ("NAME", "column of spellings"),
    "reading-column": ("NAME", "column of readings"),
    "readings": ("FILE", "readings for Kaldi text"),
}
# Each of these, and --header, can also be given for both sides at once.
_SHARED_OPTIONS = {
    "encoding": ("NAME", "encoding"),
    "id-column": ("NAME", "column of ids"),
    "sheet": ("NAME", "sheet"),
}
_SHARED = ("encoding", "id_column", "header", "sheet")


def _side(prefix: str, whose: str, table: dict[str, tuple[str, str]]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for name, (metavar, meaning) in reversed(table.items()):
            command = click.option(f"--{prefix}-{name}", metavar=metavar, help=f"The {whose} {meaning}.")(
                command
            )
        return command

    return decorate


@click.command(short_help="Score recognizer output: SER, CER and more.")
@click.argument("references", metavar="REF")
@click.argument("systems", metavar="[HYP]...", nargs=-1)
@click.option(
    "--metrics",
    metavar="LIST",
    help=f"From {', '.join(BY_NAME)}, or all.  [default: {','.join(DEFAULT_METRICS)}]",
)
@click.option("--ignore-fillers", is_flag=True, help="Fillers, fragments and optional words do not count.")
@click.option("--raw", is_flag=True, help="Compare the characters as they are, spaces and punctuation too.")
@click.option("--identical-kana", is_flag=True, help="Readings match only if their kana are the same.")
@click.option("--join", is_flag=True, help="Join the rows of each recording, however the sides cut it.")
@click.option("--by", metavar="COLUMN", multiple=True, help="Break the rates down by a column of REF.")
@options.as_json
@click.option("--utterances", metavar="FILE", help="Write each utterance's counts as TSV.")
@click.option("--alignments", metavar="FILE", help="Write the alignments that have errors; - shows them.")
@click.option("--html", metavar="FILE", help="Write a report as one page.")
@click.option("--strict", is_flag=True, help="Exit 1 if a hypothesis is missing or has no reference.")
@options.model
@click.option(
    "--resamples",
    type=int,
    default=1000,
    show_default=True,
    metavar="N",
    help="For intervals and tests; 0 for none.",
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="Of the resampling.")
@click.option("-j", "--jobs", type=int, metavar="N", help="Threads to use.  [default: the cores, up to 4]")
@_side("ref", "references'", _SIDE_OPTIONS)
@_side("hyp", "hypotheses'", _SIDE_OPTIONS)
@options.encoding
@options.id_column
@options.header
@options.sheet
@_side("ref", "references'", _SHARED_OPTIONS)
@click.option("--ref-header/--no-ref-header", default=None, help="Whether the references have a header.")
@_side("hyp", "hypotheses'", _SHARED_OPTIONS)
@click.option("--hyp-header/--no-hyp-header", default=None, help="Whether the hypotheses have a header.")
def score(references: str, systems: tuple[str, ...], as_json: bool, strict: bool, **given: Any) -> None:
    """Score each HYP against REF, and test the later ones against the first.

    Without HYP, REF holds both sides, as a NeMo manifest with pred_text does.

    \b
      jvs score reference.tsv whisper.txt
      jvs score reference.tsv old.trn new.trn --by speaker --html report.html
    """
    from jvs.cli.shared_options import SideFiles, share_options
    from jvs.reports.score_tables import describe

    shared = {name: given.pop(name) for name in _SHARED}
    fields = [name.replace("-", "_") for name in (*_SIDE_OPTIONS, *_SHARED)]
    reference, hypothesis = (
        jvs.ReadOptions(**{name: given.pop(f"{side}_{name}") for name in fields}) for side in ("ref", "hyp")
    )
    sides = SideFiles("references", [references], reference), SideFiles("hypotheses", systems, hypothesis)
    (reference, hypothesis), notices = share_options(shared, sides)
    say(*notices)
    on_stdout = [name for name in ("utterances", "alignments", "html") if given[name] == "-"]
    if as_json and on_stdout:
        raise jvs.InputError(
            f"--json and --{on_stdout[0]} are both standard output; name a file for the second"
        )
    with quiet_on_closed_pipe():
        comparison = jvs.compare_systems(
            references, systems, reference_options=reference, hypothesis_options=hypothesis, **given
        )
    say(*comparison.notices, *misnamed(given["utterances"], given["alignments"]))
    if as_json:
        show(json.dumps(comparison.to_dict(), ensure_ascii=False))
    elif "utterances" in on_stdout or "html" in on_stdout:
        say(describe(comparison))
    else:
        show(describe(comparison))
    if strict and any(system.missing or system.unused for system in comparison.systems):
        raise SystemExit(1)
