"""Models in a recognizer's own tokens, against models of text that the libraries cut beforehand."""

import io
import json
import sys

import pytest
import sentencepiece

import jvs

TEXTS = ["温泉のある宿", "大浴場のある宿", "駅に近い宿", "温泉に入りたい", "朝食は和食がいい"]
PIECES = ["[UNK]", "<pad>", "温", "泉", "宿", "の", " ", "温泉", "<|ja|>"]


@pytest.fixture
def spm(tmp_path):
    written = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(TEXTS * 3),
        model_writer=written,
        model_type="bpe",
        vocab_size=40,
        num_threads=1,
        minloglevel=2,
    )
    (tmp_path / "bpe.model").write_bytes(written.getvalue())
    return tmp_path / "bpe.model"


@pytest.fixture
def hugging_face(tmp_path):
    """It was saved with truncation and dropout, as after training."""
    flags = dict.fromkeys(("single_word", "lstrip", "rstrip", "normalized"), False)
    settings = {
        "version": "1.0",
        "truncation": {"direction": "Right", "max_length": 2, "strategy": "LongestFirst", "stride": 0},
        "added_tokens": [{"id": at, "content": PIECES[at], "special": True, **flags} for at in (0, 1, 8)],
        "model": {
            "type": "BPE",
            "dropout": 1.0,
            "unk_token": "[UNK]",
            "vocab": {piece: number for number, piece in enumerate(PIECES)},
            "merges": ["温 泉"],
        },
    }
    (tmp_path / "tokenizer.json").write_text(json.dumps(settings), "utf-8")
    return tmp_path / "tokenizer.json"


def test_characters(plain):
    model = jvs.lm.train([*TEXTS, "Wi Fi\u3000あり\u200b"], tokenizer="characters")
    assert plain(model).check().entries == plain(jvs.lm.train(map(list, [*TEXTS, "WiFiあり"]))).entries


@pytest.mark.parametrize("names", ["pieces", "ids", "nemo"])
def test_sentencepiece_has_every_token_but_the_controls(spm, plain, tmp_path, names):
    library = sentencepiece.SentencePieceProcessor(model_file=str(spm))
    name = {"pieces": library.id_to_piece, "ids": str, "nemo": lambda number: chr(number + 100)}[names]
    cut = [list(map(name, ids)) for ids in library.encode(TEXTS[:3])]
    expected = jvs.lm.train(cut, vocabulary=[name(number) for number in (0, *range(3, 40))])
    model = jvs.lm.train(TEXTS[:3], tokenizer=spm, token_names=names)
    assert plain(model).check().entries == plain(expected).entries
    model.save(tmp_path / "saved.arpa")
    assert set(jvs.lm.load(tmp_path / "saved.arpa").words) == set(expected.words)


def test_a_tokenizer_json_cuts_whole_sentences_the_same_way_each_time(hugging_face, plain):
    model = jvs.lm.train(["温泉の宿 温泉", "宿の湯"], tokenizer=hugging_face)
    words = ["温", "泉", "宿", "の", "<U+0020>", "温泉"]
    expected = jvs.lm.train(["温泉 の 宿 <U+0020> 温泉", "宿 の <unk>"], vocabulary=words)
    assert plain(model).check().entries == plain(expected).entries
    assert any("does not know 12% of the tokens" in notice for notice in model.training.notices)


@pytest.mark.parametrize(
    ("name", "content"),
    {
        "plain.txt": "温泉の宿\n温泉の宿\n駅前\n",
        "table.tsv": "id\ttext\treading\na\t温泉の宿\tオンセンノヤド\nb\t温泉の宿\t\nc\t駅前\tエキマエ\n",
        "kaldi.txt": "u1 温泉の宿\nu2 温泉の宿\nu3 駅前\n",
        "log.tsv": "温泉の宿\t2\n駅前\t1\n",
        "counted.csv": "query,count\n温泉の宿,2\n駅前,1\n",
        "nbest.tsv": "id\trank\ttext\na\t1\t温泉の宿\na\t2\t音線の宿\nb\t1\t温泉の宿\nc\t1\t駅前\n",
        "from-0.tsv": "id\trank\ttext\na\t0\t温泉の宿\na\t1\t音線の宿\nb\t0\t温泉の宿\nc\t3\t駅前\n",
        "unordered.csv": "id,順位,text\na,2,音線の宿\nb,1,温泉の宿\nc,1,駅前\na,1,温泉の宿\nb,2,温泉の矢\n",
        "rows.jsonl": '{"text": "温泉の宿", "count": 2}\n{"text": "駅前", "count": 1}\n',
    }.items(),
    ids=lambda value: value if value.isascii() else "",
)
def test_only_the_text_of_a_file_is_counted(tmp_path, plain, name, content):
    (tmp_path / name).write_text(content, "utf-8")
    expected = jvs.lm.train(["温 泉 の 宿", "温 泉 の 宿", "駅 前"])
    assert plain(jvs.lm.train(tmp_path / name, tokenizer="characters")).entries == plain(expected).entries


def test_the_best_of_a_list_may_come_long_after_the_rest_in_rows_that_are_read_once():
    rows = [{"id": "a", "rank": rank, "text": "音線"} for rank in range(9000, 1, -1)]
    model = jvs.lm.train(iter([*rows, {"id": "a", "rank": 1, "text": "温泉"}]), tokenizer="characters")
    assert (model.training.sentences, set(model.words[3:])) == (1, set("温泉"))


def test_text_in_words_is_joined_again(hugging_face, plain):
    model = jvs.lm.train(["温泉 の 宿 の 温泉"], tokenizer=hugging_face)
    assert plain(model).entries == plain(jvs.lm.train(["温泉の宿の温泉"], tokenizer=hugging_face)).entries


def test_perplexity_and_mixing_cut_their_text_too():
    first, second = (jvs.lm.train(texts, tokenizer="characters") for texts in (TEXTS[:3], TEXTS[3:]))
    cut = list(map(list, TEXTS))
    assert first.perplexity(TEXTS, tokenizer="characters") == first.perplexity(cut)
    fitted = jvs.lm.mix(first, second, dev=TEXTS, tokenizer="characters")
    assert fitted.weights == jvs.lm.mix(first, second, dev=cut).weights


@pytest.mark.parametrize(("library", "fixture"), [("sentencepiece", "spm"), ("tokenizers", "hugging_face")])
def test_a_missing_library_names_the_extra(request, monkeypatch, library, fixture):
    path = request.getfixturevalue(fixture)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(jvs.InputError, match=rf"needs {library}.*\[tokenizers\]"):
        jvs.lm.train(TEXTS, tokenizer=path)
    assert "温" in jvs.lm.train(TEXTS, tokenizer="characters")


@pytest.mark.parametrize("content", [b"", b"<blk> 0\n", b'{"a": 1}', b"{", b"\n\x0e\n\x05<unk"])
def test_what_is_no_tokenizer_is_refused(tmp_path, content):
    (tmp_path / "tokens").write_bytes(content)
    with pytest.raises(jvs.InputError, match="tokens: this is no tokenizer"):
        jvs.lm.train(TEXTS, tokenizer=tmp_path / "tokens")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tokenizer": "chars"}, "no such file.*takes characters"),
        ({"tokenizer": "."}, "this is a folder"),
        ({"tokenizer": "characters", "token_names": "ids"}, "needs the tokens' ids"),
        ({"tokenizer": "characters", "token_names": "bytes"}, "pieces, ids or nemo"),
        ({"tokenizer": "characters", "counts": True}, "there are no counts"),
        ({"read_options": jvs.ReadOptions(format="tsv")}, "only with tokenizer"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(jvs.InputError, match=message):
        jvs.lm.train(TEXTS, **options)


def test_the_commands(run, spm, tmp_path):
    (tmp_path / "in.csv").write_text("a,b\n" + "".join(f"別の列,{text}\n" for text in TEXTS), "cp932")
    options = ["--tokenizer", spm, "--text-column", "b", "--encoding", "cp932"]
    run("lm", "train", "in.csv", *options, "-o", "out.arpa", cwd=tmp_path)
    measured = json.loads(run("lm", "ppl", "out.arpa", "in.csv", *options, "--json", cwd=tmp_path).stdout)
    expected = jvs.lm.train(TEXTS, tokenizer=spm).perplexity(TEXTS, tokenizer=spm)
    assert measured["perplexity"] == pytest.approx(expected.perplexity, rel=1e-5)
    before = spm.read_bytes()
    run("lm", "train", "in.csv", *options, "-o", spm, cwd=tmp_path, status=2)
    assert spm.read_bytes() == before
