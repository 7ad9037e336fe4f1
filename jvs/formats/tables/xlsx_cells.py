"""A spreadsheet cell as the text that the person who typed it sees."""

import datetime
import re
from typing import Any

# Japanese Excel turns 4月20日 into a date with one of these built-in formats, unknown to openpyxl.
_JAPANESE_FORMATS = {
    30: "m/d/yy",
    31: "yyyy年m月d日",
    32: "h時mm分",
    33: "h時mm分ss秒",
    34: "yyyy年m月",
    35: "m月d日",
    55: "yyyy年m月",
    56: "m月d日",
}
_ERA_FORMATS = (27, 28, 29, 36, 50, 51, 52, 53, 54, 57, 58)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MUST_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FIXED_POINT = re.compile(r"(#,##)?(0+)(?:\.(0+))?(%)?(?:_\)|_ )?")
_DATE_UNITS = {"年": "year", "月": "month", "日": "day", "時": "hour", "分": "minute", "秒": "second"}


def escaped(text: str) -> str:
    """XML cannot hold control characters, so workbooks spell them as _x000D_."""
    return _MUST_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _unescaped(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return match[0] if 0xD800 <= code <= 0xDFFF else chr(code)


def cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return _ESCAPE.sub(_unescaped, value) if "_x" in value else value
    if isinstance(value, bool):
        return str(value).upper()
    format_id = cell.style_array.numFmtId
    pattern = _JAPANESE_FORMATS.get(format_id) or cell.number_format or ""
    if isinstance(value, int | float):
        if not (format_id in _JAPANESE_FORMATS or format_id in _ERA_FORMATS) or not 0 <= value < 2_900_000:
            return _number_text(value, pattern)
        value = cell.parent.parent.epoch + datetime.timedelta(seconds=round(value * 86400))
    return _date_text(value, pattern)


def _number_text(value: float, pattern: str) -> str:
    if match := _FIXED_POINT.fullmatch(pattern.partition(";")[0]):
        grouped, digits, decimals, percent = match.groups("")
        shown = value * 100 if percent else value
        width = len(digits) + len(decimals) + bool(decimals)
        return f"{shown:0{width}{',' if grouped else ''}.{len(decimals)}f}{percent}"
    # Excel keeps 15 digits; the rest is binary noise.
    return str(int(value)) if value % 1 == 0 and abs(value) < 1e21 else f"{value:.15g}"


def _date_text(value: Any, pattern: str) -> str:
    units = [(unit, name) for unit, name in _DATE_UNITS.items() if unit in pattern]
    if units and all(hasattr(value, name) for _, name in units):
        return "".join(f"{getattr(value, name)}{unit}" for unit, name in units)
    if isinstance(value, datetime.time):
        return f"{value.hour}:{value:%M:%S}" if "s" in pattern else f"{value.hour}:{value:%M}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
