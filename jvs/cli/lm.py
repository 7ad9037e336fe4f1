"""jvs lm train, prune, mix, ppl and convert."""

import json
from collections.abc import Callable
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted, say, show
from jvs.errors import InputError
from jvs.reports.columns import table

if TYPE_CHECKING:
    from jvs.formats.files.streams import StrPath
    from jvs.lm import LanguageModel

_output = click.option(
    "-o",
    "--output",
    metavar="ARPA",
    default="-",
    help="Where to write: ARPA, .gz, or binary .jvslm.  [default: standard output]",
)


@click.group(short_help="Train, prune, mix and test n-gram language models.")
def lm() -> None:
    """N-gram language models. Wherever a command reads an ARPA file, a binary .jvslm model will do."""


@lm.command()
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True)
@_output
@click.option("--order", type=int, default=3, show_default=True, metavar="N", help="From 1 to 6.")
@click.option("--smoothing", type=options.SMOOTHINGS, help="[default: kneser-ney, or absolute when growing]")
@click.option("--vocabulary", metavar="FILE", help="The model's words: the first on each line, or an LM's.")
@click.option("--vocabulary-size", type=int, metavar="N", help="Keep the N most frequent words.")
@click.option("--min-counts", default="1", metavar="LIST", help="The least count to keep, by order: 1,1,2.")
@click.option(
    "--grow-threshold",
    type=float,
    metavar="T",
    help="Admit the n-grams whose relative entropy is at least T.",
)
@click.option("--grow-size", type=int, metavar="N", help="Admit the best N n-grams, unigrams included.")
@options.counts
@click.option(
    "--memory", default="1G", show_default=True, metavar="SIZE", help="For counting; the rest goes to disk."
)
@click.option("--temp-dir", metavar="DIR", help="Where counts go.  [default: the system's]")
@options.tokenizer
@options.reading
@options.spark
@summarized()
def train(
    texts: tuple[str, ...], output: str, min_counts: str, spark: str | None, **given: Any
) -> tuple[Any, str]:
    """Train a model on sentences, one a line with spaces between words.

    With --tokenizer, TEXT is uncut: plain text, a query log, or transcripts in any format.

    \b
      jvs lm train corpus.txt -o words.arpa
      jvs lm train transcripts.tsv --tokenizer tokenizer.json --order 5 -o tokens.arpa
    """
    from jvs.lm.tokenizer import tokenizer_file

    _gather_read_options(given)
    parts = min_counts.replace(",", " ").split()
    if not all(part.isdecimal() for part in parts):
        raise InputError(f"--min-counts takes whole numbers such as 1,1,2, not {min_counts!r}")

    facts: dict[str, Any] = {}

    def trained() -> "LanguageModel":
        given["min_counts"] = list(map(int, parts))
        if spark is None:
            model = jvs.lm.train(texts[0] if len(texts) == 1 else map(Path, texts), **given)
        else:
            model = jvs.cluster.train(texts, spark=spark, **given)
        if read := model.training:
            say(*read.notices)
            unknown = f"{read.oov:,} OOV ({read.oov_rate:.2%})"
            facts.update(sentences=read.sentences, words=read.words, oov=read.oov)
            say(f"Read {counted(read.sentences, 'sentence')}, {counted(read.words, 'word')}, {unknown}")
        return model

    return _write(trained, output, [*texts, given["vocabulary"], tokenizer_file(given["tokenizer"])], facts)


@lm.command()
@click.argument("model", metavar="ARPA")
@_output
@click.option(
    "--threshold", type=float, metavar="T", help="The least relative rise in perplexity.  [default: 1e-8]"
)
@click.option("--size", type=int, metavar="N", help="Keep the best N n-grams, unigrams included.")
@options.encoding
@summarized()
def prune(model: str, output: str, encoding: str | None, **given: Any) -> tuple[Any, str]:
    """Drop the n-grams that matter least, by relative entropy."""
    return _write(lambda: jvs.lm.prune(jvs.lm.load(model, encoding=encoding), **given), output, [model])


@lm.command()
@click.argument("base")
@click.argument("others", metavar="OTHER...", nargs=-1, required=True)
@_output
@click.option(
    "--weight",
    type=float,
    multiple=True,
    metavar="W",
    help="OTHER's weight; give one for each.  [default: equal]",
)
@click.option("--dev", metavar="TEXT", help="Fit the weights on this text.")
@options.counts
@options.tokenizer
@options.reading
@summarized()
def mix(
    base: str, others: tuple[str, ...], output: str, weight: tuple[float, ...], **given: Any
) -> tuple[Any, str]:
    """Interpolate models linearly, into one."""
    from jvs.lm.tokenizer import tokenizer_file

    _gather_read_options(given)
    facts: dict[str, Any] = {}

    def merged() -> "LanguageModel":
        mixture = jvs.lm.mix(base, *others, weight=weight or None, **given)
        say(*mixture.notices)
        facts["weights"] = list(map(float, mixture.weights))
        weights = zip((base, *others), mixture.weights, strict=True)
        say("Weights: " + ", ".join(f"{name} {share:.4f}" for name, share in weights))
        return mixture.merge()

    return _write(merged, output, [base, *others, given["dev"], tokenizer_file(given["tokenizer"])], facts)


@lm.command()
@click.argument("model", metavar="ARPA")
@click.argument("text")
@options.as_json
@options.counts
@options.tokenizer
@options.reading
def ppl(model: str, text: str, as_json: bool, **given: Any) -> None:
    """Measure a model's perplexity on a text."""
    _gather_read_options(given)
    if model == text:  # only then, since the check loads every format of transcripts
        from jvs.jobs.paths import check_distinct

        check_distinct([model, text], {})
    figures = asdict(jvs.lm.load(model).perplexity(text, **given))
    say(*figures.pop("notices"))
    rows = [
        (
            name.replace("_", " ").replace("oov", "OOV"),
            f"{value:,}" if isinstance(value, int) else f"{value:,.3f}",
        )
        for name, value in figures.items()
    ]
    show(json.dumps(figures) if as_json else table(rows, "<>"))


@lm.command()
@click.argument("model", metavar="ARPA")
@_output
@options.encoding
@summarized()
def convert(model: str, output: str, encoding: str | None) -> tuple[Any, str]:
    """Write a model again: in binary form, or as clean ARPA in UTF-8."""
    return _write(lambda: jvs.lm.load(model, encoding=encoding), output, [model])


def _gather_read_options(given: dict[str, Any]) -> None:
    """The encoding stays a keyword of its own, since text that is already cut has one too."""
    names = [field.name for field in fields(jvs.ReadOptions) if field.name != "encoding"]
    given["read_options"] = jvs.ReadOptions(**{name: given.pop(name) for name in names})


def _write(
    make: Callable[[], "LanguageModel"],
    output: str,
    inputs: list["StrPath | None"],
    facts: dict[str, Any] | None = None,
) -> tuple[Any, str]:
    """`make` fills in the `facts`."""
    from jvs.jobs.paths import check_beside, check_distinct
    from jvs.lm.language_model import describe_counts, saving

    check_distinct(inputs, {"--output": output})
    check_beside(inputs, {"--output": output})
    with saving(output) as save:
        model = make()
        save(model)
    return {**(facts or {}), "ngrams": list(map(int, model.counts))}, f"Wrote {describe_counts(model)}"
