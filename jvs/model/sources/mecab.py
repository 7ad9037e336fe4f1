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
    data = path.read_bytes()
    magic, *_, unit_bytes, token_bytes, _, _ = _HEADER.unpack_from(data.ljust(_HEADER.size))
    if magic ^ _MAGIC != len(data):
        raise ModelError(f"{path} is damaged; reinstall it with: pip install --force-reinstall unidic-lite")
    tokens_at = _HEADER.size + unit_bytes
    features_at = tokens_at + token_bytes
    tokens = np.frombuffer(data, _TOKEN, token_bytes // _TOKEN.itemsize, tokens_at)
    surfaces = _surfaces(np.frombuffer(data, _UNIT, unit_bytes // _UNIT.itemsize, _HEADER.size))
    starts = (features_at + offset for offset in tokens["feature"].copy().data)
    lines = (data[start : data.index(0, start)].decode() for start in starts)
    columns = (tokens[name].copy().data for name in ("left", "right", "cost"))
    return map(MecabEntry, surfaces, *columns, csv.reader(lines))


def read_connections(path: Path) -> Array:
    """The matrix, indexed by [left id of the next word, right id of the previous word]."""
    rights, lefts = np.fromfile(path, "<u2", 2).tolist()
    return np.asarray(np.memmap(path, "<i2", "r", offset=4, shape=(lefts, rights)))


def _surfaces(units: Array) -> list[str]:
    """Spell out the keys of a Darts double array by climbing from all its leaves at once.

    A child sits at `base + byte + 1` and holds that base as its check; a leaf sits at `base` itself.
    """
    base, check = units["base"], units["check"].astype(np.int64)
    leaves = np.flatnonzero((base < 0) & (check == np.arange(len(units))))
    owner = np.zeros(len(units), np.int64)
    owner[base[base > 0]] = np.flatnonzero(base > 0)
    levels, climbing, unit = [], np.arange(len(leaves)), owner[leaves]
    while len(unit):
        levels.append((climbing, unit - check[unit] - 1))
        unit = owner[check[unit]]
        climbing, unit = climbing[unit != 0], unit[unit != 0]
    ends = np.cumsum(np.bincount(np.concatenate([leaf for leaf, _ in levels])) + 1) - 1
    text = np.zeros(ends[-1] + 1, np.uint8)  # each key, and a zero after it
    for depth, (leaf, byte) in enumerate(levels, 1):
        text[ends[leaf] - depth] = byte
    keys = np.array(text.tobytes().decode().split("\0")[:-1], object)
    values = -base[leaves] - 1  # a key's first token, and how many it has
    order = np.argsort(values >> 8)
    return np.repeat(keys[order], values[order] & 0xFF).tolist()  # type: ignore[no-any-return]
