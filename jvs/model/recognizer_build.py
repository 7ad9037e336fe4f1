"""Make a model of a recognizer's lexicon and ARPA file."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.lexicons import LexiconFile, LineStyle, Pronunciation, read_lexicon
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.lm.building import Builder
from jvs.lm.language_model import LanguageModel, load
from jvs.lm.vocabulary import SPECIAL_WORDS, UNKNOWN, make_vocabulary
from jvs.model.build import with_words
from jvs.model.dictionary_model import NOUN, Model
from jvs.model.lexicon import NO_WORD, Entry, Lexicon, index_words
from jvs.model.own_words import OwnWord, OwnWords, Predict, find_own_words
from jvs.model.recognizer import COSTS_PER_LOG10, WORD_LINKS, Conventions, Recognizer
from jvs.progress import report_progress
from jvs.text.numerals import KANJI_DIGITS, PLACES
from jvs.text.phones import find_phone_set, to_kana
from jvs.text.pools import as_lines, utf8_pool

# Without an LM, the fewest words win; the search takes some off for those that the default would choose.
_WORD_COST, _COMPOUND_COST = 3000, 1000
# In the default dictionary, a word that only the recognizer has costs less the longer it is.
_SHORT_WORD_COST, _COST_PER_CHARACTER, _LOWEST_COST = 9000, -2000, -10000
_SHOWN_WORDS = 5


class Built(NamedTuple):
    model: Model
    lexicon_only: list[str]
    lm_only: list[str]
    notices: list[str]


def with_recognizer(
    default: Model, lexicon: StrPath | None, lm: StrPath | None, encoding: str | None, predict: Predict
) -> Built:
    file = None if lexicon is None else read_lexicon(lexicon, encoding)
    ngrams = _equal_odds() if lm is None else load(lm, encoding=encoding)
    lm_words = [word for word in ngrams.words if not is_silence(word)]
    file = file or _as_lexicon(lm_words)
    report_progress("Reading the words", None)
    own = find_own_words(file.pronunciations, default, predict)
    if len(own.words) <= len(own.unusable):
        example = f" (such as {own.unusable[0].token[:30]!r})" if own.unusable else ""
        raise InputError(
            f"most of its words{example} have no Japanese reading; check the file", lexicon or lm
        )
    tokens = dict.fromkeys(line.token for line in file.pronunciations if not is_silence(line.token))
    lm_only = [word for word in lm_words if word not in tokens]
    lexicon_only = list(tokens.keys() - set(lm_words)) if lm else []
    if lm and len(lexicon_only) == len(tokens):
        examples = f"{next(iter(tokens), '')[:30]!r} and {''.join(lm_words[:1])[:30]!r}"
        raise InputError(f"{lexicon} and {lm} have no word in common (such as {examples}); check the files")
    recognizer = _recognizer(own.words, file, ngrams, len(lexicon_only) if lm else None)
    facts = {
        "lexicon": lexicon and Path(lexicon).name,
        "lm": lm and Path(lm).name,
        "words": len({word.token for word in own.words}),
        "pronunciations": len(own.words),
        "ngrams": list(ngrams.counts) if lm else [],
        "lexicon_only": len(lexicon_only),
        "lm_only": len(lm_only),
        "conventions": recognizer.conventions.as_json(),
    }
    report_progress("Indexing", None)
    model = with_words(default, list(dict.fromkeys(_unknown_to_default(own.words))), NOUN)
    model = replace(model, recognizer=recognizer, facts={**model.facts, "recognizer": facts})
    lexicon_only.sort()
    return Built(model, lexicon_only, lm_only, list(_notices(file, own, lexicon_only, lm_only)))


def _equal_odds() -> LanguageModel:
    return LanguageModel(make_vocabulary(SPECIAL_WORDS), Builder(np.zeros(len(SPECIAL_WORDS))).finish())


def _as_lexicon(words: list[str]) -> LexiconFile:
    return LexiconFile([Pronunciation(0, word) for word in words], LineStyle(), as_lines(words), "utf-8")


def _recognizer(
    words: list[OwnWord], file: LexiconFile, lm: LanguageModel, lacking: int | None
) -> Recognizer:
    """`lacking` is how many words the LM lacks, which share its <unk> evenly; None without an LM."""
    links = np.zeros(len(words), WORD_LINKS)
    links["lm_word"], links["twin"] = lm._ids([word.token for word in words]), [word.twin for word in words]
    if lacking is None:
        extra = [_COMPOUND_COST if _is_compound(word) else _WORD_COST for word in words]
    else:
        extra = ((links["lm_word"] == UNKNOWN) * round(COSTS_PER_LOG10 * np.log10(max(lacking, 1)))).tolist()
    entries = [
        Entry(word.surface, word.readings, word.cost + cost, word.tag)
        for word, cost in zip(words, extra, strict=True)
    ]
    names = (as_lines([word.token for word in words]), as_lines([word.readings[0] for word in words]))
    lexicon = Lexicon(*index_words(entries, list(range(len(words)))), *map(utf8_pool, names))
    source = np.frombuffer(file.text.encode(), np.uint8)
    return Recognizer(lexicon, links, lm, source, _conventions(words, file), lacking is not None)


def _is_compound(word: OwnWord) -> bool:
    return word.twin == NO_WORD and len(word.surface) > 1


def _unknown_to_default(words: list[OwnWord]) -> Iterator[Entry]:
    """With these, the default dictionary does not cut through the recognizer's words."""
    for word in filter(_is_compound, words):
        cost = max(_SHORT_WORD_COST + _COST_PER_CHARACTER * len(word.surface), _LOWEST_COST)
        yield Entry(word.surface, word.readings, cost)


def _conventions(words: list[OwnWord], file: LexiconFile) -> Conventions:
    tokens = [parse_token(word.token) for word in words]
    shapes = Counter((bool(token.tag), token.reading_mark) for token in tokens)
    written = "\n".join(token.surface for token in tokens)
    phones = [line.phones for line in file.pronunciations]
    return Conventions(
        *shapes.most_common(1)[0][0],
        is_wide=len(re.findall("[０-９Ａ-Ｚａ-ｚ]", written)) > len(re.findall("[0-9A-Za-z]", written)),
        has_digits=any(word.surface.isascii() and word.surface.isdecimal() for word in words),
        has_kanji_numerals=any(word.surface[0] in KANJI_DIGITS + PLACES for word in words),
        line_style=file.style,
        phone_set=find_phone_set(set().union(*phones), "\n".join(filter(None, map(to_kana, phones)))),
        encoding=file.encoding or "utf-8",
    )


def _notices(file: LexiconFile, own: OwnWords, lexicon_only: list[str], lm_only: list[str]) -> Iterator[str]:
    guessed = set(own.guessed)
    odd = [line for line in file.pronunciations if line.phones and line.token in guessed]
    lists = {
        "In the lexicon but not the LM, so scored as <unk>": lexicon_only,
        "In the LM but not the lexicon, so taken for new words": lm_only,
        "With phones that are not Japanese syllables": [f"{line.token} on line {line.line}" for line in odd],
        "Without a reading, so read by the default dictionary": own.guessed,
        "Left out, since no reading is known or they are too long": [line.token for line in own.unusable],
    }
    return (f"{what}: {listed(words)}" for what, words in lists.items() if words)


def listed(words: Sequence[str]) -> str:
    shown = ", ".join(word[:40] for word in words[:_SHOWN_WORDS])
    return f"{len(words):,} ({shown}{', …' * (len(words) > _SHOWN_WORDS)})"
