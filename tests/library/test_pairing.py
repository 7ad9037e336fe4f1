"""Scoring tables: which columns are compared, and which rows are paired."""

import datasets
import pandas as pd
import pyarrow as pa
import pytest

import jvs

FRAME = pd.DataFrame({"text": ["東京", "駅", "雨", "天気"], "prediction": ["東京", "駅", "飴", "天気"]})
SAID, HEARD = FRAME["text"], FRAME["prediction"]
SHUFFLED = [2, 0, 3, 1]


def cer(*sides, **options):
    return jvs.score(*sides, metrics="cer", **options).cer


@pytest.mark.parametrize("make", [pd.DataFrame, pa.table, datasets.Dataset.from_dict])
def test_the_cells_are_scored_and_not_the_column_names(make):
    both = make(FRAME.to_dict("list"))
    assert cer(make({"text": list(SAID)}), make({"text": list(HEARD)})) == 1 / 6
    assert cer(both) == cer(both, both) == 1 / 6
    options = {
        "reference_options": jvs.ReadOptions(text_column="a"),
        "hypothesis_options": jvs.ReadOptions(text_column="b"),
    }
    assert cer(make({"a": list(SAID), "b": list(HEARD)}), **options) == 1 / 6


@pytest.mark.parametrize(
    "with_ids",
    [
        lambda frame: frame.assign(utt_id=frame.index),
        lambda frame: frame.assign(audio_filepath=[f"{number}.wav" for number in frame.index]),
        lambda frame: frame.rename_axis("id"),
        lambda frame: frame.rename(index="u{}".format),
        lambda frame: frame.rename_axis("id").iloc[:, 0],
        lambda frame: frame.rename(index="u{}".format).iloc[:, 0],
    ],
)
def test_ids_pair_shuffled_and_filtered_rows(with_ids):
    references, hypotheses = with_ids(FRAME[["text"]]), with_ids(FRAME[["prediction"]].iloc[SHUFFLED])
    assert cer(references, hypotheses) == 1 / 6
    result = jvs.score(references, hypotheses[:3], metrics="cer")
    assert (result.deletions, len(result.missing)) == (1, 1)


@pytest.mark.parametrize(
    "sides",
    [
        (SAID, HEARD.iloc[SHUFFLED]),
        (SAID.iloc[SHUFFLED], HEARD.iloc[SHUFFLED].reset_index(drop=True)),
        (SAID.drop(0), HEARD.drop(1)),
        (FRAME[:3], FRAME.drop(1)),
        (FRAME.assign(id=list("abcd")), HEARD.iloc[SHUFFLED]),
    ],
)
def test_indexes_that_disagree_are_refused(sides):
    with pytest.raises(jvs.InputError, match=r"different pandas indexes.*rename_axis.*reset_index"):
        cer(*sides)


def test_rows_that_were_moved_together_are_paired_in_order():
    for frame in (FRAME.iloc[SHUFFLED], pd.concat([FRAME, FRAME]), FRAME.set_axis(list("aabb"))):
        result = jvs.score(frame["text"], frame["prediction"], metrics="cer")
        assert (result.cer, result.notices) == (1 / 6, [])


def test_pairing_a_moved_series_with_new_results_is_told():
    for references, hypotheses, notice in (
        (SAID.iloc[SHUFFLED], list(HEARD.iloc[SHUFFLED]), "not that of their pandas index"),
        (SAID.drop(0), pd.Series(list(HEARD.drop(0))), "although their pandas indexes differ"),
    ):
        result = jvs.score(references, hypotheses, metrics="cer")
        assert result.substitutions == 1
        assert notice in result.notices[0]


def test_a_table_can_be_an_nbest_list():
    lists = pd.DataFrame({"id": [1, 1, 2], "rank": [2, 1, 1], "text": ["駅", "液", "雨"]})
    for references, hypotheses in (
        ({1: "駅", 2: "雨"}, lists),
        (SAID[1:3], lists.assign(rank=[2.0, 1.0, 1.0])),
    ):
        rates = jvs.score(references, hypotheses, metrics="cer").rates
        assert (rates["cer"].errors, rates["oracle_cer"].errors) == (1, 0)


@pytest.mark.parametrize(
    ("sides", "message"),
    [
        (({"駅", "雨"}, ["駅", "雨"]), "a set has no order"),
        (({"text": ["駅", "雨"]}, {"text": ["駅", "飴"]}), "looks like columns"),
        ((FRAME.assign(id=[1, 2, None, 4]), FRAME), "the references: row 3 has no id"),
        ((FRAME.assign(id=1), FRAME), "the id '1' occurs 4 times"),
        ((FRAME.assign(prediction=7),), "must hold strings, not 7"),
        ((SAID, FRAME.assign(prediction=[[1, 2]] * 4)), r"must hold strings, not \[1, 2\]"),
        ((SAID, FRAME.rename(columns={"prediction": "whisper"})), "such as 'whisper'"),
        ((FRAME[["text"]],), "does not hold both"),
        ((SAID, HEARD[:3]), "there are 4 in the references and 3"),
    ],
)
def test_sides_that_could_be_misread_are_refused(sides, message):
    with pytest.raises(jvs.InputError, match=message):
        cer(*sides)


def test_a_mapping_still_leads_from_ids_to_sentences():
    assert cer({"text": "駅"}, {"text": "液"}) == 1
    assert cer({"a": ["駅", "エキ"], "b": ["雨", "アメ"]}, {"b": "雨", "a": "駅"}) == 0
    assert cer({jvs.Transcript("a", "駅"), jvs.Transcript("b", "雨")}, {"b": "雨", "a": "駅"}) == 0


def test_systems_are_tables_or_columns():
    systems = {"a": HEARD, "b": pa.table({"text": list(SAID)})}
    for given in (systems, list(systems.values())):
        assert [one.cer for one in jvs.compare_systems(FRAME, given, metrics="cer").systems] == [1 / 6, 0]


@pytest.mark.parametrize(
    "systems",
    [FRAME, HEARD.to_frame().to_dict("records"), datasets.Dataset.from_pandas(FRAME), pa.table(FRAME)],
)
def test_one_table_is_not_taken_for_several_systems(systems):
    with pytest.raises(jvs.InputError):
        jvs.compare_systems(SAID, systems, metrics="cer")
