"""Refusing text that would pass for a list of sentences, though much of it was never said."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from jvs.errors import InputError, Kind, option
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import is_japanese, share
from jvs.formats.transcripts.segments.times import seconds

_CONVERT = "convert it to SRT or WebVTT"
# Each is known by one of its first lines.
_SIGNATURES = {
    "ASS or SSA subtitles": r"\[Script Info\]|\[V4\+? Styles\]|Dialogue: *(?:Marked=)?\d+,\d+:\d\d:",
    "TTML subtitles": r"(?:<\?xml[^>]*>\s*)?<(?:\w+:)?tt(?:\s+xml|>|$)",
    "YouTube's XML subtitles": r"(?:<\?xml[^>]*>\s*)?<(?:timedtext[\s>]|transcript><text)",
    "SAMI subtitles": r"(?i:<SAMI>|<SYNC Start=)",
    "SBV or SubViewer subtitles": r"\d+:\d\d:\d\d\.\d+,\d+:\d\d:\d\d\.\d+$",
    "MicroDVD subtitles": r"\{\d+\}\{\d+\}",
    "Scenarist (SCC) captions": r"Scenarist_SCC",
    "LRC lyrics": r"\[\d\d:\d\d\.\d\d\]|\[(?:ti|ar|al|by|offset):.*\]$",
    "a Praat TextGrid": r'File type = "ooTextFile|Object class = "TextGrid"',
    "an ELAN file": r"(?:<\?xml[^>]*>\s*)?<ANNOTATION_DOCUMENT",
}
_SIGNATURE = re.compile("|".join(f"({pattern})" for pattern in _SIGNATURES.values()))

_PRECISE = r"(?:\d{1,4}:)?\d{1,4}:\d\d[.,]\d+"
_ANY_TIME = r"\d{1,9}(?:[:.,]\d{1,9}){1,3}s?"
_FRAME = r"\d\d:\d\d:\d\d[:;]\d\d"  # a video editor's time code
_RANGE = re.compile(
    rf"{_ANY_TIME}\s*--?>\s*{_ANY_TIME}|(?:{_PRECISE}|{_FRAME})\s*[-–~,]\s*(?:{_PRECISE}|{_FRAME})"
)
# 9:30 alone may be a sentence, or the start of one.
_STAMP = re.compile(
    rf"{_RANGE.pattern}|{_FRAME}"
    r"|[\[(<（【]\s*\d+(?::\d\d)+(?:[.,]\d+)?\s*[-~\])>）】]|[\[<]\d+\.\d+s?\s*[-,\]>]"  # in brackets
    rf"|^(?:{_PRECISE}|\d+:\d\d:\d\d)\s+\S|^\d+\.\d+s?[\s,-]+\d+\.\d+s?:?\s+\D"  # before the text
)
_LEADING_TIME, _FIRST_MINUTE = re.compile(r"^\d+:\d\d\s"), re.compile(r"0?0:\d\d\s+\S")
_BARE_TIME = re.compile(r"(?:\S{1,20}(?: \S{1,20})? +)?(\d+:\d\d(?::\d\d)?(?:[.,]\d+)?)")
_LOG = re.compile(
    r"\W?\d{4}[-/]\d\d[-/]\d\d[ T]\d\d:\d\d:\d\d|[a-z]+(?:_[a-z]+)+: "
    r"|.{0,60}\b(?:DEBUG|INFO|WARN(?:ING)?|ERROR|LOG)(?:[]:]| [(|-])"
    r"|Traceback \(most|File \".*\", line \d|.*\d%\|.*\|"
)
_DATA = re.compile(
    r"[(),\s]*[\[\]{}][\[\]{}(),\s]*$"  # brackets alone
    r"""|.*["']\w+["']\s*:\s*["'\[{\d]|[\[(]+\s*["'].*["'][\])]+,?$"""  # a key, or a list of strings
)
# Ruby, sentence edges and a subtitle's italics are dealt with inside sentences.
_TAG = re.compile(
    r"<(?!/?(?:ruby|r[bpt]|[bcisuv]|font)\b)"
    r"(?:[/?!][A-Za-z][^<>]*|[A-Za-z][\w:.-]*\s+[\w:-]+=[^<>]*|\w+/)>"
)
_DOCUMENT = re.compile(r"(?i)<\?xml|<!doctype|<html[\s>]|\{\\rtf")
_PREFIX = re.compile(r"[^\W\d][\w .\[\]()-]{0,30}(?::\s|：|=\s?|\s?[-=]>\s)|\[[A-Z][\w .:-]{0,30}\]:?\s|>>+")
_RESULT_LABEL = re.compile(
    r"(?i)(?:transcript(?:ion)?|text|result|hyp(?:othesis)?|prediction|recognized|認識結果|文字起こし)\s*[:：=]"
)


def refuse_foreign_format(text: TextInput) -> None:
    """Formats that jvs does not read. Some have commas enough to pass for a table."""
    for line in text.sample[:4]:
        if signature := _SIGNATURE.match(line.strip()):
            name = list(_SIGNATURES)[(signature.lastindex or 1) - 1]
            raise _refusal(f"{name}, which jvs does not read", line, _CONVERT, "text", text.path)


def refuse_lookalike(text: TextInput, format: str) -> None:
    """For a format that was only guessed, and that takes nearly any line for a sentence."""
    lines = [line.strip()[:500] for line in text.sample]
    if format in ("text", "kaldi"):
        texts = [line.split(maxsplit=1)[-1] for line in lines] if format == "kaldi" else lines
        found = (
            _stamps(lines) or _stamp_lines(lines) or _machine_lines(lines) or _markup(lines) or _prefix(texts)
        )
    else:
        cells = (cell for line in lines for cell in line.split("\t") if is_japanese(cell))
        found = _most("text with time stamps", _RANGE, list(cells)) if format in ("tsv", "trn") else None
    if found:
        raise _refusal(
            f"{found[0]}, not a list of sentences", found[1], "keep only what was said", format, text.path
        )


def _refusal(what: str, line: str, remedy: str, format: str, path: str) -> InputError:
    message = f"this looks like {what} ({line.strip()!r}); {remedy}, or to read it as it is, give "
    forced = option("format", "text") + ("" if format == "text" else " or " + option("format", format))
    return InputError(message + forced, path, kind=Kind.FORMAT)


def _most(what: str, pattern: re.Pattern[str], lines: Sequence[str]) -> tuple[str, str] | None:
    found = list(filter(pattern.search, lines))
    return (what, found[0]) if len(found) > len(lines) / 2 else None


def _stamps(lines: Sequence[str]) -> tuple[str, str] | None:
    if len(lines) >= 3 and all(map(_FIRST_MINUTE.match, lines[:3])):
        return _most("text with time stamps", _LEADING_TIME, lines)
    return _most("text with time stamps", _STAMP, lines)


def _stamp_lines(lines: Sequence[str]) -> tuple[str, str] | None:
    """Times that rise from about zero on lines of their own, as in a copy of YouTube's transcript."""
    ranges = list(filter(_RANGE.match, lines))
    if len(ranges) >= max(1, len(lines) / 5):
        return "text between time stamps", ranges[0]
    bare = map(_BARE_TIME.fullmatch, lines)
    times = [(at, seconds(time[1]) or 0) for at, time in enumerate(bare) if time]
    rises = [later > at + 1 and late >= early for (at, early), (later, late) in pairwise(times)]
    if len(times) >= len(lines) / 5 and share(bool, rises) >= 0.9 and times[0][1] < 120:
        return "text between time stamps", lines[times[0][0]]
    return None


def _machine_lines(lines: Sequence[str]) -> tuple[str, str] | None:
    for what, pattern in (("a program's log", _LOG), ("JSON or other data", _DATA)):
        if len(found := list(filter(pattern.match, lines))) >= max(1, len(lines) / 2):
            return what, found[0]
    return None


def _markup(lines: Sequence[str]) -> tuple[str, str] | None:
    if lines and _DOCUMENT.match(lines[0]):
        return "markup such as XML or HTML", lines[0]
    return _most("markup such as XML or HTML", _TAG, lines)


def _prefix(lines: Sequence[str]) -> tuple[str, str] | None:
    """A label, and not merely a first word, that starts nearly every line. It may count the lines."""
    labels = Counter(re.sub(r"\d+", "0", label[0]) for label in map(_PREFIX.match, lines) if label)
    for label, count in labels.most_common(1):
        is_known = _RESULT_LABEL.match(label)
        if count >= (len(lines) / 3 if is_known else max(3, 0.8 * len(lines))):
            example = next(line for line in lines if re.sub(r"\d+", "0", line).startswith(label))
            return "lines with one label in front", example
    return None
