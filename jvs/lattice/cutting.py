"""Cut plain text into n-gram models' own words, in the way that they find likeliest."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.lattice.lattice import LN10, NO_WORD, Lattice, Weights, make_arcs
from jvs.lattice.paths import best_arcs
from jvs.lattice.rescoring import expanded
from jvs.lm.language_model import LanguageModel
from jvs.lm.tokenizer import Tokenizer
from jvs.text.cleaning import clean_text, fold_case

_UNKNOWN = "<unk>"
# For a character or a token that no model has. Models' own <unk> is anywhere from 10^-2 to 10^-100.
_UNKNOWN_SCORE = -7 * LN10
_Arc = tuple[int, int, str]


class Cut(NamedTuple):
    words: tuple[str, ...]
    lm: float  # a natural log
    unseen: int  # how many of the words no model's text had


class Cutter:
    """Without a tokenizer, a word matches by its surface, whatever its reading, width or case."""

    def __init__(
        self, models: Sequence[LanguageModel], shares: Sequence[float], tokenizer: Tokenizer | None
    ) -> None:
        self._models, self._shares, self.tokenizer = models, shares, tokenizer
        self._used = [model for model, share in zip(models, shares, strict=True) if share]
        self._is_seen: dict[str, bool] = {}

    def is_word(self, word: str) -> bool:
        return any(word in model for model in self._used)

    def cut(self, texts: Sequence[str]) -> list[Cut]:
        if self.tokenizer is None:
            return [self._best(list(self._arcs(_folded(text)))) for text in texts]
        return [
            self._best([(place, place + 1, token) for place, token in enumerate(tokens)])
            for tokens in self.tokenizer.cut([text.strip() for text in texts])
        ]

    @cached_property
    def _by_surface(self) -> dict[str, list[str]]:
        """It has the start of every surface too, so that a search knows when to stop."""
        found: dict[str, list[str]] = {}
        for word in dict.fromkeys(word for model in self._used for word in model.words):
            if not is_silence(word) and (surface := _folded(parse_token(word).surface)):
                for end in range(1, len(surface) + 1):
                    found.setdefault(surface[:end], [])
                found[surface].append(word)
        return found

    def _arcs(self, text: str) -> Iterator[_Arc]:
        """Spaces and punctuation that are no word are passed over."""
        for start, character in enumerate(text):
            if not self._by_surface.get(character):
                yield start, start + 1, _UNKNOWN if character.isalnum() else NO_WORD
            for end in range(start + 1, len(text) + 1):
                if (words := self._by_surface.get(text[start:end])) is None:
                    break
                yield from ((start, end, word) for word in words)

    def _best(self, arcs: list[_Arc]) -> Cut:
        sources, targets, tokens = zip(*arcs or [(0, 1, NO_WORD)], strict=True)
        nothing = np.zeros(len(tokens))
        words, made = make_arcs(sources, targets, tokens, nothing, nothing)
        result = expanded(Lattice("", words, made, Weights(1.0)), self._models, None)
        is_known = np.asarray(result.is_known[np.array(self._shares) > 0].any(axis=0))
        is_known[0] = True  # no word
        numbers = result.lattice.arcs["word"]
        scores = np.where(is_known[numbers], result.lm_scores(self._shares), _UNKNOWN_SCORE)
        (path,) = best_arcs(result.lattice, scores, result.is_scored, 1)
        chosen = tuple(words[number] for number in numbers[path].tolist() if number)
        return Cut(chosen, float(scores[path].sum()), sum(map(self._is_unseen, chosen)))

    def _is_unseen(self, word: str) -> bool:
        """A model lists all of its tokenizer's tokens. Those that its text lacked are as likely as <unk>."""
        if word not in self._is_seen:
            self._is_seen[word] = any(
                model.advance(None, word)[0] != model.advance(None, _UNKNOWN)[0] for model in self._used
            )
        return not self._is_seen[word]


def _folded(text: str) -> str:
    return fold_case(clean_text(text))
