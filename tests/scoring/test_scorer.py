import inspect
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import jvs
from jvs.normalization import batches
from jvs.scoring import statistics

EXAMPLES = Path(__file__).parents[2] / "examples"
REFERENCES, SYSTEM_A, SYSTEM_B = (
    EXAMPLES / name for name in ("reference.tsv", "system-a.txt", "system-b.trn")
)
CASES = [
    line.split("\t") for line in Path(__file__).with_name("cases.tsv").read_text("utf-8").splitlines()[2:]
]
PAIRS = [(tuple(case[1:3]), tuple(case[3:5])) for case in CASES] + [("", "駅"), ("駅", ""), ("駅", "駅")]


@pytest.fixture(scope="module")
def scorer():
    return jvs.Scorer(metrics="all")


def test_it_has_the_settings_and_the_results_of_the_functions():
    own = inspect.signature(jvs.Scorer).parameters
    assert list(own.values()) == list(inspect.signature(jvs.score).parameters.values())[2:]
    settings = {"metrics": "all", "raw": True, "identical_kana": True, "resamples": 50, "seed": 3}
    scorer, systems = jvs.Scorer(**settings), [SYSTEM_A, SYSTEM_B]
    assert scorer.score(REFERENCES, SYSTEM_B) == jvs.score(REFERENCES, SYSTEM_B, **settings)
    assert scorer.compare(REFERENCES, systems) == jvs.compare_systems(REFERENCES, systems, **settings)


def test_the_model_is_opened_once(monkeypatch):
    opened, open_model = [], batches.open_model
    monkeypatch.setattr(batches, "open_model", lambda path: opened.append(path) or open_model(path))
    scorer = jvs.Scorer()
    assert len(opened) == 1
    scorer.pair("橋", "箸"), scorer.score(["橋"], ["箸"]), scorer.compare(["橋"], [["箸"], ["端"]])
    assert len(opened) == 1


def test_wrong_settings_fail_when_it_is_made(tmp_path):
    with pytest.raises(jvs.ModelError):
        jvs.Scorer(model=tmp_path / "absent")
    for settings in ({"metrics": "mer"}, {"resamples": -1}, {"seed": -1}, {"jobs": 0}):
        with pytest.raises(jvs.InputError):
            jvs.Scorer(**settings)


def test_a_function_reads_its_input_before_it_opens_the_model(tmp_path):
    with pytest.raises(jvs.InputError, match=r"absent\.tsv"):
        jvs.score(tmp_path / "absent.tsv", ["駅"], model=tmp_path / "absent")


def test_a_pair_is_a_score_of_one_without_the_bootstrap(scorer, monkeypatch):
    monkeypatch.delattr(statistics, "interval")
    for reference, hypothesis in PAIRS:
        alone = jvs.score([reference], [hypothesis], metrics="all", resamples=0)
        paired = scorer.pair(reference, hypothesis)
        assert (paired, paired.per_utterance()) == (alone, alone.per_utterance())


@pytest.mark.parametrize("text", [str(REFERENCES), "-", "."])
def test_a_pairs_string_is_never_a_path(scorer, text):
    assert [(one.reference, one.hypothesis) for one in scorer.pair(text, text).per_utterance()] == [
        (text, text)
    ]


@pytest.mark.parametrize("wrong", [["東京", "大阪"], ("東京", "大阪", "京都"), REFERENCES, None])
def test_a_pair_is_one_sentence_on_each_side(scorer, wrong):
    for sides in ((wrong, "東京"), ("東京", wrong)):
        with pytest.raises(jvs.InputError, match="call score"):
            scorer.pair(*sides)


def test_a_table_is_not_taken_for_a_list_of_systems(scorer):
    frame = pytest.importorskip("pandas").DataFrame({"text": ["駅"]})
    with pytest.raises(jvs.InputError, match="not a DataFrame"):
        scorer.compare(["駅"], frame)


def test_threads_share_one(scorer):
    expected = [scorer.pair(*pair) for pair in PAIRS]
    unopened = pickle.loads(pickle.dumps(scorer))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(unopened.pair, *zip(*PAIRS * 5, strict=True))) == expected * 5


def test_it_works_in_a_spawned_process(scorer):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        total = sum(pool.map(scorer.pair, *zip(*PAIRS, strict=True), chunksize=8))
    expected = sum(scorer.pair(*pair) for pair in PAIRS)
    assert (total, total.per_utterance()) == (expected, expected.per_utterance())


def test_it_pickles_as_its_settings_and_finds_its_model_from_anywhere(example_model, tmp_path, monkeypatch):
    monkeypatch.chdir(example_model.parent)
    scorer = jvs.Scorer(model=example_model.name, metrics=iter(["ser"]))
    monkeypatch.chdir(tmp_path)
    pickled = pickle.dumps(scorer)
    assert len(pickled) < 2000
    assert pickle.loads(pickled).pair("橋", "箸") == scorer.pair("橋", "箸")
    assert scorer.pair("橋", "箸").signature != jvs.Scorer(metrics="ser").pair("橋", "箸").signature
    assert pickle.dumps(scorer) == pickled  # caches, such as that of `datasets`, go by these bytes
