"""Scores of words, sentences and texts, for one model or a mixture."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.records import ReadOptions
from jvs.jit import Array
from jvs.lm.corpus import MOST_TOKENS, TOO_MANY_TOKENS, CorpusReader, Text, cutting_of, line_of, path_of
from jvs.lm.tokenizer import TokenNames
from jvs.lm.trie import LOG_ZERO
from jvs.lm.vocabulary import END, SPACE, UNKNOWN, Vocabulary, ids_of, word_list
from jvs.parallel import available_jobs, in_order

_CONTROLS_TO_SPACES = dict.fromkeys(range(SPACE), " ")


class WordScore(NamedTuple):
    """The score of one word in a sentence.

    Attributes:
        word: The word, or `</s>` for the sentence's end.
        log10: Its log10 probability after the words before it.
        is_oov: Whether the model lacks it, and so scored it as `<unk>`.
    """

    word: str
    log10: float
    is_oov: bool


@dataclass(frozen=True)
class Perplexity:
    """How well a model predicts a text: what `jvs lm ppl` prints.

    Attributes:
        perplexity: Over all tokens, with a word that the model lacks scored as `<unk>`.
        perplexity_without_oov: With such words left out.
        oov: How many such words there are.
        tokens: How many words and sentence ends there are.
        sentences: How many sentences.
        log10: The whole text's log10 probability.
        notices: Remarks for the user, which the command prints on standard error.
    """

    perplexity: float
    perplexity_without_oov: float
    oov: int
    tokens: int
    sentences: int
    log10: float
    notices: list[str] = field(default_factory=list, repr=False)


class Scorer(ABC):
    _vocabulary: Vocabulary

    @abstractmethod
    def _token_scores(self, ids: Array) -> Array:
        """The log10 probability of each id of whole sentences."""

    @property
    def words(self) -> list[str]:
        """The vocabulary, with `<unk>`, `<s>` and `</s>` first."""
        return list(map(bytes.decode, word_list(self._vocabulary)))

    def __contains__(self, word: str) -> bool:
        return split_words(word) == [word] and bool(self._ids([word])[0] != UNKNOWN)

    def score(self, sentence: str | Sequence[str]) -> float:
        """Score one sentence.

        Args:
            sentence: Words with spaces between them, or a list of words.

        Returns:
            Its log10 probability, with its start and end.
        """
        return sum(word.log10 for word in self.word_scores(sentence))

    def word_scores(self, sentence: str | Sequence[str]) -> list[WordScore]:
        """Score each word of one sentence.

        Args:
            sentence: Words with spaces between them, or a list of words.

        Returns:
            A `WordScore` for each word, and one for `</s>`.
        """
        parts = groupby(split_words(sentence), ("<s>", "</s>").__contains__)
        words = [word for is_edge, part in parts if not is_edge for word in (*part, "</s>")] or ["</s>"]
        ids = self._ids(words)
        return list(map(WordScore, words, self._token_scores(ids).tolist(), (ids == UNKNOWN).tolist()))

    def sentence_scores(
        self, text: Text, *, counts: bool | None = None, encoding: str | None = None
    ) -> Iterator[float]:
        """Score many sentences, lazily. It is much faster than `score` for each.

        Args:
            text: Sentences, in any form that `train` takes.
            counts: Whether each line ends in a tab and a count. By default that is detected.
            encoding: That of the text files. By default it is detected.

        Returns:
            Each sentence's log10 probability, in order. A blank line has none.

        Raises:
            InputError: The text cannot be read.
        """
        for ids, _ in CorpusReader(self._vocabulary, False, counts, encoding).read(text):
            if len(ids):
                starts = np.concatenate([[0], np.flatnonzero(ids == END)[:-1] + 1])
                yield from np.add.reduceat(self._token_scores(ids), starts).tolist()

    def perplexity(
        self,
        text: Text,
        *,
        counts: bool | None = None,
        encoding: str | None = None,
        tokenizer: StrPath | None = None,
        token_names: TokenNames = "pieces",
        read_options: ReadOptions | None = None,
    ) -> Perplexity:
        """Measure the perplexity of a text, as `jvs lm ppl` does.

        Args:
            text: Sentences, in any form that `train` takes.
            counts: Whether each line ends in a tab and a count. By default that is detected.
            encoding: That of the text files. By default it is detected.
            tokenizer: For uncut text, the one that `train` was given.
            token_names: Likewise.
            read_options: With `tokenizer`, how to read transcripts, if that is not detected.

        Returns:
            A `Perplexity`.

        Raises:
            InputError: The text cannot be read, or has no sentences.
        """
        cutting = cutting_of(tokenizer, token_names, read_options)
        reader = CorpusReader(self._vocabulary, False, counts, encoding, cutting)
        total = of_unknown = 0.0
        tokens = oov = sentences = 0
        # One thread reads while another scores.
        for part, scores in in_order(
            lambda part: (part, self._token_scores(part.ids)), reader.read(text), available_jobs(2)
        ):
            weights, is_oov = part.token_weights(), part.ids == UNKNOWN
            scores *= weights
            if tokens + weights.sum(dtype=np.float64) >= MOST_TOKENS:
                raise InputError(TOO_MANY_TOKENS, path_of(text))
            total, of_unknown = total + float(scores.sum()), of_unknown + float(scores[is_oov].sum())
            tokens, oov = tokens + int(weights.sum()), oov + int(weights[is_oov].sum())
            sentences += int(part.weights.sum())
        if not tokens:
            raise InputError(
                "the text has no sentences; write one on each line, with spaces between its words",
                path_of(text),
            )
        if oov and of_unknown / oov <= LOG_ZERO:
            reader.notices.append(
                "the model has no <unk>, so only the perplexity without OOVs means anything"
            )
        if 2 * oov > tokens - sentences:
            reader.notices.append(
                "most words are OOV; check that the text is cut and spelled as the model's words are"
            )
        means = total / tokens, (total - of_unknown) / (tokens - oov)
        return Perplexity(
            10 ** min(-means[0], 300),
            10 ** min(-means[1], 300),
            oov,
            tokens,
            sentences,
            total,
            reader.notices,
        )

    def _ids(self, words: Sequence[str]) -> Array:
        ids = ids_of(self._vocabulary, [word.encode("utf-8", "replace") for word in words])
        return np.maximum(ids, UNKNOWN).astype(np.uint32)


def split_words(sentence: str | Sequence[str]) -> list[str]:
    """At ASCII white space only, as in a file."""
    line = sentence if isinstance(sentence, str) else line_of(sentence)
    return list(filter(None, line.translate(_CONTROLS_TO_SPACES).split(" ")))
