"""The scores of SLF's links, as HTK and SRILM weigh them."""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.lattice.lattice import UnusableError, Weights
from jvs.lattice.slf_fields import Fields, Parts

# Each score that is no LM's, with its scale's name and default. Those after r are SRILM's.
_OTHER_SCORES = {
    "a": ("acscale", 1.0),
    "r": ("prscale", 1.0),
    "ds": ("duscale", 0.0),
    **{f"x{number}": (f"x{number}scale", 0.0) for number in range(1, 10)},
}
SCORE_NAMES = frozenset((*_OTHER_SCORES, "l", "n"))
_OWN_HEADER = {"V", "U", "lmscale", "wdpenalty", "prscale", "N", "L"}
_POCKETSPHINX_SCALE = 20.0  # its -ascale, by which it divides acoustic scores for posteriors
_LEAK = 0.05  # by how much rounding may leave a node's posteriors unbalanced


class OldScores(Enum):
    """What becomes of the first pass's LM scores."""

    DROPPED = auto()
    AS_GRAPH = auto()  # l= is kept, for the old LM to be subtracted from it
    KEPT = auto()


class Scores(NamedTuple):
    acoustic: Array
    graph: Array
    weights: Weights
    holds_old_lm: bool


def scores_of(parts: Parts, links: list[Fields], ends: tuple[Array, Array], old: OldScores) -> Scores:
    """`ends` has each link's source and target. The file's own links come first."""
    header, present = parts.header, set[str]().union(*links)
    weights, (acoustic, graph) = _weights(header), np.zeros((2, len(links)))
    for name, (scale_name, default) in _OTHER_SCORES.items():
        if name in present and (scale := header_number(header, scale_name, default)):
            # What jvs writes as r= is a part of the graph's cost, and so follows the LM's scale.
            if name == "r" and header.keys() == _OWN_HEADER and scale == weights.lm_scale:
                graph += _logs(links, header, name)
            else:
                acoustic += scale * _logs(links, header, name)
    holds_old_lm = "l" in present and old is not OldScores.DROPPED
    if holds_old_lm:
        graph += _logs(links, header, "l")
    if old is OldScores.KEPT and "n" in present:
        scale = header_number(header, "ngscale", float("l" not in present))
        graph += _logs(links, header, "n") * scale / (weights.lm_scale or 1)
    elif old is OldScores.KEPT and "l" not in present and (parts.is_pocketsphinx or "a" not in present):
        chances = _log_chances(parts.links, *ends)
        if chances is not None:
            scale = _POCKETSPHINX_SCALE if parts.is_pocketsphinx else 1.0
            return Scores(acoustic, chances - acoustic / scale, Weights(scale, is_stated=True), True)
    return Scores(acoustic, graph, weights, holds_old_lm)


def header_number(header: Fields, name: str, default: float) -> float:
    if not abs(value := float(header.get(name, default))) < 1e12:
        raise UnusableError(f"its header has an impossible {name}")
    return value


def _weights(header: Fields) -> Weights:
    """To HTK, a base of 1 means natural logs."""
    if (base := header_number(header, "base", 1)) < 0:
        raise UnusableError("its header has an impossible base")
    scale, penalty = header_number(header, "lmscale", 1), header_number(header, "wdpenalty", 0)
    return Weights(scale, penalty, 1.0 if base in (0, 1) else math.log(base), "lmscale" in header)


def _logs(links: list[Fields], header: Fields, name: str) -> Array:
    """Natural logs. With base=0 the file has plain likelihoods."""
    is_plain = header_number(header, "base", 1) == 0
    scores = np.array([float(link.get(name, is_plain)) for link in links])
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(scores) if is_plain else scores
    return logs.clip(-1e100, 1e100) * _weights(header).log_unit  # type: ignore[no-any-return]


def _log_chances(links: list[Fields], sources: Array, targets: Array) -> Array | None:
    """Each link's log probability given its source, from p=. None unless those are posteriors.

    PocketSphinx writes no LM scores, but its posteriors hold them. If it computed none, each is 1.
    """
    if not all("p" in link for link in links):
        return None
    posteriors, count = np.array([float(link["p"]) for link in links]), len(links)
    if not ((posteriors >= 0) & (posteriors <= 1 + _LEAK)).all():
        return None
    posteriors, nodes = posteriors.clip(1e-300), int(targets.max()) + 1
    leaving, reaching = (np.bincount(end[:count], posteriors, nodes) for end in (sources, targets))
    is_inner = (leaving > 0) & (reaching > 0)
    if leaving.max() > 1 + _LEAK or (np.abs(leaving - reaching)[is_inner] > _LEAK).any():
        return None
    return np.append(np.log(posteriors / leaving[sources[:count]]), np.zeros(len(sources) - count))
