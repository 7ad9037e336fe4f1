"""What is known of each proposed change, as numbers for the network that judges it."""

import re
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cpdist

from jvs.correction.cutting import DERIVED, HIRAGANA, KANJI, KATAKANA
from jvs.correction.domain import Domain
from jvs.correction.general import general_model
from jvs.correction.judge import AS_LISTED, TOSS_UP
from jvs.correction.keys import ABSENT, numbers_of
from jvs.correction.lists import letters_of
from jvs.correction.searcher import Proposals
from jvs.jit import Array
from jvs.model.knowledge import COMMON_NOUN, PERSON, PLACE

# What follows a name, and seldom a common noun.
_AFTER_A_NAME = re.compile(
    " ?(?:さん|さま|様|氏|君|くん|ちゃん|殿|先生|先輩|選手|監督|議員"
    "|[社会部課係店所]長|駅|[市町村区県]|線|方面|行き)"
)

_NUMBERED = re.compile(r"\d|第[一二三四五六七八九十]")


class Described(NamedTuple):
    """By change."""

    rows: Array
    starts: Array  # in the cut's text
    ends: Array
    old: list[str]
    new: list[str]
    is_listed: Array
    is_allowed: Array
    signals: dict[str, Array]


def describe(domain: Domain, proposals: Proposals) -> Described:
    cut, changes = proposals.cut, proposals.changes
    firsts, lasts = cut.tokens[changes["first_token"]], cut.tokens[changes["end_token"] - 1]
    starts, ends = cut.places[firsts["start"]], cut.places[lasts["end"] - 1] + 1
    spellings = {word: domain.spelling(word) for word in set(proposals.words.tolist())}
    spelled = [spellings[word] for word in proposals.words.tolist()]
    old = [cut.text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    new = ["".join(spelled[first:end]) for first, end in changes[["first_word", "end_word"]].tolist()]
    new = [_without_doubled_mark(one, cut.text, end) for one, end in zip(new, ends.tolist(), strict=True)]
    likeness = cpdist(old, new, scorer=Indel.normalized_similarity)
    signals = {
        **_of_models(domain, proposals),
        **_of_old_tokens(domain, proposals),
        **_of_new_words(domain, proposals),
        "letters in common": likeness,
        "letters": np.log(ends - starts),
        "morae": np.log(lasts["morae_end"] - firsts["morae_start"]),
    }
    signals[TOSS_UP] = _are_toss_ups(proposals, ends, signals)
    is_listed_in_latin = np.array([one.isascii() for one in new], bool) & (signals["new: listed"] > 0)
    signals[AS_LISTED] = is_listed_in_latin & (signals["old: katakana"] == 1) & signals["sounds the same"]
    is_allowed = np.array(
        [letters_of(one).lower() != letters_of(other).lower() for one, other in zip(old, new, strict=True)],
        bool,
    )
    # だいいち is near to 第2, but another number.
    is_allowed &= signals["sounds the same"] | np.array([not _NUMBERED.search(one) for one in new], bool)
    # A listed spelling is right as it stands.
    is_allowed &= (signals["old: listed"] < 1) | (signals["new: listed"] > 0)
    return Described(firsts["row"], starts, ends, old, new, signals["new: listed"] > 0, is_allowed, signals)


def _without_doubled_mark(new: str, text: str, end: int) -> str:
    """The 。 of モーニング娘。 may be there already."""
    return new[:-1] if len(new) > 1 and not new[-1].isalnum() and text.startswith(new[-1], end) else new


def _are_toss_ups(proposals: Proposals, ends: Array, signals: dict[str, Array]) -> Array:
    """An ordinary noun in a sentence, against a word that only the list has: 障子を開ける, and 東海林."""
    cut, firsts = proposals.cut, proposals.changes["first_token"]
    old = cut.tokens[firsts]
    is_noun = (proposals.changes["end_token"] == firsts + 1) & (old["category"] == COMMON_NOUN)
    is_noun &= (old["scripts"] & (KANJI | KATAKANA) > 0) & (np.bincount(cut.tokens["row"])[old["row"]] > 1)
    is_name = np.array([_AFTER_A_NAME.match(cut.text, end) is not None for end in ends.tolist()], bool)
    return is_noun & ~is_name & (signals["new: listed"] > 0) & (signals["new: least count"] == 0)  # type: ignore[no-any-return]


def _squashed(values: Array) -> Array:
    return np.arcsinh(values / 3)


def _of_models(domain: Domain, proposals: Proposals) -> dict[str, Array]:
    changes, ones = proposals.changes, np.ones(len(proposals.changes))
    whole = proposals.sentences[changes["sentence"]]
    gain = changes["old_cost"] - changes["new_cost"]
    return {
        "gain": _squashed(gain),
        "net gain": np.log1p(np.maximum(gain - changes["sound_cost"], 0)),
        "general gain": _squashed(changes["old_general_cost"] - changes["new_general_cost"]),
        "old topicality": _squashed(changes["old_general_cost"] - changes["old_cost"]),
        "new topicality": _squashed(changes["new_topicality"]),
        "new cost": np.log1p(np.maximum(changes["new_cost"], 0)),
        "edits": _squashed(changes["edits"]),
        "sounds the same": changes["edits"] < 1,
        "other sound cost": _squashed(changes["sound_cost"] - changes["edits"]),
        "sentence: topicality": _squashed(whole["general_cost"] - whole["cost"]),
        "sentence: kept topicality": whole["kept_topicality"] / (whole["kept_words"] + 2),
        "sentence: unknown": whole["unknown_words"] / (whole["kept_words"] + 2) * domain.has_text,
        "sentence: kept": np.log1p(whole["kept_words"]),
        "has text": ones * domain.has_text,
        "size of the text": ones * np.log(np.clip(domain.facts["tokens"], 2000, 600_000)),
    }


def _of_old_tokens(domain: Domain, proposals: Proposals) -> dict[str, Array]:
    tokens, changes = proposals.cut.tokens, proposals.changes
    lengths, scripts = tokens["length"].astype(int), tokens["scripts"]
    numbers = numbers_of(domain.keys, tokens["key"])
    words = domain.words[numbers] if len(domain.words) else np.zeros(len(numbers), domain.words.dtype)
    is_known, is_derived = numbers != ABSENT, tokens["word_class"] >= DERIVED
    is_kanji_word = (lengths > 1) & (scripts & KANJI > 0) & ~is_derived

    def total(values: Array) -> Array:
        sums = np.append(0, np.cumsum(values, dtype=float))
        return sums[changes["end_token"]] - sums[changes["first_token"]]  # type: ignore[no-any-return]

    def share(is_such: Array) -> Array:
        return total(is_such * lengths) / total(lengths)

    return {
        "old: tokens": np.log(changes["end_token"] - changes["first_token"]),
        "old: in the text": share(is_known & (words["count"] > 0)),
        "old: often in the text": share(is_known & (words["count"] > 4)),
        "old: listed": share(is_known & (words["is_listed"] > 0)),
        "old: common": share(numbers_of(general_model().keys, tokens["key"]) != ABSENT),
        "old: places": share((tokens["category"] == PLACE) & (lengths > 1)),
        "old: people": share((tokens["category"] == PERSON) & (lengths > 1)),
        "old: common nouns": share(tokens["category"] == COMMON_NOUN),
        "old: derived": share(is_derived),
        "old: words in kanji": share(is_kanji_word),
        "old: lone kanji": share((lengths == 1) & (scripts & KANJI > 0)),
        "old: hiragana": share(scripts == HIRAGANA),
        "old: katakana": share(scripts == KATAKANA),
        "old: lexicon cost": total(tokens["cost"] * lengths) / total(lengths) / 4000,
    }


def _of_new_words(domain: Domain, proposals: Proposals) -> dict[str, Array]:
    words, firsts = domain.words[proposals.words], proposals.changes["first_word"]

    def any_of(values: Array) -> Array:
        return np.maximum.reduceat(values, firsts) if len(firsts) else np.zeros(0)

    return {
        "new: words": np.log(proposals.changes["end_word"] - firsts),
        "new: listed": any_of(words["is_listed"]),
        "new: least count": np.log1p(-any_of(-words["count"].astype(float))),
        "new: kanji": any_of(words["scripts"] & KANJI > 0),
        "new: katakana": any_of(words["scripts"] & KATAKANA > 0),
    }
