"""jvs adapt."""

import json
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.corpus import describe_corpus
from jvs.cli.terminal import say, show


@click.command(short_help="Adapt your recognizer's LM to transcripts, and measure the gain.")
@click.argument("sources", metavar="IN...", nargs=-1, required=True)
@options.recognizer
@options.output_folder
@click.option("--dev", metavar="REF", help="Transcripts to choose the weight on.  [default: a tenth of IN]")
@click.option(
    "--dev-lattices", metavar="DIR", help="Their lattices or N-best lists; without, perplexity chooses."
)
@click.option("--eval", metavar="REF", help="Transcripts to measure the gain on.")
@click.option("--eval-lattices", metavar="DIR", help="Their lattices or N-best lists.")
@click.option("--weight", type=float, metavar="W", help="The adaptation model's weight, instead of the best.")
@click.option(
    "--order", type=int, default=3, show_default=True, metavar="N", help="The adaptation model's order."
)
@click.option(
    "--smoothing",
    type=options.SMOOTHINGS,
    default="kneser-ney",
    show_default=True,
    help="Iso et al. use absolute.",
)
@click.option("--curve", is_flag=True, help="Also adapt on a half, a quarter and so on of the transcripts.")
@options.lattices
@options.as_json
@options.selection
@click.option("--strict", is_flag=True, help="Exit 1 if any row is flagged, or any lattice cannot be used.")
def adapt(as_json: bool, strict: bool, **given: Any) -> None:
    """Normalize transcripts, train an LM on them, and mix it with the recognizer's at the best weight.

    The folder gets adapted.arpa, the extended lexicon.txt, results.json and report.html.

    \b
      jvs adapt transcripts.tsv --model my-model -o adapted \\
          --dev dev.tsv --dev-lattices dev/ --eval eval.tsv --eval-lattices eval/
    """
    from jvs.reports.adapt_page import describe

    result = jvs.adapt(read_options=options.take_read_options(given), **given)
    say(*result.notices, *describe_corpus(result.corpus))
    show(json.dumps(result.to_dict(), ensure_ascii=False) if as_json else describe(result))
    say(f"Wrote adapted.arpa, lexicon.txt, results.json, report.html and more to {given['output']}")
    if strict and (result.faults or "flagged" in result.corpus["left_out"]):
        raise SystemExit(1)
