"""Search each sentence for the likeliest words: its own, or the domain's that sound like them."""

from jvs.correction.kernels.changes import Found, write_changes
from jvs.correction.kernels.language import first_step, last_step, step
from jvs.correction.kernels.matching import match_words
from jvs.correction.kernels.sound_lattice import lay_out
from jvs.correction.kernels.workspace import HYPOTHESES_A_NODE, NONE, UNREACHED, Sentences, Tables, Workspace
from jvs.correction.keys import EMPTY_KEY, longer_key, number_of
from jvs.jit import Record, inline, inner, kernel

_NATS_A_MORA = 1.2  # what very likely words cost. A token that costs more leaves something to gain
_FADING = 0.7  # of that gain, for each token that lies before it
_SLACK, _MOST_GAIN = 2.0, 18.0
_LONGEST_NAME = 12  # in tokens
_MOST_STEPS = 20_000


@kernel
def correct_sentences(tables: Tables, sentences: Sentences, work: Workspace, found: Found) -> None:
    for sentence in range(len(sentences.firsts) - 1):
        first, end = sentences.firsts[sentence], sentences.firsts[sentence + 1]
        _score_as_it_stands(tables, sentences, work, first, end)
        lay_out(tables, sentences, work, first, end, False)
        _search(tables, sentences, work, first, end)
        write_changes(tables, sentences, work, sentence, found)


@inner
def _score_as_it_stands(tables: Tables, sentences: Sentences, work: Workspace, first: int, end: int) -> None:
    last, total, count = first_step(tables), 0.0, end - first
    for index in range(count):
        kept, token = work.kept[index], sentences.tokens[first + index]
        kept.word, kept.before = number_of(tables.keys, token.key), total
        kept.general_id, kept.class_cost = (
            sentences.general_ids[first + index],
            sentences.class_costs[first + index],
        )
        last = step(tables, last.state, last.general_state, kept.word, kept.general_id, kept.class_cost)
        kept.leaving, total = tables.weights.leaving * last.cost, total + last.cost
    gain = last_step(tables, last.state, last.general_state).cost
    work.kept[count].before, work.kept[count].reach = total, total + gain + _SLACK
    for index in range(count - 1, -1, -1):
        kept, token = work.kept[index], sentences.tokens[first + index]
        cost = work.kept[index + 1].before - kept.before - kept.leaving
        gain = max(cost - _NATS_A_MORA * (token.morae_end - token.morae_start) + _FADING * gain, 0.0)
        kept.reach = kept.before + min(gain, _MOST_GAIN) + _SLACK


@inner
def _search(tables: Tables, sentences: Sentences, work: Workspace, first: int, end: int) -> None:
    """Leave the best path's hypotheses in `work.path`, last first."""
    weights, start, opening = tables.weights, work.hypotheses[0], first_step(tables)
    start.cost, start.state, start.general_state, start.previous = (
        0,
        opening.state,
        opening.general_state,
        NONE,
    )
    start.node, work.nodes[0].hypotheses, work.nodes[0].cheapest = 0, 1, 0
    lead = 0.0  # of the best path so far over the sentence as it stands
    for number in work.order[: work.sizes[0].ordered - 1]:
        node = work.nodes[number]
        if node.boundary != NONE:
            lead = work.kept[node.boundary].before - node.cheapest
            _keep(tables, sentences, work, number, first, end)
        before = node.cheapest + lead + weights.new_word
        if node.hypotheses and before <= node.reach:
            match_words(tables, work, number, NONE, before, weights.most_edits, _MOST_STEPS)
            for match in work.matches[: work.sizes[0].matches]:
                _replace(tables, work, number, match, lead)
    _trace(tables, work, work.kept[end - first].node)


@inline
def _keep(tables: Tables, sentences: Sentences, work: Workspace, node: int, first: int, end: int) -> None:
    """The next token as it stands, and any listed name that the next tokens spell."""
    index, key = work.nodes[node].boundary, EMPTY_KEY
    kept = work.kept[index]
    _extend(tables, work, node, work.kept[index + 1].node, kept.word, kept.general_id, kept.class_cost)
    place = sentences.tokens[first + index].start
    for last in range(index, min(index + _LONGEST_NAME, end - first) if tables.weights.listed else 0):
        for letter in sentences.letters[place : sentences.tokens[first + last].end]:
            key, place = longer_key(key, letter), place + 1
        word = number_of(tables.keys, key)
        if word != NONE and word != kept.word and tables.words[word].is_listed:
            known = tables.words[word]
            _extend(tables, work, node, work.kept[last + 1].node, word, known.general_id, known.class_cost)


@inner
def _extend(
    tables: Tables, work: Workspace, node: int, target: int, word: int, general_id: int, class_cost: float
) -> None:
    for previous in range(node * HYPOTHESES_A_NODE, node * HYPOTHESES_A_NODE + work.nodes[node].hypotheses):
        if work.hypotheses[previous].cost <= work.nodes[node].cheapest + tables.weights.beam:
            place = _offer(tables, work, previous, target, word, general_id, class_cost, 0.0)
            if place != NONE:
                work.hypotheses[place].is_new = False


@inline
def _replace(tables: Tables, work: Workspace, node: int, match: Record, lead: float) -> None:
    sounds, target = tables.sounds.nodes, work.nodes[match.node]
    for index in range(sounds[match.sound_node].pronunciations, sounds[match.sound_node + 1].pronunciations):
        said = tables.sounds.pronunciations[index]
        word, cost = tables.words[said.word], match.cost + said.cost + tables.weights.new_word
        for previous in range(
            node * HYPOTHESES_A_NODE, node * HYPOTHESES_A_NODE + work.nodes[node].hypotheses
        ):
            least = work.hypotheses[previous].cost + cost + sounds[match.sound_node].least_cost
            if least <= min(target.reach - lead, target.cheapest + tables.weights.beam):
                place = _offer(
                    tables, work, previous, match.node, said.word, word.general_id, word.class_cost, cost
                )
                if place != NONE:
                    made = work.hypotheses[place]
                    made.is_new, made.edits, made.sound_cost = True, match.edits, cost


@inner
def _offer(
    tables: Tables,
    work: Workspace,
    previous: int,
    target: int,
    word: int,
    general_id: int,
    class_cost: float,
    cost: float,
) -> int:
    """The place of the new hypothesis, or NONE. It takes that of one with its states, or of the dearest."""
    before, node = work.hypotheses[previous], work.nodes[target]
    after = step(tables, before.state, before.general_state, word, general_id, class_cost)
    cost += before.cost + after.cost
    if cost > node.cheapest + tables.weights.beam:
        return NONE
    first = place = target * HYPOTHESES_A_NODE
    is_full = node.hypotheses == HYPOTHESES_A_NODE
    for other in range(first, first + node.hypotheses):
        rival = work.hypotheses[other]
        if rival.state == after.state and rival.general_state == after.general_state:
            place, is_full = other, True
            break
        if rival.cost > work.hypotheses[place].cost:
            place = other
    if not is_full:
        place, node.hypotheses = first + node.hypotheses, node.hypotheses + 1
    elif work.hypotheses[place].cost <= cost:
        return NONE
    made, node.cheapest = work.hypotheses[place], min(node.cheapest, cost)
    made.word, made.general_id, made.class_cost, made.cost = word, general_id, class_cost, cost
    made.state, made.general_state, made.previous, made.node = (
        after.state,
        after.general_state,
        previous,
        target,
    )
    return place


@inline
def _trace(tables: Tables, work: Workspace, node: int) -> None:
    best, lowest, length = NONE, UNREACHED, 0
    for place in range(node * HYPOTHESES_A_NODE, node * HYPOTHESES_A_NODE + work.nodes[node].hypotheses):
        last = work.hypotheses[place]
        cost = last.cost + last_step(tables, last.state, last.general_state).cost
        if cost < lowest:
            best, lowest = place, cost
    while best != NONE:
        work.path[length], best, length = best, work.hypotheses[best].previous, length + 1
    work.sizes[0].path = length
