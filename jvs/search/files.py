"""Keyword lists and hits, as TSV and as NIST's XML, and NIST's ecf."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from jvs.errors import InputError, Message
from jvs.formats.files.encodings import is_valid
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.detection import path_format
from jvs.formats.transcripts.reader import ReadOptions, Rows, open_transcripts, path_of, transcripts_in
from jvs.search.spotting import Hit
from jvs.search.values import Detection, Span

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
_HEAD_BYTES = 1 << 14
_DECLARED_ENCODING = re.compile(r"""<\?xml[^>]*encoding=["']([\w-]+)""").match


class Keyword(NamedTuple):
    id: str
    text: str
    reading: str = ""
    is_oov: bool | None = None


class HitList(NamedTuple):
    keywords: dict[str, Keyword]
    detections: dict[str, list[Detection]]
    seconds: float | None = None
    keyword_file: Path | None = None


class Excerpts(NamedTuple):
    """The speech that is scored. Without `spans`, all of it is."""

    seconds: float
    spans: dict[str, list[Span]]

    def has(self, utterance: str, time: float | None) -> bool:
        own = self.spans.get(audio_name(utterance), ())
        return not self.spans or any(time is None or start <= time <= end for start, end in own)


def read_keywords(path: StrPath | Rows, options: ReadOptions) -> tuple[list[Keyword], list[str]]:
    """Also returns notices."""
    with ExitStack() as files:
        stream = None if path_of(path) is None or path_format(path) else files.enter_context(open_input(path))
        if stream and _is_xml(stream):
            found = _parsed(stream, "kwlist", options.encoding).iter("kw")
            keywords = [Keyword(_given(kw, "kwid", path), kw.findtext("kwtext", "").strip()) for kw in found]
            notices = []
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
    yield f'<kwslist kwlist_filename={quoteattr(keyword_file)} language="japanese" system_id="jvs">\n'
    for keyword, hits in results:
        name, unknown = quoteattr(keyword.id), int(bool(keyword.is_oov))
        yield f'  <detected_kwlist kwid={name} search_time="0" oov_count="{unknown}">\n'
        for hit in hits:
            place = f'file={quoteattr(hit.utterance)} channel="1"'
            place += f' tbeg="{hit.start:.2f}" dur="{hit.end - hit.start:.2f}"'
            yield f'    <kw {place} score="{hit.score:.6g}" decision="{_decision(hit)}"/>\n'
        yield "  </detected_kwlist>\n"
    yield "</kwslist>\n"


def read_hits(path: StrPath) -> HitList:
    hits, seconds = HitList({}, {}), None
    with open_input(path) as stream:
        if _is_xml(stream):
            return _read_kwslist(_parsed(stream, "kwslist"), path)
        lines = TextInput(stream).numbered_lines()
        header = next(lines, (0, ""))[1].split("\t")
        if lacking := [
            name for name in ("id", "keyword", "utterance", "score", "decision") if name not in header
        ]:
            raise InputError(
                f"there is no column {lacking[0]}; give what `jvs kws search` wrote, or a kwslist", path
            )
        for number, line in lines:
            row = dict.fromkeys(COLUMNS, "") | dict(zip(header, line.split("\t"), strict=False))
            hits.keywords[row["id"]] = Keyword(
                row["id"], row["keyword"], "", {"OOV": True, "IV": False}.get(row["vocabulary"])
            )
            seconds = number_in(row["searched_seconds"], path, number) if row["searched_seconds"] else seconds
            if row["utterance"]:
                start, end, score = (
                    number_in(cell, path, number)
                    for cell in (row["start"] or "0", row["end"] or "0", row["score"])
                )
                hits.detections.setdefault(row["id"], []).append(
                    _detection(row["utterance"], start, end, score, row["decision"], path)
                )
    return hits._replace(seconds=seconds)


def read_ecf(path: StrPath) -> Excerpts:
    """Each side of a split conversation counts half."""
    seconds, spans = 0.0, dict[str, list[Span]]()
    with open_input(path) as stream:
        for one in _parsed(stream, "ecf").iter("excerpt"):
            start, length = number_in(one.get("tbeg", "0"), path), number_in(_given(one, "dur", path), path)
            seconds += length / (1 + (one.get("source_type") == "splitcts"))
            if name := one.get("audio_filename"):
                spans.setdefault(audio_name(name), []).append((start, start + length))
    return Excerpts(seconds, spans)


def head_of(stream: ByteInput) -> str:
    """Its first bytes, of which only the ASCII is right, whatever the encoding."""
    return (
        stream.peek(_HEAD_BYTES)
        .replace(b"\0", b"")
        .lstrip(b"\xef\xbb\xbf\xff\xfe")
        .decode("ascii", "replace")
    )


def number_in(text: str, path: StrPath, line: int | None = None) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"{text[:30]!r} should be a number; mend it", path, line)


def _read_kwslist(root: Element, path: StrPath) -> HitList:
    hits = HitList({}, {}, None, Path(path).parent / root.get("kwlist_filename", ""))
    for listed in root.iter("detected_kwlist"):
        name, unknown = _given(listed, "kwid", path), listed.get("oov_count", "")
        hits.keywords[name] = Keyword(name, "", "", unknown != "0" if unknown.isdecimal() else None)
        for hit in listed.iter("kw"):
            start, length, score = (
                number_in(_given(hit, key, path), path) for key in ("tbeg", "dur", "score")
            )
            found = _detection(
                _given(hit, "file", path), start, start + length, score, _given(hit, "decision", path), path
            )
            hits.detections.setdefault(name, []).append(found)
    return hits


def _detection(
    utterance: str, start: float, end: float, score: float, decision: str, path: StrPath
) -> Detection:
    if decision.upper() not in ("YES", "NO"):
        raise InputError(f"a decision is YES or NO, not {decision[:30]!r}", path)
    return Detection(utterance, (start + end) / 2 if end else None, score, decision.upper() == "YES")


def _decision(hit: Hit) -> str:
    return "YES" if hit.is_accepted else "NO"


def _is_xml(stream: ByteInput) -> bool:
    return head_of(stream).lstrip().startswith(("<?xml", "<!", "<kw"))


def _parsed(stream: ByteInput, root: str, encoding: str | None = None) -> Element:
    path, declared = stream.path, _DECLARED_ENCODING(head_of(stream).lstrip())
    # An editor that saves as UTF-8 leaves the declaration as it was.
    if declared and not encoding and not is_valid(stream.peek(_HEAD_BYTES).rpartition(b">")[0], "utf-8"):
        encoding = declared[1] if declared[1].lower().startswith(("euc", "shift")) else None

    def refuse(*_: object) -> None:
        raise InputError(
            "it declares an entity, and jvs expands none; write the text out", path, parser.CurrentLineNumber
        )

    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = (
        builder.start,
        builder.end,
        builder.data,
    )
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(b"".join(chunk for _, chunk in TextInput(stream, encoding).utf8_chunks()).lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(
            f"the XML is damaged or cut short ({expat.ErrorString(error.code)})", path, error.lineno
        ) from None
    if (element := builder.close()).tag != root:
        raise InputError(f"this is a <{element.tag[:30]}>, where a <{root}> is needed", path)
    return element


def _given(element: Element, name: str, path: StrPath) -> str:
    attributes: Mapping[str, str] = element.attrib
    if name not in attributes:
        raise InputError(f"a <{element.tag}> lacks its {name}; mend it", path)
    return attributes[name]
