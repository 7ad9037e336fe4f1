"""Options that several commands share."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

import click

import jvs

F = TypeVar("F", bound=Callable[..., Any])

model = click.option("--model", metavar="DIR", help="A folder made by `jvs model build`.  [default: UniDic]")
pronunciations = click.option(
    "--model", metavar="DIR", help="A recognizer's model, for its lexicon's pronunciations."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
encoding = click.option(
    "--encoding", metavar="NAME", help="The input's encoding, such as cp932, if not detected."
)
id_column = click.option("--id-column", metavar="NAME", help="The ids' column, by name or number.")
header = click.option(
    "--header/--no-header", default=None, help="Whether the input has a header, if not detected."
)
sheet = click.option("--sheet", metavar="NAME", help="The workbook's sheet, by name or number.")
output_folder = click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write.")
jobs = click.option(
    "-j", "--jobs", type=int, default=1, show_default=True, metavar="N", help="Threads to search with."
)
spark = click.option(
    "--spark",
    metavar="MASTER",
    help="Run on Spark, such as local[*] or yarn; under spark-submit, give submit.",
)
large_kana = click.option(
    "--large-kana", is_flag=True, help="Accept readings without small kana, such as トウキヨウ."
)
max_doubt = click.option(
    "--max-doubt",
    type=float,
    default=0.6,
    show_default=True,
    metavar="P",
    help="Flag a reading that is a slip with a higher probability; 1 turns the check off.",
)
corrections = click.option(
    "--corrections",
    metavar="SHEET",
    multiple=True,
    help="Apply a reviewed sheet to the input. Of several, the later wins.",
)
closed = click.option("--closed", is_flag=True, help="Each utterance is one of --words, as in voice search.")
SMOOTHINGS = click.Choice(["kneser-ney", "absolute", "good-turing", "witten-bell"])
counts = click.option(
    "--counts/--no-counts", default=None, help="Whether lines end in a tab and a count, if not detected."
)


def output(metavar: str) -> Callable[[F], F]:
    return click.option(
        "-o", "--output", metavar=metavar, default="-", help="Where to write.  [default: standard output]"
    )


def together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def add(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return add


class _FormatOption(click.Option):
    """Loads the formats only when its help is shown, so that `jvs --help` does not wait for them."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from jvs.formats.transcripts.registry import FORMATS

        *others, last = sorted(FORMATS)
        self.help = f"If not detected: {', '.join(others)} or {last}."
        return super().get_help_record(ctx)


# How to read transcripts; the names are those of ReadOptions.
reading = together(
    click.option("--format", cls=_FormatOption, metavar="NAME"),
    click.option(
        "--readings", metavar="FILE", help="Readings for Kaldi text: an id and its kana on each line."
    ),
    encoding,
    id_column,
    click.option("--text-column", metavar="NAME", help="The spellings' column."),
    click.option("--reading-column", metavar="NAME", help="The readings' column."),
    header,
    sheet,
)
selection = together(
    click.option(
        "--exclude",
        metavar="FILE",
        multiple=True,
        help="Leave out the ids of these transcripts, or of a list.",
    ),
    click.option(
        "--exclude-text", is_flag=True, help="Also leave out rows with the text of a held-out utterance."
    ),
    click.option("--sample", type=int, metavar="N", help="Keep N accepted rows, drawn at random."),
    click.option("--seed", type=int, default=0, show_default=True, metavar="N", help="For the draw."),
    click.option("--include-predicted", is_flag=True, help="Keep rows without a reading."),
    click.option("--count-column", metavar="NAME", help="A query log's counts, if not detected."),
    click.option(
        "--min-confidence", type=float, metavar="C", help="Keep automatic transcripts from this confidence."
    ),
    click.option("--confidence-column", metavar="NAME", help="Their confidences, if not detected."),
    click.option(
        "--agree",
        metavar="HYP",
        help="Keep automatic transcripts where this second system, or these subtitles, agree up to spelling; "
        "leave out loops and stock hallucinations.",
    ),
    click.option(
        "--max-error",
        type=float,
        default=0,
        show_default=True,
        metavar="R",
        help="The lenient CER, from 0 to 1, up to which a row still agrees.",
    ),
    large_kana,
    max_doubt,
    corrections,
    jobs,
    reading,
)
recognizer = click.option(
    "--model", metavar="DIR", required=True, help="A folder made by `jvs model build --lexicon F --lm ARPA`."
)
hypotheses = together(
    click.option(
        "-o", "--output", metavar="HYP", default="-", help="Where to write TSV.  [default: standard output]"
    ),
    click.option(
        "--nbest", type=int, metavar="N", help="Write up to N hypotheses for each utterance, with scores."
    ),
    click.option("--lattices", metavar="DIR", help="Also write lattices, as HTK SLF."),
)
lattice_weights = together(
    click.option("--lm-scale", type=float, metavar="S", help="[default: the lattices' own]"),
    click.option(
        "--word-penalty",
        type=float,
        metavar="P",
        help="Added for each word, in the lattices' logarithm.  [default: their own]",
    ),
)
lattices = together(
    lattice_weights,
    click.option(
        "--words", metavar="FILE", help="Kaldi's words.txt.  [default: the one beside the lattices]"
    ),
)
tokenizer = together(
    click.option(
        "--tokenizer",
        metavar="characters|FILE",
        help="Cut plain text into characters, or by a SentencePiece .model or a tokenizer.json.",
    ),
    click.option(
        "--token-names",
        type=click.Choice(["pieces", "ids", "nemo"]),
        default="pieces",
        show_default=True,
        help="How the LM spells that file's tokens.",
    ),
)


def take_read_options(given: dict[str, Any]) -> "jvs.ReadOptions":
    return jvs.ReadOptions(**{field.name: given.pop(field.name) for field in fields(jvs.ReadOptions)})
