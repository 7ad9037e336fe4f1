"""jvs rescore."""

from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted


@click.command(short_help="Rescore lattices or N-best lists with other n-gram models.")
@click.argument("source", metavar="LATTICES")
@click.option(
    "--lm", metavar="ARPA", multiple=True, required=True, help="The new model; give two to interpolate them."
)
@click.option(
    "--weight", type=float, multiple=True, metavar="W", help="The second model's weight.  [default: equal]"
)
@options.hypotheses
@options.lattices
@click.option(
    "--old-lm", metavar="ARPA", help="The first pass's model, to take out of Kaldi's graph costs or SLF's l=."
)
@click.option(
    "--nbest-keys/--no-nbest-keys",
    default=None,
    help="Whether Kaldi's keys u-1, u-2 are the ranks of one utterance.  [default: detected]",
)
@options.encoding
@options.tokenizer
@summarized("any lattice cannot be used")
def rescore(weight: tuple[float, ...], **given: Any) -> tuple[Any, str]:
    """Find the best paths under new n-gram models.

    LATTICES is a file or a folder of HTK SLF, Kaldi text lattices, N-best TSV, or what Julius prints.
    A file may also hold N-best lists of plain text (id, score, text), such as Whisper's. They are cut into
    the LM's words, and --lm-scale is 0.5 by default.

    \b
      jvs rescore lattices/ --lm adapted.arpa -o hyp.tsv
      jvs rescore lattices/ --lm base.arpa --lm domain.arpa --weight 0.7 --nbest 10
      jvs rescore whisper.nbest.tsv --lm domain.arpa -o hyp.tsv
    """
    summary = jvs.rescore(weight=weight or None, **given)
    faults = f", {len(summary.faults):,} without a usable lattice" * bool(summary.faults)
    return summary, f"Rescored {counted(summary.utterances, 'utterance')}{faults}"
