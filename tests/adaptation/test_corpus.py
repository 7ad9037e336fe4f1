import json
import random

import pytest

import jvs

ROWS = "id\ttext\treading\na\t東京の天気\tトーキョーノテンキ\nb\t薬局\tヤッキョク\n"
ROWS += "c\t大阪\tキョート\nd\t京都の薬局\t\ne\t東京の天気。\tトウキョウノテンキ\n"
WEATHER = "東京:トーキョー の:ノ 天気:テンキ"


@pytest.fixture
def corpus(example_model, tmp_path):
    def corpus(*texts, **options):
        paths = [tmp_path / f"in{number}" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        summary = jvs.build_corpus(paths, tmp_path / "out", **{"model": example_model} | options)
        return summary, (tmp_path / "out" / "corpus.txt").read_text("utf-8").splitlines()

    return corpus


@pytest.mark.parametrize("options", [{}, {"model": None}])
def test_accepted_rows_and_what_else_is_written(corpus, tmp_path, options):
    summary, lines = corpus(ROWS, **options)
    assert lines == [WEATHER, "薬局:ヤッキョク", WEATHER]
    assert summary.left_out == {"flagged": 1, "no_reading": 1}
    assert (tmp_path / "out" / "new-lexicon.txt").read_text("utf-8") == "薬局:ヤッキョク\n" * (not options)
    assert [row.id for row in jvs.read_transcripts(tmp_path / "out" / "review.csv")] == ["c"]


def test_held_out_rows(corpus, tmp_path):
    (tmp_path / "dev.tsv").write_text("id\ttext\na\t東京の天気\n", "utf-8")
    (tmp_path / "ids").write_text("clips/b.wav\n")
    summary, lines = corpus(ROWS, exclude=[tmp_path / "dev.tsv", tmp_path / "ids"])
    assert (lines, summary.left_out["excluded_by_id"]) == ([WEATHER], 2)
    assert "exclude_text=" in summary.notices[0]
    assert corpus(ROWS, exclude=tmp_path / "dev.tsv", exclude_text=True)[1] == ["薬局:ヤッキョク"]


def test_rows_without_ids_are_not_taken_for_numbered_ones(corpus, tmp_path):
    (tmp_path / "dev.tsv").write_text("id\ttext\n1\t京都\n", "utf-8")
    assert corpus("text\treading\n東京の天気\tトーキョーノテンキ\n", exclude=tmp_path / "dev.tsv")[1] == [
        WEATHER
    ]


@pytest.mark.parametrize(
    ("log", "options"),
    [
        ("東京の天気\t1200\n薬局\t3\n京都\t0\n", {}),
        ("1200\t東京の天気\n3\t薬局\n", {}),
        ("   1200 東京の天気\n      3 薬局\n", {"count_column": 1}),
        ("rank\tquery\tcount\n1\t東京の天気\t1200\n2\t薬局\t3\n", {"seed": 0}),
        ("query\tcount\n東京の天気\t1,200\n薬局\t3\n", {}),
        ("query\thits\n東京の天気\t1200\n薬局\t3\n", {"count_column": "hits"}),
        ("query\thits\n東京の天気\t1200\n薬局\t3\n", {"count_column": 2}),
        ('{"text": "東京の天気", "count": 1200}\n{"text": "薬局", "count": 3}\n', {}),
    ],
)
def test_a_query_log_keeps_its_counts(corpus, tmp_path, log, options):
    summary, lines = (
        corpus("text\treading\n" + "薬局\tヤッキョク\n" * 5000, log, **options)
        if not options
        else corpus(log, **options)
    )
    assert lines[-2:] == [f"{WEATHER}\t1200", "薬局:ヤッキョク\t3"]
    assert set(lines[:-2]) <= {"薬局:ヤッキョク\t1"}
    assert summary.new_tokens == len(lines) + 1
    assert jvs.lm.train(tmp_path / "out" / "corpus.txt").training.words == summary.tokens


@pytest.mark.parametrize(
    "automatic",
    [
        '{"text": "東京の天気", "confidence": 0.95}\n{"text": "薬局", "confidence": 0.5}\n{"text": "京都"}\n',
        "text\tconfidence\n東京の天気\t0,95\n薬局\t0,050\n",
        "id\trank\ttext\tconfidence\na\t1\t東京の天気\t1\na\t2\t薬局\t1\n",
        "a 1 0.0 0.5 東京の 0.99\na 1 0.5 0.5 天気 0.85\nb 1 0.0 0.5 薬局 0.5\n",
        "STAT: x\nsentence1: 東京の天気\nwseq1: <s> 東京の天気 </s>\ncmscore1: 0.1 0.95 0.1\n"
        "sentence2: 薬局\nwseq2: <s> 薬局 </s>\ncmscore2: 1 1 1\n",
    ],
)
def test_automatic_transcripts_above_a_confidence(corpus, automatic):
    assert corpus(automatic, min_confidence=0.9)[1] == [WEATHER]


def test_a_sample_depends_only_on_its_seed(corpus):
    rows = "".join(f"{number}\n" for number in range(1, 9000))
    options = {"include_predicted": True, "read_options": jvs.ReadOptions(format="text")}
    small, large, other = (
        corpus(rows, sample=size, seed=seed, jobs=jobs, **options)[1]
        for size, seed, jobs in ((20, 0, 1), (40, 0, 2), (20, 1, 1))
    )
    assert (len(small), len(large)) == (20, 40)
    assert small == [line for line in large if line in small] != other


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("東京の天気\n", {}, "include_predicted=True"),
        (ROWS, {"min_confidence": 0.5}, "no input has confidences"),
        (ROWS, {"count_column": "n"}, "no column 'n'"),
        ("text\tcount\n東京\t1.5\n", {}, "not a whole number"),
        (ROWS, {"sample": 0}, "at least one"),
    ],
)
def test_an_error_leaves_the_earlier_corpus(corpus, tmp_path, text, options, cause):
    corpus(ROWS)
    with pytest.raises(jvs.InputError, match=cause):
        corpus(text, **options)
    assert (tmp_path / "out" / "corpus.txt").read_text("utf-8").startswith(WEATHER)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in0", "out"]


def test_a_folder_with_the_users_files_is_not_replaced(corpus, tmp_path):
    corpus(ROWS)
    with pytest.raises(jvs.InputError, match="replaced whole"):
        jvs.build_corpus(tmp_path / "out" / "review.csv", tmp_path / "out")
    (tmp_path / "out" / "notes").write_text("mine")
    with pytest.raises(jvs.OutputError, match="holds notes"):
        corpus(ROWS)


@pytest.mark.parametrize("cell", ["", "many", "1.5", "-3", "nan", "1e99"])
def test_a_bad_count_costs_only_its_row(corpus, tmp_path, cell):
    summary, lines = corpus(
        f"id\ttext\treading\tcount\n\na\t薬局\tヤッキョク\t{cell}\nb\t東京\tトーキョー\t12\n"
    )
    assert (lines, summary.left_out) == (["東京:トーキョー\t12"], {"flagged": 1})
    assert "in0: line 3 has " in summary.notices[-1]
    assert "line 3 has " in (tmp_path / "out" / "review.csv").read_text("utf-8")


@pytest.mark.parametrize(
    "log", ["東京\t9\n京都\t8\n薬局\t\n天気\t7\n大阪\t6\n", "9\t東京\n8\t京都\n?\t薬局\n7\t天気\n6\t大阪\n"]
)
def test_a_gap_in_a_query_log_is_not_its_rows_number(corpus, log):
    summary, lines = corpus(log)
    assert [line[-1] for line in lines] == list("9876")
    assert "line 3 has " in summary.notices[-1]


def test_a_bad_confidence_costs_only_its_row(corpus):
    summary, lines = corpus("text\tconf\n東京\t0.9\n薬局\thigh\n京都\t\n", min_confidence=0.5)
    assert (lines, summary.left_out) == (["東京:トーキョー"], {"flagged": 1, "low_confidence": 1})
    assert "line 3 has the confidence 'high'" in summary.notices[-1]


@pytest.mark.parametrize("jobs", [1, 3])
def test_each_nbest_list_gives_its_best_row_wherever_that_lies(corpus, tmp_path, jobs):
    rng = random.Random(0)
    rows = [(f"u{at}", rank) for at in range(3500) for rank in rng.sample(range(12), rng.randint(1, 4))]
    rng.shuffle(rows)
    best = dict(sorted(rows, reverse=True))
    table = [
        {"id": name, "rank": rank, "text": "薬局", "count": at} for at, (name, rank) in enumerate(rows, 1)
    ]
    wanted = [f"薬局:ヤッキョク\t{row['count']}" for row in table if best[row["id"]] == row["rank"]]
    summary, lines = corpus("\n".join(map(json.dumps, table)), jobs=jobs)
    assert (lines, summary.left_out) == (wanted, {"lower_rank": len(rows) - 3500})
    assert jvs.build_corpus(iter(table), tmp_path / "held").left_out == summary.left_out


def test_rows_that_only_share_an_id_all_stay(corpus):
    rows = [("a", "1"), ("a", "1.0"), ("b", ""), ("b", ""), ("", "1"), ("", "2")]
    text = "id\trank\ttext\treading\n" + "".join(f"{name}\t{rank}\t薬局\tヤッキョク\n" for name, rank in rows)
    assert corpus(text)[0].sentences == 6
