"""jvs model build, jvs model info."""

from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.endings import summarized
from jvs.cli.terminal import counted, show_facts


@click.group()
def model() -> None:
    """Build and inspect models."""


@model.command()
@options.output_folder
@click.option(
    "--lexicon", metavar="FILE", help="Your recognizer's words: a list, or Kaldi's or Julius's lexicon."
)
@click.option("--lm", metavar="ARPA", help="Your recognizer's n-gram model.")
@click.option(
    "--user-dict", metavar="FILE", help="Words to add to UniDic: a spelling and a reading on each line."
)
@click.option(
    "--learn",
    metavar="TRANSCRIPTS",
    multiple=True,
    help="Take new words and reading habits from transcripts or review sheets. May be repeated.",
)
@options.corrections
@click.option(
    "--mismatches", metavar="FILE", help="Write the words that only the lexicon or only the LM has."
)
@options.encoding
@summarized()
def build(**given: Any) -> tuple[Any, str]:
    """Make a model of your recognizer's lexicon and LM, or add your words and habits to the default.

    \b
      jvs model build -o my-model --lexicon lexicon.txt --lm lm.arpa.gz
      jvs model build -o my-model --user-dict words.tsv
      jvs model build -o my-model --learn transcripts.tsv --corrections flagged.xlsx
    """
    built = jvs.build_model(**given)
    lesson = ""
    if learned := built.learned:
        rows, new_words = counted(learned["rows"], "row"), counted(learned["new_words"], "new word")
        lesson = f"; learned from {rows}, with {new_words}"
    if own := built.recognizer:
        lm = f"a {len(own['ngrams'])}-gram model of {sum(own['ngrams']):,} n-grams" if own["lm"] else "no LM"
        words = f"{counted(own['words'], 'word')}, {counted(own['pronunciations'], 'pronunciation')}"
        return built, f"Wrote {built.path}: {words}, {lm}{lesson}"
    return (
        built,
        f"Wrote {built.path}: {built.entries:,} entries of {built.source}, {built.user_words:,} of yours"
        + lesson,
    )


@model.command()
@click.argument("folder", metavar="[DIR]", required=False)
@options.as_json
def info(folder: str | None, as_json: bool) -> None:
    """Check a model and describe it. Without DIR, the default model."""
    show_facts(jvs.model_info(folder), as_json)
