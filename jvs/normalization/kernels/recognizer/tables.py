"""What the compiled search over a recognizer's words reads."""

from typing import NamedTuple

from jvs.jit import Array, by_reference
from jvs.lm.trie import Trie
from jvs.lm.vocabulary import Vocabulary
from jvs.model.table import Table
from jvs.text.pools import Pool

ANSWER = [("query", "i8"), ("log10", "f8"), ("state", "i8")]
IS_FALLBACK = 8  # the role of an arc whose entry is a fallback


@by_reference
class RecognizerTables(NamedTuple):
    lexicon: Table
    surfaces: Pool
    tokens: Pool
    pronunciations: Pool
    links: Array
    trie: Trie
    vocabulary: Vocabulary
    has_no_lm: int  # then the default model's choices break ties
    follows_predictions: int  # the model has knowledge of readings, for the rows that have none
    may_know_new_words: int  # the LM may have the token of a word that the lexicon lacks
    answers: Array  # one thread's recent queries of the LM


@by_reference
class Naming(NamedTuple):
    """How a new word's token is made."""

    default_tokens: Pool
    parts_of_speech: Array  # by the default model's context
    tags: Pool  # empty if tokens have none
    reading_mark: int  # 0 if tokens have no reading
    is_wide: int
    origins: Pool


@by_reference
class Rows(NamedTuple):
    """A batch. *Fallbacks* are the words that the default model chose for its rows, as SPANs."""

    texts: Pool  # with numbers as the recognizer writes them
    readings: Pool
    written: Array  # the texts as they were given
    shown: Array  # for each character of `texts`, where what it stands for starts in `written`
    fallbacks: Array
    first_fallbacks: Array  # by row, and then the number of fallbacks
    pronunciations: Array  # of the fallbacks, as UTF-8
    outcomes: Array
