"""Index a catalog, and search it."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from jvs.errors import InputError, Message, option
from jvs.formats.files.array_folder import check_replaceable
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.reader import (
    ReadOptions,
    Rows,
    Transcript,
    TranscriptBatch,
    open_transcripts,
    path_of,
)
from jvs.jobs.kws import IndexSummary
from jvs.jobs.paths import check_distinct, check_outside
from jvs.progress import report_progress
from jvs.search.catalog import KIND, Catalog, save_catalog
from jvs.units.inventory import load_inventory

_COLUMNS = ("query", "rank", "id", "text", "score")
_IS_HEADER = re.compile("(?i)(query|utt|utterance|q|クエリ)?[_ -]?(id)?").fullmatch


@dataclass(frozen=True)
class CatalogSummary:
    """What `search_catalog` found.

    Attributes:
        queries: How many queries there were.
        answered: How many queries have their right items given.
        one_call: The share of those with a right item among their results, or None if there are none.
        notices: Remarks for the user, which the command prints on standard error.
    """

    queries: int
    answered: int
    one_call: float | None
    notices: list[str] = field(default_factory=list)


def index_catalog(
    items: StrPath | Rows,
    output: StrPath,
    *,
    units: StrPath | None = None,
    read_options: ReadOptions | None = None,
) -> IndexSummary:
    """Index items such as titles or places, as `jvs catalog index` does.

    Args:
        items: Texts, perhaps with ids and readings, in a file or a table in memory.
        output: The folder to write.
        units: An inventory made by `learn_units`, to match items by their sound. By default they are matched
            by the spellings of their words.
        read_options: How to read the items, where that is not detected.

    Returns:
        An `IndexSummary`. An item with nothing to say is among its `faults`.

    Raises:
        InputError: The items cannot be read, or there are none.
        ModelError: The inventory is damaged, of another kind, or from a later release.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    check_replaceable(Path(output), KIND)
    check_distinct([path_of(items), units], {})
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
    if reader.has_readings and not units:
        notices.append(
            "Words are matched by their spelling; with " + option("units") + ", the readings are used"
        )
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
    queries: StrPath | Rows,
    output: StrPath = "-",
    *,
    top: int = 7,
    nbest: int = 7,
    answers: StrPath | None = None,
    read_options: ReadOptions | None = None,
) -> CatalogSummary:
    """Write the best items for each query, as `jvs catalog search` does.

    To get the matches in memory, use `Catalog`.

    Args:
        index: A folder made by `index_catalog`.
        queries: Texts or N-best lists, in a file or a table in memory. Rows with one id are one query.
        output: The TSV file, or "-" for standard output.
        top: How many items to write for each query.
        nbest: How many rows of each query to use.
        answers: A file with each query's id and its right items, or TREC's qrels. Default: the queries'
            column `answer`.
        read_options: How to read the queries, where that is not detected.

    Returns:
        A `CatalogSummary`.

    Raises:
        InputError: The queries or the answers cannot be read, or `top` or `nbest` is below 1.
        ModelError: The index is missing, damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    if nbest < 1:
        raise InputError(f"an N-best list holds at least one result, not {nbest}")
    check_distinct([path_of(queries), answers], {option("output"): output})
    check_outside([output], index, "the index")
    catalog, lists = Catalog(index), dict[str, list[Transcript]]()
    with open_transcripts(queries, read_options or ReadOptions()) as reader:
        for row in (row for batch in reader.batches() for row in batch):
            lists.setdefault(row.id or "", []).append(row)
    notices, found = list(reader.notices), 0
    notices += [
        Message(f"Query {row.id}: ", row.problem) for rows in lists.values() for row in rows if row.problem
    ]
    right = _read_answers(answers, lists) if answers else _answers_in(lists)
    if unknown := sorted(name for name, items in right.items() if items.isdisjoint(catalog._ids)):
        notices.append(f"Queries whose answers are no item's id: {len(unknown):,} (such as {unknown[0]})")
    if lost := right.keys() - lists.keys():
        notices.append(f"Answers without a query count as misses: {len(lost):,} (such as {min(lost)})")
    with open_output(output) as stream:
        stream.write(tsv_bytes([[name] for name in _COLUMNS]))
        for done, (name, rows) in enumerate(lists.items()):
            report_progress("Searching", done / len(lists), done, is_writing=output == "-")
            matches = catalog.search(sorted(rows, key=_rank)[:nbest], top=top)
            found += any(match.id in right.get(name, ()) for match in matches)
            cells = [
                (name, str(rank), *match[:2], f"{match.score:.4f}") for rank, match in enumerate(matches, 1)
            ]
            stream.write(tsv_bytes(list(zip(*cells or [(name, "", "", "", "")], strict=True))))
    return CatalogSummary(len(lists), len(right), found / len(right) if right else None, notices)


def _rank(row: Transcript) -> int:
    rank = str(row.extras.get("rank", "")).strip()
    return int(rank) if rank.isdecimal() else 0


def _answers_in(lists: Mapping[str, list[Transcript]]) -> dict[str, set[str]]:
    cells = {
        name: {str(row.extras.get("answer") or "").strip() for row in rows} - {""}
        for name, rows in lists.items()
    }
    return {name: own.union(*(re.split("[, ]+", cell) for cell in own)) for name, own in cells.items() if own}


def _read_answers(path: StrPath, queries: Collection[str]) -> dict[str, set[str]]:
    """A query may be named without its audio's folder and extension."""
    rows, names = [], {audio_name(name): name for name in queries} | {name: name for name in queries}
    with open_input(path) as stream:
        for number, line in TextInput(stream).numbered_lines():
            cells = re.split("\t" if "\t" in line else "," if "," in line else " +", line.strip())
            rows.append([cell.strip(' "') for cell in cells])
            if not any(rows[-1][1:]):
                raise InputError("a line has a query's id, and then those of its right items", path, number)
    if rows and rows[0][0] not in names and _IS_HEADER(rows[0][0]):
        del rows[0]
    if all(len(row) == 4 and row[1] in ("0", "Q0") and row[3].removeprefix("-").isdecimal() for row in rows):
        rows = [[query, item] for query, _, item, relevance in rows if int(relevance) > 0]  # TREC's qrels
    right: dict[str, set[str]] = {}
    for query, *items in rows:
        right.setdefault(names.get(query, query), set()).update(filter(None, items))
    if right.keys().isdisjoint(queries):
        raise InputError(
            "none of its lines starts with the id of a query; write that, and then the item's id", path
        )
    return right
