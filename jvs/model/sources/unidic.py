"""UniDic, from the package unidic-lite. Its short units are jvs's words."""

from collections.abc import Iterator
from pathlib import Path

from jvs.errors import ModelError
from jvs.jit import Array
from jvs.model.sources.mecab import read_connections, read_dictionary
from jvs.model.sources.source import IsWanted, Source, SourceWord, cleaned_reading, cleaned_surface
from jvs.progress import report_progress

_ENTRIES = 756264


def read_unidic(is_wanted: IsWanted | None = None) -> Iterator[SourceWord]:
    for count, (surface, left, right, cost, features) in enumerate(read_dictionary(_folder() / "sys.dic")):
        if not count % 16384:
            report_progress("Reading unidic-lite", count / _ENTRIES)
        part_of_speech, lemma = "-".join(features[:3]), features[7]
        if is_wanted and not is_wanted(surface, part_of_speech, lemma):
            continue
        kana, pronunciation = cleaned_reading(features[17]), cleaned_reading(features[9])
        yield SourceWord(
            cleaned_surface(surface).replace(" ", "") or surface,
            kana,
            pronunciation or kana,
            part_of_speech,
            lemma,
            features[6],
            features[5],
            cost,
            left,
            right,
        )
    report_progress("Indexing", None)


def connection_matrix() -> Array:
    return read_connections(_folder() / "matrix.bin")


def describe_contexts() -> list[tuple[str, str]]:
    """The part of speech and the stratum (和, 漢 and others) of each left context."""
    lines = (_folder() / "left-id.def").read_text(encoding="utf-8").splitlines()
    return [
        ("-".join(fields[:4]), fields[-1]) for fields in (line.partition(" ")[2].split(",") for line in lines)
    ]


def _folder() -> Path:
    try:
        import unidic_lite
    except ImportError as error:
        raise ModelError("the default model needs unidic-lite: pip install unidic-lite") from error
    return Path(unidic_lite.DICDIR)


SOURCE = Source("unidic-lite 1.0.8", read_unidic)
