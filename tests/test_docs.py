"""Run the examples in the READMEs and the docs, and check their links."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


def commands_of(page):
    """List each command of a page's console blocks, with the output that is shown for it."""
    blocks = re.findall(r"```console\n(.*?)```", page.read_text("utf-8").replace(" \\\n", " "), re.DOTALL)
    pattern = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
    return [found for block in blocks for found in pattern.findall(block)]


def prose_of(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors_of(page):
    """Name a page's headings as GitHub does."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def clone(tmp_path):
    """A folder with the examples, into which a page may write."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return tmp_path


@pytest.mark.parametrize("page", list(filter(commands_of, PAGES)), ids=name_of)
def test_commands_print_what_is_shown(run, page, clone):
    for command, shown in commands_of(page):
        program, *arguments = shlex.split(command)
        if program == "cat":
            printed = "".join((clone / name).read_text("utf-8") for name in arguments)
        else:
            assert program in ("jvs", "scripts/jvs"), f"put `{command}` in an sh block, which is not run"
            done = run(*arguments, cwd=clone)
            printed = done.stdout + re.sub("(Compiling|Building) .*\n", "", done.stderr)
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=name_of)
def test_python_examples(page, clone, monkeypatch):
    monkeypatch.chdir(clone)
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted and not failed


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose_of(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def test_japanese_guides_explain_messages_that_jvs_has():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "jvs").rglob("*.py"))
    source = re.sub(r'"\n\s*f?"', "", source)  # a long message spans several literals
    for page in (ROOT / "docs" / "ja").glob("*.md"):
        section = page.read_text("utf-8").split("## メッセージの意味\n")[1].split("\n## ")[0]
        messages = re.findall(r"^\| `(.*?)` \|", section, re.MULTILINE)
        parts = [part.strip() for message in messages for part in message.split("…")]
        assert parts and [part for part in parts if part not in source] == [], name_of(page)
