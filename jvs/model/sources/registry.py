"""The list of dictionaries. To add one, write a module with a `Source`, and name it in `_EVIDENCE`."""

from collections.abc import Iterator
from importlib import import_module

from jvs.model.sources.source import IsWanted, Source, SourceWord

# Its short units are the words. It also gives the connection costs, and feeds the rules and the respellings.
_WORDS = "unidic"
# These say how words and longer phrases are read. Where two list one phrase, the earlier gives its cost.
# The learned weights know each by its place, so add to the end. There is room for four.
_EVIDENCE = ("sudachi", "open_jtalk")


def word_source() -> Source:
    return _source(_WORDS)


def evidence_sources() -> list[Source]:
    return list(map(_source, _EVIDENCE))


def read_words(is_wanted: IsWanted | None = None) -> Iterator[SourceWord]:
    return word_source().read(is_wanted)


def _source(name: str) -> Source:
    return import_module(f"{__package__}.{name}").SOURCE  # type: ignore[no-any-return]
