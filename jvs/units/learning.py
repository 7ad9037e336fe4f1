"""From a text to an inventory, by any of the three methods."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, Literal, get_args

from jvs.errors import InputError, option, worded
from jvs.lm.corpus import NORMALIZE_TO_TEXT
from jvs.progress import report_progress
from jvs.units import compounds, merging
from jvs.units.inventory import Entry, Inventory
from jvs.units.rewriting import Rewriter, starting_units
from jvs.units.sounds import SOUND_STARTS, Dictionary, Phones, Start, atoms_of, joined_token, sound_token
from jvs.units.subwords import learn_subwords
from jvs.units.text import EDGE, Encoded, Line, count_words, encode

Method = Literal["compound", "merge", "mdl"]
_DEFAULTS: dict[str, dict[str, Any]] = {
    "compound": {"start": "words", "criterion": "both", "order": 3, "min_count": 1},
    "merge": {"start": "morae", "criterion": "frequency", "search": "greedy", "rare": 0, "min_count": 1},
    "mdl": {"start": "morae", "corpus_weight": None, "seed": 0},
}
_CHOICES: dict[str, dict[str, Sequence[Any]]] = {
    "compound": {"start": ["words"], "criterion": get_args(compounds.Criterion), "order": range(3, 10)},
    "merge": {
        "start": get_args(Start),
        "criterion": get_args(merging.Criterion),
        "search": ["greedy", "local"],
    },
    "mdl": {"start": SOUND_STARTS},
}
_LEAST = {"size": 0, "rare": 0, "min_count": 1, "seed": 0}


def settings_for(method: str, given: dict[str, Any]) -> dict[str, Any]:
    """With the defaults for what is None."""
    if method not in _DEFAULTS:
        raise InputError(f"there is no method {method!r}; choose compound, merge or mdl")
    settings = {"size": None, **_DEFAULTS[method]}
    for name, value in given.items():
        choices = _CHOICES[method].get(name, [value])
        if value is None:
            continue
        if name not in settings:
            raise InputError(
                option(name) + " does nothing with " + option("method", method) + "; leave it out"
            )
        if value not in choices:
            allowed = option(name) + f" is one of {', '.join(map(str, choices))}"
            raise InputError("with " + option("method", method) + ", " + allowed)
        if (name in _LEAST and value < _LEAST[name]) or (name == "corpus_weight" and not 0 < value < 1):
            raise InputError(option(name) + f" cannot be {value}")
        settings[name] = value
    if (settings["size"] is None) == (settings.get("corpus_weight") is None):
        if method == "mdl":
            raise InputError("give either " + option("size") + " or " + option("corpus_weight"))
        raise InputError("give " + option("size") + ", the number of units to learn")
    if settings.get("rare") and settings["start"] not in SOUND_STARTS:
        remedy = worded(python="give start='phones' or 'morae'", command_line="give --start phones or morae")
        raise InputError(option("rare") + " keeps words whole among sounds; " + remedy)
    return settings


def learn(lines: Sequence[Line], method: str, settings: dict[str, Any], dictionary: Dictionary) -> Inventory:
    counts = count_words(lines)
    phones = {word: said for word, said in dictionary.phones(counts).items() if said}
    if not phones:
        raise InputError("no word of the text has a reading; make its tokens with: " + NORMALIZE_TO_TEXT)
    if settings.get("search") == "local" and len(lines) < merging.HELD_OUT_EVERY:
        raise InputError(
            option("search", "local") + " holds out every tenth line; give at least ten, or search greedily"
        )
    inventory = Inventory(
        method, settings["start"], {name: settings[name] for name in settings if name != "start"}
    )
    if method == "mdl":
        _split(inventory, counts, phones)
        return inventory
    starting = starting_units(phones, inventory.start, dictionary)
    for word, said in phones.items():
        units = [(word, said)] if counts[word] <= settings.get("rare", 0) else starting[word]
        inventory.words[word] = Entry(counts[word], said, tuple(token for token, _ in units))
        inventory.units.update((token, Entry(0, sounds)) for token, sounds in units)
    _join(inventory, lines, counts, dictionary)
    used = count_words(Rewriter(inventory, dictionary).apply(lines))
    inventory.units = {token: unit._replace(times=used[token]) for token, unit in inventory.units.items()}
    return inventory


def learned_size(inventory: Inventory) -> int:
    """The units that are neither words nor morphemes of the text."""
    if inventory.method == "mdl":
        return len(inventory.units)
    start = inventory.start
    return sum(
        bool(unit.parts)
        or (inventory.is_of_sounds and token == sound_token(atoms_of(unit.phones, start)[0], start))
        for token, unit in inventory.units.items()
    )


def _split(inventory: Inventory, counts: Counter[str], phones: dict[str, Phones]) -> None:
    start, settings, weights = inventory.start, inventory.settings, Counter[Phones]()
    for word, said in phones.items():
        weights[said] += counts[word]
    cuts, units, settings["corpus_weight"] = learn_subwords(
        weights, start, settings["size"], settings["corpus_weight"], settings["seed"]
    )
    inventory.units = {sound_token(unit, start): Entry(count, unit) for unit, count in units.most_common()}
    for word, said in phones.items():
        inventory.words[word] = Entry(
            counts[word], said, tuple(sound_token(unit, start) for unit in cuts[said])
        )


def _join(inventory: Inventory, lines: Sequence[Line], counts: Counter[str], dictionary: Dictionary) -> None:
    tokens, units = ["", *inventory.units], inventory.units
    ids = {token: number for number, token in enumerate(tokens)}
    pieces = {
        word: [ids[part] for part in inventory.words[word].parts] if word in inventory.words else [EDGE]
        for word in counts
    }
    text = encode(lines, pieces)
    wanted = min(max(inventory.settings["size"] - learned_size(inventory), 0), len(text.ids))

    def spelled(*pair: int) -> str:
        return joined_token([(tokens[part], units[tokens[part]].phones) for part in pair], inventory.start)

    def is_new(left: int, right: int) -> bool:
        """A unit that looked like another, or like a word, could not be restored."""
        return (token := spelled(left, right)) not in units and (
            inventory.is_of_sounds or not (token in counts or token in dictionary.own)
        )

    joins = _pairs(inventory, text, len(tokens), wanted, is_new)
    for done, (left, right) in enumerate(islice(joins, wanted)):
        report_progress("Joining", done / wanted)
        parts = tokens[left], tokens[right]
        tokens.append(spelled(left, right))
        units[tokens[-1]] = Entry(0, units[parts[0]].phones + units[parts[1]].phones, parts)


def _pairs(
    inventory: Inventory, text: Encoded, units: int, wanted: int, is_new: merging.Allowed
) -> Iterator[tuple[int, int]]:
    criterion, min_count = inventory.settings["criterion"], inventory.settings["min_count"]
    if inventory.method == "compound":
        lefts, rights, _ = compounds.rank_pairs(text, criterion, inventory.settings["order"], min_count)
        return (pair for pair in zip(lefts.tolist(), rights.tolist(), strict=True) if is_new(*pair))
    is_local = inventory.settings["search"] == "local"
    merger = merging.Merger(text, units, units + wanted, criterion, min_count, holds_out=is_local)
    return merger.local(is_new) if is_local else merger.greedy(is_new)
