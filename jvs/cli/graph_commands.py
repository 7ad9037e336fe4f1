"""jvs graph build, jvs graph info."""

from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted, show_facts


@click.group(short_help="Build and inspect recognition graphs.")
def graph() -> None:
    """Recognition graphs, for `jvs decode` and `jvs normalize --engine fst --graph`."""


@graph.command()
@options.recognizer
@options.output_folder
@click.option("--am", metavar="HMMDEFS", help="An HTK acoustic model in ASCII form.")
@click.option("--hmm-list", metavar="FILE", help="Its list of logical and physical HMMs.")
@click.option("--htk-config", metavar="FILE", help="Its feature settings.  [default: Julius's]")
@click.option(
    "--tokens", metavar="FILE", help="Instead: a neural model's phones, kana or characters, by column."
)
@click.option("--topology", type=click.Choice(["ctc", "hmm"]), help="For --tokens.  [default: ctc]")
@click.option("--weight-bits", type=int, default=8, show_default=True, metavar="N", help="From 1 to 8.")
@click.option(
    "--pause-probability",
    type=float,
    default=0.1,
    show_default=True,
    metavar="P",
    help="Of a pause between words.",
)
@options.encoding
@summarized()
def build(**given: Any) -> tuple[Any, str]:
    """Combine a model's LM and lexicon with an acoustic model's HMMs.

    \b
      jvs graph build --model my-model -o graph --am hmmdefs --hmm-list logicalTri
      jvs graph build --model my-model -o graph --tokens tokens.txt
    """
    built = jvs.build_graph(**given)
    sizes = f"{counted(built.words, 'word')}, {built.states:,} states, {built.arcs:,} arcs"
    return built, f"Wrote {built.path}: {sizes}"


@graph.command()
@click.argument("folder", metavar="DIR")
@options.as_json
def info(folder: str, as_json: bool) -> None:
    """Check a graph and describe it."""
    show_facts(jvs.graph_info(folder), as_json)
