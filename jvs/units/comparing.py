"""Figures by which inventories compare."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from jvs.lm.smoothing import Smoothing
from jvs.lm.training import train
from jvs.units.inventory import Inventory
from jvs.units.rewriting import Rewriter
from jvs.units.sounds import Dictionary, Phones
from jvs.units.subwords import phone_costs
from jvs.units.text import Line, count_words


@dataclass(frozen=True)
class UnitFigures:
    """`size` and `phones` are of the whole vocabulary. `oov_rate` is by held-out word."""

    name: str
    method: str
    size: int
    phones: int
    oov_rate: float
    ngrams: int
    perplexity_per_phone: float


def measure(
    name: str,
    inventory: Inventory,
    texts: Sequence[list[Line]],
    dictionary: Dictionary,
    order: int,
    smoothing: Smoothing | None,
) -> UnitFigures:
    """`texts` are for training and held out. An OOV word costs <unk>, and then its phones one by one."""
    rewriter = Rewriter(inventory, dictionary)
    training, held_out = map(rewriter.apply, texts)
    seen, phones, weights = count_words(training), rewriter.phones, Counter[Phones]()
    # The words in an inventory may have come from the held-out text.
    known = [
        token
        for token in phones
        if token in seen
        or (
            token in inventory.units
            and token not in inventory.words
            and (inventory.is_of_sounds or inventory.units[token].parts)
        )
    ]
    known = list(dict.fromkeys([*known, *(leaf for token in seen for leaf in inventory.leaves(token))]))
    lm = train(_counted(training), order=order, smoothing=smoothing, vocabulary=known, counts=True)
    for token, count in seen.items():
        weights[phones[token]] += count
    costs, used = phone_costs(weights), count_words(held_out)
    unknown = {token: used[token] for token in used.keys() - set(known)}
    cost = -math.log(10) * lm.perplexity(_counted(held_out), counts=True).log10
    dearest = max(costs.values(), default=0)
    cost += math.fsum(
        count * costs.get(phone, dearest) for token, count in unknown.items() for phone in phones[token]
    )
    length, words = (
        sum(count * len(phones[token]) for token, count in used.items()),
        count_words(texts[1]).total(),
    )
    sizes = len(known), sum(len(phones[token]) for token in known)
    perplexity = math.exp(min(cost / max(length, 1), 700))
    return UnitFigures(
        name, inventory.method, *sizes, sum(unknown.values()) / words, sum(lm.counts), perplexity
    )


def _counted(lines: list[Line]) -> list[str]:
    return [str(Line(line.words, line.weight)) for line in lines]
