"""jvs kws index, search, score and confusions."""

import json
from dataclasses import asdict
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted, say, show
from jvs.reports.columns import table

_seconds = click.option(
    "--seconds", type=float, metavar="T", help="The length of the speech.  [default: the lattices']"
)


@click.group(short_help="Find keywords in lattices, also those that the recognizer lacks.")
def kws() -> None:
    """Keyword search."""


@kws.command()
@click.argument("source", metavar="LATTICES")
@options.output_folder
@options.pronunciations
@click.option("--phones", is_flag=True, help="Also make a phone index.")
@click.option("--lm/--no-lm", default=True, help="Whether the LM's scores count.  [default: they do]")
@click.option(
    "--min-posterior",
    type=float,
    default=1e-4,
    show_default=True,
    metavar="P",
    help="Leave out unlikelier arcs.",
)
@click.option(
    "--density",
    type=float,
    default=50.0,
    show_default=True,
    metavar="N",
    help="The most arcs for each second.",
)
@options.lattices
@click.option(
    "--frame-seconds", type=float, default=0.01, show_default=True, metavar="S", help="For Kaldi's lattices."
)
@options.encoding
@summarized("any lattice cannot be used")
def index(**given: Any) -> tuple[Any, str]:
    """Index a file or a folder of lattices."""
    summary = jvs.index_lattices(**given)
    return summary, f"Indexed {counted(summary.entries - len(summary.faults), 'utterance')}"


@kws.command()
@click.argument("index", metavar="DIR")
@click.argument("keywords")
@options.output("HITS")
@click.option(
    "--to", type=click.Choice(["tsv", "kwslist"]), help="[default: tsv, or kwslist for an .xml file]"
)
@click.option("--model", metavar="DIR", help="The recognizer's model, which says what is OOV.")
@click.option(
    "--proxies",
    type=click.Choice(["words", "phones", "none"]),
    default="words",
    show_default=True,
    help="What stands in for an OOV keyword.",
)
@click.option("--max-proxies", type=int, default=50, show_default=True, metavar="N", help="For each keyword.")
@click.option(
    "--max-readings", type=int, default=3, show_default=True, metavar="N", help="For a keyword without one."
)
@click.option(
    "--confusions", metavar="FILE", help="From `jvs kws confusions`.  [default: by likeness of sound]"
)
@click.option(
    "--edits/--no-edits", default=True, help="Whether proxies may differ in sound.  [default: they may]"
)
@click.option(
    "--threshold", type=float, metavar="P", help="The least posterior for YES.  [default: each keyword's own]"
)
@_seconds
@options.reading
@summarized()
def search(**given: Any) -> tuple[Any, str]:
    """Find keywords: a text on each line, a table with readings, or NIST's kwlist."""
    summary = jvs.search_keywords(read_options=options.take_read_options(given), **given)
    found = f"{counted(summary.hits, 'hit')}, {summary.accepted:,} of them YES"
    return summary, f"{counted(summary.keywords, 'keyword')}, {summary.oov:,} of them OOV: {found}"


@kws.command()
@click.argument("hits")
@click.argument("reference", metavar="REF")
@click.option(
    "--keywords",
    metavar="FILE",
    help="Texts for the hits' keyword ids.  [default: a table's own, or the file that a kwslist names]",
)
@_seconds
@click.option("--ecf", metavar="FILE", help="NIST's list of the speech to score.")
@options.as_json
@click.option("--html", metavar="FILE", help="Write the table and a DET chart as one page.")
@options.reading
def score(as_json: bool, **given: Any) -> None:
    """Measure ATWV and MTWV. REF is RTTM, CTM, or transcripts without times."""
    from jvs.reports.kws_page import value_rows

    result = jvs.score_keywords(read_options=options.take_read_options(given), **given)
    say(*result.notices)
    figures = {name: asdict(group) for name, group in result.groups.items()}
    show(
        json.dumps({"seconds": result.seconds, **figures})
        if as_json
        else table(value_rows(result.groups), "<>>>>>>>")
    )


@kws.command()
@click.argument("references", metavar="REF")
@click.argument("hypotheses", metavar="HYP")
@options.output("FILE")
@options.encoding
@summarized()
def confusions(**given: Any) -> tuple[Any, str]:
    """Learn which phones the recognizer confuses, from held-out speech."""
    count = jvs.estimate_confusions(**given)
    return {"utterances": count}, f"Aligned {counted(count, 'utterance')}"
