"""Errors have kinds, cross processes whole, and name an option as their caller would give it."""

import ast
import copy
import inspect
import pickle
import re
from pathlib import Path

import click
import pytest

import jvs
from jvs.cli import app
from jvs.errors import Kind, Message, Problem, for_command_line, joined_messages, kind_of, option, worded

PACKAGE = Path(jvs.__file__).parent


@pytest.mark.parametrize(
    ("named", "python", "command_line"),
    [
        (option("text_column"), "text_column=", "--text-column"),
        (option("format", "text"), "format='text'", "--format text"),
        (option("reading_column", 1), "reading_column=1", "--reading-column 1"),
        (option("seed", 0), "seed=0", "--seed 0"),
        (option("header", True), "header=True", "--header"),
        (option("header", False), "header=False", "--no-header"),
        (option("output", flag="-o"), "output=", "-o"),
        (worded(python="jvs.lm.load", command_line="jvs lm convert"), "jvs.lm.load", "jvs lm convert"),
    ],
)
def test_an_option_has_two_names(named, python, command_line):
    message = "give " + named + " next"
    assert (message, for_command_line(message)) == (f"give {python} next", f"give {command_line} next")


def test_text_that_looks_like_an_option_stays_as_it_is():
    data = "--text-column text_column= {0} %s"
    error = jvs.InputError(f"no {data}; give " + option("text_column"), data, 3)
    assert str(error) == f"{data}, line 3: no {data}; give text_column="
    assert for_command_line(error.message) == f"{data}, line 3: no {data}; give --text-column"
    assert for_command_line(data) == data


def test_a_rows_problem_has_flags_until_it_becomes_an_error():
    problem = "line 2 " + Problem("is damaged; check ", option("encoding"), kind=Kind.ENCODING)
    assert (problem, kind_of(problem)) == ("line 2 is damaged; check --encoding", Kind.ENCODING)
    error = jvs.InputError(problem, "-")
    assert (str(error), error.kind) == ("standard input: line 2 is damaged; check encoding=", "encoding")
    assert kind_of("line 2 is damaged") is None


COPIES = [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]
ADVICE = "give " + option("sheet")


@pytest.mark.parametrize("copied", COPIES)
@pytest.mark.parametrize(
    "error",
    [
        jvs.InputError(ADVICE, Path("a.tsv"), 7, kind=Kind.COLUMNS),
        jvs.InputError("plain", "-"),
        jvs.OutputError(ADVICE),
        jvs.ModelError(ADVICE, kind=Kind.MISSING_FILE),
        jvs.JvsError("plain"),
    ],
)
def test_an_error_is_copied_whole(error, copied):
    def facts(one):
        return type(one), str(one), for_command_line(one.message), one.detail, one.path, one.line, one.kind

    assert facts(copied(error)) == facts(error)


@pytest.mark.parametrize("copied", COPIES)
@pytest.mark.parametrize("sort", [Message, Problem])
def test_a_notice_or_a_problem_is_copied_whole(sort, copied):
    message = sort(ADVICE, kind=Kind.FORMAT)
    other = copied(message)
    assert (type(other), other, other.kind) == (sort, message, Kind.FORMAT)
    assert (Message(other), for_command_line(other)) == ("give sheet=", "give --sheet")


def test_a_reworded_error_keeps_its_place_and_kind():
    error = jvs.InputError(ADVICE, "a", 2, kind=Kind.FORMAT)
    error.reword(error.detail + " again")
    assert (for_command_line(error.message), error.kind) == ("a, line 2: give --sheet again", Kind.FORMAT)


def test_joined_messages_keep_both_wordings():
    message = joined_messages("; ", ["a", ADVICE, "b"])
    assert (message, for_command_line(message)) == ("a; give sheet=; b", "a; give --sheet; b")
    assert joined_messages("; ", []) == ""


@pytest.mark.parametrize(
    ("call", "python", "command_line"),
    [
        (lambda: jvs.normalize_file("a", "b", html="b"), "html= and output= are", "--html and --output are"),
        (lambda: jvs.build_corpus("a/b", "a"), "folder for output=", "folder for --output"),
        (
            lambda: jvs.build_corpus([("駅", "")], "a"),
            "(include_predicted=True keeps",
            "(--include-predicted keeps",
        ),
        (lambda: jvs.decode("a", graph="b", max_active=0), "max_active= cannot", "--max-active cannot"),
        (lambda: jvs.Normalizer(graph="a"), "graph= needs engine='fst'", "--graph needs --engine fst"),
        (lambda: jvs.lm.prune("a", size=0), "size= must", "--size must"),
        (
            lambda: jvs.learn_units("a", method="mdl", rare=1),
            "rare= does nothing with method='mdl'",
            "--rare does",
        ),
        (lambda: jvs.score({"a": "駅"}, {"b": "駅"}), "hypothesis_options.id_column=", "with --id-column"),
    ],
)
def test_an_option_keeps_both_names_on_its_way_to_the_caller(
    call, python, command_line, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(jvs.InputError) as raised:
        call()
    assert python in str(raised.value) and command_line in for_command_line(raised.value.message)


def flags_of(command):
    flags = {flag for one in command.params for flag in (*one.opts, *one.secondary_opts)}
    return flags.union(*map(flags_of, command.commands.values() if isinstance(command, click.Group) else ()))


FLAGS = flags_of(app)


def is_option(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("option", "worded")


def literal_flags(source):
    """Those of jvs, whole or begun as in f"--{name}". Docstrings and a flag's own wording may hold them."""
    nodes = list(ast.walk(ast.parse(source)))
    allowed = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for call in filter(is_option, nodes):
        named = (one for one in call.keywords if one.arg in ("flag", "command_line"))
        allowed.update(node for one in named for node in ast.walk(one))
    return [
        flag
        for node in nodes
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in allowed
        for flag in re.findall(r"(?<![\w-])--(?:[a-z][a-z-]*|$)", node.value)
        if flag in FLAGS or flag.endswith("-")
    ]


def flattened_options(source):
    """The lines on which an f-string or `join` makes plain text of an option."""
    return [
        inner.lineno
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.JoinedStr)
        or (isinstance(node, ast.Call) and getattr(node.func, "attr", None) in ("join", "format"))
        for inner in ast.walk(node)
        if is_option(inner)
    ]


def library_sources():
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE)
        if name.parts[0] not in ("cli", "errors.py"):
            yield name, path.read_text(encoding="utf-8")


def test_the_guards_see_what_they_should():
    assert literal_flags('f(f"give --sheet or --{role}-column, not pip --force")') == ["--sheet", "--"]
    assert not literal_flags('"--sheet"\nworded(python="a", command_line="jvs model build --lm F")')
    assert flattened_options("f'give {option(name)}'\n', '.join([option(name)])") == [1, 2]


def test_no_message_of_the_library_holds_a_flag():
    found = {name: flags for name, source in library_sources() if (flags := literal_flags(source))}
    assert found == {}


def test_no_option_is_made_plain_text():
    assert {name: lines for name, source in library_sources() if (lines := flattened_options(source))} == {}


def test_every_option_that_a_message_names_exists():
    public = [getattr(module, name) for module in (jvs, jvs.lm, jvs.cluster) for name in module.__all__]
    calls = (one for one in public if callable(one) and not one.__name__.endswith("Error"))
    keywords = {name for call in calls for name in inspect.signature(call).parameters}
    named = [
        (
            call.args[0].value,
            {one.arg: ast.literal_eval(one.value) for one in call.keywords if one.arg == "flag"},
        )
        for _, source in library_sources()
        for call in filter(is_option, ast.walk(ast.parse(source)))
        if call.args and isinstance(call.args[0], ast.Constant)
    ]
    assert named and {keyword for keyword, _ in named} <= keywords
    assert {for_command_line(option(keyword, **flag)) for keyword, flag in named} <= FLAGS


@pytest.mark.parametrize("cell", ["雨" * 500_000, "a b " * 100_000, "it's\n" * 300, b"\xff" * 9000])
def test_a_message_quotes_at_most_a_line(cell):
    error = jvs.InputError(f"the id {cell!r} occurs twice; give " + option("id_column"), "a.tsv", 3)
    assert str(error).startswith("a.tsv, line 3: the id ")
    assert for_command_line(error.message).endswith(" occurs twice; give --id-column")
    assert len(str(error)) < 250
    assert len(str(jvs.InputError(f"no {cell!s}", str(cell)))) < 2100


def test_apostrophes_are_no_quotation():
    text = "Kaldi's " + "long words " * 20 + "are Julius's"
    assert str(jvs.InputError(text)) == text
