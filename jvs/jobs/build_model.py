"""Build a model."""

from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

from jvs.errors import InputError, option, worded
from jvs.formats.files.array_folder import check_replaceable
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.jobs.paths import check_distinct
from jvs.model.build import ModelInfo, default_model, model_info, with_words
from jvs.model.dictionary_model import KIND, NAME, Model, save_model
from jvs.model.recognizer_build import Built, with_recognizer
from jvs.model.user_dictionary import read_user_dictionary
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
) -> ModelInfo:
    """Store a recognizer's model, or the default one with more words, as `jvs model build` does.

    Args:
        output: The folder to write.
        lexicon: The recognizer's words: a list, or a lexicon of Kaldi or Julius.
        lm: The recognizer's n-gram model, as ARPA or in binary form.
        user_dict: A file of words to add to the default model, with a spelling and a reading on each line.
        mismatches: Where to write the words that only the lexicon or only the LM has.
        encoding: That of the text files. By default it is detected.

    Returns:
        A `ModelInfo` of the new model, with notices about its files.

    Raises:
        InputError: A file cannot be read, or the lexicon and the LM have no word in common.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    if mismatches is not None and (lexicon is None or lm is None):
        remedy = "give both " + option("lexicon") + " and " + option("lm")
        raise InputError(option("mismatches") + " compares a lexicon with an LM; " + remedy)
    check_distinct([lexicon, lm, user_dict], {option("mismatches"): mismatches})
    check_replaceable(Path(output), KIND)
    entries = [] if user_dict is None else read_user_dictionary(user_dict, encoding)
    with nullcontext() if mismatches is None else open_output(mismatches) as table:
        model = with_words(default_model(), entries, NAME)
        built = Built(replace(model, facts={**model.facts, "user_words": len(entries)}), [], [], [])
        if lexicon is not None or lm is not None:
            built = with_recognizer(built.model, lexicon, lm, encoding, partial(_predict, model))
        if table:
            places = ["lexicon"] * len(built.lexicon_only) + ["lm"] * len(built.lm_only)
            table.write(tsv_bytes([["word", *built.lexicon_only, *built.lm_only], ["only_in", *places]]))
        save_model(built.model, Path(output))
    return replace(model_info(output), notices=built.notices)


def _predict(model: Model, spellings: list[str]) -> list[str]:
    return [
        "".join(word.reading for word in result.words) if result.status == "predicted" else ""
        for result in Normalizer(model).normalize_all(spellings)
    ]
