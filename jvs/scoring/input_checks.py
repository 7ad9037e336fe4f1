"""Signs that a file was read otherwise than its writer meant. A wrong rate looks as sound as a right one."""

from collections.abc import Iterator

from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.tables.column_names import role_of
from jvs.formats.tables.shapes import is_ascii_word, is_japanese, is_kana, share
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.formats.transcripts.records import RECORDING, SPEAKER
from jvs.formats.transcripts.registry import FORMATS
from jvs.formats.transcripts.side_options import for_side
from jvs.formats.transcripts.words import split_id
from jvs.formats.vocabularies.tokens import join_tokens
from jvs.scoring.sides import Side

_SAMPLE_ROWS = 200
_SURE_ROWS = 20  # this many sentences never all start with different words


def prepare_pairing(references: Side, side: Side) -> None:
    """Settle both sides' ids, and add the notices on their columns to `side`."""
    settle_leading_ids(side, references)
    settle_leading_ids(references, side)
    side.notices += check_columns(references, side)


def settle_leading_ids(side: Side, other: Side) -> None:
    """Whether a line's first word is its id may show only beside the other file."""
    if side.format == "text" and not side.has_ids:
        names = _first_words(side)
        known: set[str] = set()
        if other.has_ids:
            known = set(other.rows.ids)
        elif other.format == "text":
            known = set(_first_words(other))
        if 2 * sum(name in known for name in names) <= len(names):
            return
        is_id_like = len(set(names)) == len(names) and all(
            " " in line.strip() for line in side.rows.texts[:3]
        )
        if other.has_ids or (is_id_like and len(names) >= _SURE_ROWS):
            _split_off_ids(side)
        elif is_id_like and all(is_ascii_word(name) or name[-1].isdigit() for name in names):
            remedy = "if it is an id, give " + for_side(option("format", "kaldi"), side.prefix)
            side.notices.append(f"{side.name}: scored the first word of each line; " + remedy)
    elif (
        side.format == "kaldi"
        and other.format == "text"
        and not other.has_ids
        and _start_with_numbers(side, other)
    ):
        side.rows.texts = list(map(" ".join, zip(side.rows.ids, side.rows.texts, strict=True)))
        side.rows.ids, side.has_ids = list(map(str, range(1, len(side.rows) + 1))), False
        side.notices = [notice for notice in side.notices if kind_of(notice) is not Kind.GUESSED_IDS]


def check_columns(references: Side, side: Side) -> Iterator[str]:
    """Refuses hypotheses that are the references again, where another column could be the real ones."""
    if side.name != references.name and not side.is_chosen and (column := _other_sentence_column(side)):
        keyword = for_side(option("text_column"), "hyp")
        if set(side.rows.texts) <= set(references.rows.texts):
            raise InputError(
                "its text is the references'; give " + keyword + f" another column, such as {column!r}",
                side.name,
            )
        yield f"{side.name}: did not score the column {column!r}; " + keyword + " would"
    for one in (references, side):
        if (
            one.format in FORMATS
            and FORMATS[one.format].guesses_columns
            and not one.is_chosen
            and not one.columns
            and any(one.rows.readings)
        ):
            remedy = for_side(option("text_column"), one.prefix) + " chooses another"
            yield (
                f"{one.name}: there is no header, so took {one.rows.texts[0][:20]!r} as a text and "
                f"{one.rows.readings[0][:20]!r} as its reading; " + remedy
            )


def _first_words(side: Side) -> list[str]:
    return [split_id(line)[0] for line in side.rows.texts if line.strip()]


def _split_off_ids(side: Side) -> None:
    split = [split_id(line) for line in side.rows.texts if line.strip()]
    texts, readings = zip(*(join_tokens(words.split()) for _, words in split), strict=True)
    side.rows, side.has_ids = TranscriptBatch([name for name, _ in split], list(texts), list(readings)), True
    side.notices.append(f"{side.name}: took the first word of each line as its id")


def _start_with_numbers(side: Side, other: Side) -> bool:
    """As in 100 円 です beside 100円です."""
    pairs = zip(side.rows.ids[:_SAMPLE_ROWS], other.rows.texts, strict=False)
    return not side.is_chosen and share(lambda pair: pair[1].startswith(pair[0]), pairs) > 0.5


def _other_sentence_column(side: Side) -> str | None:
    """Another column of Japanese sentences, about as long as the text's."""
    texts = side.rows.texts[:_SAMPLE_ROWS]
    size = sum(map(len, texts))
    for name, column in side.rows.extras.items():
        cells = [cell if isinstance(cell, str) else "" for cell in column[:_SAMPLE_ROWS]]
        is_alike = size / 2 <= sum(map(len, cells)) <= 2 * size and 2 * len(set(cells)) > len(set(texts))
        if (
            is_alike
            and cells != texts
            and name not in (SPEAKER, RECORDING)
            and role_of(name) != "reading"
            and share(is_japanese, cells) > 0.5 >= share(is_kana, cells)
        ):
            return name
    return None
