"""Reading equivalence: when two strings of kana are the same sounds."""

import re
from collections.abc import Sequence

from jvs.text.kana import COLUMNS

SAME_SOUND = dict(zip("ヂヅヲヰヱヴヵヶヮヷヸヹヺ", "ジズオイエブカケワバビベボ", strict=True))
# What ヴ and a small kana are said as: ヴィ is ビ, and ヴュ is ビュ.
AFTER_VU = {
    "ァ": "バ",
    "ィ": "ビ",
    "ゥ": "ブ",
    "ェ": "ベ",
    "ォ": "ボ",
    "ャ": "ビャ",
    "ュ": "ビュ",
    "ョ": "ビョ",
}
# The kana that lengthen each vowel, besides ー.
LENGTHENERS = ("アァ", "イィ", "ウゥ", "エェイィ", "オォウゥ")
# Those that change it instead, unless it is long already: ティ is not テー, nor トゥ トー.
CHANGERS = ("", "", "", "ィ", "ゥ")

_VU = re.compile(f"ヴ([{''.join(AFTER_VU)}])")
_RESPELLED = re.compile(f"[{''.join(SAME_SOUND)}]")
_LONG = re.compile(
    "|".join(
        f"[{column}][ー{vowels.removesuffix(changer)}][ー{vowels}]*"
        for column, vowels, changer in zip(COLUMNS, LENGTHENERS, CHANGERS, strict=True)
    )
)


def sound_key(reading: str) -> str:
    """One spelling for all equivalent clean readings: トウキョウ and トオキョー give トーキョー.

    Vowel length stays (ビール is not ビル). ハ and ワ stay apart, since only a lexicon knows a particle.
    """
    reading = _VU.sub(lambda pair: AFTER_VU[pair[1]], reading)
    reading = _RESPELLED.sub(lambda kana: SAME_SOUND[kana[0]], reading)
    return _LONG.sub(lambda run: run[0][0] + "ー" * (len(run[0]) - 1), reading)


def sound_keys(readings: Sequence[str]) -> list[str]:
    """Like `sound_key` for each, and much faster."""
    return sound_key("\n".join(readings)).split("\n") if readings else []
