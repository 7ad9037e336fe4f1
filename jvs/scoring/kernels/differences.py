"""Where two sentences differ: runs of the reference's words, each with what the hypothesis has there."""

from jvs.jit import Record, inline, inner, kernel
from jvs.scoring.kernels.lattice_distance import fewest_edits
from jvs.scoring.kernels.layout import merge_arcs
from jvs.scoring.kernels.workspace import (
    ASK_LATIN_HEARD,
    ASK_LATIN_SAID,
    ASK_LETTER,
    ASK_LOANWORD,
    ASK_READING,
    ASK_SOUND,
    FIGURE,
    HIRAGANA,
    KANJI,
    KATAKANA,
    LATIN,
    LONGEST_ARC,
    LONGEST_WORD,
    WRONG,
    Tables,
    Workspace,
    count_any,
)


@kernel
def find_differences(tables: Tables, work: Workspace) -> int:
    """Fill `differences` and `questions`. Returns how many questions there are."""
    sizes = work.sizes[0]
    merge_arcs(tables, work)
    work.is_crossed[: work.references.starts[sizes.pairs]] = 0
    for arc in work.arcs[: sizes.arcs]:
        work.is_crossed[arc.start + 1 : arc.end] = 1
    sizes.differences = 0
    for pair in range(sizes.pairs):
        _find_in_pair(work, pair)
    count_alone(tables, work)
    return _list_questions(work)


@inner
def count_alone(tables: Tables, work: Workspace) -> None:
    """Lower each difference's `counted` as far as the arcs inside it allow."""
    arc = 0
    for one in work.differences[: work.sizes[0].differences]:
        arc = arc_after(work, one.start, arc)
        heard = work.hypotheses.letters[one.hypothesis_start : one.hypothesis_end]
        one.counted = fewest_edits(tables, work, one.start, one.end, arc, heard, one.counted)


@inline
def arc_after(work: Workspace, place: int, arc: int) -> int:
    """The first from `arc` on that ends after a place."""
    while arc < work.sizes[0].arcs and work.arcs[arc].end <= place:
        arc += 1
    return arc


@inline
def _find_in_pair(work: Workspace, pair: int) -> None:
    """Each run of edits is widened to places that no arc crosses, and runs that then touch are one."""
    references, hypotheses, sizes = work.references, work.hypotheses, work.sizes[0]
    start, other_start, reached = references.starts[pair], hypotheses.starts[pair], -1
    while start < references.starts[pair + 1]:
        end, other_end = start, other_start
        while references.traits[end] & WRONG:
            end += 1
        while hypotheses.traits[other_end] & WRONG:
            other_end += 1
        errors = max(end - start, other_end - other_start)
        if errors:
            # What is inserted after a word may be its ending, as in 受付け.
            wide_start, wide_end = start - 1 if references.starts[pair] < start == end else start, end
            while work.is_crossed[wide_start]:
                wide_start -= 1
            while work.is_crossed[wide_end] == 1:  # LLVM would make a test for 0 into a call of strlen
                wide_end += 1
            if wide_start > reached:
                one = work.differences[sizes.differences]
                one.pair, one.start, one.hypothesis_start = pair, wide_start, other_start - start + wide_start
                one.errors = one.sounds_alike = 0
                sizes.differences += 1
            one, reached = work.differences[sizes.differences - 1], wide_end
            one.end, one.hypothesis_end = wide_end, other_end - end + wide_end
            one.errors = one.counted = one.errors + errors
        start, other_start = end + 1, other_end + 1


@inline
def _list_questions(work: Workspace) -> int:
    words, count, first = work.words[: work.sizes[0].words], 0, 0
    for index in range(work.sizes[0].differences):
        one = work.differences[index]
        asks = _asks(work, one) if one.counted else 0
        if not asks:
            continue
        while first < len(words) and words[first].start < one.start:
            first += 1
        last = first
        while last < len(words) and words[last].start < one.end:
            last += 1
        question = work.questions[count]
        question.difference, question.asks, question.pair = index, asks, one.pair
        question.start, question.end = one.start, one.end
        question.hypothesis_start, question.hypothesis_end = one.hypothesis_start, one.hypothesis_end
        question.pronunciation_start = words[first].pronunciation_start if first < last else 0
        question.pronunciation_end = words[last - 1].pronunciation_end if first < last else 0
        count += 1
    return count


@inline
def _asks(work: Workspace, one: Record) -> int:
    references, hypotheses = work.references, work.hypotheses
    start, end, other_start, other_end = one.start, one.end, one.hypothesis_start, one.hypothesis_end
    said = heard = asks = 0
    for place in range(start, end):
        said |= references.traits[place]
    for place in range(other_start, other_end):
        heard |= hypotheses.traits[place]
    size = other_end - other_start
    if (said | heard) & KANJI and 0 < size <= LONGEST_ARC:
        asks |= ASK_SOUND
    if said & LATIN:
        asks |= ASK_LATIN_SAID
    if heard & LATIN and said & KATAKANA:
        asks |= ASK_LATIN_HEARD
    if said & heard & KATAKANA and end - start <= LONGEST_WORD:
        if end - start == size == 1:
            asks |= ASK_LETTER
        elif (
            min(
                count_any(references, start, end, KATAKANA),
                count_any(hypotheses, other_start, other_end, KATAKANA),
            )
            > 1
        ):
            asks |= ASK_LOANWORD
    is_open = not work.has_reading[one.pair] and said & (KANJI | FIGURE) != 0 and 0 < size <= LONGEST_WORD
    if is_open and count_any(hypotheses, other_start, other_end, HIRAGANA | KATAKANA) == size:
        asks |= ASK_READING
    return asks
