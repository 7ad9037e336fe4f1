"""The costs of the edit transducer E: what the recognizer hears in place of each phone."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from rapidfuzz.distance import Levenshtein

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.search.spelling import phones_of
from jvs.text.kana import KATAKANA
from jvs.units.sounds import Phones

NOTHING = "-"
Costs = dict[tuple[str, str], float]  # by the spoken and the recognized phone, above the cost of a match
_HEADER = "said\theard\tcost"
_VOWELS = tuple("aiueo")
_ALIKE = (
    "k g t p",
    "t d p b",
    "g d b r",
    "m n N ny my r",
    "s sh z ts ch j",
    "h f hy p",
    "a o",
    "o u w",
    "i e y",
    "i u",
)
_NEAR, _SAME_KIND, _LOST = 4.0, 6.0, 5.0
_PRIOR_COUNT = 50  # the default counts as so many hearings of each phone


@cache
def default_costs() -> Costs:
    phones = sorted(
        {phone for kana in KATAKANA for glide in ("", "ャ", "ィ") for phone in phones_of(kana + glide)}
    )
    costs = {pair: _LOST for phone in phones for pair in ((phone, NOTHING), (NOTHING, phone))}
    for spoken in phones:
        near = {phone for group in map(str.split, _ALIKE) if spoken in group for phone in group}
        for recognized in phones:
            if recognized != spoken and (
                recognized in near or spoken.removesuffix("y") == recognized.removesuffix("y")
            ):
                costs[spoken, recognized] = _NEAR
            elif recognized != spoken and (spoken in _VOWELS) == (recognized in _VOWELS):
                costs[spoken, recognized] = _SAME_KIND
    return costs


def estimate_costs(pairs: Iterable[tuple[Phones, Phones]]) -> Costs:
    """Maximum likelihood from references and hypotheses, smoothed towards the default."""
    spoken, edits = Counter[str](), Counter[tuple[str, str]]()
    for reference, hypothesis in pairs:
        spoken.update(reference)
        edits.update(_edits(reference, hypothesis))
    wrong = Counter(phone for phone, _ in edits.elements())
    # Insertions are estimated apart: one may come before any phone.
    chances = {phone: count - wrong[phone] for phone, count in spoken.items()} | {NOTHING: spoken.total()}
    prior = default_costs()
    counts = {
        pair: edits[pair] + _PRIOR_COUNT * math.exp(-prior.get(pair, math.inf))
        for pair in sorted({*prior, *edits})
    }
    return {
        pair: max(math.log((chances.get(pair[0], 0) + _PRIOR_COUNT) / count), 0.1)
        for pair, count in counts.items()
    }


def _edits(reference: Phones, hypothesis: Phones) -> Iterator[tuple[str, str]]:
    for edit in Levenshtein.editops(reference, hypothesis):
        spoken = NOTHING if edit.tag == "insert" else reference[edit.src_pos]
        yield spoken, NOTHING if edit.tag == "delete" else hypothesis[edit.dest_pos]


def as_table(costs: Costs) -> str:
    return "".join(
        [
            _HEADER + "\n",
            *(f"{spoken}\t{recognized}\t{cost:.3f}\n" for (spoken, recognized), cost in costs.items()),
        ]
    )


def read_costs(path: StrPath) -> Costs:
    costs = {}
    with open_input(path) as stream:
        for number, line in TextInput(stream).numbered_lines():
            if (cells := line.replace(",", " ").split()) != _HEADER.split():
                try:
                    spoken, recognized, cost = cells
                    costs[spoken, recognized] = float(cost)
                    is_sound = 0 < float(cost) < math.inf and spoken != recognized
                except ValueError:
                    is_sound = False
                if not is_sound:
                    raise InputError(
                        "a line is two phones and a cost above 0, as `jvs kws confusions` writes",
                        path,
                        number,
                    )
    if costs.keys().isdisjoint(default_costs()):
        raise InputError("it has no pair of Julius's phones; make it with: jvs kws confusions", path)
    return costs
