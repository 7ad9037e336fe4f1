"""From a recognizer's words to the text and reading that are scored, and to TSV."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.lattice.lattice import LN10
from jvs.lattice.paths import Path

_NEEDLESS_SPACE = re.compile("(?<![0-9A-Za-z])(?<![aiueo]:) | (?![0-9A-Za-z])")  # o: is a long vowel
_COLUMNS = ("id", "text", "reading", "tokens")
_RANKED_COLUMNS = ("id", "rank", "text", "reading", "acoustic", "lm", "tokens")
NOTHING = Path((), 0.0, 0.0)


@lru_cache(maxsize=1 << 14)
def as_sentence(words: tuple[str, ...]) -> tuple[str, str]:
    """There is no reading unless every word shows its own."""
    tokens = [parse_token(word) for word in words if not is_silence(word)]
    is_read = all(token.reading or not any(map(str.isalnum, token.surface)) for token in tokens)
    text = _NEEDLESS_SPACE.sub("", " ".join(token.surface for token in tokens))
    return text, "".join(token.reading for token in tokens if is_read)


def hypothesis_header(*, is_ranked: bool) -> bytes:
    return tsv_bytes([[name] for name in (_RANKED_COLUMNS if is_ranked else _COLUMNS)])


def hypothesis_rows(results: Mapping[str, Sequence[Path]], *, is_ranked: bool) -> bytes:
    """An utterance without paths has one empty row, so that it is counted. Scores are log10."""
    rows = []
    for name, paths in results.items():
        for rank, (words, acoustic, lm) in enumerate(paths or [NOTHING], 1):
            sentence, scores = as_sentence(words), (f"{acoustic / LN10:.4f}", f"{lm / LN10:.4f}")
            cells = (str(rank), *sentence, *scores) if is_ranked else sentence
            rows.append((name, *cells, " ".join(words)))
    return tsv_bytes(list(zip(*rows, strict=True))) if rows else b""
