"""Which column of a CTC model's scores is which token, and which is the blank.

A list of tokens does not settle that: toolkits leave the blank out of it, or add columns to it. So a graph
keeps each layout that its list allows, and a matrix takes the first that has its width and fits its scores.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from jvs.formats.vocabularies.token_lists import TokenList
from jvs.formats.vocabularies.tokens import is_silence
from jvs.jit import Array
from jvs.lattice.lattice import UnusableError

LOG_ZERO = -1e4
_BLANKS = ("<blk>", "<blank>", "<ctc_blank>", "[blank]", "<b>")
_PADS = ("<pad>", "[pad]", "<eps>", "<epsilon>")  # the blank in some toolkits, and a token in others
_UNKNOWN = ("<unk>", "[unk]")
_CLEAR_LEAD = 4.0  # a natural log
NAMED, ASSUMED, UNUSUAL = range(3)  # how much the scores must bear a layout out


class Layout(NamedTuple):
    """The columns are the tokens in order, less the absent ones. Any more count as the blank."""

    width: int
    blank: int  # a column
    doubt: int = NAMED
    absent: Sequence[int] = ()


class Columns(NamedTuple):
    tokens: list[str]
    blank: int
    layouts: list[Layout]
    notices: list[str]


def blank_of(tokens: Sequence[str], pad: str | None = None) -> int | None:
    """`_` is a blank only at either end of the list. Elsewhere it is a character."""
    names = [token.lower() for token in tokens]
    named = [*_BLANKS, *([pad.lower()] if pad else []), *_PADS]
    ends = (place for place in (0, len(tokens) - 1) if tokens[place] == "_")
    return next((names.index(name) for name in named if name in names), next(ends, None))


def ctc_columns(listed: TokenList) -> Columns:
    tokens, notices = list(listed.tokens), []
    optional = [place for place, token in enumerate(tokens) if not token]
    blank = blank_of(tokens, listed.pad)
    if blank is None and _lacks_unknown(tokens):
        tokens, optional = ["<unk>", *tokens], [0, *(place + 1 for place in optional)]
        notices.append("NeMo's vocab.txt leaves out <unk>, so that is taken for the first column")
    elif blank == 1 and tokens[0] == "<eps>":  # a table for WeNet's or EESEN's graphs
        optional.insert(0, 0)
    count = len(tokens)
    if blank is None:
        blank, tokens = count, [*tokens, "<blk>"]
        notices.append("No token is a blank, such as <blk>, so that is taken for one more column, as in NeMo")
        layouts = [Layout(count + 1, blank, ASSUMED)]
        others = [Layout(count, place, UNUSUAL, [blank]) for place in _stand_ins(listed.tokens, count)]
    else:
        layouts, others = [Layout(count, blank)], _other_widths(listed, blank)
    if optional:
        place = blank - sum(other < blank for other in optional)
        layouts.append(Layout(len(tokens) - len(optional), place, ASSUMED, optional))
    return Columns(tokens, blank, layouts + others, notices)


def _lacks_unknown(tokens: Sequence[str]) -> bool:
    """NeMo rewrites SentencePiece's pieces in WordPiece's manner, and skips the special ones."""
    has_marks = any(token.startswith("##") and token.strip("#") for token in tokens)
    return has_marks and not any(token.lower() in _UNKNOWN for token in tokens)


def _stand_ins(tokens: Sequence[str], count: int) -> list[int]:
    """Tokens that may serve as the blank. SenseVoice's is its first, <unk>."""
    if len(tokens) < count:
        return []
    return [
        place for place, token in enumerate(tokens) if token in ("", "_") or (not place and is_silence(token))
    ]


def _other_widths(listed: TokenList, blank: int) -> list[Layout]:
    count, layouts = len(listed.tokens), []
    own = count - listed.added
    if listed.added and blank < own:  # the model may be older than the added tokens
        layouts.append(Layout(own, blank, UNUSUAL, list(range(own, count))))
    if listed.tokens[blank].lower() in _BLANKS:
        return layouts
    if listed.is_mapping:  # Wav2Vec2CTCTokenizer adds these two
        lacking = sum(token not in listed.tokens for token in ("<s>", "</s>"))
        return layouts + [Layout(count + 1 + more, blank, UNUSUAL) for more in range(lacking)]
    return [Layout(count + 1, count, UNUSUAL)]  # NeMo's blank comes after any padding token


def arranged(
    matrix: Array, layouts: Sequence[Layout], tokens: int, silent: Collection[int], blank: int
) -> Array:
    """The log scores with a column for each token. `silent` has the tokens that count as the blank."""
    problems = []
    for layout in layouts:
        if layout.width != matrix.shape[1]:
            continue
        present = np.delete(np.arange(tokens), list(layout.absent))
        spoken = np.append(~np.isin(present, list(silent)), np.zeros(layout.width - len(present), bool))
        if problem := _misfit(matrix, layout, spoken):
            problems.append(problem)
        elif len(present) == tokens == layout.width:
            return matrix
        else:
            full = np.full((len(matrix), tokens), LOG_ZERO, np.float32)
            full[:, present] = matrix[:, : len(present)]
            for column in matrix.T[len(present) :]:
                full[:, blank] = np.logaddexp(full[:, blank], column)
            return full
    raise UnusableError(
        f"{problems[0]}; build the graph with a token for each of the {matrix.shape[1]:,} columns, "
        "and <blk> in the blank's place"
    )


def _misfit(matrix: Array, layout: Layout, spoken: Array) -> str | None:
    """A blank shows itself: it is the best in most frames, and keeps coming back between the tokens."""
    best = matrix.argmax(axis=1)
    wins = np.bincount(best, minlength=layout.width)
    top = int(wins.argmax())
    is_top = best == top
    runs = int(is_top[0] + np.count_nonzero(is_top[1:] & ~is_top[:-1]))
    if layout.doubt == NAMED:
        is_likelier = spoken[top] and runs >= 4 and np.count_nonzero(wins[spoken]) >= 4
        blanks = wins[~spoken].sum()
    else:
        is_likelier, blanks = top != layout.blank and runs >= 2, wins[layout.blank]
    is_likelier = is_likelier and 2 * wins[top] >= len(best) and 2 * blanks < runs
    if is_likelier and np.median(matrix[is_top, top] - matrix[is_top, layout.blank]) > _CLEAR_LEAD:
        return f"its blank seems to be column {top:,}, not {layout.blank:,} (counting from 0)"
    if layout.doubt == UNUSUAL and not wins[layout.blank]:
        return f"its width is not the tokens', and column {layout.blank:,} does not behave as the blank"
    return None
