"""The reader's messages, for the files of a domain, which the reading options do not reach."""

from collections.abc import Iterator
from contextlib import contextmanager

from jvs.errors import InputError, Message, Wording, kind_of

_NAME_COLUMNS = "give it a header that calls the columns `text` and `reading`"
#: What to do to the file instead of giving each option.
_REMEDIES = {
    "id_column": _NAME_COLUMNS,
    "text_column": _NAME_COLUMNS,
    "reading_column": _NAME_COLUMNS,
    "header": _NAME_COLUMNS,
    "format": "save it as a table with a column called `text`",
    "sheet": "save the right sheet as a file of its own",
    "encoding": "save it as UTF-8",
}


def _without_options(message: str, condition: str = "") -> str:
    """Messages end in a remedy: `cause; give OPTION`, or `cause; mend it, or give OPTION`."""
    parts = Message(message).parts
    for index, part in enumerate(parts):
        if isinstance(part, Wording) and part.keyword in _REMEDIES:
            cause, _, remedy = str(Message(*parts[:index])).rpartition("; ")
            other, has_other, _ = remedy.rpartition(", or ")
            # Of columns, the other remedy is to add a header, which this one says better.
            lead = other + has_other if has_other and part.keyword in ("format", "encoding") else condition
            return Message(f"{cause or remedy}; {lead}{_REMEDIES[part.keyword]}", kind=kind_of(message))
    return message


@contextmanager
def naming_no_options(notices: list[str]) -> Iterator[None]:
    """Rewords the error that the block raises, or the notices that it adds."""
    known = len(notices)
    try:
        yield
    except InputError as error:
        error.reword(_without_options(error.detail))
        raise
    notices[known:] = [_without_options(notice, "if that is wrong, ") for notice in notices[known:]]
