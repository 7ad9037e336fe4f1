import gzip
from collections import Counter

import pytest

import jvs
from jvs.lm import train

SMOOTHINGS = ["kneser-ney", "absolute", "good-turing", "witten-bell"]
TINY = ["a b", "a b", "a c"]


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize("smoothing", SMOOTHINGS)
def test_every_distribution_sums_to_one(plain, sentences, smoothing, order):
    for text, options in [
        (TINY, {}),
        (sentences(200, order), {}),
        (sentences(300, order, 6), {"min_counts": [1, 2][:order]}),
        (sentences(200), {"vocabulary_size": 3}),
        (["a a a a a a a"] * 50, {}),
    ]:
        model = train(text, order=order, smoothing=smoothing, **options)
        written = plain(model).check()
        for sentence in sentences(20, 99, 30):
            assert model.score(sentence) == pytest.approx(written.sentence(sentence), abs=1e-5)


def test_witten_bell_by_hand(plain):
    model = plain(train(TINY, order=2, smoothing="witten-bell"))
    # 9 tokens of 4 kinds; what is freed goes to those and <unk>.
    b, end = (2 + 4 / 5) / 13, (3 + 4 / 5) / 13
    assert model.probability("b") == pytest.approx(b)
    assert model.probability("a", "b") == pytest.approx((2 + 2 * b) / 5)
    assert model.probability("a", "</s>") == pytest.approx(2 / 5 * end)


def test_absolute_discounting_by_hand(plain):
    model = plain(train(TINY, order=2, smoothing="absolute"))
    # One unigram occurs once and one twice, so D is 1/3; so it is for the bigrams, with two of each.
    b, c, end = ((count - 1 / 3 + 4 / 3 / 5) / 9 for count in (2, 1, 3))
    assert model.probability("a", "b") == pytest.approx((2 - 1 / 3) / 3)
    assert model.probability("a", "</s>") == pytest.approx(2 / 9 / (1 - b - c) * end)


def test_kneser_ney_by_hand(plain):
    trained = train(TINY, order=2)
    model = plain(trained)
    assert "fell back to discounts of 0.5, 1 and 1.5" in trained.training.notices[0]
    # a, b and c follow one word each, and </s> two.
    b = (1 - 0.5 + 2.5 / 5) / 5
    assert model.probability("b") == pytest.approx(b)
    # Two bigrams occur once, two twice and one three times, so Y is 1/3, D1 1/3 and D2 3/2.
    assert model.probability("a", "b") == pytest.approx((2 - 3 / 2 + (3 / 2 + 1 / 3) * b) / 3)
    assert model.probability("a", "a") == pytest.approx((3 / 2 + 1 / 3) * b / 3)


def ngram_counts(text, order):
    padded = [["<s>", *line.split(), "</s>"] for line in text]
    return Counter(tuple(words[at : at + order]) for words in padded for at in range(len(words) - order + 1))


def test_estimated_discounts_follow_the_formulas(plain, sentences):
    text = sentences(1500, words=300)
    counts = ngram_counts(text, 3)
    n, totals = Counter(counts.values()), Counter()
    for key, count in counts.items():
        totals[key[:2]] += count
    y, spared = n[1] / (n[1] + 2 * n[2]), 6 * n[6] / n[1]
    discount = {k: k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)}
    kneser_ney, katz = plain(train(text)), plain(train(text, smoothing="good-turing"))
    for key in [next(key for key, seen in counts.items() if seen == count) for count in (1, 2, 3, 5)]:
        count, total = counts[key], totals[key[:2]]
        freed = sum(discount[min(seen, 3)] for other, seen in counts.items() if other[:2] == key[:2])
        expected = (count - discount[min(count, 3)] + freed * kneser_ney.probability(*key[1:])) / total
        assert kneser_ney.probability(*key) == pytest.approx(expected, rel=1e-5)
        ratio = ((count + 1) * n[count + 1] / n[count] / count - spared) / (1 - spared)
        assert katz.probability(*key) == pytest.approx(ratio * count / total, rel=1e-5)


def test_cut_offs_keep_just_the_frequent_ngrams(plain, sentences):
    text = sentences(400)
    kept = {key for key in plain(train(text, order=4, min_counts=[1, 2, 3])).entries if key[1:]}
    cut_offs = {2: 2, 3: 3, 4: 3}
    assert kept == {
        key for n, least in cut_offs.items() for key, count in ngram_counts(text, n).items() if count >= least
    }


@pytest.mark.parametrize("order", [1, 3, 5])
def test_spilling_and_the_texts_order_change_nothing(plain, sentences, tmp_path, order):
    text = sentences(3000, words=200)
    spilled = train(text[::-1], order=order, memory="64K", temp_dir=tmp_path)
    assert not list(tmp_path.iterdir())
    assert plain(spilled).entries == plain(train(text, order=order)).entries


def test_a_history_with_very_many_words_stays_whole():
    text = [f"w{number}" for number in range(150000)]
    model = train(text, order=2, smoothing="witten-bell")
    unigram = 10 ** model.advance(None, "w7")[0]
    assert 10 ** model.advance(model.start, "w7")[0] == pytest.approx(
        (1 + 150000 * unigram) / 300000, rel=1e-5
    )


def test_a_query_log_is_its_repeated_lines(plain, sentences, tmp_path):
    text = sentences(300)
    log = "".join(f"{line}\t{count}\n" for line, count in Counter(text).items()) + "never\t0\n\n"
    (tmp_path / "log").write_text(log, encoding="utf-8")
    model = train(tmp_path / "log")
    assert "as its count" in model.training.notices[0]
    assert plain(model).entries == plain(train(text)).entries
    assert model.perplexity(tmp_path / "log").perplexity == pytest.approx(model.perplexity(text).perplexity)


def test_counts_may_exceed_32_bits(plain):
    model = plain(
        train(["a b\t4294967295", "a b\t4294967297", "a c\t8589934592"], counts=True, order=2)
    ).check()
    assert model.probability("a", "b") == pytest.approx(0.5)


def test_the_vocabulary_is_fixed_or_the_most_frequent(tmp_path):
    top = train(["a b\t1", "c\t5", "b\t2"], counts=True, vocabulary_size=2)
    assert (top.words[3:], top.training.oov_rate) == (["b", "c"], 1 / 9)
    (tmp_path / "words.txt").write_text("<eps> 0\na 1\nz 2\n#0 3\n")
    fixed = train(TINY, vocabulary=tmp_path / "words.txt")
    assert (fixed.words[3:], fixed.training.oov, "z" in fixed, "b" in fixed) == (["a", "z"], 3, True, False)


@pytest.mark.parametrize(
    "data",
    [
        "東京 の\r\n\r\n  大阪\tの 　 \r\n".encode("cp932"),
        "<s> 東京 の </s>\n<s> 大阪 の 　 </s>".encode("utf-16"),
        gzip.compress("\ufeff東京 の </s> 大阪 の 　\n".encode(), mtime=0),  # the time would be in its id
    ],
)
def test_text_may_be_saved_in_any_way(plain, tmp_path, data):
    (tmp_path / "text").write_bytes(data)
    assert plain(train(tmp_path / "text")).entries == plain(train([["東京", "の"], "大阪 の 　"])).entries


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"\n \n", {}, "no sentences"),
        (b"a\t1\nb\t2\nc\t1.5\n", {}, "line 3: the line must end in a tab and a whole number"),
        ("駅\n".encode() * 50 + b"\xff\n", {}, "line 51 has bytes"),
        (b"id\ttext\treading\tstatus\n", {}, "this is a table"),
        (b"a\n", {"order": 7}, "from 1 to 6"),
        (b"a\n", {"min_counts": [2, 1]}, "never fall"),
        (b"a\n", {"memory": "lots"}, "such as 500M"),
        (b"a\n", {"grow_size": 5, "grow_threshold": 0.1}, "not both"),
    ],
)
def test_unusable_input_names_its_cause(tmp_path, data, options, message):
    (tmp_path / "text").write_bytes(data)
    with pytest.raises(jvs.InputError, match=message):
        train(tmp_path / "text", **options)


def test_counts_too_large_to_add_are_refused():
    with pytest.raises(jvs.InputError, match="scale them down"):
        train(["a b"]).perplexity(["a b\t999999999999999"] * 4000)


@pytest.mark.parametrize("lines", [["    120 a b", "      3 b"], ["120\ta b"], ["a b\t3\t2024"]])
def test_a_log_in_another_layout_gets_a_notice(lines):
    assert any("counts as a word" in notice for notice in train(lines).training.notices)


def test_markers_part_sentences_in_every_call():
    model = train(["a b", "b a"])
    assert model.score("a <s> b") == pytest.approx(sum(model.sentence_scores(["a <s> b"])))


@pytest.mark.parametrize("name", ["base.arpa", "base.jvslm"])
def test_another_model_can_give_the_vocabulary(tmp_path, name):
    train(["a b", "c a"]).save(tmp_path / name)
    assert train(["a d"], vocabulary=tmp_path / name).words[3:] == ["a", "b", "c"]
