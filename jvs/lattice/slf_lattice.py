"""From the fields of one SLF lattice to its arcs."""

import re

import numpy as np

from jvs.formats.vocabularies.tokens import is_silence
from jvs.jit import Array
from jvs.lattice.escapes import Escapes
from jvs.lattice.lattice import NO_WORD, Lattice, UnusableError, in_order, make_arcs
from jvs.lattice.slf_fields import Fields, Parts
from jvs.lattice.slf_scores import SCORE_NAMES, OldScores, header_number, scores_of

NULL = "!NULL"
_LATEST = 1e10  # seconds; clock times fit
_SPHINX_MARKS = re.compile(r"(?<=.)\([0-9]+\)$|^\+\+.+\+\+$")  # a pronunciation's number; a filler
_BOTH_SCORED = "links and their nodes have different scores; as in SRILM, the links' are used"


def slf_lattice(parts: Parts, name: str, escapes: Escapes, old: OldScores, remarks: set[str]) -> Lattice:
    """A node's word and scores belong to the links that reach it, or in a backward lattice, that leave it."""
    _check_whole(parts)
    header, is_backward = parts.header, _is_backward(parts)
    nodes = {int(node["I"]): node for node in parts.nodes} or {
        int(link[end]): {} for link in parts.links for end in "SE"
    }
    places = {number: place for place, number in enumerate(nodes)}
    sources, targets = ([places[int(link[end])] for link in parts.links] for end in "SE")
    starts = [places[int(header["start"])]] if "start" in header else _ends(sources, targets, "start")
    ends = [places[int(header["end"])]] if "end" in header else _ends(targets, sources, "end")
    # The first and the last node have arcs to every start and from every end.
    first, last = len(nodes), len(nodes) + 1
    sources += [first] * len(starts) + ends
    targets += starts + [last] * len(ends)
    links = _with_node_fields(
        parts.links + [{}] * (len(starts) + len(ends)),
        [*nodes.values(), {}, {}],
        sources if is_backward else targets,
        remarks,
    )
    _check_last_link(links[: len(parts.links)])
    labels = [link.get("W") or NULL for link in links]
    words = {label: _word(escapes.decode(label), parts) for label in dict.fromkeys(labels)}
    scores = scores_of(parts, links, (np.array(sources), np.array(targets)), old)
    distinct, arcs = make_arcs(
        sources, targets, [words[label] for label in labels], scores.acoustic, scores.graph
    )
    arcs, kept = in_order(arcs, last + 1, first, last)
    times = _times(list(nodes.values()), header)
    if len(times):
        times = np.append(times, [times[starts].min(), times[ends].max()])[kept]
        if is_backward and times[-1] < times[0]:
            raise UnusableError("its links run backwards in time; write it as a forward lattice")
    return Lattice(name, distinct, arcs, scores.weights, times, scores.holds_old_lm)


def _is_backward(parts: Parts) -> bool:
    """PocketSphinx does not say so, but its nodes are where their words start."""
    if (direction := parts.header.get("dir", "")[:1]) not in ("", "f", "b"):
        raise UnusableError("its header has a dir that is neither f nor b")
    return direction == "b" if direction else parts.is_pocketsphinx


def _with_node_fields(
    links: list[Fields], nodes: list[Fields], owners: list[int], remarks: set[str]
) -> list[Fields]:
    shared = [{name: node[name] for name in node if name == "W" or name in SCORE_NAMES} for node in nodes]
    filled = []
    for link, owner in zip(links, owners, strict=True):
        if node := shared[owner]:
            if any(float(node[name]) != float(link[name]) for name in node.keys() & link.keys() - {"W"}):
                remarks.add(_BOTH_SCORED)
            filled.append(node | link)
            if link.get("W") in (NULL, "") and "W" in node:
                filled[-1]["W"] = node["W"]
        else:
            filled.append(link)
    return filled


def _word(label: str, parts: Parts) -> str:
    if label == NULL:
        return NO_WORD
    return _SPHINX_MARKS.sub("", label) if parts.is_pocketsphinx else label


def _times(nodes: list[Fields], header: Fields) -> Array:
    """In seconds. There are none unless every node has one."""
    if (scale := header_number(header, "tscale", 1)) <= 0:
        raise UnusableError("its header has an impossible tscale")
    times = np.array([scale * float(node["t"]) for node in nodes if "t" in node])
    if not (np.abs(times) < _LATEST).all():
        raise UnusableError("one of its times is impossible")
    return times if len(times) == len(nodes) else times[:0]


def _check_whole(parts: Parts) -> None:
    if "S" in parts.header or any("L" in node for node in parts.nodes):
        raise UnusableError("it has sub-lattices, which are not supported; expand them first, as HBuild does")
    for key, what, found in (("N", "nodes", len(parts.nodes)), ("L", "links", len(parts.links))):
        if found != (stated := int(parts.header.get(key, found))) and (found or key == "L"):
            cause = "it is cut short: " * (found < stated)
            raise UnusableError(f"{cause}it has {found:,} {what}, and its header says {stated:,}")
    if not parts.links:
        raise UnusableError("it is empty")
    if len({int(node["I"]) for node in parts.nodes}) < len(parts.nodes):
        raise UnusableError("two of its nodes have the same number")
    if "L" in parts.header and len({link["J"] for link in parts.links}) < len(parts.links):
        raise UnusableError("two of its links have the same number")


def _check_last_link(links: list[Fields]) -> None:
    """A link into the end may well have no scores."""
    *others, last = links
    needed = "" if is_silence(last.get("W", "")) else "Wal"
    if others[1:] and any(key not in last and all(key in link for link in others) for key in needed):
        raise UnusableError("it is cut short in its last link")


def _ends(near: list[int], far: list[int], which: str) -> list[int]:
    """The nodes that links only leave, or only reach."""
    if not (found := sorted(set(near) - set(far))):
        raise UnusableError(f"it has a cycle, and so no {which}")
    return found
