"""Normalize a DataFrame."""

from collections.abc import Iterator

from jvs.cluster import session
from jvs.cluster.session import Frame
from jvs.cluster.shipping import ship, unpacked
from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.column_names import best_named
from jvs.formats.transcripts.parquet import ArrowBatch, arrow, cells_of, string_batch
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.normalization.output.columns import RESULT_COLUMNS, result_columns
from jvs.normalization.records import MAX_DOUBT
from jvs.normalization.styles import FIELDS


def normalize(
    frame: Frame,
    *,
    text_column: str = "text",
    reading_column: str | None = None,
    model: StrPath | None = None,
    large_kana: bool = False,
    max_doubt: float = MAX_DOUBT,
    with_doubt: bool = False,
) -> Frame:
    """Normalize the rows of a Spark DataFrame, on its executors.

    Args:
        frame: The DataFrame.
        text_column: The name of the column of texts.
        reading_column: That of the readings. By default it is found by its name, and there may be none.
        model: A folder made by `build_model`, or None for the default model.
        large_kana: Accept readings without small kana, as in トウキヨウ.
        max_doubt: Flag a row whose reading is a slip with a higher probability than this. 1 turns the check
            off.
        with_doubt: Also add the column `doubt`, of doubles.

    Returns:
        The DataFrame with the columns `status`, `words`, `tokens` and `reason` added.

    Raises:
        InputError: A column is missing, two could be the reading, or the frame already has a column of the
            results.
        ModelError: The model is missing, damaged, or from a later release.
    """
    from pyspark.sql.types import DoubleType, StringType, StructField, StructType

    named = [
        frame.columns[at] for at in best_named("reading", frame.columns) if frame.columns[at] != text_column
    ]
    if len(named) > 1 and not reading_column:
        raise InputError(f"both {named[0]!r} and {named[1]!r} could be the reading; give reading_column")
    reading_column = reading_column or next(iter(named), None)
    if lacking := {text_column, reading_column} - {None, *frame.columns}:
        raise InputError(f"there is no column {lacking.pop()!r}; name one of {', '.join(frame.columns)}")
    fields = [StructField(name, StringType()) for name in RESULT_COLUMNS]
    if with_doubt:
        fields.append(StructField("doubt", DoubleType()))
    names = [field.name for field in fields]
    if taken := sorted({*names} & {*map(str.casefold, frame.columns)}):
        raise InputError(f"the frame already has a column {taken[0]!r}; rename or drop it")
    shipped = ship(frame.sparkSession, model, large_kana=large_kana, max_doubt=max_doubt)

    def work(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        for batch in batches:
            texts, readings = (
                cells_of(batch.column(name)) if name else [""] * len(batch)
                for name in (text_column, reading_column)
            )
            results = unpacked(shipped).normalize(TranscriptBatch([""] * len(batch), texts, readings), FIELDS)
            added = string_batch(result_columns(results)).columns
            if with_doubt:
                added.append(arrow().array(results.doubts, arrow().float64()))
            yield arrow().record_batch([*batch.columns, *added], names=[*batch.schema.names, *names])

    return session.map_arrow(frame, work, StructType([*frame.schema, *fields]))
