"""Put stored weights into the hash table that the search reads."""

import numpy as np

from jvs.jit import Array
from jvs.normalization.kernels.weights import place_features


def weight_table(weights: Array, room: int = 0) -> Array:
    """At most two fifths full, even with `room` more, since most features that are sought are absent."""
    slots = np.zeros(1 << (5 * (len(weights) + room) // 2 + 1).bit_length(), np.int64)
    place_features(slots, weights, np.empty(len(weights), np.int64))
    return slots
