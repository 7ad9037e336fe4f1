"""jvs normalize."""

from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import jvs
from jvs.cli import options
from jvs.cli.endings import describe_corrections, summarized
from jvs.cli.terminal import counted, show
from jvs.errors import InputError
from jvs.reports.columns import table

if TYPE_CHECKING:
    from jvs.normalization.records import Explanation

_TO = click.Choice(["tsv", "csv", "xlsx", "jsonl", "text", "kaldi", "parquet"])
_ENGINES = click.Choice(["lazy", "fst"])
_FOR_EXPLAIN = ("text", "reading", "explain", "model", "engine", "large_kana", "max_doubt", "strict")
_FOR_FILES = (
    "format",
    "readings",
    "encoding",
    "id_column",
    "text_column",
    "reading_column",
    "header",
    "sheet",
    "corrections",
)


@click.command(short_help="Turn spellings and readings into surface:reading words.")
@click.argument("source", metavar="[IN]", required=False)
@options.output("FILE")
@click.option(
    "--to",
    type=_TO,
    help="text and kaldi are accepted rows' tokens.  [default: tsv, or by the name: .xlsx, .jsonl, .parquet]",
)
@click.option("--text", metavar="TEXT", help="One query's spelling, instead of IN.")
@click.option("--reading", metavar="KANA", help="That query's reading.")
@click.option("--explain", is_flag=True, help="Show that query's candidates and costs.")
@options.model
@click.option(
    "--engine", type=_ENGINES, default="lazy", show_default=True, help="fst uses pynini, and is slow."
)
@click.option(
    "--graph", metavar="DIR", help="For fst: a folder made by `jvs graph build`, or with Kaldi's LG.fst."
)
@click.option(
    "--cut", type=int, metavar="N", help="With --graph: keep the N best that sound right, as Iso et al. do."
)
@options.jobs
@options.spark
@click.option("--nbest", type=int, metavar="N", help="Write up to N results for each row, with costs.")
@options.large_kana
@options.max_doubt
@click.option("--doubt", "with_doubt", is_flag=True, help="Add each row's doubt to the table.")
@click.option("--include-predicted", is_flag=True, help="Let rows without a reading into text and kaldi.")
@click.option("--review", metavar="FILE", help="Write the flagged rows as a sheet: .xlsx, .csv or .tsv.")
@options.corrections
@click.option("--html", metavar="FILE", help="Write a page on which to review the flagged rows.")
@options.reading
@summarized("any row is flagged", lambda summary: summary.flagged)
def normalize(
    source: str | None, text: str | None, reading: str | None, explain: bool, **given: Any
) -> tuple[Any, str]:
    """Turn spellings and readings into surface:reading words. IN is a file, or - for standard input.

    \b
      jvs normalize transcripts.tsv -o words.tsv --review flagged.xlsx
      jvs normalize transcripts.tsv -o words.tsv --corrections flagged.xlsx
      jvs normalize --text 東京都 --reading ヒガシキョウト
    """
    _check_input(source, text, reading, explain)
    if text is not None and explain:
        normalizer = jvs.Normalizer(
            given["model"],
            engine=given["engine"],
            large_kana=given["large_kana"],
            max_doubt=given["max_doubt"],
        )
        explanation = normalizer.explain(text, reading)
        show(_describe(explanation))
        raise SystemExit(
            int(click.get_current_context().params["strict"] and explanation.paths[0].reason is not None)
        )
    read_options = options.take_read_options(given)
    rows = [jvs.Transcript("1", text or "", reading or "")] if source is None else source
    summary = jvs.normalize_file(rows, read_options=read_options, **given)
    return summary, _summarize(summary)


def _check_input(source: str | None, text: str | None, reading: str | None, explain: bool) -> None:
    if text is None and (reading is not None or explain):
        option = "--explain" if explain else "--reading"
        raise InputError(f"{option} is for one query; give its spelling with --text")
    if (source is None) == (text is None):
        raise InputError("give either a file of transcripts (- for standard input) or one query with --text")
    context = click.get_current_context()
    for parameter in context.command.params:
        is_idle = (
            parameter.name not in _FOR_EXPLAIN
            if explain
            else text is not None and parameter.name in _FOR_FILES
        )
        if is_idle and context.get_parameter_source(parameter.name or "") is ParameterSource.COMMANDLINE:
            raise InputError(
                f"{parameter.opts[-1]} does nothing with {'--explain' if explain else '--text'}; leave it out"
            )


def _summarize(summary: "jvs.NormalizeSummary") -> str:
    line = f"{counted(summary.rows, 'row')}: "
    line += ", ".join(f"{count:,} {status}" for status, count in summary.counts.items())
    if summary.dropped:
        line += f" ({summary.dropped:,} dropped in review)"
    if summary.left_out:
        line += f"; {summary.left_out:,} left out of the output"
        if summary.counts["predicted"] and summary.left_out > summary.flagged + summary.dropped:
            line += " (--include-predicted keeps rows without a reading)"
    return "\n".join([*describe_corrections(summary.corrections, summary.unapplied), line])


def _describe(explanation: "Explanation") -> str:
    best = explanation.paths[0]
    parts = [f"{best.status}: {best.reason}" if best.reason else best.status]
    if explanation.candidates:
        paths = [(str(rank), str(path.cost), str(path)) for rank, path in enumerate(explanation.paths, 1)]
        candidates = [
            (
                f"{found.start}-{found.end}",
                str(found.word),
                found.word.origin,
                str(found.cost),
                f"+{found.margin}",
            )
            for found in explanation.candidates
        ]
        parts.append(table([("rank", "cost", "words"), *paths], ">><"))
        parts.append(table([("span", "candidate", "origin", "cost", "over best"), *candidates], "<<<>>"))
    return "\n\n".join(parts)
