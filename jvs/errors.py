"""The errors that jvs raises on purpose. The command line prints them as one message and exits 2."""

import os


class JvsError(Exception):
    """Something the user can mend; the message gives the cause and the remedy."""


class InputError(JvsError, ValueError):
    """A file or an argument cannot be used."""

    def __init__(
        self, message: str, path: str | os.PathLike[str] | None = None, line: int | None = None
    ) -> None:
        self.path = None if path is None else os.fspath(path)
        self.line = line
        name = "standard input" if self.path == "-" else self.path
        place = ", ".join(part for part in (name, line and f"line {line}") if part)
        super().__init__(f"{place}: {message}" if place else message)


class OutputError(JvsError):
    """A result cannot be written."""


class ModelError(JvsError):
    """A stored model is missing, damaged, or from a later release."""
