"""In a row without a reading, hold a recognizer's words to the reading that the default model predicts."""

from jvs.jit import Record, inline, inner
from jvs.normalization.kernels.recognizer.tables import RecognizerTables, Rows
from jvs.normalization.kernels.workspace import Tables, Workspace
from jvs.normalization.origins import NUMBER, UNEXPLAINED
from jvs.normalization.rules.characters import KANA
from jvs.text.hearing import hear

AGREES, OTHER_READING, MISREAD_PIECE = range(3)


@inner
def compare_with_prediction(
    tables: Tables,
    recognizer: RecognizerTables,
    work: Workspace,
    rows: Rows,
    predicted: int,
    entry: Record,
    start: int,
    end: int,
) -> int:
    """`predicted` is the number of the default model's word at `start`."""
    opening, closing = rows.fallbacks[predicted], rows.fallbacks[predicted]
    highest, has_number = opening.origin, opening.origin == NUMBER
    for following in rows.fallbacks[predicted + 1 :]:
        if following.row != opening.row or following.start >= end:
            break
        closing, highest = following, max(highest, following.origin)
        has_number |= following.origin == NUMBER
    if end > closing.end or highest == UNEXPLAINED or _is_kana(work, start, end):
        return AGREES
    length = _load_pronunciation(work, rows, opening.pronunciation_start, closing.pronunciation_end)
    spare = length - entry.sound_count
    first, last = spare if end == closing.end else 0, 0 if start == opening.start else spare
    for offset in range(max(first, 0), min(last, spare) + 1):
        count = 0
        while (
            count < entry.sound_count
            and tables.fits[
                work.pronunciation[offset + count], recognizer.lexicon.sounds[entry.sounds_at + count]
            ]
        ):
            count += 1
        if count == entry.sound_count:
            return AGREES
    is_whole = start == opening.start and end == closing.end
    return OTHER_READING if is_whole and not (has_number and end > opening.end) else MISREAD_PIECE


@inline
def _is_kana(work: Workspace, start: int, end: int) -> bool:
    kinds = KANA
    for position in range(start, end):
        kinds &= work.positions[position].kind
    return kinds != 0


@inline
def _load_pronunciation(work: Workspace, rows: Rows, start: int, end: int) -> int:
    """Put these katakana, of three bytes of UTF-8 each, in `work.pronunciation`, and return how many."""
    data, count = rows.pronunciations, 0
    for at in range(start, end - 2, 3):
        work.scratch[count] = (data[at] & 15) << 12 | (data[at + 1] & 63) << 6 | data[at + 2] & 63
        count += 1
    return hear(work.scratch[:count], work.pronunciation, work.scratch[count:])
