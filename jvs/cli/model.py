"""jvs model build, jvs model info."""

import json
from dataclasses import asdict

import click

import jvs
from jvs.cli import options
from jvs.cli.terminal import say, show
from jvs.reports.columns import table


@click.group()
def model() -> None:
    """Build and inspect models."""


@model.command()
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write.")
@click.option("--user-dict", metavar="FILE", help="Your own words: a spelling and a reading on each line.")
@options.encoding
def build(output: str, user_dict: str | None, encoding: str | None) -> None:
    """Store the default model, with your own words added."""
    built = jvs.build_model(output, user_dict=user_dict, encoding=encoding)
    say(f"Wrote {built.path}: {built.entries:,} entries of {built.source}, {built.user_words:,} of your own")


@model.command()
@click.argument("folder", metavar="[DIR]", required=False)
@options.as_json
def info(folder: str | None, as_json: bool) -> None:
    """Check a model and describe it. Without DIR, the default model."""
    facts = asdict(jvs.model_info(folder))
    rows = [
        (name.replace("_", " "), value if isinstance(value, str) else f"{value:,}")
        for name, value in facts.items()
    ]
    show(json.dumps(facts, ensure_ascii=False) if as_json else table(rows, "<<"))
