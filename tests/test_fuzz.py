"""Mutated files either work or raise a JvsError.

For a long run, with compiled code that checks its bounds: NUMBA_BOUNDSCHECK=1 FUZZ_ROUNDS=20000.
"""

import json
import os
import random
import re
import traceback
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import jvs
from jvs.decoding.alignment import transcript_graph
from jvs.decoding.building import htk_acoustics
from jvs.decoding.gmm import Gmm
from jvs.decoding.search import Beams
from jvs.decoding.searcher import Search
from jvs.formats.files.streams import open_input
from jvs.formats.transcripts.rewriting import Edit, rewritable
from jvs.lattice.lattice import UnusableError
from jvs.normalization.normalizer import Normalizer
from tests.formats.recognizers import OUTPUTS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
NUMBERS = "-1 0 1 2 3 0.5 -99 1e30 1e308 -1e308 nan inf -inf 2147483648 4294967296 " + "9" * 30
ODD = [*NUMBERS.split(), "<s>", "</s>", "<unk>", "", *'ーッ()\\"&;:=,\n\t']
ARPA = """\\data\\\nngram 1=5\nngram 2=3\nngram 3=1\n
\\1-grams:\n-1\t<unk>\n-99\t<s>\t-0.5\n-1\t</s>\n-0.5\t雨:アメ\t-0.3
-0.7\t駅:エキ\t-0.2\n
\\2-grams:\n-0.3\t<s> 雨:アメ\t-0.1
-0.4\t雨:アメ 駅:エキ\t-0.1
-0.2\t駅:エキ </s>\n
\\3-grams:\n-0.1\t<s> 雨:アメ 駅:エキ\n\n\\end\\\n"""
SLF = """VERSION=1.0\nUTTERANCE=u\nbase=10 lmscale=2 wdpenalty=-1 start=0 end=2
N=3 L=3\nI=0 t=0\nI=1 t=0.2 W=駅:エキ
I=2 t=0.5\nJ=0 S=0 E=1 a=-3 l=-1
J=1 S=1 E=2 W=雨:アメ a=-2 l=-1 r=-1\nJ=2 S=0 E=2 W="\\351\\233\\250" a=-9 l=-2\n"""
KALDI = "u\n0 1 雨:アメ 1,2,3_3\n1 2 0 1,2,\n0 2 駅:エキ 3,1,4_4\n2 0.5,0,\n\nv\n0 1 7 駅:エキ 1,1\n1\n\n"
LEXICON = "<s> [] silB\n雨:アメ [雨] a m e\n駅+名詞 @-0.5 駅 [駅] e k i\n"
LEXICON += "東京 0.5 t o: ky o:\nは\tワ\n24 n i j u: y o N\nDICEND\n"
HMMDEFS = """~o <STREAMINFO> 1 2 <VECSIZE> 2<USER><DIAGC>\n~m "b1" <MEAN> 2 0 1 <VARIANCE> 2 1 2
~m "b2" <MEAN> 2 -1 3 <VARIANCE> 2 0.5 4\n~t "t" <TRANSP> 3 0 1 0 0 0.75 0.25 0 0 0
~s "s" <SID> 1 <NUMMIXES> 2 <MIXTURE> 1 0.25 ~m "b1" <MIXTURE> 2 0.75 ~m "b2"
~h "a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 <SID> 0 <NUMMIXES> 2 <TMIX> b 0.5*2 ~t "t" <ENDHMM>
~h "a-k+a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 ~s "s" ~t "t" <ENDHMM>\n"""
CSJ = "0001 00000.250-00001.900 L:\n(F えー) & (F エー)\n"
CSJ += "(A トウキョウ;東京) & (W トーキョ;トーキョー)\n<雑音>\n駅 & エキ<H>\n"
ARK = "u [\n0 -9 -9 -9 -9 -9\n-9 0 -9 -9 -9 -9\n-9 -9 -9 -9 -9 0\n-9 -9 0 -9 -9 -9 ]\n"
ARK += "v \0BCM3 \0\0\0\0\0\0\0A\1\0\0\0\6\0\0\0abcdef"
TRANSCRIPTS = {
    "icefall": "u-0:\tref=['雨', \"'\", '\\u3000']\nu-0:\thyp=['駅']\nu-0:\ttimestamp_hyp=[0.5]\n",
    "lhotse": '{"id": "c", "tracks": [{"offset": 1.5, "cut": {"id": "d", "supervisions": [{"id": "s", '
    '"start": 0, "duration": 2, "text": "雨", "custom": {"kana": "アメ"}}, {"id": "t", "text": "駅"}]}}]}\n'
    '{"id": "p", "duration": 1, "type": "PaddingCut"}\n',
    "stm": ";; a\nm 1 a 0.0 2.5 <o,f0> { 雨 / @ } (駅)\nm 1 a 3 4.0 IGNORE_TIME_SEGMENT_IN_SCORING\n",
    "ctm": "u 1 0.0 0.5 雨 0.9\nu 1 * * <ALT_BEGIN>\nu 1 0.5 0.2 駅\nu 1 * * <ALT>\nu 1 * * <ALT_END>\n",
    "julius-module": '<RECOGOUT>\n<SHYPO RANK="1">\n<WHYPO WORD="雨" CLASSID="雨:アメ" CM="0.9"/>\n</SHYPO>\n'
    "</RECOGOUT>\n.\n<RECOGFAIL/>\n.\n",
    "csj": "0001 00000.250-00001.900 L:(F えー)雨\n0002 00002.250-00003.900 R:<雑音>\n",
    "filelist": "a.wav|あおい|JP|雨です\nb.wav|あおい|JP|駅です\n",
    "funasr": "/a/u1.wav u1 雨 です\n/a/u2.wav u2 駅\n",
}
PRINTED = ("srt-wrapped", "youtube", "transformers", "cpp-csv", "cpp-log", "vosk-lines")
FIXTURES = Path(__file__).parent / "fixtures"


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = re.split(rng.choice([r"(\n)", r"([\s=,]+)", r"([\s=,]+)", r"()"]), text) or [""]
        at, other = rng.randrange(len(parts)), rng.choice(parts)
        parts[at : at + 1] = rng.choice(
            [[], [other], [parts[at], other], [rng.choice(ODD)], [rng.choice(ODD)]]
        )
        text = "".join(parts)
    data = text.encode()
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


def with_huge_numbers(text):
    """Each number in turn, since these overflow only in a few places."""
    for number in re.finditer(r"(?<=[\s=,@])-?[\d.]+(?=[\s,])", text):
        for huge in ("1e308", "-1e308"):
            yield (text[: number.start()] + huge + text[number.end() :]).encode()


def use_arpa(path, _):
    model = jvs.lm.load(path)
    model.perplexity(["雨:アメ 駅:エキ 山 雨:アメ"])
    jvs.lm.mix(model, jvs.lm.prune(model, size=6)).merge().save(path.with_name("out"))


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


def use_transcripts(format, path, _):
    """Detected, named, and as a clip's file in a folder."""
    path.with_name("clips").mkdir(exist_ok=True)
    (path.with_name("clips") / "a.txt").write_bytes(path.read_bytes())
    for source, options in ((path, {}), (path, {"format": format}), (path.with_name("clips"), {})):
        for row in jvs.read_transcripts(source, **options):
            json.dumps(
                [row.id, row.text, row.reading, row.extras], ensure_ascii=False, allow_nan=False
            ).encode()


def use_printed(path, _):
    list(jvs.read_transcripts(path))
    with open_input(path) as stream:
        if file := rewritable(stream, jvs.ReadOptions()):
            file.rewritten([[Edit(0, 1, "雨雲")] * file.can_edit(row) for row in range(len(file.rows))])


def use_matrices(path, _):
    jvs.decode(path, path.with_name("out"), graph=FIXTURES / "graph-format-1", nbest=2)


@pytest.mark.parametrize(
    ("sample", "use"),
    [
        (ARPA, use_arpa),
        (SLF, use_lattices),
        (KALDI, use_lattices),
        (LEXICON, use_lexicon),
        (HMMDEFS, use_hmmdefs),
        (CSJ, use_csj),
        (ARK, use_matrices),
        *((OUTPUTS[tool][1], use_printed) for tool in PRINTED),
        *((sample, partial(use_transcripts, format)) for format, sample in TRANSCRIPTS.items()),
    ],
    ids=[
        "arpa",
        "slf",
        "kaldi",
        "lexicon",
        "hmmdefs",
        "csj",
        "ark",
        *PRINTED,
        *(f"as-{name}" for name in TRANSCRIPTS),
    ],
)
def test_no_mutation_crashes(sample, use, tmp_path, recognizer, normalizer, monkeypatch):
    for module in ("units.sounds", "search.spotting"):
        monkeypatch.setattr(
            f"jvs.{module}.Normalizer", lambda *_, **__: normalizer
        )  # opening it takes longer than a round
    path, rng = tmp_path / "input", random.Random(0)
    tools = {"lm": jvs.lm.train(["雨:アメ 駅:エキ"]), "recognizer": recognizer, "normalizer": normalizer}
    path.write_text(sample)
    use(path, tools)
    crashes = {}
    for data in (*with_huge_numbers(sample), *(mutated(sample, rng) for _ in range(ROUNDS))):
        path.write_bytes(data)
        try:
            use(path, tools)
        except jvs.JvsError:
            continue
        except Exception as error:
            *_, place = (
                frame
                for frame in traceback.extract_tb(error.__traceback__)
                if "jvs" in Path(frame.filename).parts
            )
            crashes.setdefault(f"{Path(place.filename).name}:{place.lineno} {error!r:.80}", data)
    assert not crashes, "\n".join(
        f"{cause}\n  {data.decode(errors='replace')!r}" for cause, data in crashes.items()
    )
