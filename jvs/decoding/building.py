"""From a recognizer's model and an acoustic model to a graph."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from jvs.decoding import machines
from jvs.decoding.columns import Layout, ctc_columns
from jvs.decoding.features import FeatureSettings, read_settings
from jvs.decoding.gmm import gmm_arrays
from jvs.decoding.hmmdefs import read_hmm_list, read_hmmdefs
from jvs.decoding.openfst import as_bytes
from jvs.decoding.packed import KIND_BITS, NO_HMM, pack
from jvs.decoding.pronouncing import Pronouncer, Spoken, kind_of, spoken_words
from jvs.decoding.recipe import Parts, combine
from jvs.decoding.recognition_graph import NEURAL, Graph
from jvs.decoding.topology import (
    NO_UNIT,
    PAUSE,
    Topology,
    htk_topology,
    lacking_share,
    logical_topology,
    score_columns,
    token_topology,
    with_letters,
)
from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.token_lists import read_token_list
from jvs.jit import Array
from jvs.lattice.lattice import LN10
from jvs.model.recognizer import Recognizer
from jvs.progress import report_progress
from jvs.text.phones import SILENT_PHONES, bare_phone, to_phones
from jvs.text.pools import as_lines, utf8_pool


class Acoustics(NamedTuple):
    kind: str
    topology: Topology
    names: Sequence[str]  # of the HMMs
    features: FeatureSettings | None = None
    gmm: dict[str, Array] = {}  # noqa: RUF012
    notices: Sequence[str] = ()
    layouts: Sequence[Layout] = ()


class Built(NamedTuple):
    graph: Graph
    files: dict[str, bytes]
    notices: list[str]


def htk_acoustics(path: StrPath, hmm_list: StrPath | None, config: StrPath | None) -> Acoustics:
    report_progress("Reading the acoustic model", None)
    model = read_hmmdefs(path)
    logical = {} if hmm_list is None else read_hmm_list(hmm_list, model.hmms)
    topology, names = htk_topology(model, logical)
    lacking = (
        lacking_share(topology.units, {*logical, *names})
        if hmm_list is None and topology.contexts.ndim > 1
        else 0
    )
    notices: list[str] = []
    if lacking:
        cause = f"{lacking:.0%} of the triphones have no HMM, and take any of the same phone"
        notices.append(cause + "; give " + option("hmm_list"))
    features = FeatureSettings(model.kind, len(model.gaussians[0].mean))
    features = features if config is None else read_settings(config, features)
    return Acoustics("htk", topology, names, features, gmm_arrays(model, score_columns(model)), notices)


def token_acoustics(path: StrPath, kind: str, encoding: str | None) -> Acoustics:
    listed = read_token_list(path, encoding)
    if kind != "ctc":
        tokens = [token for token in listed.tokens if token]
        return Acoustics(kind, token_topology(tokens, is_ctc=False), tokens, notices=listed.notices)
    tokens, blank, layouts, notices = ctc_columns(listed)
    topology = token_topology(tokens, is_ctc=True, blank=blank)
    return Acoustics(kind, topology, tokens, notices=[*listed.notices, *notices], layouts=layouts)


def build(
    recognizer: Recognizer, acoustics: Acoustics | None, weight_bits: int, pause_probability: float
) -> Built:
    spoken = spoken_words(recognizer)
    if acoustics is None:
        phones = {bare_phone(phone) for word in spoken for phone in word.phones or to_phones(word.kana)}
        acoustics = Acoustics("none", *logical_topology(sorted(phones)))
    topology = acoustics.topology
    is_neural = acoustics.kind in NEURAL
    pronouncer = Pronouncer(topology.units, kind_of(topology.units), topology.blank, is_neural=is_neural)
    lettered = with_letters(topology, pronouncer.letters)
    surfaces, pronunciations, lost = _pronounce(spoken, pronouncer)
    words = list(surfaces)
    has_pauses = topology.silences[PAUSE] != NO_UNIT and pause_probability > 0
    lexicon, symbols = machines.lexicon(pronunciations, len(words), lettered)
    context, codes, centres = machines.context_dependency(lettered, symbols)
    silence = machines.optional_silence(len(words), -math.log(pause_probability) if has_pauses else None)
    parts = Parts(machines.grammar(recognizer.lm, words), silence, lexicon, context)
    machine = combine(parts)
    if not len(machine.arcs):
        raise InputError("the graph is empty, since the LM gives no sentence of these words any probability")
    report_progress("Packing the graph", None)
    machine.arcs["input"] *= codes[machine.arcs["input"]] != NO_HMM  # π
    features = acoustics.features._asdict() if acoustics.features else None
    if features and features["thirdwindow"] == FeatureSettings._field_defaults["thirdwindow"]:
        del features["thirdwindow"]  # which earlier releases would stumble on
    facts: dict[str, Any] = {"topology": acoustics.kind, "unit_kind": pronouncer.kind, "features": features}
    if is_neural:
        facts["merges"] = pronouncer.merges()
    if acoustics.layouts:
        facts["layouts"] = acoustics.layouts
    packed, pool = pack(machine, codes, weight_bits), utf8_pool(as_lines(["", *words]))
    graph = Graph(packed, pool, topology, facts, acoustics.gmm, pronouncer.pieces)
    phone_names, hmm_names = symbols.names(lettered.units), [*acoustics.names, *pronouncer.letters]
    tables = {
        "words.txt": ["<eps>", *words, *machines.MARKS],
        "phones.txt": phone_names,
        "inputs.txt": list(_input_names(codes, [phone_names[centre] for centre in centres], hmm_names)),
    }
    files = {f"{name}.fst": as_bytes(part) for name, part in zip("GTLCR", (*parts, machine), strict=True)}
    files |= {name: _symbol_table(names) for name, names in tables.items()}
    files["surfaces.txt"] = as_lines([f"{word}\t{surface}" for word, surface in surfaces.items()]).encode()
    notices = [*acoustics.notices, *_notices(acoustics, lost), *_unused(pronouncer, pronunciations, topology)]
    return Built(graph, files, notices)


def _pronounce(
    spoken: list[Spoken], pronouncer: Pronouncer
) -> tuple[dict[str, str], machines.Pronunciations, list[str]]:
    """The surface of each word that the model can say, in the order of the labels; and the other words."""
    surfaces: dict[str, str] = {}
    labels: dict[str, int] = {}
    pronunciations: dict[tuple[int, tuple[int, ...]], float] = {}
    for word in spoken:
        for units in pronouncer.units_of(word):
            surfaces.setdefault(word.token, word.surface)
            key = labels.setdefault(word.token, len(labels) + 1), units
            pronunciations[key] = min(-LN10 * word.log10, pronunciations.get(key, np.inf))
    lost = [token for token in dict.fromkeys(word.token for word in spoken) if token not in labels]
    if len(lost) >= len(labels):
        example = f" (such as {lost[0]!r})" if lost else ""
        raise InputError(
            f"the acoustic model's {pronouncer.kind} cannot say most of the words{example}; check the model"
        )
    return surfaces, pronunciations, lost


def _input_names(codes: Array, centres: list[str], hmms: Sequence[str]) -> Iterator[str]:
    for code, centre in zip(codes.tolist(), centres, strict=True):
        name = centre if code == NO_HMM else hmms[code >> KIND_BITS]
        yield centre if centre.removesuffix("_E") == name else f"{name}/{centre}"


def _symbol_table(names: Sequence[str]) -> bytes:
    return as_lines([f"{_printable(name)} {number}" for number, name in enumerate(names)]).encode()


def _printable(name: str) -> str:
    """A symbol table has no way to quote."""
    name = name.replace(" ", "<space>") or "<empty>"
    return re.sub("[\0-\x1f\udc80-\udcff]", lambda found: f"<0x{ord(found[0]) & 0xFF:02X}>", name)


def _unused(
    pronouncer: Pronouncer, pronunciations: machines.Pronunciations, topology: Topology
) -> Iterator[str]:
    used = {unit for _, units in pronunciations for unit in units}
    pieces = [
        topology.units[unit] for letters, unit in pronouncer.spellings.items() if not used.issuperset(letters)
    ]
    pieces = [piece for piece in pieces if piece not in SILENT_PHONES]
    if pieces:
        which = f"{len(pieces):,} ({', '.join(pieces[:5])})"
        yield f"Pieces with a letter that no word has, so that they go unheard: {which}"


def _notices(acoustics: Acoustics, lost: list[str]) -> Iterator[str]:
    if lost:
        yield f"Words that the acoustic model cannot say are left out: {len(lost):,} ({', '.join(lost[:5])})"
    if acoustics.features and not acoustics.features.coefficients:
        yield f"jvs cannot compute {acoustics.features.kind or 'its'} features, so give decode score matrices"
    if acoustics.kind != "ctc" and max(acoustics.topology.silences) == NO_UNIT:
        yield "The acoustic model has no silence (sil, silB, sp or pau), so every frame is taken for speech"
