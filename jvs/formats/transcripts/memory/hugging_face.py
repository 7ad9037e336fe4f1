"""Hugging Face datasets, read in their own order and without touching their audio."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from jvs.formats.transcripts.memory.cells import RowsError, is_a
from jvs.formats.transcripts.memory.frames import (
    CHUNK_ROWS,
    Chunk,
    Frame,
    holds_nested,
    is_plain_feature,
    mapping_frame,
)


def dataset_frame(dataset: Any) -> Frame | None:
    """None if only its rows can show its columns. Other columns are dropped before anything is decoded."""
    if not dataset.features:
        return None
    names, is_stream = list(dataset.features), is_a(dataset, "datasets", "IterableDataset")
    if not is_stream and dataset.format["type"] == "custom":
        _refuse_media(dataset)
        return None
    if not is_stream and not dataset.format["output_all_columns"]:
        names = [name for name in names if name in dataset.format["columns"]]

    def read(positions: Sequence[int]) -> Iterator[Chunk]:
        wanted = [names[at] for at in positions]
        chosen = dataset.with_format(None).select_columns(wanted)
        for batch in (_in_same_epoch(chosen, dataset) if is_stream else chosen).iter(CHUNK_ROWS):
            yield [batch[name] for name in wanted]

    nested = {at for at, name in enumerate(names) if not is_plain_feature(dataset.features[name])}
    return Frame(names, nested, read)


def _is_media(feature: Any) -> bool:
    return bool(getattr(feature, "decode", False))


def _refuse_media(dataset: Any) -> None:
    if media := [name for name, feature in dataset.features.items() if _is_media(feature)]:
        raise RowsError(
            f"this dataset's transform would decode the column {media[0]!r}; "
            "remove that column, or give dataset.with_format(None) to read the texts as they are stored"
        )


def _in_same_epoch(stream: Any, original: Any) -> Any:
    """The epoch decides the order of a shuffled stream, and its copies forget it."""
    stream.set_epoch(original.epoch)
    return stream


def dataset_records(dataset: Any) -> Iterable[Any]:
    """Of a dataset that gave no Frame."""
    if is_a(dataset, "datasets", "IterableDataset"):
        dataset = _in_same_epoch(dataset.with_format(None), dataset)
    return (record for record in dataset)


def dataset_column(column: Any) -> Iterable[Any]:
    source, name = column.source, column.column_name
    if not is_a(source, "datasets", "Dataset", "IterableDataset"):
        return (cell for cell in column)
    if _is_media((source.features or {}).get(name)):
        raise RowsError(f"the column {name!r} holds no sentences; give the column of texts")
    if is_a(source, "datasets", "IterableDataset"):
        chosen = _in_same_epoch(source.with_format(None).select_columns([name]), source)
    elif source.format["type"] == "custom":
        return (cell for cell in column)
    else:
        chosen = source.with_format(None).select_columns([name])
    return chain.from_iterable(batch[name] for batch in chosen.iter(CHUNK_ROWS))


def lazy_frame(batch: Any) -> Frame:
    """Of what `map` passes, where a column is decoded when it is first looked at."""
    names = list(batch)

    def read(positions: Sequence[int]) -> Iterator[Chunk]:
        return mapping_frame({names[at]: batch[names[at]] for at in positions}).read(range(len(positions)))

    def is_nested(name: str) -> bool:
        if name in batch.keys_to_format:
            return holds_nested(batch.pa_table[name])
        return isinstance(batch[name], Iterable) and holds_nested(batch[name])

    return Frame(names, {at for at, name in enumerate(names) if is_nested(name)}, read)
