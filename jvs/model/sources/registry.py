"""The list of dictionaries. To add one, write a module with a `Source`, and name it here."""

from collections.abc import Iterator
from importlib import import_module

from jvs.model.sources.source import IsWanted, Source, SourceWord

# The first gives the connection matrix. Where two have one word, the cheaper entry names it.
_MODULES = ("unidic",)


def sources() -> list[Source]:
    return [import_module(f"{__package__}.{name}").SOURCE for name in _MODULES]


def read_words(is_wanted: IsWanted | None = None) -> Iterator[SourceWord]:
    for source in sources():
        yield from source.read(is_wanted)
