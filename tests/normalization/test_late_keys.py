import json

import jvs


def test_keys_that_the_first_rows_lack_come_in_one_order(tmp_path):
    records = [{"text": "雨", "z": 1}] * 600 + [
        {"text": "駅", "b": 1},
        {"text": "山", "b": 1, "z": 2, "a": 1},
    ]
    (tmp_path / "in.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    jvs.normalize_file(tmp_path / "in.jsonl", tmp_path / "out.jsonl")
    last = json.loads((tmp_path / "out.jsonl").read_text("utf-8").splitlines()[-1])
    assert list(last)[-3:] == ["z", "a", "b"]
