"""HTK's ASCII model files, with diagonal Gaussians in one stream, and their lists of logical names."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.lines import whole_text
from jvs.formats.files.streams import StrPath, open_input
from jvs.jit import Array

T = TypeVar("T")
_TOKEN = re.compile(r'<[^<>\s]+>|~[a-z]|"[^"\n]*"|[-+.0-9][-+.0-9eE*\s]*(?<![eE])(?![^\s<~])|[^\s<]+|<')
_REPEATED = re.compile(r"(\S+)\*(\d{1,4})")
_KIND = re.compile(r"<(MFCC|FBANK|MELSPEC|PLP|LPC[A-Z]*|LPREFC|USER|WAVEFORM)(_[A-Z0])*>")
_UNSUPPORTED = ("<FULLC>", "<INVDIAGC>", "<LLTC>", "<XFORMC>", "<INVCOVAR>", "<DPROB>", "<INPUTXFORM>")
_MOST_STATES = 32


class Gaussian(NamedTuple):
    mean: Array
    variance: Array


class State(NamedTuple):
    gaussians: tuple[int, ...]
    weights: Array
    column: int | None  # its <SID>, by which Julius finds it in a neural model's output


class Hmm(NamedTuple):
    states: tuple[int, ...]
    transitions: Array  # with the entry first and the exit last


@dataclass
class HmmSet:
    kind: str = ""
    gaussians: list[Gaussian] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    hmms: dict[str, Hmm] = field(default_factory=dict)


def read_hmmdefs(path: StrPath) -> HmmSet:
    text = _read_text(path)
    if text.startswith("JBINHMM") or "\0" in text[:4096]:
        raise InputError("this is a binary model; give the ASCII hmmdefs that it was made from", path)
    parser = _Parser(text)
    try:
        return parser.read()
    except ValueError as error:
        raise InputError(str(error), path, parser.line()) from None


def read_hmm_list(path: StrPath, hmms: dict[str, Hmm]) -> dict[str, str]:
    """Each logical name's physical one."""
    names = {}
    for number, fields in enumerate(map(str.split, _read_text(path).split("\n")), 1):
        if fields:
            logical, physical = (fields[place].strip('"') for place in (0, -1))
            if len(fields) > 2 or physical not in hmms:
                raise InputError(
                    f"the model has no HMM {physical[:40]!r}; give the list made for it", path, number
                )
            names[logical] = physical
    return names


def _read_text(path: StrPath) -> str:
    with open_input(path) as stream:
        return whole_text(stream).decode("utf-8-sig", "replace")


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._set = text, HmmSet()
        self._tokens: Iterator[re.Match[str]] = _TOKEN.finditer(text)
        self._macros: dict[tuple[str, str], object] = {}
        self._codebooks: dict[tuple[str, int], tuple[int, ...]] = {}
        self._at, self._next = 0, ""
        self._take()

    def line(self) -> int:
        return self._text.count("\n", 0, self._at) + 1

    def read(self) -> HmmSet:
        definitions = {
            "~t": self._transitions,
            "~m": self._gaussian,
            "~s": self._state,
            "~u": self._mean,
            "~v": self._variance,
        }
        while self._next:
            kind = self._take()
            if kind == "~o":
                self._options()
            elif kind == "~h":
                name = self._take().strip('"')
                self._set.hmms[name] = self._hmm()
            elif kind in definitions:
                name = self._take().strip('"')
                self._macros[kind, name] = definitions[kind]()
            else:
                raise ValueError(
                    f"expected a macro such as ~h, but found {kind[:30]!r}; give HTK's ASCII hmmdefs"
                )
        if not self._set.hmms:
            raise ValueError("there are no HMMs; give HTK's ASCII hmmdefs")
        if len({len(part) for gaussian in self._set.gaussians for part in gaussian}) > 1:
            raise ValueError("the Gaussians differ in size; only models with one stream are read")
        return self._set

    def _take(self) -> str:
        taken, match = self._next, next(self._tokens, None)
        self._next, self._at = (match[0], match.start()) if match else ("", len(self._text))
        if self._next.startswith("<"):
            self._next = self._next.upper()
        if self._next in _UNSUPPORTED:
            raise ValueError(
                f"{self._next} is not supported; the Gaussians must be diagonal, and untransformed"
            )
        return taken

    def _accept(self, token: str) -> bool:
        return self._next == token and bool(self._take())

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            found = f"found {self._next[:30]!r}" if self._next else "the file ends; it is cut short"
            raise ValueError(f"expected {token} but {found}")

    def _numbers(self, count: int | None = None) -> Array:
        text = (
            _REPEATED.sub(lambda run: f"{run[1]} " * int(run[2]), self._next)
            if "*" in self._next
            else self._next
        )
        try:
            numbers = np.array(text.split(), np.float64)
        except ValueError:
            raise ValueError(f"expected numbers but found {text[:30]!r}") from None
        if not len(numbers) or not (np.abs(numbers) < 1e38).all():
            raise ValueError("expected numbers, but the file is cut short or they are not finite 32-bit ones")
        if count is not None and len(numbers) != count:
            raise ValueError(f"expected {count} numbers but found {len(numbers)}")
        self._take()
        return numbers

    def _vector(self, keyword: str) -> Array:
        self._expect(keyword)
        numbers = self._numbers()
        if numbers[0] != len(numbers) - 1:
            raise ValueError(f"{keyword} should have {numbers[0]:g} numbers, not {len(numbers) - 1}")
        return numbers[1:]

    def _shared(self, kind: str, define: Callable[[], T]) -> T:
        return self._macro(kind, self._take().strip('"')) if self._accept(kind) else define()

    def _macro(self, kind: str, name: str) -> Any:
        if (kind, name) not in self._macros:
            raise ValueError(
                f"{kind} {name[:40]!r} is not defined; put HTK's macros file in front of hmmdefs"
            )
        return self._macros[kind, name]

    def _options(self) -> None:
        while self._next.startswith("<") and self._next not in ("<NUMSTATES>", "<STATE>", "<BEGINHMM>"):
            option = self._take()
            if option == "<STREAMINFO>" and self._numbers()[0] != 1:
                raise ValueError("the model has several streams; only one is supported")
            if option in ("<VECSIZE>", "<HMMSETID>"):
                self._take()
            if _KIND.fullmatch(option):
                self._set.kind = option[1:-1]

    def _hmm(self) -> Hmm:
        self._expect("<BEGINHMM>")
        self._options()
        self._expect("<NUMSTATES>")
        if not 3 <= (count := int(self._numbers(1)[0])) <= _MOST_STATES + 2:
            raise ValueError(f"an HMM has from 3 to {_MOST_STATES + 2} states, not {count}")
        self._options()
        states = {}
        while self._accept("<STATE>"):
            number = int(self._numbers(1)[0])
            states[number] = self._shared("~s", self._state)
        transitions = self._shared("~t", self._transitions)
        if sorted(states) != list(range(2, count)) or len(transitions) != count:
            raise ValueError(f"the HMM's states or transitions do not fit its {count} states")
        self._expect("<ENDHMM>")
        return Hmm(tuple(states[number] for number in sorted(states)), transitions)

    def _transitions(self) -> Array:
        self._expect("<TRANSP>")
        numbers = self._numbers()
        size = int(numbers[0])
        if size < 3 or len(numbers) != size * size + 1 or numbers.min() < 0:
            raise ValueError(f"<TRANSP> should have {size} by {size} probabilities")
        return numbers[1:].reshape(size, size)

    def _state(self) -> int:
        column, count = None, 1
        while self._next in ("<SID>", "<NUMMIXES>", "<SWEIGHTS>", "<STREAM>"):
            keyword, number = self._take(), int(self._numbers()[0])
            column, count = (
                number if keyword == "<SID>" else column,
                number if keyword == "<NUMMIXES>" else count,
            )
        if self._accept("<TMIX>"):
            name = self._take().strip('"')
            weights = self._numbers(count)
            if (name, count) not in self._codebooks:
                members = (self._macro("~m", f"{name}{number}") for number in range(1, count + 1))
                self._codebooks[name, count] = tuple(members)
            gaussians = self._codebooks[name, count]
        else:
            parts = [] if self._next == "<MIXTURE>" else [(1.0, self._shared("~m", self._gaussian))]
            while self._accept("<MIXTURE>"):
                parts.append((self._numbers(2)[1], self._shared("~m", self._gaussian)))
            weights, gaussians = (
                np.array([weight for weight, _ in parts]),
                tuple(number for _, number in parts),
            )
        if weights.min() < 0:
            raise ValueError("a mixture weight is negative")
        self._set.states.append(State(gaussians, weights, column))
        return len(self._set.states) - 1

    def _gaussian(self) -> int:
        if self._accept("<RCLASS>"):
            self._numbers()
        self._set.gaussians.append(
            Gaussian(self._shared("~u", self._mean), self._shared("~v", self._variance))
        )
        if self._accept("<GCONST>"):
            self._numbers(1)
        return len(self._set.gaussians) - 1

    def _mean(self) -> Array:
        return self._vector("<MEAN>")

    def _variance(self) -> Array:
        if (variance := self._vector("<VARIANCE>")).min(initial=1) <= 0:
            raise ValueError("a variance is not positive")
        return variance
