"""A neural model's tokens in the order of its scores, from the files that the toolkits write."""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from jvs.errors import InputError, Kind
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input

_JAPANESE = re.compile(r"(jpn?|ja|japanese)([-_].*)?", re.IGNORECASE)
_JSON_START = re.compile(r'\s*(\{\s*"[^\n]|\[\s*"[^\n]|\{\s*\}\s*$|\[\s*\]\s*$|\[[\[{])')
# Only these two separate fields: any other space, such as U+3000, is a token.
_GAP = " \t"
_IS_ID = re.compile(r"[0-9]{1,9}").fullmatch
_IS_AUXILIARY = re.compile(r"#[0-9]+").fullmatch
_SURROGATE = re.compile("[\ud800-\udfff]")
_ONE_A_LINE = "write the tokens one a line, in the order of the scores"
_REFUSED = (
    (re.compile(r"^'.*' => [0-9]+$", re.MULTILINE), "SpeechBrain's label encoder"),
    (re.compile(r"^ *(token_list|vocabulary|labels):( |$)", re.MULTILINE), "a YAML configuration"),
)


class TokenList(NamedTuple):
    tokens: list[str]  # an empty line is ""
    is_mapping: bool = False  # a JSON object, as Hugging Face writes
    added: int = 0  # how many at the end are from the files beside it
    pad: str | None = None  # the padding token that those files name
    notices: Sequence[str] = ()


def read_token_list(path: StrPath, encoding: str | None = None) -> TokenList:
    """From lines of `token`, `token id` or `token score`, or from JSON."""
    text = _text_of(path, encoding)
    if _JSON_START.match(text):
        listed = _from_json(_parsed(text, path), path)
    else:
        listed = TokenList(_from_lines(text, path))
    if not any(listed.tokens):
        raise InputError("there are no tokens; " + _ONE_A_LINE, path)
    if any(map(_SURROGATE.search, listed.tokens)):
        raise InputError("a token has half of a surrogate pair; save the vocabulary again", path)
    return listed


def _text_of(path: StrPath, encoding: str | None) -> str:
    with open_input(path) as stream:
        if re.match(rb"\n.\n.[^\x15]+\x15....\x18", stream.peek(64), re.DOTALL):
            message = "this is a SentencePiece model; give the .vocab file that was written with it"
            raise InputError(message, path, kind=Kind.FORMAT)
        return b"".join(chunk for _, chunk in TextInput(stream, encoding).utf8_chunks()).decode()


def _from_lines(text: str, path: StrPath) -> list[str]:
    for pattern, name in _REFUSED:
        if pattern.search(text):
            raise InputError(f"{name} is not supported; " + _ONE_A_LINE, path, kind=Kind.FORMAT)
    lines = text.rstrip("\n").split("\n")
    pairs = {number: _token_and_rest(line) for number, line in enumerate(lines, 1) if line.strip(_GAP)}
    if 2 * sum(bool(token and _IS_ID(rest)) for token, rest in pairs.values()) > len(pairs) and any(
        rest != "0" for _, rest in pairs.values()
    ):
        tokens = _by_id(_with_ids(pairs, path), path)
    else:
        tokens = [_first_field(line) for line in lines]
        _check_distinct(enumerate(tokens, 1), path)
    while tokens and _IS_AUXILIARY(tokens[-1]):  # k2 and Kaldi list these after the model's own
        tokens.pop()
    return tokens


def _token_and_rest(line: str) -> tuple[str, str]:
    """A space before an id is the token itself."""
    line = line.rstrip(_GAP)
    at = max(map(line.rfind, _GAP))
    return (line[:at].strip(_GAP) or " " if at >= 0 else ""), line[at + 1 :]


def _first_field(line: str) -> str:
    """SentencePiece's .vocab has a tab and a score after each piece."""
    token = line.partition("\t")[0] or line.strip(_GAP) or line
    return token.strip(" ").partition(" ")[0] or token


def _with_ids(pairs: dict[int, tuple[str, str]], path: StrPath) -> list[tuple[str, int]]:
    for number, (_, rest) in pairs.items():
        if not _IS_ID(rest):
            raise InputError("this token has no id, though others do; add it", path, number)
    return [(token or " ", int(rest)) for token, rest in pairs.values()]


def _check_distinct(tokens: Iterable[tuple[int, str]], path: StrPath) -> None:
    seen: dict[str, int] = {}
    for number, token in tokens:
        if token.strip() and seen.setdefault(token, number) != number:
            message = f"the token {token!r} is on line {seen[token]} too; the tokens must be distinct"
            raise InputError(message, path, number)


def _by_id(pairs: Iterable[tuple[Any, Any]], path: StrPath) -> list[str]:
    tokens: dict[int, str] = {}
    remedy = "the ids must run from 0 without gaps. If they are counts, as in fairseq, " + _ONE_A_LINE
    for token, number in pairs:
        if type(number) is not int or not isinstance(token, str):
            message = f"this JSON is no vocabulary, since {token!r} has no id; give vocab.json, or "
            raise InputError(message + _ONE_A_LINE, path, kind=Kind.FORMAT)
        if tokens.setdefault(number, token) != token:
            raise InputError(f"{tokens[number]!r} and {token!r} both have the id {number}; " + remedy, path)
    for number in range(len(tokens)):
        if number not in tokens:
            raise InputError(f"no token has the id {number}; " + remedy, path)
    return [tokens[number] for number in range(len(tokens))]


def _parsed(text: str, path: StrPath) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        message = "the JSON is damaged or cut short; save the file again"
        raise InputError(message, path, getattr(error, "lineno", None)) from None


def _from_json(content: Any, path: StrPath) -> TokenList:
    if isinstance(content, list):  # FunASR's tokens.json
        return TokenList(_by_id(_numbered(content), path))
    if isinstance(model := content.get("model"), dict) and isinstance(model.get("vocab"), dict | list):
        return _from_tokenizer(model["vocab"], content.get("added_tokens"), path)
    if content and all(isinstance(value, dict) for value in content.values()):
        language = _language(list(content), path)
        notices = [f"Of the vocabularies of {len(content):,} languages, that of {language} is used"]
        return TokenList(_by_id(content[language].items(), path), True, notices=notices * (len(content) > 1))
    tokens = _by_id(content.items(), path)
    added, pad = _beside(Path(path)) if Path(path).name == "vocab.json" else ([], None)
    extended = _by_id([*content.items(), *(pair for pair in added if pair[0] not in content)], path)
    return TokenList(extended, True, len(extended) - len(tokens), pad)


def _numbered(entries: list[Any]) -> list[tuple[Any, int]]:
    """An entry is a token, or a token and its score."""
    return [
        (entry[0] if isinstance(entry, list) and entry else entry, number)
        for number, entry in enumerate(entries)
    ]


def _from_tokenizer(vocabulary: dict[str, Any] | list[Any], added: Any, path: StrPath) -> TokenList:
    """Hugging Face's tokenizer.json."""
    pairs = list(vocabulary.items()) if isinstance(vocabulary, dict) else _numbered(vocabulary)
    entries = [entry for entry in added if isinstance(entry, dict)] if isinstance(added, list) else []
    tokens = _by_id([*pairs, *((entry.get("content"), entry.get("id")) for entry in entries)], path)
    return TokenList(tokens, True, len(tokens) - len(pairs))


def _language(names: list[str], path: StrPath) -> str:
    """MMS keeps a vocabulary for each language in one file."""
    chosen = names if len(names) == 1 else list(filter(_JAPANESE.fullmatch, names))
    if len(chosen) != 1:
        listed = ", ".join(map(repr, (chosen or names)[:5]))
        cause = f"there are vocabularies for several languages ({listed}), and not just one for Japanese"
        raise InputError(cause + "; save the model's own in a file by itself", path)
    return chosen[0]


def _beside(vocabulary: Path) -> tuple[list[tuple[Any, Any]], str | None]:
    """The tokens that Hugging Face added to a vocab.json, with their ids; and its padding token."""
    added: list[tuple[Any, Any]] = list(_object_in(vocabulary.with_name("added_tokens.json")).items())
    settings = _object_in(vocabulary.with_name("tokenizer_config.json"))
    if isinstance(by_id := settings.get("added_tokens_decoder"), dict):
        added += [(_content(token), int(number)) for number, token in by_id.items() if _IS_ID(number)]
    return [pair for pair in added if pair[0] is not None], _content(settings.get("pad_token"))


def _content(token: Any) -> str | None:
    token = token.get("content") if isinstance(token, dict) else token
    return token if isinstance(token, str) else None


def _object_in(path: Path) -> dict[str, Any]:
    content = _parsed(_text_of(path, "utf-8"), path) if path.is_file() else {}
    if not isinstance(content, dict):
        raise InputError("this is not a JSON object; save the tokenizer again, or remove the file", path)
    return content
