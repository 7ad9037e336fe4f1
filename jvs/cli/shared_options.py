"""Giving an option such as --sheet, which names no side, to the sides of a score that it fits."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.transcripts.reader import ReadOptions, open_transcripts

_SAMPLE_ROWS = 500


class SideFiles(NamedTuple):
    name: str
    paths: Sequence[str]
    own: ReadOptions  # from the options that name this side, which win


def share_options(
    shared: Mapping[str, Any], sides: Sequence[SideFiles]
) -> tuple[list[ReadOptions], list[str]]:
    """Each side's options, and notices. One that fits no side goes to all, so that its error is shown."""
    offered = [
        {
            name: value
            for name, value in shared.items()
            if value is not None and getattr(side.own, name) is None
        }
        for side in sides
    ]
    taken = offered
    if all(side.paths for side in sides):
        fitting = [_fitting(side, given) for side, given in zip(sides, offered, strict=True)]
        used = {name for given in fitting for name in given}
        taken = [
            {name: value for name, value in given.items() if name in fits or name not in used}
            for given, fits in zip(offered, fitting, strict=True)
        ]
    notices = [
        option(name, value) + f" does not fit the {side.name}, which were read without it"
        for side, given, kept in zip(sides, offered, taken, strict=True)
        for name, value in given.items()
        if name not in kept
    ]
    return [replace(side.own, **kept) for side, kept in zip(sides, taken, strict=True)], list(notices)


def _fitting(side: SideFiles, given: dict[str, Any]) -> dict[str, Any]:
    """The most of these options with which the side's files can be read; all, if there is no such choice."""
    # A pipe can be read only once.
    if not given or not all(
        path != "-" and (Path(path).is_file() or Path(path).is_dir()) for path in side.paths
    ):
        return given
    choices = (dict(some) for size in range(len(given), -1, -1) for some in combinations(given.items(), size))
    return next(
        (some for some in choices if all(_opens(path, replace(side.own, **some)) for path in side.paths)),
        given,
    )


def _opens(path: str, options: ReadOptions) -> bool:
    try:
        with open_transcripts(path, options) as reader:
            rows = next(iter(reader.batches(_SAMPLE_ROWS)), None)
            return rows is None or Kind.ENCODING not in map(kind_of, rows.problems.values())
    except InputError:
        return False
