"""Decode samples or scores that are in memory."""

from functools import partial
from pathlib import Path
from typing import Any

from jvs.decoding.arrays import audio_or_scores
from jvs.decoding.recognition import Recognition, as_recognition
from jvs.decoding.utterance import Settings, UtteranceSearch, check_settings, open_graph
from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.lattice.lattice import UnusableError


class Decoder:
    """Recognizes audio samples, or a neural model's scores, with a graph that it opens once.

    It gives what `jvs.decode` writes for the same data in a file. Threads may share one. It pickles as
    its settings and the graph's absolute path, so a worker process opens the same folder again.
    Where two defaults are named, the first is for a graph of GMMs and the second for a neural model's.

    Args:
        graph: A folder made by `jvs.build_graph` with `am` or `tokens`.
        beam: How far below the best a path may score, as a natural log. Default: 120, or 16.
        max_active: About how many HMMs are kept in a frame. Default: 2,000.
        lm_scale: The weight of the graph's score against the acoustic score. Default: 6, or 1.
        word_penalty: Added to a path's score for each word, as a natural log. Default: 0.
        nbest: The most hypotheses that a result holds. Default: 1.
        lattice_beam: How far below the best the other hypotheses may score. Default: 60, or 6.
        frame_seconds: A score matrix's frame shift, for the words' times. Default: that of the GMMs'
            features, or 0.01.

    Raises:
        InputError: A setting is out of range, or the graph has no acoustic model.
        ModelError: The graph is missing, damaged, or from a later release.
    """

    def __init__(
        self,
        graph: StrPath,
        *,
        beam: float | None = None,
        max_active: int | None = None,
        lm_scale: float | None = None,
        word_penalty: float | None = None,
        nbest: int | None = None,
        lattice_beam: float | None = None,
        frame_seconds: float | None = None,
    ) -> None:
        self._settings = Settings(
            beam, max_active, lm_scale, word_penalty, lattice_beam, nbest, frame_seconds
        )
        check_settings(self._settings)
        self._search = UtteranceSearch(open_graph(graph), self._settings)
        self._folder = Path(graph).resolve()

    def decode(self, utterance: Any, /, *, sample_rate: int | None = None) -> Recognition:
        """Recognize one utterance. It is audio if `sample_rate` is given, and otherwise a score matrix.

        Args:
            utterance: A numpy array, a list, or anything with `__array__`, such as a torch tensor on the
                CPU. It is not changed. Audio is int16, or floats in -1..1, of shape (samples,),
                (1, samples) or (samples, channels); up to 8 channels are mixed. Scores are log
                likelihoods or probabilities, of shape (frames, classes) or (1, frames, classes),
                with the classes in the order of the graph's tokens or states.
            sample_rate: The audio's rate in hertz. It is resampled if the acoustic model has another.

        Returns:
            A `Recognition`, with the text, the words and their times, and the N-best list.

        Raises:
            InputError: The array is malformed, is a batch, or could be either audio or scores; or the
                graph takes no audio. Also for what `jvs.decode` lists among its `faults`: audio that
                is silent or shorter than a frame, and an utterance that no path fits.
        """
        try:
            widths = [layout.width for layout in self._search.graph.layouts]
            content = audio_or_scores(utterance, sample_rate, widths)
            searched = self._search.run("utterance", content)
        except UnusableError as error:
            raise InputError("the utterance cannot be decoded: " + error.message) from None
        return as_recognition(searched, int(self._settings.nbest or 1))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._settings._asdict()), (self._folder,)

    def __repr__(self) -> str:
        given = (
            f", {name}={value!r}" for name, value in self._settings._asdict().items() if value is not None
        )
        return f"{type(self).__name__}({str(self._folder)!r}{''.join(given)})"
