"""fixtures/irstlm was made by IRSTLM 6.00.05, from 30 random sentences of five words:

build-lm.sh -n 4 -k 1 -s witten-bell -p      gave built.iarpa
compile-lm --text=yes                        gave compiled.arpa from that
"""

import gzip
from itertools import product
from pathlib import Path

import pytest

import jvs
from jvs.lm import load

IRSTLM = Path(__file__).parent.parent / "fixtures" / "irstlm"
IARPA = """iARPA

\\data\\
ngram 1=\t4
ngram 2=\t2

\\1-grams:
-1.000000\t<s>\t-0.301030
-0.397940\t東京\t-0.301030
-0.397940\t</s>
-1.000000\t<unk>

\\2-grams:
-0.301030\t<s> 東京
-0.301030\t東京 </s>
\\end\\
"""


def loaded(tmp_path, content):
    (tmp_path / "lm").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(tmp_path / "lm")


def test_iarpa_is_the_model_that_compile_lm_makes():
    ours, theirs = load(IRSTLM / "built.iarpa"), load(IRSTLM / "compiled.arpa")
    assert ours.counts == theirs.counts
    for words in map(list, product(["駅", "前", "の", "宿", "東京", "未知"], repeat=4)):
        assert ours.score(words) == pytest.approx(theirs.score(words), abs=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_iarpa_by_hand(tmp_path, encoding):
    (tmp_path / "lm.gz").write_bytes(gzip.compress(IARPA.replace("\n", "\r\n").encode(encoding)))
    model = load(tmp_path / "lm.gz", encoding="cp932" if encoding == "cp932" else None)
    assert model.perplexity(["東京"]).perplexity == pytest.approx(1 / (0.5 + 0.5 * 0.4))


def test_a_missing_prefix_is_not_interpolated_twice(tmp_path):
    text = IARPA.replace("\t2\n", "\t2\nngram 3=1\n").replace(
        "\\end", "\\3-grams:\n-1\t東京 東京 </s>\n\\end"
    )
    scores = [10**word.log10 for word in loaded(tmp_path, text).word_scores("東京 東京")]
    assert scores == pytest.approx([0.7, 0.5 * 0.4, 0.1 + 0.7])


def test_what_irstlm_heads_arpa_is_plain(tmp_path):
    assert loaded(tmp_path, IARPA[1:]).perplexity(["東京"]).perplexity == pytest.approx(2)


def test_iarpa_that_was_interpolated_already(tmp_path):
    with pytest.raises(jvs.InputError, match=r"line 15: .* above 1; .* remove its line iARPA"):
        loaded(tmp_path, IARPA.replace("-0.301030\t東京 </s>", "-0.01\t東京 </s>"))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (IARPA.replace("iARPA", "qARPA 2 256 256"), "qARPA"),
        (IARPA.replace("iARPA", "qARPA").encode("utf-16"), "qARPA"),
        (b"blmt 3 7 20 9\n\xff\0", r"\(blmt\); .*compile-lm"),
        (b"QblmtI 3 7 20 9\n\xff\0", "Qblmt"),
        ("LMINTERPOLATION 2\n0.5 a.lm\n0.5 b.lm\n", "LMINTERPOLATION"),
        ("lmmacro 3 -1 true\na.lm\na.map\n", "LMMACRO"),
        ("LMCLASS 3\na.lm\na.map\n", "LMCLASS"),
        (b"NgRaM 3 90 ngram\n\xff\0", "IRSTLM's table of counts"),
        (b"SRILM_BINARY_NGRAM_002\n\xff\0", "SRILM's binary form;"),
        (b"julius_bingram_v5\n\xff\0", "Julius's"),
        (b"Trie Language Model\3\xff\0", "Sphinx"),
        (b"\x11\0\0\0Darpa Trigram LM\0", "Sphinx"),
        (b"\0B<ConstArpaLm> <LmInfo> \4", "Kaldi's"),
        (b"\xd6\xfd\xb2\x7e\6\0\0\0vector", "OpenFst"),
        (b"\\data\\\nngram 1=4\nngram 2~2\n\n\\1-grams:\n\xff\0", "HTK's binary"),
        (IARPA.replace("iARPA", "Class-based LM"), "HTK's model of classes"),
        (IARPA.replace("iARPA", "\\interpolated"), "VariKN's interpolated"),
    ],
)
def test_other_formats_are_named(tmp_path, content, name):
    with pytest.raises(jvs.InputError, match=name):
        loaded(tmp_path, content)
