"""Cut plain text into an end-to-end recognizer's own tokens, named so that an ARPA file can hold them."""

import importlib
import json
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from jvs.errors import InputError, Kind, option
from jvs.formats.files.streams import StrPath

CHARACTERS = "characters"
TokenNames = Literal["pieces", "ids", "nemo"]
_UNKNOWN = "<unk>"
# An ARPA file has its own sentence edges, and arpa2fst refuses the blank, whose id is that of epsilon.
_NO_TEXT = frozenset(("<s>", "</s>", "<sos/eos>", "<blk>", "<blank>", "<eps>", "<pad>"))
_BREAKS_A_LINE = re.compile(r"[\x00-\x20\s]")
_NEMO_OFFSET, _FIRST_SURROGATE = 100, 0xD800
_KINDS = f"{CHARACTERS}, a SentencePiece .model or a Hugging Face tokenizer.json"


@dataclass(frozen=True)
class Tokenizer:
    """`cut` gives each text's tokens. `words` has all that it can give, unless there is no end to them."""

    cut: Callable[[Sequence[str]], list[list[str]]]
    words: frozenset[str] | None = None
    unknown: str = _UNKNOWN


class _Inventory(NamedTuple):
    encode: Callable[[list[str]], list[list[int]]]
    pieces: Mapping[int, str]
    controls: set[int]
    unknown: int | None


def open_tokenizer(source: StrPath | None, names: str = "pieces") -> Tokenizer | None:
    if names not in get_args(TokenNames):
        raise InputError(option("token_names") + f" is pieces, ids or nemo, not {names!r}")
    if names != "pieces" and source in (None, CHARACTERS):
        needs = " needs the tokens' ids; give " + option("tokenizer") + " the recognizer's file"
        raise InputError(option("token_names", names) + needs)
    if source is None:
        return None
    if source == CHARACTERS:
        return Tokenizer(lambda texts: [list(filter(_is_visible, text)) for text in texts])
    inventory = _read_inventory(Path(source))
    named = _named(inventory, names, source)

    def cut(texts: Sequence[str]) -> list[list[str]]:
        whole = [text.encode("utf-8", "replace").decode() for text in texts]  # no lone surrogates
        return [[named[number] for number in ids if number in named] for ids in inventory.encode(whole)]

    unknown = _UNKNOWN if inventory.unknown is None else named[inventory.unknown]
    return Tokenizer(cut, frozenset(named.values()), unknown)


def tokenizer_file(source: StrPath | None) -> StrPath | None:
    return None if source == CHARACTERS else source


@cache
def _is_visible(character: str) -> bool:
    return not character.isspace() and unicodedata.category(character) not in ("Cc", "Cf", "Cs")


def _named(inventory: _Inventory, names: str, path: StrPath) -> dict[int, str]:
    """By id, the LM's word for each token that stands for text."""
    pieces = {
        number: piece
        for number, piece in inventory.pieces.items()
        if number == inventory.unknown
        or (piece and number not in inventory.controls and piece not in _NO_TEXT)
    }
    if names == "ids":
        return {number: str(number) for number in pieces}
    if names == "nemo":
        if max(pieces, default=0) >= (most := _FIRST_SURROGATE - _NEMO_OFFSET):
            raise InputError(f"NeMo's names reach only {most:,} tokens, and this has more; use another", path)
        return {number: chr(number + _NEMO_OFFSET) for number in pieces}
    return {
        number: _UNKNOWN if number == inventory.unknown else _BREAKS_A_LINE.sub(_code_point, piece)
        for number, piece in pieces.items()
    }


def _code_point(found: re.Match[str]) -> str:
    return f"<U+{ord(found[0]):04X}>"


def _read_inventory(path: Path) -> _Inventory:
    if path.is_dir():
        raise InputError("this is a folder; name the tokenizer.json or the .model file inside it", path)
    try:
        data = path.read_bytes()
    except OSError as error:
        kind = Kind.MISSING_FILE if isinstance(error, FileNotFoundError) else None
        raise InputError(
            f"{error.strerror}; ".lower() + option("tokenizer") + f" takes {_KINDS}", path, kind=kind
        ) from None
    is_json = data.removeprefix(b"\xef\xbb\xbf").lstrip()[:1] == b"{" and b"\x12" not in data[:4096]
    if not is_json and data[:1] != b"\n":  # a SentencePiece model starts with the tag of its first piece
        raise _not_a_tokenizer(path)
    library = _library("tokenizers" if is_json else "sentencepiece")
    try:
        return _hugging_face(library, data) if is_json else _sentencepiece(library, data)
    except Exception as error:  # tokenizers raises nothing narrower
        raise _not_a_tokenizer(path) from error


def _not_a_tokenizer(path: Path) -> InputError:
    for_list = "For a list of characters, give " + option("tokenizer", CHARACTERS)
    message = "this is no tokenizer, or a damaged one; " + option("tokenizer") + f" takes {_KINDS}. "
    return InputError(message + for_list, path, kind=Kind.FORMAT)


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        remedy = 'in the clone of jvs, run: pip install ".[tokenizers]"'
        raise InputError(f"this tokenizer needs {name}, from the tokenizers extra; {remedy}") from None


def _sentencepiece(library: Any, data: bytes) -> _Inventory:
    model = library.SentencePieceProcessor(model_proto=data)
    pieces = {number: model.id_to_piece(number) for number in range(model.get_piece_size())}
    controls = {number for number in pieces if model.is_control(number) or model.is_unused(number)}
    return _Inventory(model.encode, pieces, controls, model.unk_id())


def _hugging_face(library: Any, data: bytes) -> _Inventory:
    # Settings that are saved for training would cut long sentences short, pad the others, or vary the cut.
    settings = json.loads(data) | {"truncation": None, "padding": None}
    if settings["model"].get("dropout"):
        settings["model"]["dropout"] = None
    model = library.Tokenizer.from_str(json.dumps(settings))
    if hasattr(model, "compile"):  # from tokenizers 1.0, only the compiled form encodes
        model = model.compile()
    numbers = model.get_vocab(with_added_tokens=True)

    def encode(texts: list[str]) -> list[list[int]]:
        return [encoded.ids for encoded in model.encode_batch(texts, add_special_tokens=False)]

    controls = {token["id"] for token in settings.get("added_tokens", ()) if token.get("special")}
    unknown = numbers.get(settings["model"].get("unk_token") or None, settings["model"].get("unk_id"))
    return _Inventory(encode, {number: piece for piece, number in numbers.items()}, controls, unknown)
