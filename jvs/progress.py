"""Progress, told through `logging` so that the library prints nothing and the command line can draw it."""

import logging

LOGGER = logging.getLogger("jvs.progress")


def report_progress(
    activity: str, fraction: float | None, count: int | None = None, *, is_writing: bool = False
) -> None:
    """`is_writing` is for data on standard output, which a bar on the same terminal would spoil."""
    LOGGER.debug("%s", activity, extra={"fraction": fraction, "count": count, "is_writing": is_writing})
