"""Know a word by a hash of its spelling, so that a million names need no Python strings."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel

ABSENT = -1
EMPTY_KEY = 1  # that of no letters
NUMBER_KEY = 2  # every number is one word to the language models
# The general model and adapted folders hold keys, so this must never change.
_SCATTER = 0x2545F4914F6CDD1D
_SLOT = np.dtype([("key", "<i8"), ("number", "<i8")])


class Strings(NamedTuple):
    """String `n` is `data[starts[n]:ends[n]]`."""

    data: Array
    starts: Array
    ends: Array


@inline
def longer_key(key: int, letter: int) -> int:
    key = (key + int(np.int64(letter))) * _SCATTER
    return key ^ key >> 29 | 1


def keys_of(strings: Strings) -> Array:
    keys = np.empty(len(strings.starts), np.int64)
    data, starts, ends = strings
    _hash(Strings(data.astype(np.uint32, copy=False), starts.astype(np.int64), ends.astype(np.int64)), keys)
    return keys


def key_table(keys: Array) -> Array:
    """From each of these distinct keys to its place among them."""
    table = np.zeros(1 << (len(keys) * 3 // 2 + 1).bit_length(), _SLOT)
    _insert(np.ascontiguousarray(keys), table)
    return table


def numbers_of(table: Array, keys: Array) -> Array:
    numbers = np.empty(len(keys), np.int64)
    _look_up(table, np.ascontiguousarray(keys), numbers)
    return numbers


@inline
def number_of(table: Array, key: int) -> int:
    slot = table[_place(table, key)]
    return int(slot.number) if slot.key else ABSENT


@inline
def _place(table: Array, key: int) -> int:
    place = key >> 20 & len(table) - 1
    while table[place].key and table[place].key != key:
        place = place + 1 & len(table) - 1
    return place


@kernel
def _hash(strings: Strings, keys: Array) -> None:
    for index in range(len(keys)):
        key = EMPTY_KEY
        for letter in strings.data[strings.starts[index] : strings.ends[index]]:
            key = longer_key(key, letter)
        keys[index] = key


@kernel
def _insert(keys: Array, table: Array) -> None:
    for number in range(len(keys)):
        slot = table[_place(table, keys[number])]
        slot.key, slot.number = keys[number], number


@kernel
def _look_up(table: Array, keys: Array, numbers: Array) -> None:
    for index in range(len(keys)):
        numbers[index] = number_of(table, keys[index])
