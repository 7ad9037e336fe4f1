"""Whatever a public call hands back has a public name."""

import inspect
import subprocess
import sys
from functools import cached_property
from typing import get_args, get_origin, get_type_hints

import jvs


def classes_in(annotation):
    """Those of jvs, however deeply they are nested."""
    parts = annotation if isinstance(annotation, list) else get_args(annotation)
    own = get_origin(annotation) or annotation
    found = {own} if inspect.isclass(own) and own.__module__.startswith("jvs.") else set()
    return found.union(*map(classes_in, parts))


def results_of(value):
    """The annotations of a function's result, or of a class's fields, properties and methods' results."""
    if inspect.isroutine(value):
        return [get_type_hints(value).get("return")]
    if not inspect.isclass(value):
        return []
    found = [annotation for name, annotation in get_type_hints(value).items() if not name.startswith("_")]
    for name, member in inspect.getmembers(value):
        if isinstance(member, property):
            member = member.fget
        elif isinstance(member, cached_property):
            member = member.func
        is_public = not name.startswith("_") or name.endswith("__")
        if is_public and inspect.isroutine(member) and getattr(member, "__code__", None):
            found += results_of(member) if member.__module__.startswith("jvs.") else []
    return found


def test_every_type_that_a_public_name_returns_or_holds_is_exported():
    public = {getattr(module, name) for module in (jvs, jvs.lm, jvs.cluster) for name in module.__all__}
    returned = set().union(*(classes_in(result) for value in public for result in results_of(value)))
    assert {jvs.Rate, jvs.Candidate, jvs.Chunk, jvs.CorpusSummary, jvs.Hit, jvs.lm.WordScore} <= returned
    assert returned - public == set()


def test_names_are_listed_without_being_imported():
    program = "import sys, jvs; print('Scorer' in dir(jvs), hasattr(jvs, 'Scorre'), 'numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "True False False\n"
