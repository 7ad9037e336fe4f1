"""Read ARPA files as any tool writes them."""

import re
import threading
from collections.abc import Iterator
from functools import partial

import numpy as np

from jvs.errors import InputError, Kind, worded
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.jit import Array
from jvs.lm import arpa_lines, iarpa
from jvs.lm.arpa_lines import CURSOR, Entries, joined, new_entries, parse_entries
from jvs.lm.arpa_trie import Assembly, refuse_repeats
from jvs.lm.other_formats import HEAD_BYTES, refuse_other_formats
from jvs.lm.recent_words import no_recent_words
from jvs.lm.trie import LOG_ZERO, Trie
from jvs.lm.vocabulary import (
    END,
    SPECIAL_WORDS,
    UNKNOWN,
    Vocabulary,
    make_vocabulary,
    padded,
    with_room,
    without_room,
    word_count,
    word_list,
)
from jvs.parallel import available_jobs, in_order
from jvs.progress import report_progress

_Place = tuple[bytes, Array]  # a chunk of the file, and a CURSOR in it
_COUNT = re.compile(r"ngram\s+(\d{1,2})\s*=\s*(\d{1,18})", re.IGNORECASE)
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
            assembly = parser.read()
        except InputError as error:
            if not encoding and error.kind is Kind.ENCODING:  # other commands have none for a model
                remedy = worded(
                    python="jvs.lm.load takes that keyword",
                    command_line="jvs lm convert takes that option, and writes UTF-8",
                )
                error.reword(error.detail + " (" + remedy + ")")
            raise
    return parser.vocabulary, assembly.finish()


class _Parser:
    def __init__(self, stream: ByteInput, encoding: str | None) -> None:
        self.path, self.vocabulary = stream.path, make_vocabulary(SPECIAL_WORDS)
        self._stream = stream
        self._chunks: Iterator[tuple[int, bytes]] = TextInput(stream, encoding).utf8_chunks()
        self._chunk, self._cursor = b"", np.zeros(1, CURSOR)
        self._local = threading.local()

    def read(self) -> Assembly:
        is_intermediate = False
        while (line := self._next_line()) is not None and line.lower() != "\\data\\":
            refuse_other_formats(line.encode(), self.path)
            is_intermediate |= line == iarpa.HEADER
        if line is None:
            raise InputError("this is not an ARPA model: it has no \\data\\ line", self.path)
        counts: list[int] = []
        while (found := _COUNT.fullmatch(line := self._next_line() or "")) and int(found[1]) == len(
            counts
        ) + 1:
            counts.append(int(found[2]))
        if not counts:
            raise self._expected("ngram 1=COUNT", line)
        if line != "\\1-grams:":
            raise self._expected("\\1-grams:", line)
        unigrams = self._by_word(joined([new_entries(0, 1), *self._section(1, counts[0])]))
        assembly = Assembly(self.vocabulary, unigrams, counts, self.path, is_intermediate)
        line = self._next_line() or ""
        for order, count in enumerate(counts[1:], 2):
            assembly.begin_order()
            if line == f"\\{order}-grams:":
                for entries in self._section(order, count):
                    assembly.add(entries)
                line = self._next_line() or ""
            elif count:
                raise self._expected(f"\\{order}-grams:", line)
            assembly.end_order()
        if line != "\\end\\":
            raise self._expected("\\end\\", line)
        for _ in self._chunks:  # so that gzip checks its sum
            pass
        return assembly

    def _section(self, order: int, count: int) -> Iterator[Entries]:
        total, stop = 0, arpa_lines.AT_END
        while stop == arpa_lines.AT_END and self._has_text():
            if order == 1:
                self.vocabulary = with_room(self.vocabulary, len(self._chunk), self._chunk.count(b"\n"))
            chunks = [(self._chunk, self._cursor)] if order == 1 else self._until_a_heading()
            parsed = in_order(partial(self._parse, order), chunks, available_jobs())
            for stop, entries, place in parsed:
                self._chunk, self._cursor = place
                total += len(entries.rows)
                yield entries
                if stop != arpa_lines.AT_END:
                    break
        if stop in _FAULTS:
            line, fault = self._next_line() or "", _FAULTS[stop].format(order=order)
            number = self._line()
            remedy = "mend the line" if self._has_text() else "the file seems cut short, so copy it again"
            raise InputError(f"{line[:80]!r} is not a {order}-gram: {fault}; {remedy}", self.path, number)
        if total != count:
            found = f"{total:,} {order}-grams, but the header says {count:,}"
            if stop == arpa_lines.AT_END:
                raise InputError(
                    f"the file ends after {found}; it is cut short, so copy it again", self.path, self._line()
                )
            raise InputError(
                f"there are {found}; mend the header, or copy the file again", self.path, self._line()
            )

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
        entries, cursor["count"] = new_entries(len(chunk) // (2 * order + 2) + 1, order), 0
        if not hasattr(self._local, "recent"):
            self._local.recent = no_recent_words()
        stop = parse_entries(self.vocabulary, self._local.recent, padded(chunk), cursor, entries)
        return stop, Entries(*(column[: cursor["count"][0]] for column in entries)), place

    def _by_word(self, entries: Entries) -> Entries:
        """With a probability and a back-off weight for every word, in the order of their ids."""
        ids = entries.rows[:, 0].astype(np.int64)
        refuse_repeats(entries, ids, self.vocabulary, self.path)
        if END not in ids:
            raise InputError(
                "</s> is not among the 1-grams, so no sentence could end; add it", self.path, self._line()
            )
        if UNKNOWN not in ids and b"<UNK>" in (words := word_list(self.vocabulary)):
            place = words.index(b"<UNK>")
            words[UNKNOWN] = words.pop(place)
            ids = np.where(ids == place, UNKNOWN, ids - (ids > place))
            self.vocabulary, self._local = make_vocabulary(words), threading.local()  # the ids change
        self.vocabulary, size = without_room(self.vocabulary), word_count(self.vocabulary)
        probabilities, backoffs = np.full(size, LOG_ZERO, np.float32), np.zeros(size, np.float32)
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
