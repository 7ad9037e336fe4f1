"""sclite's trn: `words (id)`, where `{ a / b / @ }` lists alternatives and `@` is nothing."""

import re
from collections.abc import Sequence
from itertools import product

from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, parse_lines
from jvs.formats.vocabularies.tokens import join_tokens

#: The extra column of a row with alternatives: a list of slots, each a list of the ways to fill it.
ALTERNATIVES = "alternatives"
_LINE = re.compile(r"(.*)\(\s*([^()\s]+)\s*\)\s*")
_CLEAR_ID = re.compile(r"(?:(?:^|\s)\([!-'*-~]+|\((?=[^()\s]*[A-Za-z_])[^()\s]*[0-9])\)\s*$")
_TOKEN = re.compile(r"[{}]|[^\s{}]+")
_MOST_NESTED_WAYS = 1000


def is_trn(lines: Sequence[str]) -> bool:
    """A table's last cell may end in brackets too, so a tab is allowed only before the id."""
    rows = [line for line in lines if not line.startswith(";;")]
    return (
        share(lambda line: (end := _CLEAR_ID.search(line)) and "\t" not in line[: end.start()], rows) >= 0.8
    )


def open_trn(text: TextInput, options: ReadOptions) -> Source:
    """A row's text takes the first of each set of alternatives."""
    has_readings = any(_parse(line).reading for line in text.sample)
    return Source(parse_lines(text, _parse, comment=";;"), has_ids=True, has_readings=has_readings)


def _parse(line: str) -> Row:
    if not (match := _LINE.fullmatch(line)):
        return Row("", line, problem="does not end with an id; write it as: words (id)")
    return row_of_words(match[2], match[1])


def row_of_words(identifier: str, words: str) -> Row:
    """From sclite's words, in trn or stm. An optional word keeps its parentheses."""
    if "{" not in words and "}" not in words:
        return Row(identifier, *join_tokens(words.split()))
    try:
        slots = _slots(words)
    except ValueError as error:
        return Row(identifier, words, problem=str(error))
    first = join_tokens(" ".join(slot[0] for slot in slots).split())
    return Row(identifier, *first, {ALTERNATIVES: slots})


def _slots(words: str) -> list[list[str]]:
    # For the line and each open brace: its branches so far, each a list of slots.
    levels: list[list[list[list[str]]]] = [[[]]]
    for token in _TOKEN.findall(words):
        if token == "{":
            levels.append([[]])
        elif len(levels) == 1:
            if token == "}":
                raise ValueError("has a } that no { opens; write alternatives as { a / b }")
            levels[0][0].append([token])
        elif token == "}":
            ways = _flattened(levels.pop())
            levels[-1][-1].append(ways)
        else:
            _add_word(levels[-1], token)
    if len(levels) > 1:
        raise ValueError("has a { that no } closes; write alternatives as { a / b }")
    return levels[0][0]


def _add_word(branches: list[list[list[str]]], token: str) -> None:
    """As in sclite, a slash needs no spaces around it."""
    for index, word in enumerate(token.split("/")):
        if index:
            branches.append([])
        if word not in ("", "@"):
            branches[-1].append([word])


def _flattened(branches: list[list[list[str]]]) -> list[str]:
    ways = []
    for branch in branches:
        for words in product(*branch):
            ways.append(" ".join(filter(None, words)))
            if len(ways) > _MOST_NESTED_WAYS:
                raise ValueError(f"has more than {_MOST_NESTED_WAYS:,} ways in one pair of braces; split it")
    return ways


FORMAT = TextFormat(
    name="trn",
    recognises=is_trn,
    open=open_trn,
    extensions=(".trn",),
    has_alternatives=True,
    splits_by_lines=True,
)
