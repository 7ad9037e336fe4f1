"""HTK's Standard Lattice Format."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from jvs.formats.files.encodings import DAMAGE
from jvs.jit import Array
from jvs.lattice.lattice import NO_WORD, Fault, Lattice, UnusableError, Weights, in_order, make_arcs

_FIELD = re.compile(
    r"""([^\s=]+)=("(?:\\.|[^"\\])*"(?!\S)|'(?:\\.|[^'\\])*'(?!\S)|(?:\\.|\S)*)|(\S+)""", re.ASCII
)
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)", re.DOTALL)
_NEEDS_ESCAPE = re.compile(r"""[\\ ]|^["']""")
_UNUSUAL = re.compile(r"""[\\"'\u3000]""").search
_SHORT_NAMES = {
    **{"VERSION": "V", "UTTERANCE": "U", "NODES": "N", "LINKS": "L", "START": "S", "END": "E"},
    **{"WORD": "W", "time": "t", "acoustic": "a", "language": "l", "SUBLAT": "S"},
}
_LATEST = 1e10  # seconds; clock times fit
_NULL = "!NULL"
Fields = dict[str, str]


@dataclass
class _Parts:
    header: Fields = field(default_factory=dict)
    nodes: list[Fields] = field(default_factory=list)
    links: list[Fields] = field(default_factory=list)
    problem: str | None = None


def is_slf(lines: Iterable[str]) -> bool:
    first = next((line for line in lines if not line.startswith("#")), "")
    return re.match(r"\s*[A-Za-z]+=\S", first) is not None


def read_slf(
    lines: Iterable[tuple[int, str]], name: str, *, keeps_lm: bool = False
) -> Iterator[Lattice | Fault]:
    """A file may hold several lattices. One without an UTTERANCE is called `name`."""
    parts = _Parts()
    for number, line in lines:
        if line.lstrip().startswith("#"):
            continue
        fields = _fields(line)
        if fields is None or DAMAGE in line:
            parts.problem = parts.problem or f"line {number} is damaged or cut short"
        elif "J" in fields:
            parts.links.append(fields)
        elif "I" in fields:
            parts.nodes.append(fields)
        else:
            if parts.nodes or parts.links or parts.header.keys() & fields.keys():
                yield _finished(parts, name, keeps_lm)
                parts = _Parts()
            parts.header |= fields
    yield _finished(parts, name, keeps_lm)


def write_slf(lattice: Lattice, lm_scores: Array, weights: Weights) -> str:
    """With natural logs. What else the graph added is written as each link's pronunciation score."""
    arcs, words = lattice.arcs, [_escaped(word or _NULL) for word in lattice.words]
    has_graph, penalty = arcs["graph"].any(), weights.word_penalty * weights.log_unit
    scales = (
        f"lmscale={weights.lm_scale:.9g} wdpenalty={penalty:.9g}"
        + f" prscale={weights.lm_scale:.9g}" * int(has_graph)
    )
    times = [f" t={time:.6g}" for time in lattice.times.tolist()] or [""] * lattice.nodes
    lines = ["VERSION=1.0", f"UTTERANCE={_escaped(lattice.id)}", scales, f"N={lattice.nodes} L={len(arcs)}"]
    lines += (f"I={node}{time}" for node, time in enumerate(times))
    for link, ((source, target, word, acoustic, graph), lm) in enumerate(
        zip(arcs.tolist(), lm_scores.tolist(), strict=True)
    ):
        rest = f" r={graph:.5f}" if has_graph else ""
        lines.append(f"J={link} S={source} E={target} W={words[word]} a={acoustic:.4f} l={lm:.5f}{rest}")
    return "\n".join(lines) + "\n"


def empty_slf(name: str) -> str:
    """For an utterance without a result, so that later steps still count it."""
    return f"VERSION=1.0\nUTTERANCE={_escaped(name)}\nN=0 L=0\n"


def _fields(line: str) -> Fields | None:
    try:
        if _UNUSUAL(line):
            pairs = _FIELD.findall(line)
            return (
                None
                if any(stray for *_, stray in pairs)
                else {_SHORT_NAMES.get(name, name): _unescaped(value) for name, value, _ in pairs}
            )
        return {
            _SHORT_NAMES.get(name, name): value
            for name, value in [part.split("=", 1) for part in line.split()]
        }
    except ValueError:
        return None


def _unescaped(value: str) -> str:
    if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'":
        value = value[1:-1]
    data = _ESCAPE.sub(lambda found: bytes([int(found[1], 8)]) if found[1][1:] else found[1], value.encode())
    for encoding in ("utf-8", "euc-jp"):  # HTK writes every byte above ASCII in octal
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("cp932")


def _escaped(value: str) -> str:
    return _NEEDS_ESCAPE.sub(r"\\\g<0>", value)


def _finished(parts: _Parts, name: str, keeps_lm: bool) -> Lattice | Fault:
    name = parts.header.get("U") or name
    try:
        return Fault(name, parts.problem) if parts.problem else _lattice(parts, name, keeps_lm)
    except UnusableError as error:
        return Fault(name, error.message)
    except KeyError as error:
        return Fault(name, f"a link lacks its field {error}, or names a node that is not listed")
    except (ValueError, OverflowError) as error:
        return Fault(name, f"a field that should be a number is not ({str(error).rpartition(': ')[2][:40]})")


def _lattice(parts: _Parts, name: str, keeps_lm: bool) -> Lattice:
    _check_whole(parts)
    header, links = parts.header, parts.links
    nodes = {int(node["I"]): node for node in parts.nodes} or {
        int(link[end]): {} for link in links for end in "SE"
    }
    places = {number: place for place, number in enumerate(nodes)}
    sources, targets = ([places[int(link[end])] for link in links] for end in "SE")
    on_nodes = [node.get("W", _NULL) for node in nodes.values()]
    words = [link.get("W") or on_nodes[target] for link, target in zip(links, targets, strict=True)]
    weights, scores = _weights(header), [_scores(links, header, score) for score in "ar"]
    # The first and the last node have arcs to every start and from every end.
    first, last = len(nodes), len(nodes) + 1
    starts = [places[int(header["start"])]] if "start" in header else _ends(sources, targets, "start")
    ends = [places[int(header["end"])]] if "end" in header else _ends(targets, sources, "end")
    words += [on_nodes[start] for start in starts] + [_NULL] * len(ends)
    added = np.zeros(len(starts) + len(ends))
    acoustic = np.concatenate([scores[0] * float(header.get("acscale", 1)), added])
    graph = np.concatenate([scores[1] * float(header.get("prscale", 1)) / (weights.lm_scale or 1), added])
    if keeps_lm:
        graph[: len(links)] += _scores(links, header, "l")
    distinct, arcs = make_arcs(
        [*sources, *[first] * len(starts), *ends],
        [*targets, *starts, *[last] * len(ends)],
        [NO_WORD if word == _NULL else word for word in words],
        acoustic,
        graph,
    )
    arcs, kept = in_order(arcs, last + 1, first, last)
    times = np.array([float(node["t"]) for node in nodes.values() if "t" in node])
    if not (np.abs(times) < _LATEST).all():
        raise UnusableError("one of its times is impossible")
    times = (
        np.append(times, [times[starts].min(), times[ends].max()])[kept]
        if len(times) == len(nodes)
        else times[:0]
    )
    return Lattice(name, distinct, arcs, weights, times, holds_old_lm=keeps_lm)


def _check_whole(parts: _Parts) -> None:
    if "S" in parts.header or any("L" in node for node in parts.nodes):
        raise UnusableError("it has sub-lattices; expand them first")
    for key, what, found in (("N", "nodes", len(parts.nodes)), ("L", "links", len(parts.links))):
        if found != (stated := int(parts.header.get(key, found))) and (found or key == "L"):
            cause = "it is cut short: " * (found < stated)
            raise UnusableError(f"{cause}it has {found:,} {what}, and its header says {stated:,}")
    if not parts.links:
        raise UnusableError("it is empty")
    *others, last = parts.links
    if others[1:] and any(key not in last and all(key in link for link in others) for key in "Wal"):
        raise UnusableError("it is cut short in its last link")


def _ends(near: list[int], far: list[int], which: str) -> list[int]:
    """The nodes that links only leave, or only reach."""
    if not (found := sorted(set(near) - set(far))):
        raise UnusableError(f"it has a cycle, and so no {which}")
    return found


def _weights(header: Fields) -> Weights:
    base = float(header.get("base", 0))
    scale, penalty = float(header.get("lmscale", 1)), float(header.get("wdpenalty", 0))
    if base == 1 or not abs(base) + abs(scale) + abs(penalty) < 1e12:
        raise UnusableError("its header has an impossible base, scale or penalty")
    return Weights(scale, penalty, math.log(base) if base else 1.0, "lmscale" in header)


def _scores(links: list[Fields], header: Fields, name: str) -> Array:
    """As natural logs. With base=0 the file has plain likelihoods."""
    if float(header.get("base", math.e)) == 0:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log([float(link.get(name, 1)) for link in links])
    scores = np.array([float(link.get(name, 0)) for link in links])
    return scores.clip(-1e100, 1e100) * _weights(header).log_unit  # type: ignore[no-any-return]
