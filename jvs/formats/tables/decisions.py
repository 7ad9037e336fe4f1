"""What a reviewer decided about a row, and the words for it."""

import re
from collections.abc import Iterator
from typing import Literal

from jvs.errors import InputError
from jvs.formats.tables.column_names import fold
from jvs.formats.transcripts.records import DROPPED, Piece
from jvs.text.kana import to_katakana

Decision = Literal["correct", "confirm", "drop"]
DECISIONS: tuple[Decision, ...] = ("correct", "confirm", "drop")
#: Among a row's extras, until `honouring_decisions` takes it out: the cells of the sheet's own columns.
SHEET_CELLS = "\tsheet"

# NG and × are missing on purpose: they say that a row is wrong, but not whether to correct or drop it.
_WORDS: dict[Decision, str] = {
    "correct": "correct corrected correction fix fixed edit edited "
    "修正 訂正 変更 直す 直した しゅうせい ていせい",
    "confirm": "confirm confirmed ok okay right keep accept accepted "
    "確認 確定 承認 採用 正しい 正 正解 合っている そのまま このまま 問題なし 修正なし 修正不要 "
    "かくにん ○ ◯ 〇",
    "drop": "drop dropped delete deleted remove removed exclude excluded discard "
    "除外 削除 破棄 不要 不採用 捨てる 消す じょがい さくじょ",
}
_DECISION_OF = {to_katakana(word): decision for decision, words in _WORDS.items() for word in words.split()}
_ENDING = re.compile("(?<=.)(?:済ミ?|ズミ|スル|シタ|シマス|シマシタ|デス)?。?$")


def parse_decision(cell: str, path: str, line: int) -> Decision | None:
    """None for an empty cell."""
    if not cell.strip():
        return None
    word = to_katakana(fold(cell))
    if decision := _DECISION_OF.get(word) or _DECISION_OF.get(_ENDING.sub("", word)):
        return decision
    remedy = "write correct (修正), confirm (確認) or drop (除外), or leave it empty"
    raise InputError(f"{cell.strip()[:40]!r} is not a decision; {remedy}", path, line)


def honouring_decisions(pieces: Iterator[Piece], path: str) -> Iterator[Piece]:
    """The rows of a sheet that is itself the input. Its edits need nothing: they are its text and reading."""
    for piece in pieces:
        rows = piece.rows
        for index, cells in enumerate(rows.extras.pop(SHEET_CELLS)):
            if index in rows.problems:
                continue
            decision = parse_decision(cells.get("decision", ""), path, piece.lines[index])
            if decision == "confirm":
                rows.confirmed.add(index)
            elif decision == "drop":
                rows.problems[index] = DROPPED
        yield piece
