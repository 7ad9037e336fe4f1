"""What a `Decoder` returns."""

from dataclasses import dataclass

from jvs.decoding.results import best_paths, word_times
from jvs.decoding.utterance import Searched
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.lattice.hypotheses import as_sentence
from jvs.lattice.lattice import LN10


@dataclass(frozen=True)
class TimedWord:
    """A recognized word and when it was said: a line of the CTM that `jvs decode --ctm` writes.

    Attributes:
        token: The word as the lexicon has it, such as `今日:キョー`.
        surface: Its spelling. Empty for a noise or another symbol that spells nothing.
        reading: Its reading. Empty if the token shows none.
        start: Seconds from the start of the utterance.
        end: Likewise. Under CTC, the blanks after the word are not part of it.
    """

    token: str
    surface: str
    reading: str
    start: float
    end: float


@dataclass(frozen=True)
class Hypothesis:
    """One entry of an N-best list: a row of what `jvs decode --nbest` writes.

    Attributes:
        text: The words' spellings, joined.
        reading: Their readings, joined. Empty unless every token shows its own.
        tokens: The words as the lexicon has them.
        acoustic: The acoustic score with the HMM transitions, as a log10.
        lm: The graph's score (the LM, pronunciations and pauses), as a log10, before `lm_scale`.
    """

    text: str
    reading: str
    tokens: tuple[str, ...]
    acoustic: float
    lm: float


@dataclass(frozen=True)
class Recognition:
    """What `Decoder.decode` recognized in one utterance. `str()` gives its text.

    Attributes:
        text: The best hypothesis's text.
        reading: Its reading. Empty unless every token shows its own.
        words: Its words, each a `TimedWord`.
        nbest: Up to `nbest` of `Hypothesis`, the best first. No two have the same tokens.
        seconds: The length of the utterance.
        is_complete: False if no path reached the end of a sentence, so that the best unfinished one
            was taken. A wider `beam` may help.
    """

    text: str
    reading: str
    words: tuple[TimedWord, ...]
    nbest: tuple[Hypothesis, ...]
    seconds: float
    is_complete: bool

    def __str__(self) -> str:
        return self.text


def as_recognition(searched: Searched, most: int) -> Recognition:
    lattice = searched.decoded.lattice
    nbest = tuple(
        Hypothesis(*as_sentence(path.words), path.words, path.acoustic / LN10, path.lm / LN10)
        for path in best_paths(lattice, most)
    )
    words = tuple(_timed_word(*timed) for timed in word_times(lattice, searched.spoken_ends))
    return Recognition(
        nbest[0].text, nbest[0].reading, words, nbest, searched.seconds, searched.decoded.is_complete
    )


def _timed_word(token: str, start: float, end: float) -> TimedWord:
    surface, reading = ("", "") if is_silence(token) else parse_token(token)[:2]
    # Rounded so that three frames of 0.1 s are 0.3.
    return TimedWord(token, surface, reading, round(start, 9), round(end, 9))
