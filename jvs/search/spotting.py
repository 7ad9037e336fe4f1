"""Keyword search, as users call it."""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Literal, NamedTuple, get_args

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.tokens import parse_token
from jvs.jit import Array
from jvs.normalization.normalizer import Normalizer
from jvs.normalization.records import OWN_ORIGINS
from jvs.search.confusions import default_costs, read_costs
from jvs.search.merging import MATCH, merge_overlapping
from jvs.search.proxies import ProxyMaker
from jvs.search.queries import Spellings, sound_query
from jvs.search.speech_index import load_index, phone_numbers, sound_classes
from jvs.search.spelling import letters_of, likely_readings, phones_of
from jvs.search.table import Matches, Query, Table, match
from jvs.search.values import BETA
from jvs.units.sounds import Phones, atoms_of

Proxies = Literal["words", "phones", "none"]
LONGEST_KEYWORD = 100
_FEWEST_PHONES = 5  # for phone proxies, which are found inside other words
# Both were chosen on dev speech. The second is for a known keyword that was heard as other words.
_COST_SCALE, _HOMOPHONE_COST = 1.5, 1.0
_SPELLED_LONG: dict[Phones, str] = {("o", "o"): "u", ("e", "e"): "i"}  # a word may end inside トウ or セイ
_MOST_LONG_VOWELS = 4


class Hit(NamedTuple):
    """A place where a keyword may have been said.

    Attributes:
        utterance: The utterance's id.
        start: Seconds from its start.
        end: Likewise.
        posterior: How likely the hit is, with a proxy's cost included.
        score: The posterior, rescaled to put the keyword's threshold at 0.5.
        heard: The lattice's words or phones that matched.
        proxy_cost: The cost of the proxy that matched, or None if the keyword itself did.
    """

    utterance: str
    start: float
    end: float
    posterior: float
    score: float
    heard: str
    proxy_cost: float | None

    @property
    def is_accepted(self) -> bool:
        """Whether the decision is YES, as it is from a score of 0.5."""
        return self.score >= 0.5


class _TableMatches(NamedTuple):
    table: Table
    matches: Matches
    names: list[str]  # by symbol
    costs: Array  # of the proxy that ends in each state; NaN for the keyword's own letters

    def as_matches(self) -> Array:
        items = self.matches.items
        nodes, made = self.table.nodes[items["node"]], np.zeros(len(items), MATCH)
        made["utterance"], made["start"], made["end"] = nodes["utterance"], items["start"], nodes["time"]
        costs = self.costs[items["state"]]
        made["weight"] = items["posterior"] * np.exp(-np.fmax(costs, 0))
        made["proxy"] = items["state"] * (costs >= 0)
        return made

    def matched(self, items: Array) -> list[str]:
        spell: Callable[[tuple[int, ...]], str] = cache(
            lambda symbols: " ".join(self.names[symbol] for symbol in symbols if symbol)
        )
        return list(map(spell, map(tuple, self.matches.spell(items["trail"]).tolist())))


class KeywordIndex:
    """An index of lattices, open for searching.

    Args:
        index: A folder made by `index_lattices`.
        model: The recognizer's model, which says what is out of the vocabulary (OOV).
        proxies: What stands in for an OOV keyword: "words", "phones" or "none".
        max_proxies: How many pronunciations to try for each keyword, up to 10,000.
        max_readings: How many readings to try for a keyword that has none, up to 100.
        confusions: A file made by `estimate_confusions`. By default, edits are priced by likeness of sound.
        edits: Whether a proxy may differ in sound from the keyword. That needs pynini.
        threshold: The least posterior for YES. By default each keyword gets its own, as in Kaldi, which suits
            hours of speech but is too strict for a few minutes.
        seconds: The length of the speech, if it is not that of the lattices.

    Attributes:
        seconds: How much speech the thresholds reckon with.

    Raises:
        InputError: A setting is out of range, or phone proxies are asked of an index without phones.
        ModelError: The index or the model is missing, damaged, or from a later release.
    """

    def __init__(
        self,
        index: StrPath,
        *,
        model: StrPath | None = None,
        proxies: Proxies = "words",
        max_proxies: int = 50,
        max_readings: int = 3,
        confusions: StrPath | None = None,
        edits: bool = True,
        threshold: float | None = None,
        seconds: float | None = None,
    ) -> None:
        if proxies not in get_args(Proxies):
            raise InputError(f"there are no proxies {proxies!r}; choose words, phones or none")
        if not (1 <= max_proxies <= 10000 and 1 <= max_readings <= 100):
            limits = option("max_proxies") + " is from 1 to 10,000, and "
            raise InputError(limits + option("max_readings") + " from 1 to 100")
        if not (threshold is None or 0 < threshold < 1) or not (seconds is None or 0 < seconds < np.inf):
            raise InputError(
                option("threshold") + " is between 0 and 1, and " + option("seconds") + " above 0"
            )
        if confusions is not None and (not edits or proxies == "none"):
            raise InputError(
                option("confusions") + " prices the edits of proxies, which are turned off; leave it out"
            )
        self._index = index_ = load_index(Path(index))
        if proxies == "phones" and not index_.phones:
            raise InputError("this index has no phones; make it again with " + option("phones", True), index)
        self.seconds: float = seconds or index_.seconds
        self._proxies, self._most, self._readings, self._threshold = (
            proxies,
            max_proxies,
            max_readings,
            threshold,
        )
        self._costs = {} if not edits else default_costs() if confusions is None else read_costs(confusions)
        self._sounds, self._classes = sound_classes(index_.vocabulary)
        self._spellings, self._words = (
            Spellings(index_.vocabulary, self._classes),
            np.arange(len(self._classes), dtype=np.int32),
        )
        self._tokens = [word.token for word in index_.vocabulary]
        self._recognizer = None if model is None else Normalizer(model, max_doubt=1)

    def is_oov(self, text: str, reading: str | None = None) -> bool:
        """Tell whether a keyword is out of the vocabulary.

        Args:
            text: The keyword's spelling.
            reading: Its reading in kana, if it is known.

        Returns:
            Whether the recognizer lacks a word of it; without a `model`, whether the index does.
        """
        if self._recognizer:
            return self._own_spelling(text, reading) is None
        return self._spellings.query([letters_of(text)]) is None

    def search(self, text: str, reading: str | None = None) -> list[Hit]:
        """Find one keyword.

        Args:
            text: The keyword's spelling.
            reading: Its reading in kana, if it is known.

        Returns:
            Each `Hit`, the likeliest first. A keyword with no letters, or over 100, has none.

        Raises:
            InputError: The keyword needs proxies with edits, and pynini is not installed.
        """
        return self._search(text, reading)[0]

    def _search(self, text: str, reading: str | None) -> tuple[list[Hit], str | None]:
        """Also says why, if it could not be searched for."""
        if (
            not 0 < len(letters := letters_of(text)) <= LONGEST_KEYWORD
            or len(reading or "") > 5 * LONGEST_KEYWORD
        ):
            return [], f"it is not searched for, since a keyword has from 1 to {LONGEST_KEYWORD} letters"
        own = self._own_spelling(text, reading)
        query = self._spellings.query(dict.fromkeys([letters, own or letters]))
        is_known = own is not None if self._recognizer else query is not None
        if self._proxies == "none":
            return self._hits([self._as_known(query, {})]), None
        if is_known:
            return self._hits([self._as_known(query, self._pronunciations(text, reading, 1))]), None
        found = [self._as_known(query, {})] if query else []
        if not (sounds := self._pronunciations(text, reading, self._readings)):
            return self._hits(found), "it has no proxies, since its reading is unknown; give one in kana"
        if self._proxies == "phones" and len(next(iter(sounds))) < _FEWEST_PHONES:
            return self._hits(
                found
            ), f"it has no phone proxies, since it has fewer than {_FEWEST_PHONES} phones"
        return self._hits([*found, self._by_proxies(sounds)]), None

    def _as_known(self, spelled: Query | None, sounds: dict[Phones, float]) -> _TableMatches:
        """By its letters and its exact sounds in one pass, since both visit much the same arcs."""
        query, costs = sound_query(sounds, self._sounds)
        query = self._spellings.either(query, spelled)
        costs = np.append(
            _COST_SCALE * costs + _HOMOPHONE_COST, [np.nan] * (len(query.is_final) - len(costs))
        )
        return _TableMatches(
            self._index.words, match(self._index.words, query, self._words), self._tokens, costs
        )

    def _by_proxies(self, proxies: dict[Phones, float]) -> _TableMatches:
        table, labels, classes, names = self._index.words, self._classes, self._sounds, self._tokens
        if self._proxies == "phones" and self._index.phones:
            proxies = {phones: cost for phones, cost in proxies.items() if len(phones) >= _FEWEST_PHONES}
            table, names = self._index.phones, ["", *self._phones]
            labels = np.arange(len(names), dtype=np.int32)
            classes = {(phone,): number for phone, number in self._phones.items()}
        if self._costs:
            proxies = self._maker.best(proxies, self._most)
        query, costs = sound_query(proxies, classes)
        return _TableMatches(table, match(table, query, labels), names, _COST_SCALE * costs)

    def _own_spelling(self, text: str, reading: str | None) -> str | None:
        """As the recognizer's words have it, which may be with kanji for digits."""
        words = self._recognizer.normalize(text, reading).words if self._recognizer else ()
        is_own = words and all(word.origin in OWN_ORIGINS for word in words)
        return letters_of("".join(parse_token(word.token).surface for word in words)) if is_own else None

    def _pronunciations(self, text: str, reading: str | None, count: int) -> dict[Phones, float]:
        found: dict[Phones, float] = {}
        for pronunciation, cost in likely_readings(self._default, text, reading, count).items():
            phones = phones_of(pronunciation)
            ways = [
                dict.fromkeys([phone, _SPELLED_LONG.get(phones[max(at - 1, 0) : at + 1], phone)])
                for at, phone in enumerate(phones)
            ]
            for way in product(*ways) if sum(map(len, ways)) <= len(ways) + _MOST_LONG_VOWELS else [phones]:
                found.setdefault(way, cost)
        return found

    def _hits(self, found: list[_TableMatches]) -> list[Hit]:
        if not (found := [one for one in found if len(one.matches.items)]):
            return []
        matches = np.concatenate([one.as_matches() for one in found])
        best, posteriors = merge_overlapping(matches)
        count = posteriors.sum()
        threshold = self._threshold or min(
            count / (self.seconds / BETA + count * (BETA - 1) / BETA), 1 - 1e-6
        )
        odds = posteriors * (1 - threshold)
        scores = odds / np.maximum(odds + (1 - posteriors) * threshold, 1e-300)
        matched, costs, first = np.empty(len(best), object), np.full(len(best), None), 0
        for one in found:
            is_own = (first <= best) & (best < first + len(one.matches.items))
            if len(items := one.matches.items[best[is_own] - first]):
                matched[is_own] = one.matched(items)
                costs[is_own] = np.where(np.isnan(own := one.costs[items["state"]]), costs[is_own], own)
            first += len(one.matches.items)
        columns = (
            map(self._index.utterances.__getitem__, matches["utterance"][best].tolist()),
            *(matches[name][best].round(3).tolist() for name in ("start", "end")),
            *(column.tolist() for column in (posteriors, scores, matched, costs)),
        )
        return list(map(Hit, *columns))

    @cached_property
    def _default(self) -> Normalizer:
        return Normalizer(max_doubt=1)

    @cached_property
    def _phones(self) -> dict[str, int]:
        return phone_numbers(self._index.vocabulary)

    @cached_property
    def _maker(self) -> ProxyMaker:
        words = [word.phones for word in self._index.vocabulary if word.phones]
        if self._proxies == "phones":
            words = [mora for word in words for mora in atoms_of(word, "morae")]
        return ProxyMaker(dict.fromkeys(words), self._costs, has_cheap_edges=self._proxies == "words")
