"""Decode audio or score matrices, and align transcripts with them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from jvs.decoding.alignment import transcript_graph
from jvs.decoding.pronouncing import Pronouncer, Spoken, spoken_words
from jvs.decoding.recognition_graph import NEURAL
from jvs.decoding.recordings import Recording, find_recordings
from jvs.decoding.results import as_ctm, as_slf, best_paths
from jvs.decoding.topology import with_letters
from jvs.decoding.utterance import (
    NO_LIMIT,
    Searched,
    Settings,
    UtteranceSearch,
    beams_for,
    check_settings,
    open_graph,
)
from jvs.errors import InputError, Message, option
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.reader import ReadOptions, open_transcripts
from jvs.jobs.paths import as_paths, check_distinct, check_outside
from jvs.jobs.rescore import lattice_path
from jvs.lattice.hypotheses import hypothesis_header, hypothesis_rows
from jvs.lattice.lattice import UnusableError
from jvs.lattice.slf import empty_slf
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.text.sounds import sound_key

_ALIGNMENT_BEAMS = 10  # times the default; a transcript's graph is tiny


@dataclass(frozen=True)
class DecodeSummary:
    """What `decode` or `align` did.

    Attributes:
        utterances: How many there were, with the faults.
        seconds: The length of those that gave a result.
        faults: By id, why an utterance gave nothing.
        notices: What the command prints on standard error, such as the faults.
    """

    utterances: int
    seconds: float
    faults: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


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
    """Recognize audio files or score matrices, and write the hypotheses as TSV, as `jvs decode` does.

    For arrays in memory, use `Decoder`. Where two defaults are named, the first is for a graph of GMMs
    and the second for a neural model's.

    Args:
        sources: Audio files, matrices (`.npy`, `.npz`, Kaldi's ark), folders of those, or lists of them.
        output: The TSV file, or "-" for standard output.
        graph: A folder made by `build_graph` with `am` or `tokens`.
        beam: How far below the best a path may score, as a natural log. Default: 120, or 16.
        max_active: About how many HMMs are kept in a frame. Default: 2,000.
        lm_scale: The weight of the graph's score against the acoustic score. Default: 6, or 1.
        word_penalty: Added to a path's score for each word, as a natural log. Default: 0.
        nbest: Write up to this many hypotheses for each utterance, with their ranks and scores.
        lattices: A folder in which to write each utterance's lattice, as HTK SLF.
        lattice_beam: How far below the best the lists and lattices reach. Default: 60, or 6.
        ctm: A file in which to write the best words with their times.
        frame_seconds: A score matrix's frame shift. Default: that of the GMMs' features, or 0.01.
        jobs: How many threads decode. The output is the same for any number.
        encoding: That of a list of files. By default it is detected.

    Returns:
        A `DecodeSummary`. An utterance that cannot be decoded is among its `faults`, with an empty row.

    Raises:
        InputError: A source is missing, a setting is out of range, or the graph does not take this input.
        ModelError: The graph is missing, damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    paths = as_paths(sources)
    settings = Settings(beam, max_active, lm_scale, word_penalty, lattice_beam, nbest, frame_seconds)
    check_settings(settings)
    search = UtteranceSearch(open_graph(graph), settings, keeps_lattice=bool(lattices))
    check_distinct(paths, {option("output"): output, option("ctm"): ctm, option("lattices"): lattices})
    check_outside([*paths, output, ctm], lattices, option("lattices"))

    def decode_one(recording: Recording) -> Searched:
        return search.run(recording.id, recording.load())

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
                stream.write(hypothesis_header(is_ranked=is_ranked) + rows if batch.count == 1 else rows)
            if times and done:
                times.write(_ctm_of(done))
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
    """Force each transcript onto its utterance, and write the words' times as CTM, as `jvs align` does.

    Args:
        sources: Audio or score matrices, as for `decode`.
        transcripts: A file of transcripts, whose ids are the utterances' ids.
        output: The CTM file, or "-" for standard output.
        graph: A folder made by `build_graph` with `am` or `tokens`. The words need not be in it.
        model: The model that cuts the transcripts into words. By default it is the default model.
        frame_seconds: A score matrix's frame shift. Default: that of the GMMs' features, or 0.01.
        jobs: How many threads align. The output is the same for any number.
        read_options: How to read the transcripts.

    Returns:
        A `DecodeSummary`. An utterance without a transcript that fits it is among its `faults`.

    Raises:
        InputError: A source is missing, the transcripts have no ids, or the graph does not take this input.
        ModelError: The graph or the model is missing, damaged, or from a later release.
        OutputError: The output cannot be written.
    """
    check_settings(Settings(frame_seconds=frame_seconds))
    paths, loaded = as_paths(sources), open_graph(graph)
    check_distinct([*paths, transcripts], {option("output"): output})
    sentences, notices = _spoken_sentences(transcripts, model, read_options or ReadOptions())
    kind, is_neural = loaded.facts["unit_kind"], loaded.facts["topology"] in NEURAL
    pronouncer = Pronouncer(loaded.topology.units, kind, loaded.topology.blank, is_neural=is_neural)
    topology = with_letters(loaded.topology, pronouncer.letters)
    loaded = replace(loaded, pieces=pronouncer.pieces)
    beam = _ALIGNMENT_BEAMS * beams_for(loaded, Settings()).beam
    search = UtteranceSearch(loaded, Settings(beam, NO_LIMIT, lm_scale=1.0, frame_seconds=frame_seconds))

    def align_one(recording: Recording) -> Searched:
        words = sentences.get(recording.id) or sentences.get(
            audio_name(recording.id), "no transcript has its id"
        )
        if isinstance(words, str):
            raise UnusableError(words)
        units = [next(iter(pronouncer.units_of(word)), ()) for word in words]
        if not all(units):
            raise UnusableError(f"the acoustic model cannot say {words[units.index(())].token}")
        packed = transcript_graph(units, topology)
        done = search.run_on(packed, lambda label: words[label - 1].token, recording.id, recording.load())
        if not done.decoded.is_complete:
            raise UnusableError("the transcript does not fit it")
        return done

    batch, unused = _Batch("Aligning", output == "-", notices), dict.fromkeys(map(audio_name, sentences))
    with open_output(output) as stream:
        for name, done in batch.run(align_one, paths, jobs, read_options.encoding if read_options else None):
            stream.write(_ctm_of(done) if done else b"")
            unused.pop(audio_name(name), None)
    if unused:
        notices.append(f"Transcripts without audio: {len(unused):,} (such as {next(iter(unused))})")
    return batch.summary()


def _ctm_of(done: Searched) -> bytes:
    return as_ctm(done.decoded.lattice, done.spoken_ends).encode()


def _spoken_sentences(
    path: StrPath, model: StrPath | None, options: ReadOptions
) -> tuple[dict[str, list[Spoken] | str], list[str]]:
    """Each id's words, or why there are none; and notices."""
    from jvs.normalization.batches import BatchNormalizer

    batches, sentences = BatchNormalizer(model, max_doubt=1), dict[str, list[Spoken] | str]()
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
                    own.get((token, sound_key(reading)), Spoken(token, surface, reading))
                    for surface, reading, token, _ in batches.parse_entries(line)
                ]
                sentences[name] = words or Message(
                    "its transcript is unusable: ", results.reasons.get(index, "it has no words")
                )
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
    _wordless: list[str] = field(default_factory=list)

    def run(
        self, work: Callable[[Recording], Searched], paths: Sequence[StrPath], jobs: int, encoding: str | None
    ) -> Iterator[tuple[str, Searched | None]]:
        def attempt(recording: Recording) -> tuple[str, Searched | str]:
            try:
                return recording.id, work(recording)
            except UnusableError as error:
                return recording.id, f"{recording.path}: " + error.message

        if not paths:
            raise InputError("there is nothing to decode; name an audio file or a folder")
        for name, done in in_order(attempt, find_recordings(paths, encoding), jobs):
            self.count += 1
            report_progress(self.activity, None, self.count, is_writing=self.is_writing)
            if isinstance(done, str):
                self._faults[name] = done
            else:
                self._seconds += done.seconds
                if not done.decoded.is_complete:
                    self._unfinished.append(name)
                has_tokens = done.spoken_ends is not None and len(done.spoken_ends)
                if has_tokens and not best_paths(done.decoded.lattice, 1)[0].words:
                    self._wordless.append(name)
                if done.is_cut_short:
                    self.notices.append(f"{name} is shorter than its header says; what is there was used")
            yield name, None if isinstance(done, str) else done

    def summary(self) -> DecodeSummary:
        notices = [
            *self.notices,
            *(f"{name} gave nothing: " + problem for name, problem in self._faults.items()),
        ]
        if self._unfinished:
            which = f"{len(self._unfinished):,} (such as {self._unfinished[0]})"
            notices.append(
                f"No path reached the end of a sentence in {which}, "
                "so the best unfinished one was taken; a wider " + option("beam") + " may help"
            )
        if self._wordless:
            notices.append(
                f"The scores show tokens but no word was found in {len(self._wordless):,} "
                f"(such as {self._wordless[0]}); check the graph's tokens and its lexicon"
            )
        return DecodeSummary(self.count, self._seconds, self._faults, notices)
