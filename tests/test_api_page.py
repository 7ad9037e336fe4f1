"""docs/api.md is current, and the docstrings that it is made from leave nothing out."""

import inspect
import re
from operator import attrgetter

import pytest

import jvs
from scripts.make_api_page import (
    PAGE,
    SECTIONS,
    anchor,
    is_record,
    methods,
    parameters,
    parse,
    properties,
    render,
)

NAMES = [name for _, _, names in SECTIONS for name in names.split()]
VALUES = {name: attrgetter(name)(jvs) for name in NAMES}
METHODS = {f"{name}.{key}": method for name in NAMES for key, method in methods(VALUES[name]).items()}


def test_the_page_is_current():
    assert PAGE.read_text("utf-8") == render(), "run scripts/make_api_page.py"


def test_every_public_name_has_one_place():
    public = [
        *jvs.__all__,
        *(f"{module}.{name}" for module in ("lm", "cluster") for name in getattr(jvs, module).__all__),
    ]
    assert sorted([*NAMES, "__version__", "lm", "cluster"]) == sorted(public)


@pytest.mark.parametrize("name", [*VALUES, *METHODS])
def test_every_parameter_field_and_result_is_documented(name):
    value = (VALUES | METHODS)[name]
    doc = parse(value)
    assert doc.text.endswith(".")
    documented = doc.attributes if is_record(value) else doc.arguments
    assert [key.lstrip("*") for key in documented] == [one.name for one in parameters(value)]
    assert all(parse(member).text for member in properties(value).values())
    if inspect.isfunction(value):
        assert bool(doc.returns) == (value.__annotations__["return"] is not None)
    assert set(doc.raises) <= {*jvs.__all__, "TypeError"}


def test_links_within_the_page_lead_to_one_heading():
    page = render()
    anchors = list(map(anchor, re.findall(r"(?m)^#+ (.*)", page)))
    links = re.findall(r"\]\(#([\w-]+)\)", page)
    assert links and [link for link in links if anchors.count(link) != 1] == []
