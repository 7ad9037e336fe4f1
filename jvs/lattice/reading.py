"""Read the lattices or N-best lists of a file, or of every file in a folder."""

import os
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeVar

from jvs.errors import InputError, Kind
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.tables.shapes import is_audio_path
from jvs.formats.transcripts.clips.listing import files_in
from jvs.formats.transcripts.folder import is_folder
from jvs.formats.transcripts.julius import is_julius
from jvs.formats.vocabularies.symbols import read_symbols
from jvs.lattice.kaldi import is_kaldi_lattice, read_kaldi
from jvs.lattice.lattice import Fault, Lattice
from jvs.lattice.lists import is_nbest_table, read_julius, read_nbest_table
from jvs.lattice.slf import is_slf, read_slf
from jvs.lattice.slf_scores import OldScores
from jvs.lattice.source import LatticeText
from jvs.lattice.unsupported import binary_refusal, text_refusal
from jvs.progress import report_progress

_SUFFIXES = re.compile(r"(\.(slf|lat|lattice|htk|txt))?(\.gz)?$", re.IGNORECASE)
_IS_LATTICE_NAME = re.compile(r"\.(slf|lat|lattice|htk)(\.gz)?$", re.IGNORECASE).search
_IS_KALDI_NAME = re.compile(r"lat\.\d+\b").match  # one that holds only empty lattices looks like nothing
_WORDS = "words.txt"
_SNIFFED_FILES = 50


class _Utterance(Protocol):
    @property
    def id(self) -> str: ...


_Other = TypeVar("_Other", bound=_Utterance)
_ReadOther = Callable[[TextInput], Iterator[_Other] | None]


def _no_others(text: TextInput) -> Iterator[Fault] | None:
    return None


def holds_lattices(path: StrPath) -> bool:
    """A file by its name, such as a.slf. A folder by its files' names, or by what the first ones hold."""
    if not is_folder(path):
        return bool(_IS_LATTICE_NAME(os.fspath(path)))
    files = [Path(path, name) for name in files_in(Path(path))]
    if any(_IS_LATTICE_NAME(file.name) or _IS_KALDI_NAME(file.name) for file in files):
        return True
    others = (file for file in files if not is_audio_path(file.name) and file.is_file())
    return any(map(_starts_as_lattice, islice(others, _SNIFFED_FILES)))


def _starts_as_lattice(path: Path) -> bool:
    try:
        with open_input(path) as stream:
            if binary_refusal(stream.peek(1024)):
                return True
            # Only the ASCII matters here, and any bytes decode as Latin-1.
            lines = TextInput(stream, "latin-1").sample
    except InputError:
        return False
    is_htk = is_slf(lines) and any(line.startswith(("N=", "NODES=", "I=", "J=")) for line in lines)
    return is_htk or is_nbest_table(lines) or is_julius(lines) or is_kaldi_lattice(lines)


class LatticeReader:
    """Kaldi's `words` are beside the lattices unless given. `keeps_lm` keeps the first pass's LM scores.

    `keeps_graph` keeps only those from which the old LM can be subtracted.
    `nbest_keys` says whether Kaldi's keys end in ranks; by default the lattices show it.
    """

    def __init__(
        self,
        source: StrPath,
        words: StrPath | None = None,
        encoding: str | None = None,
        *,
        keeps_lm: bool = False,
        keeps_graph: bool = False,
        frame_seconds: float | None = None,
        nbest_keys: bool | None = None,
    ) -> None:
        self._keeps_lm, self._frame_seconds, self._nbest_keys = keeps_lm, frame_seconds, nbest_keys
        otherwise = OldScores.AS_GRAPH if keeps_graph else OldScores.DROPPED
        self._old_scores = OldScores.KEPT if keeps_lm else otherwise
        self.remarks: dict[str, list[str]] = {}  # each with its files
        self.name = os.fspath(source)
        self.notices: list[str] = []
        self._is_folder = self.name != "-" and Path(source).is_dir()
        self._encoding = encoding
        beside = (Path(source) if self._is_folder else Path(source).parent) / _WORDS
        self._words = words or (beside if beside.is_file() else None)
        self._symbols = None if words is None else read_symbols(words, encoding)

    def __iter__(self) -> Iterator[Lattice | Fault]:
        """A fault's problem starts with the name of its file."""
        return self.with_others(_no_others)

    def with_others(self, read_other: _ReadOther[_Other]) -> Iterator[Lattice | Fault | _Other]:
        """`read_other` is offered a lone file, and returns None if that is not its kind.

        It is not offered a folder's files, where a table of scores may lie beside the lattices.
        """
        paths, count, strays = self._paths(), 0, []
        seen: set[str] = set()
        for number, path in enumerate(paths):
            found = False
            for item in self._read(path, read_other):
                report_progress("Reading lattices", number / len(paths) if paths[1:] else None, count)
                if item.id in seen:
                    raise InputError(
                        f"the utterance {item.id!r} has two lattices; remove one, or give each its own id",
                        path,
                    )
                seen.add(item.id)
                count, found = count + 1, True
                yield Fault(item.id, f"{path}: " + item.problem) if isinstance(item, Fault) else item
            strays += [Path(path).name] * (not found)
        if not count:
            kinds = (
                "HTK SLF, Kaldi text lattices, an N-best table (id, acoustic, words) or what Julius prints. "
                "Rescoring also takes one file of plain-text lists (id, score, text)"
            )
            raise InputError(f"there are no lattices here; give {kinds}", self.name)
        for remark, (first, *more) in self.remarks.items():
            self.notices.append(first + f" and {len(more):,} more" * bool(more) + ": " + remark)
        if strays:
            self.notices.append(
                f"{self.name}: skipped files that hold no lattices: {len(strays):,} (such as {strays[0]})"
            )

    def _paths(self) -> list[str]:
        if not self._is_folder:
            return [self.name]
        found = (path.relative_to(self.name) for path in Path(self.name).rglob("*") if path.is_file())
        shown = (
            path for path in found if path.name != _WORDS and not any(part[0] == "." for part in path.parts)
        )
        return sorted(os.fspath(self.name / path) for path in shown)

    def _read(self, path: str, read_other: _ReadOther[_Other]) -> Iterator[Lattice | Fault | _Other]:
        """A file that is named as one utterance's lattice is that utterance's fault if it cannot be read."""
        name, is_one = _SUFFIXES.sub("", Path(path).name, count=1), bool(_IS_LATTICE_NAME(path))
        count = 0
        try:
            for count, item in enumerate(self._parse(path, name, read_other), 1):  # noqa: B007
                yield item
        except InputError as error:
            if count or not (is_one and self._is_folder) or error.kind is Kind.MISSING_SYMBOLS:
                raise
            if error.path != path:
                yield Fault(name, error.message)
            else:  # the caller names the file
                yield Fault(name, f"line {error.line}: " + error.detail if error.line else error.detail)
            return
        if is_one and not count:
            yield Fault(name, "it is empty, or is no lattice")

    def _parse(
        self, path: str, name: str, read_other: _ReadOther[_Other]
    ) -> Iterator[Lattice | Fault | _Other]:
        with open_input(path) as stream:
            if refusal := binary_refusal(stream.peek(1024)):
                raise InputError(refusal, path)
            text = LatticeText(stream, self._encoding)
            if is_slf(text.sample):
                yield from read_slf(text, name, self._old_scores)
            elif not self._is_folder and (others := read_other(text)) is not None:
                yield from others
            elif is_nbest_table(text.sample):
                yield from read_nbest_table(text, keeps_lm=self._keeps_lm)
            elif is_julius(text.sample):
                yield from read_julius(text)
            elif is_kaldi_lattice(text.sample) or (text.sample and _IS_KALDI_NAME(Path(path).name)):
                if self._words and self._symbols is None:
                    self._symbols = read_symbols(self._words, self._encoding)
                yield from read_kaldi(text, self._symbols, self._frame_seconds, self._nbest_keys)
            elif (not self._is_folder or _IS_LATTICE_NAME(path)) and (refusal := text_refusal(text.sample)):
                raise InputError(refusal, path)
            for remark in sorted(text.remarks):
                self.remarks.setdefault(remark, []).append(path)
