"""jvs adapt."""

import json
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.corpus import describe_corpus, describe_rows_left_out
from jvs.cli.terminal import counted, say, show


@click.command(short_help="Adapt your recognizer to transcripts, and measure the gain.")
@click.argument("sources", metavar="IN...", nargs=-1)
@click.option(
    "--model",
    metavar="DIR",
    help="A folder made by `jvs model build --lexicon F --lm ARPA`; none for Whisper.",
)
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
@options.lattice_weights
@click.option("--words", metavar="FILE", help="Names and terms; with --model, Kaldi's words.txt.")
@options.closed
@options.as_json
@options.selection
@click.option("--strict", is_flag=True, help="Exit 1 if any row is flagged, or any lattice cannot be used.")
def adapt(as_json: bool, strict: bool, **given: Any) -> None:
    """Adapt a recognizer to your domain, and measure the gain.

    Without --model, the folder is for `jvs correct --adapted`, and also has hotwords.txt and prompt.txt.
    With --model, an LM of the transcripts is mixed with the recognizer's at the best weight, and the folder
    gets adapted.arpa and the extended lexicon.txt. Both have results.json and report.html.

    \b
      jvs adapt transcripts.tsv -o adapted --dev dev.tsv --dev-lattices dev.nbest.tsv
      jvs adapt transcripts.tsv --model my-model -o adapted \\
          --dev dev.tsv --dev-lattices dev/ --eval eval.tsv --eval-lattices eval/
    """
    from jvs.reports.adapt_page import describe
    from jvs.reports.correction_pages import describe_adapted

    result = jvs.adapt(read_options=options.take_read_options(given), **given)
    if result.settings:
        sizes = (
            counted(result.corpus["sentences"], "sentence"),
            counted(result.corpus["listed_words"], "listed word"),
        )
        say(*result.notices, *describe_rows_left_out(result.corpus), f"Domain: {' and '.join(sizes)}")
        words, files = describe_adapted(result), "the domain, hotwords.txt, prompt.txt"
    else:
        say(*result.notices, *describe_corpus(result.corpus))
        words, files = describe(result), "adapted.arpa, lexicon.txt"
    show(json.dumps(result.to_dict(), ensure_ascii=False) if as_json else words)
    say(f"Wrote {files}, results.json, report.html and more to {given['output']}")
    if strict and (result.faults or "flagged" in result.corpus["left_out"]):
        raise SystemExit(1)
