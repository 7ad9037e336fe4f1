"""Decode audio or score matrices, and align transcripts with them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from jvs.decoding.alignment import transcript_graph
from jvs.decoding.decoder import Search
from jvs.decoding.packed import Packed
from jvs.decoding.pronouncing import Pronouncer, Spoken, spoken_words
from jvs.decoding.recognition_graph import Graph, load_graph
from jvs.decoding.recordings import Audio, Recording, find_recordings
from jvs.decoding.results import as_ctm, as_slf, best_paths
from jvs.decoding.scores import scored
from jvs.decoding.search import Beams
from jvs.decoding.word_lattice import Decoded
from jvs.errors import InputError
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.reader import ReadOptions, open_transcripts
from jvs.jit import Array
from jvs.jobs.paths import as_paths, check_distinct, check_outside
from jvs.jobs.rescore import lattice_path
from jvs.lattice.hypotheses import hypothesis_header, hypothesis_rows
from jvs.lattice.lattice import UnusableError
from jvs.lattice.slf import empty_slf
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.text.sounds import sound_key

# A GMM's log likelihoods differ about ten times as much as a neural model's.
_DEFAULTS = {"htk": Beams(120.0, 2000, 6.0, 0.0, 60.0), "neural": Beams(16.0, 2000, 1.0, 0.0, 6.0)}
_ALIGNMENT_BEAMS = 10  # times the default; a transcript's graph is tiny
_NO_LIMIT = 1 << 40


@dataclass(frozen=True)
class DecodeSummary:
    """`utterances` includes the `faults`, which say by id why one gave nothing. `seconds` is of audio."""

    utterances: int
    seconds: float
    faults: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


class _Done(NamedTuple):
    decoded: Decoded
    seconds: float
    spoken_ends: Array | None
    is_cut_short: bool

    def as_ctm(self) -> bytes:
        return as_ctm(self.decoded.lattice, self.spoken_ends).encode()


def decode(
    sources: StrPath | Sequence[StrPath],
    output: StrPath = "-",
    *,
    graph: StrPath,
    beam: float | None = None,
    max_active: int | None = None,
    lm_scale: float | None = None,
    word_penalty: float | None = None,
    nbest: int | None = None,
    lattices: StrPath | None = None,
    lattice_beam: float | None = None,
    ctm: StrPath | None = None,
    frame_seconds: float | None = None,
    jobs: int = 1,
    encoding: str | None = None,
) -> DecodeSummary:
    """Do what `jvs decode` does. What is None has the default for the graph's kind of acoustic model."""
    paths, loaded = as_paths(sources), _open_graph(graph, frame_seconds)
    if nbest is not None and nbest < 1:
        raise InputError(f"an N-best list holds at least one result, not {nbest}")
    given = zip(Beams._fields, (beam, max_active, lm_scale, word_penalty, lattice_beam), strict=True)
    beams = _beams(loaded, {name: value for name, value in given if value is not None})
    search = Search(
        loaded.topology.hmms, beams if lattices or (nbest or 1) > 1 else beams._replace(lattice_beam=0.0)
    )
    check_distinct(paths, {"--output": output, "--ctm": ctm, "--lattices": lattices})
    check_outside([*paths, output, ctm], lattices, "--lattices")

    def decode_one(recording: Recording) -> _Done:
        return _searched(recording, loaded, search, loaded.packed, loaded.word, frame_seconds)

    batch, is_ranked = _Batch("Decoding", output == "-"), bool(nbest)
    with ExitStack() as files:
        stream, times = (files.enter_context(open_output(path)) if path else None for path in (output, ctm))
        folder = files.enter_context(open_output_folder(lattices, "lattice folder")) if lattices else None
        for name, done in batch.run(decode_one, paths, jobs, encoding):
            decoded = done.decoded if done else None
            rows = hypothesis_rows(
                {name: best_paths(decoded.lattice, nbest or 1) if decoded else []}, is_ranked=is_ranked
            )
            if stream:
                stream.write(hypothesis_header(is_ranked=is_ranked) * (batch.count == 1) + rows)
            if times and done:
                times.write(done.as_ctm())
            if folder:
                with open_output(lattice_path(folder, name)) as file:
                    file.write((as_slf(decoded.lattice) if decoded else empty_slf(name)).encode())
    return batch.summary()


def align(
    sources: StrPath | Sequence[StrPath],
    transcripts: StrPath,
    output: StrPath = "-",
    *,
    graph: StrPath,
    model: StrPath | None = None,
    frame_seconds: float | None = None,
    jobs: int = 1,
    read_options: ReadOptions | None = None,
) -> DecodeSummary:
    """Do what `jvs align` does: write the times of each transcript's words, as `model` cuts it, as CTM."""
    paths, loaded = as_paths(sources), _open_graph(graph, frame_seconds)
    check_distinct([*paths, transcripts], {"--output": output})
    sentences, notices = _spoken_sentences(transcripts, model, read_options or ReadOptions())
    pronouncer = Pronouncer(loaded.topology.units, loaded.facts["unit_kind"])
    search = Search(
        loaded.topology.hmms, Beams(_ALIGNMENT_BEAMS * _beams(loaded, {}).beam, _NO_LIMIT, 1.0, 0.0, 0.0)
    )

    def align_one(recording: Recording) -> _Done:
        words = sentences.get(recording.id) or sentences.get(
            audio_name(recording.id), "no transcript has its id"
        )
        if isinstance(words, str):
            raise UnusableError(words)
        units = [next(iter(pronouncer.units_of(word)), ()) for word in words]
        if not all(units):
            raise UnusableError(f"the acoustic model cannot say {words[units.index(())].token}")
        packed = transcript_graph(units, loaded.topology)
        done = _searched(
            recording, loaded, search, packed, lambda label: words[label - 1].token, frame_seconds
        )
        if not done.decoded.is_complete:
            raise UnusableError("the transcript does not fit it")
        return done

    batch, unheard = _Batch("Aligning", output == "-", notices), dict.fromkeys(map(audio_name, sentences))
    with open_output(output) as stream:
        for name, done in batch.run(align_one, paths, jobs, read_options.encoding if read_options else None):
            stream.write(done.as_ctm() if done else b"")
            unheard.pop(audio_name(name), None)
    if unheard:
        notices.append(f"Transcripts without audio: {len(unheard):,} (such as {next(iter(unheard))})")
    return batch.summary()


def _searched(
    recording: Recording,
    graph: Graph,
    search: Search,
    packed: Packed,
    word_of: Callable[[int], str],
    frame_seconds: float | None,
) -> _Done:
    content = recording.load()
    scores, shift, seconds, spoken_ends = scored(content, graph, frame_seconds)
    is_cut_short = isinstance(content, Audio) and content.is_cut_short
    return _Done(search.run(recording.id, packed, scores, word_of, shift), seconds, spoken_ends, is_cut_short)


def _open_graph(folder: StrPath, frame_seconds: float | None) -> Graph:
    if frame_seconds is not None and not 0 < frame_seconds <= 1:
        raise InputError(f"--frame-seconds must be a time such as 0.04, not {frame_seconds}")
    graph = load_graph(Path(folder))
    if graph.facts["topology"] == "none":
        raise InputError("this graph has no acoustic model; build it again with --am or --tokens", folder)
    return graph


def _beams(graph: Graph, given: dict[str, float]) -> Beams:
    for name, value in given.items():
        is_limit = name in ("beam", "max_active")
        if not (value > 0 if is_limit else math.isfinite(value) and (value >= 0 or name == "word_penalty")):
            raise InputError(f"--{name.replace('_', '-')} cannot be {value}")
    beam, most, *weights = _DEFAULTS["htk" if graph.gmm else "neural"]._replace(**given)  # type: ignore[arg-type]
    return Beams(float(beam), int(min(most, _NO_LIMIT)), *map(float, weights))


def _spoken_sentences(
    path: StrPath, model: StrPath | None, options: ReadOptions
) -> tuple[dict[str, list[Spoken] | str], list[str]]:
    """Each id's words, or why there are none; and notices."""
    from jvs.normalization.batches import BatchNormalizer

    batches, sentences = BatchNormalizer(model), dict[str, list[Spoken] | str]()
    own = (
        {(word.token, sound_key(word.kana)): word for word in spoken_words(batches.model.recognizer)}
        if batches.model.recognizer
        else {}
    )
    with open_transcripts(path, options) as reader:
        if not reader.has_ids:
            raise InputError("the transcripts need ids, which are the audio files' names", path)
        for rows in reader.batches():
            results = batches.entries(rows)
            for index, (name, line) in enumerate(zip(rows.ids, results.lines, strict=True)):
                words = [
                    own.get((token, sound_key(said)), Spoken(token, surface, said))
                    for surface, said, token, _ in batches.parse_entries(line)
                ]
                sentences[name] = words or f"its transcript is unusable: {results.reasons.get(index)}"
                sentences.setdefault(audio_name(name), sentences[name])
        return sentences, reader.notices


@dataclass
class _Batch:
    """Goes on past the utterances that cannot be used."""

    activity: str
    is_writing: bool
    notices: list[str] = field(default_factory=list)
    count: int = 0
    _seconds: float = 0.0
    _faults: dict[str, str] = field(default_factory=dict)
    _unfinished: list[str] = field(default_factory=list)

    def run(
        self, work: Callable[[Recording], _Done], paths: Sequence[StrPath], jobs: int, encoding: str | None
    ) -> Iterator[tuple[str, _Done | None]]:
        def attempt(recording: Recording) -> tuple[str, _Done | str]:
            try:
                return recording.id, work(recording)
            except UnusableError as error:
                return recording.id, f"{recording.path}: {error}"

        if not paths:
            raise InputError("there is nothing to decode; name an audio file or a folder")
        for name, done in in_order(attempt, find_recordings(paths, encoding), jobs):
            self.count += 1
            report_progress(self.activity, None, self.count, is_writing=self.is_writing)
            if isinstance(done, str):
                self._faults[name] = done
            else:
                self._seconds += done.seconds
                self._unfinished += [name] * (not done.decoded.is_complete)
                self.notices += [
                    f"{name} is shorter than its header says; what is there was used"
                ] * done.is_cut_short
            yield name, None if isinstance(done, str) else done

    def summary(self) -> DecodeSummary:
        notices = [
            *self.notices,
            *(f"{name} gave nothing: {problem}" for name, problem in self._faults.items()),
        ]
        if self._unfinished:
            which = f"{len(self._unfinished):,} (such as {self._unfinished[0]})"
            notices.append(
                f"No path reached the end of a sentence in {which}, "
                "so the best unfinished one was taken; a wider --beam may help"
            )
        return DecodeSummary(self.count, self._seconds, self._faults, notices)
