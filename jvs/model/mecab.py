"""Read MeCab's compiled dictionaries (sys.dic, unk.dic) and connection matrix (matrix.bin)."""

import csv
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.errors import ModelError
from jvs.jit import Array

_HEADER = struct.Struct("<10I32x")
_MAGIC = 0xEF718F77  # stored XORed with the file's size
_UNIT = np.dtype([("base", "<i4"), ("check", "<u4")])
_TOKEN = np.dtype(
    [("left", "<u2"), ("right", "<u2"), ("pos", "<u2"), ("cost", "<i2"), ("feature", "<u4"), ("_", "<u4")]
)


class MecabEntry(NamedTuple):
    surface: str
    left: int
    right: int
    cost: int
    features: list[str]


def read_dictionary(path: Path) -> Iterator[MecabEntry]:
    """Every entry, in the dictionary's own order."""
    data = np.memmap(path, np.uint8, "r")
    magic, *_, unit_bytes, token_bytes, _, _ = _HEADER.unpack_from(data.data)
    if magic ^ _MAGIC != len(data):
        raise ModelError(f"{path} is damaged; reinstall it with: pip install --force-reinstall unidic-lite")
    tokens_at = _HEADER.size + unit_bytes
    features_at = tokens_at + token_bytes
    tokens = data[tokens_at:features_at].view(_TOKEN)
    surfaces = _surfaces(np.array(data[_HEADER.size : tokens_at].view(_UNIT)), len(tokens))
    features = data[features_at:].tobytes()
    lines = (features[start : features.index(0, start)].decode() for start in tokens["feature"].tolist())
    columns = (tokens[name].tolist() for name in ("left", "right", "cost"))
    return map(MecabEntry, surfaces, *columns, csv.reader(lines))


def read_connections(path: Path) -> Array:
    """The matrix, indexed by [left id of the next word, right id of the previous word]."""
    rights, lefts = np.fromfile(path, "<u2", 2).tolist()
    return np.asarray(np.memmap(path, "<i2", "r", offset=4, shape=(lefts, rights)))


def _surfaces(units: Array, token_count: int) -> list[str]:
    """Spell out the keys of a Darts double array by climbing from all its leaves at once.

    A child sits at `base + byte + 1` and holds that base as its check; a leaf sits at `base` itself.
    """
    base, check = units["base"], units["check"].astype(np.int64)
    leaves = np.flatnonzero((base < 0) & (check == np.arange(len(units))))
    owner = np.zeros(len(units), np.int64)
    owner[base[base > 0]] = np.flatnonzero(base > 0)
    backwards = [bytearray() for _ in leaves]
    climbing, unit = np.arange(len(leaves)), owner[leaves]
    while len(unit):
        for leaf, byte in zip(climbing.tolist(), (unit - check[unit] - 1).tolist(), strict=True):
            backwards[leaf].append(byte)
        unit = owner[check[unit]]
        climbing, unit = climbing[unit != 0], unit[unit != 0]
    surfaces = [""] * token_count
    for key, value in zip(backwards, (-base[leaves] - 1).tolist(), strict=True):
        first, count = value >> 8, value & 0xFF
        surfaces[first : first + count] = [key[::-1].decode()] * count
    return surfaces
