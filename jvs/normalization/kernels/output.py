"""A buffer that kernels write into."""

from typing import NamedTuple

from jvs.jit import Array, inline


class Output(NamedTuple):
    data: Array
    size: Array  # of one element; it keeps counting when `data` is full


@inline
def put(out: Output, byte: int) -> None:
    if out.size[0] < len(out.data):
        out.data[out.size[0]] = byte
    out.size[0] += 1


@inline
def put_bytes(out: Output, data: Array) -> None:
    at = out.size[0]
    out.size[0] = at + len(data)
    if at + len(data) <= len(out.data):
        for offset in range(len(data)):
            out.data[at + offset] = data[offset]


@inline
def put_character(out: Output, character: int) -> None:
    at = out.size[0]
    if 0x800 <= character < 0x10000 and at + 3 <= len(out.data):  # nearly all of Japanese
        out.data[at], out.data[at + 1] = 0xE0 | character >> 12, 0x80 | character >> 6 & 0x3F
        out.data[at + 2], out.size[0] = 0x80 | character & 0x3F, at + 3
        return
    if character < 0x80:
        put(out, character)
        return
    if character < 0x800:
        put(out, 0xC0 | character >> 6)
    else:
        if character < 0x10000:
            put(out, 0xE0 | character >> 12)
        else:
            put(out, 0xF0 | character >> 18)
            put(out, 0x80 | character >> 12 & 0x3F)
        put(out, 0x80 | character >> 6 & 0x3F)
    put(out, 0x80 | character & 0x3F)


@inline
def put_number(out: Output, number: int) -> None:
    """As eight bytes, the lowest first."""
    for shift in range(0, 64, 8):
        put(out, number >> shift & 0xFF)
