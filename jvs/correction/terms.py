"""A domain's most telling terms, for a recognizer that takes hotwords or a prompt."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from jvs.correction.cutting import DERIVED, HIRAGANA, Cut, Cutter
from jvs.correction.general import general_model
from jvs.model.dictionary_model import PARTS_OF_SPEECH

MOST_HOTWORDS = 200
_PROMPT_CHARACTERS = 170  # Whisper keeps 223 tokens of a prompt, and rare kanji take more than one each
_NOUN_PARTS = [PARTS_OF_SPEECH.index(name) for name in ("名詞", "接頭辞", "接尾辞")]
_LONGEST = 3  # in words
_USUAL_LEAD = 3.0  # in nats: a recognizer knows a term that is only so much commoner in the domain


def telling_terms(cutter: Cutter, batches: Iterable[Sequence[str]]) -> list[str]:
    """Nouns and compounds that are frequent in the text and rare elsewhere, the most telling first."""
    counts, costs, total = Counter[str](), dict[str, float](), 0
    for texts in batches:
        cut = cutter.cut(texts)
        total += len(cut.tokens)
        for term, cost in _compounds(cut):
            counts[term] += 1
            costs[term] = cost
    least = 2 if total > 5000 else 1
    leads = {term: math.log(count / total) + costs[term] for term, count in counts.items() if count >= least}
    # A compound's lead is shared among its letters, or the longest would always come first.
    worth = {
        term: counts[term] * (lead - _USUAL_LEAD) / len(term)
        for term, lead in leads.items()
        if lead > _USUAL_LEAD
    }
    terms: list[str] = []
    for term in sorted(worth, key=lambda term: (-worth[term], term)):
        if len(terms) < MOST_HOTWORDS and not any(term in other or other in term for other in terms):
            terms.append(term)
    return terms


def _compounds(cut: Cut) -> Iterator[tuple[str, float]]:
    """Each run of nouns and affixes, with its cost in general Japanese."""
    tokens, general = cut.tokens, general_model()
    ids, class_costs = general.words_of(tokens)
    costs = np.append(0, np.cumsum(class_costs - math.log(10) * general.trie.probabilities[ids]))
    is_part = np.isin(tokens["word_class"], _NOUN_PARTS) | (tokens["word_class"] >= DERIVED)
    is_part &= (tokens["is_fixed"] == 0) & (tokens["scripts"] != HIRAGANA)
    follows = is_part & np.roll(is_part, 1) & (tokens["follows_mark"] == 0)
    follows[cut.sentences[:-1]] = False
    firsts, lasts = (
        np.flatnonzero(is_part & ~follows),
        np.flatnonzero(is_part & ~np.append(follows[1:], False)),
    )
    for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
        term = cut.spelling(tokens["start"][first], tokens["end"][last])
        if last - first < _LONGEST and len(term) > 1:
            yield term, float(costs[last + 1] - costs[first])


def as_prompt(terms: Sequence[str]) -> str:
    """The most telling come last, since Whisper drops the start of a prompt that is too long."""
    count = int(np.searchsorted(np.cumsum([len(term) + 1 for term in terms]), _PROMPT_CHARACTERS, "right"))
    return "、".join(reversed(terms[:count])) + "。" if count else ""
