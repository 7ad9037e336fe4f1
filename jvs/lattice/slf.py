"""HTK's Standard Lattice Format."""

import re
from collections.abc import Iterable, Iterator

from jvs.jit import Array
from jvs.lattice.escapes import Escapes, escaped
from jvs.lattice.lattice import Fault, Lattice, UnusableError, Weights
from jvs.lattice.slf_fields import Parts, read_parts
from jvs.lattice.slf_lattice import NULL, slf_lattice
from jvs.lattice.slf_scores import OldScores
from jvs.lattice.source import LatticeText


def is_slf(lines: Iterable[str]) -> bool:
    first = next((line for line in lines if not line.lstrip().startswith("#")), "")
    return re.match(r"\s*[A-Za-z]+=\S", first) is not None


def read_slf(text: LatticeText, name: str, old: OldScores = OldScores.DROPPED) -> Iterator[Lattice | Fault]:
    """A file may hold several lattices. One without an UTTERANCE is called `name`."""
    escapes, waiting = Escapes(text), list[Parts]()
    for parts in read_parts(text):
        waiting.append(parts)
        if escapes.weigh(sorted(parts.names())):
            yield from (_finished(one, name, escapes, old, text.remarks) for one in waiting)
            waiting.clear()
    escapes.settle()
    yield from (_finished(one, name, escapes, old, text.remarks) for one in waiting)


def write_slf(lattice: Lattice, lm_scores: Array, weights: Weights) -> str:
    """With natural logs. What else the graph added is written as each link's pronunciation score."""
    arcs, words = lattice.arcs, [escaped(word or NULL) for word in lattice.words]
    has_graph, penalty = arcs["graph"].any(), weights.word_penalty * weights.log_unit
    scales = (
        f"lmscale={weights.lm_scale:.9g} wdpenalty={penalty:.9g}"
        + f" prscale={weights.lm_scale:.9g}" * int(has_graph)
    )
    times = [f" t={time:.6g}" for time in lattice.times.tolist()] or [""] * lattice.nodes
    lines = ["VERSION=1.0", f"UTTERANCE={escaped(lattice.id)}", scales, f"N={lattice.nodes} L={len(arcs)}"]
    lines += (f"I={node}{time}" for node, time in enumerate(times))
    for link, ((source, target, word, acoustic, graph), lm) in enumerate(
        zip(arcs.tolist(), lm_scores.tolist(), strict=True)
    ):
        rest = f" r={graph:.5f}" if has_graph else ""
        lines.append(f"J={link} S={source} E={target} W={words[word]} a={acoustic:.4f} l={lm:.5f}{rest}")
    return "\n".join(lines) + "\n"


def empty_slf(name: str) -> str:
    """For an utterance without a result, so that later steps still count it."""
    return f"VERSION=1.0\nUTTERANCE={escaped(name)}\nN=0 L=0\n"


def _finished(
    parts: Parts, name: str, escapes: Escapes, old: OldScores, remarks: set[str]
) -> Lattice | Fault:
    written = parts.header.get("U")
    try:
        name = written or name  # which stays if its escapes are damaged
        name = escapes.decode(written) if written else name
        return (
            Fault(name, parts.problem) if parts.problem else slf_lattice(parts, name, escapes, old, remarks)
        )
    except UnusableError as error:
        return Fault(name, error.message)
    except KeyError as error:
        return Fault(name, f"a link lacks its field {error}, or names a node that is not listed")
    except (ValueError, OverflowError) as error:
        return Fault(name, f"a field that should be a number is not ({str(error).rpartition(': ')[2][:40]})")
