"""Make a domain of its transcripts and its lists of words."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from jvs.correction.cutting import Cut, Cutter
from jvs.correction.domain import AS_TOKEN, WORD, Domain, make_domain
from jvs.correction.general import RARE_NOUN
from jvs.correction.keys import NUMBER_KEY, Strings, key_table, numbers_of
from jvs.correction.listing import Listed, spelling_keys
from jvs.correction.sound_trie import PRONUNCIATION, build_sound_trie
from jvs.jit import Array
from jvs.lm.language_model import LanguageModel
from jvs.lm.training import train
from jvs.lm.vocabulary import UNKNOWN, ids_of
from jvs.normalization.outcomes import MAX_TEXT
from jvs.text.pools import Pool, as_lines, utf8_pool

NUMBER = "<number>"
_MOST_COUNT = np.iinfo(WORD["count"]).max
_RARE_READING_SHARE = 0.5  # of the logarithm of how much rarer a reading is than its word's commonest
# A word seldom costs less in any context than this share of what it costs in none.
_LEAST_COST_SHARE = 0.4


class Transcripts(NamedTuple):
    texts: Sequence[str]
    readings: Sequence[str]
    counts: Sequence[int] | None = None


class TextWords:
    """The words of a domain's text. `sentences` gathers them as it goes."""

    def __init__(self, cutter: Cutter) -> None:
        self._cutter = cutter
        self.names: dict[int, str] = {}  # by key: the word as the 3-gram has it
        self.spellings: Counter[tuple[int, str]] = Counter()
        self.sounds: Counter[tuple[int, bytes]] = Counter()
        self.examples: list[Array] = []  # a token of each word, in the order of `names`
        self.sentence_count = self.token_count = 0

    def sentences(self, batches: Iterable[Transcripts]) -> Iterator[str]:
        """Each with a tab and its count. A reading that does not fit gives way to the predicted one."""
        for texts, readings, given_counts in batches:
            counts = np.array(given_counts or [1] * len(texts))
            is_long = max(map(len, texts), default=0) > MAX_TEXT // 4  # cleaning may lengthen it
            cut = self._cutter.cut(texts, () if is_long else readings)
            yield from self._add(cut, counts)
            if len(cut.unfit):
                yield from self._add(self._cutter.cut([texts[row] for row in cut.unfit]), counts[cut.unfit])

    def _add(self, cut: Cut, counts: Array) -> Iterator[str]:
        tokens, morae = cut.tokens, cut.morae.tobytes()
        keys, rows = tokens["key"].tolist(), tokens["row"].tolist()
        distinct, firsts = np.unique(tokens["key"], return_index=True)
        firsts = firsts[[key not in self.names for key in distinct.tolist()]]
        for key, start, end in tokens[firsts][["key", "start", "end"]].tolist():
            self.names[key] = NUMBER if key == NUMBER_KEY else "".join(map(chr, cut.letters[start:end]))
        self.examples.append(tokens[firsts])
        places = zip(
            cut.places[tokens["start"]].tolist(), cut.places[tokens["end"] - 1].tolist(), strict=True
        )
        self.spellings.update(zip(keys, [cut.text[first : last + 1] for first, last in places], strict=True))
        free = tokens[tokens["is_fixed"] == 0][["key", "morae_start", "morae_end"]].tolist()
        self.sounds.update([(key, morae[start:end]) for key, start, end in free])
        self.sentence_count += len(cut.sentences) - 1
        self.token_count += len(tokens)
        names, weights = [self.names[key] for key in keys], counts.tolist()
        for start, end in pairwise(cut.sentences.tolist()):
            if weights[rows[start]]:
                yield f"{' '.join(names[start:end])}\t{weights[rows[start]]}"


def build_domain(cutter: Cutter, text: Iterable[Transcripts], listed: Listed) -> Domain:
    seen = TextWords(cutter)
    sentences = seen.sentences(text)
    model = train(chain([next(sentences, f"{NUMBER}\t1")], sentences), counts=True)
    text_words, spellings = _text_words(seen, model)
    # A listed word that the text has is the text's word, in the list's spelling.
    keys = key_table(text_words["key"])
    numbers = numbers_of(keys, listed.keys)
    is_new = numbers < 0
    for index in np.flatnonzero(~is_new).tolist():
        spellings[numbers[index]] = listed.spelling(index)
    numbers[is_new] = len(text_words) + np.arange(is_new.sum())
    words = np.concatenate([text_words, _listed_words(listed, is_new)])
    words["is_listed"][numbers] = True
    morae, pronunciations = _pronunciations(seen, keys, listed, numbers)
    costs = -np.log(10) * model._trie.probabilities[words["id"]]
    costs = np.where(words["is_listed"], np.minimum(costs, np.log(len(numbers) + 1) + 4), costs)
    sounds = build_sound_trie(morae, pronunciations, _LEAST_COST_SHARE * costs[pronunciations["word"]])
    facts = {
        "sentences": seen.sentence_count,
        "tokens": seen.token_count,
        "singletons": int((text_words["count"] == 1).sum()),
        "listed": len(numbers),
    }
    return make_domain(words, _joined(spellings, listed, is_new), sounds, model._trie, facts)


def build_closed_domain(cutter: Cutter, text: Iterable[Transcripts], listed: Listed) -> Domain:
    """The text is a log of queries, and only says how often each listed word is asked for."""
    domain = build_domain(cutter, (), listed)
    counts = np.zeros(len(domain.words))
    for texts, _, weights in text:
        numbers = numbers_of(domain.keys, spelling_keys(texts))
        np.add.at(counts, numbers[numbers >= 0], np.array(weights or [1] * len(texts))[numbers >= 0])
    domain.words["count"] = np.minimum(counts, _MOST_COUNT)
    return domain


def _text_words(seen: TextWords, model: LanguageModel) -> tuple[Array, list[str]]:
    words = np.zeros(len(seen.names), WORD)
    counts, spellings = Counter[int](), dict[int, str]()
    for (key, spelling), count in seen.spellings.most_common():
        counts[key] += count
        spellings.setdefault(key, spelling)
    if len(words):
        examples = np.concatenate(seen.examples)
        words["id"] = np.maximum(
            ids_of(model._vocabulary, [name.encode() for name in seen.names.values()]), UNKNOWN
        )
        for name, _ in AS_TOKEN:
            words[name] = examples[name]
        words["count"] = np.minimum([counts[key] for key in seen.names], _MOST_COUNT)
    return words, [spellings[key] for key in seen.names]


def _listed_words(listed: Listed, is_new: Array) -> Array:
    """Unless the general model has one by name, only the list makes it likely."""
    words = np.zeros(is_new.sum(), WORD)
    words["key"], words["scripts"] = listed.keys[is_new], listed.scripts[is_new]
    words["word_class"], words["cost"] = RARE_NOUN, np.iinfo(WORD["cost"]).max
    return words


def _pronunciations(seen: TextWords, keys: Array, listed: Listed, numbers: Array) -> tuple[Strings, Array]:
    found = np.zeros(len(seen.sounds) + len(listed.words), PRONUNCIATION)
    own, counts = found[: len(seen.sounds)], np.fromiter(seen.sounds.values(), float, len(seen.sounds))
    own["word"] = numbers_of(keys, np.array([key for key, _ in seen.sounds], np.int64))
    commonest = np.zeros(len(seen.names))
    np.maximum.at(commonest, own["word"], counts)
    own["cost"] = _RARE_READING_SHARE * np.log(commonest[own["word"]] / counts)
    found["word"][len(own) :] = numbers[listed.words]
    data = np.frombuffer(b"".join(sounds for _, sounds in seen.sounds), np.uint8)
    bounds = np.cumsum([0, *(len(sounds) for _, sounds in seen.sounds)])
    starts, ends = (
        np.append(bounds[:-1], listed.morae.starts + len(data)),
        np.append(bounds[1:], listed.morae.ends + len(data)),
    )
    return Strings(np.append(data, listed.morae.data), starts, ends), found


def _joined(spellings: list[str], listed: Listed, is_new: Array) -> Pool:
    first, lengths = utf8_pool(as_lines(spellings)), np.diff(listed.spellings.starts)
    starts = np.append(first.starts, first.starts[-1] + np.cumsum(lengths[is_new]))
    return Pool(np.append(first.data, listed.spellings.data[is_new.repeat(lengths)]), starts)
