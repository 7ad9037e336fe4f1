"""Train a model on text."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import get_args

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.records import ReadOptions
from jvs.jit import Array
from jvs.lm.corpus import MOST_TOKENS, TOO_MANY_TOKENS, CorpusReader, Cutting, Text, cutting_of, path_of
from jvs.lm.counting import Counted, OrderCounts, count_ngrams
from jvs.lm.estimation import Chooser, estimate
from jvs.lm.growing import grown
from jvs.lm.language_model import LanguageModel, Training
from jvs.lm.pruning import check_target
from jvs.lm.smoothing import Discounter, Smoothing, discounter
from jvs.lm.spill import Scratch
from jvs.lm.tokenizer import TokenNames
from jvs.lm.trie import order_of
from jvs.lm.vocabulary import END, SPECIAL_WORDS, UNKNOWN, Vocabulary, make_vocabulary, word_count
from jvs.lm.word_choice import choose_words, read_words, store_text

MAX_ORDER = 6
_SIZE = re.compile(r"(\d+(?:\.\d+)?) *(?:([KMGT])I?)?B?", re.IGNORECASE)
_LEAST_MEMORY = 1 << 16


class CountedText(ABC):
    """A text, wherever it is counted."""

    notices: list[str]

    @abstractmethod
    def count_words(self, scratch: Scratch) -> tuple[list[bytes], Array]:
        """Its words, the special ones first, and their weighted frequencies."""

    @abstractmethod
    def count_ngrams(
        self, scratch: Scratch, words: Vocabulary, new_ids: Array, order: int
    ) -> list[OrderCounts]:
        """`new_ids` has the id in `words` of each word that was counted."""


class _LocalText(CountedText):
    def __init__(
        self, text: Text, counts: bool | None, encoding: str | None, cutting: Cutting | None
    ) -> None:
        self._text = text
        self._reader = CorpusReader(make_vocabulary(SPECIAL_WORDS), True, counts, encoding, cutting)
        self.notices = self._reader.notices

    def count_words(self, scratch: Scratch) -> tuple[list[bytes], Array]:
        self._stored = store_text(self._reader, self._text, scratch)
        return self._stored.words, self._stored.frequencies

    def count_ngrams(
        self, scratch: Scratch, words: Vocabulary, new_ids: Array, order: int
    ) -> list[OrderCounts]:
        return count_ngrams(
            scratch, self._stored.replay(new_ids), self._stored.ids.count, order, word_count(words)
        )


def train(
    text: Text | CountedText,
    *,
    order: int = 3,
    smoothing: Smoothing | None = None,
    vocabulary: StrPath | Iterable[str] | None = None,
    vocabulary_size: int | None = None,
    min_counts: int | Sequence[int] = 1,
    grow_threshold: float | None = None,
    grow_size: int | None = None,
    counts: bool | None = None,
    memory: int | str = "1G",
    temp_dir: StrPath | None = None,
    encoding: str | None = None,
    tokenizer: StrPath | None = None,
    token_names: TokenNames = "pieces",
    read_options: ReadOptions | None = None,
) -> LanguageModel:
    """Train an n-gram model, as `jvs lm train` does.

    Args:
        text: A file's path; or a list or a column of sentences, among which a `Path` is a file. A sentence is
            words with spaces between them, or a list of words.
        order: From 1 to 6.
        smoothing: "kneser-ney", "absolute", "good-turing" or "witten-bell". The default is the first, or
            "absolute" for a model that is grown.
        vocabulary: The model's words: a list, a file with one at the start of each line, or an LM's path.
            Other words become `<unk>`.
        vocabulary_size: Keep only this many of the most frequent words.
        min_counts: The least count to keep, or one for each order. The last stands for the higher orders.
        grow_threshold: Grow the model, admitting the n-grams whose relative entropy is at least this.
        grow_size: Grow it to this many n-grams, unigrams included.
        counts: Whether each line ends in a tab and a count. By default that is detected.
        memory: What counting may use, in bytes or as in "500M". The rest goes to disk.
        temp_dir: The folder for that rest. Default: the system's.
        encoding: That of the text files. By default it is detected.
        tokenizer: "characters", or the path of a SentencePiece model or of a Hugging Face tokenizer.json.
            `text` is then uncut: sentences, a query log, or transcripts in any file or table. The model's
            words are all of that file's tokens, unless `vocabulary` says otherwise.
        token_names: How the model spells that file's tokens: "pieces", as the tokenizer does; "ids", in
            decimal; or "nemo", as the characters that NeMo's decoders look up.
        read_options: With `tokenizer`, how to read transcripts, if that is not detected.

    Returns:
        A `LanguageModel`, whose `training` describes the text.

    Raises:
        InputError: The text cannot be read, is empty or is a whole table; or a setting is out of range.
        OutputError: The counts cannot be written to the temporary folder.
    """
    is_grown = grow_threshold is not None or grow_size is not None
    smoothing = smoothing or ("absolute" if is_grown else "kneser-ney")
    check_options(order, smoothing, vocabulary_size, temp_dir)
    grow_size = check_target(grow_threshold, grow_size, option("grow_threshold"), option("grow_size"))
    cut_offs = _cut_offs(min_counts, order)
    if isinstance(text, CountedText) and tokenizer is not None:
        raise InputError(option("tokenizer") + " does not run on Spark; leave out " + option("spark"))
    cutting = cutting_of(tokenizer, token_names, read_options)
    if vocabulary is None and cutting:
        vocabulary = cutting.tokenizer.words
    fixed = None if vocabulary is None else read_words(vocabulary, encoding)
    scratch = Scratch(_bytes(memory), temp_dir, holds_rows=not is_grown)
    source = text if isinstance(text, CountedText) else _LocalText(text, counts, encoding, cutting)
    with scratch.files:
        seen, frequencies = source.count_words(scratch)
        if not frequencies.any():
            raise InputError(
                "there are no sentences; write one on each line"
                + ", with spaces between its words" * (not cutting),
                path_of(text),
            )
        if frequencies.sum() >= MOST_TOKENS:
            raise InputError(TOO_MANY_TOKENS, path_of(text))
        words, new_ids = choose_words(seen, frequencies, fixed, vocabulary_size, cut_offs[0])
        orders = source.count_ngrams(scratch, words, new_ids, order)
        chooser = _by_count(cut_offs)
        if is_grown:
            chooser = grown(orders, word_count(words), chooser, grow_threshold or 0.0, grow_size)
        discounters = [discounter(smoothing, counted) for counted in orders]
        trie = estimate(orders, discounters, word_count(words), chooser)
    sentences, unknown = int(frequencies[END]), int(frequencies[new_ids == UNKNOWN].sum())
    notices = [*source.notices, *_fallbacks(discounters)]
    if order_of(trie) < order:
        notices.append(f"no {order}-gram was found or kept, so the model is of order {order_of(trie)}")
    return LanguageModel(
        words, trie, Training(sentences, int(frequencies.sum()) - sentences, unknown, notices)
    )


def check_options(
    order: int, smoothing: str, vocabulary_size: int | None = None, temp_dir: StrPath | None = None
) -> None:
    if not 1 <= order <= MAX_ORDER:
        raise InputError(f"the order must be from 1 to {MAX_ORDER}, not {order}")
    if smoothing not in get_args(Smoothing):
        raise InputError(f"there is no smoothing {smoothing!r}; choose from {', '.join(get_args(Smoothing))}")
    if vocabulary_size is not None and vocabulary_size < 1:
        raise InputError(f"a vocabulary holds at least one word, not {vocabulary_size}")
    if temp_dir is not None and not Path(temp_dir).is_dir():
        raise InputError("no such folder; give " + option("temp_dir") + " one that exists", temp_dir)


def _cut_offs(given: int | Sequence[int], order: int) -> list[int]:
    """One for each order; the last stands for the higher ones."""
    least = list(given) if isinstance(given, Iterable) else [given]
    if min(least, default=1) < 1:
        raise InputError(
            option("min_counts") + " takes the least counts to keep, from 1; lmplz's --prune 0 0 1 is 1,1,2"
        )
    if not 1 <= len(least) <= order or least != sorted(least):
        raise InputError(
            option("min_counts") + f" takes up to {order} counts that never fall, such as 1,1,2; not {given}"
        )
    return least + least[-1:] * (order - len(least))


def _by_count(cut_offs: list[int]) -> Chooser:
    def is_frequent(block: Counted, order: int, shares: Array, lower: Array) -> Array:
        return block.counts >= cut_offs[order - 1]

    return is_frequent


def _bytes(memory: int | str) -> int:
    if isinstance(memory, str) and (size := _SIZE.fullmatch(memory.strip())):
        memory = int(float(size[1]) * 1024 ** " KMGT".index((size[2] or " ").upper()))
    if isinstance(memory, str) or memory < _LEAST_MEMORY:
        raise InputError(f"the memory must be a size of 64K or more, such as 500M or 2G, not {memory!r}")
    return memory


def _fallbacks(discounters: Sequence[Discounter]) -> Iterator[str]:
    for fallback in dict.fromkeys(filter(None, (one.fallback for one in discounters))):
        orders = [str(order) for order, one in enumerate(discounters, 1) if one.fallback == fallback]
        names = f"order{'s' * (len(orders) > 1)} {', '.join(orders)}"
        yield f"the text is too small or regular to estimate discounts at {names}; fell back to {fallback}"
