"""Learn, apply, restore and compare vocabularies of units."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from jvs.errors import InputError, option
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.jobs.paths import as_paths, check_distinct
from jvs.lattice.hypotheses import as_sentence
from jvs.lm.language_model import AnyModel, as_model
from jvs.lm.smoothing import Smoothing
from jvs.lm.training import check_options
from jvs.progress import report_progress
from jvs.reports.units_page import units_page
from jvs.units.comparing import UnitFigures, measure
from jvs.units.inventory import Inventory, load_inventory
from jvs.units.learning import Method, learn, learned_size, settings_for
from jvs.units.lexicon import lexicon_text
from jvs.units.restoring import Restorer
from jvs.units.rewriting import Rewriter
from jvs.units.sounds import Dictionary, Start
from jvs.units.text import Line, open_text, read_corpus, read_lines, split_line

_SIZE_TOLERANCE = 0.02


@dataclass(frozen=True)
class UnitsSummary:
    """What `learn_units`, `apply_units` or `restore_units` did.

    Attributes:
        size: How many of the inventory's units are neither words nor morphemes.
        lines: How many lines of text were read.
        corpus_weight: The λ of the method "mdl", or None for the others.
        notices: Remarks for the user, which the command prints on standard error.
    """

    size: int
    lines: int
    corpus_weight: float | None = None
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class UnitsComparison:
    """What `compare_units` measured.

    Attributes:
        inventories: `UnitFigures` for the text's own words, and then for each inventory.
        notices: Remarks for the user, which the command prints on standard error.
    """

    inventories: list[UnitFigures]
    notices: list[str] = field(default_factory=list)


def learn_units(
    text: StrPath,
    output: StrPath = "-",
    *,
    method: Method,
    size: int | None = None,
    start: Start | None = None,
    criterion: str | None = None,
    order: int | None = None,
    min_count: int | None = None,
    rare: int | None = None,
    search: Literal["greedy", "local"] | None = None,
    corpus_weight: float | None = None,
    seed: int | None = None,
    model: StrPath | None = None,
    counts: bool | None = None,
    encoding: str | None = None,
) -> UnitsSummary:
    """Learn an inventory of units from a text, as `jvs units learn` does.

    A setting that the method does not have must stay None.

    Args:
        text: A file with a sentence of tokens on each line, as `build_corpus` writes.
        output: The inventory's file, or "-" for standard output.
        method: "compound" joins pairs of words, "merge" joins the best pair again and again, and "mdl" splits
            pronunciations into subwords.
        size: How many units to learn, besides the text's own words.
        start: The smallest units, for "merge" and "mdl": "morae" (the default) or "phones". "merge" also
            takes "morphemes" and "words".
        criterion: For "compound": "both" (the default), "prediction", "history" or "mutual-information". For
            "merge": "frequency" (the default), "cc" or "mcc".
        order: For "compound", that of the LM to come, from 3 (the default) to 9.
        min_count: For "compound" and "merge", ignore rarer n-grams. Default: 1.
        rare: For "merge" from sounds, words seen at most this often start whole. Default: 0.
        search: For "merge", "greedy" (the default), or "local" to keep only the joins that lower perplexity.
        corpus_weight: For "mdl", λ between 0 and 1, instead of `size`.
        seed: For "mdl", of the order of the words. Default: 0.
        model: A recognizer's model, for its lexicon's pronunciations. Otherwise they come from the tokens, or
            are predicted.
        counts: Whether each line ends in a tab and a count. By default that is detected.
        encoding: That of the text files. By default it is detected.

    Returns:
        A `UnitsSummary`.

    Raises:
        InputError: The text cannot be read or has no readings, or a setting does not suit the method.
        ModelError: The model is missing, damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    given = {"size": size, "start": start, "criterion": criterion, "order": order, "min_count": min_count}
    settings = settings_for(
        method, given | {"rare": rare, "search": search, "corpus_weight": corpus_weight, "seed": seed}
    )
    check_distinct([text], {option("output"): output})
    notices: list[str] = []
    with open_output(output) as stream:
        dictionary, lines = Dictionary(model), read_corpus(text, counts, encoding, notices)
        inventory = learn(lines, method, settings, dictionary)
        stream.write(inventory.as_bytes())
    learned = learned_size(inventory)
    if size is not None and abs(learned - size) > _SIZE_TOLERANCE * size:
        cause = "no more joins lower the perplexity" if search == "local" else "the text allows no more"
        cause = cause if learned < size else "each sound needs one"
        notices.append(f"There are {learned:,} units, not {size:,}: {cause}")
    if method == "compound" and (
        unused := sum(bool(unit.parts) and not unit.times for unit in inventory.units.values())
    ):
        notices.append(f"Compounds that the text never uses, since better ones take their words: {unused:,}")
    return _summary(inventory, len(lines), notices + dictionary.notices())


def apply_units(
    units: StrPath,
    text: StrPath,
    output: StrPath = "-",
    *,
    lexicon: StrPath | None = None,
    model: StrPath | None = None,
    counts: bool | None = None,
    encoding: str | None = None,
) -> UnitsSummary:
    """Rewrite a text in an inventory's units, as `jvs units apply` does.

    Args:
        units: An inventory made by `learn_units`.
        text: A file with a sentence of tokens on each line, as `build_corpus` writes.
        output: The file to write, or "-" for standard output.
        lexicon: Where to write the units' lexicon, for `build_model`.
        model: A recognizer's model, for its lexicon's pronunciations. Otherwise they come from the tokens, or
            are predicted.
        counts: Whether each line ends in a tab and a count. By default that is detected.
        encoding: That of the text files. By default it is detected.

    Returns:
        A `UnitsSummary`.

    Raises:
        InputError: A file cannot be read.
        ModelError: An inventory or the model is damaged, of another kind, or from a later release.
        OutputError: An output cannot be written.
    """
    check_distinct([units, text], {option("output"): output, option("lexicon"): lexicon})
    inventory, dictionary, count, notices = load_inventory(units), Dictionary(model), 0, list[str]()
    rewriter = Rewriter(inventory, dictionary)
    with ExitStack() as files:
        stream = files.enter_context(open_output(output))
        words = files.enter_context(open_output(lexicon)) if lexicon else None
        for lines in read_lines(files.enter_context(open_text(text, encoding)), counts, notices):
            stream.write(_as_bytes(rewriter.apply(lines)))
            count += len(lines)
        if words:
            words.write(lexicon_text(inventory, rewriter.phones, dictionary).encode())
    return _summary(inventory, count, notices + dictionary.notices())


def restore_units(
    units: StrPath,
    text: StrPath,
    output: StrPath = "-",
    *,
    lm: AnyModel | None = None,
    model: StrPath | None = None,
    counts: bool | None = None,
    encoding: str | None = None,
) -> UnitsSummary:
    """Turn units back into words, as `jvs units restore` does.

    Args:
        units: An inventory made by `learn_units`.
        text: A file with lines of units, or the hypotheses that `decode` writes.
        output: The file to write, or "-" for standard output.
        lm: An LM of words, or its path, to choose the words for sounds. Default: that of `model`.
        model: A recognizer's model, for its lexicon's pronunciations. Otherwise they come from the tokens, or
            are predicted.
        counts: Whether each line ends in a tab and a count. By default that is detected.
        encoding: That of the text files. By default it is detected.

    Returns:
        A `UnitsSummary`.

    Raises:
        InputError: A file cannot be read, or the LM is of units rather than words.
        ModelError: An inventory or the model is damaged, of another kind, or from a later release.
        OutputError: An output cannot be written.
    """
    check_distinct(
        [units, text, lm if isinstance(lm, str | os.PathLike) else None], {option("output"): output}
    )
    inventory, dictionary, count, notices = load_inventory(units), Dictionary(model), 0, list[str]()
    own = dictionary.recognizer.lm if dictionary.recognizer and dictionary.recognizer.has_lm else None
    restorer = Restorer(inventory, dictionary, as_model(lm) if lm else own)
    if not (lm or own or inventory.start == "words"):
        remedy = "a word LM as " + option("lm") + " or " + option("model") + " does better"
        notices.append("Words were chosen by their frequency alone; " + remedy)
    elif lm and inventory.start == "words":
        notices.append(option("lm") + " is not needed, since joined words are parted exactly")
    with open_output(output) as stream, open_text(text, encoding) as source:
        header = "".join(source.sample[:1]).split("\t")
        if header[0] == "id" and "tokens" in header:
            for count, row in enumerate(_restored_rows(source, header, restorer)):  # noqa: B007
                stream.write(tsv_bytes([[cell] for cell in row]))
        else:
            for lines in read_lines(source, counts, notices):
                stream.write(_as_bytes([Line(restorer.restore(line.words), line.times) for line in lines]))
                count += len(lines)
    return _summary(inventory, count, notices + restorer.notices() + dictionary.notices())


def compare_units(
    text: StrPath,
    units: StrPath | Sequence[StrPath],
    *,
    held_out: StrPath,
    order: int = 3,
    smoothing: Smoothing | None = None,
    html: StrPath | None = None,
    model: StrPath | None = None,
    counts: bool | None = None,
    encoding: str | None = None,
) -> UnitsComparison:
    """Train an LM with each inventory, and compare them with words, as `jvs units compare` does.

    Args:
        text: A file with a sentence of tokens on each line, as `build_corpus` writes.
        units: An inventory made by `learn_units`, or a list of them.
        held_out: A file of text to test on, from which no inventory was learned.
        order: That of the LMs.
        smoothing: Theirs, as for `jvs.lm.train`.
        html: Where to write the table and a chart as one page.
        model: A recognizer's model, for its lexicon's pronunciations. Otherwise they come from the tokens, or
            are predicted.
        counts: Whether each line ends in a tab and a count. By default that is detected.
        encoding: That of the text files. By default it is detected.

    Returns:
        A `UnitsComparison`.

    Raises:
        InputError: A file cannot be read, or a setting is out of range.
        ModelError: An inventory or the model is damaged, of another kind, or from a later release.
        OutputError: An output cannot be written.
    """
    paths, notices = as_paths(units), list[str]()
    check_options(order, smoothing or "kneser-ney")
    check_distinct([text, held_out, *paths], {option("html"): html})
    inventories = [("words", Inventory("words", "words"))]
    inventories += [(os.fspath(path), load_inventory(path)) for path in paths]
    with ExitStack() as files:
        page = files.enter_context(open_output(html)) if html else None
        dictionary, lines = Dictionary(model), read_corpus(text, counts, encoding, notices)
        tested = read_corpus(held_out, counts, encoding, notices)
        figures: list[UnitFigures] = []
        for name, inventory in inventories:
            report_progress("Comparing", len(figures) / len(inventories))
            figures.append(measure(name, inventory, (lines, tested), dictionary, order, smoothing))
        if page:
            page.write(units_page(figures, Path(text).name, order).encode("utf-8", "replace"))
    return UnitsComparison(figures, notices + dictionary.notices())


def _summary(inventory: Inventory, lines: int, notices: list[str]) -> UnitsSummary:
    return UnitsSummary(learned_size(inventory), lines, inventory.settings.get("corpus_weight"), notices)


def _as_bytes(lines: list[Line]) -> bytes:
    return "".join([f"{line}\n" for line in lines]).encode()


def _restored_rows(source: TextInput, header: list[str], restorer: Restorer) -> Iterator[list[str]]:
    """The header, and then each row."""
    rows = source.numbered_lines()
    yield next(rows)[1].split("\t")
    for number, line in rows:
        if line.count("\t") >= len(header):
            raise InputError("the row has more cells than the header; mend it", source.path, number)
        cells = dict.fromkeys(header, "") | dict(zip(header, line.split("\t"), strict=False))
        words = tuple(restorer.restore(split_line(cells["tokens"])))
        cells.update(zip(("text", "reading", "tokens"), (*as_sentence(words), " ".join(words)), strict=True))
        yield [cells[name] for name in header]
