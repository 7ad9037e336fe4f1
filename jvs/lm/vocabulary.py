"""Words and their ids, in a hash table over UTF-8 that compiled code can read."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel, load_eight, trailing_zeros

UNKNOWN, START, END = range(3)
SPECIAL_WORDS = (b"<unk>", b"<s>", b"</s>")
ABSENT = -1
SPACE = 0x20  # this byte and all below it part words
LINE_FEED = 0x0A
# Stored models hold the table, so the hash must never change.
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
_SHIFT = np.uint64(32)
PADDING = 8  # words are read eight bytes at a time, so this many must follow a text
_ABOVE_SPACES, _HIGH_BITS = (np.uint64(int.from_bytes(bytes([byte] * 8))) for byte in (SPACE + 1, 0x80))


class Vocabulary(NamedTuple):
    """Word `n` is `data[starts[n]:starts[n + 1] - 1]`. The arrays may have room for more than `size[0]`."""

    data: Array
    starts: Array
    slots: Array  # an id plus one, or 0
    size: Array


def padded(lines: bytes) -> Array:
    return np.frombuffer(lines + bytes(PADDING), np.uint8)


def make_vocabulary(words: Iterable[bytes], room: int = 0) -> Vocabulary:
    """Of distinct words, the special ones first. `room` is for the new words in that many bytes of text."""
    return _of_lines(b"\n".join([*words, b""]), room, (room + 1) // 2)


def _of_lines(lines: bytes, room: int, new_words: int) -> Vocabulary:
    text = padded(lines)
    ends = np.flatnonzero(text == LINE_FEED) + 1
    capacity = len(ends) + new_words
    vocabulary = Vocabulary(
        np.zeros(len(text) + room, np.uint8),
        np.zeros(capacity + 1, np.int64),
        np.zeros(2 << capacity.bit_length(), np.int32),
        np.zeros(1, np.int64),
    )
    _look_up(vocabulary, text, True, np.empty(len(ends), np.int64))
    return vocabulary


def with_room(vocabulary: Vocabulary, room: int, new_words: int | None = None) -> Vocabulary:
    """The same words, with room for the new ones in that many bytes of text, or for `new_words` of them."""
    size = word_count(vocabulary)
    used = int(vocabulary.starts[size])
    most = room // 2 if new_words is None else new_words
    if size + most + 1 < len(vocabulary.starts) and used + room + PADDING < len(vocabulary.data):
        return vocabulary
    room = 2 * room + used
    return _of_lines(_lines(vocabulary), room, (room + 1) // 2 if new_words is None else 2 * most + size)


def without_room(vocabulary: Vocabulary) -> Vocabulary:
    return _of_lines(_lines(vocabulary), 0, 0)


def _lines(vocabulary: Vocabulary) -> bytes:
    return vocabulary.data[: vocabulary.starts[vocabulary.size[0]]].tobytes()


def word_count(vocabulary: Vocabulary) -> int:
    return int(vocabulary.size[0])


def word_list(vocabulary: Vocabulary) -> list[bytes]:
    return _lines(vocabulary).split(b"\n")[:-1]


def word_at(vocabulary: Vocabulary, number: int) -> str:
    return vocabulary.data[vocabulary.starts[number] : vocabulary.starts[number + 1] - 1].tobytes().decode()


def ids_of(vocabulary: Vocabulary, words: Sequence[bytes]) -> Array:
    """Each word's id, or ABSENT. No word may hold white space."""
    ids = np.full(len(words), ABSENT, np.int64)
    _look_up(vocabulary, padded(b"\n".join([*words, b""])), False, ids)
    return ids


@kernel
def _look_up(vocabulary: Vocabulary, text: Array, adds: int, ids: Array) -> None:
    at = 0
    for index in range(len(ids)):
        ids[index], at = next_word(vocabulary, text, at, adds)
        at += 1


@inline
def next_word(vocabulary: Vocabulary, text: Array, start: int, adds: int) -> tuple[int, int]:
    """The id of the word at `start`, or ABSENT, and where it ends. The text is `padded`."""
    end, code, length = start, np.uint64(0), 8
    while length == 8:
        eight = load_eight(text, end)
        length = trailing_zeros(space_bits(eight)) >> 3
        code = ((code >> _SHIFT) + code + np.uint64(_first_bytes(eight, length))) * _SCATTER
        end += length
    mask = len(vocabulary.slots) - 1
    slot = int(np.int64(((code >> _SHIFT) ^ code) * _SCATTER >> _SHIFT)) & mask
    while vocabulary.slots[slot]:
        number = vocabulary.slots[slot] - 1
        if _is_word(vocabulary, number, text, start, end):
            return number, end
        slot = (slot + 1) & mask
    return _add(vocabulary, slot, text, start, end) if adds else ABSENT, end


@inline
def space_bits(eight: int) -> int:
    """The lowest bit of this is the top one of the first byte that is no higher than SPACE."""
    bits = np.uint64(eight)
    return int(np.int64((bits - _ABOVE_SPACES) & ~bits & _HIGH_BITS))


@inline
def _is_word(vocabulary: Vocabulary, number: int, text: Array, start: int, end: int) -> bool:
    first = vocabulary.starts[number]
    if vocabulary.starts[number + 1] - first - 1 != end - start:
        return False
    differing = 0
    for offset in range(0, end - start, 8):
        eight = load_eight(vocabulary.data, first + offset) ^ load_eight(text, start + offset)
        differing |= _first_bytes(eight, end - start - offset)
    return differing == 0


@inline
def _first_bytes(eight: int, count: int) -> int:
    return eight if count >= 8 else eight & ~(-1 << 8 * count)


@inline
def _add(vocabulary: Vocabulary, slot: int, text: Array, start: int, end: int) -> int:
    number: int = vocabulary.size[0]
    first = vocabulary.starts[number]
    for offset in range(end - start):
        vocabulary.data[first + offset] = text[start + offset]
    vocabulary.data[first + end - start] = LINE_FEED
    vocabulary.starts[number + 1] = first + end - start + 1
    vocabulary.slots[slot] = vocabulary.size[0] = number + 1
    return number
