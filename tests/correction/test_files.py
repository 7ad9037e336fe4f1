"""`jvs correct` on files, and `jvs adapt` without a model."""

import json
import shutil
from pathlib import Path

import pytest

import jvs
from tests.formats.recognizers import srt, vtt

HEARD = ["音線のある旅館を探しています。", "会議は3時からです。", "大欲上は何時まで入れますか?"]
FIXTURE = Path(__file__).parents[1] / "fixtures" / "domain-format-1"
CUES = [(text, at, at + 1) for at, text in enumerate(HEARD)]
SEGMENTS = [{"start": start, "end": end, "text": text} for text, start, end in CUES]
OWN_FORMATS = {
    "a.srt": srt(CUES).replace("\n", "\r\n"),
    "zoom.vtt": vtt([(f"山田 太郎: {text}", *times) for text, *times in CUES]),
    "a.vtt": vtt([(f"<v 田中>{text}", *times) for text, *times in CUES]),
    "a.json": json.dumps({"text": "".join(HEARD), "segments": SEGMENTS}, ensure_ascii=False, indent=2),
    "a.jsonl": "".join(
        json.dumps({"audio_filepath": f"{at}.wav", "pred_text": text}, ensure_ascii=False) + "\n"
        for at, text in enumerate(HEARD)
    ),
    "a.log": "".join(f"[00:0{start}.000 --> 00:0{end}.000] {text}\n" for text, start, end in CUES),
    "a.txt": "\n\n".join(HEARD) + "\n",
}


def mended(text):
    return text.replace("音線", "温泉").replace("大欲上", "大浴場")


def table(path, *rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), "utf-8")
    return path


@pytest.mark.parametrize("name", OWN_FORMATS)
def test_a_file_comes_back_with_only_its_words_changed(normalizer, requests, tmp_path, name):
    (tmp_path / name).write_bytes(OWN_FORMATS[name].encode())
    summary = jvs.correct_file(tmp_path / name, tmp_path / "out", text=requests)
    assert (tmp_path / "out").read_bytes().decode() == mended(OWN_FORMATS[name])
    assert (summary.changed, summary.reasons) == (2, {"same sound": 2})


def test_a_folder_comes_back_as_a_folder_or_a_table(normalizer, requests, tmp_path):
    (clips := tmp_path / "clips").mkdir()
    for at, text in enumerate(HEARD):
        (clips / f"c{at}.txt").write_text(text + "\n", "utf-8")
    for output in ("out", "out.tsv"):
        jvs.correct_file(clips, tmp_path / output, text=requests)
        rows = jvs.read_transcripts(tmp_path / output)
        assert [(row.id, row.text) for row in rows] == [(f"c{n}", mended(one)) for n, one in enumerate(HEARD)]


def test_the_command_lists_and_shows_its_changes(run, requests, tmp_path):
    lists = f"id\trank\tscore\ttext\nu<1>\t2\t-9\t音戦\nu<1>\t1\t-1\t{HEARD[0]}\nu2\t1\t-1\t{HEARD[1]}\n"
    changes, page = tmp_path / "changes.tsv", tmp_path / "page.html"
    done = run("correct", "-", "--text", requests, "--changes", changes, "--html", page, stdin=lists)
    assert done.stdout == f"id\ttext\nu<1>\t{mended(HEARD[0])}\nu2\t{HEARD[1]}\n"
    assert "Corrected 1 of 2 utterances" in done.stderr
    header, row = (line.split("\t") for line in changes.read_text("utf-8").splitlines())
    assert (header[-1], row[:-1]) == ("confidence", ["u<1>", "0", "2", "音線", "温泉", "same sound"])
    assert "u&lt;1&gt;" in (shown := page.read_text("utf-8")) and "温泉" in shown


def test_an_input_is_never_written_over(requests, tmp_path):
    heard = table(tmp_path / "heard.txt", HEARD[:1])
    with pytest.raises(jvs.InputError):
        jvs.correct_file(heard, heard, text=requests)
    assert heard.read_text("utf-8") == HEARD[0] + "\n"


def test_adapting_tunes_measures_and_stores(run, requests, tmp_path):
    heard = ["音線のある宿を探しています。", HEARD[1], "大欲上はありますか"]
    references, hypotheses = (
        table(tmp_path / name, ("id", "text"), *zip("abc", texts, strict=True))
        for name, texts in (("said.tsv", list(map(mended, heard))), ("heard.tsv", heard))
    )
    tests = {"dev": references, "dev_lattices": hypotheses, "eval": references, "eval_lattices": hypotheses}
    result = jvs.adapt(requests, output=(folder := tmp_path / "adapted"), **tests)
    before, after = result.comparison.systems
    assert (before.rates["cer"].errors, after.rates["cer"].errors, result.chosen_by) == (4, 0, "cer")
    assert "露天風呂" in (folder / "hotwords.txt").read_text("utf-8").split()
    assert "露天風呂" in (folder / "prompt.txt").read_text("utf-8")
    assert run("correct", hypotheses, "--adapted", folder).stdout == references.read_text("utf-8")


def test_options_of_the_lm_need_a_model(requests, tmp_path):
    with pytest.raises(jvs.InputError, match="weight"):
        jvs.adapt(requests, output=tmp_path / "adapted", weight=0.5)
    assert not (tmp_path / "adapted").exists()


def test_a_stored_domain_of_format_1_opens(normalizer):
    results = jvs.Corrector(adapted=FIXTURE).correct_all([*HEARD, "湯の沢間です"])
    assert list(map(str, results)) == [*map(mended, HEARD), "湯ノ沢館です"]


def test_a_damaged_domain_is_named(tmp_path):
    folder = shutil.copytree(FIXTURE, tmp_path / "adapted")
    (folder / "words.npy").write_bytes(b"")
    with pytest.raises(jvs.ModelError, match=r"words\.npy is missing or damaged"):
        jvs.Corrector(adapted=folder)


def test_rows_of_one_id_are_a_list_only_with_ranks_or_scores(normalizer, requests, tmp_path):
    rows = [("a.wav", start, end, text) for text, start, end in CUES]
    heard = table(tmp_path / "heard.tsv", ("file", "start", "end", "text"), *rows)
    summary = jvs.correct_file(heard, tmp_path / "out.srt", text=requests)
    expected = [f"{name}\t{mended(text)}\t{start}\t{end}" for name, start, end, text in rows]
    assert (tmp_path / "out.srt").read_text("utf-8").splitlines() == ["id\ttext\tstart\tend", *expected]
    assert "wrote the format tsv" in summary.notices[0]


WORDS = [{"word": word, "start": 0, "end": 1} for word in ("音線", "のある旅館を探しています。")]


@pytest.mark.parametrize(
    "result",
    [
        {"text": HEARD[0], "words": WORDS, "duration": 1},
        {"segments": [SEGMENTS[0] | {"words": WORDS}], "word_segments": WORDS},
    ],
)
def test_a_results_lists_of_words_are_corrected_too(normalizer, requests, tmp_path, result):
    (tmp_path / "a.json").write_text(written := json.dumps(result, ensure_ascii=False), "utf-8")
    jvs.correct_file(tmp_path / "a.json", tmp_path / "out", text=requests)
    assert (tmp_path / "out").read_text("utf-8") == mended(written)


@pytest.mark.parametrize(
    "listed",
    [
        "喜連瓜破（きれうりわり）\n湯ノ沢館\n月見荘\n",
        "喜連瓜破(キレウリワリ)\n湯ノ沢館(ユノサワカン)\n",
        "湯ノ沢館\n喜連瓜破\tきれうりわり\n月見荘\n",
        "月見荘、喜連瓜破（きれうりわり）、湯ノ沢館。\n",
        "- 湯ノ沢館\n- 喜連瓜破: きれうりわり\n",
        "湯ノ沢館 :2.0\n喜連瓜破 :1.5\n",
        "用語,読み,備考\n湯ノ沢館,ゆのさわかん,宿の名前\n喜連瓜破,きれうりわり,大阪の駅\n",
        "社員番号,氏名,フリガナ,部署\n1,湯ノ沢館,ユノサワカン,営業部\n2,喜連瓜破,キレウリワリ,総務部\n",
    ],
)
def test_lists_of_words_as_people_write_them(normalizer, tmp_path, listed):
    (tmp_path / "words").write_text(listed, "utf-8")
    corrector = jvs.Corrector(words=tmp_path / "words", closed=True)
    assert list(map(str, corrector.correct_all(["湯の沢間", "キレウリワリ"]))) == ["湯ノ沢館", "喜連瓜破"]


def test_a_closed_list_says_what_it_has_no_word_for(normalizer, tmp_path):
    heard = table(
        tmp_path / "heard.tsv", ("id", "text"), ("a", "月見荘"), ("b", "ご視聴ありがとうございました")
    )
    summary = jvs.correct_file(heard, tmp_path / "out", words=["月見荘", "序曲(ライブ)", "仙台"], closed=True)
    assert summary.notices == ["1 utterance sounds like no listed word, and is unchanged; its id is b"]
