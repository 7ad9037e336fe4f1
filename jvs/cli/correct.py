"""jvs correct."""

from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted


@click.command(short_help="Correct the output of Whisper or another recognizer towards your domain.")
@click.argument("source", metavar="HYP")
@click.option("--text", metavar="FILE", multiple=True, help="Your domain's transcripts or query log.")
@click.option("--words", metavar="FILE", multiple=True, help="Names and terms, with their readings if known.")
@options.closed
@click.option("--adapted", metavar="DIR", help="A folder made by `jvs adapt`, in place of those three.")
@options.output("OUT")
@click.option("--keep-columns", is_flag=True, help="Keep a table's other columns, after id and text.")
@click.option("--changes", metavar="FILE", help="List each change with its reason and confidence.")
@click.option("--html", metavar="FILE", help="Show the changes on one page.")
@click.option(
    "--min-confidence",
    type=float,
    metavar="P",
    help="Make only changes that are this likely right.  [default: 0.6]",
)
@click.option(
    "--score-weight", type=float, metavar="W", help="Multiply an N-best list's scores.  [default: 1]"
)
@options.jobs
@options.reading
@summarized()
def correct(**given: Any) -> tuple[Any, str]:
    """Replace what a recognizer misspelled or misheard with the words of your domain that sound like it.

    HYP is anything that `jvs score` reads. Subtitles and JSON come back in their own format, and a table or
    an N-best list as TSV. A name that ends in .csv or .xlsx gets a table of that format. The options that say
    how to read a file are for HYP.

    \b
      jvs correct talk.srt --words names.tsv -o corrected.srt
      jvs correct nbest.tsv --text transcripts.tsv -o corrected.tsv --html changes.html
      jvs correct queries.tsv --words catalog.tsv --closed
    """
    summary = jvs.correct_file(read_options=options.take_read_options(given), **given)
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in summary.reasons.items())
    changes = f", with {counted(summary.changes, 'change')}: {reasons}" * bool(reasons)
    return summary, f"Corrected {summary.changed:,} of {counted(summary.utterances, 'utterance')}{changes}"
