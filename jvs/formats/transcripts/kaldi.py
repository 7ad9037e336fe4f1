"""Kaldi's `text`: an id and then words, which may be `表記+品詞` or `表記+品詞+発音`."""

from collections.abc import Sequence
from pathlib import PurePath

from jvs.errors import Kind, Message, option
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import is_id, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, parse_lines
from jvs.formats.transcripts.words import are_cut_into_words, open_words, split_id
from jvs.formats.vocabularies.tokens import SILENCES, TAGGED_WORD, join_tokens


def is_kaldi(lines: Sequence[str]) -> bool:
    split = list(map(split_id, lines))
    ids = [identifier for identifier, _ in split]
    are_ids = share(is_id, ids) >= 0.9 and len(set(ids)) > len(ids) / 2
    return (are_ids and share(lambda pair: pair[1], split) >= 0.5) or share(_is_tagged, lines) > 0.5


def _is_tagged(line: str) -> bool:
    tokens = line.split()
    return not TAGGED_WORD.fullmatch(tokens[0]) and any(map(TAGGED_WORD.fullmatch, tokens[1:4]))


def open_kaldi(text: TextInput, options: ReadOptions) -> Source:
    if are_cut_into_words([split_id(line)[1] for line in text.sample]):
        return open_words(text, options, has_ids=True)
    has_readings = any(_parse(line).reading for line in text.sample)
    source = Source(parse_lines(text, _parse), has_ids=True, has_readings=has_readings)
    if options.format is None and options.readings is None and PurePath(text.path).name != "text":
        notice = "took the first word of each line as its id; if it is not, give " + option("format", "text")
        source.notices.append(Message(notice, kind=Kind.GUESSED_IDS))
    return source


def _parse(line: str) -> Row:
    identifier, words = split_id(line)
    tokens = words.split()
    is_plain = "+" not in words and SILENCES.isdisjoint(tokens)
    return Row(identifier, words) if is_plain else Row(identifier, *join_tokens(tokens))


FORMAT = TextFormat(
    name="kaldi", recognises=is_kaldi, open=open_kaldi, is_usual_with_readings=True, splits_by_lines=True
)
