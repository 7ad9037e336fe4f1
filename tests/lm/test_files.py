import gzip
import random
from pathlib import Path

import pytest

import jvs
from jvs.lm import load, prune, train

FORMAT_1 = Path(__file__).parent.parent / "fixtures" / "lm-format-1.jvslm"
ARPA = """\\data\\
ngram 1=5
ngram 2=3
ngram 3=1

\\1-grams:
-1\t<unk>
-99\t<s>\t-0.5
-0.5\t</s>
-0.6\t駅\t-0.2
-0.7\t前\t-0.1

\\2-grams:
-0.4\t駅 前\t-0.25
-0.3\t<s> 駅\t-0.15
-0.2\t前 </s>

\\3-grams:
-0.1\t<s> 駅 前

\\end\\
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "in.arpa").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(tmp_path / "in.arpa")

    return read


@pytest.mark.parametrize(
    "content",
    [
        ARPA,
        "Made by another tool\n\n" + ARPA.replace("\t", "  ").replace("ngram 1=", "ngram  1=   ").rstrip(),
        ARPA.replace("\n", "\r\n").replace("\r\n\r\n", "\r\n").encode("utf-8-sig"),
        ARPA.replace("-0.25", "-2.5E-01")
        .replace("-99", "-inf")
        .replace("-0.6", "-.6")
        .replace("<unk>", "<UNK>"),
        ARPA.replace("3=1\n", "3=1\nngram 4=0\n").replace("\\end", "\\4-grams:\n\n\\end"),
        ARPA.replace("3=1\n", "3=1\nngram 4=0\n"),
        gzip.compress(ARPA.encode(), mtime=0),
    ],
)
def test_what_other_tools_write(read, content):
    model = read(content)
    assert model.score("駅 前") == pytest.approx(-0.3 - 0.1 - 0.25 - 0.2)
    assert model.word_scores("駅 謎") == [
        ("駅", pytest.approx(-0.3), False),
        ("謎", pytest.approx(-0.15 - 0.2 - 1), True),
        ("</s>", -0.5, False),
    ]


def test_a_missing_prefix_or_suffix_changes_no_score(read, plain):
    no_prefix = read(ARPA.replace("2=3", "2=2").replace("-0.3\t<s> 駅\t-0.15\n", ""))
    assert no_prefix.score("駅 前") == pytest.approx(-0.5 - 0.6 - 0.1 - 0.25 - 0.2)
    assert ("<s>", "駅") in plain(no_prefix).entries
    no_suffix = read(ARPA.replace("2=3", "2=2").replace("-0.4\t駅 前\t-0.25\n", ""))
    assert no_suffix.score("駅 前") == pytest.approx(-0.3 - 0.1 - 0.2)
    assert plain(prune(no_suffix, threshold=0)).entries["駅", "前"][0] == pytest.approx(-0.2 - 0.7)


def test_a_model_without_unk_says_so(read):
    result = read(ARPA.replace("1=5", "1=4").replace("-1\t<unk>\n", "")).perplexity(["謎"])
    assert (result.oov, result.tokens, result.perplexity_without_oov) == (1, 2, pytest.approx(10**0.5))
    assert "no <unk>" in result.notices[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("東京 の 天気\n", "not an ARPA model"),
        ("mmap lm http", "KenLM's binary form"),
        (ARPA[: ARPA.index("-0.2\t前")], "line 15: the file ends after 2 2-grams, but the header says 3"),
        (ARPA[: ARPA.index(" </s>")], "line 16: .* fewer than 2 words; the file seems cut short"),
        (ARPA[: ARPA.index("\\end")], r"expected \\end\\ but the file ends"),
        (ARPA.replace("2=3", "2=4"), "there are 3 2-grams, but the header says 4"),
        (ARPA.replace("2=3", "2=99999999999999"), "the header says 99,999,999,999,999"),
        (ARPA.replace("-0.4\t", "nan\t"), "line 14: .* does not start with a log probability"),
        (ARPA.replace("-0.4\t", "0.4\t"), "line 14: .* above 0"),
        (ARPA.replace("駅 前\t", "駅 裏\t"), "line 14: .* not among the 1-grams"),
        (ARPA.replace("-0.25", "駅"), "line 14: .* not a back-off weight"),
        (ARPA.replace("-0.25", "-0.25 1"), "line 14: .* goes on after"),
        (ARPA.replace("前 </s>", "駅 前"), "line 16: '駅 前' is on line 14 too"),
        (ARPA.replace("-0.7\t前", "-0.7\t駅"), "line 11: '駅' is on line 10 too"),
        (ARPA.replace("</s>", "終"), "</s> is not among"),
        (ARPA.replace("\\2-", "\\3-"), r"line 13: expected \\2-grams:"),
        (gzip.compress(ARPA.encode(), mtime=0)[:-4], "gzip data is cut short"),
    ],
)
def test_a_malformed_file_names_its_line_and_cause(read, content, message):
    with pytest.raises(jvs.InputError, match=message):
        read(content)


def test_any_damage_gives_a_model_or_a_message(read, plain):
    rng, refused = random.Random(0), 0
    for _ in range(600):
        text = ARPA
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = (
                text[:at]
                + rng.choice(["", "\n", " ", "e", "9", "-", ".", "\\", "\0", "駅"])
                + text[at + rng.randint(0, 3) :]
            )
        try:
            model = read(text)
        except jvs.InputError:
            refused += 1
        else:
            assert model.score("駅 前 謎") == pytest.approx(plain(model).sentence("駅 前 謎"), abs=1e-4)
    assert 300 < refused < 600


@pytest.mark.parametrize("name", ["model.arpa", "model.arpa.gz", "model.jvslm"])
def test_saving_and_loading_keeps_the_model(plain, sentences, tmp_path, name):
    model = train(sentences(3000, words=300), order=5)
    model.save(tmp_path / name)
    loaded, test = load(tmp_path / name), sentences(50, 2, 400)
    assert (loaded.counts, loaded.words) == (model.counts, model.words)
    assert list(loaded.sentence_scores(test)) == pytest.approx(list(map(model.score, test)), abs=1e-5)


def test_ngrams_are_written_in_the_order_of_their_unigrams(plain, sentences):
    keys = list(plain(train(sentences(200))).entries)
    places = {key[0]: place for place, key in enumerate(keys) if len(key) == 1}
    assert keys == sorted(keys, key=lambda key: (len(key), [places[word] for word in key]))


def test_binary_format_1_still_opens():
    model = load(FORMAT_1)
    assert (model.counts, model.score("駅 前")) == ((5, 3, 1, 0), pytest.approx(-0.85))


def test_a_damaged_binary_model_is_refused(tmp_path):
    train(["a b"]).save(tmp_path / "m.jvslm")
    with (tmp_path / "m.jvslm" / "children.npy").open("r+b") as file:
        file.seek(-2, 2)
        file.write(b"\x7f")
    with pytest.raises(jvs.ModelError, match="damaged"):
        load(tmp_path / "m.jvslm")


def test_states_give_the_sentences_scores_and_merge(sentences):
    model = prune(train(sentences(500), order=4), size=200)
    states = set()
    for sentence in sentences(100, 2):
        state, total = model.start, 0
        for word in [*sentence.split(), "</s>"]:
            score, state = model.advance(state, word)
            total += score
        assert total == pytest.approx(model.score(sentence))
        states.add(state)
    assert len(states) == 1  # nothing follows </s>, so no history matters
    with pytest.raises(jvs.InputError, match="not a state"):
        model.advance(10**6, "語1")


def test_a_fault_far_into_a_large_file_names_its_line(read, sentences, tmp_path):
    model = train(sentences(30000, words=3000), order=5)
    model.save(tmp_path / "large.arpa")
    lines = (tmp_path / "large.arpa").read_text("utf-8").split("\n")
    assert read("\n".join(lines)).counts == model.counts
    for number in (len(lines) // 3, len(lines) - 100):
        with pytest.raises(jvs.InputError, match=f"line {number + 1}: 'x' .* mend the line"):
            read("\n".join([*lines[:number], "x", *lines[number:]]))
