"""The lines that recognizers print around their results."""

import re

from jvs.errors import Message
from jvs.formats.tables.shapes import is_japanese

#: whisper.cpp starts each with a function's name.
WHISPER_CPP_LOG = re.compile(r"(?:(?:whisper|ggml|output)_\w+|main|system_info): ")
# These may name a file or a prompt in Japanese.
_KNOWN = re.compile(
    rf"{WHISPER_CPP_LOG.pattern}|(?:LOG|WARNING|ERROR) \(|initial prompt: |(?:Skipping|Processing|Loading) "
    r"|\s*File \"|.{0,300}\.py:\d+: \w*Warning|.{0,60}\b(?:DEBUG|INFO|WARNING)\b[]: ]"
    r"|(?:\(\S+\) )?(?:PS )?(?:[A-Z]:\\[^>]*>|\S*[$%] )"
)


def is_log(line: str) -> bool:
    return not is_japanese(line) or bool(_KNOWN.match(line))


def skipped_notice(lines: list[str]) -> list[str]:
    if not lines:
        return []
    count = "1 line" if len(lines) == 1 else f"{len(lines):,} lines"
    return [Message(f"left out {count} of log, such as {lines[0].strip()!r}")]
