"""The units that any method has learned, and their file."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jvs.errors import ModelError
from jvs.formats.files.lines import whole_text
from jvs.formats.files.streams import StrPath, open_input
from jvs.units.sounds import SOUND_STARTS, Phones, Start

KIND, FORMAT = "unit inventory", 1


class Entry(NamedTuple):
    """A word's `parts` are the units that it starts as. A unit's are the two that were joined, if any."""

    times: int
    phones: Phones
    parts: tuple[str, ...] = ()


@dataclass
class Inventory:
    """A unit comes after its parts, and is joined before those that come after it."""

    method: str
    start: Start
    settings: dict[str, Any] = field(default_factory=dict)
    words: dict[str, Entry] = field(default_factory=dict)
    units: dict[str, Entry] = field(default_factory=dict)

    @property
    def is_of_sounds(self) -> bool:
        return self.start in SOUND_STARTS

    def leaves(self, token: str) -> Iterator[str]:
        waiting = [token]
        while waiting:
            token = waiting.pop()
            parts = self.units[token].parts if token in self.units else ()
            waiting += reversed(parts)
            if not parts:
                yield token

    def as_bytes(self) -> bytes:
        """A line of JSON, and then the units and the words as TSV."""
        rows = (
            f"{kind}\t{token}\t{entry.times}\t{' '.join(entry.phones)}\t{' '.join(entry.parts)}\n"
            for kind, entries in (("unit", self.units), ("word", self.words))
            for token, entry in entries.items()
        )
        body = "".join(rows).encode()
        head = {
            "kind": KIND,
            "format": FORMAT,
            "method": self.method,
            "start": self.start,
            "settings": self.settings,
        }
        return json.dumps(head | {"checksum": _checksum(head, body)}).encode() + b"\n" + body


def load_inventory(path: StrPath) -> Inventory:
    with open_input(path) as stream:
        return parse_inventory(whole_text(stream), path)


def parse_inventory(data: bytes, path: StrPath) -> Inventory:
    first, _, body = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").partition(b"\n")
    if not first.startswith(json.dumps({"kind": KIND}).encode()[:-1]):
        raise ModelError(
            f"{path} is not a jvs {KIND}; check the order of the arguments, or run: jvs units learn"
        )
    try:
        head = json.loads(first)
        if head["format"] > FORMAT:
            raise ModelError(
                f"{path} has format {head['format']}, and this jvs reads up to {FORMAT}; upgrade jvs"
            )
        is_whole = head.pop("checksum") == _checksum(head, body)
    except (ValueError, KeyError, TypeError, RecursionError):
        is_whole = False
    if not is_whole:
        raise ModelError(f"{path} is damaged, edited or cut short; learn it again, or restore it from a copy")
    inventory = Inventory(head["method"], head["start"], head["settings"])
    for row in body.decode().split("\n")[:-1]:
        kind, token, times, phones, parts = row.split("\t")
        entry = Entry(int(times), tuple(phones.split()), tuple(parts.split(" ")) if parts else ())
        (inventory.units if kind == "unit" else inventory.words)[token] = entry
    return inventory


def _checksum(head: dict[str, Any], body: bytes) -> int:
    return zlib.crc32(body, zlib.crc32(json.dumps(head).encode()))
