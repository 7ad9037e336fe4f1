"""jvs model build, jvs model info."""

import json
from dataclasses import asdict
from typing import Any

import click

import jvs
from jvs.cli import options
from jvs.cli.terminal import say, show
from jvs.reports.columns import table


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
    "--mismatches", metavar="FILE", help="Write the words that only the lexicon or only the LM has."
)
@options.encoding
def build(output: str, **given: Any) -> None:
    """Make a model of your recognizer's lexicon and LM, or of UniDic and your own words.

    \b
      jvs model build -o my-model --lexicon lexicon.txt --lm lm.arpa.gz
      jvs model build -o my-model --user-dict words.tsv
    """
    built = jvs.build_model(output, **given)
    for notice in built.notices:
        say(notice)
    if own := built.recognizer:
        lm = f"a {len(own['ngrams'])}-gram model of {sum(own['ngrams']):,} n-grams" if own["lm"] else "no LM"
        say(f"Wrote {built.path}: {own['words']:,} words, {own['pronunciations']:,} pronunciations, {lm}")
    else:
        say(f"Wrote {built.path}: {built.entries:,} entries of {built.source}, {built.user_words:,} of yours")


@model.command()
@click.argument("folder", metavar="[DIR]", required=False)
@options.as_json
def info(folder: str | None, as_json: bool) -> None:
    """Check a model and describe it. Without DIR, the default model."""
    facts = asdict(jvs.model_info(folder))
    del facts["notices"]
    own = facts.pop("recognizer")
    if as_json:
        show(json.dumps(facts | ({"recognizer": own} if own else {}), ensure_ascii=False))
    else:
        show(
            table(
                [(name.replace("_", " "), _shown(value)) for name, value in (facts | (own or {})).items()],
                "<<",
            )
        )


def _shown(value: Any) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return (" + ".join(map(_shown, value)) if isinstance(value, list) else value) or "none"
