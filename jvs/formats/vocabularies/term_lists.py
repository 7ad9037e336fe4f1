"""Names and terms as people list them: with bullets, weights, readings in brackets, or all on one line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from jvs.errors import InputError, Kind
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import ReadOptions, Rows, TranscriptReader, open_transcripts, path_of

_COLUMNS = ("用語", "氏名", "名前", "名称", "商品名", "製品名", "固有名詞", "term", "name")
_MAY_BE_UNTIDY = re.compile(r"[\s(（・:：]")
_BULLET = re.compile(r"^\s*(?:[-*•●]\s+|・|\d{1,4}[.)]\s+)")
_WEIGHT = re.compile(r"(?:\s+:\s*\d+(?:\.\d+)?|:\d+\.\d+)\s*$")  # sherpa-onnx's hotwords
_KANA = r"[ぁ-ゖァ-ヺー][ぁ-ゖァ-ヺー \u3000]*"
_WITH_READING = re.compile(rf"(.*[^\sぁ-ゖ].*?)\s*(?:[(（]({_KANA})[)）]|[\t:：]\s*({_KANA}))")
_HIRAGANA = re.compile(r"[ぁ-ゖー\s]+")
_COMMA = re.compile("[、,，]")


@contextmanager
def open_terms(source: StrPath | Rows, options: ReadOptions) -> Iterator[TranscriptReader]:
    """Columns such as 氏名 hold the text only here; in transcripts they name the speaker."""
    path = path_of(source)
    for column in (None, *_COLUMNS):
        with ExitStack() as opened:
            try:
                reader = opened.enter_context(open_transcripts(source, replace(options, text_column=column)))
            except InputError as error:
                if error.kind != Kind.COLUMNS or path in (None, "-"):
                    raise
                continue
            yield reader
            return
    message = "cannot tell which column holds the words; call it `text`, and their readings `reading`"
    raise InputError(message, path, kind=Kind.COLUMNS)


def tidied(texts: Sequence[str], readings: Sequence[str]) -> tuple[Sequence[str], Sequence[str]]:
    """Each word's spelling and reading. A row that gives a reading is taken as it is."""
    if len(texts) == 1 and not readings[0] and len(parts := _COMMA.split(texts[0].rstrip("。"))) > 2:
        texts, readings = parts, [""] * len(parts)
    if all(readings) or not _MAY_BE_UNTIDY.search("".join(texts)):
        return texts, readings
    spellings, said = zip(*_parted(texts, readings), strict=True)
    return spellings, said


def _parted(texts: Sequence[str], readings: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Katakana in brackets may be part of a title, as in 序曲(ライブ), unless most rows have such."""
    plain = [_WEIGHT.sub("", _BULLET.sub("", text)).strip() for text in texts]
    found = [_WITH_READING.fullmatch(text) if len(text) < 200 else None for text in plain]
    is_habit = 2 * sum(map(bool, found)) > len(found)
    for text, bare, reading, parts in zip(texts, plain, readings, found, strict=True):
        if reading:
            yield text, reading
        elif parts and (is_habit or "\t" in bare or _HIRAGANA.fullmatch(parts[2] or parts[3])):
            yield parts[1].strip(), parts[2] or parts[3]
        else:
            yield bare, ""
