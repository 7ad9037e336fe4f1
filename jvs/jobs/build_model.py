"""Build a model."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

from jvs.errors import InputError, option, worded
from jvs.formats.corrections.applying import Corrections
from jvs.formats.corrections.report import Applied
from jvs.formats.files.array_folder import check_replaceable
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.transcripts.reader import (
    ReadOptions,
    Rows,
    TranscriptBatch,
    name_of,
    open_transcripts,
    path_of,
)
from jvs.jobs.model_info import ModelInfo, model_info
from jvs.jobs.paths import as_inputs, as_paths, check_distinct
from jvs.model.build import with_words
from jvs.model.dictionary_model import KIND, NAME, Model, save_model
from jvs.model.knowledge import USERS
from jvs.model.recognizer_build import Built, listed, with_recognizer
from jvs.model.user_dictionary import read_user_dictionary
from jvs.normalization.default_model import default_model
from jvs.normalization.normalizer import Normalizer

#: For messages that ask for a recognizer's model.
BUILD_RECOGNIZER = worded(
    python="build_model(lexicon=..., lm=...)", command_line="jvs model build --lexicon F --lm ARPA"
)


def build_model(
    output: StrPath,
    *,
    lexicon: StrPath | None = None,
    lm: StrPath | None = None,
    user_dict: StrPath | None = None,
    mismatches: StrPath | None = None,
    encoding: str | None = None,
    learn: StrPath | Sequence[StrPath] | Rows | None = None,
    corrections: StrPath | Sequence[StrPath] | None = (),
) -> ModelInfo:
    """Store a recognizer's model, or the default one with more words, as `jvs model build` does.

    Args:
        output: The folder to write.
        lexicon: The recognizer's words: a list, or a lexicon of Kaldi or Julius.
        lm: The recognizer's n-gram model, as ARPA or in binary form.
        user_dict: A file of words to add to the default model, with a spelling and a reading on each line.
        mismatches: Where to write the words that only the lexicon or only the LM has.
        encoding: That of the text files. By default it is detected.
        learn: Transcripts with readings, or corrected review sheets: files, or a table in memory. The model
            takes new words and reading habits from them.
        corrections: A reviewed sheet to apply to `learn`, or a list of them, of which the later wins.

    Returns:
        A `ModelInfo` of the new model, with notices about its files.

    Raises:
        InputError: A file cannot be read, the lexicon and the LM have no word in common, or `learn` has
            no row whose reading fits its text.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    if mismatches is not None and (lexicon is None or lm is None):
        remedy = "give both " + option("lexicon") + " and " + option("lm")
        raise InputError(option("mismatches") + " compares a lexicon with an LM; " + remedy)
    transcripts = [] if learn is None else as_inputs(learn)
    sheets = [] if corrections is None else as_paths(corrections)
    if sheets and not transcripts:
        cause = option("corrections") + " is applied to the transcripts of " + option("learn")
        raise InputError(cause + "; name those, or give the sheet itself to " + option("learn"))
    check_distinct(
        [lexicon, lm, user_dict, *map(path_of, transcripts), *sheets], {option("mismatches"): mismatches}
    )
    check_replaceable(Path(output), KIND)
    entries = [] if user_dict is None else read_user_dictionary(user_dict, encoding)
    with nullcontext() if mismatches is None else open_output(mismatches) as table:
        model = with_words(default_model(), entries, NAME, USERS)
        notices: list[str] = []
        if transcripts:
            model = _taught(model, transcripts, sheets, encoding, notices)
        built = Built(replace(model, facts={**model.facts, "user_words": len(entries)}), [], [], [])
        if lexicon is not None or lm is not None:
            built = with_recognizer(built.model, lexicon, lm, encoding, partial(_predict, model))
        if table:
            places = ["lexicon"] * len(built.lexicon_only) + ["lm"] * len(built.lm_only)
            table.write(tsv_bytes([["word", *built.lexicon_only, *built.lm_only], ["only_in", *places]]))
        save_model(built.model, Path(output))
    return replace(model_info(output), notices=notices + built.notices)


def _taught(
    model: Model,
    sources: list[StrPath | Rows],
    sheets: list[StrPath],
    encoding: str | None,
    notices: list[str],
) -> Model:
    from jvs.normalization.learning import learn

    corrections, applied = Corrections(sheets, list(map(name_of, sources))), Applied()

    def batches() -> Iterator[TranscriptBatch]:
        for source in sources:
            options = ReadOptions(encoding=encoding) if path_of(source) else ReadOptions()
            with open_transcripts(source, options) as reader:
                for rows in reader.batches():
                    applied.merge(corrections.apply(rows, name_of(source), has_ids=reader.has_ids))
                    yield rows
                notices.extend(f"{name_of(source)}: " + notice for notice in reader.notices)

    lesson = learn(model, batches())
    notices += corrections.report(applied).notices
    if lesson.unused == lesson.rows:
        if lesson.dropped and not lesson.rows:
            raise InputError("every row with a reading was dropped in review, so there is nothing to learn")
        if not lesson.rows:
            raise InputError("no row has a reading; give " + option("learn") + " texts with their readings")
        cause = "no row's reading fits its text, and a reading that nothing explains must occur twice "
        cause += "or be confirmed in a review sheet; "
        raise InputError(cause + "to add such words one by one, give " + option("user_dict"))
    if lesson.dropped:
        notices.append(f"Rows that were dropped in review: {lesson.dropped:,}")
    if lesson.unread:
        notices.append(f"Rows without a reading, which teach nothing: {lesson.unread:,}")
    if lesson.unused:
        notices.append(f"Rows whose reading does not fit the text, left out as slips: {lesson.unused:,}")
    if lesson.new_words:
        notices.append(
            "New words: " + listed([f"{word.surface}:{word.readings[0]}" for word in lesson.new_words])
        )
    return lesson.model


def _predict(model: Model, spellings: list[str]) -> list[str]:
    return [
        "".join(word.reading for word in result.words) if result.status == "predicted" else ""
        for result in Normalizer(model).normalize_all(spellings)
    ]
