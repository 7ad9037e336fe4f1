"""The index of keyword search: how it is made from lattices, and stored."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.formats.vocabularies.tokens import parse_token
from jvs.jit import Array
from jvs.lattice.first_pass import posteriors, spoken_words
from jvs.lattice.lattice import Lattice
from jvs.search.spelling import even_phones, letters_of
from jvs.search.table import ARC, LONGEST_PAUSE, NODE, SKIP, Table, make_table, ranges
from jvs.text.pools import as_lines
from jvs.units.sounds import Dictionary, Phones

KIND, FORMAT = "keyword index", 1
MIN_POSTERIOR, DENSITY = 1e-4, 50.0  # the second is in arcs a second
_FEW_ARCS = 200  # so many are always kept as they are
_SECONDS_A_WORD = 0.3  # for lattices without times


class IndexWord(NamedTuple):
    token: str
    letters: Sequence[str]  # of each of its morphemes
    phones: Phones


@dataclass(frozen=True)
class SpeechIndex:
    """A symbol of the `words` table is a place in `vocabulary`, whose first is no word."""

    utterances: list[str]
    seconds: float
    vocabulary: list[IndexWord]
    words: Table
    phones: Table | None


def sound_classes(vocabulary: Sequence[IndexWord]) -> tuple[dict[Phones, int], Array]:
    """A number for each pronunciation, and each word's. A word without one has a class of its own."""
    keys = [word.phones or (word.token, "") for word in vocabulary]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return numbers, np.array([numbers[key] for key in keys], np.int32)


def phone_numbers(vocabulary: Sequence[IndexWord]) -> dict[str, int]:
    return {
        phone: number
        for number, phone in enumerate(sorted({*chain(*(word.phones for word in vocabulary))}), 1)
    }


class IndexBuilder:
    def __init__(self, min_posterior: float = MIN_POSTERIOR, density: float = DENSITY) -> None:
        self._least, self._density = min_posterior, density
        self._tokens, self._arcs, self._nodes = {"": SKIP}, [np.zeros(0, ARC)], [np.zeros(0, NODE)]
        self._node_count, self._seconds = 0, 0.0
        self.utterances: list[str] = []
        self.untimed = 0

    def add(self, lattice: Lattice, scores: Array) -> None:
        arcs, is_spoken = np.zeros(len(lattice.arcs), ARC), spoken_words(lattice)[lattice.arcs["word"]]
        arcs["source"], arcs["target"], arcs["symbol"] = (
            lattice.arcs["source"],
            lattice.arcs["target"],
            lattice.arcs["word"] * is_spoken,
        )
        arcs["posterior"], arcs["chance"] = posteriors(lattice, scores)
        times = lattice.times if len(lattice.times) else np.zeros(lattice.nodes)
        self._seconds += float(np.ptp(times) or _SECONDS_A_WORD * arcs["posterior"][is_spoken].sum())
        self.untimed += not np.ptp(times)
        most = max(self._density * np.ptp(times), _FEW_ARCS) if np.ptp(times) else np.inf
        if np.count_nonzero(arcs["posterior"] >= self._least) > most:
            arcs = _merged_by_time(arcs, times)
            arcs = arcs[np.sort(np.argsort(-arcs["posterior"], kind="stable")[: int(most)])]
        is_passable = (arcs["symbol"] != SKIP) | (
            times[arcs["target"]] - times[arcs["source"]] <= LONGEST_PAUSE
        )
        arcs = _without_outer_skips(arcs[(arcs["posterior"] >= self._least) & is_passable], lattice.nodes)
        used, symbols = np.unique(arcs["symbol"], return_inverse=True)
        numbers = [self._tokens.setdefault(lattice.words[word], len(self._tokens)) for word in used.tolist()]
        arcs["symbol"] = np.array(numbers, np.int32)[symbols]
        kept, places = np.unique([arcs["source"], arcs["target"]], return_inverse=True)
        arcs["source"], arcs["target"] = places.reshape(2, -1) + self._node_count
        nodes = np.zeros(len(kept), NODE)
        nodes["utterance"], nodes["time"] = len(self.utterances), times[kept]
        self._arcs.append(arcs)
        self._nodes.append(nodes)
        self._node_count += len(nodes)
        self.utterances.append(" ".join(lattice.id.split()))

    def finish(self, dictionary: Dictionary, *, with_phones: bool) -> SpeechIndex:
        phones = dictionary.phones(list(self._tokens)[1:])
        parts = dictionary.morphemes(
            {token: pronunciation for token, pronunciation in phones.items() if pronunciation}
        )
        vocabulary = [IndexWord("", (), ())]
        for token, pronunciation in phones.items():
            letters = [letters_of(parse_token(part).surface) for part in parts.get(token, [token])]
            whole = letters_of(parse_token(token).surface)
            vocabulary.append(
                IndexWord(
                    token, letters if "".join(letters) == whole else [whole], even_phones(pronunciation)
                )
            )
        arcs, nodes = np.concatenate(self._arcs), np.concatenate(self._nodes)
        self._arcs, self._nodes = [], []
        words = make_table(arcs, nodes, sound_classes(vocabulary)[1])
        spelled = _phone_table(words, vocabulary) if with_phones else None
        return SpeechIndex(self.utterances, self._seconds, vocabulary, words, spelled)


def _merged_by_time(arcs: Array, times: Array) -> Array:
    """Nodes at one time become one. A word keeps its posterior, but what follows forgets what came before."""
    _, firsts, places = np.unique(times, return_index=True, return_inverse=True)
    arcs = arcs[(times[arcs["source"]] < times[arcs["target"]]) & (arcs["posterior"] > 0)]
    ends = firsts[places][arcs["source"]] * len(times) + firsts[places][arcs["target"]]
    _, kept, groups = np.unique(
        ends * (arcs["symbol"].max(initial=0) + 1) + arcs["symbol"], return_index=True, return_inverse=True
    )
    merged, sums = arcs[kept], np.bincount(groups, arcs["posterior"])
    merged["source"], merged["target"] = np.divmod(ends[kept], len(times))
    merged["posterior"], merged["chance"] = sums, sums / np.bincount(merged["source"], sums)[merged["source"]]
    return merged  # type: ignore[no-any-return]


def _without_outer_skips(arcs: Array, nodes: int) -> Array:
    """Only a silence between words can be inside a keyword."""
    while True:
        is_left, is_reached = (np.bincount(arcs[end], minlength=nodes) > 0 for end in ("source", "target"))
        is_kept = (arcs["symbol"] != SKIP) | (is_reached[arcs["source"]] & is_left[arcs["target"]])
        if is_kept.all():
            return arcs
        arcs = arcs[is_kept]


def _phone_table(words: Table, vocabulary: Sequence[IndexWord]) -> Table:
    """Each word's arc as a chain of its phones, which share its time evenly."""
    numbers = phone_numbers(vocabulary)
    spelled = [[numbers[phone] for phone in word.phones] or [SKIP] for word in vocabulary]
    bounds = np.cumsum([0, *map(len, spelled)])
    starts, ends = bounds[words.arcs["symbol"]], bounds[words.arcs["symbol"] + 1]
    which, places = ranges(starts, ends)
    arcs, inner = words.arcs[which], np.flatnonzero(places > starts[which])
    nodes, shares = (
        words.nodes[arcs["source"][inner]],
        ((places - starts[which]) / (ends - starts)[which])[inner],
    )
    nodes["time"] += shares * (words.nodes["time"][arcs["target"][inner]] - nodes["time"])
    arcs["symbol"], arcs["chance"][inner] = np.fromiter(chain(*spelled), np.int32)[places], 1
    arcs["source"][inner] = arcs["target"][inner - 1] = len(words.nodes) + np.arange(len(inner))
    arcs = arcs[np.argsort(arcs["source"], kind="stable")]
    return make_table(arcs, np.concatenate([words.nodes, nodes]), np.arange(len(numbers) + 1))


def save_index(index: SpeechIndex, folder: Path) -> None:
    rows = [f"{' '.join(word.letters)}\t{' '.join(word.phones)}\t{word.token}" for word in index.vocabulary]
    arrays = {"utterances": as_array(index.utterances), "vocabulary": as_array(rows)}
    for name, table in (("word", index.words), ("phone", index.phones)):
        arrays |= {f"{name}-{field}": array for field, array in table._asdict().items()} if table else {}
    write_folder(folder, KIND, Stored(FORMAT, {"seconds": index.seconds}, arrays))


def load_index(folder: Path) -> SpeechIndex:
    _, facts, arrays = read_folder(folder, KIND, FORMAT)
    rows = (row.split("\t", 2) for row in as_strings(arrays["vocabulary"]))
    vocabulary = [IndexWord(token, letters.split(), tuple(phones.split())) for letters, phones, token in rows]

    def table(name: str) -> Table:
        return Table(*(arrays[f"{name}-{field}"] for field in Table._fields))

    phones = table("phone") if "phone-arcs" in arrays else None
    return SpeechIndex(as_strings(arrays["utterances"]), facts["seconds"], vocabulary, table("word"), phones)


def as_array(strings: Iterable[str]) -> Array:
    return np.frombuffer(
        as_lines([string.replace("\n", " ") for string in strings]).encode("utf-8", "replace"), np.uint8
    )


def as_strings(array: Array) -> list[str]:
    return array.tobytes().decode().split("\n")[:-1]
