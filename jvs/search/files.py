"""Reading keyword lists and writing hits, as tables and as NIST's XML."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from jvs.errors import InputError, Message
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.transcripts.detection import path_format
from jvs.formats.transcripts.reader import ReadOptions, Rows, open_transcripts, path_of, transcripts_in
from jvs.search.spotting import Hit
from jvs.search.xml_records import Record, is_xml, records

SYSTEM = "jvs"
COLUMNS = (
    "id",
    "keyword",
    "vocabulary",
    "utterance",
    "start",
    "end",
    "posterior",
    "score",
    "decision",
    "heard",
    "proxy_cost",
    "searched_seconds",
)


class Keyword(NamedTuple):
    id: str
    text: str
    reading: str = ""
    is_oov: bool | None = None
    has_case: bool = False  # whether capitals must agree with the reference's


def read_keywords(path: StrPath | Rows, options: ReadOptions) -> tuple[list[Keyword], list[str]]:
    """Also returns notices."""
    with ExitStack() as files:
        stream = None if path_of(path) is None or path_format(path) else files.enter_context(open_input(path))
        if stream and is_xml(stream):
            keywords, notices = _read_kwlist(stream, options.encoding), list[str]()
        else:
            reader = files.enter_context(
                transcripts_in(stream, options) if stream else open_transcripts(path, options)
            )
            rows = [row for batch in reader.batches() for row in batch]
            keywords = [Keyword(row.id or "", row.text, row.reading) for row in rows]
            notices = reader.notices + [
                Message(f"Keyword {row.id}: ", row.problem) for row in rows if row.problem
            ]
    if not keywords or len({keyword.id for keyword in keywords}) < len(keywords):
        raise InputError("give at least one keyword, and each its own id", path_of(path))
    return keywords, notices


def hit_rows(keyword: Keyword, hits: Sequence[Hit], seconds: float) -> bytes:
    """A keyword without hits has one row without an utterance, so that it is counted."""
    rows = [
        (
            hit.utterance,
            f"{hit.start:.2f}",
            f"{hit.end:.2f}",
            f"{hit.posterior:.6g}",
            f"{hit.score:.6g}",
            _decision(hit),
            hit.heard,
            "" if hit.proxy_cost is None else f"{hit.proxy_cost:.2f}",
        )
        for hit in hits
    ]
    head = keyword.id, keyword.text, "OOV" if keyword.is_oov else "IV"
    return tsv_bytes(
        list(zip(*((*head, *row, f"{seconds:.2f}") for row in rows or [("",) * 8]), strict=True))
    )


def kwslist_lines(results: Iterator[tuple[Keyword, list[Hit]]], keyword_file: str) -> Iterator[str]:
    """The search times are 0, so that the same input gives the same bytes."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield f'<kwslist kwlist_filename={quoteattr(keyword_file)} language="japanese" system_id="{SYSTEM}">\n'
    for keyword, hits in results:
        name, unknown = quoteattr(keyword.id), int(bool(keyword.is_oov))
        yield f'  <detected_kwlist kwid={name} search_time="0" oov_count="{unknown}">\n'
        for hit in hits:
            place = f'file={quoteattr(hit.utterance)} channel="1"'
            place += f' tbeg="{hit.start:.2f}" dur="{hit.end - hit.start:.2f}"'
            yield f'    <kw {place} score="{hit.score:.6g}" decision="{_decision(hit)}"/>\n'
        yield "  </detected_kwlist>\n"
    yield "</kwslist>\n"


def _read_kwlist(stream: ByteInput, encoding: str | None) -> list[Keyword]:
    keywords, has_case = dict[str, Keyword](), False
    waiting: Record | None = None  # the <kw> whose text is yet to come
    for one in records(stream, ("kwlist", "kw", "kwtext"), encoding):
        if one.tag == "kwlist":
            if (rule := one.get("compareNormalize", "lowercase")) not in ("", "lowercase"):
                raise one.error(f'there is no compareNormalize {rule[:30]!r}; write "lowercase" or ""')
            has_case = not rule
        elif one.tag == "kw":
            if waiting:
                break
            if (waiting := one).get("kwid") in keywords:
                raise one.error(f"{one.get('kwid')} is there twice; give each keyword its own id")
        elif waiting is None:
            raise one.error("a <kw> has a second <kwtext>; give each a <kw> of its own")
        else:
            name, waiting = waiting.get("kwid"), None
            keywords[name] = Keyword(name, one.text.strip(), has_case=has_case)
    if waiting:
        raise waiting.error("a <kw> lacks its <kwtext>; mend it")
    return list(keywords.values())


def _decision(hit: Hit) -> str:
    return "YES" if hit.is_accepted else "NO"
