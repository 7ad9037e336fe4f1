"""Index a catalog, and search it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from jvs.errors import InputError
from jvs.formats.array_folder import check_replaceable
from jvs.formats.lines import TextInput
from jvs.formats.rows_out import tsv_bytes
from jvs.formats.streams import StrPath, open_input, open_output
from jvs.formats.transcripts import ReadOptions, Transcript, TranscriptBatch, open_transcripts
from jvs.jobs.kws import IndexSummary
from jvs.jobs.paths import check_distinct, check_outside
from jvs.progress import report_progress
from jvs.search.catalog import KIND, Catalog, save_catalog
from jvs.units.inventory import load_inventory

_COLUMNS = ("query", "rank", "id", "text", "score")


@dataclass(frozen=True)
class CatalogSummary:
    """`one_call` is the share of the `answered` queries with a right item among their results."""

    queries: int
    answered: int
    one_call: float | None
    notices: list[str] = field(default_factory=list)


def index_catalog(
    items: StrPath, output: StrPath, *, units: StrPath | None = None, read_options: ReadOptions | None = None
) -> IndexSummary:
    """Do what `jvs catalog index` does."""
    check_replaceable(Path(output), KIND)
    check_distinct([items, units], {})
    inventory, seen = load_inventory(units) if units else None, Counter[str]()
    with open_transcripts(items, read_options or ReadOptions()) as reader:

        def batches() -> Iterator[TranscriptBatch]:
            for rows in reader.batches():
                report_progress("Indexing", reader.fraction_read(), len(seen))
                seen.update(rows.ids)
                rows.extras.clear()
                yield rows

        count, empty = save_catalog(batches(), inventory, Path(output))
    notices = list(reader.notices)
    if empty:
        notices.append(
            f"Items with nothing to say, which cannot be found: {len(empty):,} (such as {empty[0]})"
        )
    if len(seen) < count:
        notices.append(
            f"Some items share an id (such as {seen.most_common(1)[0][0]}), and each is found on its own"
        )
    return IndexSummary(count, dict.fromkeys(empty, "it has nothing to say, or its row is unusable"), notices)


def search_catalog(
    index: StrPath,
    queries: StrPath,
    output: StrPath = "-",
    *,
    top: int = 7,
    nbest: int = 7,
    answers: StrPath | None = None,
    read_options: ReadOptions | None = None,
) -> CatalogSummary:
    """Do what `jvs catalog search` does. Rows with one id are one query, of which `nbest` rows are used."""
    if nbest < 1:
        raise InputError(f"an N-best list holds at least one result, not {nbest}")
    check_distinct([queries, answers], {"--output": output})
    check_outside([output], index, "the index")
    catalog, right, lists = (
        Catalog(index),
        _read_answers(answers) if answers else {},
        dict[str, list[Transcript]](),
    )
    with open_transcripts(queries, read_options or ReadOptions()) as reader:
        for row in (row for batch in reader.batches() for row in batch):
            lists.setdefault(row.id or "", []).append(row)
            if not answers and row.extras.get("answer"):
                right.setdefault(row.id or "", set()).add(str(row.extras["answer"]).strip())
    notices, found = (
        reader.notices
        + [f"Query {row.id}: {row.problem}" for rows in lists.values() for row in rows if row.problem],
        0,
    )
    if answers and right.keys().isdisjoint(lists):
        raise InputError(
            "none of its lines starts with the id of a query; write that, and then the item's id", answers
        )
    if lost := right.keys() - lists.keys():
        notices.append(f"Answers without a query count as misses: {len(lost):,} (such as {min(lost)})")
    with open_output(output) as stream:
        stream.write(tsv_bytes([[name] for name in _COLUMNS]))
        for done, (name, rows) in enumerate(lists.items()):
            report_progress("Searching", done / len(lists), done, is_writing=output == "-")
            matches = catalog.search(rows[:nbest], top=top)
            found += any(match.id in right.get(name, ()) for match in matches)
            cells = [
                (name, str(rank), *match[:2], f"{match.score:.4f}") for rank, match in enumerate(matches, 1)
            ]
            stream.write(tsv_bytes(list(zip(*cells or [(name, "", "", "", "")], strict=True))))
    return CatalogSummary(len(lists), len(right), found / len(right) if right else None, notices)


def _read_answers(path: StrPath) -> dict[str, set[str]]:
    right: dict[str, set[str]] = {}
    with open_input(path) as stream:
        for number, line in TextInput(stream).numbered_lines():
            cells = re.split("\t" if "\t" in line else "," if "," in line else " +", line.strip())
            query, *items = (cell.strip(' "') for cell in cells)
            if not any(items):
                raise InputError("a line has a query's id, and then those of its right items", path, number)
            if right or query.lower() not in ("id", "query"):
                right.setdefault(query, set()).update(filter(None, items))
    return right
