"""jvs decode, jvs align."""

from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted

_graph = click.option("--graph", metavar="DIR", required=True, help="A folder made by `jvs graph build`.")
_frame_seconds = click.option(
    "--frame-seconds", type=float, metavar="S", help="A score matrix's frame shift.  [default: 0.01]"
)
_summarized = summarized("any utterance gives nothing")


@click.command(short_help="Recognize audio, or a neural model's scores.")
@click.argument("sources", metavar="AUDIO...", nargs=-1, required=True)
@_graph
@options.hypotheses
@click.option(
    "--lattice-beam",
    type=float,
    metavar="B",
    help="For --nbest and --lattices.  [default: 60, or 6 for a neural model]",
)
@click.option("--ctm", metavar="FILE", help="Also write the best words with their times.")
@click.option("--beam", type=float, metavar="B", help="Wider is slower and surer.  [default: 120, or 16]")
@click.option(
    "--max-active", type=int, metavar="N", help="The most HMMs to keep in a frame.  [default: 2000]"
)
@click.option("--lm-scale", type=float, metavar="S", help="The LM's weight.  [default: 6, or 1]")
@click.option(
    "--word-penalty", type=float, metavar="P", help="Added for each word, as a natural log.  [default: 0]"
)
@_frame_seconds
@options.jobs
@options.encoding
@_summarized
def decode(**given: Any) -> tuple[Any, str]:
    """Find the best words for each utterance.

    AUDIO is WAV or FLAC, a matrix of scores (.npy, .npz, Kaldi's ark), a folder of those, or a list of them.

    \b
      jvs decode audio/ --graph graph -o hyp.tsv --lattices lattices/
    """
    return _described("Decoded", jvs.decode(**given))


@click.command(short_help="Find the times of transcripts' words.")
@click.argument("sources", metavar="AUDIO")
@click.argument("transcripts", metavar="TRANSCRIPTS")
@_graph
@options.output("CTM")
@options.model
@_frame_seconds
@options.jobs
@options.reading
@_summarized
def align(**given: Any) -> tuple[Any, str]:
    """Force each transcript onto its audio, and write CTM. Its words need not be in the graph."""
    return _described("Aligned", jvs.align(read_options=options.take_read_options(given), **given))


def _described(done: str, summary: Any) -> tuple[Any, str]:
    faults = f"; {len(summary.faults):,} gave nothing" * bool(summary.faults)
    return summary, f"{done} {counted(summary.utterances, 'utterance')}, {summary.seconds:,.1f} s{faults}"
