"""What is particular to Hugging Face datasets: their order, their formats and their audio."""

from itertools import count

import datasets
import pyarrow as pa
import pytest

import jvs

TEXTS = ["東京", "駅", "雨", "天気", "地図"]


@pytest.fixture
def speech(monkeypatch):
    """A dataset whose audio must not be decoded."""

    def decode(*_, **__):
        raise AssertionError("the audio was decoded")

    monkeypatch.setattr(datasets.Audio, "decode_example", decode)
    audio = pa.array([{"bytes": b"RIFF", "path": "a.wav"}] * len(TEXTS))
    table = pa.table({"audio": audio, "sentence": TEXTS, "gender": [0, 1, 0, 1, 0]})
    rows = datasets.Dataset(table).cast_column("audio", datasets.Audio())
    with pytest.raises(AssertionError, match="was decoded"):
        rows[0]
    return rows


def texts(results):
    return [row.text for row in results]


def test_the_order_is_the_datasets_own(normalizer):
    whole = datasets.Dataset.from_dict({"text": TEXTS})
    stream = whole.to_iterable_dataset(num_shards=5).shuffle(seed=1)
    stream.set_epoch(3)
    for rows in (
        whole.select([3, 0]),
        whole.filter(lambda row: len(row["text"]) > 1),
        whole.shuffle(1),
        stream,
    ):
        expected = [row["text"] for row in rows]
        assert expected != TEXTS
        assert texts(normalizer.normalize_all(rows)) == expected
        assert texts(normalizer.normalize_all(rows["text"])) == expected


def test_audio_is_never_decoded(normalizer, speech, tmp_path):
    for rows in (speech, speech.with_format("numpy"), speech.to_iterable_dataset()):
        assert texts(normalizer.normalize_all(rows)) == TEXTS
        assert texts(normalizer.normalize_all(rows["sentence"])) == TEXTS
        assert list(jvs.score(rows, TEXTS, metrics="cer", by="gender").breakdown["gender"]) == ["0", "1"]
        assert next(jvs.read_transcripts(rows)).extras == {"gender": 0}
        with pytest.raises(jvs.InputError, match="'audio' holds no sentences"):
            normalizer.normalize_all(rows["audio"])


def test_map_passes_batches_and_rows(normalizer, speech):
    def of_batch(batch):
        assert jvs.score(batch, batch["sentence"], metrics="cer").cer == 0
        return {"seen": texts(normalizer.normalize_all(batch))}

    def of_row(row):
        with pytest.raises(jvs.InputError, match="batched=True"):
            normalizer.normalize_all(row)
        return {"seen": texts(normalizer.normalize_all([row]))[0]}

    for work, batched in ((of_batch, True), (of_row, False)):
        done = speech.map(work, batched=batched, batch_size=2, new_fingerprint="0")
        assert list(done["seen"]) == TEXTS


def test_a_column_that_map_has_changed_is_read_as_changed(normalizer, speech):
    def work(batch):
        batch["sentence"] = [text + "へ" for text in batch["sentence"]]
        return {"seen": texts(normalizer.normalize_all(batch))}

    assert speech.map(work, batched=True, new_fingerprint="0")["seen"][0] == "東京へ"


def test_formats_choose_and_transform_columns(normalizer, speech):
    rows = datasets.Dataset.from_dict({"text": ["駅"], "sentence": ["雨"]})
    assert texts(normalizer.normalize_all(rows.with_format(None, columns=["sentence"]))) == ["雨"]
    changed = rows.with_transform(lambda batch: {"text": [text + "へ" for text in batch["text"]]})
    assert texts(normalizer.normalize_all(changed)) == ["駅へ"]
    assert texts(normalizer.normalize_all(changed["text"])) == ["駅へ"]
    with pytest.raises(jvs.InputError, match="would decode the column 'audio'"):
        normalizer.normalize_all(speech.with_transform(lambda batch: batch))


def endless():
    yield from ({"id": number, "text": "駅"} for number in count())


@pytest.mark.parametrize("is_typed", [False, True])
def test_an_endless_stream_gives_results(normalizer, is_typed):
    features = datasets.Features(id=datasets.Value("int64"), text=datasets.Value("string"))
    stream = datasets.IterableDataset.from_generator(endless, features=features if is_typed else None)
    assert next(normalizer.normalize_all(stream)).id == "0"
    assert next(normalizer.normalize_all(stream["text"])).text == "駅"
