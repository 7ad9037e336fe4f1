"""The names that people give to the id, text and reading columns."""

import re
import unicodedata
from collections.abc import Collection, Sequence

# The text and reading columns of a table that holds what was said beside what was recognized.
REFERENCE_NAMES = {
    "text": "reference ref reftext referencetext groundtruth 正解 正解文",
    "reading": "refreading referencereading 正解読み",
}
HYPOTHESIS_NAMES = {
    "text": "predtext hypothesis hyp hyptext hypothesistext prediction pred predstr predicted "
    "predictedtext asr asrtext decoded 認識結果",
    "reading": "predreading hypreading hypothesisreading 認識結果読み",
}
# Earlier names win when a table has several. Spelled as `fold` leaves them.
_NAMES = {
    "id": "id uttid utteranceid utt 発話id 音声id 発話番号 識別子 path key sentenceid queryid "
    "uid segmentid cutid "
    "filename file ファイル名 ファイル no 番号 通し番号 連番 項番 #",
    "text": "text 表記 sentence transcript transcription テキスト 書き起こし 書き起し 書起し 文字起こし "
    "surface spelling orthography utterance query 本文 原文 文 文章 発話 発話内容 クエリ 表層形 表層 "
    "漢字 漢字表記 見出し語 見出し 単語 語句 word phrase "
    f"{REFERENCE_NAMES['text']} {HYPOTHESIS_NAMES['text']} words",
    "reading": "reading 読み よみ ヨミ yomi 読み仮名 読みがな よみがな ヨミガナ 読みカナ 読み方 yomigana "
    "ふりがな フリガナ 振り仮名 furigana カナ かな 仮名 kana カタカナ katakana ひらがな hiragana "
    "pronunciation pron 発音 発音形 カナ表記 かな表記 読 ルビ ruby readings "
    f"{REFERENCE_NAMES['reading']} {HYPOTHESIS_NAMES['reading']}",
}
_RANKS = {name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split())}
_COMPOUND_RANK = 1000
_READING_ENDINGS = ("読み", "よみ", "ヨミ", "カナ", "ふりがな", "フリガナ", "kana", "yomi", "reading")

_IGNORED = re.compile(r"[\s_.\-・\"'\u200b\ufeff]|(?<=.)[*:]$|^#(?=.)")
_REMARK = re.compile(r"(?<=.)[(\[【].*[)\]】]$")

ROLES = tuple(_NAMES)
REVIEW_COLUMNS = ("id", "text", "reading", "status", "reason", "suggestion")
# These come after the input's other columns, which keep the places that they had in the first release.
DECISION_COLUMNS = ("doubt", "decision", "original_text", "original_reading")
SOURCE_COLUMN = "source file"
_OWN_PREFIX = "jvs_"


def fold(name: str) -> str:
    """Remove differences of case, width, padding and word separators."""
    return _IGNORED.sub("", unicodedata.normalize("NFKC", name[:200]).strip().casefold())


def role_of(name: str) -> str | None:
    """id, text or reading, if `name` is exactly one of their usual names."""
    return _RANKS.get(fold(name), (None, 0))[0]


def _ranked_role(name: str) -> tuple[str | None, int]:
    """Also understands names with a remark or a prefix: 読み(全角), 氏名(カナ), 駅名カナ."""
    folded = fold(name)
    if folded in _RANKS:
        return _RANKS[folded]
    if folded.rstrip(")]】").endswith(_READING_ENDINGS):
        return "reading", _COMPOUND_RANK
    return _RANKS.get(_REMARK.sub("", folded), (None, 0))[0], _COMPOUND_RANK


def best_named(role: str, names: Sequence[str], taken: Collection[int] = ()) -> list[int]:
    """The positions of the best name for `role`: none, one, or several that are equally good."""
    ranked = {index: _ranked_role(name) for index, name in enumerate(names) if index not in taken}
    ranks = {index: rank for index, (named_role, rank) in ranked.items() if named_role == role}
    return [index for index, rank in ranks.items() if rank == min(ranks.values())]


def positions_of(wanted: str, names: Sequence[str]) -> list[int]:
    """Where the column that the user named is; an exact match comes before a folded one."""
    exact = [index for index, name in enumerate(names) if name == wanted]
    return exact or [index for index, name in enumerate(names) if fold(name) == fold(wanted)]


def is_review_sheet(names: Sequence[str]) -> bool:
    """Also the shorter one that the review page saves."""
    folded = set(map(fold, names))
    return _has_suggestions(names) or folded >= set(map(fold, ("text", "reading", *DECISION_COLUMNS[1:])))


def _has_suggestions(names: Sequence[str]) -> bool:
    folded = set(map(fold, names))
    return folded >= {"text", "reading", "suggestion"} and bool(folded & {"status", "reason"})


def decision_columns(extra_columns: Sequence[str]) -> list[str]:
    """Their names in a sheet. They get a prefix if the input has a column of such a name."""
    is_taken = set(map(fold, extra_columns)) & set(map(fold, DECISION_COLUMNS))
    return [_OWN_PREFIX + name if is_taken else name for name in DECISION_COLUMNS]


def sheet_columns(names: Sequence[str]) -> dict[str, int]:
    """Where a review sheet's own columns are, apart from the id, text and reading. Other tables have none."""
    if not is_review_sheet(names):
        return {}
    folded = list(map(fold, names))
    results = {name: folded.index(name) for name in REVIEW_COLUMNS[3:] if name in folded}
    if not _has_suggestions(names):
        results = {}
    for prefix in (_OWN_PREFIX, ""):
        wanted = {name: fold(prefix + name) for name in DECISION_COLUMNS}
        found = {name: folded.index(own) for name, own in wanted.items() if own in folded}
        if len(found) > 1:  # one alone is the input's, in a sheet of the first release
            return results | found
    return results


def written_by_jvs(names: Sequence[str]) -> set[int]:
    """The result columns of jvs's own output or review sheet, which would be stale as extras."""
    folded = list(map(fold, names))
    results = ["status", "reason", "suggestion"] if _has_suggestions(names) else []
    if not results and {"text", "reading", "status", "words", "reason"} <= set(folded):
        results = ["status", "words", "reason", "doubt"] + (
            ["rank", "cost"] if {"rank", "cost"} <= set(folded) else []
        )
    return {folded.index(name) for name in results if name in folded}
