"""How every command that writes a result ends: its notices, its summary, --json and --strict."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import wraps
from typing import Any

import click

from jvs.cli.output_names import misnamed
from jvs.cli.terminal import quiet_on_closed_pipe, say, show
from jvs.errors import InputError, for_command_line

Command = Callable[..., tuple[Any, str]]  # returns a dataclass with `notices` or a dict, and that in words


def summarized(
    strict: str = "", fails: Callable[[Any], Any] = lambda summary: summary.faults
) -> Callable[[Command], Callable[..., None]]:
    """With `strict`, which says what `fails` looks for, the command gets --strict too."""

    def decorate(command: Command) -> Callable[..., None]:
        @wraps(command)
        def run(as_json: bool, strict: bool = False, **given: Any) -> None:
            if as_json and given["output"] == "-":
                raise InputError("--json prints the summary, so give the output a file with -o")
            if given.get("spark"):
                _prepare_for_spark(given["output"])
            with quiet_on_closed_pipe():
                summary, words = command(**given)
            facts = summary if isinstance(summary, dict) else asdict(summary)
            say(*facts.pop("notices", ()), *_misnamed(given), words)
            if "faults" in facts:
                facts["faults"] = {name: for_command_line(why) for name, why in facts["faults"].items()}
            if as_json:
                show(json.dumps(facts, ensure_ascii=False))
            if strict and fails(summary):
                raise SystemExit(1)

        if strict:
            click.option("--strict", is_flag=True, help=f"Exit 1 if {strict}.")(run)
        return click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")(run)

    return decorate


def _misnamed(given: Mapping[str, Any]) -> list[str]:
    command = click.get_current_context().command.name
    if command in ("normalize", "correct"):  # their jobs choose among formats
        return []
    # Elsewhere, --lexicon is an input.
    return misnamed(*map(given.get, ("output", "ctm", "mismatches", *["lexicon"] * (command == "apply"))))


def describe_corrections(counts: Mapping[str, int], unapplied: Mapping[str, str]) -> list[str]:
    """One line, or none if no sheet was given."""
    if not counts:
        return []
    line = "Corrections: " + ", ".join(
        f"{counts[name]:,} {name}" for name in ("corrected", "confirmed", "dropped")
    )
    if counts["still_flagged"]:
        line += f"; {counts['still_flagged']:,} of these still flagged"
    if unapplied:
        line += f"; {len(unapplied):,} not applied"
    return [line]


def _prepare_for_spark(output: str) -> None:
    import logging

    if output == "-" and "PYSPARK_GATEWAY_PORT" in os.environ:
        raise InputError("spark-submit mixes notices into standard output, so give the output a file with -o")
    logging.disable()  # py4j logs tracebacks when it is interrupted
