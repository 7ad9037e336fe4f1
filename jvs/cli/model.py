"""jvs model build, jvs model info."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

import jvs
from jvs.cli import options
from jvs.cli.terminal import say, show, table

app = typer.Typer(help="Build and inspect models.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def build(
    output: Annotated[str, options.text_option("-o", "--output", metavar="DIR", help="The folder to write.")],
    user_dict: Annotated[
        str | None,
        options.text_option(
            "--user-dict", metavar="FILE", help="Your own words: a spelling and a reading on each line."
        ),
    ] = None,
    encoding: options.Encoding = None,
) -> None:
    """Store the default model, with your own words added."""
    built = jvs.build_model(output, user_dict=user_dict, encoding=encoding)
    say(
        f"Wrote {built.path}: {built.entries:,} entries of {built.source} and {built.user_words:,} of your own"
    )


@app.command()
def info(
    model: Annotated[str | None, typer.Argument(metavar="[DIR]", help="A model. [default: UniDic]")] = None,
    as_json: options.Json = False,
) -> None:
    """Check a model and describe it."""
    facts = asdict(jvs.model_info(model))
    rows = [
        (name.replace("_", " "), value if isinstance(value, str) else f"{value:,}")
        for name, value in facts.items()
    ]
    show(json.dumps(facts, ensure_ascii=False) if as_json else table(rows, "<<"))
