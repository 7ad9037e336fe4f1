"""What a corpus leaves in its folder."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from jvs.adaptation.corpus import NewWord, Sentence
from jvs.formats.files.streams import open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.transcripts import parquet
from jvs.model.recognizer import Conventions
from jvs.text.pools import as_lines

CORPUS, NEW_WORDS, NEW_LEXICON, REVIEW = "corpus.txt", "new-words.tsv", "new-lexicon.txt", "review.csv"
_LINES_AT_ONCE = 4096


@dataclass
class Tally:
    """`tokens` and `new_words` count each sentence as often as its weight says."""

    sentences: int = 0
    tokens: int = 0
    has_counts: bool = False
    new_words: Counter[NewWord] = field(default_factory=Counter)
    _first_origins: dict[tuple[str, ...], NewWord] = field(default_factory=dict)

    def add(self, sentences: Sequence[Sentence]) -> None:
        self.sentences += len(sentences)
        for sentence in sentences:
            self.tokens += (sentence.tokens.count(" ") + 1) * (sentence.weight or 1)
            for word in sentence.new_words:
                self.new_words[self._first_origins.setdefault(word[:3], word)] += sentence.weight or 1

    def merge(self, other: "Tally") -> None:
        self.sentences, self.tokens = self.sentences + other.sentences, self.tokens + other.tokens
        self.has_counts |= other.has_counts
        for word, count in other.new_words.items():
            self.new_words[self._first_origins.setdefault(word[:3], word)] += count


def write_corpus(sentences: Iterable[Sentence], folder: Path) -> Tally:
    remaining = iter(sentences)
    return write_parts(map(as_part, iter(lambda: list(islice(remaining, _LINES_AT_ONCE)), [])), folder)


def as_part(sentences: Sequence[Sentence]) -> tuple[bytes, Tally]:
    """Some lines of a corpus, for `write_parts`."""
    tally = Tally(has_counts=any(sentence.weight for sentence in sentences))
    tally.add(sentences)
    return as_lines([as_line(sentence, tally.has_counts) for sentence in sentences]).encode(), tally


def write_parts(parts: Iterable[tuple[bytes, Tally]], folder: Path) -> Tally:
    """If any sentence has a count, every line ends in one."""
    tally, path, uncounted = Tally(), folder / CORPUS, 0
    with open_output(path) as stream:
        for data, part in parts:
            tally.merge(part)
            if not tally.has_counts:
                uncounted += part.sentences
            stream.write(data if part.has_counts == tally.has_counts else data.replace(b"\n", b"\t1\n"))
    if tally.has_counts and uncounted:
        with open_output(path) as stream, path.open("rb") as lines:
            stream.writelines(line[:-1] + b"\t1\n" for line in islice(lines, uncounted))
            stream.writelines(lines)
    return tally


def as_line(sentence: Sentence, has_counts: bool) -> str:
    return f"{sentence.tokens}\t{sentence.weight or 1}" if has_counts else sentence.tokens


def convert_to_parquet(folder: Path) -> None:
    library = parquet.arrow()
    schema = library.schema([("tokens", library.string()), ("count", library.int64())])
    with (
        (folder / CORPUS).open("rb") as text,
        open_output(folder / "corpus.parquet") as stream,
        parquet.writing_parquet(stream, schema) as write,
    ):
        while lines := list(islice(text, 16 * _LINES_AT_ONCE)):
            tokens, _, counts = zip(*(line[:-1].partition(b"\t") for line in lines), strict=True)
            write(library.record_batch([tokens, [int(count or 1) for count in counts]], schema))
    (folder / CORPUS).unlink()


def write_new_words(new_words: Counter[NewWord], conventions: Conventions, folder: Path) -> None:
    """The most frequent first, so that a lexicon can take just the head of the list."""
    ranked = sorted(new_words, key=lambda word: (-new_words[word], word))
    rows = [("token", "surface", "pronunciation", "count", "origin")]
    rows += [(*word[:3], str(new_words[word]), word.origin) for word in ranked]
    with open_output(folder / NEW_WORDS) as stream:
        stream.write(tsv_bytes(list(zip(*rows, strict=True))))
    with open_output(folder / NEW_LEXICON) as stream:
        stream.write(
            as_lines(list(dict.fromkeys(conventions.lexicon_line(*word[:3]) for word in ranked))).encode()
        )
