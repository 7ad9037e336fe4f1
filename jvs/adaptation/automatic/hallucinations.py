"""What Whisper writes over silence and music: the sign-offs and credits of the videos it was trained on.

Everyday phrases that it also invents, such as ありがとうございました and おやすみなさい, are not here, since
nothing in the text tells them from speech. The patterns are for folded text: lower case, without punctuation.
"""

import re
import unicodedata

_THANKS = "(?:どうも|本当に|誠に)?(?:ありがとう|有り?難う)(?:(?:ござ|御座)いま(?:した|す))?"
_FOR_DOING = "(?:(?:いただ|頂)(?:き|いて)|(?:くだ|下)さ(?:り|い|って)|くれて)(?:まして)?"
_PLEASE = "(?:[をもは]|の[ほ方]う?も?)?(?:ぜひ|どうぞ)?(?:(?:よろ|宜)しく)?お(?:願|ねが)い(?:いた|致)?します"
_BUTTON = "(?:チャンネル登録|高評価|グッドボタン|いいね|コメント|通知設定)"
_AND_BUTTONS = f"(?:(?:と|や|も|&)?{_BUTTON}){{0,3}}"

#: These give a row away wherever they stand, unless it only quotes them.
_ANYWHERE = (
    f"視聴(?:を|して)?(?:{_FOR_DOING})?{_THANKS}",  # ご視聴ありがとうございました
    f"(?:最後まで|動画を)(?:ご覧|[見観]て){_FOR_DOING}{_THANKS}",
    f"チャンネル登録{_AND_BUTTONS}(?:{_PLEASE}|[をも]?(?:よろ|宜)しく|[をも]?お忘れなく)",
    "次回?の動画で(?:また)?お?会い(?:し|いたし)?ましょう",
    "次回?の動画[もを]お楽しみに",
    "この動画の字幕は視聴者(?:の方)?によって作成されました",
    "字幕は自動生成されています",
    "(?:字幕(?:作成|[制製]作)[者人]?|作詞作曲(?:編曲)?)初音(?:ミク|未[来來])",
    "amaraorg",  # the subtitling site, which is credited in many languages
    "thank(?:s|you)(?:(?:so|very)much)?forwatching",
    "字幕志[愿願]者|[请請]不吝[点點][赞贊]|[谢謝感][谢謝][观觀]看",
    "시청해주셔서감사합니다",
)
#: These are also said in earnest, as part of a sentence. They count only if the row holds nothing else.
_ALONE = (
    f"ご[清静]聴(?:{_FOR_DOING})?{_THANKS}",
    f"ご覧{_FOR_DOING}{_THANKS}",
    f"(?:{_BUTTON}[とや]?){{0,2}}チャンネル登録{_AND_BUTTONS}(?:[をも]?してね|[をも]?して(?:くだ|下)さいね?)?",
    f"(?:高評価|グッドボタン){_AND_BUTTONS}{_PLEASE}",
    "次回[もを]お楽しみに",
    "次回?の動画で",
    "(?:日本語)?字幕(?:作成|[制製]作|提供|翻訳)[者人]?",
    "(?:please|likeand)subscribe(?:tomychannel)?",
    "seeyouinthenextvideo",
)
#: What may stand around those.
_PADDING = f"(?:それでは|では|また|ぜひ|本日[はも]|今日[はも]|皆さん|またね|バイバイ|{_THANKS})"
#: A credit shows by its punctuation, as in 字幕：山田, so these are for text that still has it.
_UNFOLDED = (
    r"(?:日本語)?字幕(?:(?:作成|[制製]作|提供|翻訳|協力)[者人]? ?[: ]| ?:| ?by) ?[^ぁ-ん、。]{1,20}",
    r"(?:subtitles|subtitled|captions|transcribed|transcription) by .{1,40}",
    r"(?:[(\[【]\s*(?:音楽|拍手|笑い?声?|無音|効果音|bgm|ed|op|エンディング|music|blank_audio)\s*[)\]】]\s*)+",
    r"[♪♫♬🎵🎶][♪♫♬🎵🎶~〜 ]*",
)

_QUOTED = "(?:っ?て|と(?:[いはかの言書入出表聞]|$)|の|[をがは](?!い))"
# Atomic, or a quoted ありがとうございました would match as the unquoted ありがとう.
_find_anywhere = re.compile(f"(?>(?:{'|'.join(_ANYWHERE)})(?:{_PLEASE})?)(?!{_QUOTED})").search
_is_alone = re.compile(f"{_PADDING}{{0,3}}(?:(?:{'|'.join(_ALONE)}){_PADDING}{{0,3}}){{1,4}}").fullmatch
_is_unfolded = re.compile(f"(?:{'|'.join(_UNFOLDED)})[。.]?").fullmatch


def is_hallucination(text: str, folded: str) -> bool:
    """`folded` is the text as scoring compares it."""
    return bool(
        _find_anywhere(folded)
        or _is_alone(folded)
        or _is_unfolded(unicodedata.normalize("NFKC", text).strip().lower())
    )
