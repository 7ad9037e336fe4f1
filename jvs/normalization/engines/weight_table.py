"""Put stored weights into the hash table that the search reads."""

import numpy as np

from jvs.jit import Array
from jvs.normalization.kernels.features import TAG_BITS, TEMPLATE_BITS
from jvs.normalization.kernels.weights import WEIGHT_BITS, place_features

_HOME_BITS = 1 << 21
ALL_HOMES = np.array([0xFF], np.uint8)  # for a table that is still changing


def weight_table(weights: Array, room: int = 0) -> Array:
    """At most two fifths full, even with `room` more, since most features that are sought are absent."""
    slots = np.zeros(1 << (5 * (len(weights) + room) // 2 + 1).bit_length(), np.int64)
    place_features(slots, weights, np.empty(len(weights), np.int64))
    return slots


def home_bits(weights: Array) -> Array:
    """For `Costs.homes`."""
    is_used = np.zeros(_HOME_BITS, bool)
    is_used[weights >> WEIGHT_BITS + TAG_BITS + TEMPLATE_BITS & _HOME_BITS - 1] = True
    return np.packbits(is_used, bitorder="little")
