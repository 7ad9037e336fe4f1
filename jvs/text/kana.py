"""Facts about kana."""

import re
import unicodedata

KATAKANA = "".join(map(chr, range(ord("ァ"), ord("ヺ") + 1)))
SMALL = "ァィゥェォャュョヮッ"
LARGE = "アイウエオヤユヨワツ"
# The kana that end in each vowel.
COLUMNS = (
    "アァカヵガサザタダナハバパマヤャラワヮヷ",
    "イィキギシジチヂニヒビピミリヰヸ",
    "ウゥクグスズツヅヌフブプムユュルヴ",
    "エェケヶゲセゼテデネヘベペメレヱヹ",
    "オォコゴソゾトドノホボポモヨョロヲヺ",
)
VOICELESS = "カキクケコサシスセソタチツテトパピプペポ"

_TO_KATAKANA = {code: code + 0x60 for code in (*range(ord("ぁ"), ord("ゖ") + 1), ord("ゝ"), ord("ゞ"))}
_TO_HIRAGANA = {katakana: hiragana for hiragana, katakana in _TO_KATAKANA.items()}
_IS_READING = re.compile("[ァ-ヺー]+").fullmatch


def to_katakana(text: str) -> str:
    return text.translate(_TO_KATAKANA)


def to_hiragana(text: str) -> str:
    return text.translate(_TO_HIRAGANA)


def is_katakana(text: str) -> bool:
    """Whether the text is one or more katakana, ー included."""
    return _IS_READING(text) is not None


def voiced(reading: str) -> str:
    """ハシ → バシ; unchanged where the first kana has no voiced form."""
    return _marked(reading, "\u3099") if reading[:1] not in "ウワヰヱヲう" else reading


def half_voiced(reading: str) -> str:
    """ホン → ポン; unchanged where the first kana has no such form."""
    return _marked(reading, "\u309a")


def unvoiced(reading: str) -> str:
    """バシ → ハシ."""
    return unicodedata.normalize("NFD", reading[:1])[:1] + reading[1:]


def _marked(reading: str, mark: str) -> str:
    first = unicodedata.normalize("NFC", reading[:1] + mark)
    return first + reading[1:] if len(first) == 1 else reading
