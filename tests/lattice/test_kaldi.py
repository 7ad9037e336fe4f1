"""Kaldi's text lattices, with ids or words, and as N-best lists."""

import pytest

import jvs
from jvs.lattice.first_pass import best_words
from jvs.lattice.lattice import Fault

COMPACT = "u \n0\t1\t1\t2.5,10.5,3_4_4\n0\t1\t2\t2.5,19.5,3_4_4\n1\t2\t0\n2\t0.5,12.25,\n\n"
PLAIN = "u \n0\t1\t3\t1\t2.5,10.5\n0\t1\t3\t2\t2.5,19.5\n1\t2\t4\t0\n2\t3\t4\t0\n3\t4\t0\t0\n4\t0.5,12.25\n\n"


@pytest.fixture
def words(tmp_path):
    (tmp_path / "table").write_text("<eps> 0\n東京 1\n京都 2\n天気 3\n", "utf-8")
    return tmp_path / "table"


def path(key, word="東京", cost=10.5, frames=3):
    return f"{key} \n0\t1\t{word}\t2.5,{cost},{'_'.join('4' * frames)}\n1\t0,0,\n\n"


@pytest.mark.parametrize("text", [COMPACT, PLAIN])
def test_both_kinds_of_lattice(read, words, text):
    (lattice,) = read(text, words=words, frame_seconds=0.01)
    assert best_words(lattice) == ("東京",) and not read.notices
    assert (lattice.arcs["acoustic"].sum(), lattice.times[-1]) == pytest.approx((-42.25, 0.03))


@pytest.mark.parametrize("word", ["3", "0", "007", "1,000", ",", "\u3000"])
def test_if_any_label_is_a_word_all_are(read, word):
    for first in (path("a", word), f"a\n0 1 7 {word}\n1 2 7 <eps> 1,2\n2\n\n"):
        assert [best_words(one) for one in read(first + path("b"))] == [(word,), ("東京",)]


def test_a_table_does_not_turn_words_into_others(read, words):
    found = read(path("a", "3") + path("b", "0") + path("c"), words=words)
    assert [best_words(one) for one in found] == [("3",), (), ("東京",)]


def test_words_long_after_ids_are_refused(read, words, monkeypatch):
    monkeypatch.setattr("jvs.lattice.kaldi._ROWS_AHEAD", 1)
    with pytest.raises(jvs.InputError, match="b has words as labels"):
        read(path("a", "3") + path("b"), words=words)


def test_nbest_keys_are_one_utterance(read, spans):
    keys = sorted(f"a-1-{rank}" for rank in range(1, 12))
    text = "".join(path(key, "京都", 9.5) if key == "a-1-2" else path(key) for key in keys)
    first, second = read(text + path("b-1", frames=5), frame_seconds=0.1)
    assert [(one.id, best_words(one)) for one in (first, second)] == [("a-1", ("京都",)), ("b", ("東京",))]
    assert spans(first) == {"東京": (0, 0.3), "京都": (0, 0.3)} and "lattice-to-nbest" in read.notices


@pytest.mark.parametrize(
    "text",
    [
        path("a-1") + path("b-1"),
        path("a-1") + path("a-2", frames=4),
        path("a-1") + path("a-3"),
        path("a-01") + path("a-02"),
        path("a-1") + path("a-2") + path("b"),
        path("a-1") + "a-2\n0 1 東京 1,1,4_4_4\n0 1 京都 1,2,4_4_4\n1\n\n",
    ],
)
def test_ids_that_merely_end_in_numbers_stay(read, text):
    assert [one.id for one in read(text)] == [block.split()[0] for block in text.split("\n\n")[:-1]]


def test_the_user_may_say_what_the_keys_are(run, tmp_path):
    jvs.lm.train(["東京", "京都"]).save(tmp_path / "lm.arpa")
    (tmp_path / "in").write_text(path("u-1") + path("u-2", "京都", 9.5), "utf-8")
    done = run("rescore", tmp_path / "in", "--lm", tmp_path / "lm.arpa")
    assert done.stdout.splitlines()[1:] == ["u\t京都\t\t京都"] and "--no-nbest-keys" in done.stderr
    arguments = (tmp_path / "in", tmp_path / "lm.arpa", tmp_path / "out")
    assert jvs.rescore(*arguments, nbest_keys=False).utterances == 2
    (tmp_path / "in").write_text(path("u-1") + path("u-3", frames=9), "utf-8")
    assert [jvs.rescore(*arguments, nbest_keys=keys).utterances for keys in (None, True)] == [2, 1]


def test_a_cut_entry_spoils_its_list(read):
    whole, fault = read((path("a-1") + path("b-1") + path("b-2"))[:-12])
    assert (whole.id, fault.id) == ("a", "b") and "in b-2" in fault.problem


@pytest.mark.parametrize("text", [COMPACT, PLAIN])
def test_no_cut_passes(read, words, text):
    for end in range(text.index("10.5") + 1, len(text) - 2):
        assert isinstance(read(text[:end], words=words)[-1], Fault), text[:end]
    assert best_words(*read(text[:-1], words=words)) == ("東京",)


@pytest.mark.parametrize(
    "line", ["1\t2\t3\t2.5", "1\t2\t3\t2.5,1", "1\t2\t3\t1,1,4,4", "1\t2\t3\tBadNumber,1,"]
)
def test_a_weight_of_the_wrong_form(read, words, line):
    (fault,) = read(COMPACT.replace("1\t2\t0", line), words=words)
    assert "line 4 is damaged" in fault.problem


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"u \xd6\xfd\xb2\x7e\x06\0\0\0vector", "binary lattices"),
        (b"\xd6\xfd\xb2\x7e\x06\0\0\0vector", "binary lattices"),
        (b"u lat.ark:2\nv lat.ark:340\n", "script file"),
        (b"u-1 4 7 \nu-2 4 \n", "nbest-to-linear"),
    ],
)
def test_other_formats_are_refused_by_name(read, data, name):
    with pytest.raises(jvs.InputError, match=name):
        read(data)
