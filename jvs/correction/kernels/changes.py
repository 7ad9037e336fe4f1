"""Read a sentence's changes off its best path, each with the evidence for it."""

from typing import NamedTuple

import numpy as np

from jvs.correction.kernels.language import Step, last_step, step
from jvs.correction.kernels.workspace import NONE, Sentences, Tables, Workspace
from jvs.jit import Array, Record, by_reference, inline, inner

_CONTEXT = 2  # words after a change whose costs depend on it
CHANGE = np.dtype(
    [
        *[(name, "i4") for name in ("sentence", "first_token", "end_token", "first_word", "end_word")],
        # The old tokens and the new words, each with the context that follows.
        *[(name, "f4") for name in ("old_cost", "old_general_cost", "new_cost", "new_general_cost")],
        ("edits", "f4"),
        ("sound_cost", "f4"),  # the edits, the readings and the price of changing at all
        ("new_topicality", "f4"),  # how much likelier the domain makes the new words than general Japanese
    ]
)
SENTENCE = np.dtype(
    [
        ("cost", "f4"),  # of the best path's words
        ("general_cost", "f4"),
        ("kept_words", "i4"),
        ("kept_topicality", "f4"),
        ("unknown_words", "i4"),  # those that are kept, and that the domain lacks
    ]
)


@by_reference
class Found(NamedTuple):
    sentences: Array
    changes: Array  # with room for one a token
    words: Array  # the new ones, with room for one a mora of the longest readings
    sizes: Array  # of those two


@inner
def write_changes(tables: Tables, sentences: Sentences, work: Workspace, sentence: int, found: Found) -> None:
    whole, first, change = (
        found.sentences[sentence],
        sentences.firsts[sentence],
        found.changes[found.sizes[0]],
    )
    opening = 0  # the place on the path before the change that is being read
    for place in range(work.sizes[0].path - 2, -1, -1):
        before, made = work.hypotheses[work.path[place + 1]], work.hypotheses[work.path[place]]
        taken = step(tables, before.state, before.general_state, made.word, made.general_id, made.class_cost)
        whole.cost, whole.general_cost = whole.cost + taken.cost, whole.general_cost + taken.general_cost
        if not made.is_new:
            whole.kept_words, whole.unknown_words = (
                whole.kept_words + 1,
                whole.unknown_words + (made.word == NONE),
            )
            whole.kept_topicality += taken.general_cost - taken.cost
            continue
        if _is_between_changes(sentences, work, first, place + 1):
            change = found.changes[found.sizes[0]]
            change.sentence, change.first_word = sentence, found.sizes[1]
            change.first_token, opening = first + work.nodes[before.node].boundary, place + 1
        if found.sizes[1] < len(found.words):
            found.words[found.sizes[1]] = made.word
        found.sizes[1] += 1
        change.new_cost, change.new_general_cost = (
            change.new_cost + taken.cost,
            change.new_general_cost + taken.general_cost,
        )
        change.edits, change.sound_cost = change.edits + made.edits, change.sound_cost + made.sound_cost
        if _is_between_changes(sentences, work, first, place):
            change.end_token, change.end_word = first + work.nodes[made.node].boundary, found.sizes[1]
            _weigh(tables, work, change, first, opening, place)
            found.sizes[0] += 1
    last = work.hypotheses[work.path[0]]
    taken = last_step(tables, last.state, last.general_state)
    whole.cost, whole.general_cost = whole.cost + taken.cost, whole.general_cost + taken.general_cost


@inline
def _is_between_changes(sentences: Sentences, work: Workspace, first: int, place: int) -> bool:
    """New words that follow each other are one change, unless a mark stands between them."""
    if place == 0 or place == work.sizes[0].path - 1:
        return True
    made, following = work.hypotheses[work.path[place]], work.hypotheses[work.path[place - 1]]
    return bool(not made.is_new or not following.is_new or work.nodes[made.node].is_barrier)


@inline
def _weigh(tables: Tables, work: Workspace, change: Record, first: int, opening: int, closing: int) -> None:
    change.new_topicality = change.new_general_cost - change.new_cost
    before, after = work.hypotheses[work.path[opening]], work.hypotheses[work.path[closing]]
    old = Step(0.0, 0.0, before.state, before.general_state)
    for kept in work.kept[change.first_token - first : change.end_token - first]:
        old = _added(
            old, step(tables, old.state, old.general_state, kept.word, kept.general_id, kept.class_cost)
        )
    old = _with_context(tables, work, old, closing)
    new = _with_context(tables, work, Step(0.0, 0.0, after.state, after.general_state), closing)
    change.old_cost, change.old_general_cost = old.cost, old.general_cost
    change.new_cost, change.new_general_cost = (
        change.new_cost + new.cost,
        change.new_general_cost + new.general_cost,
    )


@inner
def _with_context(tables: Tables, work: Workspace, total: Step, closing: int) -> Step:
    for place in range(closing - 1, closing - 1 - _CONTEXT, -1):
        if place < 0:
            return _added(total, last_step(tables, total.state, total.general_state))
        made = work.hypotheses[work.path[place]]
        total = _added(
            total, step(tables, total.state, total.general_state, made.word, made.general_id, made.class_cost)
        )
    return total


@inline
def _added(total: Step, taken: Step) -> Step:
    return Step(
        total.cost + taken.cost, total.general_cost + taken.general_cost, taken.state, taken.general_state
    )
