"""Open a graph from phones or triphones to words: one that jvs built, or the user's own."""

import re
from pathlib import Path
from typing import NamedTuple

import pynini

from jvs.errors import InputError
from jvs.formats.files.array_folder import MANIFEST, read_file
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.symbols import read_symbols
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.normalization.engines.fst.composition import Fst

_IS_AUXILIARY = re.compile(r"#\d+").fullmatch
_USUAL_NAMES = ("LG.fst", "tmp/LG.fst", "R.fst")


class PhoneGraph(NamedTuple):
    """The machines have no auxiliary inputs, and output nothing for a silence."""

    graph: Fst
    context: Fst | None  # from phones to the graph's triphones, if it has those
    phones: dict[int, str]
    words: dict[int, str]
    surfaces: dict[int, str]


def open_phone_graph(path: StrPath) -> PhoneGraph:
    return _built(Path(path)) if (Path(path) / MANIFEST).exists() else _foreign(Path(path))


def _built(folder: Path) -> PhoneGraph:
    def lines(name: str, separator: str = " ") -> list[list[str]]:
        text = read_file(folder, "graph", name).decode()
        return [line.split(separator, 1) for line in text.split("\n")[:-1]]

    phones, inputs, words = (
        {int(label): symbol for symbol, label in lines(f"{name}.txt")}
        for name in ("phones", "inputs", "words")
    )
    graph, context = (pynini.Fst.read_from_string(read_file(folder, "graph", f"{name}.fst")) for name in "RC")
    spelled = dict(lines("surfaces.txt", "\t"))
    surfaces = {label: spelled[word] for label, word in words.items() if word in spelled}
    context = _prepared(context, inputs, {}).invert().arcsort("ilabel")
    return PhoneGraph(_prepared(graph, {}, words), context, phones, words, surfaces)


def _foreign(given: Path) -> PhoneGraph:
    path = _find_machine(given)
    try:
        graph = pynini.Fst.read(str(path))
    except (OSError, MemoryError, RuntimeError):
        raise InputError("this is not an OpenFst machine, or it is cut short", path) from None
    if graph.arc_type() != "standard":
        graph = pynini.arcmap(graph, map_type="to_std")
    phones, words = (
        _symbols(path, "phones.txt", graph.input_symbols()),
        _symbols(path, "words.txt", graph.output_symbols()),
    )
    for side, name, table in (("input", "phones.txt", phones), ("output", "words.txt", words)):
        getattr(graph, f"set_{side}_symbols")(_as_table(table))
        if not graph.verify():
            raise InputError(
                f"it is damaged, or its {side} labels are not those of {name}; give a graph such as LG.fst",
                path,
            )
        getattr(graph, f"set_{side}_symbols")(None)
    surfaces = {
        label: parse_token(word).surface for label, word in words.items() if label and not is_silence(word)
    }
    return PhoneGraph(_prepared(graph, phones, words), None, phones, words, surfaces)


def _find_machine(given: Path) -> Path:
    if given.is_file():
        return given
    found = [given / name for name in _USUAL_NAMES if (given / name).is_file()][:1] or list(
        given.glob("*.fst")
    )
    if len(found) != 1:
        raise InputError(
            "there is no LG.fst here; name a folder made by `jvs graph build`, or an .fst file", given
        )
    return found[0]


def _symbols(machine: Path, name: str, own: Fst) -> dict[int, str]:
    """The machine's own table, or the file beside it or a folder up, where Kaldi keeps it."""
    if own:
        return dict(own)
    for folder in machine.absolute().parents[:2]:
        if (folder / name).is_file():
            return {int(label): symbol for label, symbol in read_symbols(folder / name).items()}
    raise InputError(f"it has no symbol table; put {name} beside it", machine)


def _as_table(symbols: dict[int, str]) -> Fst:
    table = pynini.SymbolTable()
    for label in {0, *symbols}:
        table.add_symbol(str(label), label)
    return table


def _prepared(machine: Fst, inputs: dict[int, str], outputs: dict[int, str]) -> Fst:
    silent_inputs = [(label, 0) for label, name in inputs.items() if _IS_AUXILIARY(name)]
    silent_outputs = [(label, 0) for label, name in outputs.items() if is_silence(name)]
    return machine.relabel_pairs([(0, 0), *silent_inputs], [(0, 0), *silent_outputs]).arcsort("ilabel")
