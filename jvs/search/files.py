"""Keyword lists and hits, as TSV and as NIST's XML, and NIST's ecf."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from jvs.errors import InputError
from jvs.formats.lines import TextInput
from jvs.formats.rows_out import tsv_bytes
from jvs.formats.streams import StrPath, open_input
from jvs.formats.transcripts import ReadOptions, open_transcripts
from jvs.search.spotting import Hit
from jvs.search.values import Detection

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


class HitList(NamedTuple):
    keywords: dict[str, Keyword]
    detections: dict[str, list[Detection]]
    seconds: float | None = None
    keyword_file: Path | None = None


def read_keywords(path: StrPath, options: ReadOptions) -> tuple[list[Keyword], list[str]]:
    """Also returns notices."""
    if _is_xml(path):
        found = _parsed(path, "kwlist", options.encoding).iter("kw")
        keywords, notices = (
            [Keyword(_given(kw, "kwid", path), kw.findtext("kwtext", "").strip()) for kw in found],
            [],
        )
    else:
        with open_transcripts(path, options) as reader:
            rows = [row for batch in reader.batches() for row in batch]
        keywords, notices = [Keyword(row.id or "", row.text, row.reading) for row in rows], reader.notices
        notices += [f"Keyword {row.id}: {row.problem}" for row in rows if row.problem]
    if not keywords or len({keyword.id for keyword in keywords}) < len(keywords):
        raise InputError("give at least one keyword, and each its own id", path)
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
    if _is_xml(path):
        return _read_kwslist(path)
    hits, seconds = HitList({}, {}), None
    with open_input(path) as stream:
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


def read_ecf(path: StrPath) -> float:
    """The seconds of speech. Each side of a split conversation counts half."""
    excerpts = _parsed(path, "ecf").iter("excerpt")
    return sum(
        number_in(_given(one, "dur", path), path) / (1 + (one.get("source_type") == "splitcts"))
        for one in excerpts
    )


def number_in(text: str, path: StrPath, line: int | None = None) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"{text[:30]!r} should be a number; mend it", path, line)


def _read_kwslist(path: StrPath) -> HitList:
    root = _parsed(path, "kwslist")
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


def _is_xml(path: StrPath) -> bool:
    if not Path(path).is_file():  # a pipe can be read only once
        return False
    with open_input(path) as stream:
        return (
            stream.peek(200)
            .replace(b"\0", b"")
            .lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
            .startswith((b"<?xml", b"<!", b"<kw"))
        )


def _parsed(path: StrPath, root: str, encoding: str | None = None) -> Element:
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
    with open_input(path) as stream:
        try:
            parser.Parse(
                b"".join(chunk for _, chunk in TextInput(stream, encoding).utf8_chunks()).lstrip(), True
            )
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
