"""A notice for an output whose name promises CSV or a workbook, from a command that writes neither."""

from pathlib import Path

from jvs.formats.files.streams import open_input

_PROMISES = {".csv": "CSV", ".xlsx": "a workbook", ".xls": "a workbook"}
_PEEKED_BYTES = 4096


def misnamed(*outputs: str | None) -> list[str]:
    """For files that have been written. They are not refused, since programs may rely on them."""
    notices = []
    for output in filter(None, outputs):
        promise = _PROMISES.get(Path(output.lower().removesuffix(".gz")).suffix)
        if promise and Path(output).is_file():
            with open_input(output) as stream:
                is_table = b"\t" in stream.peek(_PEEKED_BYTES).partition(b"\n")[0]
            notices.append(
                f"{output} is tab-separated text, not {promise}; name it .tsv (Excel imports that as UTF-8)"
                if is_table
                else f"{output} is plain text, not {promise}; give it another extension"
            )
    return notices
