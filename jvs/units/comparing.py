"""Figures by which inventories compare."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from jvs.lm.smoothing import Smoothing
from jvs.lm.training import train
from jvs.units.inventory import Inventory
from jvs.units.rewriting import Rewriter
from jvs.units.sounds import Dictionary, Phones, is_spoken
from jvs.units.subwords import phone_costs
from jvs.units.text import Line, count_words


@dataclass(frozen=True)
class UnitFigures:
    """How one vocabulary does on held-out text.

    Attributes:
        name: The inventory's path, or "words".
        method: The method that learned it, or "words".
        size: How many units the whole vocabulary has.
        phones: Their total length in phones.
        oov_rate: The share of the spoken held-out words that it cannot spell.
        ngrams: How many n-grams its LM has.
        perplexity_per_phone: That LM's, on the held-out text.
    """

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
    known = dict.fromkeys([*inventory.units, *seen])
    lm = train(_counted(training), order=order, smoothing=smoothing, vocabulary=list(known), counts=True)
    for token, count in seen.items():
        weights[phones[token]] += count
    costs, used = phone_costs(weights), count_words(held_out)
    unknown = {token: used[token] for token in used.keys() - known.keys()}
    cost = -math.log(10) * lm.perplexity(_counted(held_out), counts=True).log10
    dearest = max(costs.values(), default=0)
    cost += math.fsum(
        count * costs.get(phone, dearest) for token, count in unknown.items() for phone in phones[token]
    )
    length = sum(count * len(phones[token]) for token, count in used.items())
    words = {word: count for word, count in count_words(texts[1]).items() if is_spoken(word)}
    oov = sum(
        count for word, count in words.items() if not unknown.keys().isdisjoint(rewriter.starts_as(word))
    )
    return UnitFigures(
        name,
        inventory.method,
        len(known),
        sum(len(phones[token]) for token in known),
        oov / max(sum(words.values()), 1),
        sum(lm.counts),
        math.exp(min(cost / max(length, 1), 700)),
    )


def _counted(lines: list[Line]) -> list[str]:
    return [str(Line(line.words, line.weight)) for line in lines]
