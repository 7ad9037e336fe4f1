"""Add the learned weights to the costs of a row's arcs.

A slot of the table holds a feature's key, and below it the weight in 16 bits. An empty slot is 0.
"""

from jvs.jit import Array, Record, inline, inner, kernel, prefetch
from jvs.model.knowledge import CATEGORY, PIECE, USERS
from jvs.normalization.kernels.features import (
    TAG,
    TAG_BITS,
    TEMPLATE_BITS,
    bias_feature,
    for_word,
    general_features,
    mark_scripts,
    mix,
    setting_of,
    word_features,
)
from jvs.normalization.kernels.output import Output, put_number
from jvs.normalization.kernels.workspace import IS_PHRASE, IS_PIECE, NONE, Costs, Workspace
from jvs.normalization.origins import LEXICON
from jvs.normalization.outcomes import MAX_TEXT
from jvs.normalization.rules.characters import LATIN, SPOKEN
from jvs.normalization.traits import AFTER_FIGURE, AFTER_SPACE, FIGURE, HIRAGANA, MINUS, PLUS

WEIGHT_BITS = 16
_SETTING_BITS = 13
_PLACE_BITS = MAX_TEXT.bit_length()
_OTHER_CUT_COST, LAST_ASCII = 20000, 127
_SIGN = 1 << WEIGHT_BITS - 1
_AGAINST_USERS_COST = 12000  # so that nothing that was learned outweighs a reading that the user listed


@inner
def weigh_arcs(costs: Costs, work: Workspace, is_training: int, noise: int, seed: int) -> None:
    """With `noise`, each reading's cost moves at random by up to that much, which trains a margin."""
    start_weighing(work)
    for index in range(work.sizes[0].arcs):
        arc = work.arcs[index]
        if not arc.is_kept or not is_weighed(costs, work, arc):
            continue
        key, start = key_of(costs, arc), work.nodes[arc.source].text_end
        arc.cost += weight_of(costs, work, key, start, work.nodes[arc.target].text_end, is_training)
        if key.profile & CATEGORY == USERS:
            _hold_back_rivals(costs, work, index)
        elif noise and key.profile != PIECE:
            arc.cost += _random(mix(mix(seed, start), key.spelling ^ key.word)) * noise >> 16


@inline
def start_weighing(work: Workspace) -> None:
    mark_scripts(work)
    work.sizes[0].weighed_span = NONE


@inline
def is_weighed(costs: Costs, work: Workspace, arc: Record) -> bool:
    if arc.entry == NONE or not key_of(costs, arc).spelling:
        return False
    return not is_left_to_rules(work.positions[work.nodes[arc.source].text_end], arc.role)


@inline
def is_left_to_rules(first: Record, role: int) -> bool:
    """For a word that starts here: signs and Latin letters that touch a figure, and codes such as 3D."""
    if first.traits & AFTER_FIGURE and not first.traits & AFTER_SPACE:
        return bool(first.kind & LATIN or not first.kind & SPOKEN)
    return bool(first.traits & (MINUS | PLUS) or (first.traits & FIGURE and role & IS_PIECE))


@inner
def weight_of(costs: Costs, work: Workspace, key: Record, start: int, end: int, is_training: int) -> int:
    """A spelling's readings are weighed together, and kept for the next call."""
    sizes, span = work.sizes[0], key.spelling << 2 * _PLACE_BITS | start << _PLACE_BITS | end
    if span != sizes.weighed_span:
        sizes.weighed_span, sizes.setting = span, setting_of(work, start, end)
        sizes.weighed_readings = _weigh_readings(costs, work, key.spelling, start, end)
    tag, weight = for_word(0, key.word), 0
    for reading in work.reading_weights[: sizes.weighed_readings]:
        if reading.key == tag:
            weight = reading.weight
    if key.profile & CATEGORY == USERS or key.profile == PIECE:
        return weight
    weight += _general_weight(costs, work, key.profile, sizes.setting, is_training)
    # Hiragana that say what they spell are not weighed, so their rivals (ない as ナサイ) must gain nothing.
    return max(weight, 0) if not is_training and _is_hiragana(work, start, end) else weight


@inline
def _is_hiragana(work: Workspace, start: int, end: int) -> bool:
    while start < end and work.positions[start].traits & HIRAGANA:
        start += 1
    return start == end


@inline
def _hold_back_rivals(costs: Costs, work: Workspace, index: int) -> None:
    """The other readings of a user's word. A bonus for the word itself would let 東 break up 東京."""
    word = work.arcs[index]
    while index and work.arcs[index - 1].source == word.source:  # a node's arcs are neighbours
        index -= 1
    for arc in work.arcs[index : work.sizes[0].arcs]:
        if arc.source != word.source:
            break
        if arc.target == word.target and arc.entry != NONE and key_of(costs, arc).profile & CATEGORY != USERS:
            arc.cost += _AGAINST_USERS_COST


@inline
def _weigh_readings(costs: Costs, work: Workspace, spelling: int, start: int, end: int) -> int:
    """Sum the weights of all the spelling's readings here into `work.reading_weights`; return how many."""
    slots, count = costs.weights, 0
    if not _may_be_listed(costs.homes, bias_feature(spelling)):  # then training never touched the spelling
        return 0
    for feature in work.features[: word_features(work, spelling, start, end, work.features)]:
        work.features[count] = feature
        count += _may_be_listed(costs.homes, feature)  # no branch, since it could not be predicted
    for feature in work.features[:count]:
        prefetch(slots, _home(slots, feature))
    found = _add_readings(slots, work, work.features[0], 0)
    if found:
        for feature in work.features[1:count]:
            found = _add_readings(slots, work, feature, found)
    return found


@inline
def _may_be_listed(homes: Array, feature: int) -> int:
    """Most features are not, and the bits stay in the processor's cache, which the table does not."""
    bit = feature >> TAG_BITS + TEMPLATE_BITS & 8 * len(homes) - 1
    return int(homes[bit >> 3] >> (bit & 7) & 1)


@inline
def _add_readings(slots: Array, work: Workspace, feature: int, found: int) -> int:
    place, readings = _home(slots, feature), work.reading_weights
    while slots[place]:
        tag = slots[place] >> WEIGHT_BITS ^ feature
        if not tag & ~TAG:
            index = 0
            while index < found and readings[index].key != tag:
                index += 1
            if index == found and found < len(readings):
                readings[index].key, readings[index].weight, found = tag, 0, found + 1
            if index < found:
                readings[index].weight += _weight_in(slots[place])
        place = place + 1 & len(slots) - 1
    return found


@inline
def _weight_in(slot: int) -> int:
    return (slot & 2 * _SIGN - 1 ^ _SIGN) - _SIGN


@inline
def _general_weight(costs: Costs, work: Workspace, profile: int, setting: int, is_training: int) -> int:
    """The sum is remembered, since few profiles and settings make up most text."""
    question = profile << _SETTING_BITS | setting
    answer = work.general_weights[mix(profile, setting) & len(work.general_weights) - 1]
    if answer.key != question or is_training:
        answer.key = question
        answer.weight = _sum(costs.weights, work.features, general_features(profile, setting, work.features))
    return int(answer.weight)


@inner
def hold_to_spaces(work: Workspace) -> None:
    """For the trainer's right path: a word must start at a space, and hold none. ASCII is left alone."""
    positions = work.positions
    for arc in work.arcs[: work.sizes[0].arcs]:
        if arc.origin == LEXICON and not arc.role & IS_PIECE:
            start, last = work.nodes[arc.source].text_end, work.nodes[arc.target].text_end - 1
            first, before = positions[start], positions[max(start - 1, 0)]
            is_joined = (
                start > 0 and first.spaces == before.spaces and min(first.key, before.key) > LAST_ASCII
            )
            if is_joined or (first.spaces != positions[last].spaces and not arc.role & IS_PHRASE):
                arc.cost += _OTHER_CUT_COST


@inner
def write_features(costs: Costs, work: Workspace, out: Output) -> None:
    """Those of the best path, before its phrases are split."""
    for index in work.path[: work.sizes[0].path]:
        arc = work.arcs[index]
        if not is_weighed(costs, work, arc):
            continue
        key, start, end = (
            key_of(costs, arc),
            work.nodes[arc.source].text_end,
            work.nodes[arc.target].text_end,
        )
        for feature in work.features[: word_features(work, key.spelling, start, end, work.features)]:
            put_number(out, for_word(feature, key.word))
        if key.profile & CATEGORY not in (PIECE, USERS):
            for feature in work.features[
                : general_features(key.profile, setting_of(work, start, end), work.features)
            ]:
                put_number(out, feature)


@kernel
def place_features(slots: Array, entries: Array, places: Array) -> None:
    """Find each entry's key in the table, or else put the entry in. The table must have room."""
    for index in range(len(entries)):
        place = places[index] = _place(slots, entries[index] >> WEIGHT_BITS)
        if not slots[place]:
            slots[place] = entries[index]


@inline
def key_of(costs: Costs, arc: Record) -> Record:
    if arc.role & IS_PIECE:
        return costs.piece_keys[arc.entry]
    return costs.phrase_keys[arc.entry] if arc.role & IS_PHRASE else costs.word_keys[arc.entry]


@inline
def _sum(slots: Array, features: Array, count: int) -> int:
    for index in range(count):
        prefetch(slots, _home(slots, features[index]))
    total = 0
    for index in range(count):
        total += _weight_in(slots[_place(slots, features[index])])
    return total


@inline
def _home(slots: Array, feature: int) -> int:
    return feature >> TAG_BITS + TEMPLATE_BITS & len(slots) - 1


@inline
def _place(slots: Array, feature: int) -> int:
    """The slot that holds the feature, or the empty one where it belongs."""
    place = _home(slots, feature)
    while slots[place] and slots[place] >> WEIGHT_BITS != feature:
        place = place + 1 & len(slots) - 1
    return place


@inline
def _random(hashed: int) -> int:
    """From -2¹⁶ to 2¹⁶, mostly near 0."""
    return (hashed & 0xFFFF) - (hashed >> 16)
