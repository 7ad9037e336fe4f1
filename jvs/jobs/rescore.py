"""Rescore lattices and N-best lists."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from jvs.errors import InputError, option, worded
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.jobs.paths import check_distinct, check_outside
from jvs.lattice.cutting import Cutter
from jvs.lattice.hypotheses import hypothesis_header, hypothesis_rows
from jvs.lattice.kaldi_nbest import JOINED, LEFT_APART
from jvs.lattice.lattice import Fault, Lattice
from jvs.lattice.reading import LatticeReader
from jvs.lattice.reranking import Reranked, Reranker, reranked_header, reranked_rows
from jvs.lattice.rescorer import Rescorer
from jvs.lattice.slf import empty_slf, write_slf
from jvs.lm.language_model import AnyModel, LanguageModel, Mergeable, as_model, check_model
from jvs.lm.mixing import Mixture, shares_of
from jvs.lm.tokenizer import TokenNames, open_tokenizer, tokenizer_file


@dataclass(frozen=True)
class RescoreSummary:
    """What `rescore` did.

    Attributes:
        utterances: How many there were, with the faults.
        faults: By id, why a lattice could not be used.
        notices: Remarks for the user, which the command prints on standard error.
    """

    utterances: int
    faults: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def rescore(
    source: StrPath,
    lm: AnyModel | Sequence[AnyModel],
    output: StrPath = "-",
    *,
    weight: float | Sequence[float] | None = None,
    old_lm: AnyModel | None = None,
    lm_scale: float | None = None,
    word_penalty: float | None = None,
    words: StrPath | None = None,
    nbest: int | None = None,
    lattices: StrPath | None = None,
    encoding: str | None = None,
    tokenizer: StrPath | None = None,
    token_names: TokenNames = "pieces",
    nbest_keys: bool | None = None,
) -> RescoreSummary:
    """Find the best paths of lattices under other n-gram models, as `jvs rescore` does.

    Args:
        source: A file or a folder of HTK SLF, Kaldi's text lattices, N-best TSV, or what Julius prints.
            Or a file of plain-text lists, with `id`, `score` and `text`, which are cut into the LM's words.
        lm: A path, a `LanguageModel`, a `Mixture`, or a list of models. Several are interpolated exactly.
        output: The TSV file of hypotheses, or "-" for standard output.
        weight: For a list, the weight of each model after the first. By default they are equal.
        old_lm: The first pass's model, to take out of Kaldi's graph costs or SLF's `l=`.
        lm_scale: The weight of the LM's score against the acoustic score. Default: the lattices' own,
            or 0.5 for plain text.
        word_penalty: Added for each word, in the lattices' logarithm. Default: their own.
        words: The `words.txt` of Kaldi's lattices. Default: the one beside them.
        nbest: Write up to this many hypotheses for each utterance, with their ranks and scores.
        lattices: A folder in which to write the rescored lattices, as HTK SLF.
        encoding: That of the lattices. By default it is detected.
        tokenizer: For lists of plain text, the one that `jvs.lm.train` was given.
        token_names: Likewise.
        nbest_keys: Whether Kaldi's keys `u-1`, `u-2` are one utterance's ranks. By default it is detected.

    Returns:
        A `RescoreSummary`. A lattice that cannot be used is among its `faults`, with an empty hypothesis.

    Raises:
        InputError: An input cannot be read or is a table in memory, or a setting is out of range.
        ModelError: A binary model is damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    if nbest is not None and nbest < 1:
        raise InputError(f"an N-best list holds at least one result, not {nbest}")
    given = [lm] if isinstance(lm, str) or not isinstance(lm, Sequence) else list(lm)
    if weight is not None and len(given) < 2:
        remedy = worded(python="give lm= a list of models", command_line="give another --lm")
        raise InputError(option("weight") + " is that of a second model; " + remedy)
    shares = shares_of(len(given), weight)
    if isinstance(lm, Mixture):
        given, shares = list(lm.models), list(lm.weights)
    for model in (*given, old_lm):
        check_model(model)
    stored = [model for model in (*given, old_lm) if not isinstance(model, LanguageModel | Mergeable)]
    inputs = [source, words, tokenizer_file(tokenizer), *stored]
    check_distinct(inputs, {option("output"): output, option("lattices"): lattices})
    check_outside([*inputs, output], lattices, option("lattices"))
    rescorer, without_old = Rescorer(None, lm_scale, word_penalty), 0
    reader = LatticeReader(source, words, encoding, keeps_graph=bool(old_lm), nbest_keys=nbest_keys)
    cuts_text = open_tokenizer(tokenizer, token_names)
    with ExitStack() as files:
        stream = files.enter_context(open_output(output))
        folder = files.enter_context(open_output_folder(lattices, "lattice folder")) if lattices else None
        loaded: dict[AnyModel, LanguageModel] = {
            model: as_model(model) for model in dict.fromkeys([*given, old_lm]) if model
        }
        models, rescorer.old_lm = [loaded[model] for model in given], loaded[old_lm] if old_lm else None
        cutter = Cutter(models, shares, cuts_text)
        reranker, count = Reranker(cutter, lm_scale, word_penalty, needs_lattices=bool(folder)), 0
        for item in reader.with_others(reranker.read):
            if isinstance(item, Reranked):
                rescorer.faults.update({item.id: item.problem} if item.problem else {})
                header, rows = reranked_header, reranked_rows(item, nbest)
            elif cuts_text:
                remedy = "leave out " + option("tokenizer")
                raise InputError("lattices are already cut into words; " + remedy, source)
            else:
                header, rows = hypothesis_header, _lattice_rows(item, rescorer, models, shares, nbest, folder)
            stream.write(rows if count else header(is_ranked=bool(nbest)) + rows)
            count += 1
            without_old += isinstance(item, Reranked) or (isinstance(item, Lattice) and not item.holds_old_lm)
    notices = [*reader.notices, *_option_notices(reader, without_old if old_lm else 0), *reranker.notices]
    return RescoreSummary(count, rescorer.faults, [*notices, *rescorer.notices()])


def _option_notices(reader: LatticeReader, without_old: int) -> Iterator[str]:
    if JOINED in reader.remarks:
        remedy = worded(python="nbest_keys=False", command_line="--no-nbest-keys")
        yield "If each key is an utterance of its own, give " + remedy
    if LEFT_APART in reader.remarks:
        remedy = worded(python="nbest_keys=True", command_line="--nbest-keys")
        yield "If the keys do end in ranks, give " + remedy
    if without_old:
        cause = "only Kaldi's graph costs and SLF's l= hold a score to subtract it from"
        yield option("old_lm") + f" has no effect on {without_old:,} of the utterances: {cause}"


def _lattice_rows(
    item: Lattice | Fault,
    rescorer: Rescorer,
    models: Sequence[LanguageModel],
    shares: Sequence[float],
    nbest: int | None,
    folder: Path | None,
) -> bytes:
    """The rescored lattice itself goes into `folder`."""
    paths, text = [], empty_slf(item.id)
    if result := rescorer.expand(item, models):
        weights = rescorer.weights(result.lattice)
        paths = result.best_paths(shares, weights, nbest or 1)
        text = write_slf(result.lattice, result.lm_scores(shares), weights) if folder else text
    if folder:
        with open_output(lattice_path(folder, item.id)) as file:
            file.write(text.encode())
    return hypothesis_rows({item.id: paths}, is_ranked=bool(nbest))


def lattice_path(folder: Path, name: str) -> Path:
    """The file holds the true id, so its name need only be safe and distinct."""
    safe = "".join(letter if letter.isalnum() else quote(letter, safe="") for letter in name).lstrip(".")[
        -60:
    ]
    path, copy = folder / f"{safe or '_'}.slf", 1
    while path.exists():
        copy += 1
        path = folder / f"{safe}~{copy}.slf"
    return path
