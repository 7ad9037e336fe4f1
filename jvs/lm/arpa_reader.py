"""Read ARPA files as any tool writes them."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from jvs.errors import InputError, Kind, worded
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.jit import Array
from jvs.lm import arpa_lines, iarpa
from jvs.lm.arpa_lines import CURSOR, Entries, parse_entries
from jvs.lm.building import Builder, Listed, completed
from jvs.lm.lookup import find_nodes
from jvs.lm.other_formats import HEAD_BYTES, refuse_other_formats
from jvs.lm.trie import LOG_ZERO, NO_NODE, Trie
from jvs.lm.vocabulary import (
    END,
    SPECIAL_WORDS,
    UNKNOWN,
    Vocabulary,
    make_vocabulary,
    padded,
    with_room,
    word_at,
    word_count,
    word_list,
)
from jvs.parallel import available_jobs, in_order
from jvs.progress import report_progress

_Place = tuple[bytes, Array]  # a chunk of the file, and a CURSOR in it
_COUNT = re.compile(r"ngram\s+(\d{1,2})\s*=\s*(\d{1,18})", re.IGNORECASE)
_ROWS_AT_ONCE = 1 << 17
_ABSENT_UNKNOWN = LOG_ZERO - 1  # as in KenLM
_FAULTS = {
    arpa_lines.BAD_PROBABILITY: "it does not start with a log probability",
    arpa_lines.POSITIVE: "its log probability is above 0",
    arpa_lines.FEW_WORDS: "it has fewer than {order} words",
    arpa_lines.UNLISTED_WORD: "one of its words is not among the 1-grams",
    arpa_lines.BAD_BACKOFF: "what follows its {order} words is not a back-off weight",
    arpa_lines.LEFT_OVER: "it goes on after its back-off weight",
}


def read_arpa(path: StrPath, encoding: str | None) -> tuple[Vocabulary, Trie]:
    with open_input(path) as stream:
        refuse_other_formats(stream.peek(HEAD_BYTES), path)
        try:
            parser = _Parser(stream, encoding)
            sections = parser.read()
        except InputError as error:
            if not encoding and error.kind is Kind.ENCODING:  # other commands have none for a model
                remedy = worded(
                    python="jvs.lm.load takes that keyword",
                    command_line="jvs lm convert takes that option, and writes UTF-8",
                )
                error.reword(error.detail + " (" + remedy + ")")
            raise
    trie = _direct(sections, parser) or _with_missing_prefixes(sections, parser)
    if parser.is_intermediate:
        iarpa.interpolate(trie, sections, path)
    return parser.vocabulary, trie


class _Parser:
    def __init__(self, stream: ByteInput, encoding: str | None) -> None:
        self.path, self.vocabulary = stream.path, make_vocabulary(SPECIAL_WORDS)
        self.is_intermediate = False
        self._stream = stream
        self._chunks: Iterator[tuple[int, bytes]] = TextInput(stream, encoding).utf8_chunks()
        self._chunk, self._cursor = b"", np.zeros(1, CURSOR)

    def read(self) -> list[Entries]:
        """Each order's entries. The first has one for every word, in the order of their ids."""
        while (line := self._next_line()) is not None and line.lower() != "\\data\\":
            refuse_other_formats(line.encode(), self.path)
            self.is_intermediate |= line == iarpa.HEADER
        if line is None:
            raise InputError("this is not an ARPA model: it has no \\data\\ line", self.path)
        counts: list[int] = []
        while (found := _COUNT.fullmatch(line := self._next_line() or "")) and int(found[1]) == len(
            counts
        ) + 1:
            counts.append(int(found[2]))
        if not counts:
            raise self._expected("ngram 1=COUNT", line)
        sections = []
        for order, count in enumerate(counts, 1):
            is_left_out = order > 1 and not count and line != f"\\{order}-grams:"
            if not is_left_out and line != f"\\{order}-grams:":
                raise self._expected(f"\\{order}-grams:", line)
            entries = _new_entries(0, order) if is_left_out else self._section(order, count)
            sections.append(self._by_word(entries) if order == 1 else entries)
            line = line if is_left_out else self._next_line() or ""
        if line != "\\end\\":
            raise self._expected("\\end\\", line)
        for _ in self._chunks:  # so that gzip checks its sum
            pass
        return sections

    def refuse_repeats(self, entries: Entries, keys: Array, ranking: Array) -> None:
        """The keys are sorted, and `ranking` has each one's entry."""
        if len(repeats := np.flatnonzero(keys[1:] == keys[:-1])):
            first, second = sorted(ranking[repeats[0] : repeats[0] + 2].tolist())
            words = " ".join(word_at(self.vocabulary, word) for word in entries.rows[second].tolist())
            message = f"{words[:80]!r} is on line {entries.lines[first]} too; remove one"
            raise InputError(message, self.path, int(entries.lines[second]))

    def _section(self, order: int, count: int) -> Entries:
        parts, stop = [_new_entries(0, order)], arpa_lines.AT_END
        while stop == arpa_lines.AT_END and self._has_text():
            if order == 1:
                self.vocabulary = with_room(self.vocabulary, len(self._chunk))
            chunks = [(self._chunk, self._cursor)] if order == 1 else self._until_a_heading()
            parsed = in_order(partial(self._parse, order), chunks, available_jobs())
            for stop, entries, place in parsed:
                self._chunk, self._cursor = place
                parts.append(entries)
                if stop != arpa_lines.AT_END:
                    break
        if stop in _FAULTS:
            line, fault = self._next_line() or "", _FAULTS[stop].format(order=order)
            number = self._line()
            remedy = "mend the line" if self._has_text() else "the file seems cut short, so copy it again"
            raise InputError(f"{line[:80]!r} is not a {order}-gram: {fault}; {remedy}", self.path, number)
        entries = Entries(*map(np.concatenate, zip(*parts, strict=True)))
        if len(entries.rows) != count:
            found = f"{len(entries.rows):,} {order}-grams, but the header says {count:,}"
            if stop == arpa_lines.AT_END:
                raise InputError(
                    f"the file ends after {found}; it is cut short, so copy it again", self.path, self._line()
                )
            raise InputError(
                f"there are {found}; mend the header, or copy the file again", self.path, self._line()
            )
        return entries

    def _until_a_heading(self) -> Iterator[_Place]:
        """The chunks that belong to this section for certain, and the first that may not."""
        place = self._chunk, self._cursor
        while True:
            yield place
            if b"\\" in place[0] or (following := self._next_place()) is None:
                return
            place = following

    def _parse(self, order: int, place: _Place) -> tuple[int, Entries, _Place]:
        chunk, cursor = place
        entries, cursor["count"] = _new_entries(len(chunk) // (2 * order + 2) + 1, order), 0
        stop = parse_entries(self.vocabulary, padded(chunk), cursor, entries)
        return stop, Entries(*(column[: cursor["count"][0]].copy() for column in entries)), place

    def _by_word(self, entries: Entries) -> Entries:
        ids, words = entries.rows[:, 0].astype(np.int64), word_list(self.vocabulary)
        self.refuse_repeats(entries, *_sorted(ids))
        if END not in ids:
            raise InputError(
                "</s> is not among the 1-grams, so no sentence could end; add it", self.path, self._line()
            )
        if UNKNOWN not in ids and b"<UNK>" in words:
            place = words.index(b"<UNK>")
            words[UNKNOWN] = words.pop(place)
            ids = np.where(ids == place, UNKNOWN, ids - (ids > place))
        self.vocabulary = make_vocabulary(words)
        probabilities, backoffs = np.full(len(words), LOG_ZERO, np.float32), np.zeros(len(words), np.float32)
        probabilities[UNKNOWN] = _ABSENT_UNKNOWN
        probabilities[ids], backoffs[ids] = entries.probabilities, entries.backoffs
        return entries._replace(probabilities=probabilities, backoffs=backoffs)

    def _next_place(self) -> _Place | None:
        if (following := next(self._chunks, None)) is None:
            return None
        report_progress("Reading the model", self._stream.fraction_read(), following[0] - 1)
        return following[1], np.array([(0, following[0], 0)], CURSOR)

    def _has_text(self) -> bool:
        while self._cursor["at"][0] == len(self._chunk):
            if (place := self._next_place()) is None:
                return False
            self._chunk, self._cursor = place
        return True

    def _next_line(self) -> str | None:
        """The next that is not blank."""
        while self._has_text():
            cursor = self._cursor[0]
            end = self._chunk.index(b"\n", cursor["at"])
            line = self._chunk[cursor["at"] : end].decode().strip()
            cursor["at"], cursor["line"] = end + 1, cursor["line"] + 1
            if line:
                return line
        return None

    def _line(self) -> int:
        """The number of the last line that was read."""
        return int(self._cursor["line"][0]) - 1

    def _expected(self, wanted: str, line: str) -> InputError:
        fault = (
            f"found {line[:80]!r}; mend the line"
            if line
            else "the file ends; it is cut short, so copy it again"
        )
        return InputError(f"expected {wanted} but {fault}", self.path, self._line())


def _new_entries(count: int, order: int) -> Entries:
    numbers = np.empty(count, np.float32), np.empty(count, np.float32)
    return Entries(np.empty((count, order), np.uint32), *numbers, np.empty(count, np.uint32))


def _sorted(keys: Array) -> tuple[Array, Array]:
    """The keys in order, and their places. Sorting them with the places packed in is much the faster."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        ranking = np.argsort(keys)
        return keys[ranking], ranking
    packed = keys << bits
    packed |= np.arange(len(keys))
    packed.sort()
    return packed >> bits, np.bitwise_and(packed, ~(-1 << bits), out=packed)


def _direct(sections: list[Entries], parser: _Parser) -> Trie | None:
    """None if some n-gram's history is not listed."""
    builder, backoffs = Builder(sections[0].probabilities), sections[0].backoffs
    for order, entries in enumerate(sections[1:], 2):
        builder.begin_order()
        builder.backoffs[len(builder.backoffs) - len(backoffs) :] = backoffs
        parts = np.array_split(entries.rows, len(entries.rows) // _ROWS_AT_ONCE + 1)
        find = partial(find_nodes, builder.trie(), start=0, stop=order - 1)
        histories = np.concatenate(list(in_order(find, parts, available_jobs())))
        if (histories == NO_NODE).any():
            return None
        bits = word_count(parser.vocabulary).bit_length()
        keys = histories << bits | entries.rows[:, -1]
        ranking: Array | slice = slice(None)
        if not (keys[1:] > keys[:-1]).all():
            keys, ranking = _sorted(keys)
            parser.refuse_repeats(entries, keys, ranking)
        builder.add(keys >> bits, keys & ~(-1 << bits), entries.probabilities[ranking])
        builder.end_order()
        backoffs = entries.backoffs[ranking] if order < len(sections) else backoffs
    return builder.finish(keeps_empty_orders=True)


def _with_missing_prefixes(sections: list[Entries], parser: _Parser) -> Trie:
    trie = completed([Listed(entries.rows, entries.probabilities, entries.backoffs) for entries in sections])
    for order, entries in enumerate(sections[1:], 2):
        parser.refuse_repeats(entries, *_sorted(find_nodes(trie, entries.rows, 0, order)))
    return trie
