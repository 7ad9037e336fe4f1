"""What the model finds out about one pair that differs: `ScoringModel._find`, without its arrays."""

from collections.abc import Sequence

from rapidfuzz.distance import Editops

from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import RowAnalysis, analyze_one, can_read_one, is_searched
from jvs.scoring.asides import may_have_aside
from jvs.scoring.edits import MATCHED, reference_marks
from jvs.scoring.lenient import judge
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import INFERRED, PRONUNCIATION, WRONG, cleaned_readings
from jvs.scoring.sentences import STABLE_FORMS, fuses_numbers
from jvs.text.sounds import sound_key

Sentence = tuple[str, str, str, str]  # its text as given, folded and searchable, and its reading as given


def find_one(
    model: ScoringModel, reference: Sentence, hypothesis: Sentence, edits: Editops, marks: str
) -> tuple[int, Sequence[int]] | None:
    """How it matches, and its errors by kind. None if it would have to be tried in a second form."""
    given, said, text, reading = reference
    other_given, heard, other_text, other_reading = hypothesis
    if may_have_aside(given) or may_have_aside(other_given) or "\n" in said + heard:
        return None
    if reading and not is_searched(reading):
        (reading,) = cleaned_readings([reading])
    if other_reading and not is_searched(other_reading):
        (other_reading,) = cleaned_readings([other_reading])
    engine, default_engine, compared = model.engine, model.default_engine, model.compared
    words = analyze_one(default_engine, text, reading)
    analysis = words if engine is default_engine else analyze_one(engine, text, reading)
    compared.load(
        (said + "\n", reference_marks(edits) + MATCHED, (text,)),
        (heard + "\n", marks + MATCHED, (other_text,)),
        (reading,),
        words.words,
        words.pronunciation_bytes,
    )
    is_respelled = judge(default_engine, compared)[0] == 0
    if is_respelled and (not reading or (not other_reading and analysis.is_explained)):
        match = INFERRED
    elif (match := _match_as_given(model, analysis, text, reading, other_text, other_reading)) != WRONG:
        if reading and not (is_searched(reading) and analysis.is_explained):
            return None
        if other_reading and not _explains(engine, other_text, other_reading):
            return None
        if match == INFERRED and fuses_numbers(said, heard):
            match = WRONG
    return match, compared.count_kinds(b"\0" if match == WRONG else b"\1").tolist()


def _match_as_given(
    model: ScoringModel, analysis: RowAnalysis, text: str, reading: str, other_text: str, other_reading: str
) -> int:
    engine, target = model.engine, reading or (analysis.pronunciation if analysis.is_explained else "")
    if not target:
        return WRONG
    if not other_reading:
        return INFERRED if can_read_one(engine, other_text, target) else WRONG
    if target != other_reading:
        if reading and model.identical_kana:
            return WRONG
        if target.translate(STABLE_FORMS) != other_reading.translate(STABLE_FORMS):
            return WRONG
        if sound_key(target) != sound_key(other_reading):
            # Only the text can say whether ハ is a particle.
            said = analysis if reading else analyze_one(engine, text, target)
            heard = analyze_one(engine, other_text, other_reading)
            if sound_key(said.pronunciation) != sound_key(heard.pronunciation):
                return WRONG
    return PRONUNCIATION if reading else INFERRED


def _explains(engine: BatchNormalizer, text: str, reading: str) -> bool:
    return bool(is_searched(reading)) and analyze_one(engine, text, reading).is_explained
