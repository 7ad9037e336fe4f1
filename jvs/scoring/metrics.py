"""The metrics' names, and the choice among them."""

from collections.abc import Iterable

from jvs.errors import InputError

TITLES = {
    "ser": "SER",
    "ser_orthographic": "orthographic SER",
    "cer": "CER",
    "lenient_cer": "lenient CER",
    "kana_error_rate": "kana error rate",
    "wer": "WER",
}
DEFAULT_METRICS = ("ser", "ser_orthographic", "cer", "lenient_cer")
WITHOUT_MODEL = frozenset(("ser_orthographic", "cer"))
ORACLE = "oracle_"


def choose_metrics(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """From a list or a comma-separated string of names, or `all`."""
    if names is None:
        return DEFAULT_METRICS
    chosen = {name.strip().lower() for name in (names.split(",") if isinstance(names, str) else names)} - {""}
    if not chosen or (unknown := chosen - {*TITLES, "all"}):
        fault = f"there is no metric {min(unknown)!r}" if chosen else "no metric is named"
        raise InputError(f"{fault}; choose from {', '.join(TITLES)}, or all")
    return tuple(name for name in TITLES if name in chosen or "all" in chosen)


def title(name: str) -> str:
    return "oracle " * name.startswith(ORACLE) + TITLES[name.removeprefix(ORACLE)]
