"""Changing stretches of decoded text in the bytes that it came from.

Encoding the text again would not do: CP932 has two codes for some characters, and decoding drops
byte-order marks, stray bytes and a final Ctrl-Z.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from jvs.formats.files.encodings import DAMAGE, decode_lines

# A character that colour codes cut into pieces takes this many bytes at most.
_LONGEST_CHARACTER = 64


class Patch(NamedTuple):
    start: int
    end: int
    text: str


def patched(data: bytes, encoding: str, document: str, patches: Sequence[Patch]) -> bytes:
    """`document` is `data` as `TextInput` decodes it, and the patches are in order."""
    if not patches:
        return data
    ends = [0, *(patch.end for patch in patches)]
    between = [document[end : patch.start] for end, patch in zip(ends, patches, strict=False)]
    if encoding.startswith("iso2022"):  # Its bytes depend on those before them.
        texts = (kept + patch.text for kept, patch in zip(between, patches, strict=True))
        rest = document[ends[-1] : None if data.endswith((b"\r", b"\n")) else -1]
        return ("".join(texts) + rest).encode(encoding)
    parts, done = [], 0
    for kept, patch in zip(between, patches, strict=True):
        start = _past(kept, data, done, encoding)
        parts += [data[done:start], patch.text.encode(encoding)]
        done = _past(document[patch.start : patch.end], data, start, encoding)
    return b"".join([*parts, data[done:]])


def _past(text: str, data: bytes, at: int, encoding: str) -> int:
    """Where `text` ends, given that it starts at `at`."""
    with suppress(UnicodeEncodeError):
        if data.startswith(usual := text.encode(encoding), at):
            return at + len(usual)
    if len(text) > 1:
        half = len(text) // 2
        return _past(text[half:], data, _past(text[:half], data, at, encoding), encoding)
    if (mark := "\ufeff".encode(encoding, "ignore")) and data.startswith(mark, at):
        return _past(text, data, at + len(mark), encoding)
    if text == DAMAGE:
        try:
            data[at : at + _LONGEST_CHARACTER].decode(encoding)
        except UnicodeDecodeError as error:
            if error.start == 0:
                return at + error.end
    if text == "\n" and not data[at:].strip(b"\x1a\0"):  # The last line had no end.
        return at
    for end in range(at + 1, at + _LONGEST_CHARACTER):
        if text != DAMAGE and decode_lines(data[at:end], encoding) == text:
            return end
    raise UnicodeError
