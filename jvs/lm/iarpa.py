"""IRSTLM's intermediate form, iARPA, which build-lm.sh writes.

It looks like ARPA, but above the unigrams a line has only the n-gram's discounted frequency f:

    P(w | h) = f(w | h) + backoff(h) P(w | h without its first word)
"""

from collections.abc import Sequence

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.lm.arpa_lines import Entries
from jvs.lm.lookup import find_nodes, log_probabilities
from jvs.lm.trie import Trie, blocks

HEADER = "iARPA"
_ROUNDING = 1e-3
_LN_10 = np.log(10)


def interpolate(trie: Trie, sections: Sequence[Entries], path: StrPath) -> None:
    """Turn the trie of these lines into the back-off model that compile-lm makes of them."""
    trie.probabilities[trie.firsts[1] :] = -np.inf  # a prefix that the file leaves out has no frequency
    for order, entries in enumerate(sections[1:], 2):
        nodes = find_nodes(trie, entries.rows, 0, order)
        trie.probabilities[nodes] = entries.probabilities
        for places, histories, rows, groups in blocks(trie, order):
            lower = trie.backoffs[histories][groups] + log_probabilities(trie, rows, 1, order)
            own = trie.probabilities[places].astype(np.float64)
            trie.probabilities[places] = np.logaddexp(own * _LN_10, lower * _LN_10) / _LN_10
        if len(over := np.flatnonzero(trie.probabilities[nodes] > _ROUNDING)):
            cause = f"interpolated as {HEADER}, this {order}-gram has a probability above 1"
            remedy = f"if the file is plain ARPA, remove its line {HEADER}"
            raise InputError(f"{cause}; {remedy}", path, int(entries.lines[over[0]]))
    np.minimum(trie.probabilities, 0, out=trie.probabilities)
