"""jvs catalog index, jvs catalog search."""

import json
from dataclasses import asdict
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.terminal import counted, quiet_on_closed_pipe, say, show
from jvs.errors import InputError


@click.group(short_help="Look items up by text or by a recognizer's hypotheses.")
def catalog() -> None:
    """Catalogs, such as of titles or places."""


@catalog.command()
@click.argument("items")
@options.output_folder
@click.option("--units", metavar="UNITS", help="An inventory from `jvs units learn`.  [default: words]")
@options.reading
def index(**given: Any) -> None:
    """Index items: a text on each line, or a table with ids and readings."""
    summary = jvs.index_catalog(read_options=options.take_read_options(given), **given)
    say(*summary.notices, f"Indexed {counted(summary.entries, 'item')}")


@catalog.command()
@click.argument("index", metavar="DIR")
@click.argument("queries")
@options.output("RESULTS")
@click.option("--top", type=int, default=7, show_default=True, metavar="K", help="Items for each query.")
@click.option(
    "--nbest", type=int, default=7, show_default=True, metavar="N", help="Hypotheses to use of each list."
)
@click.option("--answers", metavar="FILE", help="Each query's id and its right items, for 1-call-at-K.")
@options.as_json
@options.reading
def search(as_json: bool, **given: Any) -> None:
    """Find the best items for texts, or for the N-best lists that `jvs decode` writes."""
    if as_json and given["output"] == "-":
        raise InputError("--json prints the summary; give the results a file with -o")
    with quiet_on_closed_pipe():
        summary = jvs.search_catalog(read_options=options.take_read_options(given), **given)
    recall = (
        ""
        if summary.one_call is None
        else f"; 1-call-at-{given['top']} is {summary.one_call:.1%} of {summary.answered:,}"
    )
    say(
        *summary.notices,
        f"Searched for {summary.queries:,} {'query' if summary.queries == 1 else 'queries'}{recall}",
    )
    if as_json:
        show(json.dumps({name: value for name, value in asdict(summary).items() if name != "notices"}))
