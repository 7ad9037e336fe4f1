"""The graph of one transcript, for forced alignment."""

from collections.abc import Sequence

import numpy as np

from jvs.decoding.openfst import finals_at, make_machine
from jvs.decoding.packed import ENDS_WORD, INSIDE_WORD, NO_HMM, SILENCE, Packed, input_code, pack
from jvs.decoding.topology import FINISH, NO_UNIT, PAUSE, START, Topology


def transcript_graph(words: Sequence[Sequence[int]], topology: Topology) -> Packed:
    """Word `n`, given as its units, has the label `n + 1`. Every silence is optional."""
    silences = topology.silences
    steps = [(silences[START], SILENCE, 0)]  # a unit, its kind and its word
    for label, units in enumerate(words, 1):
        steps += [(unit, INSIDE_WORD, 0) for unit in units[:-1]]
        steps += (
            (units[-1], ENDS_WORD, label),
            (silences[FINISH if label == len(words) else PAUSE], SILENCE, 0),
        )
    steps = [step for step in steps if step[0] != NO_UNIT]
    units = [*(unit for unit, _, _ in steps), NO_UNIT]

    def following(place: int) -> list[int]:
        is_optional = place + 1 < len(steps) and steps[place + 1][1] == SILENCE
        return [place + 1, place + 2] if is_optional else [place + 1]

    # A state is the step that was taken last, and the one that comes next.
    numbers = {(-1, place): number for number, place in enumerate(following(-1), 1)}
    codes, arcs, waiting = [NO_HMM], [(0, 0, 0, 0, number) for number in numbers.values()], list(numbers)
    for before, place in waiting:
        for after in following(place) if place < len(steps) else ():
            if (place, after) not in numbers:
                numbers[place, after] = len(numbers) + 1
                waiting.append((place, after))
            unit, kind, label = steps[place]
            arcs.append((numbers[before, place], len(codes), label, 0, numbers[place, after]))
            codes.append(input_code(int(topology.hmm_of(units[before], unit, units[after])), kind))
    ends = (number for (_, place), number in numbers.items() if place == len(steps))
    return pack(make_machine(0, finals_at(len(numbers) + 1, *ends), [np.array(arcs).T]), np.array(codes))  # type: ignore[list-item]
