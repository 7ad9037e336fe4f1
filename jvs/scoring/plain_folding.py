"""Fold one sentence. Most are plain enough for string methods, which cost a fiftieth of `fold`'s arrays."""

import re

from jvs.scoring.folding import fold
from jvs.text.cleaning import clean_text

_SPOKEN, _PUNCTUATION = "0-9A-Za-z%&ぁ-ゖァ-ヺー々〇一-鿿", r"、。,.?!・「」『』\-"
_NUMERAL = "[0-9〇一二三四五六七八九十百千]"
_IS_PLAIN = re.compile(f"[{_SPOKEN}{_PUNCTUATION} ]*").fullmatch
_PARTED_NUMBERS = re.compile(f"{_NUMERAL}[ー{_PUNCTUATION} ]+{_NUMERAL}")
_MINUS = re.compile("-[0-9]")
_PAUSE = re.compile(f"[{_PUNCTUATION}]")
_IDLE_SPACE = re.compile(" (?:(?<![0-9A-Za-z] )|(?![0-9A-Za-z]))")


def fold_sentence(text: str, raw: bool) -> tuple[str, str]:
    """What `fold` gives for it in `texts` and in `searchable`."""
    cleaned = text
    if not raw and (_IS_PLAIN(text) or _IS_PLAIN(cleaned := clean_text(text))):
        has_marks = _PARTED_NUMBERS.search(cleaned) or ("-" in cleaned and _MINUS.search(cleaned))
        if not has_marks:
            searchable = _PAUSE.sub(" ", _IDLE_SPACE.sub("", cleaned) if " " in cleaned else cleaned)
            return searchable.replace(" ", "").lower(), searchable
    folded = fold([text], raw=raw)
    return folded.texts[0], folded.searchable[0]
