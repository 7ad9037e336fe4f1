"""Telling Japanese encodings apart, and decoding so that a bad byte spoils only its own line."""

import codecs
import re

from jvs.errors import InputError, Kind, option

# Stands for bytes that did not decode. No valid text holds a lone surrogate.
DAMAGE = "\udcff"
MARK_DAMAGE = "jvs-mark-damage"
codecs.register_error(MARK_DAMAGE, lambda error: (DAMAGE, getattr(error, "end", 0)))

# In these, the bytes of CR and LF never occur inside a character.
LINE_SAFE_ENCODINGS = ("utf-8", "cp932", "euc_jp")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# People who say Shift_JIS have Windows files, and Python's shift_jis lacks 髙 and ①.
_ALIASES = {"shift_jis": "cp932", "windows_31j": "cp932", "utf-8-sig": "utf-8"}

_JAPANESE = re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff9f]")
_ASCII_OR_KANA = re.compile("[\t\n\r -~ぁ-ヺー]")
_KANA_PAIR = re.compile("[ぁ-ヺー]{2}")
_UTF8_KANA_PAIR = re.compile(rb"\xe3[\x81-\x83][\x80-\xbf]\xe3[\x81-\x83][\x80-\xbf]")
# Python's cp932 accepts nearly any byte, but maps the unassigned ones to these.
_IMPLAUSIBLE = re.compile(f"[{DAMAGE}\x80\ue000-\uf8ff]")
# whisper.cpp colours each token, and a token may be part of a character.
_COLOUR_INSIDE_CHARACTER = re.compile(rb"\x1b\[0m(?:\(speaker .\))?\x1b\[[0-9;]{1,12}m(?=[\x80-\xbf])")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")


def initial_encoding(head: bytes, requested: str | None, path: str) -> str | None:
    """The encoding as far as the first bytes settle it; None leaves it to `guess_encoding`."""
    encoding = _canonical_name(requested) if requested else None
    for mark, marked_encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return marked_encoding
    if encoding == "utf-16":
        return _unmarked_utf16(head) or "utf-16-le"
    if encoding == "utf-32":
        return "utf-32-le"
    if encoding := encoding or _unmarked_utf16(head):
        return encoding
    if len(_CONTROL_BYTES.findall(head.rstrip(b"\0"))) > max(4, len(head) // 20):
        message = "this is not a text file; give a transcript file, or name its " + option("encoding")
        raise InputError(message, path, kind=Kind.ENCODING)
    return "iso2022_jp" if head.isascii() and b"\x1b$B" in head else None


def _canonical_name(requested: str) -> str:
    name = requested.strip().lower().replace("-", "_")
    try:
        name = codecs.lookup(_ALIASES.get(name, name)).name
        b"\n".decode(name, MARK_DAMAGE)  # Refuses codecs such as base64.
    except (LookupError, ValueError) as error:
        remedy = "give " + option("encoding", "utf-8") + ", utf-16, cp932 or euc-jp"
        raise InputError(f"unknown encoding {requested!r}; " + remedy, kind=Kind.ENCODING) from error
    return _ALIASES.get(name, name)


def _unmarked_utf16(head: bytes) -> str | None:
    if b"\0" not in head and (b"\n" in head or is_valid(head, "utf-8")):
        return None
    scores = {}
    for encoding in ("utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "replace")
        familiar = len(_ASCII_OR_KANA.findall(text))
        # Any two ASCII letters make a kanji, so kanji alone prove nothing.
        if familiar > len(text) / 8 and familiar + len(_JAPANESE.findall(text)) > len(text) * 0.7:
            scores[encoding] = familiar
    return max(scores, key=scores.__getitem__, default=None)


def is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def guess_encoding(sample: bytes, path: str) -> str | None:
    """Choose among UTF-8, CP932 and EUC-JP; None if `sample` holds only a few stray bytes."""
    if b"\x1b" in sample and is_valid(_COLOUR_INSIDE_CHARACTER.sub(b"", sample), "utf-8"):
        return "utf-8"
    lines = sample.splitlines()
    telling = [line for line in lines if not line.isascii()][:500]
    if _is_mostly_utf8(telling):
        return "utf-8"
    texts = {name: [line.decode(name, MARK_DAMAGE) for line in telling] for name in ("cp932", "euc_jp")}
    faults = {name: sum(bool(_IMPLAUSIBLE.search(line)) for line in texts[name]) for name in texts}
    # EUC-JP kana also decode as CP932, but only into strings such as ･ﾈ･ｦ･ｭ that nobody writes.
    with_kana = {name: sum(bool(_KANA_PAIR.search(line)) for line in texts[name]) for name in texts}
    best, other = sorted(texts, key=lambda name: (-with_kana[name], faults[name]))
    if faults[best] > len(telling) / 2 and with_kana[best] < len(telling) / 2:
        if len(telling) <= len(lines) / 2:
            return None
        message = "the text is not UTF-8, UTF-16, CP932 or EUC-JP; name it with " + option("encoding")
        raise InputError(message, path, kind=Kind.ENCODING)
    if (with_kana[best], faults[best]) == (with_kana[other], faults[other]):
        raise InputError(
            f"the text reads as {texts['cp932'][0][:20]!r} in CP932 and as {texts['euc_jp'][0][:20]!r} "
            "in EUC-JP; choose with " + option("encoding", "cp932") + " or " + option("encoding", "euc-jp"),
            path,
            kind=Kind.ENCODING,
        )
    return best


def _is_mostly_utf8(lines: list[bytes]) -> bool:
    texts = [line.decode("utf-8", MARK_DAMAGE) for line in lines]
    whole = [text for text in texts if DAMAGE not in text]
    if len(whole) > len(texts) * 0.8 or sum(bool(_JAPANESE.search(text)) for text in whole) >= len(texts) / 2:
        return True
    joined = "".join(texts)
    return len(_JAPANESE.findall(joined)) > joined.count(DAMAGE)


def decode_lines(data: bytes, encoding: str) -> str:
    """Decode whole lines, leaving DAMAGE in each one that is not in `encoding`."""
    if encoding == "utf-8" and b"\x1b" in data:
        data = _COLOUR_INSIDE_CHARACTER.sub(b"", data)
    if encoding == "utf-8" or not _UTF8_KANA_PAIR.search(data):
        return data.decode(encoding, MARK_DAMAGE)
    # UTF-8 lines appended to a CP932 file would often decode without error, as nonsense.
    return "".join(
        DAMAGE + line.decode("utf-8")
        if _UTF8_KANA_PAIR.search(line) and is_valid(line, "utf-8")
        else line.decode(encoding, MARK_DAMAGE)
        for line in data.splitlines(keepends=True)
    )
