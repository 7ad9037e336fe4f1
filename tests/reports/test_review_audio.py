import wave

import pytest

import jvs
from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.reports.review_audio import AudioFinder


def record(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(16000))


def url_of(finder, cells):
    extras = {name: [cell] for name, cell in cells.items() if name != "id"}
    return finder.url(TranscriptBatch([cells.get("id", "1")], ["東京"], [""], extras), 0)


@pytest.mark.parametrize(
    ("cells", "url"),
    [
        ({"x": "wav/a.WAV"}, "../in/wav/a.WAV"),
        ({"id": "wav\\a.flac"}, "../in/wav/a.flac"),
        ({"id": "there.mp3"}, "../in/clips/there.mp3"),
        ({"id": "later.mp3", "client_id": "c"}, "../in/clips/later.mp3"),
        ({"x": "data/here.wav"}, "../data/here.wav"),
        ({"source": "long.wav", "音声ファイル": "a.wav"}, "../in/a.wav"),
        ({"audio": "bare"}, "../in/bare"),
        ({"audio": {"path": "a.ogg"}}, "../in/a.ogg"),
        ({"audio_filepath": "a.wav", "offset": 1.5, "duration": 2}, "../in/a.wav#t=1.500,3.500"),
        ({"audio_filepath": "a.wav", "offset": "nan", "duration": 2}, "../in/a.wav"),
        ({"x": "あ #1?%.wav"}, "../in/%E3%81%82%20%231%3F%25.wav"),
        ({"x": "a\ud800.wav"}, "../in/a%3F.wav"),
        ({"audio": "good", "note": "bare", "x": None, "y": 3}, None),
        ({"audio": "x" * 300}, None),
        ({"audio": "a\x00.wav"}, None),
        ({"audio": "https://example.invalid/a.wav"}, None),
        ({"audio": " //example.invalid/a.wav"}, None),
        ({"audio": "\\\\example.invalid\\a.wav"}, None),
        ({"audio": "file://example.invalid/a.wav"}, None),
        ({"audio": "data:audio/wav,a.wav"}, None),
    ],
)
def test_a_rows_recording_is_found_from_the_page(tmp_path, monkeypatch, cells, url):
    monkeypatch.chdir(tmp_path)
    for name in ("in/clips/there.mp3", "in/bare", "data/here.wav"):
        record(tmp_path / name)
    assert url_of(AudioFinder("in/rows.tsv", "out/page.html"), cells) == url


def test_an_absolute_path_or_a_page_without_a_place_gets_a_whole_url(tmp_path):
    path = tmp_path / "a.wav"
    assert url_of(AudioFinder("-", "page.html"), {"id": str(path)}) == path.as_uri()
    assert url_of(AudioFinder(tmp_path / "rows.tsv", "-"), {"id": "a.wav"}) == path.as_uri()


def test_the_page_of_a_corpus_plays_a_row_or_says_why_not(reviewer, tmp_path):
    record(tmp_path / "in" / "wav" / "大阪 #1.wav")
    lines = [
        "id\ttext\treading\taudio",
        "a\t大阪\tキョウト\twav/大阪 #1.wav",
        "b\t大阪\tキョウト\twav/gone.wav",
        "c\t大阪\tキョウト\t",
        "d\t東京\tトウキョウ\t",
    ]
    (tmp_path / "in" / "rows.tsv").write_text("\n".join(lines), "utf-8")
    jvs.build_corpus(tmp_path / "in" / "rows.tsv", tmp_path / "out" / "corpus")
    reviewer.open(tmp_path / "out" / "corpus" / "report.html")
    assert len(reviewer.find("[data-command=play]")) == 2 and "3 flagged" in reviewer.texts("#corpus")[0]
    reviewer.press("p")
    reviewer.wait_for(lambda: "Playing" in reviewer.texts("#message")[0])
    assert reviewer.find("#player")[0].get_property("duration") == 1
    reviewer.press("ljp")
    reviewer.wait_for(lambda: "Cannot play" in reviewer.texts("#message")[0])
    assert reviewer.texts("#message")[0].endswith("in/wav/gone.wav")
    assert all("gone.wav" in entry["message"] for entry in reviewer.browser.get_log("browser"))
    reviewer.press("jp")
    assert "no local audio" in reviewer.texts("#message")[0]
