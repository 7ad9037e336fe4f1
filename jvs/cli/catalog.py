"""jvs catalog index, jvs catalog search."""

from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted


@click.group(short_help="Look items up by text or by a recognizer's hypotheses.")
def catalog() -> None:
    """Catalogs, such as of titles or places."""


@catalog.command()
@click.argument("items")
@options.output_folder
@click.option("--units", metavar="UNITS", help="An inventory from `jvs units learn`.  [default: words]")
@options.reading
@summarized("any item cannot be found")
def index(**given: Any) -> tuple[Any, str]:
    """Index items: a text on each line, or a table with ids and readings."""
    summary = jvs.index_catalog(read_options=options.take_read_options(given), **given)
    return summary, f"Indexed {counted(summary.entries, 'item')}"


@catalog.command()
@click.argument("index", metavar="DIR")
@click.argument("queries")
@options.output("RESULTS")
@click.option("--top", type=int, default=7, show_default=True, metavar="K", help="Items for each query.")
@click.option(
    "--nbest", type=int, default=7, show_default=True, metavar="N", help="Hypotheses to use of each list."
)
@click.option("--answers", metavar="FILE", help="Each query's id and its right items, for 1-call-at-K.")
@options.reading
@summarized()
def search(**given: Any) -> tuple[Any, str]:
    """Find the best items for texts, or for the N-best lists that `jvs decode` writes."""
    summary = jvs.search_catalog(read_options=options.take_read_options(given), **given)
    words = f"Searched for {summary.queries:,} {'query' if summary.queries == 1 else 'queries'}"
    if summary.one_call is not None:
        words += f"; 1-call-at-{given['top']} is {summary.one_call:.1%} of {summary.answered:,}"
    return summary, words
