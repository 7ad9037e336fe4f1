"""The leading apostrophe that stops a spreadsheet from evaluating or converting a cell."""

import re
import unicodedata

GUARD = "'"

_FORMULA_STARTS = ("=", "+", "-", "@", "−", "#")
# General format shows up to 11 digits as they are.
_UNHARMED_NUMBER = re.compile("0|[1-9][0-9]{0,10}")
# Numbers, money, dates and times, including those that only Japanese Excel knows (R5.4.1, 4月20日).
_CONVERTIBLE = re.compile(
    r"(?:[\d\s.,:/%()$¥\\€£+\-年月日時分秒元]|[emtshrap]|明治|大正|昭和|平成|令和|午前|午後)+", re.IGNORECASE
)
_MONTH = re.compile(
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    "|nov(ember)?|dec(ember)?",
    re.IGNORECASE,
)
_LETTERS_THEN_DIGITS = re.compile("[A-Za-z]+[0-9]+")


def guarded(cell: str) -> str:
    """`cell` as it must stand in a CSV or TSV file to survive being opened and saved."""
    return GUARD + cell if _needs_guard(cell) else cell


def unguarded(cell: str) -> str:
    return cell.removeprefix(GUARD)


def starts_like_formula(cell: str) -> bool:
    return unicodedata.normalize("NFKC", cell.lstrip()[:1]).startswith(_FORMULA_STARTS)


def _needs_guard(cell: str) -> bool:
    if cell.startswith(GUARD) or cell != cell.strip() or starts_like_formula(cell):
        return True
    if len(cell) > 300 or _UNHARMED_NUMBER.fullmatch(cell):
        return False
    folded = unicodedata.normalize("NFKC", cell)
    if folded.lower() in ("true", "false"):
        return True
    numeric = _MONTH.sub("/", folded)
    if _LETTERS_THEN_DIGITS.fullmatch(numeric):
        return False
    return any(map(str.isdigit, folded)) and bool(_CONVERTIBLE.fullmatch(numeric))
