"""Whether two sets of rows without ids can be paired in order.

A pandas index of numbers is no id. Pairing by it is right for two shuffles of one frame, and wrong for a
shuffled frame beside a new Series of its results. So it only serves to tell that the orders may differ.
"""

from typing import Any, NamedTuple

from jvs.formats.transcripts.memory.cells import RowsError, is_a


class Order(NamedTuple):
    """What rows show about their order. Those of a file or a list show nothing."""

    labels: Any = None  # a pandas index
    is_new_series: bool = False  # it has the index that pandas gives to a list
    is_set: bool = False


def order_of(rows: Any) -> Order:
    if not is_a(rows, "pandas", "DataFrame", "Series"):
        return Order(is_set=isinstance(rows, set | frozenset) and len(rows) > 1)
    index = rows.index
    is_default = is_a(index, "pandas", "RangeIndex") and (index.start, index.step) == (0, 1)
    return Order(index, is_default and is_a(rows, "pandas", "Series"))


def _is_in_order(labels: Any) -> bool:
    return labels.dtype.kind not in "iu" or bool(labels.is_monotonic_increasing)


def check_same_order(one: Order, other: Order) -> list[str]:
    """Returns notices."""
    if one.is_set or other.is_set:
        raise RowsError("a set has no order to pair its sentences by; give a list, or a mapping from ids")
    if one.labels is None or other.labels is None:
        labels = other.labels if one.labels is None else one.labels
        if labels is not None and not _is_in_order(labels):
            return ["paired the sentences in their present order, which is not that of their pandas index"]
        return []
    if one.labels.equals(other.labels):
        return []
    # An N-best list has more rows than its references.
    if len(one.labels) != len(other.labels) and all(_is_in_order(side.labels) for side in (one, other)):
        return []
    if (one.is_new_series or other.is_new_series) and set(one.labels) != set(other.labels):
        return ["paired the sentences in order, although their pandas indexes differ"]
    raise RowsError(
        "the references and the hypotheses have different pandas indexes, and not both have ids; "
        "to pair them by index, call rename_axis('id') on both, and to pair them in order, "
        "reset_index(drop=True)"
    )
