"""What the files of keyword search share: numbers, channels and a first look."""

from jvs.errors import InputError
from jvs.formats.files.streams import ByteInput, StrPath

_HEAD_BYTES = 1 << 14
_LETTERED_CHANNELS = {"A": "1", "B": "2"}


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
        if abs(value := float(text)) < 1e100:  # so that sums stay finite
            return value
    except ValueError:
        pass
    raise InputError(f"{text[:30]!r} should be a number; mend it", path, line)


def end_of(start: float, duration: float, path: StrPath, line: int) -> float:
    """To four decimals, as KWSEval compares times."""
    if duration < 0:
        raise InputError(f"it ends {-duration:g} s before it starts; mend its times", path, line)
    return round(start + duration, 4)


def channel_of(text: str) -> str:
    """NIST's formats call the two sides of a call 1 and 2, or A and B. An unknown channel is empty."""
    text = text.strip().upper().removesuffix(".0")
    return (text.lstrip("0") or "0") if text.isdecimal() else _LETTERED_CHANNELS.get(text, text)
