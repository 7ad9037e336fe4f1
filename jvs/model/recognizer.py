"""A user's own recognizer: its words, its n-gram model, and how it writes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from jvs.formats.vocabularies.lexicons import LineStyle
from jvs.jit import Array
from jvs.lm.language_model import LanguageModel, model_arrays, model_from
from jvs.model.lexicon import Lexicon, lexicon_arrays, lexicon_from
from jvs.text.phones import PhoneSet, to_phones

COSTS_PER_LOG10 = 1000
UNTAGGED = 0xFFFF  # an entry's `left`, if its token names none of the parts of speech
# For each word of the lexicon: its id in the n-gram model, and the default dictionary's like word or -1.
WORD_LINKS = [("lm_word", "<i4"), ("twin", "<i4")]


class Conventions(NamedTuple):
    """How the recognizer would write a new word."""

    has_tags: bool = False  # 東京+名詞
    reading_mark: str = ":"  # what comes before the reading in a token; nothing if tokens have none
    is_wide: bool = False  # Latin letters and digits are full-width
    has_digits: bool = True
    has_kanji_numerals: bool = False
    line_style: LineStyle = LineStyle()
    phone_set: PhoneSet = PhoneSet()
    encoding: str = "utf-8"

    def lexicon_line(self, token: str, surface: str, pronunciation: str) -> str:
        has_phones = self.line_style.sounds == "phones"
        sounds = to_phones(pronunciation, self.phone_set) if has_phones else pronunciation
        return self.line_style.line(token, surface, sounds)

    def as_json(self) -> dict[str, Any]:
        nested = {"line_style": self.line_style._asdict(), "phone_set": self.phone_set._asdict()}
        if not self.phone_set.is_mfa:  # so that the model keeps its signature, and earlier releases open it
            del nested["phone_set"]["is_mfa"]
        return self._asdict() | nested


@dataclass(frozen=True)
class Recognizer:
    """A word of `lexicon` is one token with one pronunciation. An entry's `left` is its part of speech."""

    lexicon: Lexicon
    links: Array
    lm: LanguageModel  # without an ARPA file, one that finds everything equally likely
    source: Array  # the lexicon file, as UTF-8
    conventions: Conventions
    has_lm: bool

    def arrays(self) -> dict[str, Array]:
        own = {**lexicon_arrays(self.lexicon), "links": self.links, "source": self.source}
        return _prefixed("own-", own) | _prefixed("lm-", model_arrays(self.lm))


def recognizer_from(arrays: Mapping[str, Array], facts: Mapping[str, Any]) -> Recognizer:
    own, lm = (
        {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}
        for prefix in ("own-", "lm-")
    )
    given = facts["conventions"]
    nested = {"line_style": LineStyle(**given["line_style"]), "phone_set": PhoneSet(**given["phone_set"])}
    conventions = Conventions(**given | nested)
    return Recognizer(
        lexicon_from(own), own["links"], model_from(lm), own["source"], conventions, bool(facts["lm"])
    )


def _prefixed(prefix: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    return {prefix + name: array for name, array in arrays.items()}
