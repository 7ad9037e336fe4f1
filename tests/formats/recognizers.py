"""One short recording as each recognizer writes it."""

import json

TEXTS = ["今日は会議があります", "資料を三部用意してください", "午後は雨になるそうです"]
TIMES = [(0.0, 2.5), (2.5, 4.0), (61.0, 3601.25)]
TIMED = [(text, start, end) for text, (start, end) in zip(TEXTS, TIMES, strict=True)]


def clock(seconds, mark=",", hours=True):
    whole, rest = divmod(round(seconds * 1000), 1000)
    start = f"{whole // 3600:02}:" * (hours or whole >= 3600)
    return f"{start}{whole // 60 % 60:02}:{whole % 60:02}{mark}{rest:03}"


def srt(cues):
    return "".join(f"{n}\n{clock(a)} --> {clock(b)}\n{text}\n\n" for n, (text, a, b) in enumerate(cues, 1))


def vtt(cues):
    blocks = (f"{clock(a, '.', False)} --> {clock(b, '.', False)}\n{text}\n\n" for text, a, b in cues)
    return "WEBVTT\n\n" + "".join(blocks)


def pairs(text):
    return [text[at : at + 2] for at in range(0, len(text), 2)]


def _words(text, start, end, **rating):
    return [{"word": word, "start": start, "end": end, **rating} for word in pairs(text)]


def _youtube():
    cues, above = [], " "
    for text, start, end in TIMED:
        first, *rest = pairs(text)
        timed = first + "".join(f"<{clock(start, '.')}><c>{word}</c>" for word in rest)
        cues += [(f"{above}\n{timed}", start, end), (f"{text}\n ", end, end + 0.01)]
        above = text
    return cues


def _highlighted():
    for text, start, end in TIMED:
        words = pairs(text)
        edges = [start + 0.1 * at for at in range(len(words))] + [end]
        for at, word in enumerate(words):
            marked = "".join([*words[:at], f"<u>{word}</u>", *words[at + 1 :]])
            if at == 2:  # a pause
                yield text, edges[at], edges[at]
            yield marked, edges[at], edges[at + 1]


def _cpp_span(start, end):
    return {
        "timestamps": {"from": clock(start), "to": clock(end)},
        "offsets": {"from": round(start * 1000), "to": round(end * 1000)},
    }


def _dump(value, **options):
    return json.dumps(value, ensure_ascii=False, **options)


def _vosk(results):
    return "".join(_dump(result, indent=2, separators=(",", " : ")) + "\n" for result in results)


SEGMENTS = [
    {"id": n, "seek": 0, "start": a, "end": b, "text": text, "tokens": [50364, 7], "avg_logprob": -0.2}
    | {"words": _words(text, a, b, probability=0.5)}
    for n, (text, a, b) in enumerate(TIMED)
]
WHISPER = {"text": "".join(TEXTS), "segments": SEGMENTS, "language": "ja"}
WORDS = [word for segment in SEGMENTS for word in segment["words"]]
CHUNKS = {"text": "".join(TEXTS), "chunks": [{"timestamp": (a, b), "text": text} for text, a, b in TIMED]}
CPP = {
    "systeminfo": "AVX = 1 | ",
    "params": {"model": "ggml-base.bin", "translate": False},
    "result": {"language": "ja"},
    "transcription": [
        _cpp_span(a, b)
        | {
            "text": text,
            "tokens": [{"text": word, "p": 0.9} for word in ["[_BEG_]", *pairs(text), "[_TT_5]"]],
        }
        for text, a, b in TIMED
    ],
}
VOSK = [{"result": _words(text, a, b, conf=1.0), "text": " ".join(pairs(text))} for text, a, b in TIMED]
CPP_LOG = (
    "whisper_init_from_file_with_params_no_state: loading model from 'モデル/ggml-base.bin'\n"
    "whisper_model_load: n_vocab       = 51865\n\nsystem_info: n_threads = 4 / 8 | AVX = 1 |\n\n"
    "main: processing '会議.wav' (176000 samples, 11.0 sec), 4 threads, 1 processors, lang = ja ...\n\n"
    "{}\n\noutput_srt: saving output to '会議.wav.srt'\nwhisper_print_timings:     load time =    81.05 ms\n"
)


def cpp_lines(cues):
    return "".join(f"[{clock(a, '.')} --> {clock(b, '.')}]  {text}\n" for text, a, b in cues)


def _coloured(text):
    return "".join(f"(speaker 1)\x1b[38;5;71m{word}\x1b[0m" for word in pairs(text))


#: The format and the content of each.
OUTPUTS = {
    "srt": ("srt", srt(TIMED)),
    "srt-wrapped": ("srt", srt((f"{{\\an8}}<i>{t[:4]}</i>\n{t[4:]}", a, b) for t, a, b in TIMED)),
    "srt-highlighted": ("srt", srt(_highlighted())),
    "vtt": ("vtt", vtt(TIMED)),
    "youtube": ("vtt", vtt(_youtube())),
    "whisper": ("json", json.dumps(WHISPER)),
    "whisper-indented": ("json", _dump(WHISPER, indent=2)),
    "whisper-jsonl": ("json", "".join(json.dumps(segment) + "\n" for segment in SEGMENTS)),
    "whisper-tsv": (
        "whisper-table",
        "start\tend\ttext\n" + "".join(f"{a * 1000:.0f}\t{b * 1000:.0f}\t{t}\n" for t, a, b in TIMED),
    ),
    "whisper-verbose": (
        "whisper-log",
        "Detecting language using up to the first 30 seconds.\nDetected language: Japanese\n"
        + "".join(f"[{clock(a, '.', False)} --> {clock(b, '.', False)}] {t}\n" for t, a, b in TIMED),
    ),
    "openai-api": ("json", _dump(WHISPER | {"task": "transcribe", "duration": 9.5, "words": WORDS})),
    "cpp-json": ("json", _dump(CPP, indent="\t")),
    "cpp-csv": (
        "whisper-table",
        "start,end,speaker,text\n"
        + "".join(f'{a * 1000:.0f},{b * 1000:.0f},0," {t}"\n' for t, a, b in TIMED),
    ),
    "cpp-log": ("whisper-log", CPP_LOG.format(cpp_lines((f"{t} [SPEAKER_TURN]", a, b) for t, a, b in TIMED))),
    "cpp-colours": ("whisper-log", cpp_lines((_coloured(t), a, b) for t, a, b in TIMED)),
    "faster-whisper-log": ("whisper-log", "".join(f"[{a:.2f}s -> {b:.2f}s] {t}\n" for t, a, b in TIMED)),
    "faster-whisper-list": ("json", _dump(SEGMENTS, indent=1)),
    "faster-whisper-printed": (
        "json",
        "".join(
            f"Segment(id=1, seek=0, start=np.float64({a}), end={b}, text={t!r}, tokens=[1], words=None)\n"
            for t, a, b in TIMED
        ),
    ),
    "whisperx": ("json", _dump({"segments": SEGMENTS, "word_segments": WORDS})),
    "whisperx-log": ("whisper-log", "".join(f"Transcript: [{a} --> {b}] {t}\n" for t, a, b in TIMED)),
    "whisperx-labels": ("whisper-table", "".join(f"{a}\t{b}\t[[SPEAKER_00]]{t}\n" for t, a, b in TIMED)),
    "transformers": ("json", json.dumps(CHUNKS)),
    "transformers-printed": ("json", f"Device set to use cpu\n{CHUNKS}\n"),
    "vosk": (
        "json",
        "LOG (VoskAPI:ReadDataFiles():model.cc:213) Decoding params beam=13\n"
        + _vosk([{"partial": ""}, {"partial": "今日"}, *VOSK, {"text": ""}]),
    ),
    "vosk-lines": ("json", "".join(_dump(result) + "\n" for result in VOSK)),
    "vosk-alternatives": (
        "json",
        _vosk({"alternatives": [{"confidence": 228.1} | best, {"text": "別 の"}]} for best in VOSK),
    ),
}
