"""Take out of a transcript what was never said: noise tags, speaker labels, subtitle markup and ruby."""

import html
import re

from jvs.normalization.markup import GUESSED, NOTE, find_marks, rows_with_markup
from jvs.text.cleaning import clean_text

UNKNOWN = "〓"
_BYTES = re.compile("<0x[0-9A-F]{2}>(?:[ ▁]?<0x[0-9A-F]{2}>)*", re.IGNORECASE)
_BYTE = re.compile("<0x(..)>", re.IGNORECASE)
_ENTITY = re.compile("&(?:amp|lt|gt|quot|apos|nbsp|lrm|rlm|#[0-9]{2,6}|#x[0-9A-Fa-f]{2,5});")
_UNKNOWN = re.compile("<unk>", re.IGNORECASE)
# Styles stand inside words, so they leave no pause.
_STYLE = re.compile(
    r"</?(?:[bius]|em|strong|font|span|lang|c|v)(?:[. ][^<>\n]{0,200})?>|<[0-9:]{4,9}\.[0-9]{3}>"
    r"|\{\\[^{}\n]{1,200}\}|\{/?[biu]\}",
    re.IGNORECASE,
)
_TOKENS = "/?s|sp|pad|sil|eps|blank|space|sos/eos|noise|spoken_noise|vocalized-noise|laughter|music"
_SOUNDS = (
    "(?:bgm|se|音楽|効果音|拍手|笑い声?|歓声|(?:background |upbeat |soft )?music(?: playing)?|blank[ _]audio)"
)
# How captions for the deaf describe a sound.
_CAPTION = (
    r"(?:\w{1,12}(?:の音|[くぐすつぬぶむる]音|鳴き声)|(?:足|物|着信)音|チャイム|ノック|サイレン|銃声|悲鳴)"
)
_TAG = re.compile(
    rf"<(?:{_TOKENS}|br ?/?|\|[^|\n]{{1,30}}\|)>|\\[Nh](?![a-z])"
    rf"|\[(?:{_TOKENS}|[0-9:.]+ --> [0-9:.]+|_[A-Z]+_[0-9]*|speaker_turn| ?{_SOUNDS} ?)\]"
    rf"|\((?:bgm|効果音)\)|\((?<!\w\(){_SOUNDS}\)"  # 専門(音楽) is an aside
    rf"|[【〔](?:{_SOUNDS}|{_CAPTION})[】〕]|\[{_CAPTION}\]|\((?<!\w\(){_CAPTION}\)"
    r"|[\[(]speaking (?:in )?(?:a )?(?:foreign language|japanese)[\])]"
    r"|\*(?:laughs?|laughter|coughs?|sighs?|music|applause|笑い?|拍手)\*",
    re.IGNORECASE,
)
_SPEAKER = "(?:speaker|spk|話者|発言者|スピーカー)[ _-]?(?:[0-9]{1,3}|unknown|[a-z?])"
_ROLE = "(?:[a-z]|男性|女性|司会者?|ナレーター|ナレーション|インタビュアー|オペレーター|質問者|回答者)[0-9]?"
_LABEL = re.compile(
    rf"[\[(<【]{_SPEAKER}[\])>】] ?:?|(?<![a-z0-9]){_SPEAKER} ?:|\[S[0-9]{{1,2}}\] ?:?"
    rf"|^ *(?:{_ROLE} ?:(?![a-z0-9/\\])|[\[(【](?![a-z].){_ROLE}[\])】])",
    re.IGNORECASE | re.MULTILINE,
)
_SIGNS_OF_LABEL = ":])>】"
_SIGN_OF_LABEL = re.compile(f"[{re.escape(_SIGNS_OF_LABEL)}]")


def spoken_text(lines: str) -> str:
    """Clean rows that each end in a line feed. Ruby in round brackets stays: only a model can tell it."""
    lines = clean_text(lines)
    if "<0" in lines:
        lines = _BYTES.sub(_decoded, lines)
    if "<" in lines or "{" in lines:
        lines = _UNKNOWN.sub(UNKNOWN, _STYLE.sub("", lines))
    if any(opener in lines for opener in "<[(【*\\"):
        lines = _TAG.sub(" ", lines)
    if any(sign in lines for sign in _SIGNS_OF_LABEL):  # ten times as fast as the pattern
        lines = "\n".join(
            _LABEL.sub(" ", row) if _SIGN_OF_LABEL.search(row) else row for row in lines.split("\n")
        )
    if marked := rows_with_markup(lines):
        rows = lines.split("\n")
        for row in marked:
            rows[row] = _without_marks(rows[row])
        lines = "\n".join(rows)
    if "&" in lines:
        lines = _ENTITY.sub(lambda entity: _in_one_row(html.unescape(entity[0])), lines)
    return lines


def _decoded(tokens: re.Match[str]) -> str:
    """Bytes that make no character are one unknown one."""
    text = bytes.fromhex("".join(_BYTE.findall(tokens[0]))).decode("utf-8", "replace")
    return _in_one_row(re.sub("\ufffd+", UNKNOWN, text))


def _in_one_row(text: str) -> str:
    return clean_text(text.replace("\n", " "))


def _without_marks(text: str) -> str:
    characters = list(text)
    for mark in find_marks(text):
        if mark.kind != GUESSED:
            for part in (*mark.openers, *mark.closers):
                characters[part.start : part.stop] = [""] * len(part)
                if not (mark.rubies or mark.openers or mark.kind == NOTE):
                    characters[part.start] = " "
    return "".join(characters)
