"""jvs corpus."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import describe_corrections, summarized
from jvs.cli.terminal import counted
from jvs.errors import for_command_line


@click.command(short_help="Turn transcripts into LM text and new lexicon entries.")
@click.argument("sources", metavar="IN...", nargs=-1, required=True)
@options.output_folder
@options.model
@options.selection
@options.spark
@click.option(
    "--to",
    type=click.Choice(["text", "parquet"]),
    default="text",
    show_default=True,
    help="The corpus's own format.",
)
@summarized("any row is flagged", lambda summary: "flagged" in summary.left_out)
def corpus(**given: Any) -> tuple[Any, str]:
    """Write accepted rows as LM text, with their new words, a review sheet and a report.

    \b
      jvs corpus transcripts.tsv --model my-model --exclude dev.tsv --exclude eval.tsv -o corpus
      jvs corpus queries.log --model my-model -o corpus
      jvs corpus recognized.jsonl --min-confidence 0.9 --model my-model -o corpus
      jvs corpus whisper.srt --agree subtitles.vtt -o corpus
    """
    summary = jvs.build_corpus(read_options=options.take_read_options(given), **given)
    return summary, "\n".join(describe_corpus(asdict(summary)))


def describe_rows_left_out(summary: Mapping[str, Any]) -> list[str]:
    from jvs.reports.review_page import describe_left_out

    left_out = for_command_line(describe_left_out(summary["left_out"]))
    return [f"Rows left out: {left_out}"] if left_out else []


def describe_corpus(summary: Mapping[str, Any]) -> list[str]:
    sizes = ", ".join(
        counted(summary[name], name[:-1].replace("_", " ")) for name in ("sentences", "tokens", "new_words")
    )
    share = summary["new_tokens"] / summary["tokens"]
    return [
        *describe_corrections(summary["corrections"], summary["unapplied"]),
        *describe_rows_left_out(summary),
        f"Corpus: {sizes} ({share:.2%} of the tokens)",
    ]
