"""jvs normalize."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

import jvs
from jvs.cli import options
from jvs.cli.options import text_option
from jvs.cli.terminal import quiet_on_closed_pipe, say, show, table
from jvs.errors import InputError

if TYPE_CHECKING:
    from jvs.normalization.records import Explanation

To = StrEnum("To", ["tsv", "jsonl", "text", "kaldi"])
Engine = StrEnum("Engine", ["lazy", "fst"])
_FORMATS = "tsv, csv, xlsx, jsonl, kaldi, ruby, csj, words or text"


def normalize(
    source: Annotated[
        str | None, typer.Argument(metavar="IN", help="A file of transcripts, or - for standard input.")
    ] = None,
    output: Annotated[str, typer.Option("-o", "--output", metavar="FILE", help="Where to write.")] = "-",
    to: Annotated[To, typer.Option(help="text and kaldi print tokens, for accepted rows only.")] = To.tsv,
    text: Annotated[
        str | None, text_option("--text", metavar="TEXT", help="One query's spelling, instead of IN.")
    ] = None,
    reading: Annotated[
        str | None, text_option("--reading", metavar="KANA", help="That query's reading.")
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show that query's candidates and costs.")
    ] = False,
    model: options.Model = None,
    engine: Annotated[
        Engine, typer.Option(help="fst composes the machines with pynini; it is slow.")
    ] = Engine.lazy,
    jobs: Annotated[
        int, typer.Option("-j", "--jobs", min=1, metavar="N", help="Threads to search with.")
    ] = 1,
    nbest: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Write up to N results for each row.")
    ] = None,
    large_kana: Annotated[
        bool, typer.Option("--large-kana", help="Accept readings without small kana, such as トウキヨウ.")
    ] = False,
    include_predicted: Annotated[
        bool,
        typer.Option("--include-predicted", help="Let rows without a reading into text and kaldi output."),
    ] = False,
    review: Annotated[
        str | None,
        text_option("--review", metavar="FILE", help="Write flagged rows as a sheet (.xlsx, .csv, .tsv)."),
    ] = None,
    html: Annotated[
        str | None, text_option("--html", metavar="FILE", help="Write a report as one page.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 if any row is flagged.")] = False,
    format: Annotated[
        str | None, text_option("--format", metavar="NAME", help=f"If not detected: {_FORMATS}.")
    ] = None,
    encoding: options.Encoding = None,
    id_column: options.IdColumn = None,
    text_column: options.TextColumn = None,
    reading_column: options.ReadingColumn = None,
    header: options.Header = None,
    readings: Annotated[
        str | None,
        text_option("--readings", metavar="FILE", help="Readings for Kaldi text: an id and kana a line."),
    ] = None,
    sheet: options.Sheet = None,
) -> None:
    """Turn spellings and readings into surface:reading words.

    \b
      jvs normalize transcripts.tsv -o words.tsv --review flagged.xlsx
      jvs normalize --text 東京都 --reading ヒガシキョウト
    """
    _check_input(source, text, reading, explain)
    if text is not None and explain:
        normalizer = jvs.Normalizer(model, engine=engine.value, large_kana=large_kana)  # type: ignore[arg-type]
        show(_describe(normalizer.explain(text, reading)))
        return
    columns: dict[str, Any] = {
        "id_column": id_column,
        "text_column": text_column,
        "reading_column": reading_column,
    }
    read_options = jvs.ReadOptions(
        format=format, encoding=encoding, header=header, readings=readings, sheet=sheet, **columns
    )
    with quiet_on_closed_pipe():
        summary = jvs.normalize_file(
            source if source is not None else [jvs.Transcript("1", text or "", reading or "")],
            output,
            to=to.value,  # type: ignore[arg-type]
            model=model,
            engine=engine.value,  # type: ignore[arg-type]
            jobs=jobs,
            nbest=nbest,
            large_kana=large_kana,
            include_predicted=include_predicted,
            review=review,
            html=html,
            read_options=read_options,
        )
    for line in (*summary.notices, _summarize(summary)):
        say(line)
    if strict and summary.flagged:
        raise typer.Exit(1)


def _check_input(source: str | None, text: str | None, reading: str | None, explain: bool) -> None:
    if text is None and (reading is not None or explain):
        option = "--explain" if explain else "--reading"
        raise InputError(f"{option} is for one query; give its spelling with --text")
    if (source is None) == (text is None):
        raise InputError("give either a file of transcripts (- for standard input) or one query with --text")


def _summarize(summary: "jvs.NormalizeSummary") -> str:
    line = f"{summary.rows:,} {'row' if summary.rows == 1 else 'rows'}: "
    line += ", ".join(f"{count:,} {status}" for status, count in summary.counts.items())
    if summary.left_out:
        line += f"; {summary.left_out:,} left out of the output"
        if summary.counts["predicted"] and summary.left_out > summary.flagged:
            line += " (--include-predicted keeps rows without a reading)"
    return line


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
