"""A long input is corrected a part at a time, and gives what it would give whole."""

import gzip
import io
import json
import random
import sys
import tracemalloc
from collections import deque
from contextlib import ExitStack

import pytest

import jvs
from jvs.correction.records import Change, corrected
from jvs.jobs import hypothesis_rows
from jvs.jobs.hypothesis_files import Wanted, read_hypothesis_file
from jvs.reports import correction_pages

TEXTS = ["音線のある旅館", "会議は3時からです", "大欲上は何時まで", "露店風呂はありますか", "温泉に入りたい"]


def ranked(chance, lists=20):
    """Rows of an id, a rank, a score and a text."""
    return [
        (f"u{number}", rank, -chance.randrange(9), chance.choice(TEXTS))
        for number in range(lists)
        for rank in range(1, chance.randint(2, 11))
    ]


def tsv(header, rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in [header.split(), *rows])


def jsonl(records):
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


def gaps(chance):
    return "".join(chance.choice(TEXTS) + "\n" * chance.randint(1, 3) for _ in range(60))


STREAMED = {
    "lists": lambda chance: tsv("id rank score text", ranked(chance)),
    "lists by score": lambda chance: tsv("id score text", [(row[0], *row[2:]) for row in ranked(chance)]),
    "lists without ids": lambda chance: tsv("rank text", [row[1::2] for row in ranked(chance)]),
    "segments": lambda chance: tsv("file start 備考 text", ranked(chance)),
    "plain lines": gaps,
    "one column": lambda chance: "text\n" + gaps(chance),
    "a manifest": lambda chance: jsonl(
        {"audio_filepath": f"{at}.wav", "pred_text": row[3]} for at, row in enumerate(ranked(chance))
    ),
    "a late key": lambda chance: jsonl(
        {"id": row[0], "rank": row[1], "text": row[3]} | ({"note": at} if at > 50 else {})
        for at, row in enumerate(ranked(chance))
    ),
}
HELD = {
    "scattered lists": lambda chance: tsv("id rank score text", chance.sample(ranked(chance, 40), 40)),
    "a late rank that is no number": lambda chance: tsv(
        "id rank text", [*((*row[:2], row[3]) for row in ranked(chance)), ("z", "x", TEXTS[0])]
    ),
    "a file named twice": lambda chance: jsonl(
        {"audio_filepath": f"{at % 50}.wav", "text": chance.choice(TEXTS)} for at in range(60)
    ),
}


def read(path):
    with ExitStack() as resources:
        file = read_hypothesis_file(path, jvs.ReadOptions(), Wanted(keep_columns=True), resources)
        utterances, written = list(file.utterances), io.BytesIO()
        file.write(((best, corrected(best.text, ())) for best, *_ in utterances), written)
    return utterances, file.size, file.notices, written.getvalue()


@pytest.mark.parametrize("kind", STREAMED | HELD)
@pytest.mark.parametrize("seed", range(3))
def test_parts_give_what_the_whole_gives(tmp_path, monkeypatch, kind, seed):
    (path := tmp_path / "heard").write_text((STREAMED | HELD)[kind](random.Random(seed)), "utf-8")
    whole, held, held_rows = read(path), [], hypothesis_rows.held_rows
    monkeypatch.setattr(hypothesis_rows, "_PART_ROWS", 5 + seed)
    monkeypatch.setattr(hypothesis_rows, "held_rows", lambda *given: held.append(1) or held_rows(*given))
    assert read(path) == whole
    assert bool(held) == (kind in HELD)


@pytest.mark.parametrize("kind", ["lists", "a manifest", "scattered lists"])
def test_a_pipe_of_gzip_gives_what_a_file_gives(normalizer, requests, tmp_path, monkeypatch, kind):
    (heard := tmp_path / "heard").write_text((STREAMED | HELD)[kind](random.Random(0)), "utf-8")
    jvs.correct_file(heard, tmp_path / "a", text=requests, changes=tmp_path / "a.changes")
    monkeypatch.setattr(hypothesis_rows, "_PART_ROWS", 7)
    monkeypatch.setattr("jvs.jobs.hypothesis_output._BATCH_UTTERANCES", 4)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(heard.read_bytes()))))
    assert jvs.correct_file(
        "-", tmp_path / "b", text=requests, changes=tmp_path / "b.changes", jobs=2
    ).changed
    for ending in ("", ".changes"):
        assert (tmp_path / f"a{ending}").read_bytes() == (tmp_path / f"b{ending}").read_bytes()


def test_late_damage_stops_it_before_anything_is_printed(requests, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(hypothesis_rows, "_PART_ROWS", 5)
    (heard := tmp_path / "heard.jsonl").write_text((jsonl([{"text": TEXTS[0]}] * 20) + "{\n") * 3, "utf-8")
    with pytest.raises(jvs.InputError, match=r"line 21 .*\(2 more rows"):
        jvs.correct_file(heard, text=requests, changes=tmp_path / "changes.tsv")
    assert (capsys.readouterr().out, list(tmp_path.iterdir())) == ("", [heard])


def test_reading_takes_no_more_memory_for_more_lists(tmp_path):
    def peak(count):
        rows = ((f"u{at // 2}", at % 2, TEXTS[at % 5] * 8) for at in range(count))
        (path := tmp_path / "heard.tsv").write_text(tsv("id rank text", rows), "utf-8")
        with ExitStack() as resources:
            tracemalloc.start()
            resources.callback(tracemalloc.stop)
            deque(read_hypothesis_file(path, jvs.ReadOptions(), Wanted(), resources).utterances, 0)
            return tracemalloc.get_traced_memory()[1]

    assert peak(45_000) < 1.3 * peak(15_000)


def test_the_page_keeps_the_least_sure_rows_and_the_commonest_changes(monkeypatch):
    monkeypatch.setattr(correction_pages, "_SHOWN_ROWS", 2)
    monkeypatch.setattr(correction_pages, "_COUNTED_PAIRS", 6)
    page = correction_pages.ChangesPage()
    for at in range(40):
        new, confidence = "常" if at % 2 else f"稀{at}", 0.7 if at in (3, 20, 30) else 0.9
        page.add([(f"row-{at}.", corrected("あ", [Change(0, 1, "あ", new, "same sound", confidence)]))])
    shown = page.render("heard", 40, {})
    assert [at for at in range(40) if f"row-{at}." in shown] == [3, 20]
    assert "×20" in shown and "40 of 40 utterances" in shown and len(page._pairs) <= 6
