"""A small network that gives each change its confidence. scripts/train_corrections.py makes its weights."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.text.tables import FOLDER

JUDGE = FOLDER / "weights" / "corrections.npz"
#: The signal of a change that nothing in its sentence speaks for. Its confidence is a half at most.
TOSS_UP = "toss-up"
#: That of a change from katakana to the list's spelling of it, スラック to Slack. It is nearly sure.
AS_LISTED = "as listed"
_SURE_ODDS = 2.2


class Judge(NamedTuple):
    names: Array  # of the signals
    means: Array
    scales: Array
    direct: Array  # from each signal to the log odds
    hidden: Array  # [signal, unit]
    biases: Array
    outputs: Array  # from each unit, and last the bias
    ranking: Array  # the weights of a corrected hypothesis's signals, among those of its list

    def confidences(self, signals: Mapping[str, Array]) -> Array:
        """That the change makes the text more right."""
        inputs = (np.column_stack([signals[name] for name in self.names]) - self.means) / self.scales
        # einsum adds in one order whatever the batch, which a matrix product does not promise.
        units = np.tanh(np.einsum("cs,su->cu", inputs, self.hidden) + self.biases)
        odds = (inputs * self.direct).sum(1) + (units * self.outputs[:-1]).sum(1) + self.outputs[-1]
        doubted = np.where(signals[TOSS_UP], np.minimum(odds, 0), odds)
        odds = np.where(signals[AS_LISTED], np.maximum(odds, _SURE_ODDS), doubted)
        return (1 + np.tanh(odds / 2)) / 2  # type: ignore[no-any-return]


@cache
def shipped_judge() -> Judge:
    with np.load(JUDGE, allow_pickle=False) as stored:
        return Judge(**stored)
