"""Mutated files either work or raise a JvsError.

For a long run, with compiled code that checks its bounds: NUMBA_BOUNDSCHECK=1 FUZZ_ROUNDS=5000.
FUZZ_SEED gives other mutations.
"""

import io
import json
import os
import random
import re
import traceback
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import jvs
from jvs.decoding import features
from jvs.decoding.alignment import transcript_graph
from jvs.decoding.building import htk_acoustics
from jvs.decoding.gmm import Gmm
from jvs.decoding.hmmdefs import read_hmm_list
from jvs.decoding.search import Beams
from jvs.decoding.searcher import Search
from jvs.formats.files.streams import open_input
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.registry import formats_of
from jvs.formats.transcripts.rewriting import Edit, rewritable
from jvs.formats.vocabularies.term_lists import open_terms, tidied
from jvs.formats.vocabularies.token_lists import read_token_list
from jvs.lattice.lattice import UnusableError
from jvs.model.user_dictionary import read_user_dictionary
from jvs.normalization.normalizer import Normalizer
from jvs.search.confusions import read_costs
from tests import fuzz_samples as samples
from tests.formats.recognizers import OUTPUTS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROUNDS, SEED = int(os.environ.get("FUZZ_ROUNDS", "30")), int(os.environ.get("FUZZ_SEED", "0"))
NUMBERS = "-1 0 1 2 3 0.5 -99 1e30 1e308 -1e308 nan inf -inf 2147483648 4294967296 ² ٣ " + "9" * 30
ODD = [*NUMBERS.split(), "<s>", "</s>", "<unk>", "", "null", "[]", "{}", "\\ud800", "9" * 5000]
ODD += "ーッ()[]{}<>《》|/@#\\\"'&;:=,\n\r\t\0\u3000\u3099\ufeff𠮷"
FIXTURES = Path(__file__).parent / "fixtures"


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = re.split(rng.choice([r"(\n)", r"([\s=,]+)", r"([^\w.-])", r"()"]), text) or [""]
        at, other = rng.randrange(len(parts)), rng.choice(parts)
        parts[at : at + 1] = rng.choice(
            [[], [other], [parts[at], other], [rng.choice(ODD)], [rng.choice(ODD)]]
        )
        text = "".join(parts)
    data = text.encode(rng.choice(["utf-8"] * 12 + ["cp932", "utf-16"]), "replace")
    at, chance = rng.randrange(len(data) + 1), rng.random()
    if chance < 0.05:
        return data[:at] + rng.randbytes(1) + data[at + 1 :]
    return data[:at] if chance < 0.15 else data


def with_huge_numbers(text):
    """Each number in turn, since these overflow only in a few places."""
    for number in list(re.finditer(r"""(?<=[\s=,@"])-?[\d.]+(?=[\s,"}])""", text))[: 2 * ROUNDS]:
        for huge in ("1e308", "-1e308"):
            yield (text[: number.start()] + huge + text[number.end() :]).encode()


def beside(path, name, text):
    path.with_name(name).write_text(text, encoding="utf-8")
    return path.with_name(name)


def use_arpa(path, _):
    model = jvs.lm.load(path)
    model.perplexity(["雨:アメ 駅:エキ 山 雨:アメ"])
    jvs.lm.mix(model, jvs.lm.prune(model, size=9)).merge().save(path.with_name("out"))


def use_lattices(path, tools):
    jvs.rescore(path, tools["lm"], path.with_name("out"), old_lm=tools["lm"], nbest=3)
    jvs.index_lattices(path, path.with_name("index"), phones=True)
    jvs.KeywordIndex(path.with_name("index"), edits=False).search("駅雨")


def use_lexicon(path, tools):
    model = tools["recognizer"](path.read_bytes(), tools["lm"]).model
    list(Normalizer(model).normalize_all([("雨の駅は24", "アメノエキワニジューヨン"), "東京は"]))


def use_hmmdefs(path, _):
    acoustics = htk_acoustics(path, None, None)
    gmm, topology = Gmm(acoustics.gmm), acoustics.topology
    graph, scores = (
        transcript_graph([range(len(topology.units))], topology),
        gmm.scores(np.ones((5, gmm.dimensions))),
    )
    with suppress(UnusableError):
        Search(topology.hmms, Beams(99.0, 99, 1.0, 0.0, 0.0)).run("u", graph, lambda: [scores], str, 0.01)


def use_csj(path, tools):
    list(tools["normalizer"].normalize_all(jvs.read_transcripts(path, format="csj")))


def use_transcripts(format, path, tools):
    """Detected, named, and as a clip's file in a folder."""
    path.with_name("clips").mkdir(exist_ok=True)
    (path.with_name("clips") / "a.txt").write_bytes(path.read_bytes())
    for source, options in ((path.with_name("clips"), {}), (path, {}), (path, {"format": format})):
        rows = []
        with suppress(jvs.JvsError):
            rows = list(jvs.read_transcripts(source, **options))
        for row in rows:
            fields = [row.id, row.text, row.reading, row.extras]
            json.dumps(fields, ensure_ascii=False, allow_nan=False).encode()
    list(tools["normalizer"].normalize_all(rows))
    use_scoring(path, tools)


def use_scoring(path, tools):
    for scorer in tools["scorers"]:
        with suppress(jvs.JvsError):
            scorer.score(path, tools["sample"])
        with suppress(jvs.JvsError):
            scorer.score(tools["sample"], path)


def use_printed(path, tools):
    list(jvs.read_transcripts(path))
    with open_input(path) as stream:
        if file := rewritable(stream, jvs.ReadOptions()):
            file.rewritten([[Edit(0, 1, "雨雲")] * file.can_edit(row) for row in range(len(file.rows))])
    tools["scorers"][1].score(tools["sample"], path)


def use_markup(path, tools):
    rows = [tuple(line.split("\t")[:2]) for line in path.read_bytes().decode(errors="replace").split("\n")]
    for row in tools["normalizer"].normalize_all([(*row, "")[:2] for row in rows]):
        assert row.status in ("rejected", "review") or row.words


def use_text_lists(path, tools):
    jvs.rescore(path, tools["lm"], path.with_name("out"), tokenizer="characters")
    use_scoring(path, tools)


def use_sheet(path, tools):
    source = beside(path, "rows.tsv", "id\ttext\treading\nu1\t雨\tエキ\nu2\t駅\tアメ\nu3\t山\tカワ\n")
    jvs.normalize_file(source, path.with_name("out"), corrections=path, jobs=1)


def use_terms(path, _):
    with open_terms(path, jvs.ReadOptions()) as reader:
        rows, _ = reader.whole()
    tidied(rows.texts, rows.readings)


def use_readings_file(path, _):
    list(jvs.read_transcripts(beside(path, "text", "u1 雨\nu2 駅\n"), readings=path))


def use_query_log(path, tools):
    tools["lm"].perplexity(path)
    jvs.lm.train(path, vocabulary=path)


def use_symbols(path, tools):
    lattice = beside(path, "lattice", "u\n0 1 1 1,2,\n1 2 2 0,1,\n2\n\n")
    jvs.rescore(lattice, tools["lm"], path.with_name("out"), words=path)


def use_htk_config(path, _):
    settings = features.read_settings(path, features.FeatureSettings("MFCC_E_D_Z", 12))
    with suppress(UnusableError):
        features.compute_features(np.sin(np.arange(2000.0)) * 99, settings)


def use_matrices(path, _):
    beside(path, "scores.ark", samples.ARK)
    jvs.decode(path, path.with_name("out"), graph=FIXTURES / "graph-format-1", nbest=2)


def use_tokens(path, _):
    read_token_list(path)


def use_keywords(name, path, _):
    files = {one: beside(path, one, text) for one, text in samples.KEYWORD_FILES.items()} | {name: path}
    hits, reference = (
        name if name in pair else pair[0] for pair in (("kwslist.xml", "hits.csv"), ("rttm", "ctm"))
    )
    jvs.score_keywords(files[hits], files[reference], keywords=files["kwlist.xml"], ecf=files["ecf.xml"])


def use_inventory(path, _):
    jvs.restore_units(path, beside(path, "text", "雨駅:アメエキ\n"), path.with_name("out"))


def use_answers(path, _):
    queries = beside(path, "queries", "雨\n駅\n")
    jvs.search_catalog(FIXTURES / "catalog-format-2", queries, path.with_name("out"), answers=path)


def use_manifest(path, _):
    if not (folder := path.with_name("stored.jvslm")).exists():
        folder.mkdir()
        for array in (FIXTURES / "lm-format-1.jvslm").glob("*.npy"):
            (folder / array.name).write_bytes(array.read_bytes())
    (folder / "jvs.json").write_bytes(path.read_bytes())
    jvs.lm.load(folder).perplexity(["雨"])


def workbook_parts():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "text", "reading"], [1, 45402, "ハツカ"], [2, 0.25, "_x000D_"], [True, 1234.5, "ア"]):
        book.active.append(row)
    for cell, pattern in (("B2", "m月d日"), ("B3", "h:mm"), ("B4", "#,##0.0%")):
        book.active[cell].number_format = pattern
    book.save(saved)
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


WORKBOOK, WORKSHEET = workbook_parts(), "xl/worksheets/sheet1.xml"


def use_worksheet(path, _):
    with zipfile.ZipFile(path.with_name("book.xlsx"), "w") as archive:
        for name, data in (WORKBOOK | {WORKSHEET: path.read_bytes()}).items():
            archive.writestr(name, data)
    list(jvs.read_transcripts(path.with_name("book.xlsx")))


CASES = {
    "arpa": (samples.ARPA, use_arpa),
    "iarpa": ((FIXTURES / "irstlm" / "built.iarpa").read_text("utf-8"), use_arpa),
    "mfa": (samples.MFA, use_lexicon),
    **{f"lattice-{name}": (text, use_lattices) for name, text in samples.LATTICES.items()},
    **{f"tokens-{name}": (text, use_tokens) for name, text in samples.TOKEN_LISTS.items()},
    **{f"kws-{name}": (text, partial(use_keywords, name)) for name, text in samples.KEYWORD_FILES.items()},
    "text-lists": (samples.TEXT_LISTS, use_text_lists),
    "symbols": (samples.SYMBOLS, use_symbols),
    "lexicon": (samples.LEXICON, use_lexicon),
    "terms": (samples.TERMS, use_terms),
    "user-dictionary": (
        "星降台\tキララダイ\nＡＢ c\tえーびーしー\n",
        lambda path, _: read_user_dictionary(path, None),
    ),
    "query-log": (samples.QUERY_LOG, use_query_log),
    "hmmdefs": (samples.HMMDEFS, use_hmmdefs),
    "hmm-list": (samples.HMM_LIST, lambda path, _: read_hmm_list(path, dict.fromkeys(["a", "a-k+a"]))),
    "htk-config": (samples.HTK_CONFIG, use_htk_config),
    "ark": (samples.ARK, use_matrices),
    "scp": (samples.SCP, use_matrices),
    "csj": (samples.CSJ, use_csj),
    "markup": (samples.MARKUP, use_markup),
    "readings-file": ("u1 アメ\nu2 エ キ\nu3 ヤマ\n", use_readings_file),
    "sheet": (samples.SHEET, use_sheet),
    "old-sheet": (samples.OLD_SHEET, use_sheet),
    "worksheet": (WORKBOOK[WORKSHEET].decode(), use_worksheet),
    "inventory": ((FIXTURES / "units-format-1").read_text("utf-8"), use_inventory),
    "manifest": ((FIXTURES / "lm-format-1.jvslm" / "jvs.json").read_text("utf-8"), use_manifest),
    "confusions": (samples.CONFUSIONS, lambda path, _: read_costs(path)),
    "answers": (samples.ANSWERS, use_answers),
    **{f"from-{tool}": (text, use_printed) for tool, text in samples.PRINTED.items()},
    **{f"as-{name}": (text, partial(use_transcripts, name)) for name, text in samples.TRANSCRIPTS.items()},
}


def test_every_text_format_has_a_sample():
    sampled = {*samples.TRANSCRIPTS, *(format for format, _ in OUTPUTS.values())}
    assert sampled == {format.name for format in formats_of(TextFormat)}


@pytest.fixture(scope="module")
def scorers():
    return [jvs.Scorer(resamples=0, jobs=1), jvs.Scorer(resamples=0, jobs=1, join=True)]


@pytest.mark.parametrize("name", CASES)
def test_no_mutation_crashes(name, tmp_path, recognizer, normalizer, scorers, monkeypatch):
    for module in ("units.sounds", "search.spotting"):  # Opening one takes longer than a round.
        monkeypatch.setattr(f"jvs.{module}.Normalizer", lambda *_, **__: normalizer)
    (sample, use), path, rng = CASES[name], tmp_path / "input", random.Random(SEED)
    tools = {"lm": jvs.lm.train(["雨:アメ 駅:エキ"]), "recognizer": recognizer, "normalizer": normalizer}
    tools |= {"scorers": scorers, "sample": beside(path, "sample", sample)}
    use(beside(path, path.name, sample), tools)
    crashes = {}
    for data in (*with_huge_numbers(sample), *(mutated(sample, rng) for _ in range(ROUNDS))):
        path.write_bytes(data)
        try:
            use(path, tools)
        except jvs.JvsError:
            continue
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            *_, place = frames[0], *(frame for frame in frames if "jvs" in Path(frame.filename).parts)
            crashes.setdefault(f"{Path(place.filename).name}:{place.lineno} {error!r:.80}", data)
    assert not crashes, "\n".join(
        f"{cause}\n  {data.decode(errors='replace')!r:.1500}" for cause, data in crashes.items()
    )
