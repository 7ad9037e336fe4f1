"""What programs rely on. A line of interface.txt may gain names, but never lose or reorder one."""

import inspect
from pathlib import Path

import click
import pytest

import jvs
from jvs.cli import app

PINNED = Path(__file__).with_name("interface.txt")


def commands(group, path=("jvs",)):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def names_of(value):
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        return []
    parameters = inspect.signature(value).parameters.values()
    names = [one.name + "=" * (one.kind == one.KEYWORD_ONLY) for one in parameters if one.name[0] != "_"]
    return names + [
        f".{name}" for name in vars(value) if inspect.isclass(value) and name[0] != "_" and name not in names
    ]


def interface():
    for module in (jvs, jvs.lm, jvs.cluster):
        yield from (
            " ".join([f"{module.__name__}.{name}:", *names_of(getattr(module, name))])
            for name in module.__all__
        )
    for name, command in commands(app):
        yield " ".join(
            [f"{name}:", *(flag for one in command.params for flag in (*one.opts, *one.secondary_opts))]
        )


def test_the_api_and_the_options_are_the_pinned_ones():
    assert list(interface()) == PINNED.read_text().splitlines()


@pytest.mark.parametrize(
    ("name", "call"),
    {
        "jvs normalize": "normalize_file",
        "jvs corpus": "build_corpus",
        "jvs adapt": "adapt",
        "jvs correct": "correct_file",
        "jvs rescore": "rescore",
        "jvs graph build": "build_graph",
        "jvs decode": "decode",
        "jvs units learn": "learn_units",
        "jvs units compare": "compare_units",
        "jvs kws index": "index_lattices",
        "jvs kws search": "KeywordIndex",
        "jvs catalog search": "search_catalog",
    }.items(),
)
def test_a_command_has_its_calls_defaults(name, call):
    own = inspect.signature(getattr(jvs, call)).parameters
    given = dict(commands(app))[name].make_context(name, [], resilient_parsing=True).params
    shared = [key for key in given.keys() & own.keys() if own[key].default is not inspect.Parameter.empty]
    assert shared and {key: given[key] or None for key in shared} == {
        key: own[key].default or None for key in shared
    }
