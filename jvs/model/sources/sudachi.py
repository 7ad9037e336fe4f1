"""SudachiDict-core: names, addresses, compounds and Latin words, with UniDic's contexts."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from jvs.errors import ModelError
from jvs.model.sources.source import (
    IsWanted,
    Source,
    SourceWord,
    cleaned_reading,
    cleaned_surface,
    package_folder,
)
from jvs.progress import report_progress

_VERSION = "20261015"
_ENTRIES = 1_640_000
# Its verbs and adjectives are UniDic's, in all their forms, and it reads every symbol as キゴウ.
_LEFT_OUT = ("動詞", "形容詞", "助動詞", "助詞", "補助記号", "記号", "空白")
# An address is listed again without its prefecture, and the prefecture is a word of its own.
_HAS_PREFECTURE = re.compile("(?:北海道|東京都|大阪府|京都府|...?県)..").match
_BLOCK = b"\x07Entries"
_HEADER_BYTES = 4096


def read_sudachi(is_wanted: IsWanted | None = None) -> Iterator[SourceWord]:
    path = package_folder("sudachidict_core", "sudachidict-core", _VERSION) / "resources" / "system.dic"
    import sudachipy

    dictionary, numbers = sudachipy.Dictionary(dict=str(path)), _entry_numbers(path)
    name_of = cache(lambda number: "-".join(dictionary.pos_of(number)[:4]))
    for count, entry in enumerate(dictionary.entries()):
        if not count % 16384:
            report_progress("Reading SudachiDict", count / _ENTRIES)
        part_of_speech = name_of(entry.part_of_speech_id())
        if part_of_speech.startswith(_LEFT_OUT):
            continue
        surface = entry.surface()
        if (is_wanted and not is_wanted(surface, part_of_speech, "")) or (
            "地名" in part_of_speech and _HAS_PREFECTURE(surface)
        ):
            continue
        at = 4 * entry.word_id()
        left, right, cost, number = numbers[at : at + 4]
        if number != entry.part_of_speech_id():
            raise ModelError(f"{path} is not laid out as jvs expects; reinstall sudachidict-core")
        if left >= 0:  # the others are only parts of longer entries
            kana = cleaned_reading(entry.reading_form())
            yield SourceWord(
                cleaned_surface(surface), kana, kana, part_of_speech, cost=cost, left=left, right=right
            )


def _entry_numbers(path: Path) -> memoryview:
    """An entry begins with its contexts, its cost and its part of speech. SudachiPy shows only the last.

    The file's header lists its blocks: a name, then an offset at seven bits a byte. A word's id is its
    entry's place in the block, in units of eight bytes.
    """
    data = np.memmap(path, np.uint8, "r")
    _, _, after_name = data[:_HEADER_BYTES].tobytes().partition(_BLOCK)
    offset = 0
    for place, byte in enumerate(after_name):
        offset |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            break
    return data[offset : len(data) // 2 * 2].view("<i2").data


SOURCE = Source(f"sudachidict-core {_VERSION}", read_sudachi)
