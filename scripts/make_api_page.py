"""Write docs/api.md from the docstrings of the public names."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import jvs

PAGE = Path(__file__).parent.parent / "docs" / "api.md"
INTRODUCTION = """\
# Python reference

<!-- Written by scripts/make_api_page.py. Edit the docstrings, and run that. -->

This page has every public name of `jvs`, `jvs.lm` and `jvs.cluster`, with the text that `help()` shows.
`import jvs` is enough for all three, and `jvs.__version__` is the release. For worked examples, see the
[recipes](recipes.md).

A path is a `str` or a `Path`. Where a call takes a table in memory, that may be a data frame, an Arrow table,
a dataset or [a mapping of columns](recipes.md#rows-in-memory). Arguments after `*` are given by keyword."""
# Each section's title, its guide, and its names: first the calls, then what they return.
SECTIONS = [
    (
        "Normalizing",
        "[Normalizing transcripts](normalize.md)",
        "Normalizer normalize_file Normalized Word Explanation Candidate NormalizeSummary",
    ),
    ("Reading transcripts", "[Input files](input.md)", "read_transcripts ReadOptions Transcript"),
    (
        "Scoring",
        "[Scoring recognizer output](score.md)",
        "score compare_systems Scorer Score Rate UtteranceScore Chunk Comparison Difference",
    ),
    ("Models", "[Models](models.md)", "build_model model_info ModelInfo"),
    (
        "Corpora and adaptation",
        "[Adapting a recognizer](adapt.md)",
        "build_corpus adapt rescore CorpusSummary Adaptation RescoreSummary",
    ),
    (
        "Correcting",
        "[Correcting Whisper and other recognizers](correct.md)",
        "Corrector correct_file Correction Change CorrectSummary",
    ),
    (
        "Language models",
        "[Language models](lm.md)",
        "lm.train lm.load lm.prune lm.mix lm.LanguageModel lm.Mixture lm.Training lm.WordScore lm.Perplexity",
    ),
    (
        "Decoding",
        "[Graphs and decoding](decode.md)",
        "build_graph graph_info Decoder decode align Recognition TimedWord Hypothesis "
        "GraphInfo DecodeSummary",
    ),
    (
        "Vocabulary design",
        "[Vocabulary design](units.md)",
        "learn_units apply_units restore_units compare_units UnitsSummary UnitsComparison UnitFigures",
    ),
    (
        "Keyword search",
        "[Keywords in speech](search.md#keywords-in-speech)",
        "index_lattices KeywordIndex search_keywords score_keywords estimate_confusions "
        "Hit IndexSummary KeywordSummary KeywordScore TermValue",
    ),
    (
        "Catalog search",
        "[Catalogs by voice](search.md#catalogs-by-voice)",
        "index_catalog Catalog search_catalog CatalogMatch CatalogSummary",
    ),
    ("Spark", "[Query logs on Spark](spark.md)", "cluster.normalize cluster.train"),
    (
        "Errors",
        "[Errors in Python](commands.md#errors-in-python)",
        "JvsError InputError OutputError ModelError",
    ),
]
_MADE_BY_CALLS = ("LanguageModel", "Mixture")  # users never call these classes
_WIDTH = 100


class Docstring(NamedTuple):
    text: str
    arguments: dict[str, str]
    attributes: dict[str, str]
    returns: str
    raises: dict[str, str]


def parse(value: Any) -> Docstring:
    """A docstring in Google's style."""
    text, *parts = re.split(r"\n\n(Args|Attributes|Returns|Raises):\n", inspect.cleandoc(value.__doc__ or ""))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))

    def items(title: str) -> dict[str, str]:
        lines = re.sub(r"\n {8}", " ", sections.get(title, "")).splitlines()
        return dict(line.strip().split(": ", 1) for line in lines)

    returns = " ".join(sections.get("Returns", "").split())
    return Docstring(text, items("Args"), items("Attributes"), returns, items("Raises"))


def is_record(value: Any) -> bool:
    return is_dataclass(value) or hasattr(value, "_fields")


def parameters(value: Any) -> list[inspect.Parameter]:
    """Those that users give, or a record's fields."""
    if inspect.isclass(value) and (issubclass(value, Exception) or value.__name__ in _MADE_BY_CALLS):
        return []
    given = inspect.signature(value).parameters.values()
    return [one for one in given if one.name != "self" and not one.name.startswith("_")]


def members(value: Any, is_wanted: Callable[[Any], bool]) -> dict[str, Any]:
    """A class's own public members in the order of the source, and then those of its bases in jvs."""
    if not inspect.isclass(value) or issubclass(value, Exception):
        return {}
    bases = [base for base in value.__mro__ if base.__module__.startswith("jvs.")]
    found = {name: getattr(value, name) for base in bases for name in vars(base) if not name.startswith("_")}
    return {name: member for name, member in found.items() if is_wanted(member)}


def methods(value: Any) -> dict[str, Any]:
    return members(value, inspect.isfunction)


def properties(value: Any) -> dict[str, Any]:
    return members(value, lambda member: isinstance(member, property))


def anchor(title: str) -> str:
    """The one that GitHub gives a heading."""
    return title.lower().replace(".", "").replace(" ", "-")


def _title(name: str) -> str:
    """Without the word `class`, `Score` would have the anchor of `score`."""
    return f"class jvs.{name}" if inspect.isclass(attrgetter(name)(jvs)) else f"jvs.{name}"


def _link(name: str) -> str:
    return f"[`{name}`](#{anchor(_title(name))})"


def _table(columns: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = [" | ".join(cell.replace("|", r"\|") for cell in row) for row in (columns, *rows)]
    header, *body = (f"| {line} |" for line in lines)
    return "\n".join([header, "|---" * len(columns) + "|", *body])


def _signature(name: str, value: Any) -> str:
    bare = inspect.Signature([one.replace(annotation=one.empty) for one in parameters(value)])
    lines = textwrap.fill(f"{name}{bare}", _WIDTH, subsequent_indent="    ", break_on_hyphens=False)
    return f"```text\n{lines}\n```"


def _type_name(annotation: Any) -> str:
    name = inspect.formatannotation(annotation)
    name = re.sub(r"\b(\w+\.)+", "", name).replace("'Score'", "Score")
    return "str" if name.startswith("Literal") else name


def _attributes(value: Any, doc: Docstring) -> str:
    meanings = doc.attributes | {name: parse(member).text for name, member in properties(value).items()}
    if not is_record(value):
        return _table(("Attribute", "Meaning"), [(f"`{name}`", text) for name, text in meanings.items()])
    types = {one.name: one.annotation for one in parameters(value)}
    types |= {name: member.fget.__annotations__["return"] for name, member in properties(value).items()}
    rows = [(f"`{name}`", f"`{_type_name(types[name])}`", text) for name, text in meanings.items()]
    return _table(("Attribute", "Type", "Meaning"), rows)


def _describe(name: str, value: Any) -> Iterator[str]:
    doc = parse(value)
    if inspect.isfunction(value) or doc.arguments:
        yield _signature(name, value)
    yield doc.text
    if doc.arguments:
        yield _table(("Argument", "Meaning"), [(f"`{key}`", text) for key, text in doc.arguments.items()])
    if doc.attributes or properties(value):
        yield _attributes(value, doc)
    outcomes = [f"- **Raises `{error}`:** {text}" for error, text in doc.raises.items()]
    if doc.returns:
        outcomes.insert(0, f"- **Returns:** {doc.returns}")
    if outcomes:
        yield "\n".join(outcomes)


def _entry(name: str, owners: dict[Any, str]) -> Iterator[str]:
    """`owners` has the class under which each method was described, so that a shared one appears once."""
    value = attrgetter(name)(jvs)
    yield f"### {_title(name)}"
    yield from _describe(f"jvs.{name}", value)
    if shared := {key: owners[method] for key, method in methods(value).items() if method in owners}:
        links = (f"[`{key}`](#{owner.lower()}{key})" for key, owner in shared.items())
        yield f"It also has {', '.join(links)}, as described above."
    for key, method in methods(value).items():
        if key not in shared:
            owners[method] = value.__name__
            yield f"#### {value.__name__}.{key}"
            yield from _describe(key, method)


def render() -> str:
    contents = [
        (f"[{title}](#{anchor(title)})", ", ".join(map(_link, names.split()))) for title, _, names in SECTIONS
    ]
    blocks, owners = [INTRODUCTION, _table(("Job", "Names"), contents)], dict[Any, str]()
    for title, guide, names in SECTIONS:
        blocks += [f"## {title}", f"Guide: {guide}."]
        blocks += [block for name in names.split() for block in _entry(name, owners)]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(render(), "utf-8", newline="\n")
