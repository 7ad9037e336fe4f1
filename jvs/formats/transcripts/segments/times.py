"""Times as subtitles and recognizers write them."""

import re

#: 01:02:03,450 or 02:03.45, where hours and fractions may be missing.
CLOCK = r"(?:\d{1,4}:)?\d{1,4}:\d{1,2}(?:[.,]\d{1,9})?"
_TIME = re.compile(rf"\s*({CLOCK}|-?\d{{1,12}}(?:\.\d*)?)s?\s*")


def seconds(value: object) -> float | None:
    """From a number of seconds, `2.5s` or a clock's time. None for anything else."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e12 else None
    if not (isinstance(value, str) and (time := _TIME.fullmatch(value))):
        return None
    parts = time[1].replace(",", ".").split(":")
    return round(sum(float(part) * 60**power for power, part in enumerate(reversed(parts))), 6)
