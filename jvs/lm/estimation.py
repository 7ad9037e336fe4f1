"""From sorted counts to a model, an order and a block at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from jvs.jit import Array
from jvs.lm.building import Builder, as_log
from jvs.lm.counting import Counted, OrderCounts
from jvs.lm.lookup import find_nodes, log_probabilities
from jvs.lm.smoothing import Discounter
from jvs.lm.trie import LOG_ZERO, NO_NODE, Trie
from jvs.lm.vocabulary import START
from jvs.progress import report_progress

#: Which of a block's n-grams the model keeps, given their order, their shares and the lower probabilities.
Chooser = Callable[[Counted, int, Array, Array], Array]
# Backing off divides by the mass that the lower order has left. With less than this, rounding would show.
_LEAST_DIVISOR = 1e-2


def estimate(
    orders: Sequence[OrderCounts], discounters: Sequence[Discounter], word_count: int, choose: Chooser
) -> Trie:
    builder = Builder(_unigrams(orders[0], discounters[0], word_count))
    total, done = sum(map(len, orders[1:])), 0
    for counts, discounter in zip(orders[1:], discounters[1:], strict=True):
        builder.begin_order()
        for block in counts.blocks():
            report_progress("Estimating", done / total, done)
            _add_block(builder, block, counts.order, discounter, choose)
            done += len(block.rows)
        builder.end_order()
    return builder.finish()


def _unigrams(counts: OrderCounts, discounter: Discounter, word_count: int) -> Array:
    """What the discounts free is shared by all words, so <unk> is as likely as a word that was never seen."""
    probabilities = np.zeros(word_count)
    for block in counts.blocks():
        probabilities[block.rows[:, 0]] = discounter.shares(block)
    logs = as_log(probabilities + (1 - probabilities.sum()) / (word_count - 1))
    logs[START] = LOG_ZERO
    return logs


def _add_block(builder: Builder, block: Counted, order: int, discounter: Discounter, choose: Chooser) -> None:
    lower_model, groups = builder.trie(), block.groups
    histories = find_nodes(lower_model, block.rows[block.firsts], 0, order - 1)
    shares, lower = discounter.shares(block), 10 ** log_probabilities(lower_model, block.rows, 1, order)
    is_known = histories != NO_NODE
    is_kept = choose(block, order, shares, lower) & is_known[groups]
    freed, unseen = (1 - np.add.reduceat(mass * is_kept, block.firsts) for mass in (shares, lower))
    interpolates = discounter.interpolates | (unseen < _LEAST_DIVISOR)
    builder.backoffs[histories[is_known]] = as_log(freed / np.where(interpolates, 1, unseen))[is_known]
    probabilities = shares + (freed * interpolates)[groups] * lower
    builder.add(
        histories[groups[is_kept]],
        block.rows[is_kept, order - 1],
        np.minimum(as_log(probabilities[is_kept]), 0),
    )
