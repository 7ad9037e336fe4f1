"""Leaving the sound out of a Parquet table. Hugging Face keeps it in a struct of `bytes` and `path`."""

from collections.abc import Sequence
from typing import Any

_PATH = ".path"
_SOUND_NAMES = ("audio", "wav", "flac", "mp3", "waveform", "speech", "input_values", "input_features")


def columns_without_sound(schema: Any) -> list[str]:
    """The columns of an Arrow schema that are worth reading. A clip's struct gives only `audio.path`."""
    columns = []
    for field in schema:
        kind = str(field.type).partition("<")[0]
        inner = {child.name for child in field.type} if kind == "struct" else set()
        is_bulky = "binary" in kind or "list" in kind
        if inner & {"bytes", "array"}:
            columns += [field.name + _PATH] if "path" in inner else []
        elif not (is_bulky and field.name.lower() in _SOUND_NAMES):
            columns.append(field.name)
    return columns


def naming_column(names: Sequence[str], rows: Sequence[Sequence[str]]) -> str | None:
    """The column of the clips' paths, if each row has its own. Many data sets leave them all empty."""
    for index, name in enumerate(names):
        if name.endswith(_PATH) and len({row[index] for row in rows} - {""}) > len(rows) / 2:
            return name
    return None
