"""The toolkits' lists of tokens, and the columns of their scores."""

import json
import random

import numpy as np
import pytest

import jvs
from jvs.formats.vocabularies.token_lists import read_token_list

OWN = [*"東京天気雨の"]
BYTES = [f"<0x{byte:02X}>" for byte in range(256)]


def ids(*tokens):
    return {token: number for number, token in enumerate(tokens)}


def lines(*tokens):
    return "".join(f"{token}\n" for token in tokens)


def numbered(*tokens):
    return lines(*(f"{token} {number}" for number, token in enumerate(tokens)))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    pytest.importorskip("pynini")
    folder = tmp_path_factory.mktemp("model")
    (folder / "lexicon").write_text(
        "東京 トーキョー\nの ノ\n天気 テンキ\n雨 アメ\n鬱 ウツ\nABC エービーシー\nΩ オーム\n"
    )
    jvs.lm.train([[word, "の", "天気"] for word in ("東京", "雨", "鬱", "ABC", "Ω")]).save(folder / "lm.arpa")
    jvs.build_model(folder / "model", lexicon=folder / "lexicon", lm=folder / "lm.arpa")
    return folder / "model"


@pytest.fixture
def graph_of(model, tmp_path):
    def build(text):
        (tmp_path / "vocab.json").write_text(text if isinstance(text, str) else json.dumps(text))
        return jvs.build_graph(tmp_path / "graph", model=model, tokens=tmp_path / "vocab.json").path

    return build


def scores(columns, blank, said="東京の天気"):
    frames = [blank, *(name for token in said for name in (token, blank, blank))]
    return 25 * np.eye(len(columns))[[columns.index(name) for name in frames]] - 25


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("<blk>\na\nk\n\n", ["<blk>", "a", "k"]),
        ("a 1\r\n<blk> 0\r\nk 2\r\n#0 3\r\n", ["<blk>", "a", "k"]),
        ('{"k": 2, "a": 1, "<blk>": 0}', ["<blk>", "a", "k"]),
        ("  0\n\u3000 1\n\xa0\t2\na 3\n1 4\n", [" ", "\u3000", "\xa0", "a", "1"]),
        (" \n\u3000\n\n1\n0\n", [" ", "\u3000", "", "1", "0"]),
        ("<unk>\t0\n<s>\t0\n▁の\t-0\n1\t-1.5\n", ["<unk>", "<s>", "▁の", "1"]),
        ('{\n"\n[PAD]\n', ["{", '"', "[PAD]"]),
        ('[\n "<unk>",\n "a"\n]', ["<unk>", "a"]),
        ('{"xyz": {"b": 1, "a": 0}}', ["a", "b"]),
        ('{"eng": {"a": 0}, "jpn": {"あ": 0}, "jav": {"b": 0}}', ["あ"]),
        ('{"model": {"vocab": [["a", -1]]}, "added_tokens": [{"id": 1, "content": "<b>"}]}', ["a", "<b>"]),
        ('{"model": {"vocab": {"a": 1, "b": 0}}, "added_tokens": [{"id": 0, "content": "b"}]}', ["b", "a"]),
    ],
)
def test_tokens_in_each_form(tmp_path, text, tokens):
    (tmp_path / "tokens").write_text(text)
    assert read_token_list(tmp_path / "tokens").tokens == tokens


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "no tokens"),
        ("a 0\nb 2\n", "no token has the id 1"),
        ("| 94802\nE 51860\n", "fairseq"),
        ('{"a": 0, "b": 0}', "both have the id 0"),
        ("a 0\nb\nc 2\n", "line 2: this token has no id"),
        ("a\nb\na\n", "line 3: the token 'a' is on line 1"),
        ('{"a": 0,\n"b": ', "damaged or cut short"),
        ('{"architectures": ["Wav2Vec2ForCTC"]}', "no vocabulary"),
        ('{"eng": {"a": 0}, "fra": {"a": 0}}', "several languages"),
        ('["\\ud800"]', "surrogate"),
        ("'a' => 1\n'<blank>' => 0\n", "SpeechBrain"),
        ("token_list:\n- <blank>\n", "YAML"),
        ("\n\x0e\n\x05<unk>\x15\0\0\0\0\x18\x02", "SentencePiece model"),
    ],
)
def test_what_is_refused(tmp_path, text, message):
    (tmp_path / "tokens").write_text(text)
    with pytest.raises(jvs.InputError, match=message):
        read_token_list(tmp_path / "tokens")


@pytest.mark.parametrize(
    ("listed", "columns", "blank"),
    [
        pytest.param(ids(*OWN, "|", "[PAD]"), [*OWN, "|", "[PAD]", "<s>", "</s>"], "[PAD]", id="wav2vec2"),
        pytest.param({"jpn": ids("<s>", "<pad>", *OWN)}, ["<s>", "<pad>", *OWN], "<pad>", id="MMS"),
        pytest.param(ids("<s>", "<pad>", *OWN), ["<s>", "<pad>", *OWN], "<s>", id="from fairseq"),
        pytest.param(lines("<unk>", "_", *OWN), ["<unk>", "_", *OWN, "B"], "B", id="NeMo"),
        pytest.param(lines(*OWN, "_"), [*OWN, "_", "B"], "B", id="NeMo, with _ last"),
        pytest.param(lines("<unk>", "<pad>", *OWN), ["<unk>", "<pad>", *OWN, "B"], "B", id="NeMo, padded"),
        pytest.param(lines("▁", *("##" + t for t in OWN)), ["<unk>", "▁", *OWN, "B"], "B", id="vocab.txt"),
        pytest.param(lines("▁", *("##" + t for t in OWN)), ["▁", *OWN, "B"], "B", id="WordPiece"),
        pytest.param(lines("_", *OWN), ["_", *OWN], "_", id="_ first"),
        pytest.param(lines("|", "_", *OWN), ["|", "_", *OWN], "_", id="_ inside"),
        pytest.param(["<unk>", "<|ja|>", *OWN], ["<unk>", "<|ja|>", *OWN], "<unk>", id="SenseVoice"),
        pytest.param(lines("<blank>", "<space>", *OWN, "<sos/eos>"), ["B", " ", *OWN, "E"], "B", id="ESPnet"),
        pytest.param(numbered("<eps>", "<blank>", *OWN, "#0"), ["B", *OWN], "B", id="WeNet's graph"),
        pytest.param(numbered(" ", "\u3000", *OWN, "<blk>"), [" ", "\u3000", *OWN, "B"], "B", id="spaces"),
        pytest.param(lines("|", "", *OWN), ["|", " ", *OWN, "B"], "B", id="a stripped space"),
        pytest.param(lines("|", "", *OWN), ["|", *OWN, "B"], "B", id="a stray empty line"),
        pytest.param(lines("", *OWN), ["B", *OWN], "B", id="an empty blank"),
        pytest.param(ids("\n", "\t", *OWN, "<pad>"), ["\n", "\t", *OWN, "B"], "B", id="a line feed"),
    ],
)
def test_each_toolkits_columns(graph_of, listed, columns, blank):
    assert jvs.Decoder(graph_of(listed)).decode(scores(columns, blank)).text == "東京の天気"


@pytest.mark.parametrize(
    ("listed", "columns", "message"),
    [
        (lines(*OWN, "|", "▁"), ["B", *OWN, "|", "▁"], "blank seems to be column 0, not 8"),
        (lines("<unk>", "▁", *OWN), ["B", "<unk>", "▁", *OWN], "blank seems to be column 0, not 8"),
        (lines("<blk>", "|", "▁", *OWN), ["|", "▁", *OWN, "B"], "blank seems to be column 8, not 0"),
        (lines("<unk>", "▁", *OWN, "。"), ["<unk>", "▁", *OWN, "B"], "blank seems to be column 8, not 0"),
        (ids(*OWN, "|", "[PAD]"), ["一", *OWN, "|", "B"], "blank seems to be column 8, not 7"),
        (lines("<blk>", "|", *OWN), ["B", "一", "|", *OWN], "not frames by 8"),
    ],
)
def test_scores_of_another_layout_are_a_fault(graph_of, tmp_path, listed, columns, message):
    np.save(tmp_path / "u.npy", scores(columns, "B"))
    assert message in jvs.decode(tmp_path / "u.npy", tmp_path / "out", graph=graph_of(listed)).faults["u"]


def test_an_empty_text_for_spoken_tokens_is_noticed(graph_of, tmp_path):
    columns = ["<blk>", *OWN, "雪"]
    np.save(tmp_path / "u.npy", scores(columns, "<blk>", "雪"))
    np.save(tmp_path / "quiet.npy", scores(columns, "<blk>", ""))
    sources = [tmp_path / "quiet.npy", tmp_path / "u.npy"]
    summary = jvs.decode(sources, tmp_path / "out", graph=graph_of(lines(*columns)))
    assert "no word was found in 1 (such as u)" in summary.notices[0]


@pytest.mark.parametrize("said", ["東京の天気", "鬱の天気"])
def test_the_files_beside_a_vocabulary_add_tokens_and_name_the_blank(graph_of, tmp_path, said):
    (tmp_path / "added_tokens.json").write_text('{"鬱": 8, "<s>": 7}')
    settings = {
        "pad_token": "pad",
        "added_tokens_decoder": {"6": {"content": "pad"}, "9": {"content": "</s>"}},
    }
    (tmp_path / "tokenizer_config.json").write_text(json.dumps(settings))
    columns = [*OWN, "pad", "<s>", "鬱", "</s>"][: 10 if "鬱" in said else 7]
    assert jvs.Decoder(graph_of(ids(*OWN, "pad"))).decode(scores(columns, "pad", said)).text == said


@pytest.mark.parametrize("word", ["鬱", "ABC", "Ω"])
def test_byte_fallback(graph_of, word):
    columns = ["<blk>", *BYTES, "▁", *OWN]
    said = [*(BYTES[byte] for byte in word.encode()), *"の天気"]
    assert (
        jvs.Decoder(graph_of(numbered(*columns))).decode(scores(columns, "<blk>", said)).text
        == word + "の天気"
    )


@pytest.mark.parametrize(
    "pieces",
    ["Ġé¬ ±ãģ ®å¤© æ°Ĺ ãĢĤ æĿ±äº¬ éĽ¨ ABC", "▁ƐŒ ŗƊĢ ŔƌŊŏ ƍŖĺ Ɗġģ ƍłŗƋŠŒ ƐľŎ ABC"],
    ids=["GPT-2", "icefall"],
)
def test_byte_level_pieces_may_cut_characters(graph_of, pieces):
    """The first five spell " 鬱の天気。", and the others 東京, 雨 and ABC."""
    columns = ["<blk>", *pieces.split()]
    assert (
        jvs.Decoder(graph_of(lines(*columns))).decode(scores(columns, "<blk>", columns[1:6])).text
        == "鬱の天気"
    )


def test_a_damaged_list_is_read_or_refused(tmp_path):
    rng = random.Random(0)
    samples = [
        numbered(" ", "a", "#0"),
        '{"jpn": {"a": 0}}',
        '{"model": {"vocab": [["a", 0]]}, "added_tokens": [{}]}',
    ]
    outcomes = set()
    for _ in range(600):
        text = list(rng.choice(samples))
        text[rng.randrange(len(text))] = rng.choice([*'{}[]"0 \n\t,:', "", "9" * 5000])
        (tmp_path / "tokens").write_text("".join(text))
        try:
            outcomes.add(all(isinstance(token, str) for token in read_token_list(tmp_path / "tokens").tokens))
        except jvs.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
