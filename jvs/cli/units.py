"""jvs units learn, apply, restore and compare."""

import json
from dataclasses import asdict
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted, say, show
from jvs.reports.columns import table

_text = options.together(
    options.pronunciations,
    options.counts,
    options.encoding,
)


@click.group(short_help="Design a vocabulary: compounds, merged units or subwords.")
def units() -> None:
    """Vocabularies for a recognizer. TEXT has a sentence of tokens on each line, as `jvs corpus` writes."""


@units.command()
@click.argument("text")
@options.output("UNITS")
@click.option("--method", type=click.Choice(["compound", "merge", "mdl"]), required=True)
@click.option("--size", type=int, metavar="N", help="How many units to learn, besides the text's own words.")
@click.option(
    "--start",
    type=click.Choice(["phones", "morae", "morphemes", "words"]),
    help="merge, mdl: the smallest units.  [default: morae]",
)
@click.option(
    "--criterion",
    metavar="NAME",
    help="compound: both, prediction, history or mutual-information. merge: frequency, cc or mcc.  "
    "[default: the first]",
)
@click.option("--order", type=int, metavar="N", help="compound: that of the LM to come.  [default: 3]")
@click.option(
    "--min-count", type=int, metavar="N", help="compound, merge: ignore rarer n-grams.  [default: 1]"
)
@click.option("--rare", type=int, metavar="N", help="merge: words seen at most N times start whole.")
@click.option(
    "--search",
    type=click.Choice(["greedy", "local"]),
    help="merge: local keeps only the joins that lower perplexity.  [default: greedy]",
)
@click.option("--corpus-weight", type=float, metavar="W", help="mdl: λ, between 0 and 1, instead of --size.")
@click.option("--seed", type=int, metavar="N", help="mdl: for the order of the words.  [default: 0]")
@_text
@summarized()
def learn(**given: Any) -> tuple[Any, str]:
    """Learn an inventory of units.

    \b
      jvs units learn corpus.txt --method compound --size 5000 -o compounds.units
    """
    summary = jvs.learn_units(**given)
    weight = f", with a corpus weight of {summary.corpus_weight:.4g}" if summary.corpus_weight else ""
    return summary, f"Learned {counted(summary.size, 'unit')} from {counted(summary.lines, 'line')}{weight}"


@units.command()
@click.argument("units")
@click.argument("text")
@options.output("FILE")
@click.option("--lexicon", metavar="FILE", help="Also write the units' lexicon, for `jvs model build`.")
@_text
@summarized()
def apply(**given: Any) -> tuple[Any, str]:
    """Rewrite a text in units."""
    summary = jvs.apply_units(**given)
    return summary, f"Rewrote {counted(summary.lines, 'line')}"


@units.command()
@click.argument("units")
@click.argument("text")
@options.output("FILE")
@click.option("--lm", metavar="ARPA", help="A word LM, to choose words for sounds.  [default: the model's]")
@_text
@summarized()
def restore(**given: Any) -> tuple[Any, str]:
    """Turn units back into words, in a text or in the hypotheses that `jvs decode` wrote."""
    summary = jvs.restore_units(**given)
    return summary, f"Restored {counted(summary.lines, 'line')}"


@units.command()
@click.argument("text")
@click.argument("units", nargs=-1, required=True)
@click.option(
    "--held-out", metavar="TEXT", required=True, help="Text to test on, from which no inventory was learned."
)
@click.option("--order", type=int, default=3, show_default=True, metavar="N", help="Of the LMs.")
@click.option("--smoothing", type=options.SMOOTHINGS, help="[default: kneser-ney]")
@options.as_json
@click.option("--html", metavar="FILE", help="Write the table and a chart as one page.")
@_text
def compare(as_json: bool, **given: Any) -> None:
    """Train an LM on the text with each inventory, and compare them with its words."""
    from jvs.reports.units_page import units_rows

    result = jvs.compare_units(**given)
    say(*result.notices)
    rows = result.inventories
    show(
        json.dumps({"inventories": list(map(asdict, rows))}, ensure_ascii=False)
        if as_json
        else table(units_rows(rows), "<<>>>>>")
    )
