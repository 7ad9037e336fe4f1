"""Finding the reference's recording for a name that another file gives it."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping

from jvs.errors import InputError
from jvs.formats.corrections.resaving import id_key
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.cell_guard import unguarded
from jvs.formats.tables.shapes import audio_name, is_audio_path
from jvs.search.fields import channel_of

_WITH_CHANNEL = re.compile(r"(.+)[-_]([0-9A-Za-z]{1,2})").fullmatch
_EXTENSION = re.compile(r"\.[A-Za-z][0-9A-Za-z]{0,4}$")


def _without_extension(name: str) -> str:
    return (name.rpartition(".")[0] if is_audio_path(name) else name).replace("\\", "/")


def _last_folder(name: str) -> str:
    return "/".join(_without_extension(name).split("/")[-2:])


_KEYS: tuple[Callable[[str], str], ...] = (str, _without_extension, _last_folder, audio_name)


class Recordings:
    """A name may differ by its folders and its extension, or by the zeros that a spreadsheet dropped."""

    def __init__(self, channels: Mapping[str, Collection[str]]) -> None:
        self._channels = channels
        self._by_key = [_grouped(channels, key) for key in _KEYS]
        self._by_number = _grouped(channels, id_key)

    def of_hits(self, names: Collection[str], path: StrPath) -> dict[str, tuple[str, str]]:
        """The recording of each name that has one, and the channel if the name shows it, as `call-2` does."""
        found = {}
        for name in sorted(names):
            if recording := self._named(name, path) or self._numbered(name, names, path):
                found[name] = recording, ""
            elif side := self._side(name, path):
                found[name] = side
        return found

    def of_audio(self, name: str, path: StrPath) -> str:
        """An ecf names audio files, of any extension. One that the reference lacks gets a short name."""
        short = audio_name(name)
        return self._named(name, path) or self._named(_EXTENSION.sub("", short), path) or short

    def namesakes(self, name: str) -> list[str]:
        """The recordings whose names a spreadsheet would turn into this one."""
        return self._by_number.get(name, [])

    def _named(self, name: str, path: StrPath) -> str | None:
        tables = zip(_KEYS, self._by_key, strict=True)
        return _only(next(filter(None, (table.get(key(name)) for key, table in tables)), []), name, path)

    def _side(self, name: str, path: StrPath) -> tuple[str, str] | None:
        if (parts := _WITH_CHANNEL(audio_name(name))) and (recording := self._named(parts[1], path)):
            channel = channel_of(parts[2])
            return (recording, channel) if channel in self._channels[recording] else None
        return None

    def _numbered(self, name: str, given: Collection[str], path: StrPath) -> str | None:
        return _only(
            [one for one in self._by_number.get(id_key(unguarded(name)), []) if one not in given], name, path
        )


def _grouped(names: Iterable[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return groups


def _only(recordings: list[str], name: str, path: StrPath) -> str | None:
    if len(recordings) > 1:
        cause = f"{name!r} could be the reference's {recordings[0]!r} or {recordings[1]!r}"
        raise InputError(cause + "; write the names in full, as the reference does", path)
    return recordings[0] if recordings else None
