"""The fewest edits between a hypothesis and any respelling of its reference."""

from itertools import compress

from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import can_read
from jvs.scoring.compared import Arc, Compared
from jvs.scoring.kernels.workspace import (
    ASK_LATIN_HEARD,
    ASK_LATIN_SAID,
    ASK_LETTER,
    ASK_LOANWORD,
    ASK_READING,
    ASK_SOUND,
    Question,
)
from jvs.scoring.latin_words import latin_arcs
from jvs.scoring.reference_lattices import derived_arcs
from jvs.scoring.same_words import compound_arcs, loanword_arcs, reading_arcs


def judge(engine: BatchNormalizer, compared: Compared) -> memoryview:
    """Each pair's errors. The dearer questions are asked only about the differences that the table leaves."""
    questions = compared.questions(derived_arcs(compared))
    alike = _sound_alike(engine, compared, [one for one in questions if one.asks & ASK_SOUND])
    arcs: list[Arc] = list(compound_arcs(compared, alike)) if alike else []
    if others := [one for one in questions if one.asks != ASK_SOUND]:
        if latin := [one for one in others if one.asks & (ASK_LATIN_SAID | ASK_LATIN_HEARD)]:
            arcs += latin_arcs(engine, compared, latin)
        if loans := [one for one in others if one.asks & (ASK_LOANWORD | ASK_LETTER)]:
            arcs += loanword_arcs(compared, loans)
        settled = set(alike)
        if in_kana := [one for one in others if one.asks & ASK_READING and one not in settled]:
            arcs += reading_arcs(engine, compared, in_kana)
    return compared.count_errors(arcs, alike)


def _sound_alike(engine: BatchNormalizer, compared: Compared, questions: list[Question]) -> list[Question]:
    """Those where the hypothesis's characters can be read as the reference's words are said."""
    if not questions:
        return []
    hypotheses, sounds = compared.hypotheses.folded, compared.pronunciation_bytes
    heard = [hypotheses[one.hypothesis_start : one.hypothesis_end] for one in questions]
    said = [sounds[one.pronunciation_start : one.pronunciation_end].decode() for one in questions]
    return list(compress(questions, can_read(engine, heard, said)))
