"""Machines as arrays, and to and from pynini without a Python object for each arc."""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.jit import Array

Fst = Any
ARC = np.dtype([("input", "<i4"), ("output", "<i4"), ("cost", "<f4"), ("target", "<i4")])
_CONST_STATE = np.dtype([("final", "<f4"), ("first", "<u4"), ("count", "<u4"), ("epsilons", "<u4", 2)])
_MAGIC, _VECTOR_VERSION, _MUTABLE = 2125659606, 2, 3
_HEADER = struct.Struct("<iiQqqq")  # version, flags, properties, start, states, arcs


class Machine(NamedTuple):
    start: int
    finals: Array  # costs, or infinity
    sources: Array  # rising
    arcs: Array


def make_machine(start: int, finals: Array, parts: Sequence[Sequence[Any]]) -> Machine:
    """Each part is some arcs: source, input, output, cost and target, each an array or one value for all."""
    columns = [
        np.concatenate(column)
        for column in zip(*(map(np.ravel, np.broadcast_arrays(*part)) for part in parts), strict=True)
    ]
    order, arcs = np.argsort(columns[0], kind="stable"), np.zeros(len(columns[0]), ARC)
    for name, column in zip(ARC.names or (), columns[1:], strict=True):
        arcs[name] = column[order]
    return Machine(start, finals, columns[0][order].astype(np.int64), arcs)


def finals_at(count: int, *states: int) -> Array:
    finals = np.full(count, np.inf, np.float32)
    finals[list(states)] = 0
    return finals


def as_bytes(machine: Machine, arc_type: str = "standard") -> bytes:
    """OpenFst's vector form: for each state, its final weight, how many arcs it has, and those."""
    states, counts = len(machine.finals), np.bincount(machine.sources, minlength=len(machine.finals))
    body, is_arc = (
        np.zeros(3 * states + 4 * len(machine.arcs), "<i4"),
        np.ones(3 * states + 4 * len(machine.arcs), bool),
    )
    heads = 3 * np.arange(states) + 4 * (counts.cumsum() - counts)
    body[heads], body[heads + 1] = machine.finals.astype("<f4").view("<i4"), counts
    is_arc[heads] = is_arc[heads + 1] = is_arc[heads + 2] = False
    body[is_arc] = np.ascontiguousarray(machine.arcs).view("<i4")
    names = b"".join(struct.pack("<i", len(name)) + name.encode() for name in ("vector", arc_type))
    header = _HEADER.pack(_VECTOR_VERSION, 0, _MUTABLE, machine.start, states, 0)
    return b"".join([struct.pack("<i", _MAGIC), names, header, body.data])


def to_pynini(machine: Machine, arc_type: str = "standard") -> Fst:
    return library().Fst.read_from_string(as_bytes(machine, arc_type))


def from_pynini(fst: Fst) -> Machine:
    data = library().convert(fst, "const").write_to_string()
    at = 4 + 4 + len("const") + 4 + len(fst.arc_type())
    *_, start, count, arcs = _HEADER.unpack_from(data, at)
    states = np.frombuffer(data, _CONST_STATE, count, at + _HEADER.size)
    sources = np.repeat(np.arange(count, dtype=np.int32), states["count"])
    return Machine(
        start,
        states["final"].copy(),
        sources,
        np.frombuffer(data, ARC, arcs, len(data) - arcs * ARC.itemsize).copy(),
    )


def const_bytes(states: int, arcs: int) -> int:
    """The size of OpenFst's const form, less its header."""
    return states * _CONST_STATE.itemsize + arcs * ARC.itemsize


def library(purpose: str = "building a graph") -> Any:
    """pynini's lower layer, whose operations neither copy nor sort their arguments."""
    try:
        import pywrapfst
    except ImportError as error:
        raise InputError(purpose + " needs pynini, which has wheels for Linux x86-64 only") from error
    return pywrapfst
