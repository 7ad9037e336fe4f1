"""Progress, told through `logging` so that the library prints nothing and the command line can draw it."""

import logging

LOGGER = logging.getLogger("jvs.progress")


def report_progress(activity: str, fraction: float | None, count: int | None = None) -> None:
    LOGGER.debug("%s", activity, extra={"fraction": fraction, "count": count})
