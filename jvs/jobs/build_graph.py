"""Build and describe recognition graphs."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from jvs.decoding.building import build, htk_acoustics, token_acoustics
from jvs.decoding.openfst import library
from jvs.decoding.packed import WEIGHT_BITS
from jvs.decoding.recognition_graph import KIND, load_graph, save_graph
from jvs.errors import InputError, option
from jvs.formats.files.array_folder import check_replaceable
from jvs.formats.files.streams import StrPath
from jvs.jobs.build_model import BUILD_RECOGNIZER
from jvs.normalization.default_model import open_model


@dataclass(frozen=True)
class GraphInfo:
    """A stored recognition graph: what `jvs graph info` prints.

    Attributes:
        path: Its folder.
        format: The version of its stored form.
        topology: "htk", "ctc" or "hmm"; or "none" if it has no acoustic model.
        units: "phones", "kana" or "characters".
        features: The kind of features that its GMMs take, as HTK names it, or None.
        score_columns: How many scores a frame must have, or None without an acoustic model.
        words: How many words it has.
        states: How many states.
        arcs: How many arcs.
        label_pairs: How many distinct pairs of an input and an output label.
        weight_levels: How many distinct weights.
        packed_bytes: The size of the form that the decoder reads.
        const_bytes: The size that OpenFst's const form would have.
        notices: From `build_graph`, remarks on its input.
    """

    path: str
    format: int
    topology: str
    units: str
    features: str | None
    score_columns: int | None
    words: int
    states: int
    arcs: int
    label_pairs: int
    weight_levels: int
    packed_bytes: int
    const_bytes: int
    notices: list[str] = field(default_factory=list, repr=False, compare=False)


def build_graph(
    output: StrPath,
    *,
    model: StrPath,
    am: StrPath | None = None,
    hmm_list: StrPath | None = None,
    htk_config: StrPath | None = None,
    tokens: StrPath | None = None,
    topology: Literal["ctc", "hmm"] | None = None,
    weight_bits: int = WEIGHT_BITS,
    pause_probability: float = 0.1,
    encoding: str | None = None,
) -> GraphInfo:
    """Combine a recognizer's LM and lexicon with an acoustic model, as `jvs graph build` does.

    With neither `am` nor `tokens`, the graph serves only to normalize with the fst engine.

    Args:
        output: The folder to write.
        model: A recognizer's model, made by `build_model`.
        am: An HTK acoustic model in ASCII form.
        hmm_list: Its list of logical and physical HMMs.
        htk_config: Its feature settings. Default: Julius's.
        tokens: Instead of `am`, a file of a neural model's phones, kana or characters, in the order of its
            scores.
        topology: For `tokens`, "ctc" or "hmm". Default: "ctc".
        weight_bits: How many bits an arc's weight takes, from 1 to 8.
        pause_probability: That of a pause between two words.
        encoding: That of `tokens`. By default it is detected.

    Returns:
        A `GraphInfo` of the new graph.

    Raises:
        InputError: A file cannot be read, the arguments do not go together, the model is not a recognizer's,
            or pynini is not installed.
        ModelError: The model is missing, damaged, or from a later release.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    if am is not None and tokens is not None:
        raise InputError("give either " + option("am") + " or " + option("tokens") + ", not both")
    if (am is None and (hmm_list or htk_config)) or (tokens is None and topology):
        for_htk = option("hmm_list") + " and " + option("htk_config") + " go with " + option("am")
        raise InputError(for_htk + ", and " + option("topology") + " with " + option("tokens"))
    if topology not in (None, "ctc", "hmm"):
        raise InputError(f"there is no topology {topology!r}; choose ctc or hmm")
    if not 1 <= weight_bits <= WEIGHT_BITS:
        raise InputError(option("weight_bits") + f" must be from 1 to {WEIGHT_BITS}, not {weight_bits}")
    if not 0 <= pause_probability <= 1:
        raise InputError(option("pause_probability") + f" must be from 0 to 1, not {pause_probability}")
    check_replaceable(Path(output), KIND)
    library()
    if not (recognizer := open_model(model).recognizer):
        raise InputError(
            "a graph is made of a recognizer's model; build one with: " + BUILD_RECOGNIZER, model
        )
    acoustics = None
    if am is not None:
        acoustics = htk_acoustics(am, hmm_list, htk_config)
    elif tokens is not None:
        acoustics = token_acoustics(tokens, topology or "ctc", encoding)
    built = build(recognizer, acoustics, weight_bits, pause_probability)
    save_graph(built.graph, Path(output), built.files)
    return replace(graph_info(output), notices=built.notices)


def graph_info(graph: StrPath) -> GraphInfo:
    """Check and describe a stored graph, as `jvs graph info` does.

    Args:
        graph: A folder made by `build_graph`.

    Returns:
        A `GraphInfo`.

    Raises:
        ModelError: The graph is missing, damaged, or from a later release.
    """
    loaded = load_graph(Path(graph))
    facts, features = loaded.facts, loaded.features
    columns = None if facts["topology"] == "none" else loaded.columns
    kinds = facts["topology"], facts["unit_kind"], features.kind if features else None
    sizes: dict[str, Any] = loaded.sizes()
    return GraphInfo(str(graph), loaded.format, *kinds, columns, **sizes)
