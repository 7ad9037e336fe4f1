"""The page that `jvs normalize --html` and `jvs corpus` write."""

import base64
import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from jvs.errors import joined_messages, option
from jvs.formats.files.streams import StrPath
from jvs.formats.vocabularies.tokens import parse_token
from jvs.normalization.records import OWN_ORIGINS, Word, format_words
from jvs.normalization.results import Results
from jvs.normalization.styles import FIELDS
from jvs.reports.pages import render_page
from jvs.reports.review_audio import AudioFinder
from jvs.reports.review_groups import FlaggedGroups
from jvs.reports.review_rows import FlaggedRow, faults_of

# In templates/review/. They are joined into one script, and each needs only those before it to load.
_SCRIPTS = (
    "labels",
    "data",
    "kana",
    "storage",
    "decisions",
    "sheet",
    "audio",
    "cursor",
    "view",
    "editor",
    "commands",
    "main",
)
_SHOWN_WORDS = 100
_COUNTED_WORDS = 400000
_MEANINGS = {
    "exact": "every word is a word of the model",
    "extended": "some words are new to the model",
    "predicted": "no reading was given, so the model chose one",
    "review": "part of the reading is unexplained or unlikely",
    "rejected": "the row is unusable",
}


LEFT_OUT = {
    "lower_rank": "below the first of their N-best list",
    "excluded_by_id": "held out by id",
    "excluded_by_text": "held out by text",
    "low_confidence": "below the confidence threshold",
    "hallucination": "with a stock hallucination",
    "loop": "in a repetition loop",
    "unmatched": "missing from the second transcript",
    "disagreement": "unlike the second transcript (" + option("max_error") + " allows some errors)",
    "flagged": "flagged for review",
    "dropped": "dropped in review",
    "no_reading": "without a reading (" + option("include_predicted", True) + " keeps them)",
    "zero_count": "with a count of 0",
    "not_sampled": "not drawn for the sample",
}
# The statuses' meanings and the causes above, in Japanese.
_JAPANESE = {
    "exact": "すべてモデルにある語",
    "extended": "モデルにない語を含む",
    "predicted": "読みがないため、モデルが推定",
    "review": "読みの一部が表記と合わないか、疑わしい",
    "rejected": "使えない行",
    "lower_rank": "N-best の 2 位以下",
    "excluded_by_id": "ID で除外",
    "excluded_by_text": "表記で除外",
    "low_confidence": "信頼度がしきい値未満",
    "hallucination": "定型のハルシネーション",
    "loop": "同じ語句の繰り返し",
    "unmatched": "もう一方の書き起こしにない",
    "disagreement": "もう一方の書き起こしと不一致",
    "flagged": "要確認",
    "dropped": "確認で除外",
    "no_reading": "読みがない",
    "zero_count": "頻度が 0",
    "not_sampled": "標本に選ばれなかった",
}
NewWords = Counter[tuple[str, str, str]]  # by spelling, pronunciation and origin


def describe_left_out(counts: Mapping[str, int]) -> str:
    return joined_messages("; ", (f"{count:,} " + LEFT_OUT[reason] for reason, count in counts.items()))


def new_words_of(words: Iterable[Word]) -> Iterator[tuple[str, str, str]]:
    for word in words:
        if word.origin not in OWN_ORIGINS:
            token = parse_token(word.token)
            yield token.surface, token.reading or word.reading, word.origin


class ReviewPage:
    def __init__(self, title: str, path: StrPath | None = None) -> None:
        """`path` is where the page will be, so that it can find recordings from there."""
        self._title, self._path = title, path
        self._groups = FlaggedGroups()
        self._new_words: NewWords = Counter()

    def add_flagged(self, results: Results, source: StrPath | None = None) -> None:
        """`source` is the file that the batch came from."""
        audio = AudioFinder(source, self._path)
        for index, row in results.flagged():
            faults = faults_of(results, index, row)
            is_known = all(fault in self._groups for fault in faults)
            readings = [] if is_known else results.readings_for(index)
            flagged = FlaggedRow(
                id=row.id or "",
                text=row.text,
                reading=row.reading,
                reason=row.reason or "",
                words=format_words(row.words, FIELDS),
                faults=faults,
                doubt=row.doubt,
                audio=audio.url(results.rows, index),
                original=results.rows.originals.get(index),
            )
            self._groups.add(flagged, dict(zip(faults, readings, strict=False)))

    def add_new_words(self, new_words: NewWords) -> None:
        """Bare numbers are left out, since they would crowd out the words that a lexicon could use."""
        self._new_words.update(
            {word: count for word, count in new_words.items() if word[0].strip("0123456789,.")}
        )
        if len(self._new_words) > _COUNTED_WORDS:  # forget the rarest, so that memory stays bounded
            self._new_words = Counter(dict(self._new_words.most_common(_COUNTED_WORDS // 2)))

    def render(self, counts: Mapping[str, int], corpus: object = None) -> str:
        """`corpus` is a CorpusSummary, for the page of `jvs corpus`."""
        words = [(*word, count) for word, count in self._new_words.most_common(_SHOWN_WORDS)]
        data, script = self._groups.page_data(), _script()
        return render_page(
            "review.html",
            title=self._title,
            corpus=corpus,
            left_out=LEFT_OUT,
            counts=counts,
            total=sum(counts.values()),
            meanings=_MEANINGS,
            japanese=_JAPANESE,
            flagged_shown=len(data["rows"]),
            flagged_total=self._groups.rows_seen,
            new_words=words,
            data=_script_json(data),
            content_key=self._groups.content_key(),
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )


def _script() -> str:
    folder = Path(__file__).with_name("templates") / "review"
    return "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)


def _script_json(data: object) -> str:
    """No < may end the element, and a lone surrogate can be written only as an escape."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return text.replace("<", "\\u003c").encode("utf-8", "backslashreplace").decode()
