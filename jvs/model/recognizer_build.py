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
from jvs.text.phones import JULIUS, MFA, find_phone_set, to_kana
from jvs.text.pools import as_lines, utf8_pool

# Without an LM, the fewest words win; the search takes some off for those that the default would choose.
_WORD_COST, _COMPOUND_COST = 3000, 1000
# In the default dictionary, a word that only the recognizer has costs less the longer it is.
_SHORT_WORD_COST, _COST_PER_CHARACTER, _LOWEST_COST = 9000, -2000, -10000
_SHOWN_WORDS = 5
_OTHER_PHONES_REMEDY = f"for jvs to read it, give kana, or the phones of Julius or of {MFA}"
_NOISES = frozenset(("spn", "SPN", "nsn", "NSN"))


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
    own = find_own_words(_distinct(file), default, predict)
    if len(own.words) <= len(own.unusable):
        example = f" (such as {own.unusable[0].token[:30]!r})" if own.unusable else ""
        cause, remedy = f"most of its words{example} have no Japanese reading", "check the file"
        if file.phone_set not in (JULIUS, MFA):
            cause, remedy = f"{cause}, and its phones are in {file.phone_set}", _OTHER_PHONES_REMEDY
        raise InputError(f"{cause}; {remedy}", lexicon or lm)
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


def _distinct(file: LexiconFile) -> list[Pronunciation]:
    """A narrow phone set has many lines for one reading, of which the likeliest is kept."""
    if file.phone_set == JULIUS:
        return file.pronunciations
    likeliest: dict[tuple[str, str, str, str | None], Pronunciation] = {}
    for line in file.pronunciations:
        key = line.token, line.output, line.kana, "" if _is_noise(line) else to_kana(line.phones)
        if line.log10 > likeliest.setdefault(key, line).log10:
            likeliest[key] = line
    return list(likeliest.values())


def _is_noise(line: Pronunciation) -> bool:
    return bool(line.phones) and _NOISES.issuperset(line.phones)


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
    readings = "\n".join(filter(None, map(to_kana, phones)))
    return Conventions(
        *shapes.most_common(1)[0][0],
        is_wide=len(re.findall("[０-９Ａ-Ｚａ-ｚ]", written)) > len(re.findall("[0-9A-Za-z]", written)),
        has_digits=any(word.surface.isascii() and word.surface.isdecimal() for word in words),
        has_kanji_numerals=any(word.surface[0] in KANJI_DIGITS + PLACES for word in words),
        line_style=file.style,
        phone_set=find_phone_set(set().union(*phones), readings, file.phone_set),
        encoding=file.encoding or "utf-8",
    )


def _notices(file: LexiconFile, own: OwnWords, lexicon_only: list[str], lm_only: list[str]) -> Iterator[str]:
    guessed, kept = set(own.guessed), {word.token for word in own.words}
    odd = [line for line in file.pronunciations if line.token in guessed and line.phones]
    odd = [line for line in odd if not (to_kana(line.phones) or _is_noise(line))]
    noises = [line.token for line in file.pronunciations if _is_noise(line) and line.token not in kept]
    if file.phone_set not in (JULIUS, MFA):
        odd = []
        yield (
            f"The lexicon's phones are in {file.phone_set}, so they give no readings, and new words will be "
            f"written in Julius's phones; {_OTHER_PHONES_REMEDY}"
        )
    lists = {
        "In the lexicon but not the LM, so scored as <unk>": lexicon_only,
        "In the LM but not the lexicon, so taken for new words": lm_only,
        "With phones that are not Japanese syllables": [f"{line.token} on line {line.line}" for line in odd],
        "Without a reading, so read by the default dictionary": own.guessed,
        "Left out, since their phones are only noise": [
            token for token in noises if not is_silence(token) and any(map(str.isalnum, token))
        ],
        "Left out, since no reading is known or they are too long": [line.token for line in own.unusable],
    }
    yield from (f"{what}: {listed(words)}" for what, words in lists.items() if words)


def listed(words: Sequence[str]) -> str:
    shown = ", ".join(word[:40] for word in words[:_SHOWN_WORDS])
    return f"{len(words):,} ({shown}{', …' * (len(words) > _SHOWN_WORDS)})"
